//! Text that bash does not run as it is written.
//!
//! Bash 5.2 parses a `$(…)`, prints the commands that it found, and runs what it printed. Some
//! commands do not survive that, and which ones changes from release to release:
//!
//! ```text
//! $(cat <<E        $(cat <<E
//! E            →   E
//! eval; echo a)    eval echo a)
//! ```
//!
//! No tree is right for every bash there. So the reader builds the one that the text suggests, and
//! notes the place. Each check takes in a little more than goes wrong, to stay short.

use std::ops::Range;

use shword_word::{Error, ErrorKind, Span};

use super::token::{Token, is_closing_keyword, is_keyword};
use super::{Closer, Reader};
use crate::RawWord;
use crate::scan::Reach;
use crate::script::{AndOr, Argument, Command, CommandKind, Pipeline};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Accident {
    /// `$(cat <<E … a; b)` runs `a b`, and `$(a | cat <<E &…)` is printed with its `&` astray.
    LostSeparator,
    /// `$(>log ! a)` runs `! a >log`, and not a program called `!`.
    MovedRedirection,
    /// `$(coproc a)` runs `COPROC a`, in 5.2.15.
    NamedCoproc,
    /// `$(time case a in b) c;; esac)` ends at the first `)`, in 5.2.15.
    TimedCompound,
    /// `<<$(a;b)` ends at the line `$(a; b)`.
    RewrittenDelimiter,
    /// `EOF a $(b)` ends the body in a `$(…)`, unless that is itself in a here-document.
    TextAfterDelimiter,
    /// `$(cat <<E)` takes its body from the lines after it.
    BodyOutside,
    /// `cat <<E; a=(1⏎2)` forgets its delimiter.
    BodyInList,
    /// In `$(a=(\' b '))`, the backslash escapes nothing, so `' b '` is in quotes.
    EscapeInList,
    /// `((cat <<E⏎a⏎E⏎) )` runs `a`.
    DoubleParenthesis,
}

impl Accident {
    fn reach(self) -> Reach {
        match self {
            // These happen only after bash has found the end of the substitution.
            Self::LostSeparator | Self::MovedRedirection | Self::NamedCoproc => Reach::Command,
            _ => Reach::Rest,
        }
    }

    pub(crate) fn error(self) -> Error {
        let (message, help) = match self {
            Self::LostSeparator => (
                "bash may lose this ; or & since it follows a here-document in a substitution",
                "write a newline for a ;, or move the commands into a function",
            ),
            Self::MovedRedirection => (
                "in a substitution, bash moves this redirection, which changes the command",
                "write it at the end of the command",
            ),
            Self::NamedCoproc => (
                "in a substitution, bash may put the name COPROC before this command",
                "put the command in { …; }",
            ),
            Self::TimedCompound => (
                "at the start of a substitution, bash may take this `time` for a program",
                "put it in { …; }",
            ),
            Self::RewrittenDelimiter => (
                "bash rewrites this delimiter, so the end of its here-document is not certain",
                "use a plain word, such as EOF",
            ),
            Self::TextAfterDelimiter => (
                "in a substitution, bash may end the here-document here and run the rest of the line",
                "use a delimiter that no line of the body begins with, and give it a line of its own",
            ),
            Self::BodyOutside => (
                "the substitution ends before this here-document does",
                "put the body and the delimiter's line before the )",
            ),
            Self::BodyInList => (
                "bash misreads a here-document whose body begins inside this list",
                "begin the list after the here-document",
            ),
            Self::EscapeInList => (
                "in a list inside a substitution, bash may overlook this item's backslash",
                "assign the item to a variable first",
            ),
            Self::DoubleParenthesis => (
                "bash misreads here-documents and comments in two subshells that begin with ((",
                "put a blank between the two parentheses",
            ),
        };
        Error::new(ErrorKind::Unsupported, message).with_help(help)
    }
}

