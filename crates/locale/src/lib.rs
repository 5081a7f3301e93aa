#![doc = include_str!("../README.md")]

#[cfg(unix)]
mod system;

use shword_word::{Locale, Variables};

#[cfg(unix)]
use system::combine;

/// The locale called `name`, such as `en_US.UTF-8`, or `None` if it is not installed. The C library
/// gives the same answer for one that it fails to read, as when the process has no descriptor left.
pub fn load(name: &str) -> Option<Locale> {
    built_in(name).or_else(|| combine(name, name))
}

/// The locale that bash would start in with `variables` as its environment.
///
/// It never fails. As in bash, a locale that does not [`load`] gives way in silence: to `C` for
/// `LC_ALL` and `LANG`, and to that of `LANG` for `LC_CTYPE` and `LC_COLLATE`. Characters may then
/// be counted as bytes. To notice that, call [`load`] yourself.
pub fn from_variables(variables: &dyn Variables) -> Locale {
    let get = |variable| {
        let text = variables.get(variable)?.value.into_text().filter(|text| !text.is_empty())?;
        Some(String::from_utf8_lossy(&text).into_owned())
    };
    if let Some(name) = get("LC_ALL") {
        return load(&name).unwrap_or(Locale::C);
    }
    let Some(base) = get("LANG").map_or(Some(Locale::C), |name| load(&name)) else {
        return Locale::C;
    };
    let category = |variable| get(variable).and_then(|name| load(&name)).unwrap_or(base.clone());
    let characters = category("LC_CTYPE");
    let order = category("LC_COLLATE");
    // The built-in locales all sort by bytes.
    let both_built_in = characters.rules().is_none() && order.rules().is_none();
    if both_built_in || characters.name() == order.name() {
        return characters;
    }
    let order = if order.rules().is_some() { order.name() } else { "C" };
    combine(characters.name(), order).unwrap_or(characters)
}

fn built_in(name: &str) -> Option<Locale> {
    match name {
        "C" | "POSIX" => Some(Locale::C),
        _ => is_utf8(name.strip_prefix("C.")?.as_bytes()).then_some(Locale::C_UTF8),
    }
}

/// The C library ignores case and punctuation in the name of an encoding.
fn is_utf8(encoding: &[u8]) -> bool {
    let letters = encoding.iter().filter(|byte| !matches!(byte, b'-' | b'_'));
    letters.map(u8::to_ascii_lowercase).eq(*b"utf8")
}

#[cfg(not(unix))]
fn combine(_characters: &str, _order: &str) -> Option<Locale> {
    None
}
