//! The commands of scripts. `cargo xtask difftest` holds them to what bash really starts.

use shword_inspect::{Inspector, Invocation, Outcome};
use shword_word::{ErrorKind, Limit, Limits, Settings};

fn inspector() -> Inspector<'static> {
    Inspector::new([("HOME", "/h"), ("PWD", "/w"), ("s", "a b")])
}

fn shown(outcome: &Outcome) -> String {
    outcome.fields().map_or("?".to_owned(), |it| it.to_strings().unwrap().join(","))
}

/// The words with commas between the fields, and a `?` for each that is not known.
fn line(invocation: &Invocation) -> String {
    let words = invocation.arguments.iter().map(|it| shown(&it.outcome));
    let redirections = invocation
        .redirections
        .iter()
        .map(|it| format!("{}:{}", it.access.name(), shown(&it.target)));
    words.chain(redirections).collect::<Vec<_>>().join(" ")
}

fn check(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        let invocations = inspector().inspect_script(script).unwrap().invocations;
        let lines: Vec<_> = invocations.iter().map(line).filter(|it| !it.is_empty()).collect();
        assert_eq!(lines.join("; "), *expected, "{script}");
    }
}

#[test]
fn values_follow_the_assignments() {
    check(&[
        ("p=r; \"$p\"m $s ~/{x,y}", "rm a,b /h/x,/h/y"),
        ("x=1; (x=2); x=3 | y=4; x=5 & x=6 ls $x; ls $x", "ls 1; ls 1"),
        ("x=1; if a; then x=2; b $x; else c $x; fi; d $x", "a; b 2; c 1; d ?"),
        ("a && x=1 && b $x || c $x", "a; b 1; c ?"),
        ("x=1 y=1; while a $x $y; do x=2; done", "a ? 1"),
        ("x=1; for i in 1 2; do a $x $((i + 1)); b && continue; x=2; done", "a ? ?; b; continue"),
        ("f() { local x=$1; a $x; }; x=1; f 2; b $x", "local x=2; a 2; f 2; b 1"),
        ("x=1; a && x=2 b; x=3 c; d $x", "a; b; c; d 1"),
        ("x=1; a && y=2 b; y=3 c; d $y", "a; b; c; d ?"),
        ("f() { local y=1; }; a && f; f; b $y", "local y=1; a; f; f; b ?"),
        ("f() { a $1 k; }; f 1; f 2", "a ? k; f 1; f 2"),
        (
            "x=1 y=1; read x; printf -v y %s 2; cd /; a $x $y $PWD",
            "read x; printf -v y %s 2; cd /; a ? 2 ?",
        ),
        ("x=1; { x=2; } >f; a $x", "write:f; a ?"),
        ("x=1; : $((1 / 0)); x=2\na $x", ": ?; a ?"),
        ("set -f; a *; set -- 1; b $1", "set -f; a *; set -- 1; b 1"),
    ]);
}

#[test]
fn the_corners_of_builtins_give_no_wrong_value() {
    let cases = [
        ("export -p x=2", "2"),
        ("readonly -p x=2", "2"),
        ("f() { declare -g +g x=2; }; f", "2"),
        ("(trap 'exit 5' EXIT; true) && x=2", "?"),
        ("declare -n 'r[0]'=x && x=2", "?"),
        ("! { y=1; } <missing || x=${y-2}", "?"),
        ("declare -A m=([k]=v); unset 'm[$u]'; x=$?", "?"),
        ("declare -A m=([k]=v); printf -v 'm[$u]' 1; x=$?", "?"),
        ("declare -n r=$u && x=2", "?"),
        ("printf -v y %d ''; x=$?", "?"),
        ("exit 1 2; x=2", "?"),
        ("history 1 2; x=2", "?"),
        ("list[-5]=1; x=2", "?"),
        ("IGNOREEOF=1; set +o ignoreeof; x=$IGNOREEOF", "?"),
        ("set -f -Z; x=1; for x in *; do :; done", "?"),
    ];
    for (script, expected) in cases {
        let inspection = inspector().inspect_script(format!("x=1; {script}\nlast $x")).unwrap();
        assert_eq!(
            line(inspection.invocations.last().unwrap()),
            format!("last {expected}"),
            "{script}"
        );
    }
    check(&[("set $u; make CC=cc all", "set ?; make ? all")]);
}

