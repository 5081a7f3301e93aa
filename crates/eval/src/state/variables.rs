//! Finding, changing and joining variables.
//!
//! A name is looked for in the frames, from the innermost out, then among the global variables that
//! the script has touched, and last in what the caller and bash began with.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use shword_word::{
    Attribute, Attributes, ShellVariables, Span, Value, Variable, VariableMap, Variables, is_name,
};

use super::entry::kind_of;
use super::own::{self, Origin, Steering};
use super::{
    Args, BYTES_PER_ITEM, Cause, Content, Directories, Entry, Kind, Knowledge, Owner, State,
};
use crate::value::{Few, Joining};

const WORK_PER_ENTRY: usize = 200;

/// What is assumed of the variables that the caller did not give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Others {
    /// They are unset. We are the running shell, and the caller's variables are all that there is.
    Unset,
    /// They are unset, except those that a real bash would set.
    UnsetButForBash,
    Unknown,
}

/// Which of the caller's variables a shell has. Only the script's own shell has all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Inheritance {
    All,
    /// Those that are exported, as in `bash -c`.
    Exported,
    /// None, as behind `env -i`.
    Nothing,
    /// Nobody knows, as behind `sudo`.
    Hidden,
}

/// How much is lost when all variables become unknown at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// Arithmetic on an unknown value may have put a number in any variable.
    Numbers,
    /// Any variable may have any value. A later assignment makes it known again.
    Values,
    /// Unknown code ran. It may have defined functions, set traps or made any variable read-only,
    /// so nothing is ever known again.
    Everything,
}

