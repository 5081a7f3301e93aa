//! Cutting the expanded text of a word into fields, and globbing each.

use shword_split::Ifs;
use shword_syntax::Grammar;
use shword_word::ast::Word;
use shword_word::{Limit, Mode, Origin, Scope, Shape, ShellOption, Span};

use super::{Dialect, Flow, Subject, Walk};
use crate::field::Field;
use crate::reason::Reason;
use crate::state::Switch;
use crate::value::{Hole, Maybe};
use crate::word::{Pieces, has_written_wildcards};

impl Walk<'_> {
    /// Expands, splits and globs `word`, which has no braces left and is written at `span`.
    pub(super) fn fields_of_tree(
        &mut self,
        word: &Word<'_>,
        span: Span,
        out: &mut Vec<Field>,
    ) -> Flow {
        let mut pieces = Pieces::default();
        self.segments(word, Mode::default(), &mut pieces)?;
        if pieces.shape != Shape::Text || pieces.text.has(Origin::Expanded) {
            let mut scope =
                Scope::with_budget(&self.knowledge, self.trials.settings(), self.budget.clone());
            let shape = pieces.shape;
            pieces.edit(|text| shword_split::prepare_word(word, shape, text, &mut scope))?;
        }
        let options = self.trials.settings().options;
        if pieces.first_hole().is_some()
            && !self.recorder.is_muted
            && !options.has(ShellOption::NoGlob)
        {
            self.word.globs.extend(has_written_wildcards(word, options).then_some(None));
        }
        self.split(pieces, span, out)
    }

    pub(super) fn split(&mut self, pieces: Pieces, span: Span, out: &mut Vec<Field>) -> Flow {
        let whole = 0..pieces.text.as_bytes().len();
        let is_cut = pieces.text.has(Origin::Expanded) || pieces.text.has(Origin::Break);
        let ifs = if is_cut || pieces.has_unquoted_number {
            self.separators(span)
        } else {
            Ok(Vec::new())
        };
        let cuts_numbers = |ifs: &[u8]| ifs.iter().any(|it| it.is_ascii_digit() || *it == b'-');
        let is_spread = pieces.is_spread
            || pieces.has_unquoted_number && ifs.as_deref().is_ok_and(cuts_numbers);
        let hole = pieces.first_hole().cloned();
        let ifs = match (ifs, hole) {
            (Ok(ifs), _) if !is_spread => ifs,
            (_, Some(hole)) | (Err(hole), _) => {
                self.unknown(hole.reason.clone(), span)?;
                self.may_fail_as_glob(span);
                out.push(pieces.spread(whole, hole, span));
                return Ok(());
            }
            (Ok(ifs), None) => ifs,
        };
        let mut ranges = Vec::new();
        match is_cut {
            true => Ifs::with_encoding(&ifs, self.trials.settings().locale.encoding())
                .for_each_field(&pieces.text, |range| {
                    ranges.push(range);
                    self.budget.spend(Limit::Fields, usize::from(ranges.len() > 1))
                })?,
            false if pieces.text.is_empty() => {}
            false if !self.may_glob(&pieces, whole.clone()) => {
                out.push(pieces.into_field(span));
                return Ok(());
            }
            false => ranges.push(whole),
        }
        for range in ranges {
            match self.may_glob(&pieces, range.clone()) {
                true => self.glob(&pieces, range, span, out)?,
                false => out.push(pieces.field(range, span)),
            }
        }
        Ok(())
    }

    /// The characters of `IFS`, for the text at `span`.
    pub(crate) fn separators(&mut self, span: Span) -> Maybe<Vec<u8>> {
        let mut ifs = self.knowledge.look_up("IFS");
        if ifs.is_err() {
            self.choose_value("IFS");
            ifs = self.knowledge.look_up("IFS");
        }
        let text = ifs
            .map_err(|cause| cause.hole("IFS", self.place(span)))?
            .and_then(|it| it.value.into_text());
        let text = text.map_or(shword_word::DEFAULT_IFS.to_vec(), |it| it.into_owned());
        let locale_lost = (!text.is_ascii()).then(|| self.options_lost()).flatten();
        locale_lost.map_or(Ok(text), |span| Err(Hole::new(Reason::Options, span)))
    }

    fn may_glob(&self, pieces: &Pieces, range: std::ops::Range<usize>) -> bool {
        let mut runs = pieces.text.runs_in(range);
        runs.any(|(bytes, origin)| origin != Origin::Quoted && shword_glob::may_be_pattern(bytes))
            && self.knowledge.state.switches.get(Switch::NOGLOB) != Ok(true)
    }

    fn may_fail_as_glob(&mut self, span: Span) {
        if self.knowledge.state.switches.may_be_on(Switch::FAILGLOB) {
            self.may_abort(span);
        }
    }

    /// Adds the field in `range` of `pieces` to `out`, or the names that it stands for.
    fn glob(
        &mut self,
        pieces: &Pieces,
        range: std::ops::Range<usize>,
        span: Span,
        out: &mut Vec<Field>,
    ) -> Flow {
        let (state, field) = (&self.knowledge.state, pieces.field(range.clone(), span));
        let options = state.switches.expansion;
        let options = if state.switches.may_be_on(Switch::EXTGLOB) {
            options.with(ShellOption::ExtGlob)
        } else {
            options
        };
        let Some(pattern) = shword_glob::field_pattern(pieces.text.runs_in(range.clone()), options)
        else {
            out.push(field);
            return Ok(());
        };
        let blind_since =
            state.moved_at.or(state.switches.doubt_of_globs()).or(self.options_lost());
        if let Err(hole) = field.text.known() {
            self.word.globs.push(None);
            out.push(pieces.spread(range, hole, span));
        } else if self.policy.lists() || blind_since.is_some() {
            self.unknown(Reason::Glob, span)?;
            let hole = Hole::new(Reason::Glob, blind_since.unwrap_or(self.place(span)));
            // Dash has no `[^a]`, no groups and no `**`.
            let is_common = self.nesting.dialect == Dialect::Bash
                || !pattern.iter().any(|it| b"[(".contains(it));
            let ignores_case = self.knowledge.state.switches.may_be_on(Switch::NOCASEGLOB);
            out.push(if is_common && !ignores_case {
                Field::glob(&pattern, hole, span)
            } else {
                Field::any(hole, span)
            });
            self.word.globs.push(Some(pattern));
        } else {
            let tagged = pieces.text.field(range);
            match self.attempt(Subject::Value(b"", Grammar::Key, span), |engine| {
                engine.glob(tagged.clone())
            })? {
                Ok(names) => {
                    out.extend(names.into_iter().map(|it| Field::one(it.into_bytes(), span)))
                }
                Err(hole) => out.push(Field::any(hole, span)),
            }
            return Ok(());
        }
        self.may_fail_as_glob(span);
        Ok(())
    }
}
