//! What a trial may rely on and do, at this point of the script.

use std::sync::Arc;

use shword_word::{Attribute, Limit, Span, Variables};

use super::Subject;
use crate::run::{Flow, Mode, Shell};
use crate::trial::{Definitions, Permit};

impl Shell<'_> {
    /// Where the options were lost, if they bear on `subject`. Quotes mean the same under all.
    pub(super) fn options_lost_for(&self, subject: Subject<'_>) -> Option<Span> {
        if self.mode == Mode::Strict {
            return None;
        }
        let lost = self.knowledge.shell().options_lost.or_else(|| self.knowledge.locale_lost())?;
        let is_fixed = match subject {
            Subject::Word(word, _) => self.unquoted(word).is_some(),
            Subject::Value(text, ..) => super::is_plain(text),
        };
        (!is_fixed).then_some(lost)
    }

    /// The functions, if `text` is an argument of `eval` that may print one.
    pub(super) fn definitions_for(&mut self, text: &[u8]) -> Flow<Option<Arc<Definitions>>> {
        let may_print = self.is_expanding_for_eval && memchr::memmem::find(text, b" -f ").is_some();
        if !may_print || self.mode.is_inspecting() || self.knowledge.shell().loss.is_some() {
            return Ok(None);
        }
        let definitions = self.knowledge.definitions();
        self.budget
            .spend(Limit::Work, definitions.values().flatten().map(|it| 200 + it.len()).sum())?;
        Ok(Some(Arc::new(definitions)))
    }

    /// Whether the commands in `text` may really run.
    pub(super) fn permit(&self, text: &[u8]) -> Permit {
        let is_allowed = self.trials.expander.current_runner().is_some();
        let shell = self.knowledge.shell();
        let is_sure =
            self.is_sure_to_run() && shell.loss.is_none() && shell.directory_lost.is_none();
        if self.mode != Mode::Strict && !(is_allowed && is_sure) {
            return Permit::Withheld;
        }
        let mut functions = Definitions::new();
        let mut unknown = Vec::new();
        if is_allowed && text.iter().any(|byte| b"(`{".contains(byte)) {
            functions = self.knowledge.definitions();
            for name in self.knowledge.names() {
                match self.knowledge.look_up(&name) {
                    (Some(it), Some(_))
                        if name != "_" && it.attributes.has(Attribute::Exported) =>
                    {
                        return Permit::Withheld;
                    }
                    (_, Some(_)) if name != "_" => unknown.push(name.into_bytes()),
                    _ => {}
                }
            }
        }
        Permit::Granted { functions, unknown }
    }
}
