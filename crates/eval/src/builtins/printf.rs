//! `printf -v`.

use shword_word::{Budget, Limit, Locale};

use super::flags::Flags;
use crate::report::Reason;
use crate::run::{Arg, Call, Flow, Shell, Status};
use crate::words::{Form, Unknown};

impl Shell<'_> {
    /// `printf`, whose name is the first of `args`.
    pub(super) fn printf(&mut self, call: &Call, args: &[Arg]) -> Flow {
        let Some(flags) = Flags::parse(&args[1..], b"v") else {
            // A format that is not known may be `-vname`. In a file it is taken for a format.
            self.pass_over(call, &args[0])?;
            return if self.mode.is_inspecting() {
                self.run_unknown_code(call.span, Reason::Hazard)
            } else {
                Ok(())
            };
        };
        // `%n` assigns to the variable that its argument names.
        let format = flags.operands.first().map(|it| it.text.as_deref());
        if flags.operands.len() > 1
            && format.is_some_and(|it| {
                it.is_err() && self.mode.is_inspecting() || it.is_ok_and(may_assign)
            })
        {
            self.unsupported("`%n`", call.span)?;
            return self.run_unknown_code(call.span, Reason::Hazard);
        }
        let Some(name) = flags.value(b'v') else { return self.pass_over(call, &args[0]) };
        let text = match flags.operands.iter().map(Arg::known).collect::<Result<Vec<_>, _>>() {
            Ok(operands) => {
                self.trials.catch_up(&mut self.knowledge);
                let locale = &self.trials.settings().locale;
                match formatted(&operands, locale, &mut self.budget)? {
                    Some(text) => Ok(text),
                    None => {
                        Err(self.unsupported("this format or argument of `printf`", call.span)?)
                    }
                }
            }
            Err(unknown) => Err(unknown),
        };
        self.status = Status::from(text.as_ref().map(|_| true).map_err(Clone::clone));
        self.store_by_name(name, text.map_err(|it| Unknown { form: Form::OneField, ..it }))
    }
}

fn may_assign(format: &[u8]) -> bool {
    let mut rest = format;
    while let Some(percent) = memchr::memchr(b'%', rest) {
        let Some((conversion, after)) = Conversion::read(&rest[percent + 1..]) else { break };
        if conversion.letter == b'n' {
            return true;
        }
        rest = after;
    }
    false
}

/// What follows a `%`.
struct Conversion<'f> {
    flags: &'f [u8],
    /// Digits, or a `*` that takes the number from an argument.
    width: &'f [u8],
    precision: Option<&'f [u8]>,
    letter: u8,
}

impl<'f> Conversion<'f> {
    fn read(mut rest: &'f [u8]) -> Option<(Self, &'f [u8])> {
        let mut take = |set: &[u8]| {
            let taken;
            (taken, rest) = rest.split_at(rest.iter().take_while(|it| set.contains(it)).count());
            taken
        };
        let flags = take(b"-+ #0'");
        let width = take(b"0123456789*");
        let precision = (!take(b".").is_empty()).then(|| take(b"0123456789*"));
        take(b"hjlLtz");
        let (&letter, rest) = rest.split_first()?;
        Some((Self { flags, width, precision, letter }, rest))
    }
}

/// The output for the format and arguments in `operands`. `None` for floating point, times, and
/// whatever bash complains of.
fn formatted(operands: &[&[u8]], locale: &Locale, budget: &mut Budget) -> Flow<Option<Vec<u8>>> {
    let Some((format, args)) = operands.split_first() else { return Ok(None) };
    let mut printer =
        Printer { args: args.iter(), locale, out: Vec::new(), room: budget.left(Limit::Bytes) };
    // The format is used again until the arguments are used up.
    loop {
        let left = printer.args.len();
        let start = printer.out.len();
        let is_done = printer.print(format).is_some();
        budget.spend(Limit::Work, 100 + 10 * format.len())?;
        budget.spend(
            Limit::Bytes,
            if printer.room == 0 { usize::MAX } else { printer.out.len() - start },
        )?;
        if !is_done || printer.args.len() == 0 || printer.args.len() == left {
            return Ok(is_done.then_some(printer.out));
        }
    }
}

struct Printer<'p> {
    args: std::slice::Iter<'p, &'p [u8]>,
    locale: &'p Locale,
    out: Vec<u8>,
    /// How many bytes of padding may still be made. It is 0 once more were asked for.
    room: u64,
}

impl<'p> Printer<'p> {
    fn print(&mut self, mut format: &[u8]) -> Option<()> {
        while let Some(percent) = memchr::memchr(b'%', format) {
            self.out.extend(self.unescaped(&format[..percent])?);
            let conversion;
            (conversion, format) = Conversion::read(&format[percent + 1..])?;
            self.convert(&conversion)?;
        }
        self.out.extend(self.unescaped(format)?);
        Some(())
    }

