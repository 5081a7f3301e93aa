use shword_glob::Globber;
use shword_word::{Budget, Fields, Options, ShellOption};

/// The default options with these on, or off after a `-`.
pub(crate) fn options(names: &str) -> Options {
    let option = |name| ShellOption::from_name(name).unwrap();
    names.split_whitespace().fold(Options::new(), |options, name| match name.strip_prefix('-') {
        Some(name) => options.without(option(name)),
        None => options.with(option(name)),
    })
}

/// The matches of `pattern`, with spaces between.
pub(crate) fn matches(globber: &Globber<'_>, pattern: &str) -> String {
    let mut fields = Fields::new();
    globber.expand(pattern.as_bytes(), &mut Budget::default(), &mut fields).unwrap();
    fields.to_strings().unwrap().join(" ")
}

#[cfg(unix)]
pub(crate) fn on_disk(files: &[&str], links: &[(&str, &str)]) -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    for file in files {
        let path = root.path().join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, "").unwrap();
    }
    for (link, target) in links {
        std::os::unix::fs::symlink(target, root.path().join(link)).unwrap();
    }
    root
}
