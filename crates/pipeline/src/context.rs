//! The table of contexts: for each, its grammar, its stages and what it gives.

use shword_syntax::Grammar;
use shword_syntax::token::Region;
use shword_word::{Mode, Purpose, Quoting};

/// Where some text stands, which decides what is special in it and which stages it goes through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Context {
    /// The arguments of a command: every stage, and any number of fields.
    #[default]
    Words,
    /// The right side of `x=`: no braces, splitting or globs, and one field. Blanks are plain text.
    Assignment,
    /// The body of a here-document: as an assignment, but quotes and `~` are plain text too.
    HereDoc,
    /// A pattern of `case`: one field, in which a backslash protects what was quoted.
    Pattern,
    /// A config value, which is not shell text: one field, in which only `$NAME`, `${…}` and a
    /// leading `~` expand, and `$$` is one `$`. No command runs, whatever the expander allows.
    Value,
}

/// What an expansion in some context gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// Any number of fields: the text is cut into words, and braces, splitting and globs run.
    Fields,
    /// One string.
    String,
    /// One pattern, with a backslash before each special character that was quoted.
    Pattern,
}

/// Whether command and process substitution can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Commands {
    IfAllowed,
    Never,
}

/// One row of the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    name: &'static str,
    pub(crate) grammar: Grammar,
    pub(crate) mode: Mode,
    pub(crate) outcome: Outcome,
    pub(crate) commands: Commands,
    /// How the short path reads the text, if it does.
    pub(crate) short_path: Option<Region>,
}

impl Context {
    /// Every context.
    pub const ALL: &[Self] =
        &[Self::Words, Self::Assignment, Self::HereDoc, Self::Pattern, Self::Value];

    #[inline]
    pub(crate) const fn rules(self) -> Rules {
        match self {
            Self::Words => Rules {
                name: "words",
                grammar: Grammar::Word,
                mode: Mode::new(Quoting::Unquoted, Purpose::Fields),
                outcome: Outcome::Fields,
                commands: Commands::IfAllowed,
                short_path: Some(Region::Argument),
            },
            Self::Assignment => Rules {
                name: "assignment",
                grammar: Grammar::Assignment,
                mode: Mode::new(Quoting::Unquoted, Purpose::Assignment),
                outcome: Outcome::String,
                commands: Commands::IfAllowed,
                short_path: Some(Region::Unquoted),
            },
            Self::HereDoc => Rules {
                name: "heredoc",
                grammar: Grammar::HereDoc,
                mode: Mode::new(Quoting::HereDoc, Purpose::Single),
                outcome: Outcome::String,
                commands: Commands::IfAllowed,
                short_path: Some(Region::HereDoc),
            },
            Self::Pattern => Rules {
                name: "pattern",
                grammar: Grammar::Word,
                mode: Mode::new(Quoting::Unquoted, Purpose::Single),
                outcome: Outcome::Pattern,
                commands: Commands::IfAllowed,
                short_path: None,
            },
            Self::Value => Rules {
                name: "value",
                grammar: Grammar::Value,
                mode: Mode::new(Quoting::HereDoc, Purpose::Single),
                outcome: Outcome::String,
                commands: Commands::Never,
                short_path: Some(Region::Value),
            },
        }
    }

    /// The context's name on the command line and in the `batch` protocol, such as `heredoc`.
    pub const fn name(self) -> &'static str {
        self.rules().name
    }

    /// The context with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|context| context.name() == name)
    }

    /// The grammar by which a word in this context is parsed.
    pub const fn grammar(self) -> Grammar {
        self.rules().grammar
    }
}
