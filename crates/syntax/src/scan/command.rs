//! The ends of substitutions that hold commands. The parser of scripts finds them.

use std::ops::Range;

use shword_word::Result;

use super::{Pass, Scanner};
use crate::script::Closer;

/// Whether the `${` before `start` holds commands and not a parameter: `${ ls; }`, `${| ls; }`.
pub(crate) fn holds_commands(text: &[u8], start: usize) -> bool {
    matches!(text.get(start), Some(b' ' | b'\t' | b'\n' | b'|'))
}

impl Scanner<'_> {
    /// The `)` that closes `$(`, `$((`, `<(` or `>(`.
    pub(crate) fn substitution_end(&mut self, start: usize) -> Result<usize> {
        let opener = start.saturating_sub(2)..start;
        if self.byte(start) == Some(b'(') {
            return self.paren_end(opener);
        }
        self.unedited_commands_end(opener, Closer::Paren)
    }

    /// The `}` that closes a `${` that [holds commands](holds_commands).
    pub(crate) fn braced_commands_end(&mut self, start: usize) -> Result<usize> {
        let bar = usize::from(self.byte(start) == Some(b'|'));
        self.unedited_commands_end(start - 2..start + bar, Closer::Brace)
    }

    /// The shell that runs the commands reads them for itself, so their text stays as it is.
    fn unedited_commands_end(&mut self, opener: Range<usize>, closer: Closer) -> Result<usize> {
        let outer_edits = std::mem::take(&mut self.edits);
        let was_in_here_doc = std::mem::replace(&mut self.is_in_here_doc, false);
        let end = self.in_pass(Pass::Read, |scanner| scanner.commands_end(opener.clone(), closer));
        self.edits = outer_edits;
        self.is_in_here_doc = was_in_here_doc;
        self.edits.extend(self.here_doc_continuations(opener.end..*end.as_ref().unwrap_or(&0)));
        end
    }
}
