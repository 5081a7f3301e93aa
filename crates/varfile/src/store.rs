//! Changes to variables, beyond the plain assignment that `shword-param` makes.

use std::borrow::Cow;
use std::sync::Arc;

use shword_word::{
    Attribute, Error, ErrorKind, Host, Key, Limit, Result, Value, Variable, is_name,
};

use crate::evaluate::Evaluator;
use crate::statement::Sign;

/// Bash takes a longer chain of namerefs for a circle.
const LONGEST_CHAIN: usize = 8;

impl Evaluator<'_, '_> {
    pub(crate) fn store(
        &mut self,
        name: &str,
        key: Option<&Key>,
        sign: Sign,
        text: Vec<u8>,
    ) -> Result<()> {
        if sign == Sign::Set {
            return shword_param::assign(name, key, text, &mut self.engine.host(b"")).map(drop);
        }
        let target = self.follow(name).ok();
        let is_scalar = |found: Variable<'_>| matches!(found.value, Value::Scalar(_));
        // Text is about to become element 0 of an array, which is then also its last.
        let key = match (key, &target) {
            (Some(Key::Index(-1)), Some(name)) if self.peek(name).is_some_and(is_scalar) => {
                Some(&Key::Index(0))
            }
            _ => key,
        };
        // Copying the old text each time would make a run of `+=` quadratic.
        if let Some(old) = target.and_then(|name| self.appendable(&name, key)) {
            old.extend_from_slice(&text);
            return Ok(());
        }
        let before = match shword_param::read(name, key, &mut self.engine.host(b"")) {
            Err(error) if error.kind() == ErrorKind::Unset => None,
            read => read?,
        };
        self.store_after(name, key, &before.unwrap_or_default(), text)
    }

    /// The text at `key`, if the file has assigned it and no attribute bears on appending to it.
    fn appendable(&mut self, name: &str, key: Option<&Key>) -> Option<&mut Vec<u8>> {
        let scope = self.engine.scope();
        if !scope.assigned().get(name)?.attributes.without(Attribute::Exported).is_empty() {
            return None;
        }
        match (&mut scope.get_mut(name).value, key) {
            (Value::Scalar(text), None) => Some(text.to_mut()),
            (value @ Value::Indexed(_), None | Some(Key::Index(_))) => {
                let index = if let Some(&Key::Index(index)) = key { index } else { 0 };
                let index = value.absolute_index(index)?;
                let Value::Indexed(array) = value else { return None };
                Arc::make_mut(array).get_mut(&index)
            }
            (Value::Associative(array), Some(Key::Text(key))) => Arc::make_mut(array).get_mut(key),
            _ => None,
        }
    }

    /// The variable `name`, without the copy of its text that the scope would make.
    pub(crate) fn peek(&mut self, name: &str) -> Option<Variable<'_>> {
        let scope = self.engine.scope();
        scope.assigned().get(name).or_else(|| scope.get(name))
    }

    /// Stores `text` appended to `before`, or for an integer variable added to it.
    pub(crate) fn store_after(
        &mut self,
        name: &str,
        key: Option<&Key>,
        before: &[u8],
        text: Vec<u8>,
    ) -> Result<()> {
        let target = self.follow(name).ok().and_then(|name| self.peek(&name));
        let is_integer = target.is_some_and(|found| found.attributes.has(Attribute::Integer));
        let mut host = self.engine.host(b"");
        let text = if is_integer {
            let sum = host.evaluate_value(before)?.wrapping_add(host.evaluate_value(&text)?);
            sum.to_string().into_bytes()
        } else {
            [before, &text].concat()
        };
        shword_param::assign(name, key, text, &mut host).map(drop)
    }

    /// The variable that `name` stands for, through namerefs.
    pub(crate) fn follow(&mut self, name: &str) -> Result<String> {
        let mut target = name.to_owned();
        for _ in 0..=LONGEST_CHAIN {
            let variable = self.peek(&target);
            let nameref = variable.filter(|found| found.attributes.has(Attribute::Nameref));
            match nameref.and_then(|nameref| nameref.value.into_text()) {
                None => return Ok(target),
                Some(next) if is_name(&next) => target = String::from_utf8_lossy(&next).into(),
                Some(_) => break,
            }
        }
        Err(Error::new(ErrorKind::Parameter, format!("the nameref {name} leads to no variable"))
            .with_help("make it name a whole variable that is not a nameref"))
    }

    /// Makes an array of what `name` stands for, empty unless `sign` appends, and returns its name.
    pub(crate) fn begin_list(&mut self, name: &str, sign: Sign) -> Result<String> {
        let name = self.follow(name)?;
        let variable = self.writable(&name)?;
        variable.attributes = variable.attributes.without(Attribute::Nameref);
        match &mut variable.value {
            value @ Value::Scalar(_) if sign == Sign::Append => make_array(value, Key::Index(0)),
            value if sign == Sign::Append && value.is_set() => {}
            value if value.is_associative() => *value = Value::Associative(Arc::default()),
            value => *value = Value::Indexed(Arc::default()),
        }
        Ok(name)
    }

    pub(crate) fn writable(&mut self, name: &str) -> Result<&mut Variable<'static>> {
        let scope = self.engine.scope();
        scope.budget().spend(Limit::Bytes, size_of::<Variable<'_>>())?;
        let variable = scope.get_mut(name);
        if variable.attributes.has(Attribute::ReadOnly) {
            return Err(Error::new(ErrorKind::ReadOnly, format!("{name} is read-only"))
                .with_help("assign to another variable"));
        }
        Ok(variable)
    }
}

/// Turns text into an array of the kind of `first`, with the text at that place.
pub(crate) fn make_array(value: &mut Value<'static>, first: Key) {
    if let Some(text) = std::mem::replace(value, Value::Unset).into_text().map(Cow::into_owned) {
        value.set_element(first, text);
    } else if matches!(first, Key::Text(_)) {
        *value = Value::UnsetAssociative;
    } else {
        *value = Value::UnsetIndexed;
    }
}
