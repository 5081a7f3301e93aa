//! Finds the characters that brace expansion looks at, and which of them belong together.

use shword_word::{Budget, ErrorKind, Limit, Result};

/// The work of finding and linking one mark. It also bounds the memory that marks take.
const WORK_PER_MARK: usize = 150;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Open,
    /// The `${` of a parameter, which nests like a brace and never expands.
    Parameter,
    Close,
    Comma,
    /// A `..` that is not directly before a `}`.
    Dots,
}

/// An unquoted character that matters. Its links are indices of marks; past the end is none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) kind: Kind,
    pub(crate) offset: usize,
    /// The next mark that is not nested in this one.
    pub(crate) next: usize,
    /// The first `}` along `next`, from this mark on.
    first_close: usize,
    /// The first `}` along `next` that comes after a `,` or `..`. An earlier one is only text,
    /// so that `{a}b,c}` is `a}b` and `c`.
    pub(crate) group_close: usize,
}

const NONE: usize = usize::MAX;

/// The marks of `text`, in order.
pub(crate) fn find(text: &[u8], budget: &mut Budget) -> Result<Vec<Mark>> {
    budget.spend(Limit::Work, text.len())?;
    let mut marks = Vec::new();
    let mut quote = None;
    let mut offset = 0;
    while let Some(&byte) = text.get(offset) {
        let mut end = offset + 1;
        let mut kind = None;
        match (quote, byte, text.get(end)) {
            (None | Some(b'"' | b'`'), b'\\', _) => end += 1,
            (None, b'$', Some(b'{')) => (kind, end) = (Some(Kind::Parameter), end + 1),
            (None, b'$' | b'<' | b'>', Some(b'(')) | (Some(b'"'), b'$', Some(b'(')) => {
                end = after_command(text, end + 1, budget)?;
            }
            (Some(open), ..) if open == byte => quote = None,
            (None, b'"' | b'\'' | b'`', _) => quote = Some(byte),
            (None, b'{', _) => kind = Some(Kind::Open),
            (None, b'}', _) => kind = Some(Kind::Close),
            (None, b',', _) => kind = Some(Kind::Comma),
            (None, b'.', Some(b'.')) if text.get(end + 1) != Some(&b'}') => kind = Some(Kind::Dots),
            _ => {}
        }
        if let Some(kind) = kind {
            budget.spend(Limit::Work, WORK_PER_MARK)?;
            marks.push(Mark { kind, offset, next: NONE, first_close: NONE, group_close: NONE });
        }
        offset = end;
    }
    link(&mut marks);
    Ok(marks)
}

/// The offset past the command whose body begins at `start`. An open one takes all the rest.
fn after_command(text: &[u8], start: usize, budget: &mut Budget) -> Result<usize> {
    match shword_syntax::command_end(text, start, budget) {
        Ok(close) => Ok(close + 1),
        Err(error) if error.kind() == ErrorKind::Syntax => Ok(text.len()),
        Err(error) => Err(error),
    }
}

/// Fills in the links from right to left, so that no `{` has to search for its end.
fn link(marks: &mut [Mark]) {
    for index in (0..marks.len()).rev() {
        let closes =
            |at: usize| marks.get(at).map_or((NONE, NONE), |m| (m.first_close, m.group_close));
        let kind = marks[index].kind;
        let next = match kind {
            Kind::Open | Kind::Parameter => closes(index + 1).0.saturating_add(1),
            _ => index + 1,
        };
        let (first_close, group_close) = match (kind, closes(next)) {
            (Kind::Close, (_, group_close)) => (index, group_close),
            (Kind::Comma | Kind::Dots, (first_close, _)) => (first_close, first_close),
            (Kind::Open | Kind::Parameter, both) => both,
        };
        marks[index] = Mark { next, first_close, group_close, ..marks[index] };
    }
}
