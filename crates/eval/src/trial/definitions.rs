//! `$(declare -f name)` in the text of `eval`, by which recipes copy a function to a new name.
//!
//! Bash prints a definition in a layout of its own, and we give it as it is written. To `eval`
//! the two mean the same, so this is done nowhere else.

use std::collections::BTreeMap;

use shword_syntax::Parser;
use shword_syntax::script::{Argument, CommandKind};
use shword_word::{Host, Limit, Result};

use crate::knowledge::{Function, Knowledge};

/// The script's functions by name, as they are written. `None` stands for one that is doubtful.
pub(crate) type Definitions = BTreeMap<Vec<u8>, Option<Vec<u8>>>;

impl Knowledge<'_> {
    pub(crate) fn definitions(&self) -> Definitions {
        let written = |name: &[u8]| match self.function(name) {
            Function::Defined(it) => Some(Some(it.source.text[it.span.range()].to_vec())),
            Function::Doubtful => Some(None),
            Function::Undefined => None,
        };
        self.function_names().filter_map(|name| Some((name.to_vec(), written(name)?))).collect()
    }
}

/// What `command` prints, if it is only `declare -f name` and the function is not doubtful.
pub(super) fn printed(
    command: &[u8],
    definitions: &Definitions,
    host: &mut dyn Host<'_>,
) -> Result<Option<Vec<u8>>> {
    let scope = host.scope();
    let script = Parser::new(scope.settings(), scope.budget())
        .script(command)
        .map_err(|it| it.without_span())?;
    let [item] = &script.list.items[..] else { return Ok(None) };
    let ([only], []) = (&item.first.commands[..], &item.rest[..]) else { return Ok(None) };
    let (CommandKind::Simple(simple), []) = (&only.kind, &only.redirections[..]) else {
        return Ok(None);
    };
    let [Argument::Word(builtin), Argument::Word(option), Argument::Word(name)] =
        &simple.arguments[..]
    else {
        return Ok(None);
    };
    // What `${x:=y}` assigns would stay in the subshell.
    let is_plain =
        simple.assignments.is_empty() && !name.text().iter().any(|byte| b"=(".contains(byte));
    if !is_plain || !matches!(builtin.text(), b"declare" | b"typeset") || option.text() != b"-f" {
        return Ok(None);
    }
    let text =
        definitions.get(&host.expand_key(name.text())?).map_or(Some(Vec::new()), Clone::clone);
    host.scope().budget().spend(Limit::Bytes, text.as_ref().map_or(0, Vec::len))?;
    Ok(text)
}
