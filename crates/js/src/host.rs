//! The outside, as the questions of `ts/questions.ts`: variables, files, accounts and output.

use std::cell::RefCell;
use std::io;
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use serde::Serialize;
use shword::ast::{CommandForm, Segment, SegmentKind};
use shword::cmdsubst::{Output, Runner};
use shword::glob::{FileKind, FileSystem, Visitor};
use shword::inspect::json::Text;
use shword::tilde::HomeDirectories;
use shword::{
    Attribute, Error, ErrorKind, Host, Mode, Scope, Shape, ShellVariables, Substitution,
    TaggedText, Value, Variable, VariableMap, Variables, is_name,
};
use shword_binding::Failure;

use crate::boundary::{ask, ask_about, ask_for_variable};
use crate::given::Given;

/// The environment. It is asked for one name at a time, since a copy of `process.env` would take
/// longer than most calls do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Environment {
    /// The option `env`.
    Given,
    /// The process's. As in bash, `IFS` is not taken from it.
    Process,
    /// The process's, and the variables that bash makes itself, such as `RANDOM`.
    Shell,
}

impl Environment {
    fn may_have(self, name: &str) -> bool {
        is_name(name.as_bytes()) && (self == Self::Given || name != "IFS")
    }
}

thread_local! {
    /// What the environment has given during this call. An inspection reads `PWD` a dozen times.
    /// A variable that is absent is there without the attribute of being exported.
    pub(crate) static SEEN: RefCell<VariableMap> = const { RefCell::new(VariableMap::new()) };
}

fn variable(name: &str, answer: Given) -> Variable<'static> {
    let value = match answer {
        Given::Undefined => return Variable::new(Value::Unset),
        Given::Null => Value::Unset,
        // A look-up cannot fail, but a value can be one that fails when it is used.
        found => match found.value(name) {
            Ok(text) => Value::Scalar(text.into()),
            Err(failure) => Value::Unknown(failure.into_error()),
        },
    };
    Variable::new(value).with(Attribute::Exported)
}

impl Variables for Environment {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        let found = if !self.may_have(name) {
            return None;
        } else if *self == Self::Shell && ShellVariables::may_have(name) {
            variable(name, ask("shellVariable", name.as_bytes()))
        } else {
            SEEN.with_borrow_mut(|seen| {
                seen.get(name).map(Variable::into_owned).unwrap_or_else(|| {
                    let found = variable(name, ask_for_variable(name));
                    seen.insert(name, found.clone());
                    found
                })
            })
        };
        found.attributes.has(Attribute::Exported).then_some(found)
    }

    fn names(&self) -> Vec<String> {
        let Given::List(names) = ask("names", b"") else { return Vec::new() };
        let names = names.into_iter().filter_map(|name| name.string("a name").ok());
        names.filter(|name| self.may_have(name)).collect()
    }

    fn is_fixed(&self) -> bool {
        *self != Self::Shell
    }

    fn inherits(&self, _: &str) -> bool {
        *self != Self::Given
    }
}

/// The files and the accounts of the process. In a browser there are none.
pub(crate) struct System;

/// A question that the system may fail to answer. It then gives `[code, message]`.
fn ask_system(question: &str, about: &impl Serialize) -> io::Result<Given> {
    let answer = ask_about(question, about);
    let Given::List(_) = answer else { return Ok(answer) };
    let [code, message] = answer.parts().map(|part| part.string("").unwrap_or_default());
    let kind = match code.as_str() {
        // The last is Node's for a NUL, which no name has.
        "ENOENT" | "ELOOP" | "ERR_INVALID_ARG_VALUE" => io::ErrorKind::NotFound,
        "EACCES" | "EPERM" => io::ErrorKind::PermissionDenied,
        "ENOTDIR" => io::ErrorKind::NotADirectory,
        // A glob tells this one by WASI's number.
        "ENAMETOOLONG" => return Err(io::Error::from_raw_os_error(37)),
        _ => io::ErrorKind::Other,
    };
    Err(io::Error::new(kind, message))
}

/// Like [`ask_system`], where the answer is text.
fn ask_for_text(question: &str, about: &impl Serialize) -> io::Result<Vec<u8>> {
    let text = ask_system(question, about)?.text("the answer");
    text.map_err(|failure| io::Error::other(failure.into_error()))
}

