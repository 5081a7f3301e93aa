//! The segments that run a command or read a file, which the caller must have allowed. Each goes
//! through the gate of `shword-cmdsubst`.

use shword_word::ast::SegmentKind;
use shword_word::{Error, ErrorKind, Mode, Result, TaggedText};

use crate::context::Commands;
use crate::walk::Walk;

impl Walk<'_, '_> {
    #[inline(never)]
    pub(crate) fn command(
        &mut self,
        kind: &SegmentKind<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<()> {
        if self.context.rules().commands == Commands::Never {
            return Err(Error::new(ErrorKind::Denied, "no command runs in a value")
                .with_help("run it beforehand, and put its output in a variable"));
        }
        // If the look-up in `${x:-$(command)}` failed, nobody knows whether the command should run.
        self.engine.scope.settle()?;
        self.run(kind, mode, out)
    }

    #[cfg(not(feature = "commands"))]
    fn run(&mut self, _: &SegmentKind<'_>, _: Mode, _: &mut TaggedText) -> Result<()> {
        Err(crate::optional::missing("commands", "running a command"))
    }

    #[cfg(feature = "commands")]
    fn run(&mut self, kind: &SegmentKind<'_>, mode: Mode, out: &mut TaggedText) -> Result<()> {
        let crate::Engine { expander, scope, processes, .. } = &mut *self.engine;
        let runner = expander.system.runner();
        let (text, origin) = match kind {
            SegmentKind::Command(form, command) => {
                (shword_cmdsubst::run(command, *form, runner, scope)?, mode.result_origin())
            }
            SegmentKind::Process(direction, command) => {
                let transport = expander.system.transport;
                (
                    processes.open(command, *direction, transport, runner, scope)?,
                    shword_word::Origin::Quoted,
                )
            }
            SegmentKind::File(name) => (self.read_file(name)?, mode.result_origin()),
            _ => return Err(Error::new(ErrorKind::Unsupported, "no stage expands this segment")),
        };
        out.write(origin, |buffer| buffer.extend(text));
        Ok(())
    }

    /// `$(<name)`. The name is expanded as in a subshell: its assignments and errors stay there.
    #[cfg(feature = "commands")]
    fn read_file(&mut self, name: &[u8]) -> Result<Vec<u8>> {
        let runner = self.engine.expander.system.runner();
        shword_cmdsubst::allowed(runner, "reading a file with `$(<file)`")?;
        self.engine.scope.budget().enter()?;
        let outer = self.engine.scope.assigned().clone();
        let paths = self.engine.walk(crate::Context::Words, name, None).text();
        let scope = &mut self.engine.scope;
        scope.replace_assigned(outer);
        scope.budget().leave();
        match paths {
            Ok(path) if path.len() == 1 => {
                return shword_cmdsubst::read_file(&path.into_bytes(), runner, scope);
            }
            Ok(paths) => scope.warn(format!("`$(<…)` needs one name, and got {}", paths.len())),
            Err(error) => warn_unless_refusal(error, scope)?,
        }
        scope.set_exit_status(1);
        Ok(Vec::new())
    }
}

/// Makes a warning of an error that bash would print before going on. A refusal stays an error.
#[cfg(any(feature = "commands", feature = "prompt"))]
pub(crate) fn warn_unless_refusal(error: Error, scope: &mut shword_word::Scope<'_>) -> Result<()> {
    let is_refusal = matches!(
        error.kind(),
        ErrorKind::Denied
            | ErrorKind::Unsupported
            | ErrorKind::Limit(_)
            | ErrorKind::Io
            | ErrorKind::Unknown
            | ErrorKind::Stage(_)
    );
    if is_refusal {
        return Err(error.without_span());
    }
    scope.warn(error.message());
    Ok(())
}
