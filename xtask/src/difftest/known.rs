//! The differences from bash that docs/differences.md describes.

use super::Disagreement;

/// A documented difference.
pub(super) struct Known {
    /// The anchor of its heading in docs/differences.md.
    pub(super) name: &'static str,
    /// Whether a shrunk disagreement is this one. Keep it narrow: what it covers goes unseen.
    pub(super) covers: fn(&Disagreement) -> bool,
}

const KNOWN: &[Known] = &[];

/// The name of the documented difference that explains `disagreement`.
pub(super) fn explain(disagreement: &Disagreement) -> Option<&'static str> {
    KNOWN.iter().find(|known| (known.covers)(disagreement)).map(|known| known.name)
}

#[test]
fn every_name_is_a_heading_of_the_page() {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    };
    for Known { name, .. } in KNOWN {
        let page = shword_cases::repository().join("docs/differences.md");
        let page = std::fs::read_to_string(page).unwrap();
        assert!(page.lines().any(|line| line.starts_with('#') && anchor(line) == *name), "{name}");
    }
}
