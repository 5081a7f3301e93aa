//! Tells where the reference at the start of some text ends.

use memchr::memchr;
use shword_syntax::{RawWord, expansion_end, read_in_prose};
use shword_word::{Budget, Error, ErrorKind, Limit, Result, Settings, is_name_byte, is_name_start};

use crate::Forms;
use crate::renderer::Rules;

const LONGEST_GUESS: usize = 256;

/// What a `$`, or in a here-document a backslash or backtick, turns out to begin.
pub(crate) enum Extent {
    /// Nothing: the byte stands for itself.
    Text,
    /// Something for the pipeline, of this length.
    Reference(usize),
    /// A reference that the pipeline cannot be given as it stands, such as `${A:-it's}`.
    Rewritten(RawWord<'static>),
    /// Something that the text does not close, as the error says.
    Open(Error),
}

/// Whether more text may follow that which is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rest {
    Unread,
    None,
}

#[inline]
fn name_len(text: &[u8]) -> usize {
    match text {
        [first, ..] if is_name_start(*first) => {
            text.iter().position(|&byte| !is_name_byte(byte)).unwrap_or(text.len())
        }
        _ => 0,
    }
}

/// The length of the `$NAME` or `${NAME}` that `text` starts with, if no more text can change it.
#[inline]
fn plain_len(text: &[u8], forms: Forms) -> Option<usize> {
    match text {
        [b'$', b'{', inside @ ..] => {
            let len = name_len(inside);
            (len > 0 && inside.get(len) == Some(&b'}')).then_some(len + 3)
        }
        [b'$', rest @ ..] => {
            let len = name_len(rest);
            let may_continue = *rest.get(len)? == b'\\' && forms == Forms::HereDoc;
            (len > 0 && !may_continue).then_some(len + 1)
        }
        _ => None,
    }
}

/// The length of the reference that `text` starts with, if that is short and has none inside it.
/// It is only a guess, good for finding a reference that was delimited properly before.
#[inline]
pub(crate) fn likely_len(text: &[u8], forms: Forms) -> Option<usize> {
    plain_len(text, forms).or_else(|| match text {
        [b'$', b'{', ..] => Some(memchr(b'}', &text[..text.len().min(LONGEST_GUESS)])? + 1),
        [b'\\', _, ..] => Some(2),
        _ => None,
    })
}

pub(crate) struct Delimiter<'d> {
    rules: &'d Rules,
    settings: &'d Settings,
    /// From the current reference up to this offset of the template, there is no `}`.
    next_closer: u64,
    /// The work spent on what turned out to be no reference.
    wasted: u64,
}

impl<'d> Delimiter<'d> {
    pub(crate) fn new(rules: &'d Rules, settings: &'d Settings) -> Self {
        Self { rules, settings, next_closer: 0, wasted: 0 }
    }

    /// What `text`, which is at `offset` in the template, starts with. `None` asks for more text.
    pub(crate) fn extent(
        &mut self,
        text: &[u8],
        offset: u64,
        rest: Rest,
    ) -> Result<Option<Extent>> {
        if let Some(len) = plain_len(text, self.rules.forms) {
            return Ok(Some(Extent::Reference(len)));
        }
        let mut budget = Budget::new(self.settings.limits);
        let found = match self.rules.forms {
            Forms::HereDoc => self.in_here_doc(text, rest, &mut budget),
            _ => self.in_plain_text(text, offset, rest, &mut budget),
        };
        match found {
            Err(error) if error.kind() != ErrorKind::Syntax => Err(error.or_at(0..2)),
            Err(_) if rest == Rest::Unread => Ok(None),
            Err(error) => {
                self.waste(work_spent(&budget), offset)?;
                Ok(Some(Extent::Open(error)))
            }
            found => found,
        }
    }

    /// The text after a malformed `${` is scanned again. This keeps the sum of those scans linear.
    pub(crate) fn waste(&mut self, work: u64, offset: u64) -> Result<()> {
        const FREE_WORK: u64 = 50_000_000;
        const WORK_PER_BYTE: u64 = 256;
        self.wasted += work;
        if self.wasted <= FREE_WORK + offset * WORK_PER_BYTE {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Syntax, "this ${ is malformed, like too many before it")
            .with_help("end each with }, or select the variables to expand by name")
            .at(0..2))
    }

    fn in_plain_text(
        &mut self,
        text: &[u8],
        offset: u64,
        rest: Rest,
        budget: &mut Budget,
    ) -> Result<Option<Extent>> {
        let start = match text {
            [_, b'{', b'#' | b'!', ..] => 3,
            [_, b'{', ..] => 2,
            _ => 1,
        };
        let name = &text[start..start + name_len(&text[start..])];
        let next = text.get(start + name.len());
        if next.is_none() && rest == Rest::Unread {
            return Ok(None);
        }
        let is_operator = next.is_some_and(|next| b"}[:-=?+#%/^,~@*".contains(next));
        Ok(Some(match start {
            _ if name.is_empty() || !self.rules.selects(name) => Extent::Text,
            1 => Extent::Reference(1 + name.len()),
            _ if !is_operator => Extent::Text,
            _ if !self.has_closer(text, offset) => return Err(never_closed()),
            _ => return self.braced(text, offset, rest, budget),
        }))
    }

    fn braced(
        &mut self,
        text: &[u8],
        offset: u64,
        rest: Rest,
        budget: &mut Budget,
    ) -> Result<Option<Extent>> {
        let word = read_in_prose(text, self.settings, budget)?;
        let len = word.span().end;
        if word.as_written().is_some() {
            return Ok(Some(Extent::Reference(len)));
        }
        // The quote of `${A:-5"}` is text only if the rest of its line has no other.
        if rest == Rest::Unread && memchr(b'\n', &text[len..]).is_none() {
            return Ok(None);
        }
        self.waste(work_spent(budget), offset)?;
        Ok(Some(Extent::Rewritten(word.into_owned())))
    }

    fn has_closer(&mut self, text: &[u8], offset: u64) -> bool {
        let from = text.len().min(self.next_closer.saturating_sub(offset) as usize);
        let at = memchr(b'}', &text[from..]).map_or(text.len(), |len| from + len);
        self.next_closer = offset + at as u64;
        at < text.len()
    }

    fn in_here_doc(&self, text: &[u8], rest: Rest, budget: &mut Budget) -> Result<Option<Extent>> {
        let len = expansion_end(text, 0, self.settings, budget)?;
        // A name goes on in the next read, even after a backslash and a newline.
        let may_continue = rest == Rest::Unread && matches!(text[len..], [] | [b'\\']);
        Ok((!may_continue).then_some(Extent::Reference(len)))
    }
}

pub(crate) fn work_spent(budget: &Budget) -> u64 {
    budget.limits().get(Limit::Work) - budget.left(Limit::Work)
}

fn never_closed() -> Error {
    Error::new(ErrorKind::Syntax, "this ${ is never closed").at(0..2)
}
