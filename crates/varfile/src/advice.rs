//! Errors for lines that are not assignments, each with a guess at what was meant.

use std::borrow::Cow;

use memchr::{memchr, memrchr};
use shword_word::{Error, ErrorKind};

use crate::reader::leading_name;
use crate::statement::Builtin;

/// How much of a line is looked at, and quoted in the help.
const LONGEST_LINE: usize = 1000;
const LONGEST_FIX: usize = 60;

pub(crate) fn syntax(
    message: impl Into<Cow<'static, str>>,
    help: impl Into<Cow<'static, str>>,
) -> Error {
    Error::new(ErrorKind::Syntax, message).with_help(help)
}

fn line_from(text: &[u8], start: usize) -> &[u8] {
    let rest = &text[start..text.len().min(start + LONGEST_LINE)];
    rest[..memchr(b'\n', rest).unwrap_or(rest.len())].trim_ascii_end()
}

fn first_word(line: &[u8]) -> &[u8] {
    line.split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// The error for the command at `start`, which is neither an assignment nor a function.
pub(crate) fn not_an_assignment(text: &[u8], start: usize) -> Error {
    let line = line_from(text, start);
    let (word, name) = (first_word(line), leading_name(line));
    let left = line.split(|&byte| byte == b'=').next().unwrap_or_default();
    let shown = String::from_utf8_lossy(&word[..word.len().min(LONGEST_FIX)]);
    let whole = start..start + word.len().max(1);
    let after_name = line[name.len()..].trim_ascii_start();
    if let Some(error) = look_alike(left, start) {
        return error;
    }
    let help: Cow<'_, str> = match (word, after_name) {
        (_, [b'=', value @ ..] | [b'+' | b':' | b'?', b'=', value @ ..]) if !name.is_empty() => {
            let sign = if after_name[0] == b'+' { "+=" } else { "=" };
            let gap = start + name.len()..start + line.len() - value.len();
            let message = format!("an assignment has its {sign} right after the name");
            return syntax(message, fix(name, sign, value)).at(gap);
        }
        (_, [b':', value @ ..]) if !name.is_empty() => fix(name, "=", value).into(),
        (b"if" | b"case" | b"for" | b"while" | b"until" | b"[" | b"[[" | b"test" | b"{", _) => {
            "only assignments are read; for a condition, use ${NAME:-default} or ${NAME:+text}"
                .into()
        }
        (b"source" | b".", _) => "read that file first instead, as with another `--vars`".into(),
        (b"set" | b"shopt", [b'-' | b'+', ..]) => "remove it; options come from the caller".into(),
        (b"unset", _) => "remove it, or assign the empty text: NAME=".into(),
        (b"local" | b"set" | b"SET" | b"setenv" | b"env" | b"ENV", _) => {
            "write NAME=value, or export NAME=value".into()
        }
        ([b';' | b'[', ..] | [b'/', b'/', ..], _) => "begin a comment with #".into(),
        ([b'$', ..], _) if left.len() < line.len() => "leave out the $ before the name".into(),
        _ if left.len() < line.len() && left.trim_ascii_end().len() <= word.len() => {
            return bad_name(left.trim_ascii_end()).at(start..start + left.len());
        }
        _ if name.len() == line.len() => format!("give it a value: {shown}=value").into(),
        _ => "write NAME=value, or begin a comment with #".into(),
    };
    let message = format!("`{shown}` does not begin an assignment");
    Error::new(ErrorKind::Syntax, message).with_help(help.into_owned()).at(whole)
}

/// The error for what is at `at`, after the valid part of the command at `start`.
pub(crate) fn stray(text: &[u8], start: usize, at: usize) -> Error {
    let line_start = memrchr(b'\n', &text[start..at]).map_or(start, |len| start + len + 1);
    let (rest, before) = (line_from(text, at), &text[line_start..at]);
    let span = at..at + first_word(rest).len().max(1);
    let upto = &text[line_start..span.end.min(text.len())];
    if let Some(error) = look_alike(upto, line_start) {
        return error;
    }
    let name = leading_name(&text[start..]);
    let value = line_from(text, start).get(name.len()..).and_then(|rest| rest.strip_prefix(b"="));
    let is_function = Builtin::from_name(name.as_bytes()).is_none()
        && !matches!(text[start + name.len()..], [b'+' | b'[', ..]);
    let help = match value {
        Some(value) if line_start == start => fix(name, "=", value),
        None if is_function => {
            return syntax("this follows the end of a function", "move it to a new line").at(span);
        }
        _ if line_start > start => format!("check the quotes in the value of {name}, above"),
        _ => "put the value in quotes".to_owned(),
    };
    let message = match text[at] {
        operator @ (b'&' | b'|' | b'<' | b'>' | b'(' | b')') => {
            let message = format!("`{}` is a shell operator", char::from(operator));
            return syntax(message, help).at(at..at + 1);
        }
        _ if before.trim_ascii_end().ends_with(b"=") => "a blank after the = ends the value",
        _ => "a blank ends the value, and bash would run this as a command",
    };
    syntax(message, help).at(span)
}

