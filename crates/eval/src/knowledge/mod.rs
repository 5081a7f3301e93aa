//! What is known of the shell at one point of a script.
//!
//! Each variable is known, or unknown because of some place in the text. Every change goes through
//! a [journal](journal), so that a branch can be undone or made doubtful at the cost of what it
//! changed, however many variables there are.

mod bash_own;
mod entry;
mod journal;
mod outcomes;
mod state;

use std::sync::Arc;

use foldhash::HashMap;
use shword_word::{
    Attribute, Attributes, DEFAULT_IFS, Settings, ShellVariables, Span, Value, Variable, Variables,
};

pub(crate) use bash_own::LOCALE;
pub(crate) use entry::{Cause, Doubt, Entry, Owner, Shape};
use journal::{Change, Slot};
pub(crate) use journal::{Mark, size_of_value};
pub(crate) use outcomes::Outcomes;
pub(crate) use state::{Definition, Extent, Function, Loss, ShellState, Switches};

/// What is assumed of the variables that the caller did not give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Others {
    /// They are unset. The caller's variables are all that there is.
    Unset,
    /// They are unset, except those that a real bash would set.
    UnsetButForBash,
    Unknown,
}

pub(crate) struct Knowledge<'a> {
    supplied: &'a dyn Variables,
    others: Others,
    variables: HashMap<Arc<str>, Slot<Entry>>,
    functions: HashMap<Arc<[u8]>, Slot<Function<'a>>>,
    shell: Slot<ShellState>,
    journal: Vec<Change<'a>>,
    /// What was last saved before this moment is saved again before it changes.
    saving_since: usize,
    clock: usize,
    /// The bytes that were copied since the shell last paid for them.
    pub(crate) copied: usize,
    /// Whether a variable of the locale changed since the shell last looked.
    pub(crate) has_locale_changed: bool,
    /// The variables that [steer the shell](bash_own::steers_the_shell), and were just assigned.
    pub(crate) steering: Vec<String>,
}

impl<'a> Knowledge<'a> {
    pub(crate) fn new(supplied: &'a dyn Variables, settings: &Settings, others: Others) -> Self {
        let has_args = !settings.args.is_empty() || others != Others::Unknown;
        let shell = ShellState {
            loss: None,
            options: settings.options,
            options_lost: None,
            switches: Switches::default(),
            args: if has_args {
                Ok(settings.args.as_slice().into())
            } else {
                Err(Cause::Unsupplied)
            },
            directory_lost: None,
        };
        Self {
            supplied,
            others,
            // Growing from nothing would rehash a recipe's variables three times.
            variables: HashMap::with_capacity_and_hasher(
                if others == Others::Unset { 28 } else { 0 },
                Default::default(),
            ),
            functions: HashMap::default(),
            shell: Slot::new(shell, 0),
            journal: Vec::new(),
            saving_since: 0,
            clock: 0,
            copied: 0,
            has_locale_changed: false,
            steering: Vec::new(),
        }
    }

    /// The variable `name`, or its stand-in and the doubt about it.
    pub(crate) fn look_up(&self, name: &str) -> (Option<Variable<'_>>, Option<Doubt>) {
        // Each command sets `_` anew, so `for _ in a; do b=1; c=$_; done` does not give `c=a`.
        let (variable, doubt, set_at) = match self.variables.get(name).filter(|_| name != "_") {
            Some(slot) if self.shell.value.loss.is_none() && self.others == Others::Unset => {
                return (Some(slot.value.variable.as_borrowed()), slot.value.doubt);
            }
            Some(slot) => (Some(slot.value.variable.as_borrowed()), slot.value.doubt, slot.set_at),
            None => {
                let (variable, doubt) = self.as_supplied(name);
                (variable, doubt, 0)
            }
        };
        let shape = || entry::shape_of(variable.as_ref(), doubt);
        let doubt = match self.shell.value.loss {
            _ if self.others != Others::Unset && bash_own::is_computed(name) => {
                Doubt { cause: Cause::Shell, shape: shape().max(Shape::Array) }
            }
            Some(loss) if set_at < loss.moment || loss.extent == Extent::Everything => {
                let cause = doubt.map_or(Cause::At(loss.span), |it| it.cause);
                Doubt { cause, shape: shape().max(shape_after(loss.extent)) }
            }
            _ => return (variable, doubt),
        };
        let variable = variable.unwrap_or(Variable::new(Value::Unset));
        (Some(entry::stand_in(&variable, doubt.shape)), Some(doubt))
    }

    fn as_supplied(&self, name: &str) -> (Option<Variable<'_>>, Option<Doubt>) {
        let doubt = |cause| Some(Doubt { cause, shape: Shape::Text });
        let mut variable = self.supplied.get(name);
        let doubt = match (&mut variable, self.others) {
            (_, Others::Unset) if bash_own::tells_of_the_run(name) => doubt(Cause::Shell),
            (None, Others::Unset) if bash_own::tells_of_the_shell(name) => doubt(Cause::Shell),
            (Some(Variable { value: value @ Value::Unknown(_), .. }), _) => {
                *value = Value::UnsetIndexed;
                Some(Doubt { cause: Cause::Unsupplied, shape: Shape::Array })
            }
            (None, _) if name == "IFS" => return (Some(DEFAULT_IFS.into()), None),
            (None, Others::Unknown) => doubt(Cause::Unsupplied),
            (None, Others::UnsetButForBash) if bash_own::is_preset(name) => {
                doubt(Cause::Unsupplied)
            }
            _ => None,
        };
        if let Some(attribute) =
            ShellVariables::attribute_in_bash(name).filter(|_| self.others != Others::Unset)
        {
            variable = Some(variable.unwrap_or(Variable::new(Value::Unset)).with(attribute));
        }
        (variable, doubt)
    }

