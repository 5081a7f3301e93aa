//! Every command and file of an expansion passes here: it is checked, paid for, and handed on.

use shword_word::ast::CommandForm;
use shword_word::{Error, ErrorKind, Field, Limit, Result, Scope};

use crate::{Job, Output, Pipe, Runner};

/// What a command costs of the `work` limit. The default limit allows 10,000 of them.
const COMMAND_WORK: usize = 100_000;
const FILE_WORK: usize = 10_000;

/// The runner, for a stage that has to know before it does any work.
///
/// # Errors
///
/// `Denied` if there is none. The message names `what`, such as "command substitution".
pub fn allowed<'r>(runner: Option<&'r dyn Runner>, what: &str) -> Result<&'r dyn Runner> {
    runner.ok_or_else(|| {
        Error::new(ErrorKind::Denied, format!("{what} is not allowed")).with_help(
            "if you trust the text, pass `--allow-commands`, or call `Expander::allow_commands`",
        )
    })
}

/// What a command substitution of any `form` stands for. The exit status goes to `scope`.
///
/// # Errors
///
/// `Denied` with no runner, a limit, or the runner's own error. A command that fails is no error.
pub fn run(
    command: &[u8],
    form: CommandForm,
    runner: Option<&dyn Runner>,
    scope: &mut Scope<'_>,
) -> Result<Vec<u8>> {
    let runner = allowed(runner, "command substitution")?;
    // For `$( )` bash starts nothing, and leaves `$?` alone.
    if command.iter().all(|byte| b" \t\n".contains(byte)) {
        return Ok(Vec::new());
    }
    scope.budget().spend(Limit::Work, COMMAND_WORK)?;
    let output = runner.run(command, form, scope)?;
    // `${| REPLY=$'a\n'; }` keeps its newline.
    if form == CommandForm::Reply {
        scope.budget().spend(Limit::Bytes, output.bytes.len())?;
        scope.set_exit_status(output.status);
        return Ok(output.bytes);
    }
    substitute(output, scope)
}

/// What `$(<path)` stands for. A file that is missing or closed gives a warning and status 1.
///
/// # Errors
///
/// `Denied` with no runner, a limit, or `Io` if the system fails to open or read the file.
pub fn read_file(
    path: &[u8],
    runner: Option<&dyn Runner>,
    scope: &mut Scope<'_>,
) -> Result<Vec<u8>> {
    let runner = allowed(runner, "reading a file with `$(<file)`")?;
    scope.budget().spend(Limit::Work, FILE_WORK)?;
    let mut full_path = Field::new(path).to_path_buf();
    if let Some(directory) = scope.settings().directory.as_ref().filter(|_| !path.is_empty()) {
        full_path = directory.join(full_path);
    }
    let output = runner.read_file(&full_path, scope)?;
    substitute(output, scope)
}

/// Starts the command of a process substitution on `pipe`.
///
/// # Errors
///
/// `Denied` with no runner, the `work` limit, or the runner's own error.
pub fn spawn(
    command: &[u8],
    pipe: Pipe,
    runner: Option<&dyn Runner>,
    scope: &mut Scope<'_>,
) -> Result<Box<dyn Job>> {
    let runner = allowed(runner, "process substitution")?;
    scope.budget().spend(Limit::Work, COMMAND_WORK)?;
    runner.spawn(command, pipe, scope)
}

fn substitute(Output { mut bytes, status }: Output, scope: &mut Scope<'_>) -> Result<Vec<u8>> {
    scope.budget().spend(Limit::Bytes, bytes.len())?;
    if memchr::memchr(0, &bytes).is_some() {
        bytes.retain(|&byte| byte != 0);
        scope.warn("command substitution: ignored null byte in input");
    }
    bytes.truncate(bytes.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1));
    scope.set_exit_status(status);
    Ok(bytes)
}
