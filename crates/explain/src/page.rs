//! Lines of at most 80 columns, with or without colour.

use unicode_width::UnicodeWidthStr;

use crate::glyph::{Glyph, Role};

const COLUMNS: usize = 80;

/// How an explanation is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// Only text.
    #[default]
    Plain,
    /// The same text, with the colours of an ANSI terminal.
    Colored,
}

pub(crate) struct Page {
    style: Style,
    text: String,
    column: usize,
    /// Where the line goes on when it is full.
    margin: usize,
    /// Whose colour is in force.
    role: Role,
}

impl Page {
    pub(crate) fn new(style: Style) -> Self {
        Self { style, text: String::new(), column: 0, margin: 0, role: Role::Plain }
    }

    /// Fills the line with blanks up to `column`, and has it go on there when it is full.
    pub(crate) fn tab(&mut self, column: usize) {
        let blanks = column.saturating_sub(self.column);
        self.put(&" ".repeat(blanks), Role::Plain);
        self.margin = column;
    }

    /// Has a line that began at the left edge go on indented when it is full.
    pub(crate) fn hang(&mut self) {
        self.margin = 2;
    }

    /// Adds `glyphs` after a blank, on a new line if that keeps them together.
    pub(crate) fn item(&mut self, glyphs: &[Glyph]) {
        let width: usize = glyphs.iter().map(|glyph| glyph.text.width()).sum();
        if self.column > self.margin {
            if self.column + 1 + width > COLUMNS {
                self.wrap();
            } else {
                self.put(" ", Role::Plain);
            }
        }
        for glyph in glyphs {
            if self.column + glyph.text.width() > COLUMNS {
                self.wrap();
            }
            self.put(&glyph.text, glyph.role);
        }
    }

    /// Adds a few words of our own.
    pub(crate) fn phrase(&mut self, text: impl Into<String>, role: Role) {
        self.item(&[Glyph::new(text, role)]);
    }

    pub(crate) fn end_line(&mut self) {
        self.put("\n", Role::Plain);
        (self.column, self.margin) = (0, 0);
    }

    pub(crate) fn into_string(self) -> String {
        self.text
    }

    fn wrap(&mut self) {
        let margin = self.margin;
        self.end_line();
        self.tab(margin);
    }

    fn put(&mut self, text: &str, role: Role) {
        if self.style == Style::Colored && role != self.role {
            self.text.push_str(match role {
                Role::Plain => "\x1b[0m",
                Role::Heading => "\x1b[0;1m",
                Role::Stage => "\x1b[0;36m",
                Role::Sign => "\x1b[0;2m",
                Role::Expanded => "\x1b[0;33m",
                Role::Quoted => "\x1b[0;32m",
                Role::Failure => "\x1b[0;1;31m",
            });
            self.role = role;
        }
        self.text.push_str(text);
        self.column += text.width();
    }
}
