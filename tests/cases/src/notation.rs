//! Writing bytes and variables on one line, with none of the code under test.

use std::fmt::Write;

use shword::{Attribute, Value, Variable};

/// The characters that the table format keeps for itself.
const RESERVED: [char; 3] = ['⇒', '‹', '›'];

fn is_visible(c: char) -> bool {
    c == ' ' || !(c.is_control() || c.is_whitespace() || RESERVED.contains(&c))
}

/// `bytes` as text, with `other` called for each byte that cannot stand for itself.
fn spell(bytes: &[u8], keep: impl Fn(char) -> bool, other: impl Fn(u8) -> String) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            if keep(c) {
                text.push(c);
            } else {
                text.extend(c.to_string().bytes().map(&other));
            }
        }
        text.extend(chunk.invalid().iter().copied().map(&other));
    }
    text
}

/// `bytes` as one word of bash.
pub(crate) fn quote(bytes: &[u8]) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+./:,%".contains(c);
    match str::from_utf8(bytes) {
        Ok(text) if !text.is_empty() && text.chars().all(is_plain) => text.to_owned(),
        Ok(text) if text.chars().all(is_visible) => format!("'{}'", text.replace('\'', r"'\''")),
        _ => {
            let keep = |c| is_visible(c) && c != '\'' && c != '\\';
            let escape = |byte| match byte {
                b'\n' => r"\n".to_owned(),
                b'\t' => r"\t".to_owned(),
                b'\'' | b'\\' => format!("\\{}", char::from(byte)),
                _ => format!("\\x{byte:02x}"),
            };
            format!("$'{}'", spell(bytes, keep, escape))
        }
    }
}

/// `bytes` as they are, but for `‹n›`, `‹t›` and `‹ff›`.
pub(crate) fn show(bytes: &[u8]) -> String {
    spell(bytes, is_visible, |byte| match byte {
        b'\n' => "‹n›".to_owned(),
        b'\t' => "‹t›".to_owned(),
        _ => format!("‹{byte:02x}›"),
    })
}

/// The reverse of [`show`].
pub(crate) fn unshow(mut text: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    while let Some((before, rest)) = text.split_once('‹') {
        let (code, after) = rest.split_once('›').ok_or("a `‹` has no `›`")?;
        bytes.extend(before.bytes());
        bytes.push(match code {
            "n" => b'\n',
            "t" => b'\t',
            _ => u8::from_str_radix(code, 16).map_err(|_| format!("`‹{code}›` is no byte"))?,
        });
        text = after;
    }
    bytes.extend(text.bytes());
    Ok(bytes)
}

/// The commands that give `name` this value and these attributes.
pub(crate) fn declaration(name: &str, variable: &Variable<'_>) -> Vec<String> {
    let letters = variable.letters();
    let Some(value) = literal(&variable.value) else {
        return vec![format!(
            "declare -{} {name}",
            if letters.is_empty() { "-" } else { &letters }
        )];
    };
    let assignment = format!("{name}={value}");
    if letters.is_empty() || letters == "a" {
        return vec![assignment];
    }
    if survives_assignment(variable) {
        return vec![format!("declare -{letters} {assignment}")];
    }
    let start = if variable.value.is_associative() { "declare -A " } else { "" };
    vec![format!("{start}{assignment}"), format!("declare -{} {name}", variable.attributes)]
}

/// Whether the attributes would leave the value as it is, were it assigned after them.
fn survives_assignment(variable: &Variable<'_>) -> bool {
    let text = match &variable.value {
        Value::Scalar(text) => str::from_utf8(text).ok(),
        _ => None,
    };
    Attribute::ALL.iter().filter(|&&it| variable.attributes.has(it)).all(|it| match it {
        Attribute::Integer => {
            text.is_some_and(|t| t.parse().is_ok_and(|n: i64| n.to_string() == t))
        }
        Attribute::Lowercase => text.is_some_and(|text| text.to_lowercase() == text),
        Attribute::Uppercase => text.is_some_and(|text| text.to_uppercase() == text),
        _ => true,
    })
}

fn literal(value: &Value<'_>) -> Option<String> {
    let mut items = String::new();
    match value {
        Value::Scalar(text) if text.is_empty() => return Some(String::new()),
        Value::Scalar(text) => return Some(quote(text)),
        Value::Indexed(array) => {
            let is_dense = array.keys().copied().eq(0..array.len() as i64);
            for (index, text) in array.iter() {
                let key = if is_dense { String::new() } else { format!("[{index}]=") };
                write!(items, " {key}{}", quote(text)).ok()?;
            }
        }
        Value::Associative(array) => {
            for (key, text) in array.iter_inserted() {
                write!(items, " [{}]={}", quote(key), quote(text)).ok()?;
            }
        }
        _ => return None,
    }
    Some(format!("({})", items.trim_start()))
}
