use std::process::{Command, Stdio};

use shword_template::Quote;

use crate::{Grammar, PLAIN, check, hold_to, render};

#[test]
fn each_place_has_its_quoting() {
    let value = "it's \"$x\"";
    let cases = [
        ("•", value, r#"'it'\''s "$x"'"#),
        ("a '•' \"•\" $'•' # •", "'\"\n", "a ''\\''\"\n' \"'\\\"\n\" $'\\'\"\n' # '\"\n# "),
        ("a \"$(case b in b) c •;; esac) •\"", "$", "a \"$(case b in b) c '$';; esac) \\$\""),
        ("a <<E <<'F'\n• $(b •)\nE\n•\nF", "$", "a <<E <<'F'\n\\$ $(b '$')\nE\n$\nF"),
        ("a \"$x• \\$•\" $'\\1•' •", "2", "a \"$x\"\"2 \\$2\" $'\\1'$'2' '2'"),
        ("a `b •` ${c:-•}; [[ • -eq 1 ]]", "-1", "a `b -1` ${c:--1}; [[ '-1' -eq 1 ]]"),
        ("a[•]=$((•))", "12", "a[12]=$((12))"),
        ("if a \"•", "\"", "if a \"\\\""),
        ("$(a=(•))", "b'c", r#"$(a=('b'"'"'c'))"#),
        ("a •", "", "a ''"),
    ];
    check(Quote::Shell, &cases);
}

#[test]
fn a_value_that_would_not_stay_text_is_refused_at_its_place() {
    let cases = [
        (
            "m=$(cat <<'E'\n•\nE\n)",
            "E); id #",
            "✗2:1: no quoting keeps this value as text in this here",
        ),
        ("a <<END\nb •\n•ND\nc •\nEND", "E", "✗3:1:"),
        ("a <<E\n•E\nE", "", "✗2:1:"),
        ("a <<E # •\nE", "\nE", "✗1:9:"),
        ("a <<-E\n•\nE", "a\n\tb", "✗would drop a tab"),
        ("a <<E\n$(b '•\n')\nE", "\\", "✗drops a \\"),
        ("a <<E\n$x•\nE", "y", "✗after a $name"),
        ("a \\•", "b", "✗after a \\"),
        ("a $\\\n•", "b", "✗after a \\"),
        ("a `b •`", "c d", "✗reads it again"),
        ("a >&•", "$(b)", "✗reads it again"),
        ("[[ • -eq 1 ]]", "a[$(b)]", "✗reads it again"),
        ("[[ -v • ]]", "a[$(b)]", "✗reads it again"),
        ("let a=•", "a[$(b)]", "✗reads it again"),
        ("a @(${b:•})", "$(c)", "✗reads it again"),
        ("a=([•]=1)", "b", "✗no number"),
        ("a •", "\0", "✗NUL"),
    ];
    check(Quote::Shell, &cases);
}

#[test]
fn where_bash_may_read_otherwise_only_a_plain_value_is_taken() {
    let doubts = [
        (
            "a )\nb •",
            "✗2:3: the place of this value is not certain: in \"a )\", `)` is not expected",
        ),
        ("a <<$(b;c)\n$(b;c)\nd •", "✗rewrites this delimiter"),
        ("a <<•\n•", "✗part of a delimiter"),
        ("a $(b <<E\nE\neval; echo •)", "✗may lose this ;"),
        ("a \"${b:-it's}\" '• }'\"", "✗runs as sh"),
        ("a \"$$(•)\"", "✗in two ways"),
        ("!(a #'\n• #'\n)", "✗extglob"),
        ("a \"$\0(b •)\"", "✗NUL"),
        ("for a in b; do\r\nc •\r\ndone\r\n", "✗not certain"),
    ];
    for (template, error) in doubts {
        let plain = template.replace('•', "a.b");
        check(Quote::Shell, &[(template, "c d", error), (template, "a.b", &plain)]);
    }
    check(Quote::Shell, &[("a $(>b ! c)\nd •", "e f", "a $(>b ! c)\nd 'e f'")]);
}

#[test]
fn a_read_may_end_after_a_delimiter_that_goes_on() {
    for indent in ["", " ", "  "] {
        let template = format!("{indent}a <<E\nE\\\nb •\nE\n");
        check(Quote::Shell, &[(&template, "$c", &template.replace('•', "\\$c"))]);
    }
}

#[test]
fn a_refusal_far_into_a_long_command_has_its_line() {
    let template = format!("a\nf() {{\n{0}`•`\n{0}}}\n", "b • é\n".repeat(40_000));
    assert!(render(Quote::Shell, &template, "c d").unwrap_err().starts_with("40003:2: "));
}

#[test]
fn deep_nesting_is_refused_on_a_small_stack() {
    let check = || {
        for open in ["a \"$(", "a <<E\n$(", "a ${b:-$("] {
            assert!(render(Quote::Shell, &(open.repeat(1000) + "•"), "b c").is_err());
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

/// Scripts that print their words. Each substitution ends in a dot, which keeps a last newline.
#[rustfmt::skip]
const SCRIPTS: &Grammar = &[
    ('s', &["p •\n", "‹c›\n", "‹c›\n‹s›", "‹c›; ‹s›", "‹c› &&\n‹s›", "‹c› # ‹t›\n‹s›", "‹h›", "‹h›", "‹h›‹s›"]),
    ('c', &[
        "p •", "p ‹w›", "p ‹w› ‹w›", "p ‹w›", "x=‹w›; p \"$x\"", "declare y=‹w›; p \"$y\"", "cat <<<‹w›",
        "z=(‹w› [3]=‹w› # ‹t›\n); p \"${z[@]}\"", "declare -a z=(‹w›); p \"${z[@]}\"", "{ ‹s›}", "( ‹s›)",
        "if :; then ‹s›fi", "case a in ‹w›.) ;; a) ‹s›;; esac", "for i in ‹w›; do p \"$i\"; done",
        "f() { ‹s›}; f", "[[ ‹w› == \"$V\" ]] || :", "[[ $V =~ ^(•)$ && $V == @(•) ]] && p same",
        "cat <(‹s›)", "((p a); ‹s›)", "((1 << 2))", "! ! p ‹w›", "cat <(‹c›\n)", "x=$(‹c›\necho .); p \"$x\"", "p ‹w› | cat",
    ]),
    ('h', &[
        "cat <<E\n•\nE\n", "cat <<E\n‹b›\n‹b›\nE\n", "cat <<'E'\n‹t›\n‹t›\nE\n", "cat <<-EF\n\t‹b›\n\tEF\n",
        "cat <<-\\F\n\t‹t›\nF\n", "cat <<F; cat <<\"G\"\n‹b›\nF\n‹t›\nG\n", "cat <<G && p ‹w›\n‹b›\nG\n",
    ]),
    ('w', &[
        "•", "•", "‹w›‹w›", "a", "'‹q›'", "\"‹d›\"", "\"‹d›\"", "$'‹q›\\t•'", "$\"‹d›\"", "\\'", "$u•", "\\\n‹w›",
        "\"$(‹s›echo .)\"", "\"$(‹s›echo .)\"", "${u:-‹w›}", "{a,b}‹w›", "\"$(cat <<'E'\n‹t›.\nE)\"",
    ]),
    ('d', &["•", "•", "‹d›‹d›", " ", "'", "\\\"", "\\\\", "\\$", "$u", "\\\n", "#", "$(‹s›echo .)", "${u:-$(‹s›echo .)}", "`p •`"]),
    ('b', &["•", "•", "‹b›‹b›", "‹d›", "\"", "E•", "•F", "•)", "$(‹s›echo .)"]),
    ('q', &["•", "•", "‹q›‹q›", " ", "\"", "$", "`", "\n", ")"]),
    ('t', &["•", "•", "‹t›‹t›", " ", "\"", "'", "$(", "`", "\\", "E•", "•F", "•)"]),
];

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "a", " ", "'", "\"", "\\", "\n", "\n", "\t", "$(p 1)", "`p 2`", ";p 3;", "$", "$V", "E", "F", "\nE\n",
    "\nE)", "\\\n", "(", ")", "{", "}", "{a,b}", "[", "]", "*", "~", "#", "!", "é", "\u{1}", "\u{7f}", "\r", "=",
];

/// What bash prints for `script`. `None` if it complains.
fn run(script: &str, value: &str) -> Option<String> {
    let script = format!("p() {{ printf '<%s>' \"$@\"; }}\n{script}");
    let mut bash = Command::new("bash");
    bash.args(["--norc", "-fc", &script]).env_clear().stdin(Stdio::null());
    bash.envs([("V", value), ("LANG", "C.UTF-8")]).env("PATH", std::env::var_os("PATH")?);
    let output = bash.output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    let is_calm = complaints.lines().all(|line| line.contains("warning: here-document"));
    is_calm.then(|| String::from_utf8_lossy(&output.stdout).into_owned())
}

#[test]
fn bash_takes_a_value_as_it_takes_a_plain_word() {
    hold_to(Quote::Shell, (SCRIPTS, SCRAPS), 400, |template, value, result| {
        // The braces keep a `$u` from growing by the plain word.
        let plain = template.replace("$u", "${u}").replace('•', PLAIN);
        if let Some(expected) = run(&plain, PLAIN) {
            let expected = expected.replace(PLAIN, value);
            assert_eq!(run(result, value), Some(expected), "{value:?} in {template:?}");
        }
    });
}
