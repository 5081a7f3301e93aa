//! One plain sentence for each step.

use shword_word::ast::{
    Access, Case, Condition, End, Extent, Join, Missing, Name, Occurrence, Operator, Parameter,
    Reach, SegmentKind, Subscript, Word,
};
use shword_word::{Origin, Span, TaggedText};

use crate::Change;

pub(crate) const CALLERS_STAGE: &str = "A stage that is not one of bash's changed this.";

impl Change {
    /// Why this happened, in one sentence for someone who is learning bash. The wording may change.
    pub fn why(&self) -> &'static str {
        match self {
            Self::Braces { .. } => {
                "Braces expand before all else, and make a word for each item of their list or range."
            }
            Self::Substitution { why, .. } => why,
            Self::Rewritten { .. } => CALLERS_STAGE,
            Self::Substituted { quoted, .. } if quoted.total() > 0 => {
                "Quotes keep what they hold from being split or globbed, and are then removed."
            }
            Self::Substituted { text, .. } if text.text.is_empty() => {
                "Nothing is left of the word."
            }
            Self::Substituted { .. } => "The parts stand side by side, so they join into one word.",
            Self::Split { separators, fields } => match (separators.total(), fields.total()) {
                (0, 0) => "An empty result is no field at all, unless quotes keep it.",
                (_, 0) => "The unquoted result holds only blanks of IFS, so it gives no field.",
                (0, _) => "Each item of the list becomes a field of its own.",
                (_, 1) => {
                    "The result is not quoted, so the characters of IFS at its ends are dropped."
                }
                _ => "The result is not quoted, so it is cut at the characters of IFS.",
            },
            Self::Glob { matches, .. } if matches.total() > 0 => {
                "An unquoted wildcard makes this a pattern, and the names that match take its place."
            }
            Self::Glob { is_kept: true, .. } => "No file matches, so the pattern stays as text.",
            Self::Glob { .. } => "No file matches, and nullglob drops such a pattern.",
        }
    }
}

/// The span of the segment inside a substitution that was expanded last, if any was.
#[derive(Clone, Copy)]
pub(crate) struct Operand(pub(crate) Option<Span>);

impl Operand {
    /// Whether `word` was expanded. An empty one leaves no sign either way.
    fn is_in(self, word: &Word<'_>) -> Option<bool> {
        word.segments.last().map(|last| self.0 == Some(last.span))
    }
}

/// Why a segment of this `kind` gave `result`.
pub(crate) fn substitution(
    kind: &SegmentKind<'_>,
    result: &TaggedText,
    operand: Operand,
) -> &'static str {
    match kind {
        SegmentKind::Parameter(it) => parameter(it, result, operand),
        SegmentKind::Tilde(_) if !result.has(Origin::Quoted) => {
            "No such user or directory is known, so the tilde stays as text."
        }
        SegmentKind::Tilde(prefix) => match prefix.strip_prefix(b"~").unwrap_or(prefix) {
            b"" => "An unquoted tilde at the start stands for the home directory.",
            [b'+' | b'-' | b'0'..=b'9', ..] => {
                "This tilde stands for a current or earlier directory."
            }
            _ => "A tilde before a name stands for the home directory of that user.",
        },
        SegmentKind::Arithmetic(_) => "The expression is worked out in whole numbers of 64 bits.",
        SegmentKind::Command(..) => {
            "The command's output takes its place, less any newlines at the end."
        }
        SegmentKind::File(_) => "The file's contents take its place, less any newlines at the end.",
        SegmentKind::Process(..) => "The command runs on a pipe, whose path takes its place.",
        _ => "",
    }
}

