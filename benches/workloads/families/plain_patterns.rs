//! One pattern on each of the paths, where `*` also matches a slash.

use std::hint::black_box;

use shword::pattern::Pattern;

use crate::family::{Families, Targets};

/// Each pattern for shword, and for fast-glob, whose `*` stops at a slash. It sits out where it
/// has no spelling. For globset, `@(a|b)` becomes `{a,b}`.
const PATTERNS: [(&str, Option<&str>); 24] = [
    ("*.rs", Some("**/*.rs")),
    ("*test*", Some("{**/*test*,**/*test*/**}")),
    ("src/*/[a-m]*_??.[ch]", Some("src/*/**/{[a-m]*_??.[ch],[a-m]*/**/*_??.[ch]}")),
    ("*.@(jpg|png|gif)", Some("**/*.{jpg,png,gif}")),
    ("@(src|lib)/*.@(c|h|rs)", Some("{src,lib}/**/*.{c,h,rs}")),
    ("docs/*", Some("docs/**")),
    ("docs/*.md", Some("docs/**/*.md")),
    ("*/cache/*", Some("**/cache/**")),
    ("*/build/*.toml", Some("**/build/**/*.toml")),
    ("*_[0-4][05].*", Some("**/*_[0-4][05].*")),
    ("*[0-9][0-9][0-9]7_*", Some("**/*[0-9][0-9][0-9]7_*")),
    ("*.[ch]", Some("**/*.[ch]")),
    ("*.???", Some("**/*.???")),
    ("*.[!rc]*", Some("**/*.[!rc]*")),
    ("[a-l]*/*/*.t@(xt|oml)", Some("[a-l]*/*/**/*.t{xt,oml}")),
    ("*/@(foo|target)/*", Some("**/{foo,target}/**")),
    ("*@(stream|buffer|token)*.png", None),
    ("*query*index*", None),
    ("*a*e*i*.md", None),
    ("assets/*/*[13579].@(jpg|gif)", Some("assets/*/**/*[13579].{jpg,gif}")),
    ("???/*1/*", None),
    ("lib/layer?/*_9?.*", Some("lib/layer?/**/*_9?.*")),
    ("*/the[0-9]*/*/of*", None),
    ("@(src/*.rs|docs/*.md|*.toml)", Some("{src/**/*.rs,docs/**/*.md,**/*.toml}")),
];

/// A number that stands for which of `paths` match.
pub(super) fn which(paths: &[String], is_match: impl Fn(&str) -> bool) -> usize {
    let matching = paths.iter().enumerate().filter(|(_, path)| is_match(black_box(path)));
    matching.fold(0, |digest: usize, (index, _)| digest.wrapping_mul(31).wrapping_add(index + 1))
}

pub(super) fn run(families: &mut Families<'_>) {
    let inputs = families.inputs;
    families.family("a pattern on each path", Targets { mean: 5.0, worst: 2.0 }, |family| {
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
