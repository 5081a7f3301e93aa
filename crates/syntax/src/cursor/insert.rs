//! The quoting that suits each place in a script.

use shword_word::{Error, ErrorKind, Result, is_name_byte};

use super::{Construct, DEEPEST, Prefix, ScriptCursor};

impl ScriptCursor {
    /// Appends `text` to `script`, quoted to suit the place of the cursor, and moves past it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if no quoting makes `text` safe there: inside backticks, `${…}`
    /// or arithmetic, directly after a `\` or `$`, or where it would end a here-document or
    /// lengthen a `$name` that no quotes can end.
    pub fn insert(&mut self, text: &[u8], script: &mut Vec<u8>) -> Result<()> {
        let start = script.len();
        let is_all = |is_safe: fn(&u8) -> bool| text.iter().all(is_safe);
        // `bin` directly after `$HOME` would make it `$HOMEbin`.
        let lengthens_name =
            self.prefix == Prefix::Name && text.first().is_some_and(|&byte| is_name_byte(byte));
        match self.open.last() {
            _ if text.contains(&0) => return Err(refused("in a script, since it has a NUL byte")),
            _ if self.open.len() >= DEEPEST => return Err(refused("so deep in a script")),
            _ if matches!(self.prefix, Prefix::Backslash | Prefix::Dollar) => {
                return Err(refused("directly after a \\ or a $"));
            }
            None | Some(Construct::Parentheses | Construct::Case | Construct::PatternGroup) => {
                shword_quote::single_quote(text, script);
            }
            Some(Construct::SingleQuotes) => replace(text, b'\'', br"'\''", script),
            Some(Construct::DoubleQuotes) if !self.is_evaluated() => {
                if lengthens_name {
                    script.extend(b"\"\"");
                }
                escape(text, b"\\$`\"", script)
            }
            _ if lengthens_name => {
                let error = refused("directly after a $name");
                return Err(error.with_help("put that name in braces, as in ${name}"));
            }
            Some(Construct::AnsiC) => escape(text, b"\\'", script),
            Some(Construct::Comment) => replace(text, b'\n', b"\n# ", script),
            Some(Construct::HereDoc(here_doc)) => {
                escape(text, if here_doc.is_quoted { b"" } else { b"\\$`" }, script);
                let lines = [&self.word, &script[start..]].concat();
                if lines.split(|&byte| byte == b'\n').any(|line| here_doc.ends_at(line)) {
                    script.truncate(start);
                    return Err(refused(
                        "in this here-document, since it has the delimiter's line",
                    ));
                }
            }
            _ if is_all(u8::is_ascii_digit) => script.extend_from_slice(text),
            Some(Construct::Backticks) if is_all(is_inert) => script.extend_from_slice(text),
            _ => return Err(refused("inside backticks, ${…}, a subscript or arithmetic")),
        }
        self.advance(&script[start..]);
        Ok(())
    }

    /// Whether the double quotes around the cursor are in arithmetic or in a `${…}`, which may be.
    fn is_evaluated(&self) -> bool {
        matches!(self.open[..], [.., Construct::Arithmetic | Construct::Parameter, _])
    }
}

/// Whether `byte` means nothing to a shell, whatever quotes are around it.
fn is_inert(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_./:@+-".contains(byte)
}

fn escape(text: &[u8], special: &[u8], out: &mut Vec<u8>) {
    for byte in text {
        if special.contains(byte) {
            out.push(b'\\');
        }
        out.push(*byte);
    }
}

fn replace(text: &[u8], special: u8, replacement: &[u8], out: &mut Vec<u8>) {
    for byte in text {
        out.extend(if *byte == special { replacement } else { std::slice::from_ref(byte) });
    }
}

fn refused(place: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("no quoting keeps this value as text {place}"))
        .with_help("assign the value to a variable of the script first, and use that here")
}
