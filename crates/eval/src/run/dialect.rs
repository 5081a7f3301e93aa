//! The text of `sh -c`. `sh` may be dash or bash, so only what both do alike is known.

use shword_syntax::script::{
    Argument, AssignmentOperator, ClauseEnd, Command, CommandKind, Descriptor, Pipe, Redirection,
    RedirectionOperator, Value,
};
use shword_word::Span;
use shword_word::ast::{Access, Name, Operator, Segment, SegmentKind};

use super::{Flow, Walk};
use crate::reason::Reason;
use crate::state::own::{self, Origin};

/// The shell that reads the running text.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    Bash,
    /// Dash, or bash in its POSIX mode.
    Sh,
}

impl Walk<'_> {
    /// If `sh` is reading and the text at `span` `is_only_bash`, dash makes something else of it:
    /// for dash, `ls &>log rm` runs `rm`.
    pub(crate) fn heed_dialect(&mut self, is_only_bash: bool, span: Span) -> Flow {
        match is_only_bash && self.nesting.dialect == Dialect::Sh {
            true => self.run_unknown_code(span, Reason::Code),
            false => Ok(()),
        }
    }

    pub(super) fn check_dialect(&mut self, command: &Command<'_>) -> Flow {
        if self.nesting.dialect == Dialect::Bash {
            return Ok(());
        }
        let written = &self.source.text[command.span.range()];
        let has = |text: &str| memchr::memmem::find(written, text.as_bytes()).is_some();
        let is_common = match &command.kind {
            CommandKind::Simple(simple) => {
                let declared = simple.arguments.iter().filter_map(|argument| match argument {
                    Argument::Assignment(it) => Some(&**it),
                    Argument::Word(_) => None,
                });
                // They differ in whether the `$a` of `a=1 b=$a ls` and of `a=1 >$a` is the new one.
                let may_see_earlier = match simple.arguments.is_empty() {
                    true => !simple.assignments.is_empty() && !command.redirections.is_empty(),
                    false => simple.assignments.len() > 1,
                };
                !(may_see_earlier && has("$"))
                    && simple.assignments.iter().chain(declared).all(|it| {
                        let is_text = matches!(it.value, Value::Text(_));
                        is_text && it.subscript.is_none() && it.operator == AssignmentOperator::Set
                    })
            }
            CommandKind::Case(case) => case.clauses.iter().all(|it| it.end == ClauseEnd::Stop),
            CommandKind::Function(_) => !written.starts_with(b"function"),
            CommandKind::Group(_) | CommandKind::Subshell(_) | CommandKind::If(_) => true,
            CommandKind::For(_) | CommandKind::While(_) | CommandKind::Until(_) => true,
            _ => false,
        };
        // Dash joins `a=$@` with the first of `IFS`, and bash with a space.
        let may_join = (has("$@") || has("${@"))
            && self.knowledge.setting("IFS").is_none_or(|it| !it.starts_with(b" "));
        let is_only_bash = !is_common
            || may_join
            || command.pipe == Some(Pipe::OutputAndErrors)
            || !command.redirections.iter().all(is_common_redirection)
            || ["$'", "$\"", "$["].into_iter().any(|it| has(it) && is_special_dollar(written, it));
        self.heed_dialect(is_only_bash, command.span)
    }
}

/// Whether `sign`, such as `$"`, is in `written` with something after it. The `$"` that ends
/// `grep "a$"` is a dollar and a closing quote for both.
fn is_special_dollar(written: &[u8], sign: &str) -> bool {
    let is_in_quotes = |at: usize| {
        let (mut quote, mut is_escaped) = (None, false);
        for &byte in &written[..at] {
            match (byte, quote) {
                _ if std::mem::take(&mut is_escaped) => {}
                (b'\\', None | Some(b'"')) => is_escaped = true,
                // What is inside these has quotes of its own.
                (b'`' | b'(' | b'{' | b'#' | b'<', None | Some(b'"')) => return false,
                (b'\'' | b'"', None) => quote = Some(byte),
                _ if Some(byte) == quote => quote = None,
                _ => {}
            }
        }
        quote == Some(b'\'') || quote.is_some() && sign != "$["
    };
    written.len() > 4096 || !memchr::memmem::find_iter(written, sign).all(is_in_quotes)
}

fn is_common_redirection(redirection: &Redirection<'_>) -> bool {
    use RedirectionOperator::{AppendBoth, HereString, WriteBoth};
    matches!(redirection.descriptor, None | Some(Descriptor::Number(..10)))
        && !matches!(redirection.operator, WriteBoth | AppendBoth | HereString)
}

/// Whether dash gives what bash does for `segment`, which is `written` so. For `${x#[^a]}`,
/// `$((x++))` and `${#x}` of `é`, it does not.
pub(super) fn is_common_segment(segment: &Segment<'_>, written: &[u8]) -> bool {
    let has_none_of = |bytes: &[u8]| !written.iter().any(|it| bytes.contains(it));
    match &segment.kind {
        SegmentKind::Tilde(prefix) => prefix.is_empty(),
        SegmentKind::Parameter(it) if it.reference.subscript.is_none() => {
            let is_common_operator = match it.operator.as_deref() {
                Some(Operator::Test { word, .. } | Operator::Trim { pattern: word, .. }) => {
                    let is_plain = |it: &Segment<'_>| matches!(it.kind, SegmentKind::Literal(_));
                    word.segments.iter().all(is_plain) && has_none_of(b"[?\\'\"@(~")
                }
                other => other.is_none(),
            };
            let is_bashs_own = matches!(&it.reference.name, Name::Variable(name) if {
                !matches!(own::row(name).0, Origin::Ordinary | Origin::Machine | Origin::Starts(_))
            });
            is_common_operator
                && !is_bashs_own
                && matches!(it.access, Access::Bare | Access::Braced)
        }
        _ => false,
    }
}
