//! What scripts leave behind. Each expected value is bash's; `cargo xtask difftest` tries more.

use shword_eval::{Evaluation, Evaluator};
use shword_pipeline::{Context, Expander};
use shword_word::{ErrorKind, Limit, Limits, Value};

fn expander() -> Expander<'static> {
    Expander::new().variables([("ARCH", "arm64"), ("OLD", "1")])
}

fn shown(evaluation: &Evaluation, text: &str) -> String {
    let after = expander().layer(evaluation.variables.clone());
    after.expand_as(Context::HereDoc, text).unwrap().into_string().unwrap()
}

#[test]
fn branches_loops_functions_and_builtins() {
    let cases = [
        ("if [ $ARCH = x86 ]; then a=1; elif test -n $ARCH; then a=2; else a=3; fi", "2"),
        ("case $ARCH in x*) a=1;; arm*) a=2;& y) a+=3;;& *4) a+=4;; *) a+=5; esac", "234"),
        (
            "for i in 1 2 3; do for j in x y; do [ $i = 2 ] && continue 2; a+=$i$j; done; done",
            "1x1y3x3y",
        ),
        ("while ((i++ < 5)); do ((i == 3)) && break; done; until true; do i=0; done; a=$i", "3"),
        ("false || ! true || { a=$?; (a=9); }", "1"),
        ("[ $none = x ] 2>/dev/null; a=$?", "2"),
        ("[[ v1.22 =~ ^v([0-9]+)\\.(2|22) ]]; a=${BASH_REMATCH[*]}", "v1.22 1 22"),
        ("[[ a.c =~ a\".\"c && ! abc =~ a'.'c && 010 -eq 8 && -v ARCH ]]; a=$?", "0"),
        ("f() { local a=in; g; b=$a; return 3; }; g() { a+=$#; }; a=out; f; a+=$?$b", "out3in0"),
        ("f() { shift; a=$*; }; set -- x; f 1 2 3; a+=$1", "2 3x"),
        ("f() { a=$v; }; v=1; v=2 f; a+=$v", "21"),
        ("b=(x y z); unset 'b[1]' OLD; a=${!b[@]}${OLD-gone}", "0 2gone"),
        ("let 'n = 2' n*=3; printf -v a '%03d|%-3s|%q' $n x 'y z'", "006|x  |y\\ z"),
        ("n=b; eval \"$n=1; f() { a=\\$$n; }\"; f", "1"),
        ("shopt -s extglob nocasematch\ncase AB in @(ab|c)) a=yes; esac", "yes"),
        (
            "_pa() { a=1; }; n=a; eval \"copy() { $(declare -f \"_p$n\"); _p$n; }\"; unset -f _pa; copy",
            "1",
        ),
        ("set -a; b=1; set +a; c=1; a=${b@a}-${c@a}", "x-"),
        ("a=1; return; a=2", "1"),
        ("declare -ai b=(4 5); declare -n r='b[0]'; r+=2; a=${b[*]}", "6 5"),
        ("b=ü; LC_ALL=C; a=${#b}; unset LC_ALL; a+=${#b}", "21"),
        ("a=1; ( : ) <<<$((a = 2))", "1"),
        ("r='2;5'; for ((i = ${r%;*}; i < ${r#*;}; i++)); do a+=$i; done", "234"),
        ("k=i; i=2; declare -A m; ((m[$k] += $k, b[i++] = 7)); a=${m[i]}${b[2]}$i", "273"),
        ("for _ in x y; do a+=1; done", "11"),
        ("b=(x y); c=(); b[0]=z; a=$b${c-none}${b%z}", "znone"),
        ("IFS=. read -r b a <<<1.2.3", "2.3"),
        ("r='[a-z0-9-.]'; [[ b =~ b ]]; [[ a =~ $r ]]; a=$?$BASH_REMATCH", "2b"),
        ("declare -A m; k='$b'; b=x; declare m[$k]=1; a=${!m[*]}", "x"),
        ("set -a; let 'b[1]=1'; set +a; a=${b[@]@a}", "a"),
        ("build() { rm !(keep); }; a=1", "1"),
    ];
    for (script, expected) in cases {
        let evaluation =
            Evaluator::new(&expander()).run(script).unwrap_or_else(|it| panic!("{script}: {it}"));
        assert_eq!(shown(&evaluation, "$a"), expected, "{script}");
    }
}

