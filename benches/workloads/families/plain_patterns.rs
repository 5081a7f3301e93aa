//! One pattern on each of the paths, where `*` also matches a slash.

use std::hint::black_box;

use shword::pattern::Pattern;

use crate::family::{Families, Targets};

/// Patterns like those of `case` statements and of `find -path`, for shword and for fast-glob, whose
/// `*` stops at a slash. It sits out where it has no spelling. For globset, `@(a|b)` becomes `{a,b}`.
const PATTERNS: [(&str, Option<&str>); 28] = [
    // What kind of file is it?
    ("*.rs", Some("**/*.rs")),
    ("*.tar.gz", Some("**/*.tar.gz")),
    ("*.[ch]", Some("**/*.[ch]")),
    ("*.[Pp][Nn][Gg]", Some("**/*.[Pp][Nn][Gg]")),
    ("*.@(jpg|jpeg|png|gif|svg)", Some("**/*.{jpg,jpeg,png,gif,svg}")),
    ("*.so.[0-9]*", Some("**/*.so.[0-9]*")),
    ("*[-_][0-9][0-9].*", Some("**/*[-_][0-9][0-9].*")),
    ("@(*.md|*.txt|docs/*|LICENSE*)", Some("{**/*.md,**/*.txt,docs/**,LICENSE*}")),
    // Where is it?
    ("docs/*", Some("docs/**")),
    ("docs/*.md", Some("docs/**/*.md")),
    ("@(src|lib)/*", Some("{src,lib}/**")),
    ("@(src|include)/*.@(c|cc|cpp|h)", Some("{src,include}/**/*.{c,cc,cpp,h}")),
    ("*/build/*", Some("**/build/**")),
    ("*/.git/*", Some("**/.git/**")),
    ("*/@(target|node_modules|vendor)/*", Some("**/{target,node_modules,vendor}/**")),
    ("*/cache*/*.toml", Some("*/**/cache*/**/*.toml")),
    ("*/*/*/*", Some("*/*/*/**")),
    // What is it called?
    ("*test*", Some("{**/*test*,**/*test*/**}")),
    ("*[Tt]est*", Some("{**/*[Tt]est*,**/*[Tt]est*/**}")),
    ("src/*test*.rs", None),
    ("*/index*.*", None),
    ("*@(token|secret|password)*", None),
    // Is it well formed?
    ("/*", Some("/**")),
    ("*..*", None),
    ("?*.?*", None),
    ("[!.-]*", None),
    ("*[!a-zA-Z0-9_./-]*", None),
    ("v[0-9]*.[0-9]*.[0-9]*", Some("v[0-9]*.[0-9]*.[0-9]*")),
];

/// A number that stands for which of `paths` match.
pub(super) fn which(paths: &[String], is_match: impl Fn(&str) -> bool) -> usize {
    let matching = paths.iter().enumerate().filter(|(_, path)| is_match(black_box(path)));
    matching.fold(0, |digest: usize, (index, _)| digest.wrapping_mul(31).wrapping_add(index + 1))
}

pub(super) fn run(families: &mut Families<'_>) {
    let inputs = families.inputs;
    families.family("a pattern on each path", Targets { mean: 4.0, worst: 1.2 }, |family| {
        let paths = inputs.paths();
        for (text, for_fast_glob) in PATTERNS {
            let ours = Pattern::new(text).unwrap();
            let for_globset = text.replace("@(", "{").replace('|', ",").replace(')', "}");
            let globset = globset::Glob::new(&for_globset).unwrap().compile_matcher();
            let mut member = family
                .member(text)
                .ours(|| which(paths, |path| ours.is_match(path)))
                .peer("globset", || which(paths, |path| globset.is_match(path)));
            if let Some(text) = for_fast_glob {
                member = member.peer("fast-glob", move || {
                    which(paths, |path| fast_glob::glob_match(text, path))
                });
            }
            member.race();
        }
    });
}
