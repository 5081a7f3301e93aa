//! Errors for commands that a file of variables cannot hold, each with a guess at what was meant.
//!
//! Most such commands are a `.env` line that is not shell. A fix is spelt out only where it gives
//! the value that is written, whether the writer meant shell or plain text.

use std::borrow::Cow;

use memchr::{memchr, memrchr};
use shword_word::{Error, ErrorKind, Span, is_name, is_name_byte};

/// How much of a line is looked at, and how much of it is quoted.
const LONGEST_LINE: usize = 1000;
const LONGEST_QUOTE: usize = 60;

// The `shword` command looks for these words in a help, and puts the names of its flags there.
const OR_ENV_FILE: &str = ", or read it as a .env file";
pub(crate) const ASK_FOR_PARTIAL: &str = "ask for a partial reading";
pub(crate) const SUPPLY_IT: &str = "supply its value yourself";

pub(crate) fn syntax(
    message: impl Into<Cow<'static, str>>,
    help: impl Into<Cow<'static, str>>,
) -> Error {
    Error::new(ErrorKind::Syntax, message).with_help(help)
}

/// `text` as a message quotes it.
pub(crate) fn shown(text: &[u8]) -> String {
    String::from_utf8_lossy(&text[..text.len().min(LONGEST_QUOTE)]).into_owned()
}

/// A line as a `.env` file would have it, from where a command begins.
struct Line<'t> {
    start: usize,
    text: &'t [u8],
    /// What stands before the first `=`, or all of it.
    key: &'t [u8],
    value: Option<&'t [u8]>,
}

impl<'t> Line<'t> {
    fn at(text: &'t [u8], start: usize) -> Self {
        let rest = &text[start..text.len().min(start + LONGEST_LINE)];
        let text = rest[..memchr(b'\n', rest).unwrap_or(rest.len())].trim_ascii_end();
        let equals = memchr(b'=', text);
        let key = &text[..equals.unwrap_or(text.len())];
        Self { start, text, key, value: equals.map(|equals| &text[equals + 1..]) }
    }

    /// The help for a line that is meant as `NAME=value`, and whose value ends too early.
    fn quoting_help(&self) -> Option<String> {
        let name = self.key.strip_prefix(b"export ").unwrap_or(self.key);
        let value = self.value.filter(|_| is_name(name.strip_suffix(b"+").unwrap_or(name)))?;
        Some(fix(&shown(self.key), value))
    }
}

/// The error for the `command` whose `name` is no builtin that can run.
pub(crate) fn not_run(
    text: &[u8],
    command: Span,
    assignment: Option<Span>,
    name: Span,
    shown_name: &str,
) -> Error {
    // `IFS=. read a b <file` is meant as a command, where `A=two words` is meant as a value.
    if assignment.is_some_and(|it| text[it.range()].starts_with(b"IFS=")) {
        return not_run(text, Span::new(name.start, command.end), None, name, shown_name);
    }
    let line = Line::at(text, command.start);
    let before_value = &text[command.start..name.end];
    if let Some(error) = look_alike(before_value, command.start) {
        return error;
    }
    if let Some(assignment) = assignment {
        let message = match text[..assignment.end] {
            [.., b'='] => "a blank after the = ends the value",
            _ => "a blank ends the value, and bash would run this as a command",
        };
        let is_on_one_line = name.start < line.start + line.text.len();
        let help = line.quoting_help().filter(|_| is_on_one_line);
        let help =
            help.unwrap_or_else(|| format!("check the quotes in the value before it{OR_ENV_FILE}"));
        return syntax(message, help).at(name);
    }
    if let [before @ .., b';'] = &text[..command.start] {
        let line = Line::at(text, memrchr(b'\n', before).map_or(0, |newline| newline + 1));
        if let Some(help) = line.quoting_help() {
            return syntax("a ; ends the value, and bash would run this as a command", help)
                .at(name);
        }
    }
    misspelt_assignment(&line).unwrap_or_else(|| {
        let help = match text[name.range()] {
            [b'[', ..] | [b'/', b'/', ..] => "begin a comment with #".to_owned(),
            _ if is_name(line.text) => format!(
                "give it a value: {shown_name}=value; or {ASK_FOR_PARTIAL} to go on without it"
            ),
            _ => only_variables(),
        };
        syntax(format!("`{shown_name}` is a command, and none is run"), help).at(name)
    })
}

fn only_variables() -> String {
    format!("only variables are read; {ASK_FOR_PARTIAL} to go on without it")
}