pub(crate) fn operator_in_list(text: &[u8], at: usize) -> Error {
    let help = "put the item in quotes, or add the ) that ends the list before it";
    syntax(format!("`{}` is a shell operator, inside a list", char::from(text[at])), help)
        .at(at..at + 1)
}

/// The error for an operand of a builtin that is no name. It is at `at` in `text`.
pub(crate) fn bad_operand(operand: &[u8], text: &[u8], at: usize) -> Error {
    let start = memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1);
    let end = at + first_word(line_from(text, at)).len();
    let name = operand.split(|&byte| byte == b'=').next().unwrap_or_default();
    look_alike(&text[start..end], start).unwrap_or_else(|| match text[start..at].trim_ascii_end() {
        _ if operand.starts_with(b"=") => {
            syntax("an assignment has its = right after the name", "remove the blanks around the =")
        }
        [.., b'='] => syntax("a blank after the = ends the value", "remove the blank"),
        before if before.contains(&b'=') && name == operand => {
            syntax("a blank ends the value, and this is no part of it", "put the value in quotes")
        }
        _ => bad_name(name),
    })
}

fn bad_name(name: &[u8]) -> Error {
    let shown = String::from_utf8_lossy(&name[..name.len().min(LONGEST_FIX)]);
    let help = "a name has ASCII letters, digits and _, and does not begin with a digit";
    syntax(format!("`{shown}` is not the name of a variable"), help)
}

/// The error for the first character of `part`, which is at `offset`, that only looks like syntax.
fn look_alike(part: &[u8], mut offset: usize) -> Option<Error> {
    for chunk in part.utf8_chunks() {
        for (at, c) in chunk.valid().char_indices() {
            let (what, help) = match c {
                '\u{a0}' | '\u{202f}' => ("a non-breaking space", "type a plain space, or none"),
                '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a wide space", "type a plain space"),
                '\u{200b}'..='\u{200f}' | '\u{2060}' => ("an invisible character", "delete it"),
                '\u{feff}' => ("a byte-order mark inside the file", "delete it"),
                '“' | '”' | '„' => ("a typographic quote", "type a plain \""),
                '‘' | '’' => ("a typographic quote", "type a plain '"),
                '＝' => ("a full-width equals sign", "type a plain ="),
                '\r' => ("a carriage return", "end each line with a newline"),
                _ => continue,
            };
            let message = format!("this is {what} (U+{:04X}), which bash takes for text", c as u32);
            return Some(syntax(message, help).at(offset + at..offset + at + c.len_utf8()));
        }
        offset += chunk.valid().len() + chunk.invalid().len();
    }
    None
}

/// The assignment of `value` as it should be written.
fn fix(name: &str, sign: &str, value: &[u8]) -> String {
    let value = String::from_utf8_lossy(value.trim_ascii());
    let value = if value.starts_with(['"', '\'']) { &value } else { without_comment(&value) };
    let is_enclosed =
        |(open, close)| value.len() > 1 && value.starts_with(open) && value.ends_with(close);
    match value {
        _ if value.len() > LONGEST_FIX => {
            format!("write {name}{sign}\"…\", with the value in quotes")
        }
        _ if [('"', '"'), ('\'', '\''), ('(', ')')].into_iter().any(is_enclosed)
            || !value.contains(|c| " \t&|<>();\"'".contains(c)) =>
        {
            format!("write {name}{sign}{value}")
        }
        _ => format!("write {name}{sign}\"{}\"", value.replace('"', "\\\"")),
    }
}

fn without_comment(value: &str) -> &str {
    value.split(" #").next().unwrap_or_default().trim_end()
}
