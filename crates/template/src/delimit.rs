//! Tells whether a `$` begins a reference, and has `shword-syntax` find its end and parse it.

use memchr::memchr;
use shword_syntax::{Grammar, Parser, expansion_end, read_in_prose};
use shword_word::ast::{Operator, Segment, SegmentKind, Word};
use shword_word::{Budget, Error, ErrorKind, Limit, Result, Settings, name_len};

use crate::Forms;
use crate::renderer::Rules;

/// How far [`likely_len`] looks for a `}`.
const LONGEST_GUESS: usize = 256;

/// What a `$`, or in a here-document a backslash or backtick, turns out to begin.
pub(crate) enum Found<'t> {
    /// Nothing: the byte stands for itself.
    Text,
    Reference(Reference<'t>),
    /// Something that is never closed, or that is malformed where that is an error.
    Malformed(Error),
    /// It takes more of the template to tell.
    Cut,
}

pub(crate) struct Reference<'t> {
    /// The reference as it is written.
    pub(crate) text: &'t [u8],
    pub(crate) word: Word<'t>,
    /// Whether the text after it had a say: the quote of `${A:-5"}` pairs with a later one.
    pub(crate) depends_on_line: bool,
}

/// Whether more text may follow that which is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rest {
    Unread,
    None,
}

/// The length of the reference that `text` starts with, if that is short and has none inside it.
/// It is only a guess, good for looking up a reference that was parsed before.
#[inline]
pub(crate) fn likely_len(text: &[u8], forms: Forms) -> Option<usize> {
    match text {
        [b'$', b'{', inside @ ..] => {
            let inside = &inside[..inside.len().min(LONGEST_GUESS)];
            Some(inside.iter().position(|&byte| byte == b'}')? + 3)
        }
        [b'$', b'$', ..] | [b'\\', _, ..] => Some(2),
        [b'$', rest @ ..] => {
            let len = name_len(rest);
            // In a here-document, a name goes on after a backslash and a newline.
            let may_continue = *rest.get(len)? == b'\\' && forms == Forms::HereDoc;
            (len > 0 && !may_continue).then_some(len + 1)
        }
        _ => None,
    }
}

pub(crate) struct Delimiter<'d> {
    rules: &'d Rules,
    settings: &'d Settings,
    /// For the current reference.
    budget: Budget,
    /// From the current reference up to this offset of the template, there is no `}`.
    next_closer: u64,
    /// The work spent on text that has to be scanned again.
    wasted: u64,
}

impl<'d> Delimiter<'d> {
    pub(crate) fn new(rules: &'d Rules, settings: &'d Settings) -> Self {
        Self { rules, settings, budget: Budget::new(settings.limits), next_closer: 0, wasted: 0 }
    }

    /// What is left of the limits for the reference that was found last.
    pub(crate) fn budget(&self) -> Budget {
        self.budget.clone()
    }

