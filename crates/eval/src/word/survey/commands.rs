//! The insides of substitutions.

use shword_syntax::script::{self, Role, Visitor};
use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::{Result, Span};

use super::{Commands, Survey, Zone};
use crate::findings::CommandKind;
use crate::source::Anchor;
use crate::word::Substitution;

impl Survey<'_> {
    pub(super) fn command(&mut self, substitution: Substitution<'_>) -> Result<()> {
        let Substitution { kind, span, .. } = substitution;
        if !self.list(kind, &substitution.text, span)? {
            return Ok(());
        }
        if self.commands == Commands::HandedOver {
            self.found.substitutions.push(substitution.into_owned());
            return Ok(());
        }
        let text = substitution.commands();
        let anchor = self.anchor(&text, span)?;
        let outer = self.zone;
        self.found.effects.may_assign_any_text |=
            substitution.is_in_same_shell() && outer == Zone::Shell;
        self.zone = match (kind, outer) {
            (CommandKind::File, Zone::Shell | Zone::FileName) => Zone::FileName,
            _ => Zone::Command,
        };
        let walked = self.deeper(|survey| survey.script(&text, anchor));
        self.zone = outer;
        walked
    }

    fn script(&mut self, text: &[u8], anchor: Anchor) -> Result<()> {
        let whole = anchor.place(Span::new(0, text.len()));
        // The command may turn on `extglob` for itself.
        let mut settings = self.settings.clone();
        settings.options = settings.options.with(shword_word::ShellOption::ExtGlob);
        let script = Parser::new(&settings, self.budget).script(text).map_err(|it| it.at(whole))?;
        if let Some(error) = script.error() {
            self.malformed(error.clone(), whole)?;
        }
        script::walk_list(&mut Words { survey: self, anchor }, &script.list)
    }
}

/// The grammar of a word in `role`. `None` stands for an argument.
fn grammar_of(role: Role) -> Option<Grammar> {
    match role {
        Role::Fields => None,
        Role::Assignment => Some(Grammar::Assignment),
        Role::Arithmetic => Some(Grammar::Arithmetic),
        Role::Subscript => Some(Grammar::Key),
        _ => Some(Grammar::Word),
    }
}

/// Has a survey walk each word of a script.
struct Words<'w, 's> {
    survey: &'w mut Survey<'s>,
    anchor: Anchor,
}

impl Visitor<'_> for Words<'_, '_> {
    fn word(&mut self, word: &RawWord<'_>, role: Role) -> Result<()> {
        let (survey, anchor) = (&mut *self.survey, self.anchor);
        if role != Role::HereDoc {
            return survey.raw_word(word, grammar_of(role), anchor);
        }
        match Parser::new(survey.settings, survey.budget).read_all(word.text(), Grammar::HereDoc) {
            Ok(read) => {
                let to_source = |span| anchor.place(word.source_span(read.source_span(span)));
                survey.text(read.text(), Grammar::HereDoc, &to_source)
            }
            Err(error) => survey.malformed(error, anchor.place(word.span())),
        }
    }
}
