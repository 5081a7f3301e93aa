//! Replacing files all at once, or not at all.

#[cfg_attr(not(unix), path = "plain_access.rs")]
mod access;
mod commit;

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::cleanup::TemporaryFile;
use crate::names;
pub(crate) use commit::commit_all;

/// Where the new contents of a file are written. Dropping it leaves the old ones.
pub(crate) struct Replacement {
    file: File,
    /// None for a descriptor, a device or a pipe, which has no contents to keep.
    draft: Option<Draft>,
}

/// A temporary file with the new contents of `target`.
pub(crate) struct Draft {
    file: TemporaryFile,
    target: PathBuf,
    method: Method,
    /// The folders to make for the target, innermost first.
    new_folders: Vec<PathBuf>,
}

/// What to do about folders that a target's path names and that do not exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Folders {
    MustExist,
    /// They are made when the draft is committed, so that a failure leaves none behind.
    Create,
}

/// How a draft takes the place of its target.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// It is renamed to a name that is free.
    Create,
    /// It is renamed over the old file.
    Rename,
    /// Its bytes are copied into the old file.
    Overwrite,
}

impl Replacement {
    pub(crate) fn begin(path: &Path, folders: Folders) -> io::Result<Self> {
        if let Some(file) = names::descriptor(path)? {
            return Ok(Self { file, draft: None });
        }
        let method = match fs::metadata(path) {
            Ok(old) if !old.is_file() || names::is_foreign_descriptor(path) => {
                return Ok(Self { file: File::options().append(true).open(path)?, draft: None });
            }
            Ok(_) => Method::Rename,
            Err(cause) if cause.kind() == ErrorKind::NotFound => Method::Create,
            Err(cause) => return Err(cause),
        };
        // Renaming onto a link would replace the link.
        let target = names::chain_of_links(path).last().unwrap_or_default();
        let is_new = |folder: &&Path| {
            folders == Folders::Create && !folder.as_os_str().is_empty() && !folder.exists()
        };
        let new_folders: Vec<_> =
            target.ancestors().skip(1).take_while(is_new).map(PathBuf::from).collect();
        let folder = target.ancestors().nth(1 + new_folders.len()).unwrap_or(Path::new(""));
        let beside = temporary_file(folder, method);
        let ((file, draft), method) = match beside {
            Err(cause) if method == Method::Rename && is_closed_folder(&cause) => {
                open_to_overwrite(&target)?;
                (temporary_file(&temporary_folder(), method)?, Method::Overwrite)
            }
            beside => (beside?, method),
        };
        Ok(Self { file, draft: Some(Draft { file: draft, target, method, new_folders }) })
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    /// Does all that can fail without touching the old file. What is left is for [`commit_all`].
    pub(crate) fn finish(self) -> io::Result<Option<Draft>> {
        let Some(mut draft) = self.draft else { return Ok(None) };
        if draft.method == Method::Rename {
            draft.method = access::inherit(&self.file, &draft.target)?;
        }
        if draft.method != Method::Overwrite {
            // Some file systems report a full disk only now.
            self.file.sync_all()?;
        }
        Ok(Some(draft))
    }
}

/// Makes a file in `folder`, whose path stays relative: the absolute one may not be searchable.
fn temporary_file(folder: &Path, method: Method) -> io::Result<(File, TemporaryFile)> {
    let mut options = File::options();
    options.write(true).create_new(true);
    // The old file may be private. A new one gets what the umask allows, as with `>`.
    if method != Method::Create {
        access::make_private(&mut options);
    }
    let path = folder.join(format!(".shword-{:016x}", RandomState::new().hash_one(())));
    TemporaryFile::create(|| Ok((options.open(&path)?, path)))
}

fn temporary_folder() -> PathBuf {
    // An empty `TMPDIR` would mean the current folder.
    Some(std::env::temp_dir()).filter(|path| path != Path::new("")).unwrap_or("/tmp".into())
}

fn is_closed_folder(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

/// Opens a file for writing, and leaves its contents as they are.
fn open_to_overwrite(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}
