//! Going several ways through a script at once.
//!
//! The walk follows one way at a time. Each other way waits, with a state of its own, at the place
//! where it is going to land: the `else` of an `if`, the end of a loop, the end of a function. When
//! the walk gets there, the states are joined. So `if make; then A; else B; fi` is walked as:
//!
//! ```text
//! make; where that failed, jump to 1; A; jump to 2; land 1; B; land 2
//! ```
//!
//! If the status is known, nothing waits at 1 or nothing goes on to `A`, and no state is copied.
//!
//! A variable with a few values is another kind of branch. A command that reads one is run once for
//! each value, so that all other code sees only one: see [`Walk::choose`].

use shword_word::{Budget, Limit, Span};

use super::{Dialect, Flow, Stop, Walk};
use crate::policy::not_known;
use crate::reason::Reason;
use crate::state::{Args, Directories, Reach, State, Status};
use crate::value::{Few, Joining, MOST_VALUES, Vague};

/// The work that may go into keeping values apart, beside so much for each byte of the script.
const WORK_FOR_CHOICES: u64 = 10_000_000;
const WORK_PER_BYTE: u64 = 2_000;

/// Where a way is going to land. Each number counts the constructs of that kind from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Jump {
    Break(usize),
    Continue(usize),
    Return(usize),
    /// After an error such as `$((1 / 0))`, bash drops the rest of the line and reads the next.
    Abort(usize),
    /// The end of the shell, or of the subshell.
    Exit,
    /// A place inside one command, from [`Walk::label`].
    Label(usize),
    /// The next command, whichever that is. The way on which a command failed waits here, so that
    /// `cd a && ls` can still tell it from the other.
    Onward,
}

struct Waiting {
    jump: Jump,
    state: State,
    /// The text in the script that decides whether this way is taken.
    cause: Span,
}

/// How closely the walk can afford to follow the script. Past a share of the limits, answers get
/// vaguer so that they do not get slow.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Care {
    /// Nothing is walked twice if it can be helped.
    Least,
    /// Calls and loops are followed, but values are not kept apart.
    Some,
    Full,
}

/// The values that the current command has picked.
#[derive(Default)]
pub(super) struct Choices {
    /// For each choice, the number that this run takes, and how many there are.
    path: Vec<(usize, usize)>,
    /// How many of them this run has come to.
    made: usize,
    /// Where a copy of the state from before the command waits, once there is a choice.
    start: Option<Jump>,
    /// `$?` and the count of changes from before the command. `None` if it is too late to choose.
    before: Option<(Status, usize)>,
}

#[derive(Default)]
pub(super) struct Ways {
    waiting: Vec<Waiting>,
    /// How many more wait outside the current subshell or scope.
    pub(super) set_aside: usize,
    /// The latest text that made the walk go two ways.
    cause: Span,
    labels: usize,
    /// Counts the jumps of `break` and `continue`.
    pub(super) loop_jumps: usize,
    pub(super) choices: Choices,
    /// Where the shell exits, if it is sure to.
    pub(super) exited_at: Option<Span>,
}

impl Ways {
    /// How many ways there are beside the current one. One that exits leaves no variable to be
    /// wrong about, and so does not count.
    pub(super) fn others(&self) -> usize {
        self.set_aside + self.waiting.iter().filter(|it| it.jump != Jump::Exit).count()
    }
}

fn has_failed(state: &State) -> bool {
    state.status.is_success() == Ok(false)
}

