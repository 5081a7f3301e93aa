//! Running commands of which it is not known whether they run.
//!
//! | The commands… | Method |
//! |---|---|
//! | may or may not run | [`Shell::maybe`] |
//! | are one of several branches | [`Shell::branch`], then [`Shell::join`] |
//! | run any number of times | [`Shell::doubtful_loop`] |
//! | come after a `return` or `break` that may be taken | [`Shell::may_jump`], [`Shell::target_of`] |

use foldhash::HashMap;
use shword_word::{Limit, Span, is_name};

use super::{Flow, Shell, Status, Stop};
use crate::knowledge::{Extent, Mark, Outcomes};
use crate::source::Site;

/// A loop whose doubts are still spreading after this many passes gives up on all variables.
const MOST_PASSES: usize = 5;
const WORK_PER_CHANGE: usize = 200;

/// A way out of the normal order. Each number counts the constructs of that kind from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Jump {
    Break(usize),
    Continue(usize),
    Return(usize),
    /// After an error such as `$((1 / 0))`, bash drops the rest of the line and reads the next.
    Abort(usize),
    /// The shell ends at this place of the script.
    Exit(Span),
}

/// A jump that may have been taken. What changes from there to its target is doubtful.
struct PossibleJump {
    jump: Jump,
    first: Mark,
    /// When it was last possible.
    latest: usize,
    cause: Span,
}

#[derive(Default)]
pub(super) struct Doubts<'a> {
    /// How many doubtful branches are around the current command.
    depth: usize,
    jumps: Vec<PossibleJump>,
    may_have_exited: bool,
    /// What the turns of each doubtful loop have changed.
    loops: HashMap<Site, Outcomes<'a>>,
    /// Inside a doubtful loop, whether one further in has spread new doubt in this pass.
    has_inner_loop_spread: Option<bool>,
}

/// Branches of which exactly one runs, as the text at `cause` decides.
pub(super) struct Branches<'a> {
    pub(super) outcomes: Outcomes<'a>,
    jumps: Vec<Jump>,
    pub(super) cause: Span,
}

impl Branches<'_> {
    pub(super) fn new(cause: Span) -> Self {
        Self { outcomes: Outcomes::default(), jumps: Vec::new(), cause }
    }
}

impl<'a> Shell<'a> {
    /// Whether the current command really runs, so that its errors are the file's.
    pub(crate) fn is_sure_to_run(&self) -> bool {
        !self.mode.is_inspecting() && self.doubts.depth == 0 && self.doubts.jumps.is_empty()
    }

    /// Takes `jump`. An inspection goes on all the same, since it lists what comes after it too.
    pub(crate) fn jump(&mut self, jump: Jump, span: Span) -> Flow {
        if !self.mode.is_inspecting() {
            return Err(Stop::Jump(jump));
        }
        self.may_jump(jump, self.place(span));
        Ok(())
    }

    pub(crate) fn may_abort(&mut self, cause: Span) {
        self.may_jump(Jump::Abort(self.nesting.texts), cause);
    }

    /// Notes that `jump` may be taken here, as the text at `cause` decides.
    pub(crate) fn may_jump(&mut self, jump: Jump, cause: Span) {
        if matches!(jump, Jump::Exit(_)) {
            // If the shell exits, no variable is left to be wrong about.
            self.doubts.may_have_exited = true;
            return;
        }
        let mark = self.knowledge.mark();
        match self.doubts.jumps.iter_mut().find(|it| it.jump == jump) {
            Some(earlier) => earlier.latest = mark.moment,
            None => self.doubts.jumps.push(PossibleJump {
                jump,
                first: mark,
                latest: mark.moment,
                cause,
            }),
        }
    }

    /// When `jump` first became possible, if it is.
    pub(super) fn possible_since(&self, jump: Jump) -> Option<usize> {
        self.doubts.jumps.iter().find(|it| it.jump == jump).map(|it| it.first.moment)
    }

    fn may_have_jumped_since(&self, moment: usize) -> bool {
        self.doubts.jumps.iter().any(|it| it.latest > moment)
    }

    /// Runs `run`, at whose end `jump` lands.
    pub(super) fn target_of(&mut self, jump: Jump, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let flow = match run(self) {
            Err(Stop::Jump(taken)) if taken == jump => Ok(()),
            flow => flow,
        };
        let Some(position) = self.doubts.jumps.iter().position(|it| it.jump == jump) else {
            return flow;
        };
        let PossibleJump { first, cause, .. } = self.doubts.jumps.swap_remove(position);
        // The variables that `local` has hidden come back, wherever the function returns.
        let is_exempt: fn(&str) -> bool = if matches!(jump, Jump::Return(_)) {
            |name| !is_name(name.as_bytes())
        } else {
            |_| false
        };
        self.end_doubt(first, cause, is_exempt)?;
        // A jump further out was reached only if this one was not taken.
        self.make_possible(flow, cause)
    }

    /// Turns a jump that was taken in doubt into one that may have been.
    pub(super) fn make_possible(&mut self, flow: Flow, cause: Span) -> Flow {
        let Err(Stop::Jump(jump)) = flow else { return flow };
        self.may_jump(jump, cause);
        Ok(())
    }

