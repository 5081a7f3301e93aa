//! The dialect `node`, with the packages dotenv and dotenv-expand as the judge. Node.js finds them
//! through `NODE_PATH`.

use std::io::Write;
use std::process::{Command, Stdio};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use shword_pipeline::Expander;
use shword_varfile::dotenv::{Dialect, Precedence, Reader};
use shword_word::{ErrorKind, Limit, Limits};

const ENVIRONMENT: [(&str, &str); 3] = [("E", "env $A"), ("B", r"outer\$"), ("C", "")];

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "\nA=", "\nA=", "\nB=", "\nC = ", "\nexport D=", "\nD: ", "\nx.y-z=", "\nF:", "\n", "\n", "\r",
    "export ", "A", "x", "null", "é", " ", "\t", "\u{a0}", "=", "#", "'", "'", "\"", "\"", "`", "\\",
    "\\n", "\\r", "\\$", "$", "$$", "$&", "$A", "$B", "$D", "$E", "$U", "${", "${A}", "${C}", "${D:-",
    "${U:-", "${C-", "${E:+", "${U+", "{", "}", "}", "-", ":",
];

/// Reads files that end in NUL, and prints the keys and values of each in the same way.
const JUDGE: &str = r#"
const dotenv = require('dotenv'), { expand } = require('dotenv-expand');
const [override, ...pairs] = process.argv.slice(1);
for (const file of require('fs').readFileSync(0, 'utf8').split('\0').slice(0, -1)) {
    const processEnv = Object.fromEntries(pairs.map(pair => pair.split('=')));
    const parsed = dotenv.parse(file);
    dotenv.populate(processEnv, parsed, { override: override === 'File' });
    expand({ parsed, processEnv });
    process.stdout.write(Object.entries(parsed).map(pair => pair.join('=')).join('|') + '\0');
}"#;

/// The pairs as the judge prints them. `None` for a circle of references, where it would hang.
fn read(text: &str, precedence: Precedence) -> Option<String> {
    let expander = Expander::new().variables(ENVIRONMENT).limits(Limits::tight());
    match Reader::new().dialect(Dialect::Node).precedence(precedence).read_bytes(text, &expander) {
        Ok(file) => {
            let pair = |(key, value)| format!("{key}={}", String::from_utf8_lossy(value));
            Some(file.iter().map(pair).collect::<Vec<_>>().join("|"))
        }
        Err(error) => {
            assert_eq!(error.cause().kind(), ErrorKind::Limit(Limit::Bytes), "{text:?}");
            None
        }
    }
}

#[test]
fn the_main_rules() {
    let cases = [
        ("A=red\\$42\nD=`it's \"a\"\nb`\nF=h/#top", "A=red$42|D=it's \"a\"\nb|F=h/"),
        ("A='$D' # c\nD: ${U:-${C:-x}}${E:+y}", "A=xy|D=xy"),
        ("A=\"a\\nb\\t\\\"\"\nD='a\\n'\nF=\"C:\\\"", "A=a\nb\\t\\\"|D=a\\n|F=C:\\"),
        ("A=1\nnot a line\nA=$A\nB=2\nC=3", "A=|B=outer$|C=3"),
    ];
    for (text, expected) in cases {
        assert_eq!(read(text, Precedence::Environment).as_deref(), Some(expected), "{text}");
    }
    assert_eq!(read("A=x$D\nD=y$D", Precedence::Environment), None);
}

#[test]
fn what_the_packages_pass_over_in_silence_gets_a_warning() {
    let text = "A=1\nnot a line\nB=pa$word\nC='open\n# fine\nD=${U:-}";
    let file = Reader::new().dialect(Dialect::Node).read_bytes(text, &Expander::new()).unwrap();
    let places: Vec<_> = file.warnings().iter().map(|it| it.place().unwrap().to_string()).collect();
    assert_eq!(places, ["2:1", "4:3", "3:5"]);
}

#[test]
fn generated_files_give_what_the_packages_give() {
    let check = Command::new("node").args(["-e", "require('dotenv-expand')"]).output();
    if !check.is_ok_and(|output| output.status.success()) {
        return eprintln!("skipped: there is no Node.js with dotenv and dotenv-expand");
    }
    let mut runner = TestRunner::deterministic();
    let files = vec(select(SCRAPS), 0..20).prop_map(|scraps| format!("A={}", scraps.concat()));
    for precedence in [Precedence::Environment, Precedence::File] {
        let texts = (0..4000).map(|_| files.new_tree(&mut runner).unwrap().current());
        // However a file is saved, it gives the same here. So these have plain line ends.
        let texts = texts.map(|text| text.replace("\r\r", "\r") + "\n");
        let cases: Vec<_> = texts.filter_map(|it| Some((read(&it, precedence)?, it))).collect();
        assert!(cases.len() > 2000);
        let judged = judge(cases.iter().map(|(_, text)| format!("{text}\0")).collect(), precedence);
        assert_eq!(judged.matches('\0').count(), cases.len());
        for ((ours, text), theirs) in cases.iter().zip(judged.split('\0')) {
            assert_eq!(ours, theirs, "{text:?} with {precedence:?}");
        }
    }
}

fn judge(files: String, precedence: Precedence) -> String {
    let mut node = Command::new("node");
    node.args(["-e", JUDGE, &format!("{precedence:?}")]);
    node.args(ENVIRONMENT.map(|(name, value)| format!("{name}={value}")));
    let mut node = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    node.stdin.take().unwrap().write_all(files.as_bytes()).unwrap();
    String::from_utf8(node.wait_with_output().unwrap().stdout).unwrap()
}
