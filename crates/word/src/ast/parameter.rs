use std::borrow::Cow;

use super::{Text, Word};

/// `$x`, or any form of `${…}`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter<'a> {
    /// The parameter that is named.
    pub reference: Reference<'a>,
    /// What is taken from it.
    pub access: Access,
    /// What is then done with that.
    pub operator: Option<Box<Operator<'a>>>,
}

impl<'a> Parameter<'a> {
    /// The expansion of these three parts.
    #[inline]
    pub fn new(
        reference: Reference<'a>,
        access: Access,
        operator: Option<Box<Operator<'a>>>,
    ) -> Self {
        Self { reference, access, operator }
    }
}

/// A parameter, or elements of one: `x`, `1`, `@`, `a[i]`, `a[*]`.
#[derive(Clone, Debug)]
pub struct Reference<'a> {
    /// The parameter.
    pub name: Name<'a>,
    /// What stands in brackets after it.
    pub subscript: Option<Box<Subscript<'a>>>,
}

/// The name of a parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Name<'a> {
    /// A variable.
    Variable(Cow<'a, str>),
    /// `$0`, `$1` and so on.
    Positional(usize),
    /// `$@` or `$*`.
    Args(Join),
    /// `$#`.
    ArgCount,
    /// `$?`.
    LastStatus,
    /// `$$`.
    ShellPid,
    /// `$!`.
    BackgroundPid,
    /// `$-`.
    Flags,
}

/// What double quotes make of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    /// `@`: a field for each item.
    At,
    /// `*`: one field, with the first character of `IFS` between the items.
    Star,
}

/// What stands in the brackets after an array's name.
#[derive(Clone, Debug)]
pub enum Subscript<'a> {
    /// `[@]` or `[*]`.
    All(Join),
    /// One element. Only the array's type tells whether it is a key or an index.
    Element {
        /// The subscript as it was written, to expand as a key.
        text: Text<'a>,
        /// The subscript read as arithmetic.
        index: Word<'a>,
    },
}

/// What an expansion takes from the parameter that it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// `$x`: its value.
    Bare,
    /// `${x}`: its value.
    Braced,
    /// `${#x}`: its length.
    Length,
    /// `${!x}`: the value of the parameter that it names.
    Indirect,
    /// `${!a[@]}`: its keys.
    Keys,
    /// `${!prefix@}`: the names of the variables that begin with its name.
    Names(Join),
}

/// An operator of `${…}`, with its operands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Operator<'a> {
    /// `-`, `=`, `?` or `+`, with or without a colon.
    Test {
        /// What to do.
        condition: Condition,
        /// What counts as having no value.
        missing: Missing,
        /// The operand.
        word: Word<'a>,
    },
    /// `:offset` or `:offset:length`.
    Slice {
        /// Where the slice begins, as arithmetic.
        offset: Word<'a>,
        /// How long it is, as arithmetic.
        length: Option<Word<'a>>,
    },
    /// `#`, `##`, `%` or `%%`.
    Trim {
        /// The end to take from.
        end: End,
        /// How much to take.
        extent: Extent,
        /// What to take.
        pattern: Word<'a>,
    },
    /// `/` or `//`. A `#` or `%` that anchors the pattern is part of it, as it may come from a
    /// variable.
    Replace {
        /// Which matches to replace.
        occurrence: Occurrence,
        /// What to replace.
        pattern: Word<'a>,
        /// What to put there.
        replacement: Word<'a>,
    },
    /// `^`, `,` or `~`, single or doubled.
    Case {
        /// The change.
        case: Case,
        /// Which characters it can reach.
        reach: Reach,
        /// The characters that change; all, if nothing is written.
        pattern: Word<'a>,
    },
    /// `@` and what follows it, which is valid if it is one of `UuLQEPAKka`.
    Transform(Text<'a>),
}

/// What an [`Operator::Test`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// `-`: gives the word if the value is missing.
    Default,
    /// `=`: assigns the word if the value is missing.
    Assign,
    /// `?`: fails with the word if the value is missing.
    Require,
    /// `+`: gives the word unless the value is missing.
    Alternative,
}

/// What counts as a missing value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    /// With no colon: being unset.
    Unset,
    /// With a colon: being unset or empty.
    UnsetOrEmpty,
}

/// An end of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// `#`: the beginning.
    Prefix,
    /// `%`: the end.
    Suffix,
}

/// Which of several matches at one end is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// A single `#` or `%`.
    Shortest,
    /// A doubled one.
    Longest,
}

/// Which matches are replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    /// `/`.
    First,
    /// `//`.
    Every,
}

/// A change of case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// `^`.
    Upper,
    /// `,`.
    Lower,
    /// `~`.
    Toggle,
}

/// The characters that a change of case can reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// A single operator: the first.
    First,
    /// A doubled one: all.
    All,
}
