//! `printf`, for text and whole numbers. Any other conversion gives an unknown result.

use shword_word::{Budget, Encoding, Limit};

use super::{Flags, Otherwise, finish, output, unmodelled};
use crate::field::{Field, all_known};
use crate::run::{Call, Dialect, Flow, Walk};
use crate::state::Status;
use crate::value::{Fill, Text};

pub(super) fn printf(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    print(walk, call, flags)?;
    // Bash 5.3 fails for `printf %d ''`, and 5.2 does not. Both print 0.
    if matches!(flags.operands, [format, rest @ ..] if rest.iter().any(|it| it.is("")) && converts(format, b"diouxX"))
    {
        walk.set_status(Status::Unknown(walk.place(call.span)));
    }
    Ok(())
}

fn print(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    // `%n` assigns to the variable that its argument names.
    let may_assign = match flags.operands {
        [format, rest @ ..] if format.exact().is_none() => {
            format.text.fill() == Fill::Any && (!rest.is_empty() || !format.is_one())
        }
        [format, _, ..] => converts(format, b"n"),
        _ => false,
    };
    if may_assign {
        return unmodelled(walk, call, Otherwise::Assign);
    }
    let name = flags.value(b'v');
    if name.is_none() && !walk.knowledge.state.streams.descriptors.is_output_captured {
        return output::print_or_skip(walk, call, None);
    }
    // Dash has other escapes, and no `%q`.
    let is_common = |it: &&[u8]| {
        !it.iter()
            .zip(it.iter().skip(1))
            .any(|it| matches!(it, (b'\\', b'e' | b'x' | b'\'' | b'"' | b'?') | (_, b'q')))
    };
    let text = match all_known(flags.operands) {
        Ok(all) if walk.nesting.dialect == Dialect::Sh && !all.iter().all(is_common) => Ok(None),
        Ok(all) => Ok(formatted(&all, &mut walk.budget)?),
        Err(hole) => Err(hole),
    };
    let Some(name) = name else {
        return output::print_or_skip(walk, call, text.ok().flatten().map(Text::from));
    };
    let text = match text {
        Ok(None) => Err(walk.unsupported("this format or argument of `printf`", call.span)?),
        text => text.map(Option::unwrap_or_default),
    };
    let status = Status::from(text.as_ref().map(|_| true).map_err(Clone::clone));
    walk.store_by_name(
        name,
        text.map_or_else(|hole| Text::hole(hole.with(Fill::Any)), Text::from),
    )?;
    finish(walk, status)
}

/// `text` with its escapes decoded. `None` if it has one that is neither a common letter nor begins
/// with one of `more`: the others differ between `printf`, `%b` and `echo -e`.
pub(super) fn unescaped(text: &[u8], more: &[u8]) -> Option<Vec<u8>> {
    let mut rest = text;
    while let Some(backslash) = memchr::memchr(b'\\', rest) {
        let (letter, after) = rest[backslash + 1..].split_first()?;
        let lacks_digits = *letter == b'x' && !after.first().is_some_and(u8::is_ascii_hexdigit);
        if !b"\\abefnrtv".contains(letter) && !more.contains(letter) || lacks_digits {
            return None;
        }
        rest = after;
    }
    // A NUL would end the text for this decoder, and not for `printf`.
    let decoded = shword_quote::decode_ansi_c(&[text, b"."].concat(), Encoding::Bytes);
    let has_nul = text.windows(3).any(|it| matches!(it, br"\x0" | br"\00" | br"\40"))
        || text.windows(2).enumerate().any(|(at, it)| {
            it == br"\0" && !text.get(at + 2).is_some_and(|it| (b'1'..=b'7').contains(it))
        });
    decoded.strip_suffix(b".").filter(|_| !has_nul).map(<[u8]>::to_vec)
}

/// Whether `format` has a conversion with one of these `letters`.
fn converts(format: &Field, letters: &[u8]) -> bool {
    let mut rest = format.text.known_bytes();
    while let Some(percent) = memchr::memchr(b'%', rest) {
        let Some((conversion, after)) = Conversion::read(&rest[percent + 1..]) else { break };
        if letters.contains(&conversion.letter) {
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
    is_long: bool,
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
        // A second dot is part of the precision, which is then no number.
        let precision = take(b".0123456789*").strip_prefix(b".");
        let is_long = take(b"hjlLtz").contains(&b'l');
        let (&letter, rest) = rest.split_first()?;
        Some((Self { flags, width, precision, is_long, letter }, rest))
    }
}

/// The output for the format and arguments in `operands`. `None` for floating point, times, and
/// whatever bash complains of.
fn formatted(operands: &[&[u8]], budget: &mut Budget) -> Flow<Option<Vec<u8>>> {
    let Some((format, args)) = operands.split_first() else { return Ok(None) };
    let mut printer =
        Printer { args: args.iter(), out: Vec::new(), room: budget.left(Limit::Bytes) };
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

/// The escapes that a format has beside the common letters.
const IN_FORMAT: &[u8] = b"x01234567'\"?";

struct Printer<'p> {
    args: std::slice::Iter<'p, &'p [u8]>,
    out: Vec<u8>,
    /// How many bytes of padding may still be made. It is 0 once more were asked for.
    room: u64,
}

impl<'p> Printer<'p> {
    fn print(&mut self, mut format: &[u8]) -> Option<()> {
        while let Some(percent) = memchr::memchr(b'%', format) {
            self.out.extend(unescaped(&format[..percent], IN_FORMAT)?);
            let conversion;
            (conversion, format) = Conversion::read(&format[percent + 1..])?;
            self.convert(&conversion)?;
        }
        self.out.extend(unescaped(format, IN_FORMAT)?);
        Some(())
    }

    fn next_text(&mut self) -> &'p [u8] {
        self.args.next().copied().unwrap_or_default()
    }

    /// A number as C writes it, or the code of the character after a quote.
    fn next_number(&mut self) -> Option<i64> {
        let whole = std::str::from_utf8(self.next_text()).ok()?;
        let text = whole.trim_start_matches(' ');
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (digits, radix) = match (whole.as_bytes(), unsigned.as_bytes()) {
            ([], _) => return Some(0),
            ([b'\'' | b'"', rest @ ..], _) => {
                return rest.first().map_or(Some(0), |&it| it.is_ascii().then_some(it.into()));
            }
            (_, [b'0', b'x' | b'X', ..]) => (&unsigned[2..], 16),
            (_, [b'0', ..]) => (unsigned, 8),
            _ => (unsigned, 10),
        };
        let number =
            i64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with(['-', '+']))?;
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
            b'%' if flags.is_empty()
                && conversion.width.is_empty()
                && conversion.precision.is_none() =>
            {
                self.out.push(b'%');
                return Some(());
            }
            b's' => self.next_text().to_vec(),
            b'c' => vec![*self.next_text().first()?],
            b'b' => unescaped(self.next_text(), b"x")?,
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
        // Bash 5.3 counts characters for `%ls`.
        let is_text = b"sbqc".contains(&letter);
        if is_text && !text.is_ascii() && conversion.is_long {
            return None;
        }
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
