//! Finding variables.
//!
//! A name is looked for in the frames, from the innermost out, then among the global variables that
//! the script has touched, and last in what the caller and bash began with.

use std::borrow::Cow;
use std::sync::Arc;

use shword_word::{
    Attribute, Attributes, ShellVariables, Span, Value, Variable, VariableMap, Variables, is_name,
};

use super::entry::kind_of;
use super::own::{self, Origin};
use super::{Cause, Content, Entry, Kind, Knowledge, Owner, State};
use crate::value::Few;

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
    pub(super) fn kind(self) -> Kind {
        match self {
            Self::Numbers => Kind::Number,
            Self::Values => Kind::Text,
            Self::Everything => Kind::Anything,
        }
    }
}

/// What a name stands for, found with as little copying as can be.
pub(super) enum Found<'k> {
    Entry(Cow<'k, Entry>),
    Supplied(Option<Variable<'k>>),
}

impl Knowledge<'_> {
    /// The entry that the script has made for `name`, in the frames below `end` or globally.
    pub(super) fn stored<'s>(
        &self,
        state: &'s State,
        name: &str,
        end: usize,
    ) -> Option<&'s Arc<Entry>> {
        match state.frame_with(name, end) {
            Some(frame) => Some(&state.frames[frame].locals[name].entry),
            None => state.variables.get(self.ledger.variable_names.find(name.as_bytes())?),
        }
    }

    pub(super) fn find<'k>(&'k self, state: &'k State, name: &str, end: usize) -> Found<'k> {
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
    pub(super) fn at_start(
        &self,
        inheritance: Inheritance,
        name: &str,
        origin: Origin,
    ) -> Found<'_> {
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

    pub(super) fn find_now(&self, name: &str) -> Found<'_> {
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

    pub(super) fn global_name(&self, number: usize) -> &str {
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
    pub(super) fn into_entry(self) -> Entry {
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
