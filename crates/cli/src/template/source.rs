//! The templates of a call: finding them, opening them, and messages about them.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use shword::template;

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::{input, names};

/// One template.
pub(super) struct Source {
    /// `-` is standard input.
    path: PathBuf,
    /// The path of its result below `--output-dir`.
    result_name: PathBuf,
}

impl Source {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, result_name: PathBuf::new() }
    }

    pub(super) fn name(&self) -> &Path {
        if self.is_dash() { Path::new("<stdin>") } else { &self.path }
    }

    fn is_dash(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// Whether this is standard input by any name, so that a command could eat the template.
    pub(super) fn is_stdin(&self) -> bool {
        self.is_dash()
            || names::is_same(fs::metadata(&self.path), input::stdin().and_then(|it| it.metadata()))
    }

    pub(super) fn open(&self) -> Result<File, Failure> {
        let opened = match names::descriptor(&self.path) {
            _ if self.is_dash() => input::stdin(),
            Ok(None) => File::open(&self.path),
            Ok(Some(file)) => Ok(file),
            Err(cause) => Err(cause),
        };
        opened.map_err(|cause| cannot_read(self.name(), &cause))
    }

    pub(super) fn warn(&self, warnings: &[template::Diagnostic]) {
        warnings.iter().for_each(|warning| self.describe(warning).into_warning().print());
    }

    fn describe(&self, found: &template::Diagnostic) -> Diagnostic {
        Diagnostic::in_file(self.name(), Some(found.place()), found.cause())
    }

    /// The failure for `error`. One of writing is taken to be about standard output.
    pub(super) fn failure(&self, error: template::Error) -> Failure {
        let name = self.name().display();
        Failure::new(match error {
            template::Error::Read(cause) => return cannot_read(self.name(), &cause),
            template::Error::Write(cause) => return cause.into(),
            template::Error::Encoding(encoding) => {
                Diagnostic::error(format!("{name} is in {encoding}, which cannot be filled in"))
                    .with_help(&format!("convert it first: iconv -f {encoding} -t UTF-8"))
            }
            template::Error::Reference(found) => self.describe(&found),
            template::Error::Unset { references, omitted, .. } => {
                references.iter().for_each(|found| self.describe(found).with_help("").print());
                unset_summary(references.len() as u64 + omitted, omitted)
            }
            error => Diagnostic::error(format!("{name}: {error}")),
        })
    }
}

fn cannot_read(path: &Path, cause: &io::Error) -> Failure {
    let diagnostic = Diagnostic::error(format!("cannot read {}: {cause}", path.display()));
    Failure::new(match cause.kind() {
        io::ErrorKind::IsADirectory => diagnostic.with_help("for a folder, add --output-dir DIR"),
        _ => diagnostic,
    })
}

fn unset_summary(count: u64, omitted: u64) -> Diagnostic {
    let message = match (count, omitted) {
        (1, _) => "1 reference has no value".to_owned(),
        (_, 0) => format!("{count} references have no value"),
        _ => format!("{count} references have no value, of which {omitted} are not shown"),
    };
    Diagnostic::error(message)
        .with_help("set the variables, give defaults as in ${NAME:-text}, or select with --only")
}

/// The files among `paths`, and those in the folders among them whose names end in `suffix`.
/// Where the folder of `results` lies inside one of them, it is passed over.
pub(super) fn find_all(
    paths: &[PathBuf],
    suffix: &OsStr,
    results: Option<&Path>,
) -> Result<Vec<Source>, Failure> {
    let results = results.and_then(|folder| folder.canonicalize().ok());
    let mut search = Search { suffix, results, open_folders: Vec::new(), found: Vec::new() };
    for path in paths {
        if !path.is_dir() {
            let name = path.file_name().unwrap_or_default();
            let result_name = search.without_suffix(name).unwrap_or(name.into());
            search.found.push(Source { path: path.clone(), result_name });
            continue;
        }
        let known = search.found.len();
        search.folder(path, Path::new(""))?;
        if search.found.len() == known {
            let message =
                format!("{} holds no file named *{}", path.display(), suffix.to_string_lossy());
            Diagnostic::error(message).into_warning().print();
        }
    }
    Ok(search.found)
}

struct Search<'s> {
    suffix: &'s OsStr,
    /// The output folder with its links resolved, if it exists already.
    results: Option<PathBuf>,
    /// The folder that is being searched and those around it, to notice a link back to one.
    open_folders: Vec<fs::Metadata>,
    found: Vec<Source>,
}

impl Search<'_> {
    /// Adds the templates in `folder`, in the order of their names. Links are followed.
    fn folder(&mut self, folder: &Path, result_folder: &Path) -> Result<(), Failure> {
        let unreadable = |cause| cannot_read(folder, &cause);
        let metadata = fs::metadata(folder).map_err(unreadable)?;
        if self
            .open_folders
            .iter()
            .any(|open| names::is_same(Ok(open.clone()), Ok(metadata.clone())))
        {
            return Ok(());
        }
        let entries = fs::read_dir(folder).map_err(unreadable)?;
        let names = entries.map(|entry| entry.map(|entry| entry.file_name()));
        let mut names = names.collect::<io::Result<Vec<_>>>().map_err(unreadable)?;
        names.sort_unstable();
        self.open_folders.push(metadata);
        // A volume of Kubernetes has each file again under `..data` and `..2026_01_31`.
        for name in names.iter().filter(|name| !name.as_encoded_bytes().starts_with(b"..")) {
            let path = folder.join(name);
            match (fs::metadata(&path), self.without_suffix(name)) {
                // A second run would take the results of the first for templates.
                (Ok(found), _) if found.is_dir() && self.is_for_results(&path) => {}
                (Ok(found), _) if found.is_dir() => {
                    self.folder(&path, &result_folder.join(name))?
                }
                (Ok(found), Some(stem)) if found.is_file() => {
                    self.found.push(Source { path, result_name: result_folder.join(stem) });
                }
                (Ok(_), _) => {}
                (Err(cause), None) if cause.kind() == io::ErrorKind::NotFound => {}
                (Err(cause), _) => return Err(cannot_read(&path, &cause)),
            }
        }
        self.open_folders.pop();
        Ok(())
    }

    fn is_for_results(&self, folder: &Path) -> bool {
        self.results.is_some() && folder.canonicalize().ok() == self.results
    }

    fn without_suffix(&self, name: &OsStr) -> Option<PathBuf> {
        let stem = name.as_encoded_bytes().strip_suffix(self.suffix.as_encoded_bytes())?;
        (!matches!(stem, b"" | b"." | b"..")).then(|| stem.to_path_lossy().into_owned())
    }
}

/// Where in `folder` the result of each source goes. No two may go to one place.
pub(super) fn targets_in(folder: &Path, sources: &[Source]) -> Result<Vec<PathBuf>, Failure> {
    let mut taken = HashMap::new();
    let target_of = |source: &'_ Source| {
        let target = folder.join(&source.result_name);
        let Some(other) = taken.insert(target.clone(), source.path.clone()) else {
            return Ok(target);
        };
        let [first, second, target] = [&other, &source.path, &target].map(|path| path.display());
        let message = format!("both {first} and {second} would be written to {target}");
        Err(Failure::usage(Diagnostic::error(message).with_help("rename or leave out one of them")))
    };
    sources.iter().map(target_of).collect()
}
