//! `shword vars`.

use std::io::Write;
use std::process::ExitCode;

use clap::Args;
use serde::{Serialize, Serializer};
use shword::quote::single_quote;
use shword::{Attribute, IndexedArray, Layered, Scope, ShellVariables, Value, Variable, is_name};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::json::{self, Contents, Text};
use crate::options::ExpandOptions;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  eval \"$(shword vars --env-file .env)\"
  shword vars --json --env-file .env --env-file .env.local
  shword vars --json --partial --vars PKGBUILD

Exit status: 0, or 1 if a file cannot be read, or 2 if the call is wrong.";

/// Print the variables that --env-file and --vars set, for a shell to eval
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("context", |arg| arg.hide(true)), mut_arg("transport", |arg| arg.hide(true)))]
#[command(mut_arg("on", |arg| arg.hide_possible_values(true)))]
pub(crate) struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    options: ExpandOptions,
}

/// One variable of the files.
struct Entry<'e> {
    name: &'e str,
    value: Value<'e>,
    is_exported: bool,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.options.limits.with_enough_stack(|| self.list())
    }

    fn list(&self) -> Outcome {
        let expander = self.options.expander()?;
        let Some(from_files) = self.options.variables.of_files() else {
            let help = "name one with --env-file FILE, or a shell file with --vars FILE";
            return Err(Failure::usage(Diagnostic::error("no file is given").with_help(help)));
        };
        // The expander takes a file's `RANDOM` for a seed, and would not give it back.
        let variables = Layered(self.options.given()?, expander.current_variables());
        let mut scope = Scope::new(&variables);
        let entry = |(name, variable): (_, &Variable<'_>)| Entry {
            name,
            value: scope.value_of(name),
            is_exported: variable.attributes.has(Attribute::Exported),
        };
        let entries = from_files
            .iter_inserted()
            .map(entry)
            .filter(|entry| entry.value.is_set() || matches!(entry.value, Value::Unknown(_)));
        let entries: Vec<_> = entries.collect();

        let mut out = output::stdout()?;
        if self.json {
            json::write_line(&Object(&entries), &mut out)?;
        } else {
            out.write_all(&script(&entries))?;
            out.flush()?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// The assignments, one a line. Those that a shell cannot take are left out with a warning.
fn script(entries: &[Entry<'_>]) -> Vec<u8> {
    let mut script = Vec::new();
    for entry in entries {
        match entry.obstacle() {
            None => match &entry.value {
                Value::Unknown(error) => {
                    Diagnostic::error(format!("{} is left out: {error}", entry.name))
                        .into_warning()
                        .print()
                }
                _ => entry.write_assignment(&mut script),
            },
            Some(reason) => Diagnostic::error(format!("{} is left out: {reason}", entry.name))
                .with_help("`shword run` hands it to a program, and --json shows it")
                .into_warning()
                .print(),
        }
    }
    script
}

impl Entry<'_> {
    /// Why a shell cannot be given this variable as text.
    fn obstacle(&self) -> Option<&'static str> {
        let is_number =
            matches!(&self.value, Value::Scalar(text) if text.iter().all(u8::is_ascii_digit));
        let attribute = ShellVariables::attribute_in_bash(self.name);
        if !is_name(self.name.as_bytes()) {
            Some("it is no shell name")
        } else if attribute == Some(Attribute::ReadOnly) {
            Some("it is read-only in bash")
        } else if attribute == Some(Attribute::Integer) && !is_number {
            Some("bash would evaluate its value as arithmetic")
        } else {
            None
        }
    }

    fn write_assignment(&self, out: &mut Vec<u8>) {
        let builtin = match &self.value {
            Value::Associative(_) => "declare -A ",
            Value::Scalar(_) if self.is_exported => "export ",
            _ => "",
        };
        out.extend(format!("{builtin}{}=", self.name).as_bytes());
        match &self.value {
            // A quote alone is `\'` to the shell, which a `.env` file takes for two characters.
            Value::Scalar(text) if **text == *b"'" => out.extend(br"''\'''"),
            Value::Scalar(text) => single_quote(text, out),
            Value::Indexed(array) => write_list(array.iter(), out, |index, out| {
                out.extend(index.to_string().as_bytes());
            }),
            Value::Associative(array) => write_list(array.iter_inserted(), out, single_quote),
            _ => {}
        }
        out.push(b'\n');
    }
}

/// Writes `([key]='text' …)`.
fn write_list<K>(
    elements: impl Iterator<Item = (K, impl AsRef<[u8]>)>,
    out: &mut Vec<u8>,
    write_key: impl Fn(K, &mut Vec<u8>),
) {
    out.push(b'(');
    for (position, (key, text)) in elements.enumerate() {
        out.extend(if position == 0 { &b"["[..] } else { b" [" });
        write_key(key, out);
        out.extend(b"]=");
        single_quote(text.as_ref(), out);
    }
    out.push(b')');
}

struct Object<'e>(&'e [Entry<'e>]);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|entry| (entry.name, entry)))
    }
}

/// The value alone. An indexed array is a list, or with gaps an object that keeps its indices.
impl Serialize for Entry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.value {
            Value::Indexed(array) if has_no_gaps(array) => {
                serializer.collect_seq(array.values().map(|text| Text(text)))
            }
            value => Contents(value).serialize(serializer),
        }
    }
}

fn has_no_gaps(array: &IndexedArray) -> bool {
    array.last_key_value().is_none_or(|(&last, _)| last == array.len() as i64 - 1)
}
