//! Globs. As in bash they wait for all words, and so see the files that commands have made.

use shword_glob::{Globber, Outcome, has_wildcards};
use shword_word::{Fields, Limit, Options, Origin, Result, Span};

use crate::Step;
use crate::walk::Walk;

/// A field that is a pattern.
pub(super) struct PendingGlob {
    index: usize,
    pattern: Vec<u8>,
    /// Where its word is written.
    span: Span,
}

impl PendingGlob {
    /// The work of making one from a field of `length` bytes, and of setting up its walk.
    pub(super) fn work(length: usize) -> usize {
        length.saturating_mul(20).saturating_add(1_000)
    }

    /// For the field at `index`, which is made of `runs`, if it is a pattern.
    pub(super) fn new<'t>(
        runs: impl Iterator<Item = (&'t [u8], Origin)> + Clone,
        index: usize,
        span: Span,
        options: Options,
    ) -> Option<Self> {
        let as_pattern = |text: Vec<u8>| has_wildcards(&text, options).then_some(text);
        let plain = as_pattern(shword_param::pattern_text(runs.clone()));
        let is_quoted_slash =
            |run: (&[u8], Origin)| run.1 == Origin::Quoted && run.0.contains(&b'/');
        let pattern = if runs.clone().any(is_quoted_slash) {
            // Its quoting counts in telling a pattern from text, and not in the walk.
            let marked = as_pattern(with_escaped_slashes(runs))?;
            plain.unwrap_or(marked)
        } else {
            plain?
        };
        Some(Self { index, pattern, span })
    }
}

/// The pattern that `runs` stand for, with a backslash before each quoted slash too.
fn with_escaped_slashes<'t>(runs: impl Iterator<Item = (&'t [u8], Origin)>) -> Vec<u8> {
    let bytes = runs.flat_map(|(bytes, origin)| bytes.chunks(1).map(move |byte| (byte, origin)));
    shword_param::pattern_text(bytes.map(|run| match run {
        (b"/", Origin::Quoted) => (&br"\/"[..], Origin::Literal),
        other => other,
    }))
}

impl Walk<'_, '_> {
    /// `fields`, with the names that `globs` match in their places.
    pub(super) fn glob(&mut self, fields: &Fields, globs: &[PendingGlob]) -> Result<Fields> {
        let (settings, outside) = (&self.engine.expander.settings, &self.engine.expander.outside);
        let ignore = self.engine.scope.text("GLOBIGNORE").unwrap_or_default();
        let order = self.engine.scope.text("GLOBSORT").unwrap_or_default();
        let globber = Globber::new(outside.files())
            .options(settings.options)
            .pattern_options(shword_param::pattern_options(settings))
            .locale(&settings.locale)
            .ignore(&ignore)
            .sort(&order)
            .directory(settings.directory.as_deref())
            .threads(outside.glob_threads.max(1));
        let (mut results, mut globs) = (Fields::new(), globs.iter().peekable());
        for (index, field) in fields.iter().enumerate() {
            let Some(PendingGlob { pattern, span, .. }) = globs.next_if(|glob| glob.index == index)
            else {
                results.push(field.as_bytes());
                continue;
            };
            let (first, budget) = (results.len(), self.engine.scope.budget());
            // The names take the place of the field, which is paid for already.
            budget.refund(Limit::Fields, 1);
            let outcome = globber.expand(pattern, budget, &mut results).map_err(|e| e.at(*span))?;
            let is_kept = outcome == Outcome::KeepWord;
            if self.observer.is_some() {
                let matches: Vec<_> = (first..).map_while(|index| results.get(index)).collect();
                self.report(Step::Glob { span: *span, pattern, matches: &matches, is_kept });
            }
            if is_kept {
                self.engine.scope.budget().spend(Limit::Fields, 1)?;
                results.push(field.as_bytes());
            }
        }
        Ok(results)
    }
}