#[test]
fn a_key_in_an_operand_is_expanded_once() {
    let cases = [
        ("[[ -v m[$k] ]]; a=$?", "0"),
        ("[[ m[$k] -eq 7 ]]; a=$?", "0"),
        ("test -v 'm[$k]'; a=$?", "0"),
        ("((m[$k]++)); a=${m[$k]}", "8"),
        ("printf -v 'm[$k]' 2; a=${m[*]}", "2"),
        ("read 'm[$k]' <<<3; a=${m[*]}", "3"),
        ("unset m[\"$k\"]; a=${#m[@]}", "0"),
        ("unset 'm[$k]'; a=${#m[@]}", "0"),
    ];
    // No command is allowed, so a second expansion of the first key would be an error.
    for key in ["'$(id)'", "\"it's\""] {
        for (script, expected) in cases {
            let script = format!("declare -A m; k={key}; m[$k]=7; {script}");
            let evaluation = Evaluator::new(&expander()).run(&script);
            let evaluation = evaluation.unwrap_or_else(|it| panic!("{script}: {it}"));
            assert_eq!(shown(&evaluation, "$a"), expected, "{script}");
        }
    }
}

/// Each variable with its value, or with the text where it was lost.
fn partly(script: &str) -> String {
    let evaluation = Evaluator::new(&expander()).partial().run(script).unwrap();
    let describe = |(name, variable): (&str, &shword_word::Variable<'_>)| match &variable.value {
        Value::Unknown(error) => format!("{name}?{}", &script[error.span().unwrap().range()]),
        _ => shown(&evaluation, &format!("{name}=${{{name}[*]}}")),
    };
    evaluation.variables.iter_inserted().map(describe).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_program_spoils_only_what_depends_on_it() {
    let cases = [
        ("a=$(id); b=-$a; c=1; a=2", "a=2, b?$(id), c=1"),
        ("a=1 b=1; if ls; then a=2 b=3; else b=3; fi", "a?ls, b=3"),
        ("a=1; ls && a=1; ls || b=2", "a=1, b?ls"),
        ("a=(1); for x in $(ls); do a+=($x); b=1; done; c=1", "a?$(ls), x?$(ls), b?$(ls), c=1"),
        ("a=1; ls || return; b=2", "a=1, b?ls"),
        (": <<<$((a = 1)); { :; } <<<${b=2}; <<<${c=3}", "a=1, b=2, c=3"),
        ("ls <<<${a=1}; <${b=/dev/null}; : <x <<<${c=3}", "a?<<<${a=1}, b?<${b=/dev/null}, c?<x"),
        ("f() { local t; ls || return; t=1; a=1; }; f; b=1", "a?ls, b=1"),
        ("a=1; ls || exit 1; b=2", "a=1, b=2"),
        (
            "a=1 b=1; read -r a <x; c=$(($(nproc) + 1)); d=$b",
            "a?read -r a <x, b=1, c?$(nproc), d=1",
        ),
        ("a=1; [ -f x ] && b=1; export \"c=$b\"", "a=1, b?x, c?x"),
        ("history 1 2\na=1", "a?history 1 2"),
        ("f() { :; }; declare -fn f; a=$?", "a?$?"),
        ("shopt -s compat31; a=1", "a?shopt -s compat31"),
        ("local a=1 b=(2); c=$?", "b=2, c=1"),
        ("for _ in x; do a=1; b=$_; done", "a=1, b="),
        ("((BASH_VERSINFO > 3)) && a=1", "a?BASH_VERSINFO > 3"),
        ("a=1; eval \"$(tool)\"; b=2", "a?eval \"$(tool)\", b=2"),
    ];
    for (script, expected) in cases {
        assert_eq!(partly(script), expected, "{script}");
    }
}

#[test]
fn an_unknown_variable_is_never_taken_for_unset() {
    let evaluation = Evaluator::new(&expander()).partial().run("a=$(id); declare -n r=a").unwrap();
    let after = Expander::new().variables(evaluation.variables).layer([("name", "a")]);
    for text in
        ["$a", "${a:-x}", "${a+x}", "${#a}", "$((a))", "${!name}", "${a[@]}", "$r", "${a:=x}"]
    {
        assert_eq!(after.expand(text).unwrap_err().kind(), ErrorKind::Unknown, "{text}");
    }
}

#[cfg(unix)]
#[test]
fn with_commands_allowed_it_reads_files_and_lends_its_functions() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("base"), "a=$1\nreturn 4\na=late").unwrap();
    std::fs::write(folder.path().join("bad"), "a=1\nmake").unwrap();
    let allowed = expander().directory(folder.path()).allow_commands();
    let script =
        ". ./base x; a+=$?; [ -f base -a ! -d base ] && a+=f; up() { echo ${1^}; }; a+=$(up z)";
    assert_eq!(shown(&Evaluator::new(&allowed).run(script).unwrap(), "$a"), "x4fZ");

    let error = Evaluator::new(&allowed).run("b=1; . ./bad").unwrap_err();
    assert_eq!(error.message(), "./bad:2: `make` is a command, and none is run");
    assert_eq!(error.span().unwrap().range(), 7..12);

    let partial = Evaluator::new(&allowed).partial().run("ls && a=$(echo >made)").unwrap();
    assert!(matches!(partial.variables.get("a").unwrap().value, Value::Unknown(_)));
    assert!(!folder.path().join("made").exists());
}

