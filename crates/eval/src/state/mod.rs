//! What is known of the shell at one point of a script.
//!
//! A [`State`] is a plain value. A branch runs on a copy, and where two ways through the script
//! meet, [`Knowledge::join`] makes one state that covers both. [`Knowledge`] is the current state,
//! with what all states share: the caller's variables, and the numbers of the names.

mod changes;
mod entry;
mod frames;
mod options;
pub(crate) mod own;
mod streams;
mod table;
mod variables;

use std::collections::BTreeMap;
use std::sync::Arc;

use shword_word::{Settings, Span, Variables};

use crate::field::Field;
use crate::value::{Few, Joining, Vague};
pub(crate) use entry::{BYTES_PER_ITEM, Cause, Content, Entry, Kind, Owner, size_of_value};
pub(crate) use frames::{Frame, FrameKind};
pub(crate) use options::{Switch, Switches};
pub(crate) use streams::{Descriptors, Input, Streams};
use table::{Names, Table};
pub(crate) use variables::{Extent, Inheritance, Others};

/// Whether bash may get to a point of the script.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// This way has just ended, as after `exit`.
    Ended,
    /// It has ended, but an inspection goes on, since it lists every command that is written.
    Unreached,
    Reached,
}

/// The value of `$?`. A span is the text in the script that decides it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Known(i32),
    /// Anything but 0.
    Failure(Span),
    Unknown(Span),
}

impl Status {
    pub(crate) const SUCCESS: Self = Self::Known(0);

    pub(crate) fn of(is_true: bool) -> Self {
        Self::Known(i32::from(!is_true))
    }

    /// Whether it is 0, or else what decides that.
    pub(crate) fn is_success(self) -> Result<bool, Span> {
        match self {
            Self::Known(code) => Ok(code == 0),
            Self::Failure(_) => Ok(false),
            Self::Unknown(cause) => Err(cause),
        }
    }

    pub(crate) fn negated(self) -> Self {
        self.is_success().map_or(self, |is_success| Self::of(!is_success))
    }

    pub(crate) fn or(self, other: Self, cause: Span) -> Self {
        match (self.is_success(), other.is_success()) {
            _ if self == other => self,
            (Err(_), _) => self,
            (_, Err(_)) => other,
            (Ok(false), Ok(false)) if matches!(self, Self::Failure(_)) => self,
            (Ok(false), Ok(false)) => Self::Failure(cause),
            _ => Self::Unknown(cause),
        }
    }
}

/// `$1`, `$2` and so on.
#[derive(Clone, Debug)]
pub(crate) enum Args {
    Fields {
        all: Arc<[Field]>,
        /// How many have been shifted off.
        start: usize,
        /// From this number on, each stands for exactly one argument.
        single_from: usize,
    },
    Unknown(Cause),
}

impl Args {
    pub(crate) fn new(fields: impl Into<Arc<[Field]>>) -> Self {
        let all = fields.into();
        let single_from = all.iter().rposition(|it| !it.is_one()).map_or(0, |last| last + 1);
        Self::Fields { all, start: 0, single_from }
    }

    pub(crate) fn fields(&self) -> Result<&[Field], Cause> {
        match self {
            Self::Fields { all, start, .. } => Ok(&all[*start..]),
            Self::Unknown(cause) => Err(*cause),
        }
    }

    /// `$#`, if it is known.
    pub(crate) fn count(&self) -> Option<usize> {
        match self {
            Self::Fields { all, start, single_from } if start >= single_from => {
                Some(all.len() - start)
            }
            _ => None,
        }
    }

    /// The first `count` arguments, if there are sure to be so many and it is known which they are.
    pub(crate) fn first(&self, count: usize) -> Option<&[Field]> {
        self.fields().ok()?.get(..count).filter(|first| first.iter().all(Field::is_one))
    }

    /// The arguments without the [first](Self::first) `count`.
    pub(crate) fn shifted(mut self, count: usize) -> Option<Self> {
        self.first(count)?;
        if let Self::Fields { start, .. } = &mut self {
            *start += count;
        }
        Some(self)
    }

    /// Whether these are `other`, or what `shift` has left of them.
    pub(crate) fn is_rest_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Fields { all, .. }, Self::Fields { all: more, .. }) => Arc::ptr_eq(all, more),
            _ => false,
        }
    }

    /// Why they are not all known.
    pub(crate) fn cause(&self, place: Span) -> Cause {
        let first_hole =
            |it: &[Field]| it.iter().take(64).find_map(|it| Some(it.text.holes().next()?.span));
        self.fields().map_or_else(|cause| cause, |it| Cause::At(first_hole(it).unwrap_or(place)))
    }
}

impl Vague for Args {
    fn covers(&self, other: &Self) -> bool {
        match (self.fields(), other.fields()) {
            (Ok(mine), Ok(theirs)) => {
                std::ptr::eq(mine, theirs)
                    || mine.len() == theirs.len()
                        && mine.iter().zip(theirs).all(|it| it.0.covers(it.1))
            }
            (mine, _) => mine.is_err(),
        }
    }

