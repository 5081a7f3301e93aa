//! Reading a text line by line, and running each line.

use foldhash::HashMap;
use shword_syntax::Parser;
use shword_syntax::script::{Command, CommandKind, Script, Visitor, walk_command, walk_list};
use shword_word::{Error, Limit, Result, ShellOption, Span};
use typed_arena::Arena;

use super::{Flow, Jump, Mode, Shell, Stop};
use crate::advice;
use crate::report::Reason;
use crate::source::{Anchor, Source};

/// The texts that the script makes as it runs. They are kept to the end, since a function that
/// one of them defines can be called at any time.
pub(super) struct Texts<'a> {
    arena: &'a Arena<Vec<u8>>,
    ids: HashMap<&'a [u8], usize>,
}

impl<'a> Texts<'a> {
    pub(super) fn new(arena: &'a Arena<Vec<u8>>) -> Self {
        Self { arena, ids: HashMap::default() }
    }
}

impl<'a> Shell<'a> {
    /// Runs all of the script.
    pub(crate) fn run_script(&mut self) -> Result<()> {
        let flow = self.check_syntax().and_then(|()| self.target_of(Jump::Return(0), Self::lines));
        let flow = flow.and_then(|()| self.follow_the_rest());
        self.finished(flow)
    }

    /// If commands can really run, none does for a file that is malformed further down.
    fn check_syntax(&mut self) -> Flow {
        if self.trials.expander.current_runner().is_none() {
            return Ok(());
        }
        let mut settings = self.trials.settings().clone();
        settings.options = settings.options.with(ShellOption::ExtGlob);
        let script = Parser::new(&settings, &mut self.budget.clone()).script(self.script)?;
        self.refuse_bad_syntax(&script).map(drop)
    }

    /// Keeps `text`, which stands at `anchor` or was made from what stands there.
    pub(crate) fn keep_text(&mut self, text: Vec<u8>, anchor: Anchor) -> Flow<Source<'a>> {
        self.budget.spend(Limit::Work, text.len())?;
        let (text, id) = match self.texts.ids.get_key_value(text.as_slice()) {
            Some((&text, &id)) => (text, id),
            None => {
                self.budget.spend(Limit::Bytes, text.len() + size_of::<Source<'_>>())?;
                let text: &'a [u8] = self.texts.arena.alloc(text);
                let id = self.texts.ids.len() + 1;
                self.texts.ids.insert(text, id);
                (text, id)
            }
        };
        Ok(Source { text, anchor, path: None, id })
    }

    /// Runs `text`, as `eval` does.
    pub(crate) fn run_text(&mut self, text: Vec<u8>, anchor: Anchor) -> Flow {
        let source = self.keep_text(text, anchor)?;
        self.run_source(source)
    }

    /// Runs the file `source`, which a `return` leaves.
    pub(crate) fn run_file(&mut self, source: Source<'a>) -> Flow {
        self.nesting.calls += 1;
        let flow = self.target_of(Jump::Return(self.nesting.calls), |it| it.run_source(source));
        self.nesting.calls -= 1;
        flow
    }

    fn run_source(&mut self, source: Source<'a>) -> Flow {
        self.budget.enter()?;
        self.nesting.texts += 1;
        let flow = self.in_source(source, Self::lines);
        self.nesting.texts -= 1;
        self.budget.leave();
        flow
    }

    /// Runs `run` on nodes of `source`, and points its error into the script.
    pub(crate) fn in_source<T>(
        &mut self,
        source: Source<'a>,
        run: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let outer = std::mem::replace(&mut self.source, source);
        let flow = run(self);
        self.source = outer;
        flow.map_err(|stop| match stop {
            Stop::Error(error) => Stop::Placed(placed(error, source)),
            other => other,
        })
    }

