//! Tilde expansion as a stage: what it writes, and what it takes along.

use std::borrow::Cow;

use shword_word::ast::{Segment, SegmentKind, Word};
use shword_word::{Limit, Mode, Origin, Result, Scope, Span, TaggedText, is_name_start};

use crate::HomeDirectories;

/// Substitutes the tildes of one expansion. The only error is that of a limit, or of the look-up.
#[derive(Clone, Debug, Default)]
pub struct Tildes {
    /// The latest `~name` and its home, since `~name/{1..9999}` asks for it again and again.
    last_account: Option<(Vec<u8>, Option<Vec<u8>>)>,
}

impl Tildes {
    /// Appends the directory that `~prefix` stands for, which is neither split nor globbed. If it
    /// stands for none, it stays as it is written.
    pub fn substitute(
        &mut self,
        prefix: &[u8],
        mode: Mode,
        scope: &mut Scope<'_>,
        homes: &dyn HomeDirectories,
        out: &mut TaggedText,
    ) -> Result<()> {
        let (text, origin) = match self.directory(prefix, scope, homes)? {
            Some(directory) => (directory, Origin::Quoted),
            None => (Cow::Owned([b"~", prefix].concat()), mode.literal_origin()),
        };
        scope.budget().spend(Limit::Bytes, text.len())?;
        out.push(&text, origin);
        Ok(())
    }

    /// For a `word` of `source` that [has a tail](has_tail): the same word with that tail quoted,
    /// or `None` if its tilde stands for no directory. So `~root:$x` is `/root:$x`, and in
    /// `~nobody-here:$x` the `$x` expands.
    pub fn quote_tail<'w>(
        &mut self,
        word: &Word<'w>,
        source: &'w [u8],
        scope: &mut Scope<'_>,
        homes: &dyn HomeDirectories,
    ) -> Result<Option<Word<'w>>> {
        let [tilde @ Segment { kind: SegmentKind::Tilde(prefix), .. }, rest @ ..] =
            &word.segments[..]
        else {
            return Ok(None);
        };
        if self.directory(prefix, scope, homes)?.is_none() {
            return Ok(None);
        }
        let mut segments = vec![tilde.clone()];
        let mut rest = rest.iter();
        for segment in rest.by_ref() {
            let written = match &segment.kind {
                SegmentKind::Literal(text) => text,
                _ => source.get(segment.span.range()).unwrap_or_default(),
            };
            let slash = written.iter().position(|&byte| byte == b'/');
            let (tail, path) = written.split_at(slash.unwrap_or(written.len()));
            let middle = segment.span.end.min(segment.span.start + tail.len());
            let tail = tail.to_vec().into();
            let path = path.to_vec().into();
            let span = Span::new(segment.span.start, middle);
            segments.push(Segment::new(SegmentKind::Quoted(tail), span));
            if slash.is_some() {
                let span = Span::new(middle, segment.span.end);
                segments.push(Segment::new(SegmentKind::Literal(path), span));
                break;
            }
        }
        segments.extend(rest.cloned());
        Ok(Some(Word::new(segments, word.span)))
    }

    fn directory<'v>(
        &mut self,
        prefix: &[u8],
        scope: &mut Scope<'v>,
        homes: &dyn HomeDirectories,
    ) -> Result<Option<Cow<'v, [u8]>>> {
        if let Some((_, home)) = self.last_account.as_ref().filter(|(name, _)| name == prefix) {
            return Ok(home.clone().map(Cow::Owned));
        }
        let directory = crate::expand(prefix, scope, homes)?;
        if prefix.first().is_some_and(|&first| is_name_start(first)) {
            self.last_account = Some((prefix.to_vec(), directory.as_deref().map(<[u8]>::to_vec)));
        }
        Ok(directory)
    }
}

/// Whether `word` starts with a named tilde and goes on before any `/`, as `~+:$x` does. Outside an
/// assignment, bash takes all up to that `/` along with a tilde that it can expand.
#[inline]
pub fn has_tail(word: &Word<'_>, mode: Mode) -> bool {
    match &word.segments[..] {
        [Segment { kind: SegmentKind::Tilde(prefix), .. }, next, ..] => {
            let goes_on =
                matches!(&next.kind, SegmentKind::Literal(text) if !text.starts_with(b"/"));
            goes_on && !prefix.is_empty() && !mode.is_assigned() && !mode.is_quoted()
        }
        _ => false,
    }
}
