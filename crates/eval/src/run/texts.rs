//! Reading a text line by line, and running each line.

use std::cell::OnceCell;
use std::sync::Arc;

use foldhash::HashMap;
use shword_syntax::Parser;
use shword_syntax::script::{Command, CommandKind, List, Script, Visitor, walk_command, walk_list};
use shword_word::{Error, ErrorKind, Limit, Result, ShellOption, Span};
use typed_arena::Arena;

use super::{Flow, Jump, Stop, Walk};
use crate::advice;
use crate::findings::SourcedFile;
use crate::reason::Reason;
use crate::source::{Anchor, Source};
use crate::state::{Caller, Reach, Status, Switch};
use crate::value::Text;

/// For each byte of a text that the script makes, about so many are in use while it runs.
const BYTES_PER_RUNNING_BYTE: usize = 8;

/// Holds the texts that the script makes as it runs. They are kept to the end, since a function
/// that one of them defines can be called at any time.
pub(crate) type Shelf = OnceCell<Arena<Vec<u8>>>;

pub(crate) struct Texts<'a> {
    pub(crate) script: &'a [u8],
    /// The path of the script, if it is a file that is sourced.
    pub(crate) path: Option<Arc<[u8]>>,
    /// Whether the script reads `$_`, which is otherwise not worth keeping.
    pub(super) reads_last_argument: bool,
    shelf: &'a Shelf,
    numbers: HashMap<&'a [u8], usize>,
    /// The sourced files, each with its name as `source` was given it.
    files: Vec<(Arc<SourcedFile>, Arc<[u8]>)>,
    /// The targets of the redirections that write. Such a file is not what it was when we read it.
    pub(crate) written: Vec<Text>,
    /// The paths that `source` has followed or trusted.
    pub(crate) sourced: Vec<Vec<u8>>,
}

impl<'a> Texts<'a> {
    pub(super) fn new(script: &'a [u8], shelf: &'a Shelf) -> Self {
        let (path, numbers, files, written, sourced) = Default::default();
        Self { script, path, reads_last_argument: false, shelf, numbers, files, written, sourced }
    }

    /// The bytes of the script and of the files that it has sourced.
    pub(super) fn size(&self) -> usize {
        self.script.len() + self.files.iter().take(64).map(|it| it.0.text.len()).sum::<usize>()
    }

    pub(super) fn file_of(&self, source: &Source<'_>) -> Option<&Arc<SourcedFile>> {
        source.file.map(|number| &self.files[number].0)
    }

    /// What `BASH_SOURCE` says of `source`.
    pub(super) fn path_of(&self, source: &Source<'_>) -> Option<Arc<[u8]>> {
        source.file.map_or(self.path.clone(), |number| Some(Arc::clone(&self.files[number].1)))
    }

    /// Whether the script may write to the file `path`. A folder can have many names, so only the
    /// last part counts.
    pub(crate) fn may_write(&self, path: &[u8]) -> bool {
        let last_part =
            |path: &[u8]| memchr::memrchr(b'/', path).map(|slash| path[slash + 1..].to_vec());
        let name = last_part(path).unwrap_or_else(|| path.to_vec());
        self.written.iter().any(|target| match last_part(target.end()) {
            Some(last) => last == name,
            None if target.exact().is_some() => target.end() == name,
            None => name.ends_with(target.end()),
        })
    }
}

/// Whether `text` has a `$_` or `${_`, which is no start of a longer name.
fn reads_last_argument(text: &[u8]) -> bool {
    memchr::memchr_iter(b'$', text).any(|dollar| {
        let rest = &text[dollar + 1..];
        let name = rest.strip_prefix(b"{").unwrap_or(rest);
        shword_word::name_len(name) == 1 && name[0] == b'_'
    })
}

impl<'a> Walk<'a> {
    /// Runs all of the script.
    pub(crate) fn run_script(&mut self) -> Result<()> {
        self.texts.reads_last_argument = reads_last_argument(self.texts.script);
        if let Some(path) = self.texts.path.clone() {
            self.knowledge.callers.push(Caller { name: b"source"[..].into(), path: Some(path) });
        }
        self.check_syntax().and_then(|()| self.lines()).map_err(Stop::into_error)?;
        self.land(Jump::Return(0));
        self.settle();
        if self.knowledge.state.reach == Reach::Ended && self.ways.exited_at.is_none() {
            self.land(Jump::Exit);
            self.settle();
        }
        if self.knowledge.state.reach == Reach::Ended && !self.policy.lists() {
            let (message, span) = match self.ways.exited_at {
                Some(span) => ("the shell would exit here", span),
                None => (
                    "the shell would never get past this file",
                    Span::new(0, self.texts.script.len()),
                ),
            };
            let error = Error::new(ErrorKind::Unsupported, message).at(span);
            return Err(error.with_help("see why the script gives up, and give it what it needs"));
        }
        self.walk_the_rest().map_err(Stop::into_error)
    }

