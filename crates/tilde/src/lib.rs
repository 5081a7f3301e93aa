#![doc = include_str!("../README.md")]

mod homes;
mod stage;

use std::borrow::Cow;

use shword_word::{Error, ErrorKind, Limit, Result, Scope, Settings};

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
    let known = match variable_of(prefix, scope.settings()) {
        Some(name) => scope.value_of(name).into_text(),
        None => stack_entry(prefix, scope.settings()).map(Cow::Borrowed),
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

/// The variable that `~prefix` reads, if it reads one: `HOME`, `OLDPWD`, or for `~+` and the top of
/// the directory stack `PWD`.
#[inline(always)]
pub fn variable_of(prefix: &[u8], settings: &Settings) -> Option<&'static str> {
    match prefix {
        b"" => Some("HOME"),
        b"+" => Some("PWD"),
        b"-" => Some("OLDPWD"),
        _ => (stack_index(prefix, settings)? == 0).then_some("PWD"),
    }
}

/// The entry of the directory stack that `prefix` names, below the top.
fn stack_entry<'s>(prefix: &[u8], settings: &'s Settings) -> Option<&'s [u8]> {
    settings.directory_stack.get(stack_index(prefix, settings)?.checked_sub(1)?).map(Vec::as_slice)
}

/// How far from the top of the directory stack `N`, `+N` or `-N` is.
fn stack_index(prefix: &[u8], settings: &Settings) -> Option<usize> {
    match prefix {
        [b'-', digits @ ..] => settings.directory_stack.len().checked_sub(number(digits)?),
        [b'+', digits @ ..] | digits => number(digits),
    }
}

fn number(digits: &[u8]) -> Option<usize> {
    digits.first().filter(|first| first.is_ascii_digit())?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}
