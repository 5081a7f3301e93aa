//! Several patterns as one list of instructions.

use shword_brace::Braces;
use shword_word::{Budget, Limit, Limits, Result, ShellOption};
use smallvec::SmallVec;

use crate::Globber;
use crate::matcher::Matcher;
use crate::plan::{Plan, Step};
use crate::windows::Separator;

/// An index into [`Program::instructions`].
pub(super) type State = usize;
pub(super) type States = SmallVec<[State; 2]>;

/// A [`Step`] that knows its place in its pattern. Each is followed by the next in the list.
pub(super) enum Instruction {
    Name(Vec<u8>),
    Slash,
    Match(Matcher<'static>),
    Descend {
        enters_links: bool,
    },
    /// The path has matched a pattern.
    Accept,
}

#[derive(Default)]
pub(super) struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// The first instruction of each pattern.
    pub(super) starts: States,
    /// How results are written.
    pub(super) separator: Separator,
}

impl Program {
    pub(super) fn new(
        globber: &Globber<'_>,
        patterns: &[Vec<u8>],
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut program = Self::default();
        // All the words of the braces are held at once, so even an unlimited walk limits them.
        let work = budget.left(Limit::Work).min(Limits::new().get(Limit::Work));
        let compiling = &mut Budget::new(budget.limits().with(Limit::Work, work));
        for pattern in patterns {
            let expands = globber.options.has(ShellOption::BraceExpand) && pattern.contains(&b'{');
            let quoted = if expands { with_shell_syntax_quoted(pattern) } else { Vec::new() };
            let Some(braces) = Braces::parse(&quoted, compiling)? else {
                program.push(globber, pattern, compiling)?;
                continue;
            };
            compiling.spend(
                Limit::Work,
                braces.count().saturating_mul(1_000).try_into().unwrap_or(usize::MAX),
            )?;
            let mut words = braces.cursor();
            while let Some(word) = words.next_word() {
                program.push(globber, word, compiling)?;
            }
        }
        budget.spend(Limit::Work, (work - compiling.left(Limit::Work)) as usize)?;
        Ok(program)
    }

    fn push(&mut self, globber: &Globber<'_>, pattern: &[u8], budget: &mut Budget) -> Result<()> {
        let (pattern, separator) = globber.with_forward_slashes(pattern);
        self.separator = self.separator.max(separator);
        let plan = Plan::new(&pattern, globber.options, &globber.name_options(budget), budget)?;
        self.starts.push(self.instructions.len());
        let root = plan.start.iter().take_while(|&&byte| byte == b'/').count();
        let names = [&plan.start[..root]].into_iter().chain(plan.start.split(|&byte| byte == b'/'));
        let names = names.filter(|name| !name.is_empty());
        self.instructions.extend(names.map(|name| Instruction::Name(name.to_vec())));
        let enters_links: Vec<_> =
            (0..plan.steps.len()).map(|index| plan.enters_links_after(index)).collect();
        for (step, enters_links) in plan.steps.into_iter().zip(enters_links) {
            self.instructions.push(match step {
                Step::Name(name) => Instruction::Name(name),
                Step::Slash => Instruction::Slash,
                Step::Match(matcher) => Instruction::Match(matcher.into_owned()),
                Step::Descend => Instruction::Descend { enters_links },
            });
        }
        self.instructions.push(Instruction::Accept);
        Ok(())
    }

    /// Whether the instruction at `state` is the last of its pattern.
    pub(super) fn is_last(&self, state: State) -> bool {
        matches!(self.instructions[state + 1], Instruction::Accept)
    }
}

/// Brace expansion reads shell text, where `it's/{a,b}` has an open quote. A pattern has none.
fn with_shell_syntax_quoted(pattern: &[u8]) -> Vec<u8> {
    let mut quoted = Vec::with_capacity(pattern.len());
    let mut is_escaped = false;
    for &byte in pattern {
        if !is_escaped && b"'\"`$<>".contains(&byte) {
            quoted.push(b'\\');
        }
        quoted.push(byte);
        is_escaped = byte == b'\\' && !is_escaped;
    }
    quoted
}
