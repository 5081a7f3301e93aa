use std::fmt;

use shword_word::{Budget, Limit, Result, Span};

use crate::instruction::{Instruction, Sink};
use crate::machine::Machine;
use crate::source::Source;
use crate::{Store, parser};

const WORK_PER_INSTRUCTION: usize = 8;

/// An expression that is parsed once and evaluated many times.
///
/// ```
/// use shword_word::{Budget, Scope};
///
/// let next = shword_arith::Expression::parse("n += 2", &mut Budget::default())?;
/// let mut scope = Scope::new(&[("n", "5")]);
/// assert_eq!([next.evaluate(&mut scope)?, next.evaluate(&mut scope)?], [7, 9]);
/// # Ok::<(), shword_word::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Expression {
    source: Source<'static>,
    instructions: Vec<Instruction>,
}

/// One place where an [`Expression`] names a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention<'e> {
    /// The variable's name.
    pub name: &'e str,
    /// The raw text between the brackets, which may name more variables or hide a command.
    pub subscript: Option<&'e [u8]>,
    /// Whether its value is used, and so evaluated as an expression.
    pub is_read: bool,
    /// Whether it is given a value.
    pub is_assigned: bool,
    /// Where the name and its subscript are in the expression.
    pub span: Span,
}

impl Expression {
    /// Parses `text`. Subscripts stay as text, since only a [`Store`] knows what they mean.
    ///
    /// It fails if `text` is malformed, or passes a limit.
    pub fn parse(text: impl AsRef<[u8]>, budget: &mut Budget) -> Result<Self> {
        let text = text.as_ref();
        budget.spend(Limit::Bytes, text.len().saturating_mul(2))?;
        let mut recorder = Recorder { instructions: Vec::new(), budget };
        parser::parse(text, &mut recorder)?;
        Ok(Self { source: Source::new(text).into_owned(), instructions: recorder.instructions })
    }

    /// Gives what [`evaluate_with`](crate::evaluate_with) gives for the same text, errors included.
    pub fn evaluate<S: Store + ?Sized>(&self, store: &mut S) -> Result<i64> {
        // Names and subscripts may be long, and are hashed or scanned each time.
        let work = self.instructions.len() * WORK_PER_INSTRUCTION + self.source.bytes().len();
        store.budget().spend(Limit::Work, work)?;
        let mut machine = Machine::new(&self.source, store, 0);
        for &instruction in &self.instructions {
            machine.accept(instruction)?;
        }
        Ok(machine.result())
    }

    /// The variables that the expression names, from left to right and in all its branches.
    pub fn variables(&self) -> impl Iterator<Item = Mention<'_>> {
        let mut mentions: Vec<_> =
            self.instructions.iter().filter_map(|&s| self.mention(s)).collect();
        mentions.sort_unstable_by_key(|mention| mention.span);
        mentions.into_iter()
    }

    fn mention(&self, instruction: Instruction) -> Option<Mention<'_>> {
        let (place, is_read, is_assigned) = match instruction {
            Instruction::Read(place) => (place, true, false),
            Instruction::Assign(place) => (place, false, true),
            Instruction::Fetch(place)
            | Instruction::AddThenRead(_, place)
            | Instruction::ReadThenAdd(_, place) => (place, true, true),
            _ => return None,
        };
        let name = self.source.name(place);
        let subscript = self.source.subscript(place);
        Some(Mention { name, subscript, is_read, is_assigned, span: place.span() })
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expression").field(&String::from_utf8_lossy(self.source.bytes())).finish()
    }
}

struct Recorder<'b> {
    instructions: Vec<Instruction>,
    budget: &'b mut Budget,
}

impl Sink for Recorder<'_> {
    fn budget(&mut self) -> &mut Budget {
        self.budget
    }

    fn accept(&mut self, instruction: Instruction) -> Result<()> {
        self.budget.spend(Limit::Bytes, size_of::<Instruction>())?;
        match (self.instructions.last_mut(), instruction) {
            (Some(last @ &mut Instruction::Number(right)), Instruction::Binary(operator, span)) => {
                *last = Instruction::BinaryWith(operator, span, right);
            }
            _ => self.instructions.push(instruction),
        }
        Ok(())
    }
}
