//! `${PORT:8000}` and `${env:TOKEN}`, which other tools read as a default or a look-up.
//!
//! To bash, what follows the colon is the offset of a slice, and the text mostly vanishes.

use shword_word::ast::{Access, Operator, Parameter};
use shword_word::{Error, ErrorKind, Scope, is_name};

/// What other tools put before the colon to ask for a variable of the environment.
const LOOK_UPS: [&str; 3] = ["env", "ENV", "sys"];

/// The warning for `parameter`, if it is a slice that was probably not meant as one.
pub fn warning(parameter: &Parameter<'_>, result: &[u8], scope: &Scope<'_>) -> Option<Error> {
    let operands = plain_operands(parameter)?;
    let offset = operands.split(':').next().unwrap_or_default();
    // `${SHA:0:7}` and `${SHA: -7}` are slices, whatever they give.
    let is_idiom = operands.starts_with("0:") || operands.trim_start().starts_with(['-', '(']);
    let names_nothing = is_name(offset.as_bytes()) && scope.get(offset).is_none();
    if is_idiom || !(result.is_empty() || names_nothing) {
        return None;
    }
    let written = format!("${{{}:{operands}}}", parameter.reference);
    let message = match result {
        [] => format!("{written} is a slice to bash, and gives nothing"),
        _ => format!("{written} is a slice to bash, which takes {offset} for 0"),
    };
    Some(Error::new(ErrorKind::Parameter, message).with_help(likely_fix(parameter)?))
}

/// `${HOST:127.0.0.1}` fails as arithmetic, and is a default that lacks its dash.
pub fn with_likely_fix(error: Error, parameter: &Parameter<'_>) -> Error {
    match likely_fix(parameter) {
        Some(fix) if error.kind() == ErrorKind::Arithmetic => error.with_help(fix),
        _ => error,
    }
}

/// What to write for `parameter`, if it is a slice of plain text.
pub fn likely_fix(parameter: &Parameter<'_>) -> Option<String> {
    let operands = plain_operands(parameter)?;
    let name = parameter.reference.to_string();
    Some(if LOOK_UPS.contains(&name.as_str()) {
        format!(
            "for the variable, write ${{{operands}}}; to keep the text, select with --only, or `only` in code"
        )
    } else {
        format!("for a default, write ${{{name}:-{operands}}}, with a dash")
    })
}

/// All that follows the colon of a slice of a whole variable, if nothing in it expands.
fn plain_operands(parameter: &Parameter<'_>) -> Option<String> {
    let Some(Operator::Slice { offset, length }) = parameter.operator.as_deref() else {
        return None;
    };
    if parameter.access != Access::Braced || parameter.reference.subscript.is_some() {
        return None;
    }
    let operands = [offset].into_iter().chain(length).map(|word| word.as_literal());
    Some(String::from_utf8_lossy(&operands.collect::<Option<Vec<_>>>()?.join(&b':')).into_owned())
}
