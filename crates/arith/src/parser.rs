//! Tokens to instructions. Operators wait on a stack until their right operand is complete, so that
//! nesting takes no recursion.

use shword_word::{Limit, Result, Span};
use smallvec::SmallVec;

use crate::instruction::{Instruction, Sink};
use crate::lexer::{Change, Infix, Lexer, Prefix};
use crate::operator::{Binary, Precedence};
use crate::source::{Place, Problem};

/// The work of setting out on an expression, and of each of its bytes.
const WORK_PER_EXPRESSION: usize = 250;
const WORK_PER_BYTE: usize = 24;

/// How many operators can wait without an allocation.
const INLINE_OPERATORS: usize = 12;

/// Something whose right side is still being read.
#[derive(Clone, Copy)]
enum Waiting {
    Operator(Instruction),
    Parenthesis(Span),
    Question(Span),
}

struct Parser<'t, 's, S> {
    lexer: Lexer<'t>,
    sink: &'s mut S,
    waiting: SmallVec<[(Precedence, Waiting); INLINE_OPERATORS]>,
    open_parentheses: u64,
}

/// Gives the instructions of `text` to `sink`, each as soon as it is known.
#[inline]
pub(crate) fn parse(text: &[u8], sink: &mut impl Sink) -> Result<()> {
    let work = text.len().saturating_mul(WORK_PER_BYTE).saturating_add(WORK_PER_EXPRESSION);
    sink.budget().spend(Limit::Work, work)?;
    let mut lexer = Lexer::new(text);
    if lexer.rest().is_empty() {
        return sink.accept(Instruction::Number(0));
    }
    Parser { lexer, sink, waiting: SmallVec::new(), open_parentheses: 0 }.run()
}

impl<S: Sink> Parser<'_, '_, S> {
    fn run(&mut self) -> Result<()> {
        loop {
            self.operand()?;
            match self.operator()? {
                Infix::Binary(operator) => {
                    let precedence = operator.precedence();
                    // `**` groups to the right, so an earlier one goes on waiting.
                    let is_power = operator == Binary::Power;
                    self.release(if is_power { Precedence::Unary } else { precedence })?;
                    self.defer(precedence, Instruction::Binary(operator, self.lexer.span()))?;
                }
                Infix::Logical(operator) => {
                    self.release(operator.precedence())?;
                    self.sink.accept(Instruction::Test(operator))?;
                    self.defer(operator.precedence(), Instruction::Join(operator))?;
                }
                Infix::Question => {
                    self.release(Precedence::Or)?;
                    self.sink.accept(Instruction::Then)?;
                    self.push(Precedence::Group, Waiting::Question(self.lexer.span()))?;
                }
                Infix::Colon => self.colon()?,
                Infix::End => return self.finish(),
            }
        }
    }

    /// Reads the token after an operand, past all the parentheses that close there.
    #[inline(always)]
    fn operator(&mut self) -> Result<Infix> {
        while self.lexer.close() {
            self.close()?;
        }
        self.lexer.infix()
    }

    /// Reads up to the end of a number or a variable, past all that can come before one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operand(&mut self) -> Result<()> {
        loop {
            match self.lexer.prefix()? {
                Prefix::Number(value) => return self.sink.accept(Instruction::Number(value)),
                Prefix::Increment(amount, place) => return self.increment(amount, place),
                Prefix::Unary(operator) => {
                    self.defer(Precedence::Unary, Instruction::Unary(operator))?
                }
                Prefix::Open => self.open()?,
                Prefix::Variable(place) => match self.lexer.change() {
                    None => return self.sink.accept(Instruction::Read(place)),
                    Some(Change::Increment(amount)) => {
                        return self.sink.accept(Instruction::ReadThenAdd(amount, place));
                    }
                    Some(Change::Assign) => self.assignment(Instruction::Assign(place))?,
                    Some(Change::Update(operator)) => {
                        self.assignment(Instruction::Update(operator, place))?;
                        self.sink.accept(Instruction::Fetch(place))?;
                    }
                },
            }
        }
    }

    fn increment(&mut self, amount: i8, place: Place) -> Result<()> {
        self.sink.accept(Instruction::AddThenRead(amount, place))?;
        match self.lexer.change() {
            Some(_) => Err(self.lexer.error(Problem::NotAVariable, self.lexer.span())),
            None => Ok(()),
        }
    }

    fn assignment(&mut self, instruction: Instruction) -> Result<()> {
        // In `1 + x = 2` the variable belongs to the tighter operator.
        if self.waiting.last().is_some_and(|&(last, _)| last > Precedence::Assignment) {
            return Err(self.lexer.error(Problem::NotAVariable, self.lexer.span()));
        }
        self.defer(Precedence::Assignment, instruction)
    }

    #[inline]
    fn open(&mut self) -> Result<()> {
        self.open_parentheses += 1;
        let budget = self.sink.budget();
        if self.open_parentheses > budget.left(Limit::Depth) {
            return Err(budget.limits().exceeded(Limit::Depth).at(self.lexer.span()));
        }
        self.push(Precedence::Group, Waiting::Parenthesis(self.lexer.span()))
    }

    #[inline]
    fn close(&mut self) -> Result<()> {
        match self.end_group()? {
            Some(Waiting::Parenthesis(_)) => self.open_parentheses -= 1,
            Some(Waiting::Question(span)) => {
                return Err(self.lexer.error(Problem::MissingColon, span));
            }
            _ => return Err(self.lexer.error(Problem::StrayParenthesis, self.lexer.span())),
        }
        Ok(())
    }

    fn colon(&mut self) -> Result<()> {
        let Some(Waiting::Question(_)) = self.end_group()? else {
            return Err(self.lexer.error(Problem::StrayColon, self.lexer.span()));
        };
        self.sink.accept(Instruction::Else)?;
        self.defer(Precedence::Conditional, Instruction::Choose)
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        match self.end_group()? {
            Some(Waiting::Parenthesis(span)) => {
                Err(self.lexer.error(Problem::OpenParenthesis, span))
            }
            Some(Waiting::Question(span)) => Err(self.lexer.error(Problem::MissingColon, span)),
            _ => Ok(()),
        }
    }

    /// Completes all operators back to the latest open `(` or `?`, and takes that off the stack.
    #[inline]
    fn end_group(&mut self) -> Result<Option<Waiting>> {
        self.release(Precedence::Comma)?;
        Ok(self.waiting.pop().map(|(_, opener)| opener))
    }

    /// Completes the waiting operators that bind at least as tightly as `loosest`.
    #[inline(always)]
    fn release(&mut self, loosest: Precedence) -> Result<()> {
        while self.waiting.last().is_some_and(|&(precedence, _)| precedence >= loosest) {
            self.release_one()?;
        }
        Ok(())
    }

    fn release_one(&mut self) -> Result<()> {
        match self.waiting.pop() {
            Some((_, Waiting::Operator(instruction))) => self.sink.accept(instruction),
            _ => Ok(()),
        }
    }

    #[inline]
    fn defer(&mut self, precedence: Precedence, instruction: Instruction) -> Result<()> {
        self.push(precedence, Waiting::Operator(instruction))
    }

    #[inline]
    fn push(&mut self, precedence: Precedence, waiting: Waiting) -> Result<()> {
        let length = self.waiting.len();
        if length == self.waiting.capacity() {
            self.sink.budget().spend(Limit::Bytes, 2 * length * size_of::<Waiting>())?;
        }
        self.waiting.push((precedence, waiting));
        Ok(())
    }
}
