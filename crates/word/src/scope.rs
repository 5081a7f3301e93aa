use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use crate::{
    Budget, Error, Limit, Result, Settings, ShellOption, Span, Value, Variable, VariableMap,
    Variables, Warning,
};

/// The value of `IFS` when the caller gives none.
pub const DEFAULT_IFS: &[u8] = b" \t\n";

/// More warnings than this say nothing new, and a loop could make millions.
const MOST_WARNINGS: usize = 100;
const WORK_PER_WARNING: usize = 500;

/// The state of one expansion: the caller's variables with the assignments made so far on top,
/// the budget, and what there is to report.
#[derive(Clone)]
pub struct Scope<'v> {
    variables: &'v dyn Variables,
    settings: &'v Settings,
    assigned: VariableMap,
    budget: Budget,
    /// Work that was done where the budget could not be changed.
    debt: Cell<usize>,
    /// The error of an unknown value that was read where no error could be returned.
    unknown: OnceCell<Error>,
    warnings: Vec<Warning>,
    exit_status: Option<i32>,
}

impl<'v> Scope<'v> {
    /// A scope over `variables`, with the default settings.
    pub fn new(variables: &'v dyn Variables) -> Self {
        static DEFAULT: Settings = Settings::new();
        Self::with_settings(variables, &DEFAULT)
    }

    /// A scope over `variables` and `settings`.
    #[inline]
    pub fn with_settings(variables: &'v dyn Variables, settings: &'v Settings) -> Self {
        Self::with_budget(variables, settings, Budget::new(settings.limits))
    }

    /// A scope with a `budget` of its own, such as what is left of an earlier one.
    #[inline(always)]
    pub fn with_budget(
        variables: &'v dyn Variables,
        settings: &'v Settings,
        budget: Budget,
    ) -> Self {
        Self {
            variables,
            settings,
            assigned: VariableMap::new(),
            budget,
            debt: Cell::new(0),
            unknown: OnceCell::new(),
            warnings: Vec::new(),
            exit_status: None,
        }
    }

    /// This scope over other `variables` and `settings`, with the same assignments, budget,
    /// warnings and exit status.
    #[inline]
    pub fn rebind<'n>(self, variables: &'n dyn Variables, settings: &'n Settings) -> Scope<'n> {
        let Self { assigned, budget, debt, unknown, warnings, exit_status, .. } = self;
        Scope { variables, settings, assigned, budget, debt, unknown, warnings, exit_status }
    }

    /// What stays fixed during the expansion.
    #[inline]
    pub fn settings(&self) -> &'v Settings {
        self.settings
    }

    /// Whether `option` is on.
    #[inline]
    pub fn has(&self, option: ShellOption) -> bool {
        self.settings.options.has(option)
    }

    /// What is left of the limits.
    #[inline]
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// Notes `work` that is done where the budget cannot be changed, such as copying a value to
    /// read it. It counts at the next [`settle`](Self::settle).
    #[inline]
    pub fn owe(&self, work: usize) {
        self.debt.set(self.debt.get().saturating_add(work));
    }

    /// Takes what is [owed](Self::owe) from the budget. The pipeline does so after each segment.
    /// It fails if that passes the `work` limit.
    #[inline]
    pub fn settle(&mut self) -> Result<()> {
        self.budget.spend(Limit::Work, self.debt.take())?;
        self.unknown.take().map_or(Ok(()), Err)
    }

    /// The variable `name` as it is now. A nameref is returned itself, not followed.
    /// If it is [`Value::Unknown`], the next [`settle`](Self::settle) fails.
    #[inline]
    pub fn get(&self, name: &str) -> Option<Variable<'v>> {
        let variable = match self.assigned.is_empty() && name != "IFS" {
            true => self.variables.get(name),
            false => self.get_from_any_layer(name),
        };
        self.note_if_unknown(variable.as_ref());
        variable
    }

    #[inline(always)]
    fn note_if_unknown(&self, variable: Option<&Variable<'_>>) {
        if let Some(Variable { value: Value::Unknown(error), .. }) = variable {
            self.unknown.get_or_init(|| error.clone().without_span());
        }
    }

    fn get_from_any_layer(&self, name: &str) -> Option<Variable<'v>> {
        if let Some(variable) = self.assigned.get(name) {
            if let Value::Scalar(text) = &variable.value {
                self.owe(text.len() / 8);
            }
            return Some(variable.into_owned());
        }
        self.variables.get(name).or_else(|| (name == "IFS").then(|| Variable::from(DEFAULT_IFS)))
    }

    /// The text of the variable `name`, or of its element 0.
    pub fn text(&self, name: &str) -> Option<Cow<'v, [u8]>> {
        self.get(name)?.value.into_text()
    }

    /// The characters that separate fields.
    #[inline(always)]
    pub fn ifs(&self) -> Cow<'v, [u8]> {
        let variable = match self.assigned.is_empty() {
            true => self.variables.get("IFS"),
            false => self.get_from_any_layer("IFS"),
        };
        self.note_if_unknown(variable.as_ref());
        let Some(ifs) = variable.and_then(|variable| variable.value.into_text()) else {
            return Cow::Borrowed(DEFAULT_IFS);
        };
        self.owe(ifs.len() / 2);
        ifs
    }

    /// The variable `name`, to change it for the rest of the expansion. No attribute is applied.
    pub fn get_mut(&mut self, name: &str) -> &mut Variable<'static> {
        let variables = self.variables;
        self.assigned.get_or_insert_with(name, || {
            variables.get(name).map_or(Variable::new(Value::Unset), Variable::into_owned)
        })
    }

    /// The names of all variables, sorted.
    pub fn names(&self) -> Vec<String> {
        let mut names = self.variables.names();
        names.extend(self.assigned.names());
        names.push("IFS".to_owned());
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Whether `name` is still as the process's environment has it: see [`Variables::inherits`].
    pub fn inherits(&self, name: &str) -> bool {
        self.assigned.get(name).is_none() && self.variables.inherits(name)
    }

    /// The variables that the expansion has assigned.
    pub fn assigned(&self) -> &VariableMap {
        &self.assigned
    }

    /// Replaces the assignments made so far and returns them. Putting back an earlier copy undoes
    /// what was assigned since, as leaving a subshell does.
    pub fn replace_assigned(&mut self, assigned: VariableMap) -> VariableMap {
        std::mem::replace(&mut self.assigned, assigned)
    }

    /// Records something that bash would mention before going on. The first 100 are kept.
    pub fn warn(&mut self, message: impl Into<String>) {
        self.owe(WORK_PER_WARNING);
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Warning { message: message.into(), span: None });
        }
    }

    /// The warnings so far.
    #[inline]
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Points the [warnings](Self::warnings) from index `first` on at `span`. A stage that warns
    /// need not know its place, since the pipeline does this after each segment.
    pub fn place_warnings(&mut self, first: usize, span: Span) {
        self.warnings.iter_mut().skip(first).for_each(|warning| warning.span = Some(span));
    }

    /// The exit status of the latest command substitution.
    pub fn exit_status(&self) -> Option<i32> {
        self.exit_status
    }

    /// Records the exit status of a command substitution.
    pub fn set_exit_status(&mut self, status: i32) {
        self.exit_status = Some(status);
    }

    /// The value of `$?`.
    pub fn last_status(&self) -> i32 {
        self.exit_status.unwrap_or(self.settings.last_status)
    }
}

impl std::fmt::Debug for Scope<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scope").field("assigned", &self.assigned).finish_non_exhaustive()
    }
}