impl Extent {
    fn kind(self) -> Kind {
        match self {
            Self::Numbers => Kind::Number,
            Self::Values => Kind::Text,
            Self::Everything => Kind::Anything,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FrameKind {
    /// The variables of `local`.
    Function,
    /// The assignments before a command's name, as in `LC_ALL=C sort`.
    Temporary,
}

/// Variables that hide others of the same name until a function or a command ends.
#[derive(Clone)]
pub(crate) struct Frame {
    kind: FrameKind,
    locals: BTreeMap<Arc<str>, Local>,
}

#[derive(Clone)]
struct Local {
    entry: Arc<Entry>,
    /// After `ls && local x`, it is not: an assignment to `x` may then reach the caller's.
    is_sure: bool,
}

impl Frame {
    pub(crate) fn new(kind: FrameKind) -> Arc<Self> {
        Arc::new(Self { kind, locals: BTreeMap::new() })
    }

    /// Whether `name` is no longer as it was in the frame `before`.
    pub(crate) fn is_changed(&self, name: &str, before: &Self) -> bool {
        let [now, before] =
            [self, before].map(|it| it.locals.get(name).map(|it| Arc::as_ptr(&it.entry)));
        now != before
    }

    /// Whether the temporary value of `name` may last. After `x=1 f`, an `export x` in `f` makes it
    /// last in some releases of bash and not in others.
    pub(crate) fn may_outlast(&self, name: &str) -> bool {
        self.locals.get(name).is_some_and(|it| it.entry.kind() == Kind::Anything)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.locals.keys().map(|name| &**name)
    }
}

impl State {
    pub(crate) fn push_frame(&mut self, frame: Arc<Frame>) {
        self.frames.push(frame);
    }

    pub(crate) fn pop_frame(&mut self) -> Option<Arc<Frame>> {
        self.frames.pop()
    }

    /// The innermost frame that has `name`, of those below the number `end`.
    fn frame_with(&self, name: &str, end: usize) -> Option<usize> {
        self.frames[..end].iter().rposition(|frame| frame.locals.contains_key(name))
    }

    /// The kind of the frame whose `name` hides the global one.
    pub(crate) fn hider_of(&self, name: &str) -> Option<FrameKind> {
        self.frame_with(name, self.frames.len()).map(|frame| self.frames[frame].kind)
    }

    fn innermost(&self, kind: FrameKind) -> Option<usize> {
        self.frames.iter().rposition(|frame| frame.kind == kind)
    }

    pub(crate) fn is_in_function(&self) -> bool {
        self.innermost(FrameKind::Function).is_some()
    }

    /// Whether the running function has made `name` local already.
    pub(crate) fn is_local(&self, name: &str) -> bool {
        self.innermost(FrameKind::Function)
            .is_some_and(|it| self.frames[it].locals.contains_key(name))
    }
}

/// What a name stands for, found with as little copying as can be.
enum Found<'k> {
    Entry(Cow<'k, Entry>),
    Supplied(Option<Variable<'k>>),
}

/// Reading.
impl Knowledge<'_> {
    /// The entry that the script has made for `name`, in the frames below `end` or globally.
    fn stored<'s>(&self, state: &'s State, name: &str, end: usize) -> Option<&'s Arc<Entry>> {
        match state.frame_with(name, end) {
            Some(frame) => Some(&state.frames[frame].locals[name].entry),
            None => state.variables.get(self.ledger.variable_names.find(name.as_bytes())?),
        }
    }

    fn find<'k>(&'k self, state: &'k State, name: &str, end: usize) -> Found<'k> {
        let (stored, origin) = (self.stored(state, name, end), own::row(name).0);
        let mut found = match stored {
            Some(entry) if !origin.is_computed() || entry.kind() == Kind::Anything => {
                return Found::Entry(Cow::Borrowed(entry));
            }
            Some(entry) => {
                let mut computed = self.computed(origin, name, entry.attributes);
                computed.owner = entry.owner;
                Found::Entry(Cow::Owned(computed))
            }
            None => self.at_start(state.inheritance, name, origin),
        };
        if let Some((extent, span)) = state.loss {
            let mut entry = found.into_entry();
            entry.blur(extent.kind(), span);
            found = Found::Entry(Cow::Owned(entry));
        }
        found
    }

    fn computed(&self, origin: Origin, name: &str, attributes: Attributes) -> Entry {
        let content = match origin {
            Origin::Counter => Content::Unknown(Kind::Number, Cause::Shell),
            Origin::Calls => {
                self.calls(name).map_or(Content::Unknown(Kind::Indexed, Cause::Shell), |calls| {
                    Content::Exact(calls.value)
                })
            }
            _ => Content::Unknown(Kind::Indexed, Cause::Shell),
        };
        Entry::new(content, attributes, Owner::Caller)
    }

    /// The known start of the array `FUNCNAME` or `BASH_SOURCE`. More may follow, from whatever
    /// runs the script. Outside a function, that also decides whether `FUNCNAME` is set.
    fn calls(&self, name: &str) -> Option<Variable<'static>> {
        let known = self.callers.iter().rev().map_while(|caller| match name {
            "FUNCNAME" => self.state.is_in_function().then(|| caller.name.to_vec()),
            _ => caller.path.as_deref().map(<[u8]>::to_vec),
        });
        let known: Vec<_> = known.collect();
        (!known.is_empty()).then(|| Variable::indexed(known))
    }

