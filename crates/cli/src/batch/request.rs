//! One request, checked.

use std::path::PathBuf;

use serde_json::Value as Json;
use shword::{Context, Field, Locale, Options, Settings, ShellOption, VariableMap};

use super::decode::{self, Decoded, unknown, within};
use crate::options::by_its_text;

const KEYS: &[&str] = &[
    "input", "context", "subject", "vars", "args", "arg0", "dirs", "options", "locale", "cwd",
    "inspect",
];

/// What a request asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Task {
    Expand,
    InspectText,
    InspectScript,
}

pub(super) struct Request {
    pub(super) task: Task,
    pub(super) input: Vec<u8>,
    pub(super) context: Context,
    /// Given exactly when the context is `pattern`.
    pub(super) subject: Option<Vec<u8>>,
    pub(super) variables: VariableMap,
    pub(super) settings: Settings,
}

impl Request {
    pub(super) fn parse(line: &[u8]) -> Decoded<Self> {
        let json = serde_json::from_slice(line).map_err(|cause| bad_json(line, &cause))?;
        let members = decode::object(json)?;
        if let Some(key) = members.keys().find(|key| !KEYS.contains(&key.as_str())) {
            return Err(unknown("key", key, KEYS.iter().copied()));
        }
        if !members.contains_key("input") {
            return Err("`input` is missing".into());
        }
        let is_script = members.get("context").is_some_and(|context| context == "script");
        let inspects = members.get("inspect").cloned().map(decode::boolean).transpose();
        let task = match (inspects.map_err(within("inspect"))?, is_script) {
            (Some(false), true) => return Err("a script can only be inspected".into()),
            (_, true) => Task::InspectScript,
            (Some(true), false) => Task::InspectText,
            (_, false) => Task::Expand,
        };
        let mut request = Self {
            task,
            input: Vec::new(),
            context: Context::Words,
            subject: None,
            variables: VariableMap::new(),
            settings: Settings::new(),
        };
        for (key, value) in members {
            request.set(&key, value).map_err(within(&key))?;
        }
        match (request.context, &request.subject) {
            (_, Some(_)) if task != Task::Expand => Err("an inspection takes no `subject`".into()),
            (Context::Pattern, None) if task == Task::Expand => {
                Err("the context `pattern` needs a `subject`".into())
            }
            (Context::Pattern, Some(_)) | (_, None) => Ok(request),
            (_, Some(_)) => Err("`subject` is only for the context `pattern`".into()),
        }
    }

    fn set(&mut self, key: &str, value: Json) -> Decoded<()> {
        let settings = &mut self.settings;
        match key {
            "input" => self.input = decode::text(value)?,
            "inspect" => {}
            "context" if self.task == Task::InspectScript => {}
            "context" => self.context = context(&decode::string(value)?)?,
            "subject" => self.subject = Some(decode::text(value)?),
            "vars" => self.variables = decode::variables(value)?,
            "args" => settings.args = decode::texts(value)?,
            "arg0" => settings.arg0 = Some(decode::text(value)?),
            "dirs" => settings.directory_stack = decode::texts(value)?,
            "options" => settings.options = options(value)?,
            "locale" => settings.locale = locale(&decode::string(value)?),
            "cwd" if self.task != Task::Expand => {
                let path = by_its_text(&Field::new(&decode::text(value)?).to_path_buf());
                settings.directory = Some(path.map_err(|cause| cause.to_string())?);
            }
            "cwd" => settings.directory = Some(directory(&decode::text(value)?)?),
            _ => return Err(unknown("key", key, KEYS.iter().copied())),
        }
        Ok(())
    }
}

fn context(name: &str) -> Decoded<Context> {
    let known = Context::ALL.iter().map(|context| context.name()).chain(["script"]);
    Context::from_name(name).ok_or_else(|| unknown("context", name, known))
}

fn options(json: Json) -> Decoded<Options> {
    decode::object(json)?.into_iter().try_fold(Options::new(), |options, (name, value)| {
        let known = ShellOption::ALL.iter().map(|option| option.name());
        let option =
            ShellOption::from_name(&name).ok_or_else(|| unknown("option", &name, known))?;
        let is_on = decode::boolean(value).map_err(within(&name))?;
        Ok(if is_on { options.with(option) } else { options.without(option) })
    })
}

/// Like bash, it falls back to `C`.
fn locale(name: &str) -> Locale {
    shword::locale::load(name).unwrap_or(Locale::C)
}

fn directory(name: &[u8]) -> Decoded<PathBuf> {
    let path = Field::new(name).to_path_buf();
    if path.is_dir() { Ok(path) } else { Err(format!("{path:?} is not a directory")) }
}

/// The parser's complaint, with the likely reason where the line shows one.
fn bad_json(line: &[u8], cause: &serde_json::Error) -> String {
    let (read, _) = line.split_at(cause.column().min(line.len()));
    let before = read.split_last().map_or(read, |(_, before)| before);
    let reason = match line.trim_ascii_start() {
        _ if std::str::from_utf8(line).is_err() => {
            r#"the line is not UTF-8; convert it, or give the bytes as {"base64":"…"}"#
        }
        [b'{', ..] if before.ends_with(b"\r") => "end each line with LF or CRLF, not CR alone",
        [b'{', ..] if read.ends_with(b",") => "put no comma after a request",
        [b'{', ..] if !cause.is_eof() => return format!("bad JSON: {cause}"),
        _ => "each line must be one whole JSON object, with no array, comment or fence around it",
    };
    format!("bad JSON: {cause}; {reason}")
}
