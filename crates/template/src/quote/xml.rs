//! Values in XML.

use shword_syntax::{Draft, Ending, Refusal};
use shword_word::{Error, ErrorKind, Result};

use super::{as_text, refused};
use crate::input::is_continuation;

const OPEN_CDATA: &[u8] = b"<![CDATA[";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Text,
    Tag,
    /// Inside this kind of quotes in a tag.
    Attribute(u8),
    CData,
    Comment,
    /// After `<?`, up to the first blank.
    Target,
    Instruction,
    /// In `<!DOCTYPE …>`, or in a declaration inside it.
    Declaration,
    /// Inside this kind of quotes in a declaration.
    Literal(u8),
    /// In the `[…]` of `<!DOCTYPE`, between declarations.
    Subset,
}

#[derive(Default)]
pub(crate) struct Writer {
    state: State,
    /// What a `>` leads back to: [`State::Text`] or [`State::Subset`].
    ground: State,
    /// Whether an `&` has begun a reference that has not ended.
    is_in_reference: bool,
    /// The last two bytes that were written in this state.
    last: [u8; 2],
}

impl Writer {
    pub(super) fn fill(
        &mut self,
        draft: &Draft,
        ending: Ending,
        out: &mut Vec<u8>,
    ) -> Result<usize, Refusal> {
        let text = draft.text();
        // No delimiter is longer than that of CDATA, and none has a newline.
        let end = match ending {
            Ending::Open if !text.ends_with(b"\n") => {
                let sure = &text[..text.len().saturating_sub(OPEN_CDATA.len())];
                sure.iter().rposition(|&byte| !is_continuation(byte)).unwrap_or(0)
            }
            _ => text.len(),
        };
        let (mut at, mut index) = (0, 0);
        loop {
            let start = at;
            let mark = draft.mark(index).filter(|&mark| mark < end);
            while at < mark.unwrap_or(end) {
                at += self.plain_len(&text[at..mark.unwrap_or(end)]);
                at += self.pass(&text[at..]);
            }
            out.extend_from_slice(&text[start..at]);
            if mark.is_none() {
                return Ok(at);
            }
            (at, index) = (at + 1, index + 1);
            let written = self.write(draft.value(index - 1), &text[at..], out);
            written.map_err(|cause| draft.refuse(index - 1, cause))?;
        }
    }

    /// The length of what cannot matter at the start of an element's `text`. Its last two bytes are
    /// left for [`pass`](Self::pass) to remember.
    #[inline]
    fn plain_len(&self, text: &[u8]) -> usize {
        if self.state != State::Text || self.is_in_reference || text.len() <= 2 {
            return 0;
        }
        memchr::memchr2(b'<', b'&', text).unwrap_or(text.len() - 2)
    }

    /// Moves past the delimiter or the one byte that `rest` begins with, and gives its length.
    #[inline]
    fn pass(&mut self, rest: &[u8]) -> usize {
        use State::{
            Attribute, CData, Comment, Declaration, Instruction, Literal, Subset, Tag, Target, Text,
        };
        let byte = rest[0];
        self.is_in_reference = byte == b'&'
            || self.is_in_reference
                && (byte == b'#' || !byte.is_ascii() || is_in_name(byte.into()));
        let (state, len) = match (self.state, rest) {
            (Text | Subset, [b'<', b'!', b'-', b'-', ..]) => (Comment, 4),
            (Text, [b'<', ..]) if rest.starts_with(OPEN_CDATA) => (CData, OPEN_CDATA.len()),
            (Text | Subset, [b'<', b'!', ..]) => (Declaration, 2),
            (Text | Subset, [b'<', b'?', ..]) => (Target, 2),
            (Text, [b'<', ..]) => (Tag, 1),
            (Tag, [b'"' | b'\'', ..]) => (Attribute(byte), 1),
            (Declaration, [b'"' | b'\'', ..]) => (Literal(byte), 1),
            (Attribute(quote), _) if byte == quote => (Tag, 1),
            (Literal(quote), _) if byte == quote => (Declaration, 1),
            (Target, [b' ' | b'\t' | b'\r' | b'\n', ..]) => (Instruction, 1),
            (Declaration, [b'[', ..]) => {
                self.ground = Subset;
                (Subset, 1)
            }
            (Subset, [b']', ..]) => {
                self.ground = Text;
                (Declaration, 1)
            }
            (Tag | Declaration, [b'>', ..]) => (self.ground, 1),
            (Target | Instruction, [b'?', b'>', ..]) => (self.ground, 2),
            (Comment, [b'-', b'-', b'>', ..]) | (CData, [b']', b']', b'>', ..]) => (self.ground, 3),
            _ => {
                self.last = [self.last[1], byte];
                return 1;
            }
        };
        (self.state, self.last) = (state, [0; 2]);
        len
    }

