//! The backslash escapes of a prompt, such as `\u` and `\D{%F}`.

use shword_word::{Error, ErrorKind, Limit, Result, Scope, ShellOption};

use crate::output::Output;
use crate::{Machine, Time, directory, strftime};

const WORK_PER_BYTE: usize = 8;
/// The cost of an escape such as `\u` or `\t`, which makes a system call or looks up an account.
const WORK_PER_LOOKUP: usize = 10_000;

/// What `\v` and `\V` give: the release of bash that shword follows.
const VERSION: &[u8] = b"5.2";
const RELEASE: &[u8] = b"5.2.15";

/// What `\!` gives. A script has no history, so each of its commands would be the first entry.
const HISTORY_NUMBER: u8 = b'1';

/// Replaces the escapes in `prompt`. The caller expands the result as if inside double quotes.
///
/// # Errors
///
/// A limit is passed, or `\u` needs the accounts and they cannot be read.
pub fn decode(prompt: &[u8], scope: &mut Scope<'_>, machine: &dyn Machine) -> Result<Vec<u8>> {
    pay_for(prompt.len(), scope)?;
    let mut decoder = Decoder { rest: prompt, scope, machine, time: None, out: Output::default() };
    while let Some(byte) = decoder.next_byte() {
        match byte {
            b'\\' => decoder.escape()?,
            b'!' if decoder.scope.has(ShellOption::Posix) => {
                let byte = if decoder.take(b'!') { b'!' } else { HISTORY_NUMBER };
                decoder.out.push(byte);
            }
            _ => decoder.out.push(byte),
        }
    }
    Ok(decoder.out.into_bytes())
}

/// Charges the budget for `length` bytes, each of which may be written with a backslash.
pub(crate) fn pay_for(length: usize, scope: &mut Scope<'_>) -> Result<()> {
    scope.budget().spend(Limit::Bytes, length.saturating_mul(2))?;
    scope.budget().spend(Limit::Work, length.saturating_mul(WORK_PER_BYTE))
}

struct Decoder<'a, 'v> {
    rest: &'a [u8],
    scope: &'a mut Scope<'v>,
    machine: &'a dyn Machine,
    /// Read once, so that the date and the time of one prompt agree.
    time: Option<Time>,
    out: Output,
}

impl<'a> Decoder<'a, '_> {
    fn next_byte(&mut self) -> Option<u8> {
        let (&byte, rest) = self.rest.split_first()?;
        self.rest = rest;
        Some(byte)
    }

    fn take(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).inspect(|rest| self.rest = rest).is_some()
    }

    /// Decodes what follows a backslash.
    fn escape(&mut self) -> Result<()> {
        if let Some(byte) = self.octal() {
            self.out.extend(if byte == 0 { &[] } else { std::slice::from_ref(&byte) });
            return Ok(());
        }
        let Some(letter) = self.next_byte() else {
            self.out.push(b'\\');
            return Ok(());
        };
        match letter {
            b'a' => self.out.push(0x07),
            b'e' => self.out.push(0x1b),
            b'n' => self.out.push(b'\n'),
            b'r' => self.out.push(b'\r'),
            b'\\' => self.out.push(b'\\'),
            b'[' | b']' => {}
            b'j' | b'#' => self.out.push(b'0'),
            b'!' => self.out.push(HISTORY_NUMBER),
            b'v' => self.out.extend(VERSION),
            b'V' => self.out.extend(RELEASE),
            _ => match self.look_up(letter)? {
                Some(text) => {
                    self.scope.budget().spend(Limit::Work, WORK_PER_LOOKUP)?;
                    pay_for(text.len(), self.scope)?;
                    self.out.insert(&text);
                }
                None => self.out.extend(&[b'\\', letter]),
            },
        }
        Ok(())
    }

    /// Takes three octal digits, or fewer if they end the prompt.
    fn octal(&mut self) -> Option<u8> {
        let (digits, rest) = self.rest.split_at(self.rest.len().min(3));
        if digits.is_empty() || !digits.iter().all(|digit| matches!(digit, b'0'..=b'7')) {
            return None;
        }
        self.rest = rest;
        Some(digits.iter().fold(0, |byte, digit| (byte << 3) | (digit - b'0')))
    }

    /// The text of an escape that depends on the machine or the scope, or `None` for no such escape.
    fn look_up(&mut self, letter: u8) -> Result<Option<Vec<u8>>> {
        let machine = self.machine;
        let settings = self.scope.settings();
        Ok(Some(match letter {
            b'$' => vec![if machine.is_root() { b'#' } else { b'$' }],
            b'u' => machine.look_up_user().map_err(|cause| {
                Error::new(ErrorKind::Io, format!("cannot look up the user's account: {cause}"))
            })?,
            b'H' => machine.host(),
            b'h' => machine.host().into_iter().take_while(|&byte| byte != b'.').collect(),
            b'l' => directory::last_part(machine.terminal().as_deref().unwrap_or(b"tty")).to_vec(),
            b's' => {
                pay_for(settings.shell_name().len(), self.scope)?;
                let name = directory::last_part(settings.shell_name());
                directory::visible(name, settings.locale.encoding())
            }
            b'w' => directory::show(directory::Part::Whole, self.scope, machine)?,
            b'W' => directory::show(directory::Part::Last, self.scope, machine)?,
            b'd' => self.format_time(b"%a %b %d"),
            b't' => self.format_time(b"%H:%M:%S"),
            b'T' => self.format_time(b"%I:%M:%S"),
            b'@' => self.format_time(b"%I:%M %p"),
            b'A' => self.format_time(b"%H:%M"),
            b'D' if self.take(b'{') => {
                let format = self.up_to_brace();
                self.format_time(if format.is_empty() { b"%X" } else { format })
            }
            _ => return Ok(None),
        }))
    }

    fn up_to_brace(&mut self) -> &'a [u8] {
        let mut parts = self.rest.splitn(2, |&byte| byte == b'}');
        let inside = parts.next().unwrap_or_default();
        self.rest = parts.next().unwrap_or_default();
        inside
    }

    fn format_time(&mut self, format: &[u8]) -> Vec<u8> {
        let time = self.time.get_or_insert_with(|| self.machine.time());
        strftime::format(format, time).unwrap_or_default()
    }
}