#[test]
fn prefixes_and_known_text_hide_nothing() {
    check(&[
        (
            "command -p builtin exec -a n rm x",
            "command -p builtin exec -a n rm x; builtin exec -a n rm x; exec -a n rm x; rm x",
        ),
        ("command -v rm; time a; coproc b", "command -v rm; a; b"),
        ("c='rm x'; eval \"$c; ls\"", "eval rm x; ls; rm x; ls"),
        ("trap 'rm $t' EXIT; t=1; a $t", "trap rm $t EXIT; rm ?; a 1"),
        ("false && a; exit; f() { b; }", "false; a; exit; b"),
        ("a ${ x=1; b; } <<'E'\n$(c)\nE", "a ? text:$(c)\n; b"),
        ("declare -a l='($(a))'", "declare -a l=($(a)); a"),
    ]);
}

#[test]
fn where_any_command_may_run_one_is_listed_as_unknown() {
    let scripts = [
        "$u",
        "eval \"$u\"",
        ". ./file",
        "trap \"$u\" EXIT",
        "echo $((u))",
        "[[ $u -eq 1 ]]",
        "[ $u ]",
        "test -v \"$u\"",
        "read \"$u\"",
        "printf \"$u\" 1",
        "unset \"$u\"",
        "export $u",
        "a[$u]=1",
        "declare -i n; n=$u",
        "x=1; declare -n x",
        "RANDOM=$u",
        "echo >&$u",
        "PS4=$u",
        "PS4=$u BASH_COMPAT=52",
        "PS4=+; PS4=$u ls",
        "FUNCNEST=1",
        "alias ls=rm",
        "hash -p /bin/rm ls",
        "mapfile -C \"$u\"",
        "compgen -W \"$u\"",
        "echo `if`",
        "set -k",
        "readonly a; unset a 'b[$(id)]'",
    ];
    for script in scripts {
        let invocations = inspector().inspect_script(script).unwrap().invocations;
        assert!(invocations.iter().any(|it| it.program().is_err()), "{script}");
    }
}

#[test]
fn ordinary_lines_raise_no_false_alarm() {
    let scripts = [
        "[ -f \"$u\" ] && [ \"$u\" = \"$v\" ] && cat \"$u\" $v",
        "printf \"name: $u\\n\"; printf '%s\\n' $u; read -rp \"$u\" answer",
        "n=0; while a; do n=$((n + 1)); [ $n -gt 3 ] && break; done",
        "for ((i = 0; i < 3; i++)); do a $((i * 2)); done",
        "export PATH=$u:$PATH \"A=$(a)\"; a & wait $!",
        "f() { f; }; f; a 2>&1",
    ];
    for script in scripts {
        let invocations = inspector().inspect_script(script).unwrap().invocations;
        assert!(invocations.iter().all(|it| it.program().is_ok()), "{script}");
    }
}

#[test]
fn redirections_say_what_they_do() {
    check(&[
        (
            "a <i >o 2>&1 3<&- >&f &>>l <>b <<<$s",
            "a read:i write:o copy:1 copy:- write:f write:l write:b text:a b",
        ),
        ("{ a; b $(c); } >o", "a write:o; b ? write:o; c"),
        ("((1)) >o; >p; a $(<f)", "write:o; write:p; a ?; read:f"),
    ]);
}

#[test]
fn a_nul_is_refused() {
    assert_eq!(inspector().inspect_script("r\0m x").unwrap_err().kind(), ErrorKind::Encoding);
}

#[test]
fn nesting_does_not_multiply_the_work() {
    let mut settings = Settings::new();
    settings.limits = Limits::new().with(Limit::Work, 20_000_000);
    let inspector = inspector().settings(settings);
    let nestings = [
        ("if a; then x=$y; ", "; else y=1; fi"),
        ("while a; do x=$y; y=$z; ", "; z=1; done"),
        ("for i in 1 2; do a || break; ", "; x+=1; done"),
        ("case $u in a) ", ";; *) x=1; esac"),
        ("a $(", ")"),
    ];
    let calls =
        (0..40).map(|it| format!("f{}() {{ f{it}; f{it}; }}; ", it + 1)).collect::<String>();
    let scripts =
        nestings.map(|(open, close)| format!("{}last{}", open.repeat(60), close.repeat(60)));
    let check = || {
        for script in scripts.iter().chain([&format!("f0() {{ last; }}; {calls} f40")]) {
            let invocations = inspector.inspect_script(script).unwrap().invocations;
            assert!(invocations.iter().any(|it| line(it) == "last"), "{}", &script[..20]);
        }
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, check).unwrap();
    });
}
