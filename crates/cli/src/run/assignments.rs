//! The assignments before the program, as in `MODE=debug make`.

use shword::syntax::Parser;
use shword::syntax::script::{Assignment, AssignmentOperator, CommandKind, Script, Value};
use shword::{Attribute, Context, Engine, Error, ErrorKind, Expander, Expansion, Result, Variable};

/// Expands `text` as a simple command. Its assignments come back as exported variables.
///
/// As in bash, the words expand first, so `x=1 echo $x` prints the old value. Each assignment then
/// sees the ones before it.
pub(super) fn expand_command(expander: &Expander<'_>, text: &[u8]) -> Result<Expansion> {
    let mut engine = expander.engine();
    let mut parser = Parser::new(expander.current_settings(), engine.scope().budget());
    let script = parser.script(text)?;
    let assignments = leading_assignments(&script);
    // The rest is read as `expand` reads it, which refuses `;`, `|` and `>`.
    let mut end = assignments.last().map_or(0, |last| last.span.end);
    let mut words = Vec::new();
    while let Some(word) = parser.next_word(text, end)? {
        end = word.span().end;
        words.push(word);
    }
    let fields = engine.expand_words(text, &words)?;
    for assignment in assignments {
        assign(assignment, text, &mut engine).map_err(|error| error.or_at(assignment.span))?;
    }
    Ok(engine.finish(fields))
}

/// To `run`, `time` and `!` are programs like any other, and what follows them are arguments.
fn leading_assignments<'s, 'a>(script: &'s Script<'a>) -> &'s [Assignment<'a>] {
    let Some(pipeline) = script.list.items.first().map(|item| &item.first) else { return &[] };
    match pipeline.commands.first() {
        Some(command) if command.span.start == pipeline.span.start => match &command.kind {
            CommandKind::Simple(simple) => &simple.assignments,
            _ => &[],
        },
        _ => &[],
    }
}

fn assign(assignment: &Assignment<'_>, source: &[u8], engine: &mut Engine<'_>) -> Result<()> {
    let name = &*assignment.name;
    let (Value::Text(word), None) = (&assignment.value, &assignment.subscript) else {
        return Err(Error::new(ErrorKind::Parameter, "a program cannot be given an array")
            .with_help(format!("write {name}=VALUE")));
    };
    let value = engine.expand_word(Context::Assignment, source, word)?.into_bytes();
    let scope = engine.scope();
    if scope.get(name).is_some_and(|old| old.attributes.has(Attribute::ReadOnly)) {
        return Err(Error::new(ErrorKind::ReadOnly, format!("{name} is read-only"))
            .with_help(format!("write `env {name}=…` to give the program another value")));
    }
    let old = scope.text(name).filter(|_| assignment.operator == AssignmentOperator::Append);
    let value = [&old.unwrap_or_default()[..], &value].concat();
    *scope.get_mut(name) = Variable::from(value).with(Attribute::Exported);
    Ok(())
}
