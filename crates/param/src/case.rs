//! `${x^}`, `${x,}` and `${x~}`.

use shword_word::ast::{Case, Reach, Word};
use shword_word::{Host, Limit, Locale, Result, Scope, Shape};

use crate::output::{ListKind, Output};
use crate::patterns::{Compiled, Role, compile};
use crate::subject::Content;

/// The work of changing a byte that is not known to be ASCII.
const WORK_PER_BYTE: usize = 15;

pub(crate) fn expand<'v, H: Host<'v> + ?Sized>(
    content: &Content<'v>,
    case: Case,
    reach: Reach,
    pattern: &Word<'_>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let is_written = !pattern.segments.is_empty();
    let pattern = is_written.then(|| compile(pattern, Role::Case, output)).transpose()?;
    let pattern = pattern.as_deref().filter(|pattern| !pattern.is_blank);
    output.each(content, ListKind::Rewrite, |text: &[u8], host: &mut H, buffer: &mut Vec<u8>| {
        change(case, reach, pattern, text, host.scope(), buffer)
    })
}

/// Appends `text` with the case of those characters changed that are in `reach` and match.
pub(crate) fn change(
    case: Case,
    reach: Reach,
    pattern: Option<&Compiled<'_>>,
    text: &[u8],
    scope: &mut Scope<'_>,
    buffer: &mut Vec<u8>,
) -> Result<()> {
    let encoding = scope.settings().locale.encoding();
    let reached = if reach == Reach::All { text.len() } else { encoding.char_len(text) };
    let (reached, rest) = text.split_at(reached);
    match pattern {
        None => change_all(case, reached, scope, buffer)?,
        Some(pattern) => {
            for character in encoding.chars(reached) {
                scope.budget().spend(Limit::Work, WORK_PER_BYTE)?;
                if pattern.search(scope, |search| search.is_match(character))? {
                    change_all(case, character, scope, buffer)?;
                } else {
                    scope.budget().spend(Limit::Bytes, character.len())?;
                    buffer.extend_from_slice(character);
                }
            }
        }
    }
    scope.budget().spend(Limit::Bytes, rest.len())?;
    buffer.extend_from_slice(rest);
    Ok(())
}

/// Appends `text` with the case of every character changed.
pub(crate) fn change_all(
    case: Case,
    text: &[u8],
    scope: &mut Scope<'_>,
    buffer: &mut Vec<u8>,
) -> Result<()> {
    let locale = &scope.settings().locale;
    scope.budget().spend(Limit::Bytes, text.len())?;
    // A language may have rules of its own even for ASCII, as Turkish has for i.
    if case != Case::Toggle && locale.rules().is_none() && text.is_ascii() {
        match case {
            Case::Upper => buffer.extend(text.iter().map(u8::to_ascii_uppercase)),
            _ => buffer.extend(text.iter().map(u8::to_ascii_lowercase)),
        }
        return Ok(());
    }
    scope.budget().spend(Limit::Work, text.len() * WORK_PER_BYTE)?;
    for character in locale.encoding().chars(text) {
        match locale.encoding().first_char(character) {
            Some(c) => buffer.extend(changed(case, c, locale).encode_utf8(&mut [0; 4]).as_bytes()),
            None => buffer.extend_from_slice(character),
        }
    }
    Ok(())
}

fn changed(case: Case, c: char, locale: &Locale) -> char {
    match case {
        Case::Upper => locale.to_upper(c),
        Case::Lower => locale.to_lower(c),
        Case::Toggle if locale.to_lower(c) != c => locale.to_lower(c),
        Case::Toggle => locale.to_upper(c),
    }
}