/// The error for `A = 1`, `A: 1`, `$A=1` and `my-key=1`.
fn misspelt_assignment(line: &Line<'_>) -> Option<Error> {
    let name = &line.text[..line.text.iter().take_while(|&&byte| is_name_byte(byte)).count()];
    let (sign, value) = match line.text[name.len()..].trim_ascii_start() {
        [b'+', b'=', value @ ..] if is_name(name) => ("+", value),
        [b'=', value @ ..] | [b':' | b'?', b'=', value @ ..] | [b':', value @ ..]
            if is_name(name) =>
        {
            ("", value)
        }
        _ => {
            let key = line.key.trim_ascii_end();
            line.value.filter(|_| !key.is_empty() && !key.iter().any(u8::is_ascii_whitespace))?;
            let error = match key {
                [b'$', ..] => syntax(
                    "this assigns to the variable's value",
                    "leave out the $ before the name",
                ),
                _ => bad_name(key),
            };
            return Some(error.at(line.start..line.start + key.len()));
        }
    };
    let gap = line.start + name.len()..line.start + line.text.len() - value.len();
    let message = format!("an assignment has its {sign}= right after the name");
    Some(syntax(message, fix(&(shown(name) + sign), value)).at(gap))
}

/// The error for the `&`, `|` or redirection at `operator`, in the command at `start`.
pub(crate) fn operator(text: &[u8], start: usize, operator: Span) -> Error {
    let sign =
        shown(&text[operator.range()]).chars().find(|it| "&|<>".contains(*it)).unwrap_or('&');
    match Line::at(text, start).quoting_help() {
        Some(help) => syntax(format!("`{sign}` is a shell operator"), help),
        None => {
            let message = format!("`{sign}` needs a process or a file, and none is made");
            syntax(message, only_variables())
        }
    }
    .at(operator)
}

/// The parser's `error` about the `command`, with better help if that is meant as an assignment.
pub(crate) fn bad_syntax(text: &[u8], command: Span, error: Error) -> Error {
    let line = Line::at(text, command.start);
    let is_in_line = error.span().is_some_and(|it| it.start <= line.start + line.text.len());
    match (line.text, line.value) {
        ([b';', ..], _) => error.with_help("begin a comment with #"),
        (_, Some([b'(', ..])) => error,
        _ => match line.quoting_help() {
            Some(help) if is_in_line => error.with_help(help),
            Some(_) => error.with_help(format!(
                "check the quotes in the value of {}{OR_ENV_FILE}",
                shown(line.key)
            )),
            None => misspelt_assignment(&line).unwrap_or(error),
        },
    }
}

/// The error for an `operand` of `declare` or its kin that is no name. Its word is at `span`.
pub(crate) fn bad_operand(operand: &[u8], text: &[u8], span: Span) -> Error {
    let start = memrchr(b'\n', &text[..span.start]).map_or(0, |newline| newline + 1);
    let name = operand.split(|&byte| byte == b'=').next().unwrap_or_default();
    let help = || {
        Line::at(text, start).quoting_help().unwrap_or_else(|| "put the value in quotes".to_owned())
    };
    let error = match text[start..span.start].trim_ascii_end() {
        _ if operand.starts_with(b"=") => syntax(
            "an assignment has its = right after the name",
            format!("remove the blanks around the ={OR_ENV_FILE}"),
        ),
        [.., b'='] => syntax("a blank after the = ends the value", help()),
        before if before.contains(&b'=') && name == operand => {
            syntax("a blank ends the value, and this is no part of it", help())
        }
        _ => bad_name(name),
    };
    look_alike(&text[start..span.end], start).unwrap_or_else(|| error.at(span))
}

pub(crate) fn bad_name(name: &[u8]) -> Error {
    let help = format!("use ASCII letters, digits and _, with no digit first{OR_ENV_FILE}");
    syntax(format!("`{}` is not the name of a variable", shown(name)), help)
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

/// The help that shows how `key` gets `value`.
fn fix(key: &str, value: &[u8]) -> String {
    let Ok(value) = std::str::from_utf8(value.trim_ascii()) else {
        return format!("put the value in quotes{OR_ENV_FILE}");
    };
    let is_quoted = |quote| {
        value
            .strip_prefix(quote)
            .and_then(|it| it.strip_suffix(quote))
            .is_some_and(|it| !it.contains(quote))
    };
    let fix = match value {
        // These may be meant for the shell or as text, and any quotes would decide that.
        _ if value.contains(['$', '`', '\\']) || value.starts_with('~') || value.contains(":~") => {
            "put the value in '…' to keep it as it is, or in \"…\" to expand it".to_owned()
        }
        _ if value.len() > LONGEST_QUOTE || value.contains(" #") || value.contains("\t#") => {
            "put the value in quotes".to_owned()
        }
        _ if is_quoted('"')
            || is_quoted('\'')
            || !value.contains(|c| " \t&|<>();\"'".contains(c)) =>
        {
            format!("write {key}={value}")
        }
        _ if value.starts_with(['"', '\'']) || value.contains('"') => {
            "check the quotes in the value".to_owned()
        }
        _ => format!("write {key}=\"{value}\""),
    };
    fix + OR_ENV_FILE
}
