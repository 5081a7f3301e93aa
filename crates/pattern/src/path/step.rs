//! What the text between two slashes means.

use super::PathOptions;
use super::name::Name;
use super::numbers::Numbers;
use crate::Error;

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// The slash that an absolute path starts with.
    Root,
    /// One name.
    Name(Name),
    /// `**`: any number of names that are not hidden.
    Descend,
    /// The slash at the end of a pattern, which asks for a directory.
    Directory,
}

/// How far into a pattern some text stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Place {
    #[default]
    Start,
    /// After nothing but `./`.
    AfterDot,
    Inside,
}

/// What comes after the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Slash,
    EndOfPattern,
}

impl Place {
    /// The step for `text`, if it needs one, and moves past it. `numbers` are the ranges that stand
    /// in the text, each with its offset.
    #[inline]
    pub(super) fn read(
        &mut self,
        text: &[u8],
        numbers: &[(usize, Numbers)],
        ending: Ending,
        options: &PathOptions,
    ) -> Result<Option<Step>, Error> {
        // A quoted slash separates names all the same.
        let quotes_slash = text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
        let text = &text[..text.len() - usize::from(quotes_slash && ending == Ending::Slash)];
        let step = match (text, *self, ending) {
            _ if !numbers.is_empty() => Step::Name(Name::numbered(text, numbers, &options.names)?),
            (b"", Self::Start, Ending::Slash) => Step::Root,
            // The empty pattern asks for an empty name, and so matches nothing.
            (b"", Self::Start, Ending::EndOfPattern) => Step::Name(Name::Nothing),
            (b"", _, Ending::Slash) => return Ok(None),
            (b"", _, Ending::EndOfPattern) => Step::Directory,
            (b"." | br"\.", Self::Start | Self::AfterDot, Ending::Slash) => {
                *self = Self::AfterDot;
                return Ok(None);
            }
            (b"**", ..) if options.globstar => Step::Descend,
            _ => Step::Name(Name::new(text, &options.names)?),
        };
        *self = Self::Inside;
        Ok(Some(step))
    }
}