    fn blur(&self, _: &Self, cause: Span) -> Self {
        Self::Unknown(self.fields().err().unwrap_or(Cause::At(cause)))
    }
}

/// An absolute path as `$PWD` would spell it. `None` if it is not known.
pub(crate) type Directory = Option<Arc<[u8]>>;

/// The current directory, and those that `pushd` has put aside.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Directories {
    pub(crate) current: Directory,
    /// The latest is last. `None` if not even their number is known.
    pub(crate) stack: Option<Vec<Directory>>,
}

impl Vague for Directories {
    fn covers(&self, other: &Self) -> bool {
        (self.current.is_none() || self.current == other.current)
            && (self.stack.is_none() || self.stack == other.stack)
    }

    fn blur(&self, other: &Self, _: Span) -> Self {
        Self {
            current: self.current.clone().filter(|_| self.current == other.current),
            stack: self.stack.clone().filter(|_| self.stack == other.stack),
        }
    }
}

/// The definitions that the name of a function may have, by their numbers. `None` stands for a way
/// through the script on which it has none.
pub(crate) type Definitions = [Option<usize>];

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) reach: Reach,
    pub(crate) status: Status,
    /// Counts the changes that a word can make, to tell whether a command has made any yet.
    pub(crate) changes: usize,
    variables: Table<Entry>,
    /// The variables that hide others for a while, outermost first.
    frames: Vec<Arc<Frame>>,
    /// What has become of the variables that are in no table.
    loss: Option<(Extent, Span)>,
    inheritance: Inheritance,
    functions: Table<Vec<Option<usize>>>,
    pub(crate) args: Few<Args>,
    pub(crate) switches: Switches,
    pub(crate) directories: Few<Directories>,
    /// Where the script may have left the directory that it began in.
    pub(crate) moved_at: Option<Span>,
    pub(crate) streams: Streams,
}

impl State {
    /// The state of a way that is not taken.
    pub(crate) fn ended() -> Self {
        Self {
            reach: Reach::Ended,
            status: Status::SUCCESS,
            changes: 0,
            variables: Table::default(),
            frames: Vec::new(),
            loss: None,
            inheritance: Inheritance::All,
            functions: Table::default(),
            args: Few::One(Args::Unknown(Cause::Unsupplied)),
            switches: Switches::NONE,
            directories: Few::One(Directories::default()),
            moved_at: None,
            streams: Streams::new(),
        }
    }

    /// Whether unknown code has run, after which no name is sure to mean what it says.
    pub(crate) fn is_all_lost(&self) -> bool {
        matches!(self.loss, Some((Extent::Everything, _)))
    }

    /// How much all variables at once have become unknown, and where that last happened.
    pub(crate) fn loss(&self) -> Option<(Extent, Span)> {
        self.loss
    }

    /// The work of making a copy.
    pub(crate) fn work_to_copy(&self) -> usize {
        100 + self.variables.work_to_copy() + self.functions.work_to_copy() + 10 * self.frames.len()
    }
}

/// A function or a sourced file that is running, for `FUNCNAME` and `BASH_SOURCE`.
#[derive(Clone)]
pub(crate) struct Caller {
    pub(crate) name: Arc<[u8]>,
    /// The file in which it is written, if that is known.
    pub(crate) path: Option<Arc<[u8]>>,
}

/// What all the ways through a script share.
#[derive(Clone, Default)]
pub(crate) struct Ledger {
    variable_names: Names,
    function_names: Names,
    /// Counts the changes to variables on all ways through the script.
    clock: usize,
    /// Whether a variable of the locale was ever assigned. Until then nobody needs to look.
    pub(crate) has_touched_locale: bool,
}

/// All of [`Knowledge`] that borrows nothing, so that a host can keep it between commands.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    ledger: Ledger,
    pub(crate) state: State,
    pub(crate) callers: Vec<Caller>,
}

impl Default for State {
    fn default() -> Self {
        Self::ended()
    }
}

pub(crate) struct Knowledge<'a> {
    supplied: &'a dyn Variables,
    others: Others,
    pub(crate) ledger: Ledger,
    pub(crate) state: State,
    /// Outermost first. A sourced file is named `source`.
    pub(crate) callers: Vec<Caller>,
    /// The bytes that were copied, and the work that was done, since the walk last paid.
    pub(crate) unpaid: (usize, usize),
    /// The variables that steer bash, and were assigned since the walk last looked.
    pub(crate) steered: BTreeMap<String, own::Steering>,
}

impl<'a> Knowledge<'a> {
    pub(crate) fn new(supplied: &'a dyn Variables, others: Others, settings: &Settings) -> Self {
        let mut state = State::ended();
        state.reach = Reach::Reached;
        state.switches = Switches::new(settings.options);
        state.status = match others {
            Others::Unset => Status::Known(settings.last_status),
            _ => Status::Unknown(Span::default()),
        };
        if !settings.args.is_empty() || others != Others::Unknown {
            let args = settings.args.iter().map(|it| Field::one(it.as_slice(), Span::default()));
            state.args = Few::One(Args::new(Vec::from_iter(args)));
        }
        let current = match &settings.directory {
            Some(path) if path.has_root() => Some(path.as_os_str().as_encoded_bytes().into()),
            Some(_) => None,
            None => supplied.get("PWD").and_then(|it| it.value.into_text()),
        };
        let current = current.filter(|it| it.starts_with(b"/")).map(|it| resolve(b"/", &it));
        let stack = settings.directory_stack.is_empty().then(Vec::new);
        state.directories = Few::One(Directories { current, stack });
        let (ledger, callers) = Default::default();
        Self { others, ..Self::resume(supplied, Memory { ledger, state, callers }) }
    }