    /// The escapes are those of `$'…'`, but for a few that are left to bash.
    fn unescaped(&self, text: &[u8]) -> Option<Vec<u8>> {
        let differs = text.windows(2).any(|it| matches!(it, [b'\\', b'c' | b'0']));
        (!differs).then(|| shword_quote::decode_ansi_c(text, self.locale.encoding()))
    }

    fn next_text(&mut self) -> &'p [u8] {
        self.args.next().copied().unwrap_or_default()
    }

    /// A number as C writes it, or the code of the character after a quote.
    fn next_number(&mut self) -> Option<i64> {
        let text = std::str::from_utf8(self.next_text()).ok()?.trim_ascii_start();
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let number = match digits.as_bytes() {
            _ if text.is_empty() => 0,
            [b'\'' | b'"', rest @ ..] => {
                rest.first().map_or(Some(0), |&it| it.is_ascii().then_some(it.into()))?
            }
            [b'0', b'x' | b'X', ..] => i64::from_str_radix(&digits[2..], 16).ok()?,
            [b'0', ..] => i64::from_str_radix(digits, 8).ok()?,
            [b'1'..=b'9', ..] => digits.parse().ok()?,
            _ => return None,
        };
        Some(if text.starts_with('-') { -number } else { number })
    }

    /// A width or a precision, which is paid for before anything is padded.
    fn size(&mut self, written: &[u8]) -> Option<i64> {
        let size = match written {
            b"" => 0,
            b"*" => self.next_number()?,
            digits => std::str::from_utf8(digits).ok()?.parse().ok()?,
        };
        self.room = self.room.saturating_sub(size.unsigned_abs());
        (self.room > 0).then_some(size)
    }

    fn convert(&mut self, conversion: &Conversion<'_>) -> Option<()> {
        let Conversion { flags, letter, .. } = *conversion;
        let width = self.size(conversion.width)?;
        let precision = conversion.precision.map_or(Some(-1), |it| self.size(it))?;
        let precision = usize::try_from(precision).ok();
        let is_left = flags.contains(&b'-') || width < 0;
        let width = usize::try_from(width.unsigned_abs()).ok()?;
        let mut text = match letter {
            b'%' => {
                self.out.push(b'%');
                return Some(());
            }
            b's' => self.next_text().to_vec(),
            b'c' => vec![*self.next_text().first()?],
            b'b' => Some(self.next_text())
                .filter(|it| !it.windows(2).any(|it| matches!(it, [b'\\', b'\'' | b'"' | b'?'])))
                .and_then(|it| self.unescaped(it))?,
            b'q' => backslashed(self.next_text())?,
            _ => {
                let zeros = if flags.contains(&b'0') && !is_left && precision.is_none() {
                    width
                } else {
                    0
                };
                integer(self.next_number()?, conversion, precision.unwrap_or(1), zeros)?
                    .into_bytes()
            }
        };
        if let (b's' | b'b' | b'q', Some(precision)) = (letter, precision) {
            text.truncate(precision);
        }
        let padding = vec![b' '; width.saturating_sub(text.len())];
        self.out.extend(if is_left { [text, padding] } else { [padding, text] }.concat());
        Some(())
    }
}

/// `number` with at least `least_digits` digits, and with zeros up to `least_length` in all.
fn integer(
    number: i64,
    conversion: &Conversion<'_>,
    least_digits: usize,
    least_length: usize,
) -> Option<String> {
    let has = |flag| conversion.flags.contains(&flag);
    let (prefix, digits) = match conversion.letter {
        _ if has(b'\'') || has(b'#') || least_digits == 0 => return None,
        b'd' | b'i' if number < 0 => ("-", number.unsigned_abs().to_string()),
        b'd' | b'i' if has(b'+') => ("+", number.to_string()),
        b'd' | b'i' => (if has(b' ') { " " } else { "" }, number.to_string()),
        b'u' => ("", (number as u64).to_string()),
        b'o' => ("", format!("{number:o}")),
        b'x' => ("", format!("{number:x}")),
        b'X' => ("", format!("{number:X}")),
        _ => return None,
    };
    let zeros =
        least_digits.max(least_length.saturating_sub(prefix.len())).saturating_sub(digits.len());
    Some([prefix, &"0".repeat(zeros), &digits].concat())
}

/// `%q` of printable ASCII, which gets backslashes and not quotes.
fn backslashed(text: &[u8]) -> Option<Vec<u8>> {
    let mut quoted = if text.is_empty() { b"''".to_vec() } else { Vec::new() };
    for (position, &byte) in text.iter().enumerate() {
        let may_expand = position == 0 || byte == b'~' && b"=:".contains(&text[position - 1]);
        match byte {
            b'#' | b'~' if may_expand => quoted.push(b'\\'),
            _ if b" !\"$&'()*,;<>?[\\]^`{|}".contains(&byte) => quoted.push(b'\\'),
            _ if !byte.is_ascii_graphic() => return None,
            _ => {}
        }
        quoted.push(byte);
    }
    Some(quoted)
}
