//! Rules like those of ignore files, for the paths of [`Inputs`](crate::inputs::Inputs).

use fastrand::Rng;

use crate::inputs::{EXTENSIONS, WORDS, pick};

/// The forms of rule. `W` is a word of the paths, `T` a top folder, `E` an extension, `N` a number
/// up to that of the rules, and `F` the number of a folder.
const EXTENSION_RULES: &[&str] = &["**/*.EN", "**/*.W.E", "**/*.{WN,EN}", "**/*_F.E"];
const NAME_RULES: &[&str] = &["**/WN", "**/WN_F.E", "**/.WN", "WN.E"];
const FOLDER_RULES: &[&str] = &["**/WN/**", "T/WN/**", "**/node_WN/**", "T/WF/W/**"];
const WILDCARD_RULES: &[&str] =
    &["**/WN_*.E", "T/**/*WN_*", "T/WN/*.E", "**/WN/*.[ch]", "**/WN?_??.*", "*/WN/**/*.E"];

/// Each mix of forms, with its name.
pub(crate) const MIXES: [(&str, &[&[&str]]); 7] = [
    ("all forms", &[EXTENSION_RULES, NAME_RULES, FOLDER_RULES, WILDCARD_RULES]),
    ("extensions", &[EXTENSION_RULES]),
    ("names", &[NAME_RULES]),
    ("folders", &[FOLDER_RULES]),
    ("wildcards", &[WILDCARD_RULES]),
    ("only `**/*.x`", &[&["**/*.WN"]]),
    ("extensions, names and folders", &[EXTENSION_RULES, NAME_RULES, FOLDER_RULES]),
];

/// Kinds of `.gitignore`: the name, the rules that it begins with, and the forms of the others.
pub(crate) const GITIGNORES: [(&str, &str, &str); 5] = [
    (
        "a C project",
        "*.o *.a *.so *.so.* *~ .*.sw? /config.h build/ *.dSYM/ core",
        "*.WN /T/WN.E /WN WN.E *.EN /T/WN/*.E",
    ),
    (
        "a web application",
        "node_modules/ /dist .env .env.* !.env.example *.log npm-debug.log* .DS_Store coverage cache/",
        ".WN/ WN/ *.WN .WN-cache WN-debug.log* T/WN",
    ),
    (
        "Python",
        "__pycache__/ *.py[cod] *.egg-info/ .venv target/ docs/_build/ .coverage.* *.so pip-log.txt .tox/",
        ".WN_cache/ *.WN WN/ *.W.EN T/_WN/ WN.E",
    ),
    (
        "an IDE's template",
        "[Dd]ebug/ [Bb]uild/ [Tt]est[Rr]esult*/ *.suo *_i.c *.[Cc]ache _ReSharper*/ **/packages/* ~$* *.gif",
        "[Xx]WN/ *.WN *_WN.h WN*/ **/WN/*.E *.WN.* WN.[Xx]E",
    ),
    (
        "a monorepo with exceptions",
        "/* !/src/ !/lib/ !/docs/ *.png !/docs/**/*.png **/target/* !**/target/*.toml *.tmp .idea/",
        "/T/WN/ /T/WF/W/*.E !/T/WN/W*.E T/**/WN_*.E /T/WN/generated/** **/WN/cache",
    ),
];

/// A `.gitignore` of `count` rules, of the kind with this index in [`GITIGNORES`].
pub(crate) fn gitignore(count: usize, kind: usize) -> String {
    let (_, first, forms) = GITIGNORES[kind];
    let mut rules = Vec::from_iter(first.split(' ').map(String::from));
    rules.extend(filled(&Vec::from_iter(forms.split(' ')), count - rules.len(), kind));
    rules.join("\n")
}

/// `count` path patterns of the mix with this index in [`MIXES`].
pub(crate) fn ignore_file(count: usize, mix: usize) -> Vec<String> {
    filled(&MIXES[mix].1.concat(), count, mix)
}

/// `count` rules, of each of `forms` in turn.
fn filled(forms: &[&str], count: usize, seed: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed((count + seed) as u64);
    let fill = |rng: &mut Rng, c: char| match c {
        'W' => pick(rng, &WORDS).to_owned(),
        'T' => pick(rng, &["src", "lib", "docs", "assets"]).to_owned(),
        'E' => pick(rng, &EXTENSIONS).to_owned(),
        'N' => rng.usize(..count).to_string(),
        'F' => rng.usize(..32).to_string(),
        _ => c.to_string(),
    };
    (0..count)
        .map(|index| forms[index % forms.len()].chars().map(|c| fill(rng, c)).collect())
        .collect()
}

/// `rules` as extended regular expressions, one a line. No path is hidden, so dots need no care.
pub(crate) fn for_grep(rules: &[String]) -> String {
    let translate = |rule: &String| {
        let rule = rule.replace('.', r"\.").replace('?', "[^/]");
        let rule = rule.replace("**/", "<DOWN>").replace("/**", "<BELOW>").replace('*', "[^/]*");
        let rule = rule.replace('{', "(").replace(',', "|").replace('}', ")") + "$";
        let rule =
            rule.strip_prefix("<DOWN>").map_or(format!("^{rule}"), |rest| format!("(^|/){rest}"));
        rule.replace("<DOWN>", "(.*/)?").replace("<BELOW>$", "/")
    };
    rules.iter().map(translate).collect::<Vec<_>>().join("\n")
}
