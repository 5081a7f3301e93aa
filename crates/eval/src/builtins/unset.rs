//! `unset`.

use std::sync::Arc;

use shword_word::{Attribute, Key, Limit, Span, Value};

use super::flags::Flags;
use crate::advice::{self, syntax};
use crate::knowledge::{Function, Owner, Shape, size_of_value};
use crate::report::Reason;
use crate::run::{Arg, Call, Flow, Shell, Status};

impl Shell<'_> {
    pub(super) fn unset(&mut self, call: &Call, args: &[Arg]) -> Flow<Status> {
        let flags =
            Flags::parse(args, b"").filter(|it| it.operands.iter().all(|it| it.text.is_ok()));
        let Some(flags) = flags else {
            return self.run_unknown_code(call.span, Reason::Hazard).map(|()| self.status);
        };
        if !flags.has_only(b"fvn") {
            return Err(syntax("`unset` has no such option", "it takes -f, -n and -v").into());
        }
        for operand in flags.operands {
            let text = operand.text.as_deref().unwrap_or_default();
            let (variable, doubt) = self.knowledge.look_up(&String::from_utf8_lossy(text));
            let is_variable =
                variable.is_some_and(|it| it.value != Value::Unset || !it.attributes.is_empty());
            // With no option, it is the function that goes if there is no such variable.
            if flags.has_any(b"f") || !flags.has_any(b"vn") && (!is_variable || doubt.is_some()) {
                let is_sure = flags.has_any(b"f") || doubt.is_none();
                if !matches!(self.knowledge.function(text), Function::Undefined) {
                    self.knowledge.set_function(
                        text,
                        if is_sure { Function::Undefined } else { Function::Doubtful },
                    );
                }
            }
            match self.reference(text)? {
                _ if flags.has_any(b"f") => {}
                Some((name, None))
                    if flags.has_any(b"n") && self.has(&name, Attribute::Nameref) =>
                {
                    self.unset_variable(&name, operand.span)?
                }
                Some((_, None)) if flags.has_any(b"n") => {}
                Some((name, subscript)) => match self.follow(&name, operand.span)? {
                    Some((name, None)) if subscript.is_none() => {
                        self.unset_variable(&name, operand.span)?
                    }
                    Some((name, behind)) => {
                        self.unset_element(
                            &name,
                            &subscript.or(behind).unwrap_or_default(),
                            operand.span,
                        )?;
                    }
                    None => {}
                },
                None if flags.has_any(b"v") => {
                    return Err(advice::bad_name(text).at(operand.span).into());
                }
                None => {}
            }
        }
        Ok(Status::SUCCESS)
    }

    fn unset_variable(&mut self, name: &str, span: Span) -> Flow {
        self.list_assignment(name, span)?;
        if self.writable(name)?.shape() < Shape::Anything {
            self.remove(name);
        }
        Ok(())
    }

    fn unset_element(&mut self, name: &str, subscript: &[u8], span: Span) -> Flow {
        self.list_assignment(name, span)?;
        let is_all = matches!(subscript, b"@" | b"*") && !self.is_associative(name);
        let key = if is_all { None } else { Some(self.key_of_value(name, subscript, span)?) };
        let entry = self.writable(name)?;
        let key = match key.transpose() {
            Ok(_) if entry.doubt.is_some() => {
                self.knowledge.forget(name, self.place(span), Shape::Text);
                return Ok(());
            }
            Ok(key) => key,
            Err(unknown) => {
                self.knowledge.forget(name, unknown.span, Shape::Array);
                return Ok(());
            }
        };
        match (&entry.variable.value, &key) {
            (Value::Scalar(_), Some(Key::Index(0))) => {
                self.remove(name);
                return Ok(());
            }
            (Value::Scalar(_), _) => {
                return Err(
                    syntax(format!("{name} is not an array"), "leave out the subscript").into()
                );
            }
            (value, _) if !value.is_set() || entry.owner == Owner::Nobody => return Ok(()),
            (value @ Value::Associative(_), _) => {
                self.budget.spend(Limit::Work, size_of_value(value))?
            }
            _ => {}
        }
        let index = match key {
            Some(Key::Index(index)) => entry.variable.value.absolute_index(index),
            _ => None,
        };
        drop(entry);
        match (&mut self.knowledge.variable_mut(name).value, key, index) {
            (Value::Indexed(array), None, _) => *array = Arc::default(),
            (Value::Indexed(array), _, Some(index)) => drop(Arc::make_mut(array).remove(&index)),
            (Value::Associative(array), Some(Key::Text(key)), _) => {
                *array = Arc::new(array.iter_inserted().filter(|entry| entry.0 != key).collect());
            }
            _ => {
                return Err(syntax(
                    "this counts back past the array's start",
                    "use a smaller subscript",
                )
                .into());
            }
        }
        Ok(())
    }
}
