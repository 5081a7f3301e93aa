//! Code that an inspection cannot follow from where it is called: a trap, a function that is never
//! called, and one that is called where the call cannot be followed. It is walked once at the end,
//! with no variable known.

use foldhash::{HashMap, HashSet};
use shword_word::{Limit, Span};

use super::{Arg, Flow, Shell, Status};
use crate::knowledge::{Definition, Extent};
use crate::report::Reason;
use crate::source::{Anchor, Site};
use crate::words::Unknown;

/// Calls are followed until their bodies add up to this many times the script, or this many bytes
/// for a short one. Functions that each call the next twice would otherwise take forever.
const CALLED_PER_BYTE: usize = 16;
const CALLED_AT_LEAST: usize = 16 << 10;

pub(crate) struct Unfollowed<'a> {
    /// Every definition that was met, with its name.
    functions: Vec<(Vec<u8>, Definition<'a>)>,
    progress: HashMap<Site, Progress>,
    names: HashSet<Vec<u8>>,
    /// The names of the calls that were not followed.
    unfollowed_calls: HashSet<Vec<u8>>,
    /// Whether unknown code has run, which may call any function.
    pub(crate) is_any_function_called: bool,
    pub(crate) traps: Vec<(Vec<u8>, Anchor)>,
    /// The names that `alias` or `hash -p` may have given another meaning.
    pub(crate) renamed: HashSet<Vec<u8>>,
    /// A `declare -i` or `-n`, which makes later assignments evaluate their values.
    pub(crate) evaluating_declaration: Option<Span>,
    bytes_left: usize,
    is_at_the_end: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    NeverCalled,
    Running,
    Called,
    WalkedAtTheEnd,
}

impl<'a> Unfollowed<'a> {
    pub(super) fn new(script: &[u8]) -> Self {
        Self {
            functions: Vec::new(),
            progress: HashMap::default(),
            names: HashSet::default(),
            unfollowed_calls: HashSet::default(),
            is_any_function_called: false,
            traps: Vec::new(),
            renamed: HashSet::default(),
            evaluating_declaration: None,
            bytes_left: CALLED_AT_LEAST.max(script.len().saturating_mul(CALLED_PER_BYTE)),
            is_at_the_end: false,
        }
    }

    pub(super) fn add_function(&mut self, name: &[u8], definition: &Definition<'a>) {
        self.progress.entry(site_of(definition)).or_insert_with(|| {
            self.functions.push((name.to_vec(), definition.clone()));
            Progress::NeverCalled
        });
        self.names.insert(name.to_vec());
    }

    /// Whether `name` may be a function although the knowledge has none: at the end, it is not
    /// known which definitions had been reached.
    pub(super) fn may_be_function(&self, name: &[u8]) -> bool {
        self.is_at_the_end && self.names.contains(name)
    }

    fn needs_walk(&self, name: &[u8], definition: &Definition<'_>) -> bool {
        // Bash itself calls this one, for a program that it cannot find.
        let is_called_blindly = self.is_any_function_called
            || self.unfollowed_calls.contains(name)
            || name == b"command_not_found_handle";
        match self.progress[&site_of(definition)] {
            Progress::NeverCalled => true,
            Progress::Running | Progress::Called => is_called_blindly,
            Progress::WalkedAtTheEnd => false,
        }
    }
}

fn site_of(definition: &Definition<'_>) -> Site {
    definition.source.site(definition.span)
}

impl<'a> Shell<'a> {
    /// Follows the call of `function` at `span`, unless that would not end.
    pub(super) fn inspect_call(
        &mut self,
        name: &[u8],
        function: &Definition<'a>,
        args: &[Arg],
        span: Span,
    ) -> Flow {
        let (site, unfollowed) = (site_of(function), &mut self.unfollowed);
        let left = unfollowed.bytes_left.checked_sub(function.span.range().len());
        let is_running = unfollowed.progress.get(&site) == Some(&Progress::Running);
        let Some(left) = left.filter(|_| !is_running && !unfollowed.is_at_the_end) else {
            self.skip_call(name, span);
            return Ok(());
        };
        unfollowed.bytes_left = left;
        unfollowed.progress.insert(site, Progress::Running);
        let flow = self.call_function(function, args);
        self.unfollowed.progress.insert(site, Progress::Called);
        flow
    }

    /// A call of `name` that is not followed, and so may have changed anything.
    pub(super) fn skip_call(&mut self, name: &[u8], span: Span) {
        self.unfollowed.unfollowed_calls.insert(name.to_vec());
        let extent = if self.mode.is_inspecting() { Extent::Everything } else { Extent::Values };
        self.knowledge.lose(self.place(span), extent);
        self.status = Status::Unknown(self.place(span));
    }

    pub(super) fn follow_the_rest(&mut self) -> Flow {
        self.unfollowed.is_at_the_end = true;
        let mut walked_traps = HashSet::default();
        let mut has_walked = self.mode.is_inspecting();
        while std::mem::take(&mut has_walked) {
            while let Some((text, anchor)) = self.unfollowed.traps.pop() {
                let place = anchor.place(Span::new(0, text.len()));
                if walked_traps.insert((text.clone(), place)) {
                    self.at_any_time(place, |shell| shell.run_text(text, anchor))?;
                }
            }
            for position in 0..self.unfollowed.functions.len() {
                self.budget.spend(Limit::Work, 100)?;
                let (name, function) = self.unfollowed.functions[position].clone();
                if self.unfollowed.needs_walk(&name, &function) {
                    self.unfollowed.progress.insert(site_of(&function), Progress::WalkedAtTheEnd);
                    let place = function.source.anchor.place(function.span);
                    let args = [Arg::new(Err(Unknown::new(Reason::Varies, place)), function.span)];
                    self.at_any_time(place, |shell| shell.call_function(&function, &args))?;
                    has_walked = true;
                }
            }
        }
        // A call that was not followed may have assigned to such a variable of its caller.
        match self.unfollowed.evaluating_declaration {
            Some(span) if !self.unfollowed.unfollowed_calls.is_empty() => {
                self.list_any_command(self.script_site(span), span, Reason::Hazard)
            }
            _ => Ok(()),
        }
    }

    /// Runs the code at `place` of the script as if it could be called from anywhere.
    fn at_any_time(&mut self, place: Span, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.subshell(|shell| {
            let is_all_lost = shell.unfollowed.is_any_function_called;
            shell
                .knowledge
                .lose(place, if is_all_lost { Extent::Everything } else { Extent::Values });
            shell.knowledge.shell_mut().args = Err(crate::knowledge::Cause::At(place));
            shell.status = Status::Unknown(place);
            run(shell)
        })
    }
}
