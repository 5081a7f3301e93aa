//! Variables whose value is not known, as after a file that was read in part.
//!
//! The shell can only be given such a variable as unset, and `$(rm -r "$dir"/)` must not run so.

use shword_word::{Attribute, Result, Scope, Value, Variable, is_name, is_name_byte};

/// Fails if `command` may read an unknown variable: one that it names, one that a nameref leads to,
/// or one that is exported.
pub(super) fn refuse_unknown_variables(command: &[u8], scope: &Scope<'_>) -> Result<()> {
    let words = || command.split(|&byte| !is_name_byte(byte));
    let refuse_if_unknown = |name: &[u8]| match scope.get(&String::from_utf8_lossy(name)) {
        Some(Variable { value: Value::Unknown(error), .. }) => Err(error.without_span()),
        _ => Ok(()),
    };
    for name in scope.names().iter().filter(|name| !scope.inherits(name)) {
        let Some(Variable { value, attributes, .. }) = scope.get(name) else { continue };
        let is_used =
            || attributes.has(Attribute::Exported) || words().any(|word| word == name.as_bytes());
        match value {
            Value::Unknown(error) if is_used() => return Err(error.without_span()),
            Value::Scalar(target) if attributes.has(Attribute::Nameref) => {
                refuse_if_unknown(target.split(|&byte| byte == b'[').next().unwrap_or_default())?;
            }
            _ => {}
        }
    }
    // A source may hold all names unknown without listing them.
    for after_dollar in command.split(|&byte| byte == b'$').skip(1) {
        let rest = after_dollar.strip_prefix(b"{").unwrap_or(after_dollar);
        let name = rest.split(|&byte| !is_name_byte(byte)).next().filter(|name| is_name(name));
        name.map_or(Ok(()), refuse_if_unknown)?;
    }
    Ok(())
}
