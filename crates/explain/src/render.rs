//! An explanation as text for people.

use std::fmt;

use shword_pipeline::{Expansion, Stage};
use shword_word::Value;

use crate::glyph::{self, Role};
use crate::page::Page;
use crate::{Change, Excerpt, Explanation, Listing, Style, Word};

const INDENT: usize = 2;
/// The longest name of a stage, and a blank.
const LABEL_COLUMNS: usize = 10;
/// Substitutions inside more than this many others are indented no further.
const DEEPEST: usize = 6;

impl Explanation {
    /// The explanation in lines of at most 80 columns. An error is shown only by its place.
    pub fn render(&self, style: Style) -> String {
        let mut page = Page::new(style);
        page.rows(&self.words, 0, "word", Page::word);
        match &self.result {
            Ok(expansion) => page.result(expansion),
            Err(_) => page.failure(self.cause.as_ref()),
        }
        page.into_string()
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Style::Plain))
    }
}

impl Page {
    fn rows<T>(
        &mut self,
        rows: &Listing<T>,
        indent: usize,
        noun: &str,
        row: fn(&mut Self, &T, usize),
    ) {
        for (gap, item) in rows.with_gaps() {
            if gap > 0 {
                self.tab(indent);
                self.phrase(format!("… {gap} more {}", plural(gap, noun)), Role::Sign);
                self.end_line();
            }
            row(self, item, indent);
        }
    }

    fn word(&mut self, word: &Word, indent: usize) {
        self.tab(indent);
        match word.text.text.is_empty() {
            true => self.excerpt(&word.text),
            false => self.item(&glyph::bare(&word.text, Role::Heading)),
        }
        self.end_line();
        self.rows(&word.changes, indent + INDENT, "step", Self::change);
        self.rows(&word.derived, indent + INDENT, "word", Self::word);
        self.rows(&word.globs, indent + INDENT, "glob", Self::change);
    }

    fn change(&mut self, change: &Change, indent: usize) {
        self.tab(indent);
        self.phrase(change.name(), Role::Stage);
        let column = indent + LABEL_COLUMNS;
        self.tab(column);
        match change {
            Change::Braces { count, words } => {
                self.excerpts(words);
                if *count > words.total() as u64 {
                    self.phrase(format!("… of {count}"), Role::Sign);
                }
            }
            Change::Substitution { written, result, depth, .. } => {
                self.tab(column + INDENT * DEEPEST.min(*depth));
                self.item(&glyph::bare(written, Role::Plain));
                self.phrase("→", Role::Sign);
                self.excerpt(result);
            }
            Change::Rewritten { before, after, .. } => {
                self.excerpt(before);
                self.phrase("→", Role::Sign);
                self.excerpts(after);
                if after.total() == 0 {
                    self.phrase("nothing", Role::Plain);
                }
            }
            Change::Substituted { text, quoted } => self.substituted(text, quoted),
            Change::Split { separators, fields } => self.split(separators, fields),
            Change::Glob { pattern, matches, is_kept } => self.glob(pattern, matches, *is_kept),
        }
        self.end_line();
    }

    fn substituted(&mut self, text: &Excerpt, quoted: &Listing<Excerpt>) {
        if quoted.total() > 0 {
            self.phrase("protects", Role::Plain);
            self.excerpts(quoted);
            if quoted.items == std::slice::from_ref(text) {
                return;
            }
            self.phrase("in", Role::Plain);
        }
        self.excerpt(text);
    }

    fn split(&mut self, separators: &Listing<Excerpt>, fields: &Listing<Excerpt>) {
        match (separators.total(), fields.total()) {
            (0, 0) => self.phrase("nothing is left", Role::Plain),
            (0, _) => self.phrase("between the items", Role::Plain),
            _ => self.phrase("on", Role::Plain),
        }
        self.excerpts(separators);
        self.phrase("→", Role::Sign);
        self.excerpts(fields);
        if fields.total() == 0 {
            self.phrase("no field", Role::Plain);
        }
    }

    fn glob(&mut self, pattern: &Excerpt, matches: &Listing<Excerpt>, is_kept: bool) {
        self.item(&glyph::bare(pattern, Role::Plain));
        match matches.total() {
            0 if is_kept => self.phrase("matches nothing, and stays", Role::Plain),
            0 => self.phrase("matches nothing, and is dropped", Role::Plain),
            _ => self.phrase("→", Role::Sign),
        }
        self.excerpts(matches);
    }

    fn result(&mut self, expansion: &Expansion) {
        let assigned = Vec::from_iter(expansion.assigned().iter());
        let assigned = Listing::of(assigned.len(), |at| assigned[at]);
        self.rows(&assigned, 0, "assignment", |page, (name, variable), _| {
            page.phrase("assigns", Role::Stage);
            page.item(&glyph::bare(&Excerpt::new(name), Role::Plain));
            if let Value::Scalar(text) = &variable.value {
                page.phrase("=", Role::Sign);
                page.excerpt(&Excerpt::new(text));
            }
            page.end_line();
        });
        let count = expansion.len();
        let colon = if count == 0 { "" } else { ":" };
        self.phrase(format!("{count} {}{colon}", plural(count, "field")), Role::Heading);
        self.hang();
        let field = |at| expansion.get(at).map_or(&[][..], |field| field.as_bytes());
        self.excerpts(&Listing::of(count, |at| Excerpt::new(field(at))));
        self.end_line();
    }

    fn failure(&mut self, cause: Option<&Excerpt>) {
        self.phrase("fails", Role::Failure);
        if let Some(cause) = cause {
            self.phrase("at", Role::Failure);
            self.hang();
            self.excerpt(cause);
        }
        self.end_line();
    }

    fn excerpt(&mut self, excerpt: &Excerpt) {
        self.item(&glyph::bracketed(excerpt));
    }

    fn excerpts(&mut self, excerpts: &Listing<Excerpt>) {
        for (gap, excerpt) in excerpts.with_gaps() {
            if gap > 0 {
                self.phrase(format!("… {gap} more …"), Role::Sign);
            }
            self.excerpt(excerpt);
        }
    }
}

impl Change {
    /// What the change is called: the name of its stage, `quote` or `word`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Braces { .. } => Stage::Brace.name(),
            Self::Substitution { name, .. } | Self::Rewritten { name, .. } => name,
            Self::Substituted { quoted, .. } if quoted.total() > 0 => "quote",
            Self::Substituted { .. } => "word",
            Self::Split { .. } => Stage::Split.name(),
            Self::Glob { .. } => Stage::Glob.name(),
        }
    }
}

fn plural(count: usize, noun: &str) -> String {
    format!("{noun}{}", if count == 1 { "" } else { "s" })
}
