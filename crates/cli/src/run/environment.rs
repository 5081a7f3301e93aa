//! The environment that the program gets.

use std::ffi::OsString;

use shword::{Attribute, Field, Value, Variable};

/// Names and values, in the order in which they were inherited.
#[derive(Debug)]
pub(super) struct Environment(Vec<(OsString, OsString)>);

impl Environment {
    /// All of the process's own, as `env` would pass it on.
    pub(super) fn inherited() -> Self {
        Self(std::env::vars_os().collect())
    }

    /// Only `PATH`, for `-i`.
    pub(super) fn bare() -> Self {
        Self(std::env::vars_os().filter(|(name, _)| name == "PATH").collect())
    }

    /// Passes on `variable` if it is exported, and otherwise withholds what was inherited under
    /// its name, as after `export -n` or `unset`. Bash never exports an array.
    pub(super) fn update(&mut self, name: &str, variable: &Variable<'_>) {
        let place = self.0.iter().position(|(inherited, _)| inherited == name);
        self.0.retain(|(inherited, _)| inherited != name);
        match &variable.value {
            Value::Scalar(text) if variable.attributes.has(Attribute::Exported) => {
                let entry = (name.into(), Field::new(text).to_os_string());
                self.0.insert(place.unwrap_or(self.0.len()), entry);
            }
            _ => {}
        }
    }

    pub(super) fn entries(&self) -> &[(OsString, OsString)] {
        &self.0
    }
}
