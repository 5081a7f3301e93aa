//! The lazy glob: its order, its exclusions, and how little it reads.

mod common;

use std::io;
use std::path::Path;
use std::sync::Mutex;

use common::options;
use shword_glob::{FileSystem, Globber, MemoryFileSystem, Paths, Visitor};
use shword_word::{ErrorKind, Limit, Limits};

/// Records what is listed, and fails to list `zz`.
struct Watched(MemoryFileSystem, Mutex<Vec<String>>);

impl Watched {
    fn new() -> Self {
        let files = ["a.c", "it's/x.h", "lib/b.c", "lib/b.h", "lib/gen/c.c", "out/.d.c", "out/e.c"];
        Self(MemoryFileSystem::from_iter(files).with_link("to", "lib"), Mutex::default())
    }

    fn iter(&self, patterns: &[&str]) -> Paths<'_> {
        Globber::new(self).options(options("globstar dotglob")).iter(patterns)
    }

    fn listed(&self) -> String {
        std::mem::take(&mut *self.1.lock().unwrap()).join(" ")
    }
}

impl FileSystem for Watched {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        self.1.lock().unwrap().push(directory.display().to_string());
        if directory.ends_with("zz") {
            return Err(io::Error::other("the disk is on fire"));
        }
        self.0.list(directory, visit)
    }
    fn exists(&self, path: &Path) -> bool {
        self.0.exists(path)
    }
    fn is_directory(&self, path: &Path) -> bool {
        self.0.is_directory(path)
    }
}

fn joined(paths: impl Iterator<Item = shword_word::Result<std::path::PathBuf>>) -> String {
    paths.map(|path| path.unwrap().display().to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_directory_is_read_only_when_the_next_match_needs_it() {
    let files = Watched::new();
    let mut paths = files.iter(&["**/*.c"]);
    assert_eq!(files.listed(), "");
    assert_eq!((joined(paths.by_ref().take(1)), files.listed()), ("a.c".into(), ".".into()));
    assert_eq!((joined(paths.take(1)), files.listed()), ("lib/b.c".into(), "it's lib".into()));
}

#[test]
fn several_patterns_share_one_walk() {
    let files = Watched::new();
    let found = joined(files.iter(&["lib/*.c", "lib/b.{c,h}", "lib/**/*.c", "it's/{x,y}.h"]));
    assert_eq!(found, "it's/x.h lib/b.c lib/b.h lib/gen/c.c");
    assert_eq!(files.listed(), "lib lib/gen");
}

#[test]
fn an_ignored_folder_is_never_entered() {
    let table = [
        ("out/\n!out/e.c\ngen", "**/*.c", "a.c lib/b.c", ". it's lib"),
        ("*.c\n!/lib/*.c\n/it*", "**/*.?", "lib/b.c lib/b.h", ". lib lib/gen out"),
        ("lib/\na.c/", "{lib/*,lib,a.c}", "a.c", ""),
        ("to/\nlib/\nout/", "*", "a.c it's to", "."),
    ];
    for (text, pattern, found, listed) in table {
        let files = Watched::new();
        let paths = files.iter(&[pattern]).ignore(text.parse().unwrap());
        assert_eq!((joined(paths), files.listed()), (found.into(), listed.into()), "{text:?}");
    }
}

#[test]
fn an_excluded_folder_is_never_entered() {
    let table: [(&[&str], &str, &str); 5] = [
        (&["lib", "out/**"], "a.c", ". it's"),
        (&["**/gen/", "{out,it*}"], "a.c lib/b.c", ". lib"),
        (&["*/*.c"], "a.c lib/gen/c.c", ". it's lib lib/gen out"),
        (&["a.c/", "./lib", "out"], "a.c", ". it's"),
        (&["*"], "", "."),
    ];
    for (exclusions, found, listed) in table {
        let files = Watched::new();
        assert_eq!(joined(files.iter(&["**/*.c"]).exclude(exclusions)), found, "{exclusions:?}");
        assert_eq!(files.listed(), listed, "{exclusions:?}");
    }
    let files = Watched::new();
    assert_eq!(joined(files.iter(&["lib/gen/*", "to/*"]).exclude(["lib", "to/"])), "");
    assert_eq!(files.listed(), "");
}

#[test]
fn an_error_is_the_last_item() {
    let files = Watched::new();
    let kinds = |paths: Paths<'_>| Vec::from_iter(paths.map(|path| path.err().map(|it| it.kind())));
    assert_eq!(kinds(files.iter(&["a.c", "lib/zz/*", "out/*"])), [None, Some(ErrorKind::Io)]);
    let one_field = files.iter(&["*"]).limits(Limits::new().with(Limit::Fields, 1));
    assert_eq!(kinds(one_field), [None, Some(ErrorKind::Limit(Limit::Fields))]);
    assert_eq!(kinds(files.iter(&["{1..2000000000}"])), [Some(ErrorKind::Limit(Limit::Work))]);
}

#[test]
fn the_iterator_can_move_to_another_thread() {
    let paths = shword_glob::iter("Cargo.tom[l]");
    assert_eq!(std::thread::spawn(|| joined(paths)).join().unwrap(), "Cargo.toml");
}

#[cfg(unix)]
#[test]
fn a_directory_that_is_read_in_parts_gives_each_name_once() {
    let names: Vec<_> = (0..2_500).map(|number| format!("{number:040}")).collect();
    let top = common::on_disk(&names.iter().map(String::as_str).collect::<Vec<_>>(), &[]);
    let globber = Globber::new(&shword_glob::RealFileSystem).directory(Some(top.path()));
    let found = joined(
        globber.iter(["*"].into_iter().chain(names.iter().step_by(100).map(String::as_str))),
    );
    let mut found: Vec<_> = found.split(' ').collect();
    found.sort_unstable();
    assert_eq!(found, names);
}

struct WindowsPaths(MemoryFileSystem);

impl FileSystem for WindowsPaths {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        self.0.list(directory, visit)
    }
    fn exists(&self, path: &Path) -> bool {
        self.0.exists(path)
    }
    fn is_directory(&self, path: &Path) -> bool {
        self.0.is_directory(path)
    }
    fn has_windows_paths(&self) -> bool {
        true
    }
}

#[test]
fn windows_paths_have_two_separators_and_no_case() {
    let files = WindowsPaths(MemoryFileSystem::from_iter(["me/Docs/a.TXT"]));
    let globber = Globber::new(&files);
    for (pattern, expected) in
        [(r"me\\d*/*.txt", r"me\Docs\a.TXT"), (r"me/d*/?\.txt", "me/Docs/a.TXT")]
    {
        assert_eq!(joined(globber.iter([pattern])), expected);
        assert_eq!(common::matches(&globber, pattern), expected);
    }
}
