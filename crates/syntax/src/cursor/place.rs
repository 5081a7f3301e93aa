//! The quoting that suits each place in a script.

use std::ops::Range;

use shword_word::{Error, ErrorKind, Result, is_name_byte, is_name_start};

use super::Draft;
use crate::bytes::ByteSet;
use crate::scan::Construct;

/// What the constructs around a value mean for it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    /// The innermost one, which says how the value is written.
    innermost: Option<Construct>,
    takes: Takes,
    /// Whether a `$(…)` has been passed. What is around that gets only its output.
    is_in_commands: bool,
    /// Whether it is in the `(…)` of an assignment, where bash may overlook a bare backslash.
    is_in_list: bool,
    /// Whether a `<<-` around it drops the tabs at the start of each line.
    loses_tabs: bool,
    /// Whether a here-document further out drops each backslash and newline, even in quotes.
    loses_continuations: bool,
}

/// Which values a place takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Takes {
    #[default]
    Any,
    /// Those that mean nothing to a shell, whatever quotes are around them.
    Plain,
    Digits,
}

/// What the text before a value has begun, and the value could go on with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Begun {
    Nothing,
    /// A `\` or a `$`.
    Sign,
    /// A `$name`.
    Name,
}

impl Place {
    /// Puts `construct` around the place as it is known so far.
    #[inline]
    pub(super) fn enclose(&mut self, construct: Construct) {
        match construct {
            Construct::Commands => self.is_in_commands = true,
            Construct::List => self.is_in_list = true,
            Construct::Opaque if !self.is_in_commands => self.takes = self.takes.max(Takes::Plain),
            Construct::Arithmetic if !self.is_in_commands => self.takes = Takes::Digits,
            Construct::Unsure => {
                self.takes = self.takes.max(Takes::Plain);
                self.innermost = None;
            }
            Construct::HereDoc { is_quoted, is_indented } => {
                self.loses_tabs |= is_indented;
                self.loses_continuations |= !is_quoted && self.innermost.is_some();
            }
            _ => {}
        }
        self.innermost.get_or_insert(construct);
    }

