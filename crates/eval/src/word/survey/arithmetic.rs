//! Arithmetic, which evaluates the values that it reads and the text that expansions put in it.

use shword_arith::{Expression, Mention};
use shword_word::ast::{Access, Name, Parameter, Segment, SegmentKind, Word};
use shword_word::{ErrorKind, Limit, Result, Span};

use super::Survey;
use crate::findings::{HazardKind, Usage};
use crate::state::Kind;
use crate::word::is_protected;

const WORK_PER_EXPRESSION: usize = 200;
const WORK_PER_BYTE: usize = 20;

/// The text of an expression, with a `0` for each expansion in it.
#[derive(Default)]
struct Outline {
    text: Vec<u8>,
    /// For each part of `text`, where it begins and where it is written.
    parts: Vec<(usize, Span)>,
    /// The offsets of the expansions.
    holes: Vec<usize>,
    /// Whether one of them can give something other than a number.
    is_open: bool,
}

impl Outline {
    fn push(&mut self, text: &[u8], span: Span) {
        self.parts.push((self.text.len(), span));
        self.text.extend_from_slice(text);
    }

    /// Where the byte at `offset` is written.
    fn source_of(&self, offset: usize) -> Span {
        let next = self.parts.partition_point(|part| part.0 <= offset);
        let (start, span) = self.parts[next - 1];
        let end = self.parts.get(next).map_or(self.text.len(), |part| part.0);
        let at = span.start + offset - start;
        if end - start == span.range().len() { Span::new(at, at + 1) } else { span }
    }

    fn has_hole_in(&self, start: usize, end: usize) -> bool {
        self.holes.get(self.holes.partition_point(|&it| it < start)).is_some_and(|&it| it < end)
    }
}

impl Survey<'_> {
    pub(crate) fn arithmetic(&mut self, expression: &Word<'_>) -> Result<()> {
        self.found.effects.may_fail = true;
        self.word(expression)?;
        let mut outline = Outline::default();
        self.outline(expression, &mut outline)?;
        let mut parsed = self.expression(&outline.text)?;
        if parsed.is_none() {
            // What stands before the mistake is still evaluated.
            if !outline.is_open {
                self.hazard(HazardKind::Arithmetic, expression.span)?;
            }
            // The expansions may be operators, as in `a $op b`.
            outline.holes.drain(..).for_each(|hole| outline.text[hole] = b'*');
            parsed = self.expression(&outline.text)?;
        }
        let mut mentions = parsed.iter().flat_map(Expression::variables);
        self.deeper(|survey| mentions.try_for_each(|mention| survey.operand(mention, &outline)))
    }

    fn expression(&mut self, text: &[u8]) -> Result<Option<Expression>> {
        self.budget.spend(Limit::Work, WORK_PER_EXPRESSION + text.len() * WORK_PER_BYTE)?;
        // The expression is soon dropped, so its bytes do not stay spent.
        match Expression::parse(text, &mut self.budget.clone()) {
            Err(error) if matches!(error.kind(), ErrorKind::Limit(_)) => Err(error.without_span()),
            parsed => Ok(parsed.ok()),
        }
    }

    fn outline(&mut self, word: &Word<'_>, outline: &mut Outline) -> Result<()> {
        for segment in &word.segments {
            let Span { start, end } = segment.span;
            match &segment.kind {
                SegmentKind::Literal(text) | SegmentKind::Quoted(text) => {
                    outline.push(text, segment.span);
                }
                SegmentKind::DoubleQuoted(inner) => self.outline(inner, outline)?,
                SegmentKind::Subscript(inner) => {
                    outline.push(b"[", Span::new(start, end.min(start + 1)));
                    let inside = outline.text.len();
                    self.outline(inner, outline)?;
                    // The evaluator gets these with backslashes, and may read them otherwise.
                    if !outline.is_open && outline.text[inside..].iter().any(is_protected) {
                        self.hazard(HazardKind::Arithmetic, segment.span)?;
                    }
                    outline.push(b"]", Span::new(start.max(end.saturating_sub(1)), end));
                }
                _ => self.hole(segment, outline)?,
            }
        }
        Ok(())
    }

    fn hole(&mut self, segment: &Segment<'_>, outline: &mut Outline) -> Result<()> {
        outline.holes.push(outline.text.len());
        outline.push(b"0", segment.span);
        match &segment.kind {
            SegmentKind::Arithmetic(_) => return Ok(()),
            SegmentKind::Parameter(Parameter { reference, access, operator: None, .. }) => {
                match (access, &reference.name) {
                    (Access::Length, _) => return Ok(()),
                    (Access::Bare | Access::Braced, Name::Variable(name))
                        if self.stays_a_number(name, reference.subscript.is_some()) =>
                    {
                        return self.settled_hazard(segment.span);
                    }
                    (
                        Access::Bare | Access::Braced,
                        Name::ArgCount | Name::LastStatus | Name::ShellPid,
                    ) => return Ok(()),
                    _ => {}
                }
            }
            _ => {}
        }
        outline.is_open = true;
        self.hazard(HazardKind::Arithmetic, segment.span)
    }

    fn operand(&mut self, mention: Mention<'_>, outline: &Outline) -> Result<()> {
        let Mention { name, subscript, span: Span { start, end }, .. } = mention;
        let (first, last) = (outline.source_of(start), outline.source_of(end - 1));
        let span = Span::new(first.start.min(last.start), last.end.max(first.end));
        if outline.has_hole_in(start, start + name.len()) {
            // An expansion makes a part of the name.
            self.hazard(HazardKind::Arithmetic, span)?;
        } else {
            if mention.is_read {
                match self.stays_a_number(name, subscript.is_some()) {
                    true => self.settled_hazard(span)?,
                    false => self.hazard(HazardKind::Arithmetic, span)?,
                }
                self.variable(name, Usage::Read, span)?;
            }
            if mention.is_assigned {
                self.assigned(name, subscript.map_or(Kind::Number, |_| Kind::Indexed), span)?;
            }
        }
        subscript.map_or(Ok(()), |text| self.subscript(name, text, span, None))
    }

    /// A variable that holds a number goes on holding one for the rest of the word: `:=` passes it
    /// by, and arithmetic assigns only numbers.
    fn stays_a_number(&self, name: &str, is_element: bool) -> bool {
        self.knowledge.holds_counters(name) || !is_element && self.knowledge.entry(name).is_number()
    }
}
