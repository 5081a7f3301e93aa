#![doc = include_str!("../README.md")]

mod homes;
mod stage;

use std::borrow::Cow;

use shword_word::{Error, ErrorKind, Limit, Result, Scope};

pub use homes::{HomeDirectories, HomeMap, SystemHomes};
pub use stage::{Tildes, has_tail};

/// The work of asking for an account, which on a real system reads files or calls a service.
const WORK_PER_LOOKUP: usize = 200_000;

/// The directory that `prefix`, the text after a `~`, stands for. `None` if it stays as written.
///
/// # Errors
///
/// The `work` limit, or `Io` if the accounts cannot be read.
#[inline(always)]
pub fn expand<'v>(
    prefix: &[u8],
    scope: &mut Scope<'v>,
    homes: &dyn HomeDirectories,
) -> Result<Option<Cow<'v, [u8]>>> {
    let known = match prefix {
        b"" => variable(scope, "HOME"),
        b"+" => variable(scope, "PWD"),
        b"-" => variable(scope, "OLDPWD"),
        _ => stack_entry(prefix, scope),
    };
    if known.is_some() {
        return Ok(known);
    }
    scope.budget().spend(Limit::Work, WORK_PER_LOOKUP)?;
    let home = homes.look_up(prefix).map_err(|cause| {
        let message = format!("cannot look up the account for ~{}: {cause}", prefix.escape_ascii());
        Error::new(ErrorKind::Io, message).with_help("try again, or write the directory out")
    })?;
    Ok(home.map(Cow::Owned))
}

/// The text of the variable `name`, through any namerefs.
#[inline(always)]
fn variable<'v>(scope: &mut Scope<'v>, name: &str) -> Option<Cow<'v, [u8]>> {
    scope.value_of(name).into_text()
}

/// The entry of the directory stack that `N`, `+N` or `-N` names.
fn stack_entry<'v>(prefix: &[u8], scope: &mut Scope<'v>) -> Option<Cow<'v, [u8]>> {
    let below = &scope.settings().directory_stack;
    let index = match prefix {
        [b'-', digits @ ..] => below.len().checked_sub(number(digits)?)?,
        [b'+', digits @ ..] | digits => number(digits)?,
    };
    match index.checked_sub(1) {
        None => variable(scope, "PWD"),
        Some(index) => below.get(index).map(|entry| Cow::Borrowed(&entry[..])),
    }
}

fn number(digits: &[u8]) -> Option<usize> {
    digits.first().filter(|first| first.is_ascii_digit())?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}
