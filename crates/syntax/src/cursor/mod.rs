//! Follows a script as it is written out, to know which quotes are open at its end.
//!
//! The parser needs a whole script. This sees each byte once and keeps none, so it suits a stream.

mod insert;

use shword_word::{is_name, is_name_byte, is_name_start};

/// Words are kept only to be compared with reserved words and with delimiters.
const LONGEST_WORD: usize = 1024;
/// Deeper than this, the cursor no longer knows where it is.
const DEEPEST: usize = 1000;

/// The end of a script that is being written, where text can be inserted so that it stays text.
///
/// ```
/// use shword_syntax::ScriptCursor;
///
/// let mut cursor = ScriptCursor::new();
/// let mut script = b"echo \"".to_vec();
/// cursor.advance(&script);
/// cursor.insert(b"it's $5", &mut script)?;
/// assert_eq!(script, br#"echo "it's \$5"#);
/// # Ok::<(), shword_word::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ScriptCursor {
    /// The constructs that are open, innermost last. With none, the cursor is among commands.
    open: Vec<Construct>,
    /// The bytes just before the cursor, if they may begin something together with the next.
    prefix: Prefix,
    /// The current word of a command, or the current line of a here-document.
    word: Vec<u8>,
    /// Whether a word of the current command has ended, so that `case` is no reserved word.
    has_command_name: bool,
    /// Whether `[[` is open. There, as in `[[ $line =~ (#|;) ]]`, a `#` begins no comment.
    is_in_test: bool,
    /// The `<<` whose delimiter is the current word.
    redirection: Option<HereDoc>,
    /// The here-documents whose bodies begin at the next newline.
    waiting: Vec<HereDoc>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Construct {
    /// `(…)` or `$(…)`.
    Parentheses,
    /// `case … esac`, in which a `)` ends a pattern.
    Case,
    /// `@(…)` and its kind, which are part of a word.
    PatternGroup,
    SingleQuotes,
    DoubleQuotes,
    /// `$'…'`.
    AnsiC,
    Backticks,
    /// `${…}`.
    Parameter,
    /// One level of the brackets of `$((…))`, `((…))`, `$[…]` or `name[…]=`.
    Arithmetic,
    Comment,
    HereDoc(HereDoc),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct HereDoc {
    delimiter: Vec<u8>,
    is_quoted: bool,
    strips_tabs: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Prefix {
    #[default]
    None,
    Backslash,
    Dollar,
    /// A `$name` without braces, whose name may go on.
    Name,
    Parenthesis,
    Less,
}

impl Prefix {
    /// What `byte` leaves of this prefix, as far as `$` and `$name` go. `$$` is complete.
    fn after_dollar_or_name(self, byte: u8) -> Self {
        match self {
            Self::Dollar if is_name_start(byte) => Self::Name,
            Self::Name if is_name_byte(byte) => Self::Name,
            _ if byte == b'$' && self != Self::Dollar => Self::Dollar,
            _ => Self::None,
        }
    }
}

impl ScriptCursor {
    /// A cursor at the start of a script.
    pub fn new() -> Self {
        Self::default()
    }

    /// Moves past `script`, which is the next part of the script.
    pub fn advance(&mut self, script: &[u8]) {
        for &byte in script {
            if self.open.len() < DEEPEST {
                self.step(byte);
            }
        }
    }

    fn step(&mut self, byte: u8) {
        let prefix = std::mem::take(&mut self.prefix);
        if self.redirection.is_some() && !self.is_among_commands() {
            self.keep(byte);
        }
        match (self.open.last(), byte) {
            (Some(Construct::HereDoc(_)), _) => self.in_here_doc(prefix, byte),
            (Some(Construct::Comment), b'\n') => {
                self.open.pop();
                self.among_commands(Prefix::None, byte);
            }
            (Some(Construct::SingleQuotes), b'\'') => _ = self.open.pop(),
            (Some(Construct::SingleQuotes | Construct::Comment), _) => {}
            (None | Some(Construct::Parentheses | Construct::Case), _) => {
                self.among_commands(prefix, byte);
            }
            _ if prefix == Prefix::Backslash => {}
            (Some(Construct::AnsiC), b'\'')
            | (Some(Construct::Backticks), b'`')
            | (Some(Construct::DoubleQuotes), b'"')
            | (Some(Construct::Parameter), b'}')
            | (Some(Construct::PatternGroup), b')')
            | (Some(Construct::Arithmetic), b')' | b']') => _ = self.open.pop(),
            (_, b'\\') => self.prefix = Prefix::Backslash,
            (Some(Construct::AnsiC), _) => {}
            (Some(Construct::Backticks), _) => self.prefix = prefix.after_dollar_or_name(byte),
            (Some(Construct::DoubleQuotes), _) => self.open_expansion(prefix, byte),
            (Some(Construct::Arithmetic), b'(' | b'[') => self.open.push(Construct::Arithmetic),
            (Some(Construct::PatternGroup), b'(') if prefix != Prefix::Dollar => {
                self.open.push(Construct::PatternGroup)
            }
            (Some(Construct::Parameter | Construct::PatternGroup), b'\'') => {
                self.open.push(Construct::SingleQuotes)
            }
            (_, b'"') => self.open.push(Construct::DoubleQuotes),
            _ => self.open_expansion(prefix, byte),
        }
    }

    fn is_among_commands(&self) -> bool {
        matches!(self.open.last(), None | Some(Construct::Parentheses | Construct::Case))
    }

    /// Handles the bytes that are special wherever expansions are.
    fn open_expansion(&mut self, prefix: Prefix, byte: u8) {
        match (prefix, byte) {
            (_, b'\\') => self.prefix = Prefix::Backslash,
            (_, b'`') => self.open.push(Construct::Backticks),
            (Prefix::Dollar, b'{') => self.open.push(Construct::Parameter),
            (Prefix::Dollar, b'[') => self.open.push(Construct::Arithmetic),
            (Prefix::Dollar, b'(') => self.open_parenthesis(),
            _ => self.prefix = prefix.after_dollar_or_name(byte),
        }
    }

    fn open_parenthesis(&mut self) {
        self.open.push(Construct::Parentheses);
        self.prefix = Prefix::Parenthesis;
        self.word.clear();
        self.has_command_name = false;
    }

    fn among_commands(&mut self, prefix: Prefix, byte: u8) {
        let is_after_redirection = self.redirection.is_some() && self.word.is_empty();
        match (prefix, byte) {
            (Prefix::Backslash, b'\n') => _ = self.word.pop(),
            (Prefix::Backslash, _) => self.keep(byte),
            (Prefix::Parenthesis, b'(') => {
                self.open.pop();
                self.open.extend([Construct::Arithmetic, Construct::Arithmetic]);
                self.keep(byte);
            }
            (Prefix::Less, b'<') => self.redirection = Some(HereDoc::default()),
            // `<<<` takes a word, and has no body.
            (_, b'<') if is_after_redirection => self.redirection = None,
            (_, b'-') if is_after_redirection => {
                self.redirection = Some(HereDoc { strips_tabs: true, ..HereDoc::default() });
            }
            (_, b'#') if self.word.is_empty() && !self.is_in_test => {
                self.open.push(Construct::Comment)
            }
            (_, b'(')
                if matches!(self.word[..], [.., b'?' | b'*' | b'+' | b'@'] | [_, .., b'!']) =>
            {
                self.open.push(Construct::PatternGroup);
            }
            (_, b'[') if !self.has_command_name && is_name(&self.word) => {
                self.open.push(Construct::Arithmetic);
            }
            (_, b' ' | b'\t' | b'\n' | b';' | b'&' | b'|' | b'<' | b'>' | b'(' | b')') => {
                self.end_word();
                self.operator(byte);
            }
            _ => {
                self.keep(byte);
                match (prefix, byte) {
                    (Prefix::Dollar, b'\'') => self.open.push(Construct::AnsiC),
                    (_, b'\'') => self.open.push(Construct::SingleQuotes),
                    (_, b'"') => self.open.push(Construct::DoubleQuotes),
                    _ => self.open_expansion(prefix, byte),
                }
            }
        }
    }

    fn operator(&mut self, byte: u8) {
        match byte {
            b' ' | b'\t' | b'>' => {}
            b'<' => self.prefix = Prefix::Less,
            b'(' => self.open_parenthesis(),
            b')' if self.open.last() == Some(&Construct::Parentheses) => {
                self.open.pop();
                // The word goes on, so the `#` of `$(a)#b` begins no comment.
                self.keep(byte);
                self.has_command_name = false;
            }
            _ => self.has_command_name = false,
        }
        if byte == b'\n' {
            self.open.extend(self.waiting.drain(..).rev().map(Construct::HereDoc));
        }
    }

    fn end_word(&mut self) {
        if self.word.is_empty() {
            return;
        }
        if let Some(here_doc) = self.redirection.take().filter(|_| self.waiting.len() < DEEPEST) {
            let is_quote = |byte: &u8| b"'\"\\".contains(byte);
            let delimiter = self.word.iter().copied().filter(|byte| !is_quote(byte)).collect();
            let is_quoted = self.word.iter().any(is_quote);
            self.waiting.push(HereDoc { delimiter, is_quoted, ..here_doc });
        }
        match &self.word[..] {
            b"]]" => self.is_in_test = false,
            _ if self.has_command_name => {}
            b"[[" => self.is_in_test = true,
            b"case" => self.open.push(Construct::Case),
            b"esac" if self.open.last() == Some(&Construct::Case) => _ = self.open.pop(),
            b"if" | b"then" | b"elif" | b"else" | b"while" | b"until" | b"do" | b"time" => {}
            b"{" | b"!" | b")" => {}
            _ => self.has_command_name = true,
        }
        self.word.clear();
    }

    fn in_here_doc(&mut self, prefix: Prefix, byte: u8) {
        let Some(Construct::HereDoc(here_doc)) = self.open.last() else { return };
        match (prefix, byte) {
            (Prefix::Backslash, b'\n') => _ = self.word.pop(),
            (_, b'\n') => {
                if here_doc.ends_at(&self.word) {
                    self.open.pop();
                }
                self.word.clear();
            }
            _ if here_doc.is_quoted || prefix == Prefix::Backslash => self.keep(byte),
            _ => {
                self.keep(byte);
                self.open_expansion(prefix, byte);
            }
        }
    }

    fn keep(&mut self, byte: u8) {
        if self.word.len() < LONGEST_WORD {
            self.word.push(byte);
        }
    }
}

impl HereDoc {
    fn ends_at(&self, line: &[u8]) -> bool {
        let tabs = line.iter().take_while(|&&byte| self.strips_tabs && byte == b'\t').count();
        line[tabs..] == self.delimiter
    }
}
