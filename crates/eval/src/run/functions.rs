//! Functions, and other code that does not run where it is written.
//!
//! A call is followed into its body. Where that would not end, or the callee is not known, a file's
//! reader finds out what the function can assign. An inspection instead walks it once at the end,
//! with no variable known, as it does a trap and a function that is never called.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use shword_syntax::script::{self, Command};
use shword_word::{Attributes, Limit, Span};

use super::ways::Care;
use super::{Flow, Jump, Walk};
use crate::field::Field;
use crate::reason::Reason;
use crate::source::{Site, Source};
use crate::state::{
    Args, Caller, Cause, Content, Directories, Entry, Extent, Frame, FrameKind, Kind, Owner, Reach,
    Status, Switch, Switches,
};
use crate::value::Few;

/// Stands among the variables once any function may be exported.
pub(crate) const EXPORTED_FUNCTION: &str = "BASH_FUNC_";

/// A function that is not sure to be called may call itself this deep, if all about it is known.
const DEEPEST_RECURSION: usize = 16;

#[derive(Clone)]
struct Definition<'a> {
    name: Arc<[u8]>,
    body: Arc<Command<'a>>,
    source: Source<'a>,
    /// All of the definition, in its source.
    span: Span,
}

#[derive(Default)]
pub(crate) struct Functions<'a> {
    definitions: Vec<Definition<'a>>,
    numbers: HashMap<Site, usize>,
    /// The calls in progress: each definition, and how many other ways there were at its start.
    running: Vec<(usize, usize)>,
    /// Whether a function is being run only to see what it assigns.
    is_probing: bool,
    pub(crate) unfollowed: Unfollowed<'a>,
}

/// What an inspection still has to walk when it comes to the end of a shell.
#[derive(Default)]
pub(crate) struct Unfollowed<'a> {
    /// The definitions that this shell has met, each with how it has been walked so far.
    met: std::collections::BTreeMap<usize, Walked>,
    /// The names of the calls that were not followed.
    skipped: HashSet<Arc<[u8]>>,
    /// Whether a call or some turns of a loop were not followed.
    pub(super) has_skipped: bool,
    /// Whether unknown code has run, which may call any function.
    pub(super) is_any_called: bool,
    is_at_the_end: bool,
    pub(crate) traps: Vec<Source<'a>>,
    /// The names that `alias` or `hash -p` may have given another meaning.
    pub(crate) renamed: HashSet<Vec<u8>>,
    /// A `declare -i` or `-n`, which makes later assignments evaluate their values.
    pub(crate) evaluating_declaration: Option<(Source<'a>, Span)>,
    /// What is true of the options at all times, once one has been changed.
    pub(crate) switches: Option<Switches>,
    pub(crate) has_moved: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Walked {
    Never,
    WhenCalled,
    AtTheEnd,
}

impl Functions<'_> {
    /// How many definitions have been met.
    pub(super) fn count(&self) -> usize {
        self.definitions.len()
    }

    /// The definition `number` as it is written.
    pub(crate) fn written(&self, number: usize) -> &[u8] {
        let Definition { source, span, .. } = &self.definitions[number];
        &source.text[span.range()]
    }

    /// Whether `name` may be a function although the state has none: at the end, it is not known
    /// which definitions had been reached.
    pub(super) fn may_have(&self, name: &[u8]) -> bool {
        let Unfollowed { is_at_the_end, met, .. } = &self.unfollowed;
        *is_at_the_end && met.keys().any(|&number| *self.definitions[number].name == *name)
    }
}

impl<'a> Walk<'a> {
    pub(super) fn define(&mut self, function: &script::Function<'a>, span: Span) -> Status {
        let (name, source) = (function.name.text(), self.source);
        let Functions { definitions, numbers, unfollowed, .. } = &mut self.functions;
        let number = *numbers.entry(source.site(span)).or_insert_with(|| {
            definitions.push(Definition {
                name: name.into(),
                body: Arc::clone(&function.body),
                source,
                span,
            });
            definitions.len() - 1
        });
        if self.policy.lists() {
            unfollowed.met.entry(number).or_insert(Walked::Never);
        }
        // Bash refuses a name with quotes or a `$`, and goes on.
        let is_valid = !name.iter().any(|byte| b"$'\"\\`".contains(byte));
        if is_valid {
            self.knowledge.set_function(name, &[Some(number)]);
        }
        if self.knowledge.state.switches.may_be_on(Switch::ALLEXPORT) {
            self.export_a_function(span);
        }
        Status::of(is_valid)
    }