    /// What `text`, which is at `offset` in the template, starts with.
    pub(crate) fn find<'t>(
        &mut self,
        text: &'t [u8],
        offset: u64,
        rest: Rest,
    ) -> Result<Found<'t>> {
        self.budget = Budget::new(self.settings.limits);
        let found = match self.rules.forms {
            Forms::HereDoc => self.in_here_doc(text, rest),
            _ => self.named(text, offset, rest),
        };
        match found {
            Err(error) if error.kind() != ErrorKind::Syntax => Err(error.or_at(0..2)),
            Err(_) if rest == Rest::Unread => Ok(Found::Cut),
            Err(error) => self.waste(offset).map(|()| Found::Malformed(error)),
            Ok(
                found @ (Found::Text | Found::Reference(Reference { depends_on_line: true, .. })),
            ) => self.waste(offset).map(|()| found),
            found => found,
        }
    }

    /// The text after a malformed `${` is scanned again. This keeps the sum of those scans linear.
    fn waste(&mut self, offset: u64) -> Result<()> {
        const FREE_WORK: u64 = 50_000_000;
        const WORK_PER_BYTE: u64 = 256;
        self.wasted += self.settings.limits.get(Limit::Work) - self.budget.left(Limit::Work);
        if self.wasted <= FREE_WORK + offset * WORK_PER_BYTE {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Syntax, "this ${ is malformed, like too many before it")
            .with_help("end each with }, or select the variables to expand by name")
            .at(0..2))
    }

    fn parser(&mut self) -> Parser<'_> {
        Parser::new(self.settings, &mut self.budget)
    }

    fn in_here_doc<'t>(&mut self, text: &'t [u8], rest: Rest) -> Result<Found<'t>> {
        let len = expansion_end(text, 0, self.settings, &mut self.budget)?;
        // A name may go on in the next read, even after a backslash and a newline.
        if rest == Rest::Unread && matches!(text[len..], [] | [b'\\']) {
            return Ok(Found::Cut);
        }
        let word = self.parser().parse_all(&text[..len], Grammar::HereDoc)?;
        Ok(Found::Reference(Reference { text: &text[..len], word, depends_on_line: false }))
    }

    /// Outside a here-document, a `$` is text unless a name that is selected follows it.
    fn named<'t>(&mut self, text: &'t [u8], offset: u64, rest: Rest) -> Result<Found<'t>> {
        let start = match text {
            [_, b'$', ..] if self.rules.forms.is_value() => return self.in_value(text),
            [_, b'{', b'#' | b'!', ..] => 3,
            [_, b'{', ..] => 2,
            _ => 1,
        };
        let name = &text[start..start + name_len(&text[start..])];
        let next = text.get(start + name.len());
        let is_bare = start == 1;
        let forms = self.rules.forms;
        match forms {
            _ if next.is_none() && rest == Rest::Unread => Ok(Found::Cut),
            Forms::Value | Forms::BracedValue if name.is_empty() && !is_bare => {
                self.nameless(&text[start..], rest)
            }
            _ if name.is_empty() || !self.rules.selects(name) => Ok(Found::Text),
            Forms::Value | Forms::BracedValue => self.in_value(text).or_else(|error| {
                let is_final = error.kind() == ErrorKind::Syntax && rest == Rest::None;
                if is_final { self.with_unpaired_brace(text).ok_or(error) } else { Err(error) }
            }),
            _ if is_bare => self.in_value(text),
            _ if !next.is_some_and(|next| b"}[:-=?+#%/^,~@*".contains(next)) => Ok(Found::Text),
            _ if !self.has_closer(text, offset) => {
                Err(Error::new(ErrorKind::Syntax, "this ${ is never closed").at(0..2))
            }
            _ => self.in_prose(text, rest),
        }
    }

    /// A `${` that is followed by `inside`, and not by a name.
    fn nameless<'t>(&self, inside: &[u8], rest: Rest) -> Result<Found<'t>> {
        let inside = inside.trim_ascii_start();
        let (meant, after) = inside.split_at(name_len(inside));
        if after.is_empty() && rest == Rest::Unread {
            return Ok(Found::Cut);
        }
        if !self.rules.refuses_nameless(meant) {
            return Ok(Found::Text);
        }
        Err(Error::new(ErrorKind::Syntax, "no name follows this ${")
            .with_help("write ${NAME}, with no blanks, or $$ for a plain $")
            .at(0..2))
    }

    /// A reference whose braces do not pair up, such as `${A:-a{b}`, if it ends on its own line.
    fn with_unpaired_brace<'t>(&mut self, text: &'t [u8]) -> Option<Found<'t>> {
        let line = &text[..memchr(b'\n', text).unwrap_or(text.len())];
        let word = self.parser().unpaired_reference(line).ok()??;
        let text = &text[..word.span.end];
        Some(Found::Reference(Reference { text, word, depends_on_line: true }))
    }

    fn has_closer(&mut self, text: &[u8], offset: u64) -> bool {
        let from = text.len().min(self.next_closer.saturating_sub(offset) as usize);
        let at = memchr(b'}', &text[from..]).map_or(text.len(), |len| from + len);
        self.next_closer = offset + at as u64;
        at < text.len()
    }

    fn in_value<'t>(&mut self, text: &'t [u8]) -> Result<Found<'t>> {
        Ok(self.parser().value_reference(text, Grammar::Template)?.map_or(Found::Text, |word| {
            Found::Reference(Reference {
                text: &text[..word.span.end],
                word,
                depends_on_line: false,
            })
        }))
    }

    fn in_prose<'t>(&mut self, text: &'t [u8], rest: Rest) -> Result<Found<'t>> {
        let read = read_in_prose(text, self.settings, &mut self.budget)?;
        let (written, after) = text.split_at(read.span().end);
        let depends_on_line = read.as_written().is_none();
        if depends_on_line && rest == Rest::Unread && memchr(b'\n', after).is_none() {
            return Ok(Found::Cut);
        }
        match self.parser().parse(&read, Grammar::HereDoc) {
            Ok(word) if !has_unknown_transform(&word) => {
                Ok(Found::Reference(Reference { text: written, word, depends_on_line }))
            }
            Err(error) if error.kind() != ErrorKind::Syntax => Err(error),
            // What bash cannot parse is another language's, such as JavaScript's `${a[0].b}`.
            _ => self.budget.spend(Limit::Work, 3 * written.len()).map(|()| Found::Text),
        }
    }
}

/// Whether `word` is like `${user@host}`, which bash finds malformed only if `user` is set.
fn has_unknown_transform(word: &Word<'_>) -> bool {
    let [Segment { kind: SegmentKind::Parameter(parameter), .. }] = &word.segments[..] else {
        return false;
    };
    let Some(Operator::Transform(letter)) = parameter.operator.as_deref() else { return false };
    !matches!(letter[..], [letter] if b"AEKLPQUaku".contains(&letter))
}
