//! The inputs, which are the same on every run.

use std::fs;
use std::path::Path;

use fastrand::Rng;

const WORDS: [&str; 16] = [
    "foo", "build", "target", "cache", "layer", "query", "value", "index", "stream", "buffer",
    "token", "of", "the", "and", "in", "test",
];
const EXTENSIONS: [&str; 10] = ["rs", "rs", "c", "h", "md", "toml", "png", "jpg", "gif", "txt"];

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

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn prose(rng: &mut Rng, words: usize) -> String {
    (0..words).map(|_| pick(rng, &WORDS)).collect::<Vec<_>>().join(" ")
}

/// 10 MB of prose.
pub(crate) fn text(scale: Scale) -> String {
    let rng = &mut Rng::with_seed(1);
    (0..scale.of(150_000)).map(|_| prose(rng, 12) + pick(rng, &["\n", "  \n", "\t\n"])).collect()
}

/// 10 MB, with two variables a line.
pub(crate) fn template(scale: Scale) -> String {
    let rng = &mut Rng::with_seed(2);
    let line = |_| prose(rng, 7) + ": ${HOST}:$PORT/" + pick(rng, &WORDS) + "\n";
    (0..scale.of(170_000)).map(line).collect()
}

/// 100,000 paths in 10,000 folders.
pub(crate) fn paths(scale: Scale) -> Vec<String> {
    let rng = &mut Rng::with_seed(3);
    let path = |number: usize| {
        let top = ["src", "lib", "docs", "assets"][number % 4];
        let mut folder = format!("{top}/{}{}", WORDS[number / 4 % 16], number / 3200);
        if number % 5 < 3 {
            folder = folder + "/" + pick(rng, &WORDS[..4]);
        }
        let (stem, extension) = (pick(rng, &WORDS), pick(rng, &EXTENSIONS));
        format!("{folder}/{stem}{number}_{:02}.{extension}", number % 100)
    };
    (0..scale.of(100_000)).map(path).collect()
}

/// Makes an empty file for each of the [`paths`].
pub(crate) fn write_tree(root: &Path, scale: Scale) {
    for file in paths(scale).iter().map(|path| root.join(path)) {
        if fs::File::create(&file).is_err() {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::File::create(&file).unwrap();
        }
    }
}
