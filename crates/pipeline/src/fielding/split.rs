//! From a substituted word to its fields.

use std::ops::Range;

use shword_split::Ifs;
use shword_word::ast::{Access, Name, Segment, SegmentKind, Word};
use shword_word::{
    Budget, Error, Fields, Limit, Origin, Result, Settings, ShellOption, TaggedText,
};

use super::{PendingGlob, Results};
use crate::walk::Walk;
use crate::{Position, Stage, Step};

impl Walk<'_, '_> {
    pub(crate) fn ifs(&mut self) -> Result<Ifs> {
        if !self.engine.expander.stages.has(Stage::Split) {
            return Ok(Ifs::new(""));
        }
        let scope = &mut self.engine.scope;
        let ifs = scope.ifs();
        // Characters outside ASCII go into a set.
        let work_per_byte = if ifs.is_ascii() { 4 } else { 100 };
        scope.budget().spend(Limit::Work, ifs.len().saturating_mul(work_per_byte))?;
        Ok(Ifs::with_encoding(&ifs, scope.settings().locale.encoding()))
    }

    /// In a word with a list, white space at the start takes up the delimiter after it.
    pub(crate) fn drop_leading_gap(&mut self, text: &mut TaggedText) -> Result<()> {
        let Some((first @ [b' ' | b'\t'..=b'\r', ..], Origin::Expanded)) = text.runs().next()
        else {
            return Ok(());
        };
        let mut rest = TaggedText::with_run(&first[self.ifs()?.gap_len(first)..], Origin::Expanded);
        text.runs().skip(1).for_each(|(bytes, origin)| rest.push(bytes, origin));
        *text = rest;
        Ok(())
    }

    /// With the built-in stages, fields go from the word's buffer straight to the results.
    #[inline]
    pub(super) fn split_plainly(&mut self, results: &mut Results) -> Result<()> {
        let Results { fields, globs, text, span } = results;
        let may_glob = self.may_glob(text);
        if !may_glob && self.is_one_field(text) {
            self.engine.scope.budget().spend(Limit::Fields, 1)?;
            match fields.is_empty() {
                true => fields.push_owned(std::mem::take(text).into_bytes()),
                false => fields.push(text.as_bytes()),
            }
            return Ok(());
        }
        let (ifs, options) = (self.ifs()?, self.engine.expander.settings.options);
        let budget = self.engine.scope.budget();
        budget.spend(Limit::Work, text.as_bytes().len())?;
        fields.reserve(0, text.as_bytes().len());
        if !may_glob {
            return copy_fields(&ifs, text, fields, budget);
        }
        ifs.for_each_field(text, |range| {
            budget.spend(Limit::Fields, 1)?;
            if has_wildcard_byte(&text.as_bytes()[range.clone()]) {
                budget.spend(Limit::Work, PendingGlob::work(range.len()))?;
                let runs = text.runs_in(range.clone());
                globs.extend(PendingGlob::new(runs, fields.len(), *span, options));
            }
            fields.push(&text.as_bytes()[range]);
            Ok(())
        })
    }

    #[inline]
    fn is_one_field(&self, text: &TaggedText) -> bool {
        if text.is_empty() || text.has(Origin::Break) {
            return false;
        }
        if !text.has(Origin::Expanded) {
            return true;
        }
        let ifs = self.engine.scope.ifs();
        let mut expanded = text.runs().filter(|(_, origin)| *origin == Origin::Expanded);
        // Only short text is worth this look: the splitter's table is faster on the rest.
        text.as_bytes().len() * ifs.len() <= 256
            && expanded.all(|(bytes, _)| !bytes.iter().any(|byte| ifs.contains(byte)))
    }

    #[inline]
    fn may_glob(&self, text: &TaggedText) -> bool {
        self.engine.expander.stages.has(Stage::Glob)
            && !self.engine.scope.has(ShellOption::NoGlob)
            && text
                .runs()
                .any(|(bytes, origin)| origin != Origin::Quoted && has_wildcard_byte(bytes))
    }

    /// With an observer or the caller's stages, each field is a text of its own.
    pub(super) fn split_composed(&mut self, results: &mut Results) -> Result<()> {
        let (stages, options) =
            (&self.engine.expander.stages, self.engine.expander.settings.options);
        self.report(Step::Substituted { text: &results.text });
        let word = vec![std::mem::take(&mut results.text)];
        for text in stages.apply(Position::BeforeSplit, word, &mut self.engine.scope)? {
            let ranges = self.field_ranges(&text)?;
            self.report(Step::Split { text: &text, fields: &ranges });
            for range in ranges {
                let field = vec![text.field(range)];
                for field in stages.apply(Position::BeforeGlob, field, &mut self.engine.scope)? {
                    if self.may_glob(&field) {
                        let work = PendingGlob::work(field.as_bytes().len());
                        self.engine.scope.budget().spend(Limit::Work, work)?;
                        let (index, span) = (results.fields.len(), results.span);
                        results.globs.extend(PendingGlob::new(field.runs(), index, span, options));
                    }
                    results.push(field.as_bytes(), self.engine.scope.budget())?;
                }
            }
        }
        Ok(())
    }

    fn field_ranges(&mut self, text: &TaggedText) -> Result<Vec<Range<usize>>> {
        let (mut ranges, mut budget) = (Vec::new(), self.engine.scope.budget().clone());
        self.ifs()?.for_each_field(text, |range| {
            ranges.push(range);
            budget.spend(Limit::Fields, 1)
        })?;
        Ok::<_, Error>(ranges)
    }

    pub(super) fn after_glob(&mut self, fields: &Fields) -> Result<Fields> {
        let (stages, scope) = (&self.engine.expander.stages, &mut self.engine.scope);
        let mut results = Fields::new();
        for field in fields {
            let field = vec![TaggedText::with_run(field, Origin::Quoted)];
            let made = stages.apply(Position::AfterGlob, field, scope)?;
            scope.budget().spend(Limit::Fields, made.len().saturating_sub(1))?;
            made.iter().for_each(|field| results.push(field.as_bytes()));
        }
        Ok(results)
    }
}

/// Whether a plain `$` or an unset `$!` follows the last substitution, which makes bash forget to
/// split the word.
#[inline]
pub(super) fn ends_splitting(word: &Word<'_>, settings: &Settings) -> bool {
    let stops_splitting = |segment: &Segment<'_>| match &segment.kind {
        SegmentKind::Parameter(it) if it.reference.name == Name::BackgroundPid => {
            Some(it.access == Access::Bare && settings.background_pid.is_none())
        }
        SegmentKind::Literal(text) => text.contains(&b'$').then_some(true),
        SegmentKind::Quoted(_) | SegmentKind::DoubleQuoted(_) => None,
        SegmentKind::Tilde(_) | SegmentKind::Process(..) => None,
        _ => Some(false),
    };
    word.segments.iter().skip(1).rev().find_map(stops_splitting).unwrap_or(false)
}

/// Splits text that has no wildcards. On its own, its loop keeps its state in registers.
#[inline(never)]
fn copy_fields(
    ifs: &Ifs,
    text: &TaggedText,
    fields: &mut Fields,
    budget: &mut Budget,
) -> Result<()> {
    let bytes = text.as_bytes();
    ifs.for_each_field(
        text,
        #[inline(always)]
        |range| {
            fields.push_part(bytes, range);
            budget.spend(Limit::Fields, 1)
        },
    )
}

#[inline]
fn has_wildcard_byte(bytes: &[u8]) -> bool {
    bytes.iter().any(|byte| matches!(byte, b'*' | b'?' | b'[' | b'('))
}