    /// Makes unknown what differs between now and any point of doubt since `mark`.
    pub(super) fn end_doubt(
        &mut self,
        mark: Mark,
        cause: Span,
        is_exempt: fn(&str) -> bool,
    ) -> Flow {
        let changes = self.knowledge.doubt_since(mark, cause, is_exempt);
        if !self.may_have_jumped_since(mark.moment) {
            self.knowledge.close(mark);
        }
        self.status = Status::Unknown(cause);
        Ok(self.budget.spend(Limit::Work, changes * WORK_PER_CHANGE)?)
    }

    /// Runs `run` as commands that are not sure to run.
    pub(super) fn in_doubt(&mut self, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.doubts.depth += 1;
        let flow = run(self);
        self.doubts.depth -= 1;
        flow
    }

    /// Runs commands that may or may not run, as the text at `cause` decides.
    pub(crate) fn maybe(&mut self, cause: Span, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let mark = self.knowledge.mark();
        let flow = self.in_doubt(run);
        self.end_doubt(mark, cause, |_| false)?;
        self.make_possible(flow, cause)
    }

    /// Runs one of `branches`, and sets what it did aside. Says whether it is the first of them to
    /// make all variables unknown.
    pub(super) fn branch(
        &mut self,
        branches: &mut Branches<'a>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow<bool> {
        let mark = self.knowledge.mark();
        self.status = Status::Unknown(branches.cause);
        match self.in_doubt(run) {
            Err(Stop::Jump(jump)) => branches.jumps.push(jump),
            flow => flow?,
        }
        if self.may_have_jumped_since(mark.moment) {
            // The marks of those jumps are about to be undone, so the outcome must cover them.
            self.knowledge.doubt_since(mark, branches.cause, |_| false);
            let inside = self.doubts.jumps.iter().filter(|it| it.latest > mark.moment);
            branches.jumps.extend(inside.map(|it| it.jump));
            self.doubts.jumps.retain(|it| it.first.moment < mark.moment);
        }
        Ok(self.knowledge.set_aside(mark, &mut branches.outcomes, branches.cause))
    }

    /// Keeps what holds after each of `branches`, and says whether less is known than before.
    pub(super) fn join(&mut self, branches: &mut Branches<'a>) -> Flow<bool> {
        self.budget.spend(Limit::Work, branches.outcomes.len() * WORK_PER_CHANGE)?;
        let is_vaguer = self.knowledge.merge(&branches.outcomes, branches.cause);
        for jump in std::mem::take(&mut branches.jumps) {
            self.may_jump(jump, branches.cause);
        }
        self.status = Status::Unknown(branches.cause);
        Ok(is_vaguer)
    }

    /// Runs the `turn` of the loop at `span` until it makes nothing more unknown. That last pass
    /// stands for every turn.
    ///
    /// Only the outermost loop repeats, or nesting would multiply the passes. The others remember
    /// what they changed, and begin the next pass from there.
    pub(crate) fn doubtful_loop(
        &mut self,
        span: Span,
        cause: Span,
        turn: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        let site = self.source.site(span);
        let mut turns = Branches::new(cause);
        match self.doubts.loops.remove(&site) {
            Some(earlier) => turns.outcomes = earlier,
            None => turns.outcomes.add_empty(),
        }
        self.join(&mut turns)?;
        let is_outermost = self.doubts.has_inner_loop_spread.is_none();
        for pass in 1.. {
            let spread_before = self.doubts.has_inner_loop_spread.replace(false);
            let has_lost_all = self.branch(&mut turns, &mut *turn)?;
            let has_spread = self.join(&mut turns)? || has_lost_all;
            let has_spread = has_spread || self.doubts.has_inner_loop_spread == Some(true);
            self.doubts.has_inner_loop_spread = spread_before.map(|before| before || has_spread);
            if !is_outermost || !has_spread {
                break;
            }
            match pass {
                MOST_PASSES if self.mode.is_inspecting() => self.lose_everything(cause),
                MOST_PASSES => self.knowledge.lose(cause, Extent::Values),
                _ => {}
            }
        }
        if is_outermost {
            self.doubts.loops.clear();
        } else {
            self.doubts.loops.insert(site, turns.outcomes);
        }
        Ok(())
    }

    /// Runs commands in a subshell, which keeps its changes to itself and gives only a status.
    pub(crate) fn subshell(&mut self, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let mark = self.knowledge.mark();
        let (nesting, depth) = (self.nesting, self.doubts.depth);
        let jumps = std::mem::take(&mut self.doubts.jumps);
        let may_have_exited = std::mem::take(&mut self.doubts.may_have_exited);
        self.doubts.depth += jumps.len();
        self.nesting.hidden_loops = self.nesting.loops;
        let flow = run(self);
        let may_end_early = self.doubts.may_have_exited || !self.doubts.jumps.is_empty();
        // `set -e`, a trap or a signal may have the last word: `(trap 'exit 5' EXIT; true)` fails.
        if may_end_early || self.mode.is_inspecting() {
            let cause = self.doubts.jumps.first().map(|it| it.cause);
            self.status = Status::Unknown(cause.unwrap_or(self.place(Span::default())));
        }
        self.knowledge.undo(mark);
        self.nesting = nesting;
        self.doubts.depth = depth;
        self.doubts.jumps = jumps;
        self.doubts.may_have_exited = may_have_exited;
        if matches!(flow, Err(Stop::Jump(_))) { Ok(()) } else { flow }
    }

    /// Commands that do not run. An inspection lists them all the same.
    pub(super) fn unreachable(&mut self, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if !self.mode.is_inspecting() {
            return Ok(());
        }
        let status = self.status;
        let flow = self.subshell(run);
        self.status = status;
        flow
    }
}