    /// Notes that a new shell may now inherit a function, because of the text at `span`.
    pub(crate) fn export_a_function(&mut self, span: Span) {
        let content = Content::Unknown(Kind::Text, Cause::At(self.place(span)));
        let exported = Attributes::default().with(shword_word::Attribute::Exported);
        self.knowledge.set_global(EXPORTED_FUNCTION, Entry::new(content, exported, Owner::Caller));
    }

    /// Calls the definition `number` with `args`, at `span`.
    pub(super) fn call(&mut self, number: usize, args: &[Field], span: Span) -> Flow {
        let earlier = || self.functions.running.iter().filter(|it| it.0 == number);
        let ends = match earlier().next_back() {
            None => !self.policy.lists() || self.care() > Care::Least,
            Some(_) if self.is_sure_to_run() || !self.policy.tolerates() => true,
            // Nothing unknown has had a say since the last call, so this is a count that ends.
            Some(&(_, others)) => {
                others == self.ways.others()
                    && earlier().count() < DEEPEST_RECURSION
                    && self.care() == Care::Full
            }
        };
        if !ends || self.functions.unfollowed.is_at_the_end {
            return self.skip_call(number, span);
        }
        self.functions.unfollowed.met.entry(number).and_modify(|it| *it = Walked::WhenCalled);
        self.budget.spend(Limit::Work, 100 * args.len())?;
        self.run_function(number, Args::new(args))
    }

    fn run_function(&mut self, number: usize, args: Args) -> Flow {
        let Definition { name, body, source, .. } = self.functions.definitions[number].clone();
        let (nesting, around) = (self.nesting, std::mem::take(&mut self.recorder.listing.around));
        self.nesting.calls += 1;
        self.nesting.hidden_loops = nesting.loops;
        self.functions.running.push((number, self.ways.others()));
        self.knowledge.callers.push(Caller { name, path: self.texts.path_of(&source) });
        let outer_args = std::mem::replace(&mut self.state().args, Few::One(args));
        self.state().push_frame(Frame::new(FrameKind::Function));
        let run = |walk: &mut Self| {
            let flow = walk.in_source(source, |walk| walk.command(&body));
            walk.land(Jump::Return(walk.nesting.calls));
            flow
        };
        let flow = self.scoped(run, |walk| {
            walk.state().pop_frame();
            walk.state().args = outer_args.clone();
        });
        self.knowledge.callers.pop();
        self.functions.running.pop();
        (self.nesting, self.recorder.listing.around) = (nesting, around);
        flow
    }

    /// A call at `span` of the definition `number` that is not followed.
    pub(super) fn skip_call(&mut self, number: usize, span: Span) -> Flow {
        let place = self.place(span);
        if self.policy.lists() {
            let name = Arc::clone(&self.functions.definitions[number].name);
            self.skip_name(name, span);
        } else if self.functions.is_probing {
            self.knowledge.change_all(|_, entry| entry.blur(Kind::Text, place));
        } else {
            self.forget_what_it_assigns(number, span)?;
        }
        self.state().streams.lend(place);
        self.set_status(Status::Unknown(place));
        Ok(())
    }

    /// The same in an inspection, for whatever function has this `name`.
    pub(super) fn skip_name(&mut self, name: Arc<[u8]>, span: Span) {
        self.functions.unfollowed.skipped.insert(name);
        self.functions.unfollowed.has_skipped = true;
        self.knowledge.lose(self.place(span), Extent::Everything);
    }

