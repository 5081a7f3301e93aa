//! Fills in templates, to standard output or to files.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use shword::template::{self, Renderer};

use super::source::Source;
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::replacement::{self, Draft, Folders, Replacement};
use crate::{names, output};

pub(super) fn to_stdout(renderer: &Renderer<'_>, source: &Source) -> Outcome {
    let template = source.open()?;
    check_apart(&template, &names::as_file(io::stdout())?)?;
    let rendered = renderer.render(&template, output::stdout()?);
    source.warn(&rendered.map_err(|error| source.failure(error))?);
    Ok(ExitCode::SUCCESS)
}

/// Writes each source's result to its target: all of them, or none. The faults of every template
/// are reported, so that they can be mended in one go.
pub(super) fn to_files(
    renderer: &Renderer<'_>,
    sources: &[Source],
    targets: &[PathBuf],
    folders: Folders,
) -> Outcome {
    let mut drafts = Vec::new();
    let mut last_failure: Option<Failure> = None;
    for (source, target) in sources.iter().zip(targets) {
        match draft(renderer, source, target, folders) {
            Ok(draft) => drafts.extend(draft),
            Err(failure) => _ = last_failure.replace(failure).map(Failure::report),
        }
    }
    if let Some(failure) = last_failure {
        return Err(failure);
    }
    replacement::commit_all(&drafts).map_err(|(target, cause)| cannot_write(&target, &cause))?;
    Ok(ExitCode::SUCCESS)
}

fn draft(
    renderer: &Renderer<'_>,
    source: &Source,
    target: &Path,
    folders: Folders,
) -> Result<Option<Draft>, Failure> {
    let unwritable = |cause| cannot_write(target, &cause);
    let template = source.open()?;
    let new = Replacement::begin(target, folders).map_err(unwritable)?;
    check_apart(&template, new.file()).map_err(unwritable)?;
    match renderer.render(&template, new.file()) {
        Ok(warnings) => source.warn(&warnings),
        Err(template::Error::Write(cause)) if has_lost_reader(new.file(), &cause) => {
            return Err(cause.into());
        }
        Err(template::Error::Write(cause)) => return Err(unwritable(cause)),
        Err(error) => return Err(source.failure(error)),
    }
    new.finish().map_err(unwritable)
}

/// Whether `result` is standard output, and its reader has gone, as in `-o /dev/stdout | head`.
fn has_lost_reader(result: &File, cause: &io::Error) -> bool {
    let stdout = names::as_file(io::stdout()).and_then(|it| it.metadata());
    cause.kind() == io::ErrorKind::BrokenPipe && names::is_same(result.metadata(), stdout)
}

/// `shword template f >>f` would read its own output until the disk is full.
fn check_apart(template: &File, result: &File) -> io::Result<()> {
    let is_file = template.metadata().is_ok_and(|found| found.is_file());
    if is_file && names::is_same(template.metadata(), result.metadata()) {
        return Err(io::Error::other("it is the template; use --in-place to replace that"));
    }
    Ok(())
}

fn cannot_write(target: &Path, cause: &io::Error) -> Failure {
    Failure::new(Diagnostic::error(format!("cannot write {}: {cause}", target.display())))
}