#[test]
fn recursion_meets_the_limit_on_a_small_stack() {
    let scripts = [
        "f() { f; }; f",
        "f() { if a=1 f; then :; fi; }; f",
        "f() for i in 1; do while command eval f; do :; done; done; f",
        "f() case a in a) true && f 2>/dev/null; esac; f",
    ];
    let check = move || {
        for script in scripts {
            let error = Evaluator::new(&expander()).partial().run(script).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth), "{script}");
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_loop_that_appends_takes_linear_work() {
    let limited = expander().limits(Limits::new().with(Limit::Work, 30_000_000));
    for script in [
        "for ((i = 0; i < 5000; i++)); do b+=($i); c+=$i; done; a=${#b[@]}",
        "declare -A m; for ((i = 0; i < 5000; i++)); do ((m[k$i]++, b[i] = i)); done; a=${#m[@]}",
    ] {
        assert_eq!(shown(&Evaluator::new(&limited).run(script).unwrap(), "$a"), "5000");
    }
}

#[test]
fn nested_doubtful_loops_do_not_multiply_the_work() {
    let limited = expander().limits(Limits::new().with(Limit::Work, 30_000_000));
    for (open, close) in [("while ls; do ", "; done"), ("while :; do ", "; ls && break; done")] {
        let script = format!("a=1; {}b=1{}", open.repeat(40), close.repeat(40));
        assert_eq!(shown(&Evaluator::new(&limited).partial().run(script).unwrap(), "$a"), "1");
    }
}

#[test]
fn a_command_after_ifs_is_named() {
    let error = Evaluator::new(&expander()).run("IFS=. sort -r a b").unwrap_err();
    assert_eq!(error.message(), "`sort` is a command, and none is run");
}

#[test]
fn a_form_of_read_that_is_not_followed_is_named() {
    let error = Evaluator::new(&expander()).run("read -n1 a <<<xy").unwrap_err();
    assert_eq!(error.message(), "this form of `read` is not supported");
}

#[test]
fn simple_words_pay_for_their_patterns() {
    let limited = expander().limits(Limits::new().with(Limit::Work, 10_000_000));
    let turns = |word: &str| {
        let script = format!("v={}; for i in {{1..900}}; do b={word}; done", "a".repeat(20_000));
        Evaluator::new(&limited).run(script).map(drop).map_err(|error| error.kind())
    };
    assert_eq!(turns("${i%?}"), Ok(()));
    assert_eq!(turns("${v##*[!b]}"), Err(ErrorKind::Limit(Limit::Work)));
}

#[test]
fn a_variable_that_changes_expansion_gets_a_warning() {
    let script = "BASH_COMPAT=4.2; a=$OLD";
    assert_eq!(partly(script), "BASH_COMPAT?BASH_COMPAT=4.2, a?BASH_COMPAT=4.2");
    let warnings = Evaluator::new(&expander()).partial().run(script).unwrap().warnings;
    assert!(matches!(&warnings[..], [only] if only.message().starts_with("`BASH_COMPAT` is not")));
}