pub(crate) fn text_of(path: &Path) -> Text<'_> {
    Text(path.as_os_str().as_encoded_bytes())
}

impl System {
    pub(crate) fn is_node() -> bool {
        static IS_NODE: LazyLock<bool> =
            LazyLock::new(|| matches!(ask("isNode", b""), Given::Flag(true)));
        *IS_NODE
    }

    /// The absolute path of `directory`, which need not exist. Links in it stay as they are.
    pub(crate) fn absolute(directory: &Path) -> io::Result<Vec<u8>> {
        ask_for_text("absolute", &text_of(directory))
    }

    /// The contents of a file, from the option `files` if that is given. Of a file that has more
    /// than `most` bytes it gives the start, with at least one more.
    pub(crate) fn read(path: &Path, most: u64, regular_only: bool) -> io::Result<Vec<u8>> {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Read<'a> {
            path: Text<'a>,
            most: u64,
            regular_only: bool,
        }
        ask_for_text("read", &Read { path: text_of(path), most, regular_only })
    }
}

impl FileSystem for System {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        // One string, such as "dsrc/fa.c", crosses much faster than a list would.
        let entries = ask_for_text("list", &text_of(directory))?;
        let mut entries = entries.split(|&byte| byte == b'/').filter_map(<[u8]>::split_first);
        _ = entries.try_for_each(|(kind, name)| match kind {
            b'd' => visit(name, FileKind::Directory),
            b'l' => visit(name, FileKind::Link),
            _ => visit(name, FileKind::File),
        });
        Ok(())
    }

    fn exists(&self, path: &Path) -> bool {
        self.try_exists(path).unwrap_or(false)
    }

    fn is_directory(&self, path: &Path) -> bool {
        self.try_is_directory(path).unwrap_or(false)
    }

    fn try_exists(&self, path: &Path) -> io::Result<bool> {
        Ok(matches!(ask_system("exists", &text_of(path))?, Given::Flag(true)))
    }

    fn try_is_directory(&self, path: &Path) -> io::Result<bool> {
        Ok(matches!(ask_system("isDirectory", &text_of(path))?, Given::Flag(true)))
    }

    fn has_windows_paths(&self) -> bool {
        static IS_WINDOWS: LazyLock<bool> =
            LazyLock::new(|| matches!(ask("isWindows", b""), Given::Flag(true)));
        *IS_WINDOWS
    }
}

impl HomeDirectories for System {
    fn of_user(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.look_up(name).ok().flatten().filter(|_| !name.is_empty())
    }

    fn of_current_user(&self) -> Option<Vec<u8>> {
        self.look_up(b"").ok().flatten()
    }

    fn look_up(&self, name: &[u8]) -> io::Result<Option<Vec<u8>>> {
        Ok(ask_system("home", &Text(name))?.text("").ok())
    }
}

/// The option `output`, which says what a command would print. Nothing runs.
pub(crate) struct Outputs;

impl Runner for Outputs {
    fn run(&self, command: &[u8], _: CommandForm, _: &mut Scope<'_>) -> shword::Result<Output> {
        let Some(output) = ask("output", command).if_any() else {
            return Err(Error::new(ErrorKind::Denied, "`output` gives nothing for this command"));
        };
        Ok(Output::new(output.text("the result of `output`").map_err(Failure::into_error)?, 0))
    }

    fn read_file(&self, path: &Path, scope: &mut Scope<'_>) -> shword::Result<Output> {
        self.run(&[b"<", text_of(path).0].concat(), CommandForm::Parens, scope)
    }
}

/// For explanations: gives `<(…)` and `>(…)` the paths that bash would, with nothing behind them.
#[derive(Default)]
pub(crate) struct ShownPipes(AtomicU32);

impl Substitution for ShownPipes {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        _: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> shword::Result<Option<Shape>> {
        if !matches!(segment.kind, SegmentKind::Process(..)) {
            return Ok(None);
        }
        // Bash counts down from 63. Past the fiftieth, other descriptors come into play.
        let earlier @ ..50 = self.0.fetch_add(1, Ordering::Relaxed) else { return Ok(None) };
        out.push(format!("/dev/fd/{}", 63 - earlier).as_bytes(), mode.quoted_origin());
        Ok(Some(Shape::Text))
    }

    fn name(&self) -> &'static str {
        shword::Stage::ProcSubst.name()
    }
}
