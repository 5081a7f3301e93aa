//! A command line to its words and back, with POSIX quoting and no expansion.

use std::borrow::Cow;

use shword_quote::single_quote;
use shword_syntax::token::{Region, Token, Tokens};
use shword_word::{Error, ErrorKind, Field, Result, name_len};

/// Cuts `line` into words at its blanks, and removes quotes and backslashes. Nothing expands: `$`,
/// `~`, `*`, `;` and `(` are text. A `#` that begins a word begins a comment.
///
/// ```
/// let words = shword::split(r#"-Wl,-rpath,$ORIGIN -DX=f(1) "a b"\ c # why"#)?;
/// assert_eq!(words, ["-Wl,-rpath,$ORIGIN", "-DX=f(1)", "a b c"]);
/// # Ok::<(), shword::Error>(())
/// ```
///
/// # Errors
///
/// A quote is never closed.
pub fn split(line: &str) -> Result<Vec<String>> {
    let mut tokens = Tokens::of_str(line);
    // Most words are longer than this, so the list seldom has to grow.
    let mut words = Vec::with_capacity(line.len().min(160) / 4 + 2);
    while tokens.begin_argument() {
        let start = tokens.offset();
        tokens.plain(Region::Inert);
        let plain = &line[start..tokens.offset()];
        if tokens.end_argument() {
            words.push(plain.to_owned());
            continue;
        }
        // Growing would cost more than the room that is left over.
        let mut word = String::with_capacity((line.len() - start).min(plain.len() + 56));
        word.push_str(plain);
        finish_word(line, &mut tokens, &mut word)?;
        words.push(word);
    }
    Ok(words)
}

/// Appends the rest of a word, from its first quote or backslash on.
#[inline(always)]
fn finish_word(line: &str, tokens: &mut Tokens<'_>, word: &mut String) -> Result<()> {
    loop {
        let start = tokens.offset();
        match tokens.after_plain(Region::Inert) {
            Token::Escaped(&[byte]) => word.push(byte.into()),
            Token::SingleQuoted(text) => word.push_str(&line[start + 1..][..text.len()]),
            Token::Special(b'"') => {
                double_quoted(line, tokens, word).ok_or_else(|| never_closed('"', start))?
            }
            Token::Special(b'\'') => return Err(never_closed('\'', start)),
            // The backslash goes from `\é`, and stays at the end of the line.
            Token::Special(b'\\') if tokens.offset() == line.len() => word.push('\\'),
            Token::Special(b'\\') | Token::Continuation => {}
            _ => return Ok(()),
        }
        push_plain(line, tokens, Region::Inert, word);
    }
}

/// Appends what is inside double quotes, and takes the closing one if there is one.
#[inline(always)]
fn double_quoted(line: &str, tokens: &mut Tokens<'_>, word: &mut String) -> Option<()> {
    loop {
        push_plain(line, tokens, Region::InertDoubleQuoted, word);
        match tokens.after_plain(Region::InertDoubleQuoted) {
            Token::Special(b'"') => return Some(()),
            Token::Escaped(ascii) | Token::Text(ascii) => {
                ascii.iter().for_each(|&byte| word.push(byte.into()))
            }
            Token::Special(_) => word.push('\\'),
            Token::Continuation => {}
            _ => return None,
        }
    }
}

#[inline(always)]
fn push_plain(line: &str, tokens: &mut Tokens<'_>, region: Region, word: &mut String) {
    let start = tokens.offset();
    if !tokens.plain(region).is_empty() {
        word.push_str(&line[start..tokens.offset()]);
    }
}

#[cold]
fn never_closed(quote: char, offset: usize) -> Error {
    Error::new(ErrorKind::Syntax, format!("this {quote} is never closed"))
        .with_help(format!("end it with {quote}, or write \\{quote} for a plain one"))
        .at(offset..offset + 1)
}

/// `word` as text that any POSIX shell, and [`split()`], reads back as that one word, even at the
/// start of a command. A plain word stays bare.
///
/// ```
/// assert_eq!(shword::quote("src/main.rs")?, "src/main.rs");
/// assert_eq!(shword::quote("it's $5")?, r"'it'\''s $5'");
/// assert_eq!(shword::quote("A=1")?, "'A=1'");
/// # Ok::<(), shword::Error>(())
/// ```
///
/// Control characters stay as they are, inside the quotes. So the text is for a script, `sh -c` or
/// `ssh`, and not to be typed into a terminal, which would act on them.
///
/// # Errors
///
/// `word` holds a NUL, which no shell can pass on.
pub fn quote(word: &str) -> Result<Cow<'_, str>> {
    if is_plain(word) && !is_syntax_when_first(word) {
        return Ok(word.into());
    }
    join([word]).map(Cow::Owned)
}

/// `words` as one line that any POSIX shell, and [`split()`], reads back as a command with those
/// words. Each is written as by [`quote()`], but only the first needs quotes to keep it from being
/// an assignment or a reserved word.
///
/// ```
/// assert_eq!(shword::join(["make", "CC=cc", "my target", ""])?, "make CC=cc 'my target' ''");
/// assert_eq!(shword::join(["time", "time"])?, "'time' time");
/// # Ok::<(), shword::Error>(())
/// ```
///
/// # Errors
///
/// A word holds a NUL. The error's span is a place in that word.
pub fn join(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<String> {
    // Room for a usual line, which then needs no second allocation.
    let mut line = Vec::with_capacity(120);
    for (index, word) in words.into_iter().enumerate() {
        push_word(word.as_ref(), index, &mut line)?;
    }
    String::from_utf8(line).or_else(|error| Field::new(error.as_bytes()).to_str().map(Into::into))
}

fn push_word(word: &str, index: usize, line: &mut Vec<u8>) -> Result<()> {
    if index > 0 {
        line.push(b' ');
    }
    if is_plain(word) && (index > 0 || !is_syntax_when_first(word)) {
        line.extend_from_slice(word.as_bytes());
    } else if let Some(offset) = word.find('\0') {
        let message = format!("word {} holds a NUL, which no shell can pass on", index + 1);
        return Err(Error::new(ErrorKind::Encoding, message)
            .with_help("remove it, or hand the data over in a file or a pipe")
            .at(offset..offset + 1));
    } else {
        single_quote(word.as_bytes(), line);
    }
    Ok(())
}

/// Whether `word` needs no quotes as an argument. Only ASCII can do without: in some locales a
/// shell takes the second byte of `à` for a blank.
fn is_plain(word: &str) -> bool {
    const PLAIN: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0_u8;
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric()
                || matches!(
                    byte,
                    b'%' | b'+' | b',' | b'-' | b'.' | b'/' | b':' | b'=' | b'@' | b'_'
                );
            byte += 1;
        }
        table
    };
    !word.is_empty() && word.bytes().all(|byte| PLAIN[usize::from(byte)])
}

/// Whether a plain `word` would be an assignment or a reserved word at the start of a command.
fn is_syntax_when_first(word: &str) -> bool {
    #[rustfmt::skip]
    let is_reserved = matches!(
        word,
        "case" | "coproc" | "do" | "done" | "elif" | "else" | "esac" | "fi" | "for" | "function"
            | "if" | "in" | "select" | "then" | "time" | "until" | "while"
    );
    let (name, rest) = word.as_bytes().split_at(name_len(word.as_bytes()));
    is_reserved || (!name.is_empty() && matches!(rest, [b'=', ..] | [b'+', b'=', ..]))
}