fn parameter(parameter: &Parameter<'_>, result: &TaggedText, operand: Operand) -> &'static str {
    let reference = &parameter.reference;
    let list = match (&reference.name, reference.subscript.as_deref()) {
        (Name::Args(join), _) | (_, Some(Subscript::All(join))) => Some(*join),
        _ => None,
    };
    match (parameter.operator.as_deref(), parameter.access, list) {
        (Some(Operator::Slice { .. }), _, Some(_)) => {
            "This takes the items from that position on, or that many of them."
        }
        (Some(it), ..) => operator(it, operand),
        (_, Access::Length, Some(_)) => "A # in front counts the items of the list.",
        (_, Access::Length, None) => "A # in front counts the characters of the value.",
        (_, Access::Indirect, _) => {
            "A ! in front takes the value for a name, and reads that variable."
        }
        (_, Access::Keys, _) => "A ! in front lists the array's indexes or keys.",
        (_, Access::Names(_), _) => "This lists the names of the variables that begin that way.",
        (.., Some(Join::At)) => {
            "An @ stands for all the items, which only quotes keep whole and apart."
        }
        (.., Some(Join::Star)) => {
            "A * stands for all the items, which quotes would join with the first character of IFS."
        }
        _ if result.as_bytes().is_empty() => "It is unset or empty, so nothing takes its place.",
        _ if reference.subscript.is_some() => "That element of the array takes its place.",
        _ => name(&reference.name),
    }
}

fn name(name: &Name<'_>) -> &'static str {
    match name {
        Name::Positional(0) => "This is the name of the script.",
        Name::Positional(_) => "The argument with that number takes its place.",
        Name::ArgCount => "This is the number of arguments.",
        Name::LastStatus => "This is the exit status of the last command.",
        Name::ShellPid => "This is the ID of the shell's process.",
        Name::BackgroundPid => "This is the ID of the last process in the background.",
        Name::Flags => "These are the letters of the options that are on.",
        _ => "The variable's value takes its place.",
    }
}

fn operator(operator: &Operator<'_>, operand: Operand) -> &'static str {
    match operator {
        Operator::Test { condition, missing, word } => {
            test(*condition, *missing, operand.is_in(word))
        }
        Operator::Slice { .. } => {
            "This takes the characters from that position on, or that many of them."
        }
        Operator::Trim { end, extent, .. } => match (end, extent) {
            (End::Prefix, Extent::Shortest) => {
                "A # removes the shortest start that matches the pattern."
            }
            (End::Prefix, Extent::Longest) => {
                "A ## removes the longest start that matches the pattern."
            }
            (End::Suffix, Extent::Shortest) => {
                "A % removes the shortest end that matches the pattern."
            }
            (End::Suffix, Extent::Longest) => {
                "A %% removes the longest end that matches the pattern."
            }
        },
        Operator::Replace { occurrence, .. } => match occurrence {
            Occurrence::First => "A / replaces the first match of the pattern.",
            Occurrence::Every => "A // replaces every match of the pattern.",
        },
        Operator::Case { case, reach, .. } => match (case, reach) {
            (Case::Upper, Reach::First) => "A ^ puts the first letter in upper case.",
            (Case::Upper, Reach::All) => "A ^^ puts the letters in upper case.",
            (Case::Lower, Reach::First) => "One comma puts the first letter in lower case.",
            (Case::Lower, Reach::All) => "Two commas put the letters in lower case.",
            (Case::Toggle, _) => "A ~ swaps upper and lower case.",
        },
        Operator::Transform(letter) => match &**letter {
            b"Q" | b"K" | b"k" => "This writes the value so that a shell would read it back.",
            b"E" => "@E decodes the backslash escapes in the value.",
            b"P" => "@P expands the value as a prompt.",
            b"A" => "@A writes the command that would make this variable.",
            b"a" => "@a lists the letters of the variable's attributes.",
            _ => "This changes the case of the value's letters.",
        },
        _ => "The operator works on the variable's value.",
    }
}

/// `is_used` tells whether the word after the operator was expanded, if that is known.
fn test(condition: Condition, missing: Missing, is_used: Option<bool>) -> &'static str {
    use {Condition::*, Missing::*};
    match (condition, is_used, missing) {
        (Default, Some(true), Unset) => "It is unset, so the default stands in.",
        (Default, Some(true), UnsetOrEmpty) => "It is unset or empty, so the default stands in.",
        (Assign, Some(true), _) => "It has no value, so it is given the default, which stands in.",
        (Default | Assign, Some(false), _) => "It has a value, so the default is passed over.",
        (Default | Assign, None, _) => "The default is empty, so this gives the value or nothing.",
        (Require, ..) => "It has a value, so there is no error.",
        (Alternative, Some(true), _) => {
            "It has a value, so the word after the + stands in for that."
        }
        (Alternative, Some(false), _) => "It has no value, so the word after the + is passed over.",
        (Alternative, None, _) => "The word after the + is empty, so this gives nothing.",
    }
}
