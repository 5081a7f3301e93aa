//! `--limit NAME=N`.

use std::ffi::OsStr;
use std::thread;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, Args, Command};
use shword::{Limit, Limits};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};

/// The library fits the default depth of 200 in 2 MiB. This leaves it half as much again.
const STACK_PER_LEVEL: u64 = 16 << 10;

/// The limits that differ from the defaults.
#[derive(Debug, Args)]
pub(crate) struct LimitOptions {
    /// Change a limit: fields, bytes, depth, work, or command-ms (the time for each command)
    #[arg(long = "limit", value_name = "NAME=N", value_parser = LimitParser)]
    changes: Vec<(Limit, u64)>,
}

impl LimitOptions {
    pub(crate) fn limits(&self) -> Limits {
        self.applied_to(Limits::new())
    }

    pub(crate) fn applied_to(&self, limits: Limits) -> Limits {
        self.changes.iter().fold(limits, |limits, &(limit, value)| limits.with(limit, value))
    }

    /// Runs `job` on a stack that is large enough for the `depth` limit.
    pub(crate) fn with_enough_stack(&self, job: impl FnOnce() -> Outcome + Send) -> Outcome {
        let depth = self.limits().get(Limit::Depth);
        if depth <= Limits::new().get(Limit::Depth) {
            return job();
        }
        let size = depth.saturating_mul(STACK_PER_LEVEL).min(isize::MAX as u64) as usize;
        thread::scope(|scope| {
            match thread::Builder::new().stack_size(size).spawn_scoped(scope, job) {
                Ok(thread) => {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }
                Err(cause) => Err(Failure::usage(
                    Diagnostic::error(format!(
                        "cannot make a stack for a depth of {depth}: {cause}"
                    ))
                    .with_help("give `--limit depth=N` a smaller number"),
                )),
            }
        })
    }
}

#[derive(Clone)]
struct LimitParser;

impl TypedValueParser for LimitParser {
    type Value = (Limit, u64);

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        let value = value.to_string_lossy();
        let (name, number) = value.split_once('=').unwrap_or((&value, ""));
        // Clap's own parser lists the names, and suggests the nearest.
        let limit = PossibleValuesParser::new(Limit::ALL.iter().map(|limit| limit.name()))
            .try_map(|name| Limit::from_name(&name).ok_or("no such limit"))
            .parse_ref(command, arg, name.as_ref())?;
        let number = number.parse().map_err(|_| {
            let message = format!("the limit needs a whole number, as in '--limit {name}=1000'\n");
            clap::Error::raw(ErrorKind::ValueValidation, message).with_cmd(command)
        })?;
        Ok((limit, number))
    }
}
