use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use super::{Attribute, Value, Variable, is_name};
use crate::naming::dotted_name_len;
use crate::{Error, ErrorKind};

/// A source of variables. Expansion only reads it; assignments are reported with the result.
///
/// Maps and arrays of pairs are sources. [`get`](Self::get) is called for every read, so a value
/// may be computed afresh each time, as bash does for `RANDOM`.
pub trait Variables: Send + Sync {
    /// The variable `name`, if there is one.
    fn get(&self, name: &str) -> Option<Variable<'_>>;

    /// The names that `${!prefix*}` lists and that commands are given, in any order.
    fn names(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether a read has no effect and gives the same each time, as with a map. Simple text then
    /// takes a short path, which may read a variable more often than the text names it.
    fn is_fixed(&self) -> bool {
        false
    }

    /// Whether this source leaves `name` as the process's environment has it. `name` may be any
    /// name of the environment, such as `my-var`, and commands get those for which this holds.
    ///
    /// Bash tells such a variable from an assigned one: `GLOBIGNORE=a bash -c 'echo *'` lists `a`.
    fn inherits(&self, name: &str) -> bool {
        let _ = name;
        false
    }
}

/// The process's environment, read at each use. As in bash, `IFS` is not taken from it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Environment;

impl Variables for Environment {
    #[inline]
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        if name == "IFS" || dotted_name_len(name.as_bytes()) < name.len() {
            return None;
        }
        let text = std::env::var_os(name)?.into_encoded_bytes();
        Some(Variable::from(text).with(Attribute::Exported))
    }

    fn names(&self) -> Vec<String> {
        let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
        names.filter(|name| name != "IFS" && is_name(name.as_bytes())).collect()
    }

    fn is_fixed(&self) -> bool {
        true
    }

    fn inherits(&self, _: &str) -> bool {
        true
    }
}

/// Variables that a closure computes on each read. It lists no names.
#[derive(Clone, Copy, Debug)]
pub struct FromFn<F>(pub F);

impl<F, V> Variables for FromFn<F>
where
    F: Fn(&str) -> Option<V> + Send + Sync,
    V: Into<Variable<'static>>,
{
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        self.0(name).map(Into::into)
    }
}

/// Like [`FromFn`], for a closure that can fail, as one that asks a store of secrets does.
///
/// `Ok(None)` is a variable that is unset. An `Err` ends the expansion with
/// [`ErrorKind::Unknown`], even in `${x:-default}`. The closure is also asked for the variables
/// that bash reads by itself, such as `IFS` where words are split and `HOME` for a `~`.
#[derive(Clone, Copy, Debug)]
pub struct TryFromFn<F>(pub F);

impl<F, V, E> Variables for TryFromFn<F>
where
    F: Fn(&str) -> Result<Option<V>, E> + Send + Sync,
    V: Into<Variable<'static>>,
    E: Display,
{
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        let failed = |cause| {
            let error = Error::new(ErrorKind::Unknown, format!("cannot look up {name}: {cause}"))
                .with_help(
                    "mend the source of the variables; a default is only for one that is unset",
                );
            Some(Variable::new(Value::Unknown(error)))
        };
        self.0(name).map_or_else(failed, |found| found.map(Into::into))
    }
}

/// The variables of the first source, and for other names those of the second.
#[derive(Clone, Copy, Debug)]
pub struct Layered<Top, Bottom>(pub Top, pub Bottom);

impl<Top: Variables, Bottom: Variables> Variables for Layered<Top, Bottom> {
    #[inline]
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        self.0.get(name).or_else(|| self.1.get(name))
    }

    fn names(&self) -> Vec<String> {
        [self.0.names(), self.1.names()].concat()
    }

    fn is_fixed(&self) -> bool {
        self.0.is_fixed() && self.1.is_fixed()
    }

    fn inherits(&self, name: &str) -> bool {
        self.0.inherits(name) || (self.1.inherits(name) && self.0.get(name).is_none())
    }
}

impl<K, V, S> Variables for HashMap<K, V, S>
where
    K: Borrow<str> + Hash + Eq + Send + Sync,
    V: AsRef<[u8]> + Send + Sync,
    S: BuildHasher + Send + Sync,
{
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        Self::get(self, name).map(|text| text.as_ref().into())
    }

    fn names(&self) -> Vec<String> {
        self.keys().map(|name| name.borrow().to_owned()).collect()
    }

    fn is_fixed(&self) -> bool {
        true
    }
}

impl<K, V> Variables for BTreeMap<K, V>
where
    K: Borrow<str> + Ord + Send + Sync,
    V: AsRef<[u8]> + Send + Sync,
{
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        Self::get(self, name).map(|text| text.as_ref().into())
    }

    fn names(&self) -> Vec<String> {
        self.keys().map(|name| name.borrow().to_owned()).collect()
    }

    fn is_fixed(&self) -> bool {
        true
    }
}

impl<K, V, const N: usize> Variables for [(K, V); N]
where
    K: Borrow<str> + Send + Sync,
    V: AsRef<[u8]> + Send + Sync,
{
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        self.iter().rfind(|(key, _)| key.borrow() == name).map(|(_, text)| text.as_ref().into())
    }

    fn names(&self) -> Vec<String> {
        self.iter().map(|(name, _)| name.borrow().to_owned()).collect()
    }

    fn is_fixed(&self) -> bool {
        true
    }
}

macro_rules! variables_through_pointer {
    ($($pointer:ty),*) => {$(
        impl<T: Variables + ?Sized> Variables for $pointer {
            #[inline]
            fn get(&self, name: &str) -> Option<Variable<'_>> {
                T::get(self, name)
            }

            fn names(&self) -> Vec<String> {
                T::names(self)
            }

            fn is_fixed(&self) -> bool {
                T::is_fixed(self)
            }

            fn inherits(&self, name: &str) -> bool {
                T::inherits(self, name)
            }
        }
    )*};
}

variables_through_pointer!(&T, Box<T>, Arc<T>);