    /// Runs `source` as all of the script of a new shell, after what it does to `start`.
    pub(crate) fn run_shell(
        &mut self,
        source: Source<'a>,
        start: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let outer = std::mem::take(&mut self.functions.unfollowed);
        let callers = std::mem::take(&mut self.knowledge.callers);
        (self.nesting.loops, self.nesting.hidden_loops) = (0, 0);
        (self.nesting.calls, self.nesting.conditions) = (0, 0);
        self.functions.unfollowed.switches = Some(self.knowledge.state.switches);
        let flow =
            start(self).and_then(|()| self.run_source(source)).and_then(|()| self.walk_the_rest());
        (self.functions.unfollowed, self.knowledge.callers) = (outer, callers);
        flow
    }

    /// If commands can really run, none does for a file that is malformed further down.
    fn check_syntax(&mut self) -> Flow {
        if self.trials.caller.and_then(|it| it.current_runner()).is_none() {
            return Ok(());
        }
        let mut settings = self.trials.settings().clone();
        settings.options = settings.options.with(ShellOption::ExtGlob);
        let script = Parser::new(&settings, &mut self.budget.clone()).script(self.texts.script)?;
        self.can_run(&script).map(drop)
    }

    /// `text` as a source. It stands at `span` of the running text, or was made from what does.
    pub(crate) fn source_for(&mut self, text: &[u8], span: Span) -> Flow<Source<'a>> {
        self.budget.spend(Limit::Work, text.len() + span.range().len())?;
        match Anchor::find(text, self.source.text, span) {
            Anchor::At(start) => Ok(self.source.part(Span::new(start, start + text.len()))),
            Anchor::Within(_) => self.shelve(text, span),
        }
    }

    fn shelve(&mut self, text: &[u8], span: Span) -> Flow<Source<'a>> {
        let (text, number) = match self.texts.numbers.get_key_value(text) {
            Some((&text, &number)) => (text, number),
            None => {
                self.budget.spend(Limit::Bytes, text.len() + size_of::<Source<'_>>())?;
                let text: &'a [u8] = self.texts.shelf.get_or_init(Arena::new).alloc(text.to_vec());
                self.texts.numbers.insert(text, self.texts.numbers.len() + 1);
                (text, self.texts.numbers.len())
            }
        };
        Ok(self.source.made(text, number, span))
    }

    /// Runs `file`, which the `source` at `span` was given as `name`. A `return` leaves it.
    pub(crate) fn run_file(&mut self, file: SourcedFile, name: &[u8], span: Span) -> Flow {
        let source = self.shelve(&file.text, span)?;
        self.budget.spend(Limit::Work, 10_000 + file.text.len() + 20 * self.texts.files.len())?;
        let is_same = |it: &(Arc<SourcedFile>, Arc<[u8]>)| *it.0 == file && *it.1 == *name;
        let number = self.texts.files.iter().position(is_same).unwrap_or_else(|| {
            self.texts.files.push((Arc::new(file), name.into()));
            self.texts.files.len() - 1
        });
        let around = std::mem::take(&mut self.recorder.listing.around);
        self.knowledge.callers.push(Caller { name: b"source"[..].into(), path: Some(name.into()) });
        self.nesting.calls += 1;
        let flow = self.run_source(source.as_file(number));
        self.land(Jump::Return(self.nesting.calls));
        self.nesting.calls -= 1;
        self.knowledge.callers.pop();
        self.recorder.listing.around = around;
        flow
    }

    /// Runs `source` line by line, as `eval` does.
    pub(crate) fn run_source(&mut self, source: Source<'a>) -> Flow {
        let in_use = source.text.len().saturating_mul(BYTES_PER_RUNNING_BYTE);
        self.budget.spend(Limit::Bytes, in_use)?;
        self.nesting.texts += 1;
        let flow = self.deeper(|walk| walk.in_source(source, Self::lines));
        self.nesting.texts -= 1;
        self.budget.refund(Limit::Bytes, in_use);
        flow
    }

    /// Runs `source` as the inside of a `$(…)`, which bash reads whole.
    pub(super) fn run_substitution(&mut self, source: Source<'a>) -> Flow {
        self.nesting.texts += 1;
        let run = |walk: &mut Self| {
            walk.read_and_run(&|parser| parser.substitution(source.text).map(Some), true).map(drop)
        };
        let flow = self.deeper(|walk| walk.in_source(source, run));
        self.nesting.texts -= 1;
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
            Stop::Error(error) => Stop::Placed(self.placed(error, &source)),
            placed => placed,
        })
    }

    /// `error` with its span in the script. For a sourced file, the message gets that file's line.
    fn placed(&self, error: Error, source: &Source<'_>) -> Error {
        let span = error.span().unwrap_or(Span::new(0, source.text.len()));
        let Some((file, name)) = source.file.map(|number| &self.texts.files[number]) else {
            return error.at(source.place(span));
        };
        let before = file.text.get(..source.place_in_file(span).start).unwrap_or(&file.text);
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        let message = format!("{}:{line}: {error}", String::from_utf8_lossy(name));
        let placed = Error::new(error.kind(), message).at(source.place(span));
        error.help().into_iter().fold(placed, |placed, help| placed.with_help(help.to_owned()))
    }

    fn lines(&mut self) -> Flow {
        let (text, mut start) = (self.source.text, 0);
        while self.goes_on() && (start == 0 || start < text.len()) {
            let Some(end) =
                self.read_and_run(&|parser| parser.next_line(text, start), start == 0)?
            else {
                break;
            };
            // The error may also drop the rest of the line that ran this text.
            let abort = Jump::Abort(self.nesting.texts);
            let outer = self.nesting.texts.checked_sub(1).map(Jump::Abort);
            self.send_on(abort, |_| [Some(abort), outer]);
            self.land(abort);
            start = end;
        }
        Ok(())
    }

    /// Runs what `read` parses, and gives where that ends, unless nothing more can run. If it
    /// `is_first` and has no command, it succeeds: `false; eval '# no'` leaves 0.
    fn read_and_run(
        &mut self,
        read: &dyn Fn(&mut Parser<'_>) -> Result<Option<Script<'a>>>,
        is_first: bool,
    ) -> Flow<Option<usize>> {
        let bytes_before = self.budget.left(Limit::Bytes);
        let Some(line) = self.read(read)? else {
            return if is_first { self.list(&List::default()).map(|()| None) } else { Ok(None) };
        };
        let (tree_size, functions) =
            (bytes_before - self.budget.left(Limit::Bytes), self.functions.count());
        if !self.can_run(&line)? {
            return Ok(None);
        }
        self.list(&line.list)?;
        // The tree is dropped, unless a function keeps a part of it.
        if self.functions.count() == functions {
            self.budget.refund(Limit::Bytes, usize::try_from(tree_size).unwrap_or_default());
        }
        Ok(Some(line.span.end))
    }

    /// Parses with the options that hold now.
    fn read(
        &mut self,
        read: &dyn Fn(&mut Parser<'_>) -> Result<Option<Script<'a>>>,
    ) -> Flow<Option<Script<'a>>> {
        self.trials.catch_up(&self.knowledge);
        let Some(mut line) = read(&mut Parser::new(self.trials.settings(), &mut self.budget))?
        else {
            return Ok(None);
        };
        let switches = self.knowledge.state.switches;
        let mistake = line.error().and_then(Error::span);
        for (switch, option) in
            [(Switch::EXTGLOB, ShellOption::ExtGlob), (Switch::POSIX, ShellOption::Posix)]
        {
            // Build tools source a recipe with `extglob` on, so its functions may use that.
            let may_be_excused = switch == Switch::EXTGLOB
                && !self.policy.lists()
                && mistake.is_some()
                && switches.get(switch) == Ok(false);
            if switches.get(switch).is_ok() && !may_be_excused {
                continue;
            }
            let mut settings = self.trials.settings().clone();
            let options = settings.options;
            settings.options =
                if options.has(option) { options.without(option) } else { options.with(option) };
            let Some(other) = read(&mut Parser::new(&settings, &mut self.budget))? else {
                continue;
            };
            let is_in_function =
                |at: Span| function_spans(&other).iter().any(|it| it.range().contains(&at.start));
            match (line.error().is_some(), other.error().is_some()) {
                (true, true) if may_be_excused => line = other,
                (true, false) if !may_be_excused || mistake.is_some_and(is_in_function) => {
                    line = other
                }
                // `!(rm)` is a pattern with `extglob`, and without it a subshell that runs `rm`.
                (false, false)
                    if !self.knowledge.state.is_all_lost()
                        && line.to_string() != other.to_string() =>
                {
                    self.run_unknown_code(line.span, Reason::Options)?;
                }
                _ => {}
            }
        }
        Ok(Some(line))
    }

    /// Whether `line` can run. Bad syntax is an error, except in a text that may not run at all or
    /// that an inspected script makes. There bash stops that text and goes on.
    fn can_run(&mut self, line: &Script<'_>) -> Flow<bool> {
        let mut commands = line.list.items.iter().flat_map(|item| &item.first.commands);
        let mistake = commands.find_map(|command| match &command.kind {
            CommandKind::Invalid(error) => Some((command.span, error.clone())),
            _ => None,
        });
        match (mistake, line.accident()) {
            (None, None) => Ok(true),
            (Some((span, _)), _) if self.nesting.texts > 0 && !self.is_sure_to_run() => {
                self.run_unknown_code(span, Reason::Code)?;
                self.set_status(Status::Unknown(self.place(span)));
                Ok(false)
            }
            (Some((_, error)), _) if self.policy.lists() => Err(error.into()),
            (Some((span, error)), _) => {
                Err(advice::bad_syntax(self.source.text, span, error).into())
            }
            (None, Some(accident)) if self.policy.lists() => self
                .run_unknown_code(accident.span().unwrap_or(line.span), Reason::Code)
                .map(|()| true),
            (None, Some(accident)) => Err(accident.clone().into()),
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
