//! Keeps a value as text in the file that it goes into.

use shword_word::{Error, ErrorKind, Result};

/// How the text of variables is quoted. The template's own text, defaults included, never is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quote {
    /// Not at all.
    #[default]
    None,
    /// For the inside of a JSON string. The template has the quotes: `"${NAME}"`.
    Json,
    /// For the text of an XML element, or of an attribute in either kind of quotes.
    Xml,
    /// For a shell script, to suit the quotes or the here-document around the reference.
    Shell,
}

pub(crate) fn json(text: &str, out: &mut Vec<u8>) {
    for byte in text.bytes() {
        match byte {
            b'"' | b'\\' => out.extend([b'\\', byte]),
            b'\n' => out.extend(br"\n"),
            b'\r' => out.extend(br"\r"),
            b'\t' => out.extend(br"\t"),
            0..=0x1f => out.extend(format!("\\u{byte:04x}").as_bytes()),
            _ => out.push(byte),
        }
    }
}

pub(crate) fn xml(text: &str, out: &mut Vec<u8>) -> Result<()> {
    for character in text.chars() {
        match character {
            '&' => out.extend(b"&amp;"),
            '<' => out.extend(b"&lt;"),
            '>' => out.extend(b"&gt;"),
            '"' => out.extend(b"&quot;"),
            '\'' => out.extend(b"&apos;"),
            // In an attribute, a parser would turn these into spaces.
            '\t' | '\n' | '\r' => out.extend(format!("&#{};", u32::from(character)).as_bytes()),
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => return Err(not_in_xml(character)),
            _ => out.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    Ok(())
}

fn not_in_xml(character: char) -> Error {
    let code = u32::from(character);
    Error::new(ErrorKind::Encoding, format!("this value has U+{code:04X}, which XML cannot hold"))
        .with_help("remove the control character, or encode the value, as in Base64")
}
