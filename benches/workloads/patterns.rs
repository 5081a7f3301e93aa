//! Compiling a pattern to use it once.

use std::hint::black_box;

use shword::pattern::Pattern;

use crate::race::{Races, Role};

/// Each pattern, as shword and globset need it written.
const PATTERNS: [(&str, &str); 4] = [
    ("*.rs", "*.rs"),
    ("*test*", "*test*"),
    ("src/*/[a-m]*_??.[ch]", "src/*/[a-m]*_??.[ch]"),
    ("*.@(jpg|png|gif)", "*.{jpg,png,gif}"),
];

pub(crate) fn compile(races: &mut Races<'_>) {
    let path = "src/cache12/layer40213_13.c";
    for (shell, globset) in PATTERNS {
        races.race(&format!("compile `{shell}`, match once"), |race| {
            race.enter("shword", Role::Ours(10.0), || {
                usize::from(Pattern::new(black_box(shell)).unwrap().is_match(black_box(path)))
            });
            race.enter("globset", Role::Rival, || {
                let matcher = globset::Glob::new(black_box(globset)).unwrap().compile_matcher();
                usize::from(matcher.is_match(black_box(path)))
            });
        });
    }
}
