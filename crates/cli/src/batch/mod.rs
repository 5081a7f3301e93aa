//! `shword batch`.

mod decode;
mod request;
mod size;

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::ExitCode;
use std::slice;

use clap::Args;
use shword::cmdsubst::Streams;
use shword::inspect::json::Report;
use shword::{Expander, Layered, VariableMap, Variables};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::inspect::WrapperOptions;
use crate::json::{Reply, write_line};
use crate::options::{CommandOptions, FileOptions, LimitOptions};
use crate::{input, output};
use request::{Request, Task};
use size::SizeLimit;

const UTF8_BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

const EXAMPLES: &str = r#"Examples:
  $ echo '{"input":"${n:=2} {a,b}$x","vars":{"x":"!"}}' | shword batch
  {"fields":["2","a!","b!"],"assigned":{"n":"2"}}

A request has `input`, and may have `context`, `subject`, `vars`, `args`, `arg0`, `dirs`,
`options`, `locale`, `cwd` and `inspect`. Requests share no state, and the environment is not
read."#;

/// Answer JSON requests, one a line, for programs in other languages
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    files: FileOptions,

    #[command(flatten)]
    commands: CommandOptions,

    #[command(flatten)]
    wrappers: WrapperOptions,

    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.limits.with_enough_stack(|| {
            let requests = BufReader::new(input::stdin().map_err(Failure::reading)?);
            self.serve(requests, output::stdout()?)
        })
    }

    fn serve(&self, mut input: impl BufRead, mut out: impl Write) -> Outcome {
        let bare = Expander::new().limits(self.limits.limits());
        let shared = self.files.read(&self.commands.applied_to(bare, Streams::Null))?;
        if is_utf16(input.fill_buf().map_err(Failure::reading)?) {
            let message = "the input is UTF-16, and requests must be UTF-8";
            Reply::bad_request(message).write_line(&mut out)?;
            let help = "pass it through `iconv -f UTF-16 -t UTF-8`";
            return Err(Failure::new(Diagnostic::error(message).with_help(help)));
        }
        let most = SizeLimit::of(&self.limits.limits());
        loop {
            let mut line = Vec::new();
            let read = input.by_ref().take(most.bytes + 1).read_until(b'\n', &mut line);
            if read.map_err(Failure::reading)? == 0 {
                return Ok(ExitCode::SUCCESS);
            }
            match most.check(&line) {
                Ok(()) => self.answer_line(&line, &shared, &mut out)?,
                Err(message) => Reply::bad_request(&message).write_line(&mut out)?,
            }
            if line.len() as u64 > most.bytes && !line.ends_with(b"\n") {
                input.skip_until(b'\n').map_err(Failure::reading)?;
            }
        }
    }

    fn answer_line(
        &self,
        line: &[u8],
        shared: &VariableMap,
        out: &mut impl Write,
    ) -> io::Result<()> {
        // Files that were joined with `cat` have a mark on later lines too.
        let line = line.strip_prefix(UTF8_BYTE_ORDER_MARK).unwrap_or(line).trim_ascii_end();
        if line.is_empty() {
            return Ok(());
        }
        match Request::parse(line) {
            Ok(request) => self.answer(request, shared, out),
            Err(message) => Reply::bad_request(&message).write_line(out),
        }
    }

    fn answer(
        &self,
        request: Request,
        shared: &VariableMap,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Request { task, input, context, subject, variables, mut settings } = request;
        settings.limits = self.limits.limits();
        let variables = Layered(variables, shared);
        let known =
            if self.files.all_others_unknown().is_some() { variables.names() } else { Vec::new() };
        let expander = Expander::new().variables(variables).settings(settings);
        let expander = self.files.hiding_others(expander, known);
        if task != Task::Expand {
            let inspector = self.wrappers.inspector(&expander, &self.files);
            let written = match task {
                Task::InspectScript => inspector
                    .inspect_script(&input)
                    .map(|it| write_line(&Report::of_script(&it, &input), out)),
                _ => inspector
                    .inspect_as(context, &input)
                    .map(|it| write_line(&Report::of_words(&it, &input), out)),
            };
            return written.unwrap_or_else(|error| Reply::error(&error).write_line(out));
        }
        let expander = self.commands.applied_to(expander, Streams::Null);
        let written = match subject {
            Some(subject) => expander
                .matches(&input, &subject)
                .map(|found| Reply::matches(found.is_match(), found.expansion()).write_line(out)),
            None => expander
                .expand_as(context, &input)
                .map(|expansion| Reply::fields(slice::from_ref(&expansion)).write_line(out)),
        };
        written.unwrap_or_else(|error| Reply::error(&error).write_line(out))
    }
}

/// Whether a stream that begins with `start` has the mark of UTF-16, or its `{`.
fn is_utf16(start: &[u8]) -> bool {
    matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'{', 0, _, 0, ..] | [0, b'{', 0, ..])
}
