//! Matching paths, where `*` also matches a slash.

use std::hint::black_box;

use shword::pattern::Pattern;

use crate::race::{Races, Role};

/// How the names of the workloads of [`match_paths`] begin.
pub(crate) const MATCH: &str = "match `";

/// One pattern, as each entrant needs it written.
struct Spellings {
    shell: &'static str,
    globset: &'static str,
    /// Its `*` stops at a slash, so crossing one takes `**`.
    fast_glob: &'static str,
}

const PATTERNS: [Spellings; 4] = [
    Spellings { shell: "*.rs", globset: "*.rs", fast_glob: "**/*.rs" },
    Spellings { shell: "*test*", globset: "*test*", fast_glob: "{**/*test*,**/*test*/**}" },
    Spellings {
        shell: "src/*/[a-m]*_??.[ch]",
        globset: "src/*/[a-m]*_??.[ch]",
        fast_glob: "src/*/**/{[a-m]*_??.[ch],[a-m]*/**/*_??.[ch]}",
    },
    Spellings {
        shell: "*.@(jpg|png|gif)",
        globset: "*.{jpg,png,gif}",
        fast_glob: "**/*.{jpg,png,gif}",
    },
];

/// Stands for which of `paths` match.
fn digest<T>(paths: &[T], is_match: impl Fn(&T) -> bool) -> usize {
    let matching = paths.iter().enumerate().filter(|(_, path)| is_match(black_box(path)));
    matching.fold(0, |digest: usize, (index, _)| digest.wrapping_mul(31).wrapping_add(index + 1))
}

pub(crate) fn match_paths(races: &mut Races<'_>) {
    for Spellings { shell, globset, fast_glob } in PATTERNS {
        races.race(&format!("{MATCH}{shell}` on each path"), |race| {
            let (ours, paths) = (Pattern::new(shell).unwrap(), race.inputs.paths());
            race.enter("shword", Role::Ours(1.5), || digest(paths, |path| ours.is_match(path)));
            let matcher = globset::Glob::new(globset).unwrap().compile_matcher();
            race.enter("globset", Role::Rival, || digest(paths, |path| matcher.is_match(path)));
            race.enter("fast-glob", Role::Rival, || {
                digest(paths, |path| fast_glob::glob_match(fast_glob, path))
            });
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            {
                let for_c = |text: &str| std::ffi::CString::new(text).unwrap();
                let (pattern, paths) =
                    (for_c(shell), Vec::from_iter(paths.iter().map(|p| for_c(p))));
                race.enter("fnmatch", Role::Rival, || {
                    digest(&paths, |path| crate::glibc::is_match(&pattern, path))
                });
            }
        });
    }
}

pub(crate) fn compile(races: &mut Races<'_>) {
    let path = "src/cache12/layer40213_13.c";
    for Spellings { shell, globset, .. } in PATTERNS {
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
