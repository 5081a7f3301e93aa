//! The last step: drafts take the place of their targets.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::{Draft, Method, open_to_overwrite, temporary_folder};
use crate::cleanup;

/// How to get back the old file, if a later one cannot be replaced.
enum Undo {
    Remove,
    /// The old file has the draft's name.
    Exchange,
    /// The old contents are in this file.
    Restore(File),
}

/// Puts every draft in place, or none. The error names the file that could not be replaced.
pub(crate) fn commit_all(drafts: &[Draft]) -> Result<(), (PathBuf, io::Error)> {
    let Some((last, earlier)) = drafts.split_last() else { return Ok(()) };
    let mut done = Vec::new();
    let committed = cleanup::uninterrupted(|| {
        let committed = earlier
            .iter()
            .try_for_each(|draft| draft.commit_undoably().map(|undo| done.push((draft, undo))))
            .and_then(|()| last.commit());
        committed.map_err(|cause| undo_all(&done, cause)).inspect_err(|_| {
            // Only an empty folder can be removed, so nobody else's files are lost.
            let new_folders = drafts.iter().flat_map(|draft| &draft.new_folders);
            new_folders.for_each(|folder| _ = fs::remove_dir(folder));
        })
    });
    committed.map_err(|cause| (drafts[done.len()].target.clone(), cause))
}

/// Returns `cause`, with the names of any files that stay replaced.
fn undo_all(done: &[(&Draft, Undo)], mut cause: io::Error) -> io::Error {
    for (draft, undo) in done.iter().rev() {
        let undone = match undo {
            Undo::Remove => fs::remove_file(&draft.target),
            Undo::Exchange => fs::rename(draft.file.path(), &draft.target),
            Undo::Restore(old) => overwrite(&draft.target, old),
        };
        if undone.is_err() {
            let name = draft.target.display();
            cause = io::Error::new(cause.kind(), format!("{cause}; {name} is written already"));
        }
    }
    cause
}

impl Draft {
    fn commit(&self) -> io::Result<()> {
        if let Some(folder) = self.new_folders.first() {
            fs::create_dir_all(folder)?;
        }
        if self.method != Method::Overwrite {
            match fs::rename(self.file.path(), &self.target) {
                Err(cause) if self.method == Method::Rename && is_held_in_place(&cause) => {}
                renamed => return renamed,
            }
        }
        overwrite(&self.target, &File::open(self.file.path())?)
    }

    fn commit_undoably(&self) -> io::Result<Undo> {
        if self.method == Method::Create {
            return self.commit().map(|()| Undo::Remove);
        }
        if self.method == Method::Rename && exchange(self.file.path(), &self.target).is_ok() {
            return Ok(Undo::Exchange);
        }
        let mut old = tempfile::tempfile_in(temporary_folder())?;
        io::copy(&mut File::open(&self.target)?, &mut old)?;
        self.commit().map(|()| Undo::Restore(old))
    }
}

/// Whether a file cannot be renamed over: it is mounted there, or its folder is sticky.
fn is_held_in_place(cause: &io::Error) -> bool {
    use ErrorKind::{CrossesDevices, PermissionDenied, ResourceBusy};
    matches!(cause.kind(), ResourceBusy | CrossesDevices | PermissionDenied)
}

/// Copies `new` into `target`. What lies past the old end is written first, so that a full disk is
/// found while the old text is still whole.
fn overwrite(target: &Path, mut new: &File) -> io::Result<()> {
    let mut file = &open_to_overwrite(target)?;
    let old_len = file.metadata()?.len();
    let new_len = new.metadata()?.len();
    let mut copy = |start: u64, len: u64| {
        new.seek(SeekFrom::Start(start))?;
        file.seek(SeekFrom::Start(start))?;
        io::copy(&mut new.take(len), &mut file)?;
        file.sync_all()
    };
    let copied = match copy(old_len, new_len.saturating_sub(old_len)) {
        Ok(()) => copy(0, old_len.min(new_len)),
        Err(cause) => return file.set_len(old_len).and(Err(cause)),
    };
    copied.and_then(|()| file.set_len(new_len))
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange(first: &Path, second: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
