//! The builtins that run other commands: `eval`, `source`, `trap`, the prefixes, and a few more.

use std::path::PathBuf;

use shword_word::{Error, ErrorKind, Field, Limit, Scope, Span};

use super::flags::Flags;
use crate::advice::syntax;
use crate::report::Reason;
use crate::run::{Arg, Call, Flow, Jump, Lookup, Mode, Shell, Status};
use crate::source::{Anchor, Source};

/// `operands` without a `--` at their start.
fn after_dashes(operands: &[Arg]) -> &[Arg] {
    operands.split_first().filter(|(first, _)| first.is("--")).map_or(operands, |it| it.1)
}

impl<'a> Shell<'a> {
    pub(super) fn eval(&mut self, call: &Call, operands: &[Arg]) -> Flow {
        let operands = after_dashes(operands);
        let (Some(first), Some(last)) = (operands.first(), operands.last()) else {
            self.status = Status::SUCCESS;
            return Ok(());
        };
        let span = Span::new(first.span.start, last.span.end);
        let Ok(parts) = operands.iter().map(Arg::known).collect::<Result<Vec<_>, _>>() else {
            return self.run_unknown_code(span, Reason::Code);
        };
        let text = parts.join(&b' ');
        if text.trim_ascii().is_empty() {
            self.status = Status::SUCCESS;
        }
        let anchor = Anchor::find(&text, self.script, self.place(span), &mut self.budget)?;
        let outer = self.redirections.len();
        self.redirections.extend_from_slice(&call.redirections);
        let flow = self.run_text(text, anchor);
        self.redirections.truncate(outer);
        flow
    }

    pub(super) fn source(&mut self, operands: &[Arg]) -> Flow {
        let [name, args @ ..] = after_dashes(operands) else {
            return Err(syntax("this names no file", "follow it with the file to read").into());
        };
        let is_readable = self.trials.expander.current_runner().is_some()
            && self.knowledge.shell().directory_lost.is_none();
        let path = match &name.text {
            Ok(path) if is_readable || self.mode == Mode::Strict => path,
            _ => return self.run_unknown_code(name.span, Reason::Code),
        };
        let Some(file) = self.read_file(path, name.span)? else {
            self.status = Status::Known(1);
            return Ok(());
        };
        self.status = Status::SUCCESS;
        if args.is_empty() {
            self.run_file(file)
        } else {
            self.with_args(args, |shell| shell.run_file(file))
        }
    }