    fn lines(&mut self) -> Flow {
        let mut start = 0;
        loop {
            let bytes_before = self.budget.left(Limit::Bytes);
            let Some(line) = self.next_line(start)? else { return Ok(()) };
            let tree_size = bytes_before - self.budget.left(Limit::Bytes);
            if !self.refuse_bad_syntax(&line)? {
                return Ok(());
            }
            let abort = Jump::Abort(self.nesting.texts);
            let mut may_abort = false;
            self.target_of(abort, |shell| {
                let flow = shell.list(&line.list);
                may_abort = shell.possible_since(abort).is_some();
                flow
            })?;
            // The error may also drop the rest of the line that ran this text.
            if let (true, Some(outer)) = (may_abort, self.nesting.texts.checked_sub(1)) {
                self.may_jump(Jump::Abort(outer), self.place(line.span));
            }
            // The tree is dropped, unless a function keeps a part of it.
            if function_spans(&line).is_empty() {
                self.budget.refund(Limit::Bytes, usize::try_from(tree_size).unwrap_or_default());
            }
            start = line.span.end;
        }
    }

    /// Parses the next line with the options that hold now.
    fn next_line(&mut self, start: usize) -> Flow<Option<Script<'a>>> {
        self.trials.catch_up(&mut self.knowledge);
        let text = self.source.text;
        let line = Parser::new(self.trials.settings(), &mut self.budget).next_line(text, start)?;
        let Some(mistake) = line.as_ref().and_then(Script::error).and_then(Error::span) else {
            return Ok(line);
        };
        // Build tools source a recipe with `extglob` on, so its functions may use that.
        let mut settings = self.trials.settings().clone();
        settings.options = settings.options.with(ShellOption::ExtGlob);
        let with_groups = Parser::new(&settings, &mut self.budget).next_line(text, start)?;
        let is_excused = |line: &Script<'_>| {
            let functions = function_spans(line);
            line.error().is_some() || functions.iter().any(|it| it.range().contains(&mistake.start))
        };
        let may_have_groups = |line: &Script<'_>| {
            self.knowledge.shell().options_lost.is_some()
                || !self.mode.is_inspecting() && is_excused(line)
        };
        Ok(with_groups.filter(may_have_groups).or(line))
    }

    /// Says whether `line` can run. Bad syntax is an error, except in a text that an inspected
    /// script makes, where bash stops that text and goes on.
    fn refuse_bad_syntax(&mut self, line: &Script<'_>) -> Flow<bool> {
        let mut commands = line.list.items.iter().flat_map(|item| &item.first.commands);
        let Some((span, error)) = commands.find_map(|command| match &command.kind {
            CommandKind::Invalid(error) => Some((command.span, error.clone())),
            _ => None,
        }) else {
            return Ok(true);
        };
        match self.mode {
            Mode::Strict | Mode::Partial => {
                Err(advice::bad_syntax(self.source.text, span, error).into())
            }
            _ if self.nesting.texts == 0 => Err(error.into()),
            _ => self.run_unknown_code(span, Reason::Code).map(|()| false),
        }
    }
}

/// Where `line` defines functions.
fn function_spans(line: &Script<'_>) -> Vec<Span> {
    struct Definitions(Vec<Span>);
    impl<'a> Visitor<'a> for Definitions {
        fn command(&mut self, command: &Command<'a>) -> Result<()> {
            match command.kind {
                CommandKind::Function(_) => self.0.push(command.span),
                CommandKind::Simple(_) => {}
                _ => walk_command(self, command)?,
            }
            Ok(())
        }
    }
    let mut definitions = Definitions(Vec::new());
    // This visitor never fails.
    _ = walk_list(&mut definitions, &line.list);
    definitions.0
}

/// `error` with its span in the script. For a sourced file, the message gets that file's line.
fn placed(error: Error, source: Source<'_>) -> Error {
    let span = error.span().unwrap_or(Span::new(0, source.text.len()));
    let Some(path) = source.path else { return error.at(source.anchor.place(span)) };
    let line =
        memchr::memchr_iter(b'\n', &source.text[..span.start.min(source.text.len())]).count();
    let message = format!("{}:{}: {error}", String::from_utf8_lossy(path), line + 1);
    let placed = Error::new(error.kind(), message).at(source.anchor.place(span));
    match error.help() {
        Some(help) => placed.with_help(help.to_owned()),
        None => placed,
    }
}
