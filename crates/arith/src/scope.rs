use std::borrow::Cow;

use shword_word::{
    Attribute, Budget, Error, ErrorKind, Key, Limit, Result, Scope, ShellOption, Value, Variable,
};

use crate::{Store, evaluate_with};

/// About what a new variable or element takes, besides its name and its key.
const BYTES_PER_ASSIGNMENT: usize = 64;

/// The key of `a[]` and `a[@]`. Bash treats them like an index before the start: it warns, reads
/// 0 and assigns nothing.
const NOWHERE: Key = Key::Index(i64::MIN);

/// Plain variables and arrays, with `nounset` and read-only variables. Nothing in a subscript is
/// expanded, and a nameref is an error.
impl Store for Scope<'_> {
    #[inline]
    fn budget(&mut self) -> &mut Budget {
        Scope::budget(self)
    }

    fn locate(&mut self, name: &str, subscript: &[u8]) -> Result<Key> {
        let is_associative = self.get(name).is_some_and(|found| found.value.is_associative());
        match subscript {
            [] => Ok(NOWHERE),
            _ if is_associative => Ok(Key::Text(subscript.to_vec())),
            b"@" | b"*" => Ok(NOWHERE),
            _ => {
                let index = evaluate_with(subscript, self)?;
                let absolute = self.get(name).and_then(|array| array.value.absolute_index(index));
                Ok(Key::Index(absolute.unwrap_or(index)))
            }
        }
    }

    #[inline(always)]
    fn read(&mut self, name: &str, key: Option<&Key>) -> Result<Option<Cow<'_, [u8]>>> {
        match self.get(name) {
            Some(Variable { value: Value::Scalar(Cow::Borrowed(text)), attributes, .. })
                if key.is_none() && !attributes.has(Attribute::Nameref) =>
            {
                Ok(Some(Cow::Borrowed(text)))
            }
            variable => read_any(self, name, variable, key),
        }
    }

    fn write(&mut self, name: &str, key: Option<&Key>, value: i64) -> Result<()> {
        let old = self.get(name).unwrap_or(Variable::new(Value::Unset));
        if old.attributes.has(Attribute::Nameref) {
            return Err(nameref(name));
        }
        if old.attributes.has(Attribute::ReadOnly) {
            return Err(Error::new(ErrorKind::ReadOnly, format!("`{name}` is read-only"))
                .with_help("assign to another variable"));
        }
        let key = match key {
            Some(&Key::Index(index)) => match old.value.absolute_index(index) {
                None => {
                    self.warn(no_element(name));
                    return Ok(());
                }
                index => index.map(Key::Index),
            },
            other => other.cloned(),
        };
        let is_new = key.as_ref().map_or(!old.value.is_set(), |k| old.value.element(k).is_none());
        // While `old` shares the array, a change would copy all of it.
        drop(old);
        if is_new {
            self.budget().spend(Limit::Bytes, BYTES_PER_ASSIGNMENT + name.len())?;
        }
        let text = itoa::Buffer::new().format(value).as_bytes().to_vec();
        match key {
            Some(key) => self.get_mut(name).value.set_element(key, text),
            None => self.get_mut(name).value.set_text(text),
        }
        Ok(())
    }
}

#[inline(never)]
fn read_any<'v>(
    scope: &mut Scope<'v>,
    name: &str,
    variable: Option<Variable<'v>>,
    key: Option<&Key>,
) -> Result<Option<Cow<'v, [u8]>>> {
    match (variable, key) {
        (Some(variable), _) if variable.attributes.has(Attribute::Nameref) => Err(nameref(name)),
        (Some(variable), None) if variable.value.is_set() => Ok(variable.value.into_text()),
        (Some(variable), Some(key)) if variable.value.is_set() => {
            Ok(read_element(scope, name, &variable, key).map(Cow::Owned))
        }
        _ if scope.has(ShellOption::NoUnset) => Err(unset(name)),
        _ => Ok(None),
    }
}

fn read_element(scope: &mut Scope, name: &str, array: &Variable, key: &Key) -> Option<Vec<u8>> {
    if matches!(*key, Key::Index(index) if array.value.absolute_index(index).is_none()) {
        scope.warn(no_element(name));
    }
    array.value.element(key).map(<[u8]>::to_vec)
}

fn no_element(name: &str) -> String {
    format!("the subscript of `{name}` names no element")
}

#[cold]
fn unset(name: &str) -> Error {
    Error::new(ErrorKind::Unset, format!("`{name}` is not set"))
        .with_help("give it a value, or turn `nounset` off")
}

#[cold]
fn nameref(name: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("`{name}` is a nameref"))
        .with_help("evaluate it through the pipeline, or a `Store` that follows namerefs")
}
