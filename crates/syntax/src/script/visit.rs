//! A walk over every command and word of a tree.

use shword_word::Result;

use super::{
    Argument, Assignment, BinaryTest, Branch, Command, CommandKind, Condition, Descriptor, List,
    Redirection, RedirectionOperator, Value,
};
use crate::RawWord;

/// How bash expands a word, which depends on where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// To any number of fields: an argument, an item of a list, the file of a redirection.
    Fields,
    /// As the right side of `name=`.
    Assignment,
    /// As an index or a key, depending on the array.
    Subscript,
    /// To one string: the subject of `case`, an operand in `[[ … ]]`, a here-string.
    Text,
    /// To a pattern, or to the regular expression after `=~`.
    Pattern,
    /// To an arithmetic expression.
    Arithmetic,
    /// As the [body](super::HereDoc::body) of a here-document whose delimiter is not quoted.
    HereDoc,
}

/// Is shown each command and word of a tree, in every branch and function.
///
/// ```
/// use shword_syntax::script::{self, Argument, Command, CommandKind, Visitor};
///
/// struct Programs(Vec<Vec<u8>>);
///
/// impl<'a> Visitor<'a> for Programs {
///     fn command(&mut self, command: &Command<'a>) -> shword_word::Result<()> {
///         if let CommandKind::Simple(simple) = &command.kind {
///             if let Some(Argument::Word(first)) = simple.arguments.first() {
///                 self.0.push(first.text().to_vec());
///             }
///         }
///         script::walk_command(self, command)
///     }
/// }
///
/// let mut programs = Programs(Vec::new());
/// script::walk_list(&mut programs, &script::parse("if ls; then cat | wc; fi")?.list)?;
/// assert_eq!(programs.0, [&b"ls"[..], b"cat", b"wc"]);
/// # Ok::<(), shword_word::Error>(())
/// ```
pub trait Visitor<'a> {
    /// Sees a command. To go on into it, call [`walk_command`], as the default does.
    ///
    /// # Errors
    ///
    /// Any error ends the walk.
    fn command(&mut self, command: &Command<'a>) -> Result<()> {
        walk_command(self, command)
    }

    /// Sees a word that bash expands. The walk does not go into its substitutions.
    ///
    /// # Errors
    ///
    /// Any error ends the walk.
    fn word(&mut self, word: &RawWord<'a>, role: Role) -> Result<()> {
        let _ = (word, role);
        Ok(())
    }
}

/// Shows `visitor` each command of `list`.
///
/// # Errors
///
/// The first that the visitor returns.
pub fn walk_list<'a>(visitor: &mut (impl Visitor<'a> + ?Sized), list: &List<'a>) -> Result<()> {
    for item in &list.items {
        let pipelines = std::iter::once(&item.first).chain(item.rest.iter().map(|(_, it)| it));
        for command in pipelines.flat_map(|pipeline| &pipeline.commands) {
            visitor.command(command)?;
        }
    }
    Ok(())
}

/// Shows `visitor` the words and commands directly inside `command`, and then its redirections.
///
/// # Errors
///
/// The first that the visitor returns.
pub fn walk_command<'a, V: Visitor<'a> + ?Sized>(
    visitor: &mut V,
    command: &Command<'a>,
) -> Result<()> {
    match &command.kind {
        CommandKind::Simple(simple) => {
            simple.assignments.iter().try_for_each(|it| assignment(visitor, it))?;
            simple.arguments.iter().try_for_each(|argument| match argument {
                Argument::Word(word) => visitor.word(word, Role::Fields),
                Argument::Assignment(it) => assignment(visitor, it),
            })?;
        }
        CommandKind::Group(list) | CommandKind::Subshell(list) => walk_list(visitor, list)?,
        CommandKind::If(choice) => {
            choice.branches.iter().try_for_each(|it| branch(visitor, it))?;
            walk_list(visitor, &choice.otherwise)?;
        }
        CommandKind::For(each) | CommandKind::Select(each) => {
            each.words.iter().flatten().try_for_each(|word| visitor.word(word, Role::Fields))?;
            walk_list(visitor, &each.body)?;
        }
        CommandKind::ArithmeticFor(counted) => {
            for part in [&counted.start, &counted.condition, &counted.step] {
                visitor.word(part, Role::Arithmetic)?;
            }
            walk_list(visitor, &counted.body)?;
        }
        CommandKind::While(it) | CommandKind::Until(it) => branch(visitor, it)?,
        CommandKind::Case(case) => {
            visitor.word(&case.subject, Role::Text)?;
            for clause in &case.clauses {
                clause.patterns.iter().try_for_each(|it| visitor.word(it, Role::Pattern))?;
                walk_list(visitor, &clause.body)?;
            }
        }
        CommandKind::Conditional(it) => condition(visitor, it)?,
        CommandKind::Arithmetic(expression) => visitor.word(expression, Role::Arithmetic)?,
        CommandKind::Function(function) => visitor.command(&function.body)?,
        CommandKind::Coproc(coproc) => {
            coproc.name.iter().try_for_each(|name| visitor.word(name, Role::Text))?;
            visitor.command(&coproc.command)?;
        }
        CommandKind::Invalid(_) => {}
    }
    command.redirections.iter().try_for_each(|it| redirection(visitor, it))
}

fn branch<'a>(visitor: &mut (impl Visitor<'a> + ?Sized), branch: &Branch<'a>) -> Result<()> {
    walk_list(visitor, &branch.condition)?;
    walk_list(visitor, &branch.body)
}

fn assignment<'a>(visitor: &mut (impl Visitor<'a> + ?Sized), it: &Assignment<'a>) -> Result<()> {
    it.subscript.iter().try_for_each(|subscript| visitor.word(subscript, Role::Subscript))?;
    match &it.value {
        Value::Text(text) => visitor.word(text, Role::Assignment),
        Value::List(elements) => elements.iter().try_for_each(|element| match &element.entry {
            Some(entry) => assignment(visitor, entry),
            None => visitor.word(&element.word, Role::Fields),
        }),
    }
}

fn condition<'a>(visitor: &mut (impl Visitor<'a> + ?Sized), it: &Condition<'a>) -> Result<()> {
    use BinaryTest::{Differs, Matches, MatchesRegex};
    match it {
        Condition::Unary(_, operand) => visitor.word(operand, Role::Text),
        Condition::Binary(left, test, right) => {
            visitor.word(left, Role::Text)?;
            let is_pattern = matches!(test, Matches | Differs | MatchesRegex);
            visitor.word(right, if is_pattern { Role::Pattern } else { Role::Text })
        }
        Condition::Not(inner) => condition(visitor, inner),
        Condition::All(parts) | Condition::Any(parts) => {
            parts.iter().try_for_each(|part| condition(visitor, part))
        }
    }
}

fn redirection<'a>(visitor: &mut (impl Visitor<'a> + ?Sized), it: &Redirection<'a>) -> Result<()> {
    if let Some(Descriptor::Variable(variable)) = &it.descriptor {
        // Only the subscript of `{a[$i]}>file` has anything to expand.
        visitor.word(variable, Role::Text)?;
    }
    match it.here_doc() {
        Some(here_doc) if here_doc.is_quoted => Ok(()),
        Some(here_doc) => visitor.word(&here_doc.body, Role::HereDoc),
        None if it.operator == RedirectionOperator::HereString => {
            visitor.word(&it.target, Role::Text)
        }
        None => visitor.word(&it.target, Role::Fields),
    }
}
