//! Parsing the scripts that are installed on the machine, and inspecting command lines.

use shword::inspect::Inspector;
use shword::syntax::script;

use crate::family::{Families, Targets};

const SIZES: usize = 24;
const SMALLEST: usize = 100;
const LARGEST: usize = 300_000;

/// For a machine with few scripts.
const RECIPE: &str = include_str!("../../../tests/e2e/files/PKGBUILD");

const COMMAND_LINES: &[&str] = &[
    "ls",
    "git status --short",
    "cargo test --workspace --all-features -- --nocapture",
    "cd ~/src/app && make -j4 >build.log 2>&1",
    "grep -rn 'TODO' src | sort | uniq -c | sort -rn | head -20",
    r#"git commit -m "Fix the parser's handling of tabs""#,
    r#"find . -name '*.tmp' -mtime +7 -exec rm {} \;"#,
    r#"tar czf "$HOME/backup-$(date +%F).tgz" "$project""#,
    "RUST_LOG=debug PORT=8080 ./target/release/server --config ~/.config/app.toml &",
    r#"for f in *.jpg; do convert "$f" "${f%.jpg}.png"; done"#,
    r#"if [ -d "$project/.git" ]; then git -C "$project" pull; else echo missing >&2; fi"#,
    "mkdir -p build/{debug,release}/{bin,lib} && touch build/.keep",
    r#"curl -fsSL -H "Authorization: Bearer $token" "https://example.org/v1/$project" | jq .name"#,
    "docker run --rm -it -v $PWD:/work -w /work debian:12 bash -c 'make check'",
    "python3 - <<'END'\nimport sys\nprint(sys.version)\nEND",
    "cat >notes.txt <<END\nuser: $USER\nhome: $HOME\nEND",
    "diff <(sort old.txt) <(sort new.txt) || echo changed",
    r#"out=dist; rm -rf "$out"; mkdir "$out" && cp -r public/. "$out/""#,
    r#"while read -r name size; do echo "$name: $size"; done <sizes.txt"#,
    "npm ci && npm run build && npm test -- --watch=false",
    r#"case $USER in root) echo careful;; *) sudo -v;; esac"#,
    r#"log() { echo "[$1] $2" >>~/app.log; }; log info started; exec ./app"#,
];

pub(super) fn run(families: &mut Families<'_>) {
    let largest = families.inputs.scale.of(LARGEST);
    families.family("parsing scripts", Targets { mean: 5.0, worst: 3.0 }, |family| {
        let scripts = scripts_that_all_accept();
        for step in 0..SIZES {
            let growth = (largest as f64 / SMALLEST as f64).powf(step as f64 / (SIZES - 1) as f64);
            let text = text_of_about((SMALLEST as f64 * growth) as usize, &scripts, step);
            let mut tree_sitter = tree_sitter();
            family
                .member(&format!("{} bytes", text.len()))
                .ours(|| usize::from(script::parse(&text).is_ok()))
                .peer("brush-parser", || usize::from(brush_accepts(&text)))
                .peer("tree-sitter-bash", || usize::from(accepts(&mut tree_sitter, &text)))
                .race();
        }
    });
    families.family("inspecting command lines", Targets { mean: 3.0, worst: 1.2 }, |family| {
        let variables =
            [("HOME", "/home/me"), ("USER", "me"), ("PWD", "/work"), ("project", "my app")];
        let inspector = Inspector::new(variables);
        for line in COMMAND_LINES {
            let mut tree_sitter = tree_sitter();
            family
                .member(line)
                .ours(|| {
                    usize::from(
                        inspector.inspect_script(line).is_ok_and(|it| !it.invocations.is_empty()),
                    )
                })
                .peer("tree-sitter-bash, parsing", || usize::from(accepts(&mut tree_sitter, line)))
                .race();
        }
    });
}

fn tree_sitter() -> tree_sitter::Parser {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_bash::LANGUAGE.into()).expect("the versions agree");
    parser
}

fn accepts(parser: &mut tree_sitter::Parser, text: &str) -> bool {
    parser.parse(text, None).is_some_and(|tree| !tree.root_node().has_error())
}

fn brush_accepts(text: &str) -> bool {
    brush_parser::Parser::new(text.as_bytes(), &brush_parser::ParserOptions::default())
        .parse_program()
        .is_ok()
}

/// Both peers refuse some valid scripts, and would then stop early. Shortest first.
fn scripts_that_all_accept() -> Vec<String> {
    let mut tree_sitter = tree_sitter();
    let installed = shword_cases::installed_scripts().into_iter().take(200);
    let mut scripts: Vec<_> =
        installed.filter_map(|path| std::fs::read_to_string(path).ok()).collect();
    scripts.push(RECIPE.to_owned());
    scripts.retain(|it| {
        it.len() < 50_000
            && script::parse(it).is_ok()
            && accepts(&mut tree_sitter, it)
            && brush_accepts(it)
    });
    scripts.sort_by_key(String::len);
    scripts
}

/// The script nearest to `size`, and after it as many others as it takes to get there.
fn text_of_about(size: usize, scripts: &[String], variation: usize) -> String {
    let nearest = scripts.partition_point(|script| script.len() < size).min(scripts.len() - 1);
    let mut text = scripts[nearest].clone();
    let mut others = scripts.iter().rev().cycle().skip(variation);
    while let Some(other) = others.next().filter(|_| text.len() < size) {
        text = text + "\n" + other;
    }
    text
}
