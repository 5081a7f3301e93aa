//! Running a case through the library.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use shword::ast::CommandForm;
use shword::cmdsubst::{BashRunner, Output, Runner, Streams};
use shword::glob::{FileSystem, RealFileSystem, Visitor};
use shword::{Context, Expander, Expansion, Scope, Settings, Value, Variable, VariableMap};

use crate::sandbox::LOCK_DOWN;
use crate::{Answer, Case, Outcome, Place, Sandbox};

/// A `$$` that stands out in an answer.
const SHELL_PID: u32 = 4_194_301;

impl Sandbox {
    /// The library's answer to `case`.
    pub fn library(&mut self, case: &Case) -> io::Result<Answer> {
        if !case.is_tame() {
            return Ok(Answer::new(Outcome::Void("the text is not tame")));
        }
        let Some(locale) = shword::locale::load(&case.locale) else {
            return Ok(Answer::new(Outcome::Void("the locale is not installed")));
        };
        let directory = self.tree(&case.files)?;
        let strayed = Arc::new(AtomicBool::new(false));
        let root = directory.ancestors().nth(2).unwrap_or(&directory).canonicalize()?;
        let mut settings = Settings::new();
        settings.options = case.options;
        settings.locale = locale;
        settings.shell_pid = Some(SHELL_PID);
        settings.args.clone_from(&case.args);
        settings.directory_stack.clone_from(&case.directory_stack);
        settings.directory = Some(directory);
        let mut variables = case.variables.clone();
        variables.entry("IFS".to_owned()).or_insert(Variable::new(Value::Unset));
        let expander = Expander::new()
            .settings(settings)
            .variables(variables.into_iter().collect::<VariableMap>())
            .file_system(Fenced { root, strayed: Arc::clone(&strayed) })
            .runner(LockedDown(BashRunner::new().streams(Streams::Null)));

        Ok(match panic::catch_unwind(AssertUnwindSafe(|| expand(&expander, case))) {
            Err(payload) => {
                let fixed = payload.downcast_ref::<&str>().map(ToString::to_string);
                let message = fixed.or_else(|| payload.downcast_ref::<String>().cloned());
                Answer { message: message.unwrap_or_default(), ..Answer::new(Outcome::Panic) }
            }
            _ if strayed.load(Ordering::Relaxed) => {
                Answer::new(Outcome::Void("a glob leaves the temporary folder"))
            }
            Ok(Ok(answer)) if answer.to_string().contains(&SHELL_PID.to_string()) => {
                Answer::new(Outcome::Void("the answer holds `$$`"))
            }
            Ok(Ok(answer)) => answer,
            Ok(Err(error)) => {
                let message = format!("{}: {}", error.kind().name(), error.message());
                Answer { message, ..Answer::new(Outcome::Error) }
            }
        })
    }
}

fn expand(expander: &Expander<'_>, case: &Case) -> shword::Result<Answer> {
    let answer = |outcome, expansion: &Expansion| {
        let assigned = expansion.assigned().iter().map(|(name, it)| (name.to_owned(), it.clone()));
        Answer::new(outcome).with_changes(case, assigned)
    };
    let context = match &case.place {
        Place::Words => Context::Words,
        Place::Assignment => Context::Assignment,
        Place::HereDoc => Context::HereDoc,
        Place::Pattern(subject) => {
            let result = expander.matches(&case.text, subject)?;
            return Ok(answer(Outcome::Matched(result.is_match()), result.expansion()));
        }
    };
    let expansion = expander.expand_as(context, &case.text)?;
    let fields = expansion.iter().map(|field| field.as_bytes().to_vec()).collect();
    Ok(answer(Outcome::Fields(fields), &expansion))
}

/// Lists no directory outside `root`, where files come and go, and notes any attempt.
struct Fenced {
    root: PathBuf,
    strayed: Arc<AtomicBool>,
}

impl FileSystem for Fenced {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        if directory.canonicalize()?.starts_with(&self.root) {
            return RealFileSystem.list(directory, visit);
        }
        self.strayed.store(true, Ordering::Relaxed);
        Ok(())
    }

    fn exists(&self, path: &Path) -> bool {
        RealFileSystem.exists(path)
    }

    fn is_directory(&self, path: &Path) -> bool {
        RealFileSystem.is_directory(path)
    }
}

/// Runs the library's commands under the same guard as the bash that it is compared with.
struct LockedDown(BashRunner);

impl Runner for LockedDown {
    fn run(&self, text: &[u8], form: CommandForm, scope: &mut Scope<'_>) -> shword::Result<Output> {
        self.0.run(&[LOCK_DOWN.as_bytes(), text].concat(), form, scope)
    }

    fn read_file(&self, path: &Path, scope: &mut Scope<'_>) -> shword::Result<Output> {
        self.0.read_file(path, scope)
    }
}