    /// The attributes of `name`, which no doubt changes.
    pub(crate) fn attributes(&self, name: &str) -> Attributes {
        match self.variables.get(name) {
            Some(slot) => slot.value.variable.attributes,
            None => self.as_supplied(name).0.map(|it| it.attributes).unwrap_or_default(),
        }
    }

    /// Whether reading `name` has no effect.
    pub(crate) fn is_fixed_at(&self, name: &str) -> bool {
        self.supplied.is_fixed() || self.variables.contains_key(name)
    }

    pub(crate) fn shape(&self, name: &str) -> Shape {
        let (variable, doubt) = self.look_up(name);
        entry::shape_of(variable.as_ref(), doubt)
    }

    /// A copy of all that is known of `name`.
    pub(crate) fn entry(&self, name: &str) -> Entry {
        let (variable, doubt) = self.look_up(name);
        let variable = variable.map_or(Variable::new(Value::Unset), Variable::into_owned);
        let owner = self.variables.get(name).map_or(Owner::Caller, |slot| slot.value.owner);
        Entry { variable, doubt, owner }
    }

    /// Whether the script has touched `name`, or made it a place to keep a hidden variable.
    pub(crate) fn has_own(&self, name: &str) -> bool {
        self.variables.get(name).is_some_and(|slot| slot.value.owner != Owner::Caller)
    }

    /// Whether the script has given `name` a value, or taken one away.
    pub(crate) fn has_changed(&self, name: &str) -> bool {
        let is_set = |variable: Option<Variable<'_>>| variable.is_some_and(|it| it.value.is_set());
        self.has_own(name) && (is_set(self.look_up(name).0) || is_set(self.supplied.get(name)))
    }

    pub(crate) fn set(&mut self, name: &str, entry: Entry) {
        if bash_own::steers_the_shell(name) && entry.owner == Owner::Script {
            self.steering.retain(|it| it != name);
            self.steering.push(name.to_owned());
        }
        self.replace_variable(name, entry);
    }

    /// Makes `name` unknown, if it may have been given a value of `shape` at `span`.
    pub(crate) fn forget(&mut self, name: &str, span: Span, shape: Shape) {
        let entry = self.entry(name);
        self.set(name, entry.with_doubt(Cause::At(span), entry.shape().max(shape)));
    }

    /// Makes all variables unknown.
    pub(crate) fn lose(&mut self, span: Span, extent: Extent) {
        let moment = self.tick();
        let shell = self.shell_mut();
        let extent = shell.loss.map_or(extent, |earlier| earlier.extent.max(extent));
        shell.loss = Some(Loss { span, extent, moment });
        if extent == Extent::Everything {
            shell.args = Err(Cause::At(span));
            shell.options_lost.get_or_insert(span);
            shell.directory_lost.get_or_insert(span);
        }
    }

    /// Whether unknown code has run.
    pub(crate) fn is_all_lost(&self) -> bool {
        self.shell().loss.is_some_and(|loss| loss.extent == Extent::Everything)
    }

    pub(crate) fn shell(&self) -> &ShellState {
        &self.shell.value
    }

    pub(crate) fn function(&self, name: &[u8]) -> &Function<'a> {
        self.functions.get(name).map_or(&Function::Undefined, |slot| &slot.value)
    }

    /// The names of the functions, in no order.
    pub(crate) fn function_names(&self) -> impl Iterator<Item = &[u8]> {
        self.functions.keys().map(|name| &**name)
    }

    /// What the script has done to the variables, in the order in which it first touched them.
    pub(crate) fn into_results(mut self) -> Vec<(String, Variable<'static>, Option<Cause>)> {
        let is_result = |name: &str, entry: &Entry| match entry.owner {
            _ if matches!(name, "_" | "BASH_REMATCH") => false,
            _ if !shword_word::is_name(name.as_bytes()) => false,
            Owner::Caller => false,
            Owner::Nobody => name == "IFS" || self.supplied.get(name).is_some(),
            Owner::Script => true,
        };
        let results = self.variables.iter().filter(|(name, slot)| is_result(name, &slot.value));
        let cause = |name| self.look_up(name).1.map(|doubt| doubt.cause);
        let mut names: Vec<_> =
            results.map(|(name, slot)| (slot.made_at, Arc::clone(name), cause(name))).collect();
        names.sort_unstable_by_key(|(made_at, ..)| *made_at);
        let taken = names.into_iter().filter_map(|(_, name, cause)| {
            Some((name.to_string(), self.variables.remove(&name)?.value.variable, cause))
        });
        taken.collect()
    }
}

fn shape_after(extent: Extent) -> Shape {
    match extent {
        Extent::Numbers => Shape::Number,
        Extent::Values => Shape::Text,
        Extent::Everything => Shape::Anything,
    }
}

/// The variables with their stand-ins, and no word of the doubts.
impl Variables for Knowledge<'_> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        match self.look_up(name) {
            // The caller may have an array of either kind by that name.
            (Some(variable), Some(Doubt { cause: Cause::Unsupplied, .. }))
                if variable.attributes.without(Attribute::Exported).is_empty() =>
            {
                None
            }
            (variable, _) => variable,
        }
    }

    fn names(&self) -> Vec<String> {
        let own = self.variables.keys().filter(|name| shword_word::is_name(name.as_bytes()));
        own.map(|name| name.to_string()).chain(self.supplied.names()).collect()
    }

    fn inherits(&self, name: &str) -> bool {
        !self.has_own(name) && self.supplied.inherits(name)
    }
}
