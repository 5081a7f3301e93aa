//! Reading the small part of bash that sets up a case. `declare -p` prints within it too.

use std::borrow::Cow;
use std::sync::Arc;

use shword::{Attribute, Key, ShellOption, Value, Variable};

use crate::{Case, Place};

type Result<T> = std::result::Result<T, String>;

/// Applies the statements in `text` to `case`.
pub(crate) fn apply(text: &[u8], case: &mut Case) -> Result<()> {
    let mut reader = Reader { rest: text };
    while !reader.rest.trim_ascii().is_empty() {
        reader.statement(case)?;
        if !reader.at_end_of_statement() {
            return Err(format!("expected `;` before `{}`", reader.rest.escape_ascii()));
        }
        reader.eat(b";");
    }
    Ok(())
}

struct Reader<'a> {
    rest: &'a [u8],
}

impl Reader<'_> {
    fn statement(&mut self, case: &mut Case) -> Result<()> {
        self.rest = self.rest.trim_ascii_start();
        let name = self.name()?;
        match name.as_str() {
            "LC_ALL" if self.eat(b"=") => case.locale = lossy(&self.word(b"")?),
            _ if self.rest.starts_with(b"=") => self.variable(name, "", case)?,
            "declare" => {
                self.rest = self.rest.trim_ascii_start();
                let letters = lossy(&self.word(b"")?);
                self.rest = self.rest.trim_ascii_start();
                let name = self.name()?;
                self.variable(name, letters.trim_start_matches('-'), case)?;
            }
            _ => command(&name, self.words()?, case)?,
        }
        Ok(())
    }

    fn variable(&mut self, name: String, letters: &str, case: &mut Case) -> Result<()> {
        let variable = case.variables.entry(name).or_insert(Variable::new(Value::Unset));
        for letter in letters.chars() {
            match (letter, Attribute::from_letter(letter)) {
                ('a', _) => variable.value = Value::UnsetIndexed,
                ('A', _) => variable.value = Value::UnsetAssociative,
                (_, Some(attribute)) => variable.attributes = variable.attributes.with(attribute),
                _ => return Err(format!("`-{letter}` is no attribute")),
            }
        }
        if self.eat(b"=(") {
            variable.value = match variable.value.is_associative() {
                true => Value::Associative(Arc::default()),
                false => Value::Indexed(Arc::default()),
            };
            self.elements(&mut variable.value)?;
        } else if self.eat(b"=") {
            variable.value = Value::Scalar(Cow::Owned(self.word(b"")?));
        }
        Ok(())
    }

    fn elements(&mut self, array: &mut Value<'_>) -> Result<()> {
        let mut index: i64 = 0;
        while !self.at_end_of_statement() {
            if self.eat(b")") {
                return Ok(());
            }
            let mut key = Key::Index(index);
            if self.eat(b"[") {
                let text = self.word(b"]")?;
                if !self.eat(b"]=") {
                    return Err("expected `]=`".into());
                } else if array.is_associative() {
                    key = Key::Text(text);
                } else {
                    index = lossy(&text).parse().map_err(|_| "an index must be a number")?;
                    key = Key::Index(index);
                }
            }
            array.set_element(key, self.word(b")")?);
            index = index.wrapping_add(1);
        }
        Err("an array has no `)`".into())
    }

    fn name(&mut self) -> Result<String> {
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let (name, rest) = self.rest.split_at(self.rest.iter().take_while(is_part).count());
        if name.is_empty() {
            return Err(format!("expected a name at `{}`", rest.escape_ascii()));
        }
        self.rest = rest;
        Ok(lossy(name))
    }

    fn words(&mut self) -> Result<Vec<Vec<u8>>> {
        let mut words = Vec::new();
        while !self.at_end_of_statement() {
            words.push(self.word(b"")?);
        }
        Ok(words)
    }

    /// A word, which ends at a blank, a `;` or one of `ends`. Nothing in it expands.
    fn word(&mut self, ends: &[u8]) -> Result<Vec<u8>> {
        let mut word = Vec::new();
        while self.rest.first().is_some_and(|it| !b" \n;".contains(it) && !ends.contains(it)) {
            match self.next()? {
                b'$' if self.eat(b"'") => self.quoted(b'\'', Self::ansi_c_byte, &mut word)?,
                b'\'' => self.quoted(b'\'', Self::next, &mut word)?,
                b'"' => self.quoted(b'"', Self::double_quoted_byte, &mut word)?,
                b'\\' => word.push(self.next()?),
                byte => word.push(byte),
            }
        }
        Ok(word)
    }

    fn quoted(
        &mut self,
        end: u8,
        byte: fn(&mut Self) -> Result<u8>,
        word: &mut Vec<u8>,
    ) -> Result<()> {
        while !self.eat(&[end]) {
            word.push(byte(self)?);
        }
        Ok(())
    }

    fn double_quoted_byte(&mut self) -> Result<u8> {
        if let [b'\\', b'$' | b'`' | b'"' | b'\\', ..] = self.rest {
            self.next()?;
        }
        self.next()
    }

    fn ansi_c_byte(&mut self) -> Result<u8> {
        if !self.eat(b"\\") {
            return self.next();
        }
        let (radix, width) = match self.rest.first() {
            Some(b'0'..=b'7') => (8, 3),
            _ if self.eat(b"x") => (16, 2),
            _ => {
                let letter = self.next()?;
                let known = b"abEfnrtv\\'".iter().zip(b"\x07\x08\x1b\x0c\n\r\t\x0b\\'");
                let byte = known.into_iter().find(|(it, _)| **it == letter).map(|(_, byte)| *byte);
                return byte.ok_or_else(|| format!("`\\{}` is no escape", letter.escape_ascii()));
            }
        };
        let (digits, rest) = self.rest.split_at_checked(width).ok_or("an escape is cut short")?;
        self.rest = rest;
        u8::from_str_radix(&lossy(digits), radix).map_err(|_| format!("expected {width} digits"))
    }

    fn at_end_of_statement(&mut self) -> bool {
        while self.eat(b" ") {}
        matches!(self.rest, [] | [b';' | b'\n', ..])
    }

    fn eat(&mut self, prefix: &[u8]) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Result<u8> {
        self.rest.split_off_first().copied().ok_or_else(|| "a quote is not closed".into())
    }
}

fn command(name: &str, words: Vec<Vec<u8>>, case: &mut Case) -> Result<()> {
    let first = words.first().map(|word| lossy(word)).unwrap_or_default();
    match (name, first.as_str(), words.len()) {
        ("set", "--", _) => case.args = words[1..].to_vec(),
        ("set", "-o" | "+o", _) | ("shopt", "-s" | "-u", _) => {
            for name in words[1..].iter().map(|word| lossy(word)) {
                let option = ShellOption::from_name(&name).ok_or(format!("no option `{name}`"))?;
                if case.options.has(option) != matches!(first.as_str(), "-o" | "-s") {
                    case.toggle(option);
                }
            }
        }
        ("unset", _, 1) => drop(case.variables.remove(&first)),
        ("pushd", "-n", 2) => case.directory_stack.insert(0, words[1].clone()),
        ("files", ..) => case.files.extend(words),
        ("in", "assignment", 1) => case.place = Place::Assignment,
        ("in", "heredoc", 1) => case.place = Place::HereDoc,
        ("case", _, 1) => case.place = Place::Pattern(words[0].clone()),
        _ => return Err(format!("`{name} {first}` is no statement of a table")),
    }
    Ok(())
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
