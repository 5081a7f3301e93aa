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
        if key.is_none() && self.is_plain_text(name) {
            return self.append_in_place(name, &text);
        }
        let before = match shword_param::read(name, key, &mut self.engine.host(b"")) {
            Err(error) if error.kind() == ErrorKind::Unset => None,
            read => read?,
        };
        self.store_after(name, key, &before.unwrap_or_default(), text)
    }

    /// Whether the file has given `name` a text, and no attribute that bears on assignment.
    fn is_plain_text(&mut self, name: &str) -> bool {
        self.engine.scope().assigned().get(name).is_some_and(|found| {
            matches!(found.value, Value::Scalar(_))
                && found.attributes.without(Attribute::Exported).is_empty()
        })
    }

    /// Copying the old text each time would make a run of `+=` quadratic.
    fn append_in_place(&mut self, name: &str, text: &[u8]) -> Result<()> {
        if let Value::Scalar(old) = &mut self.writable(name)?.value {
            old.to_mut().extend_from_slice(text);
        }
        Ok(())
    }

    /// Stores `text` appended to `before`, or for an integer variable added to it.
    pub(crate) fn store_after(
        &mut self,
        name: &str,
        key: Option<&Key>,
        before: &[u8],
        text: Vec<u8>,
    ) -> Result<()> {
        let target = self.follow(name).ok().and_then(|name| self.engine.scope().get(&name));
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
            let variable = self.engine.scope().get(&target);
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