    /// Goes on from `memory`, in a shell that has no variables but its own and the `supplied`.
    pub(crate) fn resume(supplied: &'a dyn Variables, memory: Memory) -> Self {
        let (Memory { ledger, state, callers }, (unpaid, steered)) = (memory, Default::default());
        Self { supplied, others: Others::Unset, ledger, state, callers, unpaid, steered }
    }

    pub(crate) fn pause(self) -> Memory {
        Memory { ledger: self.ledger, state: self.state, callers: self.callers }
    }

    /// A copy for a subshell.
    pub(crate) fn memory(&self) -> Memory {
        let Self { ledger, state, callers, .. } = self;
        Memory { ledger: ledger.clone(), state: state.clone(), callers: callers.clone() }
    }

    /// Makes `state` cover `other` too. Returns whether that is news.
    pub(crate) fn join(&mut self, state: &mut State, other: &State, how: Joining) -> bool {
        if state.reach != other.reach || state.reach == Reach::Ended {
            let is_news = other.reach > state.reach;
            if is_news {
                state.clone_from(other);
            }
            return is_news;
        }
        self.unpaid.1 += state.work_to_copy();
        let status = state.status.or(other.status, how.cause);
        let mut is_news = std::mem::replace(&mut state.status, status) != status;
        state.changes = state.changes.max(other.changes);
        is_news |= self.join_variables(state, other, how);
        is_news |= state.args.join(&other.args, how);
        is_news |= state.streams.join(&other.streams, how);
        is_news | self.join_settings(state, other, how)
    }

    /// Allows that the functions, the options and the directory are as in `other`, since `place`.
    pub(crate) fn join_all_but_variables(&mut self, other: &State, place: Span) {
        let mut state = std::mem::take(&mut self.state);
        self.join_settings(&mut state, other, Joining::at(place));
        self.state = state;
    }

    fn join_settings(&mut self, state: &mut State, other: &State, how: Joining) -> bool {
        let mut is_news = false;
        for number in state.functions.differences(&other.functions) {
            let [mut all, theirs] = [&*state, other]
                .map(|it| it.functions.get(number).map_or(vec![None], |it| it.to_vec()));
            self.unpaid.1 += 100 + all.len() * theirs.len();
            let new: Vec<_> = theirs.into_iter().filter(|it| !all.contains(it)).collect();
            is_news |= !new.is_empty();
            all.extend(new);
            *state.functions.slot(number) = Some(Arc::new(all));
        }
        is_news |= state.switches.join(&other.switches, how.cause);
        is_news |= state.directories.join(&other.directories, how);
        is_news |= state.moved_at.is_none() && other.moved_at.is_some();
        state.moved_at = state.moved_at.or(other.moved_at);
        is_news
    }

    pub(crate) fn function(&self, name: &[u8]) -> &Definitions {
        let number = self.ledger.function_names.find(name);
        number.and_then(|it| self.state.functions.get(it)).map_or(&[None], |it| it)
    }

    pub(crate) fn set_function(&mut self, name: &[u8], definitions: &Definitions) {
        self.state.changes += 1;
        let number = self.ledger.function_names.number(name);
        *self.state.functions.slot(number) = Some(Arc::new(definitions.to_vec()));
    }

    /// The names that are or may be functions.
    pub(crate) fn function_names(&self) -> impl Iterator<Item = &[u8]> {
        let names = self.state.functions.numbers().map(|it| self.ledger.function_names.name(it));
        names.filter(|name| self.function(name) != [None])
    }
}

/// Where `path` leads from the absolute directory `base`, going by the text as `cd` does. So
/// `link/..` is where it began, wherever `link` points.
pub(crate) fn resolve(base: &[u8], path: &[u8]) -> Arc<[u8]> {
    let base = if path.starts_with(b"/") { &[][..] } else { base };
    // POSIX lets exactly two slashes at the start mean something, so bash keeps them.
    let start = if base.is_empty() { path } else { base };
    let root = if start.starts_with(b"//") && !start.starts_with(b"///") { 2 } else { 1 };
    let mut resolved = Vec::with_capacity(base.len() + path.len() + 2);
    resolved.resize(root, b'/');
    for name in base.split(|&it| it == b'/').chain(path.split(|&it| it == b'/')) {
        match name {
            b"" | b"." => {}
            b".." => resolved.truncate(memchr::memrchr(b'/', &resolved).unwrap_or(0).max(root)),
            _ => {
                resolved.extend((resolved.len() > root).then_some(b'/'));
                resolved.extend_from_slice(name);
            }
        }
    }
    resolved.into()
}