    /// What `name` is when a shell with this `inheritance` starts.
    fn at_start(&self, inheritance: Inheritance, name: &str, origin: Origin) -> Found<'_> {
        let is_reading_a_file = self.others == Others::Unset;
        let supplied = self.supplied.get(name).filter(|_| inheritance < Inheritance::Nothing);
        let is_open = inheritance == Inheritance::Hidden
            || self.others == Others::Unknown && inheritance != Inheritance::Nothing;
        let unknown = |kind, cause| Content::Unknown(kind, cause);
        let attributes = supplied.as_ref().map(|it| it.attributes).unwrap_or_default();
        let in_bash = (origin != Origin::Ordinary).then(|| ShellVariables::attribute_in_bash(name));
        let with_bash = in_bash.flatten().map_or(attributes, |it| attributes.with(it));
        let content = match (origin, supplied) {
            (_, Some(Variable { value: Value::Unknown(_), .. })) => {
                unknown(Kind::Indexed, Cause::Unsupplied)
            }
            (Origin::Counter, Some(variable)) if is_reading_a_file => {
                Content::Exact(variable.into_owned().value)
            }
            (Origin::Counter, Some(_)) | (Origin::LastArgument, _) => {
                unknown(Kind::Text, Cause::Shell)
            }
            _ if origin.is_computed() => {
                return Found::Entry(Cow::Owned(self.computed(origin, name, with_bash)));
            }
            // A new shell makes these anew, and may or may not get what the caller did not export.
            (Origin::Built, _) if inheritance > Inheritance::All => {
                unknown(Kind::Text, Cause::Shell)
            }
            (_, Some(_))
                if inheritance > Inheritance::All && !attributes.has(Attribute::Exported) =>
            {
                unknown(Kind::Text, Cause::Unsupplied)
            }
            (_, Some(variable)) if with_bash == attributes => {
                return Found::Supplied(Some(variable));
            }
            (_, Some(variable)) => Content::Exact(variable.into_owned().value),
            (Origin::Starts(text), None) if !is_open || name != "PS4" => {
                Content::Exact(Value::Scalar(text.as_bytes().into()))
            }
            (Origin::Built, None) if is_reading_a_file => unknown(Kind::Indexed, Cause::Shell),
            (_, None) if is_reading_a_file => return Found::Supplied(None),
            (Origin::MachineNumber, None) => unknown(Kind::Number, Cause::Unsupplied),
            (Origin::Ordinary, None) if !is_open => return Found::Supplied(None),
            (_, None) => unknown(Kind::Text, Cause::Unsupplied),
        };
        Found::Entry(Cow::Owned(Entry::new(content, with_bash, Owner::Caller)))
    }

    fn find_now(&self, name: &str) -> Found<'_> {
        self.find(&self.state, name, self.state.frames.len())
    }

    /// The variable `name` if there is one, or else why it is not known.
    pub(crate) fn look_up(&self, name: &str) -> Result<Option<Variable<'_>>, Cause> {
        match self.find_now(name) {
            Found::Supplied(variable) => Ok(variable),
            Found::Entry(Cow::Borrowed(entry)) => entry.variable().map(Some),
            Found::Entry(Cow::Owned(entry)) => entry.variable().map(|it| Some(it.into_owned())),
        }
    }

    /// The text of `name`, if it is known to have one.
    pub(crate) fn text(&self, name: &str) -> Option<Cow<'_, [u8]>> {
        self.look_up(name).ok()??.value.into_text()
    }

    /// All that is known of `name`.
    pub(crate) fn entry(&self, name: &str) -> Cow<'_, Entry> {
        match self.find_now(name) {
            Found::Entry(entry) => entry,
            supplied => Cow::Owned(supplied.into_entry()),
        }
    }

    pub(crate) fn has(&self, name: &str, attribute: Attribute) -> bool {
        match self.find_now(name) {
            Found::Entry(entry) => entry.attributes.has(attribute),
            Found::Supplied(variable) => variable.is_some_and(|it| it.attributes.has(attribute)),
        }
    }

    /// The attributes and the kind of `name`, and whether its value is known.
    pub(crate) fn outline(&self, name: &str) -> (Attributes, Kind, bool) {
        match self.find_now(name) {
            Found::Entry(it) => {
                (it.attributes, it.kind(), matches!(it.contents, Few::One(Content::Exact(_))))
            }
            Found::Supplied(Some(it)) => (it.attributes, kind_of(&it.value), true),
            Found::Supplied(None) => (Attributes::default(), Kind::Text, true),
        }
    }

    /// Whether the script has assigned, declared or unset `name`.
    pub(crate) fn has_own(&self, name: &str) -> bool {
        let stored = self.stored(&self.state, name, self.state.frames.len());
        stored.is_some_and(|entry| entry.owner != Owner::Caller)
    }

    /// Whether `name` is sure to have the value that the shell began with.
    pub(crate) fn is_unchanged(&self, name: &str) -> bool {
        let Some(now) = self.stored(&self.state, name, self.state.frames.len()) else {
            return self.state.loss.is_none_or(|(extent, _)| extent == Extent::Numbers);
        };
        let first = self.at_start(self.state.inheritance, name, own::row(name).0).into_entry();
        now.contents.all().iter().all(|content| first.contents.has(content))
    }

    /// The text of a variable such as `CDPATH`, which counts as unset unless it is supplied or
    /// assigned. `None` if it may hold text that is not known.
    pub(crate) fn setting(&self, name: &str) -> Option<Vec<u8>> {
        match self.look_up(name) {
            Ok(it) => Some(it.and_then(|it| it.value.into_text()).unwrap_or_default().into_owned()),
            Err(Cause::Unsupplied) if self.state.loss.is_none() => {
                self.supplied.get(name).is_none().then(Vec::new)
            }
            Err(_) => None,
        }
    }

    /// Whether `name` is an array of numbers that bash keeps, such as `PIPESTATUS`.
    pub(crate) fn holds_counters(&self, name: &str) -> bool {
        (own::row(name).0 == Origin::Counters || name == "BASH_VERSINFO")
            && self.supplied.get(name).is_none()
            && self.is_unchanged(name)
            && !self.has_own(name)
    }

    /// Whether reading `name` has no effect. Reading a seeded `RANDOM` has.
    pub(crate) fn is_fixed_at(&self, name: &str) -> bool {
        self.supplied.is_fixed() || self.has_own(name)
    }

    /// The names of the variables that the script has touched, in the order in which it did.
    pub(crate) fn own_names(&self) -> Vec<String> {
        let globals = self.state.variables.numbers().map(|it| self.global_name(it).to_owned());
        let locals = self.state.frames.iter().flat_map(|frame| frame.names().map(str::to_owned));
        globals.chain(locals).collect()
    }

    fn global_name(&self, number: usize) -> &str {
        std::str::from_utf8(self.ledger.variable_names.name(number)).unwrap_or_default()
    }

    /// What the script has done to the global variables. `unknown` makes each that is not known.
    pub(crate) fn into_results<E>(
        mut self,
        mut unknown: impl FnMut(&str, Span) -> Result<Value<'static>, E>,
    ) -> Result<VariableMap, E> {
        let mut results = VariableMap::new();
        let mut globals = std::mem::take(&mut self.state.variables);
        for number in Vec::from_iter(globals.numbers()) {
            let name = self.global_name(number);
            let Some(entry) = globals.slot(number).take().map(Arc::unwrap_or_clone) else {
                continue;
            };
            let is_result = match entry.owner {
                _ if matches!(name, "_" | "BASH_REMATCH") || !is_name(name.as_bytes()) => false,
                Owner::Caller => false,
                Owner::Nobody => name == "IFS" || self.supplied.get(name).is_some(),
                Owner::Script => true,
            };
            let mut variable = match (entry.variable().err(), entry.contents) {
                _ if !is_result => continue,
                (_, Few::One(Content::Exact(value))) => Variable::new(value),
                (Some(Cause::At(span)), _) => Variable::new(unknown(name, span)?),
                _ => Variable::new(unknown(name, Span::default())?),
            };
            variable.attributes = entry.attributes;
            results.insert(name, variable);
        }
        Ok(results)
    }
}

