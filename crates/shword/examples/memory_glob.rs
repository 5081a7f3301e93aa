//! Globs over names that are not on disk, such as those in an archive or a commit.

use shword::glob::MemoryFileSystem;
use shword::{Expander, ShellOption};

fn main() -> shword::Result<()> {
    let tree = ["README.md", "src/lib.rs", "src/.cache.rs", "src/io/read.rs", "tests/io.rs"];
    let expander = Expander::new()
        .file_system(MemoryFileSystem::from_iter(tree))
        .enable(ShellOption::GlobStar);

    let sources = expander.expand("{src,tests}/**/*.rs")?;
    assert_eq!(sources, ["src/io/read.rs", "src/lib.rs", "tests/io.rs"]);
    sources.iter().for_each(|path| println!("{path}"));
    Ok(())
}