impl Walk<'_> {
    /// Whether the current command really runs, so that its errors are the file's.
    pub(crate) fn is_sure_to_run(&self) -> bool {
        !self.policy.lists() && self.ways.others() == 0
    }

    pub(crate) fn care(&self) -> Care {
        let spent = |budget: &Budget, limit| {
            let all = budget.limits().get(limit);
            (all.saturating_sub(budget.left(limit)), all)
        };
        let (work, all_work) = spent(&self.budget, Limit::Work);
        let (bytes, all_bytes) = spent(&self.recorder.budget, Limit::Bytes);
        let allowance = WORK_FOR_CHOICES + WORK_PER_BYTE * self.texts.size() as u64;
        match () {
            () if work < allowance.min(all_work / 8) && bytes < all_bytes / 8 => Care::Full,
            () if work < (2 * allowance).min(all_work / 2) && bytes < all_bytes / 2 => Care::Some,
            () => Care::Least,
        }
    }

    /// Whether there is anything to walk. An inspection also lists what bash never gets to.
    pub(crate) fn goes_on(&mut self) -> bool {
        self.settle();
        if self.knowledge.state.reach == Reach::Ended && self.policy.lists() {
            self.knowledge.state.reach = Reach::Unreached;
        }
        self.knowledge.state.reach != Reach::Ended
    }

    /// A new place to land.
    pub(crate) fn label(&mut self) -> Jump {
        self.ways.labels += 1;
        Jump::Label(self.ways.labels)
    }

    /// Lets `state` wait for `jump`. Those that have failed wait apart from the others.
    fn wait(&mut self, jump: Jump, state: State, cause: Span) {
        let is_same =
            |it: &&mut Waiting| it.jump == jump && has_failed(&it.state) == has_failed(&state);
        match self.ways.waiting.iter_mut().find(is_same) {
            Some(earlier) => {
                _ = self.knowledge.join(&mut earlier.state, &state, Joining::at(cause))
            }
            None => self.ways.waiting.push(Waiting { jump, state, cause }),
        }
    }

    fn take_waiting(&mut self, jump: Jump) -> Option<Waiting> {
        let position = self.ways.waiting.iter().position(|it| it.jump == jump)?;
        Some(self.ways.waiting.remove(position))
    }

    pub(super) fn is_awaited(&self, jump: Jump) -> bool {
        self.ways.waiting.iter().any(|it| it.jump == jump)
    }

    /// A copy of the current state.
    pub(super) fn copy(&mut self) -> State {
        self.knowledge.unpaid.1 += self.knowledge.state.work_to_copy();
        self.knowledge.state.clone()
    }

    /// Ends the current way, and gives its state.
    fn end_way(&mut self) -> State {
        let rest = if self.policy.lists() { self.copy() } else { State::ended() };
        let state = std::mem::replace(self.state(), rest);
        self.state().reach = Reach::Ended;
        state
    }

    /// The current way goes on where `jump` lands.
    pub(crate) fn jump(&mut self, jump: Jump) {
        self.ways.loop_jumps += usize::from(matches!(jump, Jump::Break(_) | Jump::Continue(_)));
        if let Some(failed) = self.take_waiting(Jump::Onward) {
            self.wait(jump, failed.state, failed.cause);
        }
        if self.knowledge.state.reach != Reach::Ended {
            let state = self.end_way();
            self.wait(jump, state, self.ways.cause);
        }
    }

    /// It may do so with this `status`, as the text at `cause` of the script decides.
    pub(crate) fn may_jump(&mut self, jump: Jump, status: Status, cause: Span) {
        self.settle();
        let is_over = jump == Jump::Exit && self.nesting.subshells == 0;
        if self.knowledge.state.reach != Reach::Ended && !is_over {
            let mut state = self.copy();
            (state.status, self.ways.cause) = (status, cause);
            self.wait(jump, state, cause);
        }
    }

    /// The text at `span` may fail so that bash drops the rest of the line.
    pub(crate) fn may_abort(&mut self, span: Span) {
        let place = self.place(span);
        self.may_jump(Jump::Abort(self.nesting.texts), Status::Unknown(place), place);
    }

    /// The text at `span` may end the shell.
    pub(crate) fn may_exit(&mut self, span: Span) {
        let place = self.place(span);
        self.may_jump(Jump::Exit, Status::Unknown(place), place);
    }

    /// The text at `span` ends the shell.
    pub(crate) fn exit(&mut self, span: Span) {
        if self.nesting.subshells == 0 && self.is_sure_to_run() && self.goes_on() {
            self.ways.exited_at = Some(self.place(span));
        }
        self.jump(Jump::Exit);
    }

    /// Takes `jump` on the ways on which the last command succeeded, or else on which it failed.
    pub(super) fn jump_if(&mut self, is_success: bool, jump: Jump) -> Flow {
        let failed = self.take_waiting(Jump::Onward);
        self.ways.cause = failed.as_ref().map_or(self.ways.cause, |it| it.cause);
        match self.knowledge.state.status.is_success() {
            _ if self.knowledge.state.reach == Reach::Ended => {}
            Ok(is) if is == is_success => {
                let state = self.end_way();
                self.wait(jump, state, self.ways.cause);
            }
            Ok(_) => {}
            Err(cause) => {
                self.policy
                    .allow(|| not_known(&Reason::Shell("?".into())).at(cause))
                    .map_err(Stop::Placed)?;
                let status =
                    |is_success| if is_success { Status::SUCCESS } else { Status::Failure(cause) };
                self.may_jump(jump, status(is_success), cause);
                self.set_status(status(!is_success));
            }
        }
        if let Some(Waiting { state, cause, .. }) = failed {
            self.wait(if is_success { Jump::Onward } else { jump }, state, cause);
        }
        self.settle();
        Ok(())
    }

    /// Joins the ways that wait for `jump` to the current one.
    pub(crate) fn land(&mut self, jump: Jump) {
        while let Some(Waiting { mut state, cause, .. }) = self.take_waiting(jump) {
            let current = &mut self.knowledge.state;
            let is_outranked = state.reach > current.reach;
            let is_apart =
                state.reach == current.reach && has_failed(&state) != has_failed(current);
            if is_outranked || is_apart && has_failed(current) {
                std::mem::swap(current, &mut state);
            }
            if is_outranked {
                self.take_waiting(Jump::Onward);
            } else if is_apart {
                self.wait(Jump::Onward, state, cause);
            } else {
                self.join_in(state, cause);
            }
        }
    }

    /// Joins the way on which the last command failed to the current one.
    #[inline]
    pub(crate) fn settle(&mut self) {
        if !self.ways.waiting.is_empty() {
            while let Some(Waiting { state, cause, .. }) = self.take_waiting(Jump::Onward) {
                self.join_in(state, cause);
            }
        }
    }

    /// Makes the current state cover an `earlier` one too.
    pub(super) fn join_in(&mut self, earlier: State, cause: Span) {
        if earlier.reach >= self.knowledge.state.reach {
            let current = std::mem::take(self.state());
            let mut joined = earlier;
            self.knowledge.join(&mut joined, &current, Joining::at(cause));
            self.knowledge.state = joined;
        }
    }

    /// Sends each way that waits for `from` to the places that `to` names for it.
    pub(super) fn send_on(&mut self, from: Jump, to: impl Fn(&mut State) -> [Option<Jump>; 2]) {
        let all: Vec<_> = std::iter::from_fn(|| self.take_waiting(from)).collect();
        for Waiting { mut state, cause, .. } in all {
            for jump in to(&mut state).into_iter().flatten() {
                self.wait(jump, state.clone(), cause);
            }
        }
    }

    /// Runs one of `count` things, as the text at `cause` of the script decides.
    pub(crate) fn one_of(
        &mut self,
        cause: Span,
        count: usize,
        mut run: impl FnMut(&mut Self, usize) -> Flow,
    ) -> Flow {
        let end = self.label();
        let flow = (0..count).try_for_each(|number| {
            if number + 1 == count {
                return run(self, number);
            }
            let next = self.label();
            self.may_jump(next, self.knowledge.state.status, cause);
            let flow = run(self, number);
            self.ways.cause = cause;
            self.jump(end);
            self.land(next);
            flow
        });
        self.land(end);
        flow
    }

    /// Runs something that may or may not happen, as the text at `cause` of the script decides.
    pub(crate) fn maybe<T>(
        &mut self,
        cause: Span,
        run: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let end = self.label();
        self.may_jump(end, self.knowledge.state.status, cause);
        let flow = run(self);
        self.land(end);
        self.settle();
        flow
    }

    /// Runs `run`, and then `undo` on every way that leaves it, by a jump or at its end.
    pub(crate) fn scoped<T>(
        &mut self,
        run: impl FnOnce(&mut Self) -> Flow<T>,
        mut undo: impl FnMut(&mut Self),
    ) -> Flow<T> {
        let (flow, left) = self.apart(run);
        for mut waiting in left {
            std::mem::swap(self.state(), &mut waiting.state);
            undo(self);
            std::mem::swap(self.state(), &mut waiting.state);
            self.wait(waiting.jump, waiting.state, waiting.cause);
        }
        undo(self);
        flow
    }

    /// Runs `run` with the waiting ways set aside, and gives those that it leaves waiting.
    fn apart<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> (T, Vec<Waiting>) {
        self.settle();
        let others = self.ways.others();
        let set_aside = std::mem::replace(&mut self.ways.set_aside, others);
        let outer = std::mem::take(&mut self.ways.waiting);
        let result = run(self);
        self.ways.set_aside = set_aside;
        (result, std::mem::replace(&mut self.ways.waiting, outer))
    }

    /// Runs `run` in a child process at `span`, and gives the state in which that ends.
    pub(crate) fn fork(&mut self, span: Span, run: impl FnOnce(&mut Self) -> Flow) -> Flow<State> {
        self.settle();
        let (parent, nesting) = (self.copy(), self.nesting);
        let choices = std::mem::take(&mut self.ways.choices);
        self.nesting.hidden_loops = self.nesting.loops;
        self.nesting.subshells += 1;
        let (flow, left) = self.apart(run);
        left.into_iter().for_each(|it| self.join_in(it.state, it.cause));
        (self.nesting, self.ways.choices) = (nesting, choices);
        let mut end = std::mem::replace(self.state(), parent);
        let place = self.place(span);
        let parent = &mut self.knowledge.state;
        // A child that never ends of itself can still be killed.
        if end.reach < parent.reach || nesting.dialect == Dialect::Sh {
            end.status = Status::Unknown(place);
        }
        if end.reach < parent.reach {
            end.streams = parent.streams.clone();
            end.streams.lend(place);
        }
        // The two share their place in the input.
        if end.streams.descriptors.input != parent.streams.descriptors.input {
            parent.streams.lose_input();
        }
        flow.map(|()| end)
    }

    /// Runs `run` in a subshell at `span`, which gives only its status and its output.
    pub(crate) fn subshell(&mut self, span: Span, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let end = self.fork(span, run)?;
        let state = self.state();
        (state.status, state.streams.printed) = (end.status, end.streams.printed);
        Ok(())
    }

    /// Runs the command `run`, and again for each other way in which it can [choose](Self::choose).
    pub(super) fn for_each_choice(&mut self, mut run: impl FnMut(&mut Self) -> Flow) -> Flow {
        let before = Some((self.knowledge.state.status, self.knowledge.state.changes));
        let outer =
            std::mem::replace(&mut self.ways.choices, Choices { before, ..Choices::default() });
        let mut flow = run(self);
        if let Some(start) = self.ways.choices.start {
            flow = flow.and_then(|()| self.other_choices(start, before, &mut run));
        }
        // A compound command has begun its body, and that must not run once more for each value.
        self.ways.choices = Choices { before: None, ..outer };
        flow
    }

    fn other_choices(
        &mut self,
        start: Jump,
        before: Option<(Status, usize)>,
        run: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        let end = self.label();
        let Some(Waiting { state, cause, .. }) = self.take_waiting(start) else { return Ok(()) };
        // The ways that are still to come put this one in doubt.
        self.ways.set_aside += 1;
        let mut flow = Ok(());
        while flow.is_ok() && !self.ways.choices.path.is_empty() {
            let is_affordable = self.care() == Care::Full;
            let choices = &mut self.ways.choices;
            (choices.made, choices.before) = (0, before.filter(|_| is_affordable));
            let last_open = choices.path.iter().rposition(|(taken, count)| taken + 1 < *count);
            choices.path.truncate(last_open.filter(|_| is_affordable).map_or(0, |it| it + 1));
            match choices.path.last_mut() {
                Some((taken, _)) => *taken += 1,
                None if is_affordable => break,
                // One last run that chooses nothing covers all that are left.
                None => {}
            }
            self.ways.cause = cause;
            self.jump(end);
            self.knowledge.unpaid.1 += state.work_to_copy();
            self.knowledge.state = state.clone();
            flow = run(self);
        }
        self.ways.set_aside -= 1;
        self.land(end);
        flow
    }

    /// One of the values in `few`. The current command is run again for each of the others.
    ///
    /// `None` if it is too late for that, since the command has already changed something, or if
    /// there would be too many runs. The caller then goes on with a value that covers them all.
    pub(crate) fn choose<T: Vague>(&mut self, few: &Few<T>) -> Option<T> {
        let Few::Several(all, cause) = few else { return few.all().first().cloned() };
        let Choices { path, made, start, before } = &self.ways.choices;
        let (status, changes) = (*before)?;
        if path[..*made].iter().fold(all.len(), |runs, it| runs * it.1) > MOST_VALUES {
            return None;
        }
        if start.is_none() {
            let is_in_time = self.knowledge.state.changes == changes;
            if !is_in_time || self.care() < Care::Full || !self.policy.tolerates() {
                return None;
            }
            let start = self.label();
            self.may_jump(start, status, *cause);
            self.ways.choices.start = Some(start);
        }
        let Choices { path, made, .. } = &mut self.ways.choices;
        if path.len() == *made {
            path.push((0, all.len()));
        }
        *made += 1;
        all.get(path[*made - 1].0).cloned()
    }

    /// Has the variable `name` hold one of its few values, if it can. Returns whether it did.
    pub(crate) fn choose_value(&mut self, name: &str) -> bool {
        let few = match &self.knowledge.entry(name).contents {
            Few::One(_) => return false,
            few => few.clone(),
        };
        self.choose(&few).map(|content| self.knowledge.narrow(name, content)).is_some()
    }

    /// The same for the arguments.
    pub(crate) fn choose_args(&mut self) -> Args {
        let few = self.knowledge.state.args.clone();
        let Some(args) = self.choose(&few) else { return few.blurred().into_owned() };
        self.state().args = Few::One(args.clone());
        args
    }

    /// The same for the directories.
    pub(crate) fn choose_directories(&mut self) -> Directories {
        let few = self.knowledge.state.directories.clone();
        let Some(directories) = self.choose(&few) else { return few.blurred().into_owned() };
        self.state().directories = Few::One(directories.clone());
        directories
    }
}