impl Found<'_> {
    fn into_entry(self) -> Entry {
        match self {
            Self::Entry(entry) => entry.into_owned(),
            Self::Supplied(Some(variable)) => Entry::exact(variable, Owner::Caller),
            Self::Supplied(None) => Entry::unset(Owner::Caller),
        }
    }
}

/// The variables, with a stand-in for each that is not known.
impl Variables for Knowledge<'_> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        self.look_up(name).unwrap_or_else(|_| Some(self.entry(name).stand_in()))
    }

    fn names(&self) -> Vec<String> {
        let own = self.own_names().into_iter().filter(|name| is_name(name.as_bytes()));
        own.chain(self.supplied.names()).collect()
    }

    fn inherits(&self, name: &str) -> bool {
        !self.has_own(name) && self.supplied.inherits(name)
    }
}

/// Changing.
impl Knowledge<'_> {
    /// Changes the variable `name` in place, as a command at `place` of the script does.
    pub(crate) fn change<T>(
        &mut self,
        name: &str,
        place: Span,
        change: impl FnOnce(&mut Entry) -> T,
    ) -> T {
        self.note_change(name);
        self.state.changes += 1;
        let mut end = self.state.frames.len();
        let (now, entry) = (self.ledger.clock, self.entry_mut(name, end));
        let result = change(entry);
        entry.changed_at = now;
        while let Some(frame) = self.state.frame_with(name, end) {
            let local = self.state.frames[frame].locals[name].clone();
            if local.is_sure {
                break;
            }
            end = frame;
            self.entry_mut(name, end).join(&local.entry, Joining::at(place));
        }
        result
    }

    /// Gives `name` a new `entry`.
    pub(crate) fn set(&mut self, name: &str, place: Span, entry: Entry) {
        if self.state.hider_of(name).is_some() {
            return self.change(name, place, |old| *old = entry);
        }
        self.note_change(name);
        self.state.changes += 1;
        self.set_global(name, Entry { changed_at: self.ledger.clock, ..entry });
    }

    /// Gives the global variable `name` a new `entry`, even if it is hidden.
    pub(crate) fn set_global(&mut self, name: &str, entry: Entry) {
        let slot = self.state.variables.slot(self.ledger.variable_names.number(name.as_bytes()));
        match slot.as_mut().and_then(Arc::get_mut) {
            Some(old) => *old = entry,
            None => {
                self.unpaid.0 += if slot.is_none() { 2 * BYTES_PER_ITEM + name.len() } else { 0 };
                *slot = Some(Arc::new(entry));
            }
        }
    }

    /// Keeps only this one of the contents that `name` may have.
    pub(crate) fn narrow(&mut self, name: &str, content: Content) {
        self.ledger.clock += 1;
        let (now, entry) = (self.ledger.clock, self.entry_mut(name, self.state.frames.len()));
        (entry.contents, entry.changed_at) = (Few::One(content), now);
    }

    fn note_change(&mut self, name: &str) {
        self.ledger.clock += 1;
        match own::row(name).1 {
            Some(Steering::Locale) => self.ledger.has_touched_locale = true,
            Some(steering) => _ = self.steered.insert(name.to_owned(), steering),
            None => {}
        }
    }

    /// The entry of `name` in the frames below `end` or globally, which no other state shares.
    fn entry_mut(&mut self, name: &str, end: usize) -> &mut Entry {
        if self.stored(&self.state, name, end).is_none() {
            self.set_global(name, self.find(&self.state, name, end).into_entry());
        }
        let entry = match self.state.frame_with(name, end) {
            Some(frame) => Arc::make_mut(&mut self.state.frames[frame])
                .locals
                .get_mut(name)
                .map(|it| &mut it.entry),
            None => self
                .state
                .variables
                .slot(self.ledger.variable_names.number(name.as_bytes()))
                .as_mut(),
        };
        let entry = entry.expect("the entry was made just above");
        if Arc::strong_count(entry) > 1 {
            self.unpaid.1 += entry.contents.all().iter().map(Content::size).sum::<usize>();
        }
        Arc::make_mut(entry)
    }

    /// Makes `name` unknown, since a value of this `kind` may have been put into it at `place`.
    pub(crate) fn forget(&mut self, name: &str, place: Span, kind: Kind) {
        self.change(name, place, |entry| {
            entry.contents = Few::One(Content::Unknown(entry.kind().after(kind), Cause::At(place)));
            entry.owner = Owner::Script;
        });
    }

    /// Makes all variables unknown at `place`.
    pub(crate) fn lose(&mut self, place: Span, extent: Extent) {
        let state = &mut self.state;
        state.changes += 1;
        if !state.is_all_lost() {
            state.loss = Some((state.loss.map_or(extent, |earlier| earlier.0.max(extent)), place));
        }
        if extent == Extent::Everything {
            state.args = Few::One(Args::Unknown(Cause::At(place)));
            state.switches.doubt_all(place);
            state.directories = Few::One(Directories::default());
            state.moved_at.get_or_insert(place);
            state.streams.is_fragile = true;
            state.streams.lose_input();
            state.streams.lose_output(place);
        }
        self.change_all(|_, entry| entry.blur(extent.kind(), place));
    }

    /// Changes every entry that the script has made, the hidden ones too.
    pub(crate) fn change_all(&mut self, mut change: impl FnMut(&str, &mut Entry)) {
        let mut globals = std::mem::take(&mut self.state.variables);
        for number in Vec::from_iter(globals.numbers()) {
            let entry = globals.slot(number).iter_mut().map(Arc::make_mut);
            entry.for_each(|entry| change(self.global_name(number), entry));
            self.unpaid.1 += WORK_PER_ENTRY;
        }
        self.state.variables = globals;
        for frame in &mut self.state.frames {
            for (name, local) in &mut Arc::make_mut(frame).locals {
                change(name, Arc::make_mut(&mut local.entry));
                self.unpaid.1 += WORK_PER_ENTRY;
            }
        }
    }

    /// Hides `name` behind `entry` until the innermost frame of this `kind` ends.
    pub(crate) fn hide(&mut self, name: &str, kind: FrameKind, entry: Entry) {
        self.note_change(name);
        if let Some(frame) = self.state.innermost(kind) {
            let local = Local { entry: Arc::new(entry), is_sure: true };
            Arc::make_mut(&mut self.state.frames[frame]).locals.insert(name.into(), local);
        }
    }

    /// `local name`. It starts unset, but keeps a value from `name=1 function`, and stays exported.
    pub(crate) fn make_local(&mut self, name: &str, place: Span) {
        let Some(frame) = self.state.innermost(FrameKind::Function) else { return };
        let outer = self.entry(name).into_owned();
        let mut local = Entry::unset(Owner::Script);
        local.is_export_in_doubt = outer.is_export_in_doubt;
        if outer.attributes.has(Attribute::Exported) {
            local.attributes = local.attributes.with(Attribute::Exported);
        }
        match self.state.frames[frame].locals.get(name) {
            Some(earlier) if earlier.is_sure => return,
            // It keeps its value on the ways on which it was local already.
            Some(earlier) => _ = local.join(&earlier.entry, Joining::at(place)),
            None if self.state.hider_of(name) == Some(FrameKind::Temporary) => local = outer,
            None if outer.kind() == Kind::Anything && self.state.is_all_lost() => local = outer,
            None => {}
        }
        if own::row(name).0.is_computed() {
            local.blur(Kind::Anything, place);
        }
        self.state.changes += 1;
        self.hide(name, FrameKind::Function, local);
    }

    /// `unset name`. A local variable of a caller goes away, so that what it hid shows again.
    pub(crate) fn remove(&mut self, name: &str, place: Span) {
        let state = &self.state;
        let holder = state.frame_with(name, state.frames.len());
        match holder.filter(|&frame| Some(frame) != state.innermost(FrameKind::Function)) {
            // Once unset, `RANDOM` is an ordinary variable, which our rows do not allow for.
            _ if own::row(name).0.is_computed() => {
                self.change(name, place, |entry| entry.blur(Kind::Anything, place));
            }
            Some(frame) if state.frames[frame].locals[name].is_sure => {
                self.note_change(name);
                self.state.changes += 1;
                Arc::make_mut(&mut self.state.frames[frame]).locals.remove(name);
            }
            _ if holder.is_some_and(|it| !state.frames[it].locals[name].is_sure) => {
                self.forget(name, place, Kind::Anything);
            }
            _ => self.set(name, place, Entry::unset(Owner::Nobody)),
        }
    }

    /// Leaves only what a program that starts at `place` finds in its environment.
    pub(crate) fn pass_on(&mut self, inheritance: Inheritance, place: Span) {
        let mut visible = Vec::new();
        for name in self.own_names().into_iter().filter(|_| inheritance != Inheritance::Nothing) {
            let mut entry = self.entry(&name).into_owned();
            let is_exported = entry.attributes.has(Attribute::Exported);
            // A variable that the environment had stays exported when the script assigns to it.
            let was_perhaps_exported = self.others == Others::Unknown
                || self.state.inheritance == Inheritance::Hidden
                || self.supplied.get(&name).is_some();
            let is_plain = entry.kind() <= Kind::Text && !entry.attributes.has(Attribute::Nameref);
            let may_be_unset =
                |it: &Content| matches!(it, Content::Exact(Value::Unset) | Content::Unknown(..));
            // After `export x=1`, a `local x` with no value still lets the 1 through.
            let may_show_outer = self.state.hider_of(&name).is_some()
                && (!is_exported
                    || entry.is_export_in_doubt
                    || entry.contents.all().iter().any(may_be_unset));
            if !is_plain || may_show_outer || inheritance == Inheritance::Hidden {
                entry.contents = Few::One(Content::Unknown(Kind::Text, Cause::At(place)));
            } else if !is_exported && !was_perhaps_exported {
                entry = Entry::unset(Owner::Nobody);
            } else if !is_exported || entry.is_export_in_doubt {
                entry.contents.join(&Entry::unset(Owner::Nobody).contents, Joining::at(place));
            }
            entry.is_export_in_doubt = entry.contents.all().iter().any(may_be_unset);
            entry.attributes = Attributes::default().with(Attribute::Exported);
            visible.push((name, entry));
        }
        self.unpaid.1 += visible.len() * WORK_PER_ENTRY;
        let state = &mut self.state;
        (state.variables, state.functions, state.frames) = Default::default();
        state.inheritance = match inheritance {
            Inheritance::Exported => state.inheritance.max(inheritance),
            _ => inheritance,
        };
        state.loss = state.loss.filter(|_| inheritance != Inheritance::Nothing);
        visible.into_iter().for_each(|(name, entry)| self.set_global(&name, entry));
    }

    /// Whether this shell has at least all the variables that the caller has exported.
    pub(crate) fn inherits_all_exported(&self) -> bool {
        self.state.inheritance <= Inheritance::Exported
    }

    /// Has `PWD` name the current directory, as a shell does when it starts.
    pub(crate) fn correct_pwd(&mut self) {
        if let Some(current) = self.state.directories.blurred().current.clone() {
            self.set_global(
                "PWD",
                Entry::exact(Variable::from(&current[..]).with(Attribute::Exported), Owner::Caller),
            );
        }
    }

    /// Puts back the value of `name` that a new shell starts with, whatever it inherits.
    pub(crate) fn reset(&mut self, name: &str) {
        let entry = self.at_start(Inheritance::Nothing, name, own::row(name).0).into_entry();
        self.set_global(name, entry);
    }

    /// Makes the variables of `state` cover those of `other` too. Returns whether that is news.
    pub(super) fn join_variables(
        &mut self,
        state: &mut State,
        other: &State,
        how: Joining,
    ) -> bool {
        let mut is_news = false;
        let mut work = 0;
        // The frames come first, while the variables that they hide are still those of one side.
        for frame in (0..state.frames.len().min(other.frames.len())).rev() {
            let (mine, theirs) = (Arc::clone(&state.frames[frame]), &other.frames[frame]);
            let names = mine.locals.keys().chain(theirs.locals.keys());
            for name in names.filter(|_| !Arc::ptr_eq(&mine, theirs)) {
                work += WORK_PER_ENTRY;
                let sides = [&mine, theirs].map(|it| it.locals.get(name));
                let is_sure = sides.iter().all(|it| it.is_some_and(|it| it.is_sure));
                let mut entry = self.find(state, name, frame + 1).into_entry();
                is_news |= entry.join(&self.find(other, name, frame + 1).into_entry(), how);
                is_news |= sides[0].map(|it| it.is_sure) != Some(is_sure);
                let local = Local { entry: Arc::new(entry), is_sure };
                Arc::make_mut(&mut state.frames[frame]).locals.insert(Arc::clone(name), local);
            }
        }
        for number in state.variables.differences(&other.variables) {
            let name = self.global_name(number);
            let [mut entry, theirs] =
                [&*state, other].map(|it| self.find(it, name, 0).into_entry());
            work += WORK_PER_ENTRY + entry.contents.all().iter().map(Content::size).sum::<usize>();
            if entry.join(&theirs, how) {
                *state.variables.slot(number) = Some(Arc::new(entry));
                is_news = true;
            }
        }
        if other.loss.map(|it| it.0) > state.loss.map(|it| it.0) {
            state.loss = other.loss;
            is_news = true;
        }
        self.unpaid.1 += work;
        is_news
    }
}
