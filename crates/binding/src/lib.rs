//! What the Python module and the npm package share: the calls, the names of their choices, and
//! the form of their answers. Each binding only converts values to and from its own language.
//!
//! A call takes its choices as text, as in `quote="json"`, and gives a plain value or a [`Tape`].
//! The tests are those of the two bindings.

mod failure;
mod files;
mod inspect;
mod keys;
mod patterns;
pub mod quoting;
mod tape;
mod unit;

use shword::{Attribute, Expander, Limit, Limits, Unset, Variable, VariableMap};

pub use failure::{Failure, Problem, Result, choose};
pub use files::{Source, Template, Values, read_env, read_recipe};
pub use inspect::{Inspect, sources};
pub use keys::Keys;
pub use patterns::{Matcher, Syntax, deciding_rule, glob};
pub use tape::{Each, Tape, Token};
pub use unit::Unit;

/// A result, and what a shell would have mentioned on the way to it.
pub type Warned<T> = (T, Vec<Problem>);

/// The rule for unset variables that is called `name`.
pub fn unset_rule(name: &str) -> Result<Unset> {
    let rules = [("error", Unset::Refuse), ("keep", Unset::Keep), ("empty", Unset::Expand)];
    choose("unset", name, &rules)
}

/// `limits`, with the one that is called `name` changed.
pub fn with_limit(limits: Limits, name: &str, amount: u64) -> Result<Limits> {
    let known = Vec::from_iter(Limit::ALL.iter().map(|&limit| (limit.name(), limit)));
    Ok(limits.with(choose("limits", name, &known)?, amount))
}

/// Sets `PWD` to `directory`, as `-C` does, unless the caller has given a `PWD`.
pub fn with_pwd(expander: Expander<'_>, directory: Vec<u8>) -> Expander<'_> {
    if !expander.current_variables().inherits("PWD") {
        return expander;
    }
    let pwd = Variable::from(directory).with(Attribute::Exported);
    expander.layer(VariableMap::from_iter([("PWD", pwd)]))
}
