//! The inputs, which are the same on every run.

use std::cell::OnceCell;
use std::fs;
use std::path::Path;

use fastrand::Rng;
use shword::template::Quote;
use tempfile::{NamedTempFile, TempDir};

pub(crate) const WORDS: [&str; 16] = [
    "foo", "build", "target", "cache", "layer", "query", "value", "index", "stream", "buffer",
    "token", "of", "the", "and", "in", "test",
];
pub(crate) const EXTENSIONS: [&str; 10] =
    ["rs", "rs", "c", "h", "md", "toml", "png", "jpg", "gif", "txt"];

/// The size of the inputs, in hundredths of the usual.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scale(usize);

impl Scale {
    pub(crate) const SMALL: Self = Self(1);
    pub(crate) const USUAL: Self = Self(100);
    pub(crate) const TENFOLD: Self = Self(1000);

    pub(crate) fn of(self, usual: usize) -> usize {
        usual * self.0 / 100
    }

    /// The default limits, which only larger inputs than the usual may pass.
    pub(crate) fn limits(self) -> shword::Limits {
        use shword::Limit::{Bytes, Fields, Work};
        [Fields, Bytes, Work].into_iter().fold(shword::Limits::new(), |limits, limit| {
            limits.with(limit, limits.get(limit) * self.of(1).max(1) as u64)
        })
    }
}

pub(crate) fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn prose(rng: &mut Rng, words: usize) -> String {
    (0..words).map(|_| pick(rng, &WORDS)).collect::<Vec<_>>().join(" ")
}

/// The inputs of one size. Each is made when it is first needed.
pub(crate) struct Inputs {
    pub(crate) scale: Scale,
    text: OnceCell<String>,
    paths: OnceCell<Vec<String>>,
    tree: OnceCell<TempDir>,
}

impl Inputs {
    pub(crate) fn new(scale: Scale) -> Self {
        let (text, paths, tree) = Default::default();
        Self { scale, text, paths, tree }
    }

    /// 10 MB of prose.
    pub(crate) fn text(&self) -> &str {
        self.text.get_or_init(|| {
            let rng = &mut Rng::with_seed(1);
            let line = |_| prose(rng, 12) + pick(rng, &["\n", "  \n", "\t\n"]);
            (0..self.scale.of(150_000)).map(line).collect()
        })
    }

    /// A file of 10 MB, with two variables a line. For a format, they stand in its quotes.
    pub(crate) fn template(&self, format: Quote) -> NamedTempFile {
        let (rng, file) = (&mut Rng::with_seed(2), NamedTempFile::new().unwrap());
        let line = |_| {
            let word = pick(rng, &WORDS);
            match (format, rng.u8(..4)) {
                (Quote::Json, _) => format!("\"{}\": \"${{HOST}}:$PORT/{word}\",\n", prose(rng, 6)),
                (Quote::Shell, 0) => {
                    format!("echo \"{}: ${{HOST}}:$PORT\" >>{word}\n", prose(rng, 6))
                }
                (Quote::Shell, 1) => {
                    format!("curl -s 'http://${{HOST}}:$PORT/' | grep {} # {word}\n", prose(rng, 3))
                }
                (Quote::Shell, 2) => {
                    format!("if [ -n \"${{HOST}}\" ]; then {word}=\"$(nc -z '$PORT')\"; fi\n")
                }
                (Quote::Shell, _) => {
                    format!("cat <<END\n{}: ${{HOST}}:$PORT/{word}\nEND\n", prose(rng, 5))
                }
                _ => format!("{}: ${{HOST}}:$PORT/{word}\n", prose(rng, 7)),
            }
        };
        fs::write(&file, (0..self.scale.of(170_000)).map(line).collect::<String>()).unwrap();
        file
    }

    /// 100,000 paths in 10,000 folders.
    pub(crate) fn paths(&self) -> &[String] {
        self.paths.get_or_init(|| {
            let rng = &mut Rng::with_seed(3);
            (0..self.scale.of(100_000)).map(|number| path(rng, number)).collect()
        })
    }

    /// A folder with an empty file for each of the [`paths`](Self::paths).
    pub(crate) fn tree(&self) -> &Path {
        let write = || {
            let root = TempDir::new().unwrap();
            for file in self.paths().iter().map(|path| root.path().join(path)) {
                if fs::File::create(&file).is_err() {
                    fs::create_dir_all(file.parent().unwrap()).unwrap();
                    fs::File::create(&file).unwrap();
                }
            }
            root
        };
        self.tree.get_or_init(write).path()
    }
}

fn path(rng: &mut Rng, number: usize) -> String {
    let top = ["src", "lib", "docs", "assets"][number % 4];
    let mut folder = format!("{top}/{}{}", WORDS[number / 4 % 16], number / 3200);
    if number % 5 < 3 {
        folder = folder + "/" + pick(rng, &WORDS[..4]);
    }
    let (stem, extension) = (pick(rng, &WORDS), pick(rng, &EXTENSIONS));
    format!("{folder}/{stem}{number}_{:02}.{extension}", number % 100)
}
