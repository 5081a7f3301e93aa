//! Globs. As in bash they wait for all words, and so see the files that commands have made.

use shword_glob::{Globber, Outcome, field_pattern};
use shword_word::{Budget, Fields, Limit, Options, Origin, Result, Scope, Span, TaggedText};

use super::Results;
use crate::walk::Walk;
use crate::{Expander, Step};

/// A field that is a pattern.
pub(super) struct PendingGlob {
    index: usize,
    pattern: Vec<u8>,
    /// Where its word is written.
    span: Span,
}

impl PendingGlob {
    /// For the field at `index`, which is made of `runs`, if it is a pattern.
    pub(super) fn new<'t>(
        runs: impl Iterator<Item = (&'t [u8], Origin)> + Clone,
        index: usize,
        span: Span,
        options: Options,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        // This pays for escaping the field, and for setting up its walk.
        let length: usize = runs.clone().map(|(bytes, _)| bytes.len()).sum();
        budget.spend(Limit::Work, length.saturating_mul(20).saturating_add(1_000))?;
        Ok(field_pattern(runs, options).map(|pattern| Self { index, pattern, span }))
    }
}

/// Runs `then` with a globber for the file system of `expander`, and the variables of `scope`.
fn with_globber<T>(
    expander: &Expander<'_>,
    scope: &mut Scope<'_>,
    then: impl FnOnce(&Globber<'_>, &mut Budget) -> T,
) -> T {
    let Expander { settings, system, .. } = expander;
    // Bash acts on these when they are assigned, and so not when they come from the environment.
    let assigned = |name| scope.text(name).filter(|_| !scope.inherits(name)).unwrap_or_default();
    let ignore = assigned("GLOBIGNORE");
    let order = assigned("GLOBSORT");
    let globber = Globber::new(system.files())
        .options(settings.options)
        .pattern_options(shword_param::pattern_options(settings))
        .locale(&settings.locale)
        .ignore(&ignore)
        .sort(&order)
        .directory(settings.directory.as_deref())
        .threads(system.glob_threads.max(1));
    then(&globber, scope.budget())
}

/// The built-in stage on one field, for a stage that wraps it.
pub(crate) fn glob_field(
    expander: &Expander<'_>,
    field: TaggedText,
    scope: &mut Scope<'_>,
) -> Result<Vec<TaggedText>> {
    let options = expander.settings.options;
    let glob = match shword_glob::may_be_pattern(field.as_bytes()) {
        true => PendingGlob::new(field.runs(), 0, Span::default(), options, scope.budget())?,
        false => None,
    };
    let Some(glob) = glob else { return Ok(vec![field]) };
    let mut names = Fields::new();
    let outcome = with_globber(expander, scope, |globber, budget| {
        globber.expand(&glob.pattern, budget, &mut names)
    })?;
    // They are paid for again if they reach the results.
    scope.budget().refund(Limit::Fields, names.len());
    Ok(match outcome {
        Outcome::KeepWord => vec![field],
        _ => names.iter().map(|name| TaggedText::with_run(name, Origin::Quoted)).collect(),
    })
}

impl Walk<'_, '_> {
    /// Puts the names that the pending globs match in the places of their fields.
    pub(super) fn glob(&mut self, results: &mut Results) -> Result<()> {
        let fields = std::mem::take(&mut results.fields);
        let spans = std::mem::take(&mut results.spans);
        let mut globs = results.globs.iter().peekable();
        let names = &mut results.fields;
        let observer = &mut self.observer;
        with_globber(self.engine.expander, &mut self.engine.scope, |globber, budget| {
            for (index, field) in fields.iter().enumerate() {
                let mut is_kept = true;
                if let Some(glob) = globs.next_if(|glob| glob.index == index) {
                    let PendingGlob { pattern, span, .. } = glob;
                    let first = names.len();
                    // The names take the place of the field, which is paid for already.
                    budget.refund(Limit::Fields, 1);
                    let outcome = globber.expand(pattern, budget, names);
                    is_kept = outcome.map_err(|error| error.at(*span))? == Outcome::KeepWord;
                    budget.spend(Limit::Fields, usize::from(is_kept))?;
                    if let Some(observer) = observer {
                        let matches: Vec<_> = (first..).map_while(|at| names.get(at)).collect();
                        observer(Step::Glob { span: *span, pattern, matches: &matches, is_kept });
                    }
                }
                if is_kept {
                    names.push(field.as_bytes());
                }
                if let Some(&span) = spans.get(index) {
                    results.spans.resize(names.len(), span);
                }
            }
            Ok(())
        })
    }
}