    /// Appends `value`, which stands for the mark at `mark` in `text`.
    #[inline]
    pub(super) fn write(
        &self,
        value: &[u8],
        text: &[u8],
        mark: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        const IN_DOUBLE_QUOTES: ByteSet = ByteSet::new(b"\\$`\"");
        const IN_HERE_DOC: ByteSet = ByteSet::new(b"\\$`");
        self.check(value)?;
        let (before, next) = (&text[..mark], text.get(mark + 1));
        // `bin` directly after `$HOME` would make it `$HOMEbin`, and so would nothing before `bin`.
        let may_lengthen = match value.first() {
            Some(&first) => is_name_byte(first),
            None => next.is_some_and(|&it| is_name_byte(it) || it == Draft::MARK || it == b'\\'),
        };
        let apostrophe: &[u8] = if self.is_in_list { br#"'"'"'"# } else { br"'\''" };
        match self.innermost {
            Some(Construct::SingleQuotes) => replace(value, b'\'', apostrophe, out),
            Some(Construct::Comment) => replace(value, b'\n', b"\n# ", out),
            Some(Construct::HereDoc { is_quoted: true, .. }) => out.extend_from_slice(value),
            Some(Construct::AnsiC) if is_escaped(before) => return Err(after_sign()),
            Some(Construct::AnsiC) => {
                out.extend(if may_be_in_escape(before) { &b"'$'"[..] } else { b"" });
                // In a substitution, bash itself would write a `\'` as `'\''`.
                let apostrophe: &[u8] = if self.is_in_list { br#"'"'"$'"# } else { br"\'" };
                let mut escaped = Vec::new();
                replace(value, b'\\', br"\\", &mut escaped);
                replace(&escaped, b'\'', apostrophe, out);
            }
            innermost => match (innermost, self.begun(before)) {
                (_, Begun::Sign) => return Err(after_sign()),
                (Some(Construct::Word), _) => {
                    out.push(b'\'');
                    replace(value, b'\'', apostrophe, out);
                    out.push(b'\'');
                }
                (Some(Construct::DoubleQuotes), Begun::Name) if may_lengthen => {
                    out.extend(b"\"\"");
                    escape(value, &IN_DOUBLE_QUOTES, out);
                }
                (_, Begun::Name) if may_lengthen => {
                    let error = refused("directly after a $name");
                    return Err(error.with_help("put that name in braces, as in ${name}"));
                }
                (Some(Construct::DoubleQuotes), _) => escape(value, &IN_DOUBLE_QUOTES, out),
                _ => escape(value, &IN_HERE_DOC, out),
            },
        }
        Ok(())
    }

    #[inline]
    fn check(&self, value: &[u8]) -> Result<()> {
        let is_all = |is_safe: fn(&u8) -> bool| !value.is_empty() && value.iter().all(is_safe);
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_./:@+-".contains(byte);
        let takes = if self.innermost.is_some() { self.takes } else { Takes::Plain };
        match takes {
            Takes::Any if value.contains(&0) => {
                Err(refused("in a script, since it has a NUL byte"))
            }
            // Bash marks quoted text with these two, and `a=([0]="\x01")` keeps the mark.
            Takes::Any if self.is_in_list && value.iter().any(|it| matches!(it, 0x01 | 0x7f)) => {
                Err(refused("in a list, since it has the byte 0x01 or 0x7f"))
            }
            Takes::Plain if !is_all(is_plain) => Err(refused(
                "where bash reads it again, as in backticks, ${…}, [[ … -eq … ]] and after >&",
            )),
            Takes::Digits if !is_all(u8::is_ascii_digit) => {
                Err(refused("inside arithmetic, a subscript or ${…}, since it is no number"))
            }
            _ => Ok(()),
        }
    }

    /// What `before` leaves open. Bash drops line continuations first, so they part nothing.
    #[inline]
    fn begun(&self, mut before: &[u8]) -> Begun {
        let mut first_of_name = None;
        loop {
            before = match before {
                [rest @ .., byte] if is_name_byte(*byte) => {
                    first_of_name = Some(*byte);
                    rest
                }
                [rest @ .., b'\\', b'\n'] if !is_escaped(rest) => rest,
                _ => break,
            };
        }
        let dollars = before.iter().rev().take_while(|&&byte| byte == b'$').count();
        // `$$` is complete and `\$` is text. Backticks drop a backslash, so there they may not be.
        let is_exact = self.takes == Takes::Any;
        let is_open = match is_exact {
            true => (dollars % 2 == 1) != is_escaped(&before[..before.len() - dollars]),
            false => dollars > 0 || before.ends_with(b"\\"),
        };
        match first_of_name {
            None if is_open => Begun::Sign,
            Some(first) if is_open && dollars > 0 && is_name_start(first) => Begun::Name,
            _ => Begun::Nothing,
        }
    }

    /// Checks that a here-document takes nothing from the text at `value` in `script`.
    #[inline]
    pub(super) fn check_lines(&self, script: &[u8], value: &Range<usize>) -> Result<()> {
        if !self.loses_tabs && !self.loses_continuations {
            return Ok(());
        }
        // The bytes on both sides count too: a value may end in a newline, before a written tab.
        let run =
            |bytes: &mut dyn Iterator<Item = &u8>, of| bytes.take_while(|&&it| it == of).count();
        let start = value.start - run(&mut script[..value.start].iter().rev(), b'\t');
        let end = value.end + run(&mut script[value.end..].iter(), b'\\');
        let has = |range: Range<usize>, pair: &[u8]| {
            script[range.start..range.end.min(script.len())].windows(2).any(|it| it == pair)
        };
        let begins_line = script[..start].ends_with(b"\n");
        let loses_tab = has(value.start..value.end + 1, b"\n\t")
            || begins_line && script.get(value.start) == Some(&b'\t');
        if self.loses_tabs && loses_tab {
            let error = refused("after <<-, which would drop a tab at the start of a line");
            return Err(error.with_help("write << without the dash"));
        }
        if self.loses_continuations && has(value.start.saturating_sub(1)..end + 1, b"\\\n") {
            return Err(refused(
                "in a command in a here-document, which drops a \\ before a newline",
            ));
        }
        Ok(())
    }

    /// Whether `value` cannot have moved anything, since the parser passes over each of its bytes
    /// as it passed over the mark. To be part of a delimiter, it would begin with one of their bytes.
    #[inline]
    pub(super) fn is_sure_of(&self, value: &[u8], delimiter_bytes: &[u8]) -> bool {
        const SPECIAL: ByteSet = ByteSet::new(b"'\"\\$`)\t\n");
        self.takes == Takes::Any
            && SPECIAL.find(value, 0) == value.len()
            && value.first().map_or(delimiter_bytes.is_empty(), |it| !delimiter_bytes.contains(it))
    }
}

/// Whether `text` ends in a backslash that no other one escapes.
fn is_escaped(text: &[u8]) -> bool {
    text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

/// Whether `text` may end inside an escape of `$'…'`, such as `\u00`, `\1` or `\c`.
fn may_be_in_escape(text: &[u8]) -> bool {
    let digits = text.iter().rev().take_while(|it| it.is_ascii_hexdigit() || b"xuU{".contains(it));
    let (before, tail) = text.split_at(text.len() - digits.count());
    before.ends_with(b"\\") && matches!(tail, [b'0'..=b'7' | b'x' | b'u' | b'U' | b'c', ..])
}

#[inline]
fn escape(mut text: &[u8], special: &ByteSet, out: &mut Vec<u8>) {
    loop {
        let (plain, rest) = text.split_at(special.find(text, 0));
        out.extend_from_slice(plain);
        let [byte, rest @ ..] = rest else { return };
        out.extend([b'\\', *byte]);
        text = rest;
    }
}

#[inline]
fn replace(text: &[u8], special: u8, replacement: &[u8], out: &mut Vec<u8>) {
    for (index, part) in text.split(|&byte| byte == special).enumerate() {
        out.extend(if index > 0 { replacement } else { b"" });
        out.extend_from_slice(part);
    }
}

fn after_sign() -> Error {
    refused("directly after a \\ or a $").with_help("put another \\ before that, if it is text")
}

pub(super) fn refused(place: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("no quoting keeps this value as text {place}"))
        .with_help("assign the value to a variable of the script first, and use that here")
}