impl Reader<'_, '_, '_> {
    #[cold]
    pub(super) fn note(&mut self, accident: Accident, place: impl Into<Span>) {
        let place = place.into();
        self.scanner.findings.get_or_insert_default().accident.get_or_insert((accident, place));
        if let Some(outline) = &mut self.scanner.outline {
            outline.doubt(accident.reach(), accident.error().at(place));
        }
    }

    /// Checks the `;` after `item`, which comes somewhere after a here-document.
    pub(super) fn check_semicolon(&mut self, item: &AndOr<'_>, semicolon: Range<usize>) {
        // In `cat <<E; a`, the body is printed in place of the `;`, which does no harm.
        let ends_here_doc = matches!(&item.first.commands[..], [only]
            if item.rest.is_empty() && only.redirections.iter().any(|it| it.here_doc.is_some()));
        let is_last = matches!(self.token, Token::Close | Token::End)
            || is_closing_keyword(self.keyword().text());
        if self.closer != Closer::End && !ends_here_doc && !is_last {
            self.note(Accident::LostSeparator, semicolon);
        }
    }

    /// Checks that the commands of `pipeline`, in a substitution, mean the same once printed.
    pub(super) fn check_printing(&mut self, pipeline: &Pipeline<'_>) {
        let start = pipeline.span.start;
        if pipeline.is_timed
            && matches!(self.text[..start].trim_ascii_end(), [] | [.., b'('])
            && !pipeline.commands.first().is_none_or(reads_as_arguments)
        {
            self.note(Accident::TimedCompound, start..start + "time".len());
        }
        for command in &pipeline.commands {
            match &command.kind {
                CommandKind::Coproc(it) if matches!(it.command.kind, CommandKind::Simple(_)) => {
                    self.note(Accident::NamedCoproc, command.span);
                }
                _ if name_depends_on_redirection(command) => {
                    self.note(Accident::MovedRedirection, command.redirections[0].span);
                }
                _ => {}
            }
        }
    }

    pub(super) fn check_element(&mut self, word: &RawWord<'_>) {
        let escapes = |pair: &[u8]| pair[0] == b'\\' && b" \t'\"`$;&|<>()[]\\".contains(&pair[1]);
        if self.closer != Closer::End && word.text().windows(2).any(escapes) {
            self.note(Accident::EscapeInList, word.span());
        }
    }

    pub(super) fn check_delimiter(&mut self, word: &RawWord<'_>) {
        let text = word.text();
        let is_in_single_quotes =
            matches!(text, [b'\'', inside @ .., b'\''] if !inside.contains(&b'\''));
        let opens_something = |pair: &[u8]| match pair {
            [sign, b'('] => b"$<>?*+@!".contains(sign),
            _ => matches!(pair, b"${" | b"$[" | [b'`', _]),
        };
        // Bash marks quoted text with these two bytes, and doubles them in a word.
        let has_marker = memchr::memchr2(0x01, 0x7f, text).is_some();
        if has_marker || !is_in_single_quotes && text.windows(2).any(opens_something) {
            self.note(Accident::RewrittenDelimiter, word.span());
        }
    }
}

/// Whether `command` would be cut into the same words after the name of a program.
fn reads_as_arguments(command: &Command<'_>) -> bool {
    let CommandKind::Simple(simple) = &command.kind else { return false };
    let has_subscript =
        |it: &Argument<'_>| matches!(it, Argument::Word(it) if it.text().contains(&b'['));
    simple.assignments.iter().all(|it| it.subscript.is_none())
        && !simple.arguments.first().is_some_and(has_subscript)
}

/// Whether the name of `command` is a plain word only because a redirection stands before it.
fn name_depends_on_redirection(command: &Command<'_>) -> bool {
    let (CommandKind::Simple(simple), [first, ..]) = (&command.kind, &command.redirections[..])
    else {
        return false;
    };
    let Some(Argument::Word(name)) = simple.arguments.first() else { return false };
    let is_special = match simple.assignments.is_empty() {
        true => is_keyword(name.text()) || matches!(name.text(), b"-p" | b"--"),
        // After `a=1 >log`, the `b[` opens no subscript.
        false => name.text().contains(&b'['),
    };
    is_special && first.span.start < name.span().start
}