    /// Appends `value`, which `after` follows.
    #[inline]
    fn write(&mut self, value: &[u8], after: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let value = as_text(value, "XML")?;
        let is_forbidden = |it: &char| matches!(it, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
        if let Some(character) = value.chars().find(is_forbidden) {
            return Err(not_in_xml(character));
        }
        let start = out.len();
        match self.state {
            State::Text | State::Attribute(_) | State::Literal(_) if self.is_in_reference => {
                let message = "this value follows an &, and would be read as a reference";
                return Err(refused(message, "write &amp; for a plain &"));
            }
            State::Text | State::Attribute(_) => self.escape(value, after, out)?,
            State::CData => self.write_cdata(value, after, out),
            _ => {
                self.check_markup(value, after).map(|()| out.extend_from_slice(value.as_bytes()))?
            }
        }
        for &byte in &out[start.max(out.len().saturating_sub(2))..] {
            self.last = [self.last[1], byte];
        }
        Ok(())
    }

    #[inline]
    fn escape(&self, value: &str, after: &[u8], out: &mut Vec<u8>) -> Result<()> {
        // Text may not have a `]]>`, so a value must not complete one.
        let may_end_cdata = self.state == State::Text && may_go_on_to_end_cdata(after);
        if may_end_cdata && value.is_empty() && self.last[1] == b']' {
            return Err(refused("with this value empty, the text may have ]]>", "write > as &gt;"));
        }
        let mut rest = value.as_bytes();
        let is_special = |&byte: &u8| {
            matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\'' | ..b' ')
                || may_end_cdata && byte == b']'
        };
        while let Some(at) = rest.iter().position(is_special) {
            out.extend_from_slice(&rest[..at]);
            match rest[at] {
                b'&' => out.extend(b"&amp;"),
                b'<' => out.extend(b"&lt;"),
                b'>' => out.extend(b"&gt;"),
                b'"' => out.extend(b"&quot;"),
                b'\'' => out.extend(b"&apos;"),
                // In an attribute, a parser would turn tabs and line ends into spaces.
                byte => out.extend(format!("&#{byte};").as_bytes()),
            }
            rest = &rest[at + 1..];
        }
        out.extend_from_slice(rest);
        Ok(())
    }

    /// CDATA has no escapes. So the section is ended and begun again in the middle of a `]]>`, and
    /// around a CR, which a parser would turn into a newline.
    fn write_cdata(&self, value: &str, after: &[u8], out: &mut Vec<u8>) {
        const RESTART: &[u8] = b"]]><![CDATA[";
        let mut last = self.last;
        for byte in value.bytes() {
            if matches!((last, byte), ([b']', b']'], b'>') | ([_, b'\r'], b'\n')) {
                out.extend(RESTART);
            }
            match byte {
                b'\r' => out.extend(b"]]>&#13;<![CDATA["),
                _ => out.push(byte),
            }
            last = [last[1], if byte == b'\r' { b'[' } else { byte }];
        }
        if last[1] == b']' && may_go_on_to_end_cdata(after) {
            out.extend(RESTART);
        }
    }

    /// Checks a value for a place that has no escapes at all.
    fn check_markup(&self, value: &str, after: &[u8]) -> Result<()> {
        let last = char::from(self.last[1]);
        let (is_safe, message) = match self.state {
            State::Comment => {
                let next = after.first().map_or(' ', |&byte| char::from(byte));
                let has_dashes = format!("{last}{value}{next}").contains("--");
                (!has_dashes && !value.contains('\r'), "an XML comment cannot hold -- or a CR")
            }
            State::Instruction | State::Literal(_) => {
                let closes = after.starts_with(b">") && format!("{last}{value}").ends_with('?');
                let is_markup = closes || value.contains(['&', '<', '>', '"', '\'', '%', '\r']);
                (
                    !is_markup,
                    "this value has a character that is markup in a declaration or after <?",
                )
            }
            _ => {
                // After `<!-`, a dash would begin a comment.
                let goes_on = is_in_name(last) && self.state != State::Declaration;
                let begins = |first: char| goes_on || !matches!(first, '0'..='9' | '.' | '-');
                let is_name = value.starts_with(begins) && value.chars().all(is_in_name);
                (
                    is_name && self.state != State::Subset,
                    "where markup stands, a value must be a name",
                )
            }
        };
        let help = "move the reference into an element's text, or into the quotes of an attribute";
        if is_safe { Ok(()) } else { Err(refused(message, help)) }
    }
}

/// Whether `after` begins with what a `]]>` lacks after one or two brackets.
fn may_go_on_to_end_cdata(after: &[u8]) -> bool {
    matches!(after, [b'>', ..] | [b']', b'>', ..])
}

/// XML takes a few more characters in a name.
fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || matches!(character, '_' | ':' | '.' | '-')
        || character >= 'À' && character.is_alphabetic()
}

fn not_in_xml(character: char) -> Error {
    let code = u32::from(character);
    Error::new(ErrorKind::Encoding, format!("this value has U+{code:04X}, which XML cannot hold"))
        .with_help("remove the control character, or encode the value, as in Base64")
}