    /// The file `name`, or `None` if a partial run goes on without it, as bash does.
    fn read_file(&mut self, name: &[u8], span: Span) -> Flow<Option<Source<'a>>> {
        let path = self.find_sourced(name);
        let runner = shword_cmdsubst::allowed(self.trials.expander.current_runner(), "`source`")?;
        let mut scope = Scope::with_settings(&self.knowledge, self.trials.settings());
        scope.budget().clone_from(&self.budget);
        let output = runner.read_file(&path, &mut scope)?;
        if output.status != 0 {
            let cause = scope.warnings().first().map_or("it cannot be read", |it| it.message());
            let error = Error::new(ErrorKind::Io, format!("cannot source {cause}"))
                .with_help("check the path; a relative one starts in the current directory");
            if self.mode == Mode::Strict || path.exists() {
                return Err(error.at(span).into());
            }
            self.warn(error.at(self.place(span)));
            return Ok(None);
        }
        self.budget.spend(Limit::Work, 10_000)?;
        let text = (self.decoder)(&output.bytes).map_err(|error| error.at(span))?.into_owned();
        let anchor = Anchor::Within(self.place(span));
        let path = Some(self.keep_text(name.to_vec(), anchor)?.text);
        Ok(Some(Source { path, ..self.keep_text(text, anchor)? }))
    }

    /// For a name with no slash, bash looks in `PATH` before it looks in the current directory.
    fn find_sourced(&self, name: &[u8]) -> PathBuf {
        let folders = self.knowledge.look_up("PATH").0.and_then(|it| it.value.into_text());
        let folders = folders.filter(|_| !name.contains(&b'/')).unwrap_or_default();
        let in_path = folders.split(|&byte| byte == b':').filter(|it| !it.is_empty());
        let mut candidates =
            in_path.map(|folder| self.path_of(folder).join(Field::new(name).to_path_buf()));
        candidates.find(|path| path.is_file()).unwrap_or_else(|| self.path_of(name))
    }

    /// `command`, `builtin` or `exec`, whose name is the first of `args`.
    pub(super) fn prefix(&mut self, lookup: Lookup, call: &Call, args: &[Arg]) -> Flow {
        let operands =
            match Flags::parse(&args[1..], if lookup == Lookup::Program { b"a" } else { b"" }) {
                // `command -v` only says what a name is.
                Some(flags) if flags.has_any(b"vV") => return self.pass_over(call, &args[0]),
                Some(flags) => flags.operands,
                None => &args[1 + args[1..].iter().take_while(|arg| arg.text.is_ok()).count()..],
            };
        self.status = Status::SUCCESS;
        if operands.is_empty() {
            return Ok(());
        }
        let is_program =
            operands[0].text.as_ref().is_ok_and(|it| super::Builtin::from_name(it).is_none());
        if args[0].is("builtin") && is_program {
            return self.pass_over(call, &args[0]);
        }
        self.run_behind_prefix(call, operands, lookup)?;
        if lookup == Lookup::Program {
            self.jump(Jump::Exit(self.place(call.span)), call.span)
        } else {
            Ok(())
        }
    }

    pub(super) fn trap(&mut self, call: &Call, args: &[Arg]) -> Flow {
        let (action, signals) = match Flags::parse(args, b"") {
            Some(flags) if flags.has_any(b"lpP") => return Ok(()),
            Some(Flags { operands: [action, signals @ ..], .. }) => (action, signals),
            Some(_) => return Ok(()),
            None => return self.run_unknown_code(call.span, Reason::Code),
        };
        let Ok(text) = &action.text else {
            return self.run_unknown_code(action.span, Reason::Code);
        };
        if signals.is_empty() || matches!(text.trim_ascii(), b"" | b"-") {
            return Ok(());
        }
        let anchor = Anchor::find(text, self.script, self.place(action.span), &mut self.budget)?;
        self.unfollowed.traps.push((text.clone(), anchor));
        // Any other trap can run between two commands, and change what it likes.
        if !signals.iter().all(|signal| signal.is("EXIT") || signal.is("0")) {
            self.lose_everything(self.place(call.span));
        }
        Ok(())
    }

    /// `alias name=text` or `hash -p file name`, whose own name is the first of `args`.
    pub(super) fn rename(&mut self, call: &Call, args: &[Arg]) -> Flow {
        let is_alias = args[0].is("alias");
        let Some(flags) = Flags::parse(&args[1..], if is_alias { b"" } else { b"p" }) else {
            return self.run_unknown_code(call.span, Reason::Alias);
        };
        for operand in flags.operands.iter().filter(|_| is_alias || flags.has_any(b"p")) {
            let written = &self.source.text[operand.span.range()];
            let text =
                operand.text.as_deref().ok().or(operand.declaration.as_ref().map(|_| written));
            let Some(text) = text else {
                return self.run_unknown_code(operand.span, Reason::Alias);
            };
            let name = text.split(|&byte| is_alias && byte == b'=').next().unwrap_or_default();
            if !is_alias || name.len() < text.len() {
                self.unfollowed.renamed.insert(name.to_vec());
                // An alias can also stand for a reserved word such as `if`, or for `x=1`.
                self.run_unknown_code(operand.span, Reason::Alias)?;
            }
        }
        Ok(())
    }

    /// A builtin that runs commands if it has one of `letters` for an option, or always if there
    /// are none.
    pub(super) fn run_if_asked(&mut self, letters: &[u8], call: &Call, args: &[Arg]) -> Flow {
        let may_ask = |arg: &Arg| match &arg.text {
            Ok(text) => text.starts_with(b"-") && text.iter().any(|it| letters.contains(it)),
            Err(_) => true,
        };
        if letters.is_empty() || args.iter().any(may_ask) {
            return self.run_unknown_code(call.span, Reason::Code);
        }
        Ok(())
    }
}
