//! Time formats as glibc reads them in the C locale.
//!
//! The C function would consult the process's own zone, which a `FixedMachine` must not reveal.

use crate::Time;
use crate::calendar::Date;

/// The size of bash's buffer. For a time that does not fit, such as `\D{%200Y}`, it shows nothing.
const MOST_BYTES: usize = 127;

const WEEKDAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
];

/// What a conversion stands for, before flags and width.
enum Field<'a> {
    /// A value and its usual width, filled with zeros.
    Number(i64, usize),
    /// The same, filled with spaces.
    Spaced(i64, usize),
    Text(&'a str),
    Format(&'static str),
    /// The zone's offset, in minutes.
    Offset(i64),
}

/// One `%…`.
struct Conversion<'a> {
    written: &'a [u8],
    flags: &'a [u8],
    width: usize,
    /// `None` if the format ends first, or the letter does not go with its `E` or `O`.
    letter: Option<u8>,
}

/// `time` written in `format`, or `None` if that is too long.
pub(crate) fn format(format: &[u8], time: &Time) -> Option<Vec<u8>> {
    write(format, &Date::of(time), time)
}

fn write(mut format: &[u8], date: &Date, time: &Time) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    while let Some(&byte) = format.first() {
        if byte == b'%' {
            let conversion = Conversion::parse(format)?;
            out.extend(conversion.render(date, time)?);
            format = &format[conversion.written.len()..];
        } else {
            out.push(byte);
            format = &format[1..];
        }
        if out.len() > MOST_BYTES {
            return None;
        }
    }
    Some(out)
}

impl<'a> Conversion<'a> {
    /// Reads the conversion that `format` starts with, unless it is too wide.
    fn parse(format: &'a [u8]) -> Option<Self> {
        let mut rest = &format[1..];
        let mut take = |most: usize, allowed: &[u8]| {
            let length = rest.iter().take(most).take_while(|byte| allowed.contains(byte)).count();
            let taken;
            (taken, rest) = rest.split_at(length);
            taken
        };
        let flags = take(usize::MAX, b"_-0^#");
        let width = take(usize::MAX, b"0123456789").iter().try_fold(0, |width, digit| {
            Some(width * 10 + usize::from(digit - b'0')).filter(|&width| width <= MOST_BYTES)
        })?;
        let refused: &[u8] = match take(1, b"EO") {
            b"E" => b"aAbBdDeFgGhHIjklmMSUVwW",
            b"O" => b"aAcDFxXY",
            _ => b"",
        };
        let letter = rest.first().copied().filter(|letter| !refused.contains(letter));
        rest = rest.get(1..).unwrap_or_default();
        Some(Self { written: &format[..format.len() - rest.len()], flags, width, letter })
    }

    fn render(&self, date: &Date, time: &Time) -> Option<Vec<u8>> {
        let mut text = match self.letter.and_then(|letter| field(letter, date, time)) {
            Some(Field::Number(value, width)) => self.number(value, width, b'0'),
            Some(Field::Spaced(value, width)) => self.number(value, width, b'_'),
            Some(Field::Text(text)) => text.into(),
            Some(Field::Format(format)) => write(format.as_bytes(), date, time)?,
            Some(Field::Offset(minutes)) => {
                // In `%7z`, glibc pads the sign and the digits to 7 columns each.
                let sign = self.fill(if minutes < 0 { "-" } else { "+" }.into());
                let digits = self.number(minutes.abs() / 60 * 100 + minutes.abs() % 60, 4, b'0');
                [sign, self.fill(digits)].concat()
            }
            None => self.written.to_vec(),
        };
        match (self.letter, self.flags.contains(&b'#')) {
            (Some(b'P'), _) | (Some(b'p' | b'Z'), true) => text.make_ascii_lowercase(),
            (Some(b'a' | b'A' | b'b' | b'B' | b'h'), true) => text.make_ascii_uppercase(),
            _ if self.flags.contains(&b'^') => text.make_ascii_uppercase(),
            _ => {}
        }
        Some(self.fill(text))
    }

    /// The last flag that says how to pad.
    fn padding(&self) -> Option<u8> {
        self.flags.iter().copied().rfind(|flag| b"_-0".contains(flag))
    }

    fn number(&self, value: i64, usual_width: usize, usual_padding: u8) -> Vec<u8> {
        let width = self.width.max(usual_width);
        match self.padding().unwrap_or(usual_padding) {
            b'0' => format!("{value:0width$}").into(),
            b'_' => format!("{value:width$}").into(),
            _ => value.to_string().into(),
        }
    }

    fn fill(&self, text: Vec<u8>) -> Vec<u8> {
        let filler = if self.padding() == Some(b'0') { b'0' } else { b' ' };
        [vec![filler; self.width.saturating_sub(text.len())], text].concat()
    }
}

fn field<'a>(letter: u8, date: &Date, time: &'a Time) -> Option<Field<'a>> {
    let hour = date.second_of_day / 3600;
    let clock_hour = (hour + 11) % 12 + 1;
    Some(match letter {
        b'a' => Field::Text(&WEEKDAYS[date.weekday as usize][..3]),
        b'A' => Field::Text(WEEKDAYS[date.weekday as usize]),
        b'b' | b'h' => Field::Text(&MONTHS[date.month][..3]),
        b'B' => Field::Text(MONTHS[date.month]),
        b'c' => Field::Format("%a %b %e %H:%M:%S %Y"),
        b'C' => Field::Number(date.year.div_euclid(100), 2),
        b'd' => Field::Number(date.day, 2),
        b'D' | b'x' => Field::Format("%m/%d/%y"),
        b'e' => Field::Spaced(date.day, 2),
        b'F' => Field::Format("%Y-%m-%d"),
        b'g' => Field::Number(date.iso_week().0.rem_euclid(100), 2),
        b'G' => Field::Number(date.iso_week().0, 1),
        b'H' => Field::Number(hour, 2),
        b'I' => Field::Number(clock_hour, 2),
        b'j' => Field::Number(date.day_of_year + 1, 3),
        b'k' => Field::Spaced(hour, 2),
        b'l' => Field::Spaced(clock_hour, 2),
        b'm' => Field::Number(date.month as i64 + 1, 2),
        b'M' => Field::Number(date.second_of_day / 60 % 60, 2),
        b'n' => Field::Text("\n"),
        b'p' | b'P' => Field::Text(if hour < 12 { "AM" } else { "PM" }),
        b'r' => Field::Format("%I:%M:%S %p"),
        b'R' => Field::Format("%H:%M"),
        b's' => Field::Spaced(time.unix_seconds, 1),
        b'S' => Field::Number(date.second_of_day % 60, 2),
        b't' => Field::Text("\t"),
        b'T' | b'X' => Field::Format("%H:%M:%S"),
        b'u' => Field::Number(date.days_since_monday() + 1, 1),
        b'U' => Field::Number((date.day_of_year + 7 - date.weekday) / 7, 2),
        b'V' => Field::Number(date.iso_week().1, 2),
        b'w' => Field::Number(date.weekday, 1),
        b'W' => Field::Number((date.day_of_year + 7 - date.days_since_monday()) / 7, 2),
        b'y' => Field::Number(date.year.rem_euclid(100), 2),
        b'Y' => Field::Number(date.year, 1),
        b'z' => Field::Offset((time.seconds_east / 60).into()),
        b'Z' => Field::Text(&time.zone),
        b'%' => Field::Text("%"),
        _ => return None,
    })
}
