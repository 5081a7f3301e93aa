use super::table::Table;
use super::{Value, Variable, Variables};

/// Variables of every kind, by name.
#[derive(Clone, Debug, Default)]
pub struct VariableMap {
    /// Made on first use: most expansions assign nothing, and should not pay for a table.
    table: Option<Box<Table>>,
}

impl VariableMap {
    /// A map with no variables.
    pub const fn new() -> Self {
        Self { table: None }
    }

    /// Sets the variable `name`.
    pub fn insert<'a>(&mut self, name: impl Into<String>, variable: impl Into<Variable<'a>>) {
        let table = self.table.get_or_insert_default();
        let variable = variable.into().into_owned();
        table.may_hold_unknown |= matches!(variable.value, Value::Unknown(_));
        *table.get_or_insert_with(name.into(), || Variable::new(Value::Unset)) = variable;
    }

    /// The variable `name`.
    #[inline]
    pub fn get(&self, name: &str) -> Option<Variable<'_>> {
        self.table.as_ref()?.get(name).map(Variable::as_borrowed)
    }

    /// Takes out the variable `name`.
    pub fn remove(&mut self, name: &str) -> Option<Variable<'static>> {
        self.table.as_mut()?.remove(name)
    }

    /// The number of variables.
    #[inline]
    pub fn len(&self) -> usize {
        self.table.as_ref().map_or(0, |table| table.len())
    }

    /// Whether there are no variables.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The variables, sorted by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Variable<'static>)> {
        let mut entries: Vec<_> = self.iter_inserted().collect();
        entries.sort_unstable_by_key(|(name, _)| *name);
        entries.into_iter()
    }

    /// The variables, in the order in which their names were first inserted.
    pub fn iter_inserted(&self) -> impl Iterator<Item = (&str, &Variable<'static>)> {
        self.table.iter().flat_map(|table| table.iter())
    }

    pub(crate) fn get_or_insert_with(
        &mut self,
        name: &str,
        make: impl FnOnce() -> Variable<'static>,
    ) -> &mut Variable<'static> {
        self.table.get_or_insert_default().get_or_insert_with(name, make)
    }
}

impl Variables for VariableMap {
    #[inline]
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        Self::get(self, name)
    }

    fn names(&self) -> Vec<String> {
        self.iter_inserted().map(|(name, _)| name.to_owned()).collect()
    }

    fn is_fixed(&self) -> bool {
        // Reading an unknown value is an error, which the short path has no way to raise.
        self.table.as_ref().is_none_or(|table| !table.may_hold_unknown)
    }
}

impl PartialEq for VariableMap {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for VariableMap {}

impl<'a, N: Into<String>, V: Into<Variable<'a>>> Extend<(N, V)> for VariableMap {
    fn extend<I: IntoIterator<Item = (N, V)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(name, variable)| self.insert(name, variable));
    }
}

impl<'a, N: Into<String>, V: Into<Variable<'a>>> FromIterator<(N, V)> for VariableMap {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}
