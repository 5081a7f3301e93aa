//! The short form of a tree, for snapshots: each command in parentheses, its kind first.

use std::fmt::{self, Display, Formatter};

use super::{
    AndOr, Argument, Assignment, Clause, ClauseEnd, Command, CommandKind, Condition, Connector,
    Descriptor, Execution, For, List, Pipe, Pipeline, Redirection, Script, Value,
};
use crate::RawWord;

impl Display for RawWord<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(self.text()))
    }
}

/// Prints its items with a blank between them.
struct Spaced<'i, T>(&'i [T]);

impl<T: Display> Display for Spaced<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut items = self.0.iter();
        items.next().map_or(Ok(()), |first| first.fmt(f))?;
        items.try_for_each(|item| write!(f, " {item}"))
    }
}

/// A line for each command of the outermost list.
impl Display for Script<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut items = self.list.items.iter();
        items.next().map_or(Ok(()), |first| first.fmt(f))?;
        items.try_for_each(|item| write!(f, "\n{item}"))
    }
}

impl Display for List<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", Spaced(&self.items))
    }
}

impl Display for AndOr<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (connector, _) in self.rest.iter().rev() {
            f.write_str(if *connector == Connector::And { "(&& " } else { "(|| " })?;
        }
        self.first.fmt(f)?;
        self.rest.iter().try_for_each(|(_, pipeline)| write!(f, " {pipeline})"))?;
        f.write_str(if self.execution == Execution::Background { "&" } else { "" })
    }
}

impl Display for Pipeline<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_timed { "time:" } else { "" })?;
        f.write_str(if self.is_negated { "!" } else { "" })?;
        self.commands.iter().try_for_each(|command| match command.pipe {
            None => command.fmt(f),
            Some(Pipe::Output) => write!(f, "{command}|"),
            Some(Pipe::OutputAndErrors) => write!(f, "{command}|&"),
        })
    }
}

impl Display for Command<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_bare = matches!(&self.kind, CommandKind::Simple(it)
            if it.assignments.is_empty() && it.arguments.is_empty());
        let gap = if is_bare || self.redirections.is_empty() { "" } else { " " };
        write!(f, "({}{gap}{})", self.kind, Spaced(&self.redirections))
    }
}

impl Display for CommandKind<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Simple(it) => {
                let has_both = !it.assignments.is_empty() && !it.arguments.is_empty();
                let gap = if has_both { " " } else { "" };
                write!(f, "{}{gap}{}", Spaced(&it.assignments), Spaced(&it.arguments))
            }
            Self::Group(list) => write!(f, "group {list}"),
            Self::Subshell(list) => write!(f, "subshell {list}"),
            Self::If(it) => {
                for branch in &it.branches {
                    write!(f, "if {} then {} else ", branch.condition, branch.body)?;
                }
                it.otherwise.fmt(f)
            }
            Self::For(it) => write!(f, "for {it}"),
            Self::Select(it) => write!(f, "select {it}"),
            Self::ArithmeticFor(it) => {
                write!(f, "for ‹{}› ‹{}› ‹{}› do {}", it.start, it.condition, it.step, it.body)
            }
            Self::While(it) => write!(f, "while {} do {}", it.condition, it.body),
            Self::Until(it) => write!(f, "until {} do {}", it.condition, it.body),
            Self::Case(it) => write!(f, "case {} in {}", it.subject, Spaced(&it.clauses)),
            Self::Conditional(it) => write!(f, "conditional {it}"),
            Self::Arithmetic(it) => write!(f, "arithmetic ‹{it}›"),
            Self::Function(it) => write!(f, "function {} {}", it.name, it.body),
            Self::Coproc(it) => match &it.name {
                Some(name) => write!(f, "coproc {name} {}", it.command),
                None => write!(f, "coproc {}", it.command),
            },
            Self::Invalid(error) => write!(f, "invalid: {error}"),
        }
    }
}

impl Display for For<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.words {
            Some(words) => write!(f, "{} in [{}] do {}", self.name, Spaced(words), self.body),
            None => write!(f, "{} do {}", self.name, self.body),
        }
    }
}

impl Display for Clause<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let end = match self.end {
            ClauseEnd::Stop => ";;",
            ClauseEnd::FallThrough => ";&",
            ClauseEnd::KeepMatching => ";;&",
        };
        write!(f, "[{}]→{}{end}", Spaced(&self.patterns), self.body)
    }
}

impl Display for Argument<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => word.fmt(f),
            Self::Assignment(assignment) => write!(f, "‹{assignment}›"),
        }
    }
}

impl Display for Assignment<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        self.subscript.iter().try_for_each(|subscript| write!(f, "[{subscript}]"))?;
        f.write_str(self.operator.text())?;
        match &self.value {
            Value::Text(text) => text.fmt(f),
            Value::List(elements) => {
                let words: Vec<_> = elements.iter().map(|element| &element.word).collect();
                write!(f, "[{}]", Spaced(&words))
            }
        }
    }
}

impl Display for Redirection<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.descriptor {
            Some(Descriptor::Number(number)) => number.fmt(f)?,
            Some(Descriptor::Variable(name)) => write!(f, "{{{name}}}")?,
            None => {}
        }
        write!(f, "{}{}", self.operator.text(), self.target)?;
        self.here_doc().map_or(Ok(()), |it| write!(f, ":{:?}", it.body.to_string()))
    }
}

impl Display for Condition<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unary(test, operand) => write!(f, "(-{} {operand})", char::from(test.letter())),
            Self::Binary(left, test, right) => write!(f, "({} {left} {right})", test.text()),
            Self::Not(inner) => write!(f, "(! {inner})"),
            Self::All(parts) => write!(f, "(&& {})", Spaced(parts)),
            Self::Any(parts) => write!(f, "(|| {})", Spaced(parts)),
        }
    }
}