    /// Runs the definition `number` with no variable known, so that it takes every branch, and
    /// makes unknown what that assigns.
    fn forget_what_it_assigns(&mut self, number: usize, span: Span) -> Flow {
        let (place, marker) = (self.place(span), Span::new(usize::MAX, usize::MAX));
        self.functions.is_probing = true;
        let mut assigned = Vec::new();
        let end = self.fork(span, |walk| {
            walk.knowledge.lose(marker, Extent::Values);
            walk.knowledge.change_all(|_, entry| entry.owner = Owner::Caller);
            walk.ways.set_aside += 1;
            walk.run_function(number, Args::Unknown(Cause::At(place)))?;
            walk.land(Jump::Abort(walk.nesting.texts));
            walk.settle();
            let names =
                walk.knowledge.own_names().into_iter().filter(|it| walk.knowledge.has_own(it));
            assigned.extend(names.map(|name| (walk.knowledge.entry(&name).into_owned(), name)));
            Ok(())
        });
        self.functions.is_probing = false;
        let end = end?;
        for (after, name) in assigned {
            let before = self.knowledge.entry(&name);
            let is_same = after.attributes == before.attributes;
            let kind = if is_same { after.kind().or(before.kind()) } else { Kind::Anything };
            self.knowledge.forget(&name, place, kind);
        }
        if let Some((extent, _)) = end.loss().filter(|it| it.1 != marker) {
            self.knowledge.lose(place, extent);
        }
        self.knowledge.join_all_but_variables(&end, place);
        Ok(())
    }

    /// Walks the traps, and the functions that have not been followed from all their calls.
    pub(super) fn walk_the_rest(&mut self) -> Flow {
        self.functions.unfollowed.is_at_the_end = true;
        let mut walked_traps = HashSet::default();
        let mut has_walked = self.policy.lists();
        while std::mem::take(&mut has_walked) {
            while let Some(trap) = self.functions.unfollowed.traps.pop() {
                let whole = Span::new(0, trap.text.len());
                if walked_traps.insert(trap.site(whole)) {
                    self.at_any_time(trap.place(whole), |walk| walk.run_source(trap))?;
                }
            }
            for (number, walked) in self.functions.unfollowed.met.clone() {
                self.budget.spend(Limit::Work, 100)?;
                let Functions { definitions, unfollowed, .. } = &mut self.functions;
                let Definition { name, source, span, .. } = &definitions[number];
                // Bash itself calls this one, for a program that it cannot find.
                let is_called_blindly = unfollowed.is_any_called
                    || unfollowed.skipped.contains(name)
                    || **name == *b"command_not_found_handle";
                if walked == Walked::Never || walked == Walked::WhenCalled && is_called_blindly {
                    unfollowed.met.insert(number, Walked::AtTheEnd);
                    let place = source.place(*span);
                    self.at_any_time(place, |it| {
                        it.run_function(number, Args::Unknown(Cause::At(place)))
                    })?;
                    has_walked = true;
                }
            }
        }
        // What was not followed may have assigned to such a variable.
        let Unfollowed { evaluating_declaration, has_skipped, .. } = self.functions.unfollowed;
        match evaluating_declaration.filter(|_| has_skipped) {
            Some((source, span)) => {
                self.in_source(source, |it| it.list_any_command(span, Reason::Hazard))
            }
            None => Ok(()),
        }
    }

    /// Runs the code at `place` of the script as if it could be called from anywhere.
    fn at_any_time(&mut self, place: Span, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let run = |walk: &mut Self| {
            let Unfollowed { is_any_called, switches, has_moved, .. } = walk.functions.unfollowed;
            walk.knowledge
                .lose(place, if is_any_called { Extent::Everything } else { Extent::Values });
            walk.knowledge.callers.clear();
            let state = walk.state();
            (state.reach, state.status) = (Reach::Reached, Status::Unknown(place));
            state.args = Few::One(Args::Unknown(Cause::At(place)));
            state.streams.is_fragile = true;
            state.streams.lose_input();
            switches.iter().for_each(|it| _ = state.switches.join(it, place));
            if has_moved {
                state.directories = Few::One(Directories::default());
            }
            run(walk)
        };
        self.fork(Span::default(), run).map(drop)
    }
}
