//! The pattern matcher alone. A program that needs no more depends on `shword-pattern`.

use shword_pattern::{Error, Extent, Pattern};

fn main() -> Result<(), Error> {
    let images = Pattern::new("!(*_thumb).@(jpg|png)")?;
    let names = ["cat.png", "cat_thumb.png", "notes.txt", "dog.jpg"];
    let found: Vec<_> = names.into_iter().filter(|name| images.is_match(name)).collect();
    assert_eq!(found, ["cat.png", "dog.jpg"]);
    println!("images: {found:?}");

    // What `${path##*/}` does.
    let path = "/usr/share/doc/archive.tar.gz";
    let name = &path[Pattern::new("*/")?.prefix(path, Extent::Longest).unwrap_or(0)..];
    assert_eq!(name, "archive.tar.gz");
    println!("name: {name}");
    Ok(())
}
