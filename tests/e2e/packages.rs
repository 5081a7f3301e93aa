//! What the published packages hold.

use std::fs;

/// Such a link leads nowhere on crates.io and docs.rs.
#[test]
fn no_readme_links_outside_its_package() {
    for folder in fs::read_dir(shword_cases::repository().join("crates")).unwrap() {
        let folder = folder.unwrap().path();
        let read = |name| fs::read_to_string(folder.join(name)).unwrap();
        let is_published = !read("Cargo.toml").contains("publish = false");
        assert!(!is_published || !read("README.md").contains("](../"), "{folder:?}");
    }
}
