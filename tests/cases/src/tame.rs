//! The check that a case can run nothing but `echo` and `printf`.
//!
//! It shares no code with the parser under test, and refuses what it is not sure of.

use shword::{ShellOption, Value};

use crate::{Case, Place};

/// What could end a command, or redirect it.
const OPERATORS: &[u8] = b";|&<>()\n";

impl Case {
    /// Whether the text stays in its place in the command, and every command substitution in the
    /// text and the values is one plain `echo` or `printf`, or reads a file of the case.
    pub fn is_tame(&self) -> bool {
        let mut values: Vec<&[u8]> = self.args.iter().map(Vec::as_slice).collect();
        for variable in self.variables.values() {
            match &variable.value {
                Value::Scalar(text) => values.push(text),
                Value::Indexed(array) => values.extend(array.values().map(Vec::as_slice)),
                Value::Associative(array) => values.extend(array.iter().flat_map(<[_; 2]>::from)),
                _ => {}
            }
        }
        values.push(&self.text);
        self.stays_in_place() && values.into_iter().all(has_tame_commands)
    }

    fn stays_in_place(&self) -> bool {
        let text = self.text.as_slice();
        let joins_next_line = text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
        let ends: &[u8] = match self.place {
            Place::HereDoc => return !joins_next_line && !contains(text, b"__"),
            Place::Pattern(_)
                if joins_next_line || matches!(text, [] | [b'#', ..] | [b'\\', b'\n', ..]) =>
            {
                return false;
            }
            // A comment would hide the quote that protects a newline.
            Place::Words if contains(text, b"\n") && has_comment(text) => return false,
            Place::Words => b"",
            Place::Assignment | Place::Pattern(_) => b" \t",
        };
        let mut scanner = Scanner { rest: text, groups: self.options.has(ShellOption::ExtGlob) };
        match scanner.up_to(&[OPERATORS, ends].concat()) {
            Some(()) => scanner.rest.is_empty(),
            // Bash may close what looks open here, so nothing may be there for it to find.
            None if !ends.is_empty() && text.windows(2).any(opens_group) => false,
            None => !text.iter().any(|byte| b";|&<>\n".contains(byte) || ends.contains(byte)),
        }
    }
}

fn has_comment(text: &[u8]) -> bool {
    text.split(u8::is_ascii_whitespace).any(|word| word.starts_with(b"#"))
}

fn opens_group(pair: &[u8]) -> bool {
    matches!(pair, [b'?' | b'*' | b'+' | b'@' | b'!', b'('])
}

fn contains(text: &[u8], part: &[u8]) -> bool {
    text.windows(part.len()).any(|window| window == part)
}

/// Pays no heed to the quotes around a command: whether they count is what is under test.
fn has_tame_commands(text: &[u8]) -> bool {
    let in_backticks = text.split(|&byte| byte == b'`').skip(1).step_by(2);
    let is_tame_at = |at| match &text[at..] {
        [b'$', b'(', b'(', rest @ ..] => is_arithmetic(rest),
        [b'$', b'(', b'<', rest @ ..] if !rest.starts_with(b"(") => is_local_file(rest),
        [b'$' | b'<' | b'>', b'(', rest @ ..] => {
            after_command(rest).is_some_and(|rest| matches!(rest, [] | [b')', ..]))
        }
        [b'$' | b'(', b'\\', b'\n', ..] => false,
        _ => true,
    };
    in_backticks.into_iter().all(|command| after_command(command) == Some(b""))
        && (0..text.len()).all(is_tame_at)
}

/// What follows the `echo` or `printf` command, if any, at the start of `text`.
fn after_command(text: &[u8]) -> Option<&[u8]> {
    let rest = [&b"echo"[..], b"printf"].iter().find_map(|name| text.strip_prefix(*name));
    let rest = match rest {
        Some(rest @ ([] | [b' ' | b')', ..])) => rest,
        _ => return matches!(text, [] | [b')', ..]).then_some(text),
    };
    let mut scanner = Scanner { rest, groups: false };
    scanner.up_to(OPERATORS).map(|()| scanner.rest)
}

fn is_local_file(text: &[u8]) -> bool {
    let mut name = text.iter().take_while(|&&byte| byte != b')');
    name.all(|byte| byte.is_ascii_alphanumeric() || b" $*?\"".contains(byte))
}

/// Whether what follows `$((` cannot turn out to be a subshell.
fn is_arithmetic(text: &[u8]) -> bool {
    let mut scanner = Scanner { rest: text, groups: false };
    match scanner.enclosed(b'(', b')') {
        Some(()) => matches!(scanner.rest, [] | [b')', ..]),
        None => !text.contains(&b')'),
    }
}

/// Steps over quotes and expansions. Its methods give `None` at one that is not closed.
struct Scanner<'a> {
    rest: &'a [u8],
    /// Whether `@(…)` and its kin are part of a word.
    groups: bool,
}

impl Scanner<'_> {
    fn up_to(&mut self, ends: &[u8]) -> Option<()> {
        while let Some(first) = self.rest.first() {
            match self.rest {
                [b'?' | b'*' | b'+' | b'@' | b'!', b'(', ..] if self.groups => {
                    self.skip(2).enclosed(b'(', b')')?;
                }
                _ if ends.contains(first) => break,
                _ => self.unit()?,
            }
        }
        Some(())
    }

    /// Steps past the `close` that matches an `open` just read.
    fn enclosed(&mut self, open: u8, close: u8) -> Option<()> {
        loop {
            match *self.rest.first()? {
                byte if byte == close => break,
                byte if byte == open => self.skip(1).enclosed(open, close)?,
                b'\'' if close == b'"' => self.rest = &self.rest[1..],
                b'$' if close == b'"' && self.rest.starts_with(b"$'") => {
                    self.rest = &self.rest[2..]
                }
                _ => self.unit()?,
            }
        }
        self.skip(1);
        Some(())
    }

    fn unit(&mut self) -> Option<()> {
        match self.rest {
            [b'$', b'{', ..] => return self.skip(2).enclosed(b'}', b'}'),
            [b'$', b'(', ..] => return self.skip(2).enclosed(b'(', b')'),
            [b'$', b'[', ..] => return self.skip(2).enclosed(b'[', b']'),
            [b'"', ..] => return self.skip(1).enclosed(b'"', b'"'),
            [b'$', b'\'', ..] => return self.skip(2).escaped(b'\''),
            [b'`', ..] => return self.skip(1).escaped(b'`'),
            [b'\'', rest @ ..] => self.skip(rest.iter().position(|&byte| byte == b'\'')? + 2),
            [b'\\', _, ..] | [b'$', b'$', ..] => self.skip(2),
            _ => self.skip(1),
        };
        Some(())
    }

    /// Steps past the next `close` that no backslash protects.
    fn escaped(&mut self, close: u8) -> Option<()> {
        while *self.rest.first()? != close {
            self.skip(if self.rest[0] == b'\\' { 2 } else { 1 });
        }
        self.skip(1);
        Some(())
    }

    fn skip(&mut self, count: usize) -> &mut Self {
        self.rest = self.rest.get(count..).unwrap_or_default();
        self
    }
}
