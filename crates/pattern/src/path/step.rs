//! What the text between two slashes of a pattern means.

use super::{PathOptions, split_path};
use crate::matcher::Matcher;
use crate::work::{Result, Work};
use crate::{Error, Hidden};

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// The slash that an absolute path starts with.
    Root,
    Name(NamePattern),
    /// `**`: any number of names that are not hidden.
    Globstar,
    /// The slash at the end of a pattern, which asks for a directory.
    Directory,
}

#[derive(Clone, Debug)]
pub(super) struct NamePattern {
    pub(super) matcher: Matcher,
    /// Whether a leading dot is a character like any other to it. That holds for the patterns `.` and
    /// `..`, and for the end of a name whose start a [graph](super::graph) has matched.
    is_blind_to_dots: bool,
}

impl NamePattern {
    /// Whether `name` matches. It is empty where a path has run out of names.
    #[inline(always)]
    pub(super) fn is_match(&self, name: &[u8], hidden: Hidden, work: &mut Work) -> Result<bool> {
        match name {
            [] | [b'.', ..] => self.matches_unusual(name, hidden, work),
            _ => self.matcher.is_match(name, Hidden::Nothing, work),
        }
    }

    #[inline(never)]
    fn matches_unusual(&self, name: &[u8], hidden: Hidden, work: &mut Work) -> Result<bool> {
        if self.is_blind_to_dots {
            return self.matcher.is_match(name, Hidden::Nothing, work);
        }
        Ok(takes_patterns(name) && self.matcher.is_match(name, hidden, work)?)
    }
}

/// Whether a pattern with more than dots in it may match `name`.
pub(super) fn takes_patterns(name: &[u8]) -> bool {
    !matches!(name, b"" | b"." | b"..")
}

/// How much of a pattern has been read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Progress {
    #[default]
    Nothing,
    /// Only `./`, which does not count.
    LeadingDot,
    /// Up to a slash.
    WholeNames,
    /// Up to the middle of a name.
    PartOfName,
}

/// Whether more of the pattern may follow some text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequel {
    Unknown,
    None,
}

impl Progress {
    /// Gives `push` the steps of `text`, and returns what is left: the text after the last slash, if
    /// more of it may follow.
    #[inline]
    pub(super) fn read<'t>(
        &mut self,
        text: &'t [u8],
        sequel: Sequel,
        options: &PathOptions,
        mut push: impl FnMut(Step),
    ) -> Result<&'t [u8], Error> {
        let mut parts = split_path(text, &options.names);
        while let Some(part) = parts.next() {
            let is_last = parts.len() == 0;
            if is_last && sequel == Sequel::Unknown {
                return Ok(part);
            }
            // A quoted slash separates names all the same.
            let quotes_slash =
                !is_last && part.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
            let part = &part[..part.len() - usize::from(quotes_slash)];
            let name = |is_blind_to_dots| {
                Matcher::new(part, &options.names)
                    .map(|matcher| Step::Name(NamePattern { matcher, is_blind_to_dots }))
            };
            push(match (part, *self) {
                (_, Self::PartOfName) => name(true)?,
                (b"", Self::Nothing) if !is_last => Step::Root,
                (b"", _) if !is_last => continue,
                (b"", Self::LeadingDot | Self::WholeNames) => Step::Directory,
                (b"." | br"\.", Self::Nothing | Self::LeadingDot) if !is_last => {
                    *self = Self::LeadingDot;
                    continue;
                }
                (b"**", _) if options.globstar => Step::Globstar,
                _ => name(matches!(part, b"." | br"\." | b".." | br"\.." | br".\." | br"\.\."))?,
            });
            *self = Self::WholeNames;
        }
        Ok(b"")
    }
}
