//! What a checker asks of a script: with which values a program runs, where, and behind what.
//! `cargo xtask difftest` holds the same answers to what bash really starts.

use std::io;
use std::path::Path;

use shword_inspect::{Candidate, Choices, Inspector, Invocation, Outcome, Sources};

fn inspector() -> Inspector<'static> {
    Inspector::new([("HOME", "/h"), ("PWD", "/w")])
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

/// Fields have commas between them. Choices stand in braces, a glob in `‹›`, and `…` is any text.
fn word(outcome: &Outcome, choices: &Option<Choices>) -> String {
    let field = |it: &Candidate| match it {
        Candidate::Text(it) => text(it),
        Candidate::Glob(it) => format!("‹{}›", text(it)),
        Candidate::Parts(all) => {
            all.iter().map(|it| it.as_deref().map_or("…".into(), text)).collect()
        }
        other => panic!("{other:?}"),
    };
    let list = |it: &Vec<_>| Vec::from_iter(it.iter().map(field)).join(",");
    match (outcome.fields(), choices) {
        (Ok(fields), _) => fields.to_strings().unwrap().join(","),
        (_, Some(all)) => format!("{{{}}}", Vec::from_iter(all.iter().map(list)).join("|")),
        (_, None) => "?".into(),
    }
}

/// What a wrapper runs follows it in brackets.
fn line(it: &Invocation) -> String {
    let words = it.arguments.iter().map(|it| word(&it.outcome, &it.choices));
    let targets = it.redirections.iter().map(|it| format!(">{}", word(&it.target, &it.choices)));
    let runs = it.runs.iter().map(|it| format!("[{}]", lines(it)));
    Vec::from_iter(words.chain(targets).chain(runs)).join(" ")
}

fn lines(all: &[Invocation]) -> String {
    Vec::from_iter(all.iter().map(line).filter(|it| !it.is_empty())).join("; ")
}

/// Compares what `show` makes of the invocation that ends each script.
fn check(inspector: &Inspector<'_>, show: fn(&Invocation) -> String, cases: &[(&str, &str)]) {
    let found = cases.iter().map(|&(script, expected)| {
        let all = inspector.inspect_script(script).unwrap().invocations;
        let last = all.iter().rfind(|it| it.span.end == script.len()).unwrap();
        (script, show(last), expected)
    });
    let wrong: Vec<_> = found.filter(|it| it.1 != it.2).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn runs(it: &Invocation) -> String {
    it.runs.as_deref().map_or("no wrapper".into(), lines)
}

fn directories(it: &Invocation) -> String {
    match (&it.runs, &it.directories) {
        (Some(runs), _) => directories(runs.last().unwrap()),
        (_, Some(all)) => Vec::from_iter(all.iter().map(|it| text(it))).join(" "),
        (_, None) => "?".into(),
    }
}

#[test]
fn a_word_that_is_not_known_has_choices() {
    let cases = [
        ("m=debug; ask && m=release; make $m", "make {debug|release}"),
        ("o=; ask && o='-j 4'; make $o", "make {|-j,4}"),
        ("case $u in x) n=a.log;; *) n=b.log; esac; tee >\"$n\"", "tee >{a.log|b.log}"),
        ("rm lib/*.a \"[x]\"?", "rm {‹lib/*.a›} {‹\\[x\\]?›}"),
        ("tar cf \"out/$u.tar\" $u", "tar cf {out/….tar} ?"),
        ("v=$(echo 1; date); tag \"v$v\"", "tag {v1…}"),
        ("cp \"$(dirname /a/b/)\" $(basename src/x.c .c) \"$(cat <<<hi)\"", "cp /a x hi"),
        ("PATH=/opt; cp \"$(dirname /a/b)\"", "cp {…}"),
        ("eval \"$u\"; rm \"d/$x\"", "rm ?"),
    ];
    check(&inspector(), line, &cases);
}

#[test]
fn each_change_of_directory_may_fail() {
    let cases = [
        ("ls", "/w"),
        ("cd /a; ls", "/a /w"),
        ("cd /a && cd b/../c/ && ls", "/a/c"),
        ("cd /a || exit; ls", "/a"),
        ("cd /a || ls", "/w"),
        ("set -e; cd; ls", "/h"),
        ("(cd /a); cd /b | cat; ls", "/w"),
        ("cd /a && cd - && ls", "/w"),
        ("pushd a && pushd /b && popd && ls", "/w/a"),
        ("go() { cd \"$1\"; }; go a && ls", "/w/a"),
        ("cd a && cd \"$(pwd)/b\" && cd \"$PWD/c\" && ls", "/w/a/b/c"),
        ("CDPATH=/p; cd a && ls", "/p/a /w/a"),
        ("cd \"$u\" && cd /a && ls", "/a"),
        ("cd \"$u\" && ls", "?"),
        ("cd -P a && ls", "?"),
        ("while ask; do cd ..x; done; ls", "?"),
        ("env -C a ls", "/w/a"),
        ("sh -c 'cd /a && ls'", "/a"),
        ("find -execdir ls \\;", "?"),
    ];
    check(&inspector(), directories, &cases);
}

#[test]
fn a_wrapper_lists_what_it_starts() {
    let cases = [
        ("env -u A --chdir /d B=1 rm x", "rm x"),
        ("sudo -nu me -- nice -5 rm x", "nice -5 rm x [rm x]"),
        ("/usr/bin/timeout -k1 --signal=HUP 5 rm x", "rm x"),
        ("doas -u me rm", "rm"),
        ("nohup stdbuf -oL rm", "stdbuf -oL rm [rm]"),
        ("ionice -c 3 setsid -w rm", "setsid -w rm [rm]"),
        ("\\time -f %e rm", "rm"),
        ("flock -n lock rm x", "rm x"),
        ("env", ""),
        ("./env rm", "no wrapper"),
        ("env -S 'rm x'", "?"),
        ("sudo -s", "?"),
        ("timeout $u rm", "?"),
        ("PATH=/opt; nohup rm", "?; rm"),
        ("xargs -0 -n2 rm -f", "rm -f ?"),
        ("xargs", "echo ?"),
        ("xargs -I% cp % old/%.bak", "cp {…} {old/….bak}"),
        ("find . -name -exec -exec rm {} + -ok mv {} {}~ \\;", "rm ?; mv {…} {…~}"),
        ("find . -type f", ""),
        ("find . $u", "?"),
    ];
    check(&inspector(), runs, &cases);
}

#[test]
fn a_new_shell_has_only_what_is_exported() {
    let cases = [
        // The environment may have had a `b`, which then stays exported.
        ("export a=1; b=2; bash -c 'rm $a ${b-none} $0 $1' name 3", "rm 1 {2|none} name 3"),
        ("a=1 env b=2 bash -ec 'rm $a $b'", "bash -ec rm $a $b [rm 1 2]"),
        ("export a=1; env -u a sh -c 'rm x$a'", "sh -c rm x$a [rm x]"),
        ("export a=1; sudo sh -c 'rm $a'", "sh -c rm $a [rm ?]"),
        ("f() { :; }; bash -c f", "f"),
        ("bash -s 1 <<<'rm $1'", "rm 1"),
        ("bash -c \"$u\"", "?"),
        ("bash script", "?"),
        ("curl x | sh", "?"),
        ("BASH_ENV=f bash -c ls", "?; ls"),
        ("f() { :; }; export -f f; bash -c ls", "?; ls"),
        ("flock lock -c 'rm $0'", "rm ?"),
        ("BASH_ARGV0=other bash -c 'rm $0'", "rm ?"),
        ("bash -c 'rm {a,b}'", "rm a,b"),
        ("sh -c 'rm {a,b}'", "rm ?"),
    ];
    check(&inspector(), runs, &cases);

    // A local variable with no value lets the one that it hides through.
    let all = inspector().inspect_script("export a=1; f() { local a; sh -c 'rm $a'; }; f").unwrap();
    assert!(lines(&all.invocations).contains("[rm ?]"));
}

#[test]
fn where_dash_and_bash_differ_nothing_is_stated() {
    let scripts = [
        "read <<E\na\nE\nrm $REPLY",
        "rm $OPTERR",
        "set a b; IFS=:; x=$@; rm \"$x\"",
        "f() { return 300; }; f; rm $?",
        "x=1; f() { local x=2; g; }; g() { unset x; rm $x; }; f",
        "y=\"a b\"; command export x=$y; rm \"$x\"",
        "chdir /a; rm $PWD",
    ];
    for script in scripts {
        let all = inspector().inspect_script(format!("sh -c '{script}'")).unwrap().invocations;
        let mut runs = all[0].runs.iter().flatten();
        assert!(runs.find(|it| line(it).starts_with("rm")).unwrap().argv().is_err(), "{script}");
    }
}

#[test]
fn a_wrapper_of_the_callers_is_its_first_words() {
    let cases = [
        ("uv run pytest -x", "pytest -x"),
        ("sudo uv run env rm", "uv run env rm [env rm [rm]]"),
        ("uv run --with x rm", "?"),
        ("uv $u rm", "?"),
        ("uv sync", "no wrapper"),
    ];
    check(&inspector().wrapper("uv  run"), runs, &cases);
}

#[test]
fn a_stage_is_piped_from_the_one_before_it() {
    let all = inspector().inspect_script("a | b | { c; d; } | e; f").unwrap().invocations;
    let sources: Vec<_> = all.iter().map(|it| &it.piped_from[..]).collect();
    assert_eq!(sources, [&[][..], &[0], &[1], &[1], &[2, 3], &[]]);
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    match path.to_str() {
        Some("/w/lib.sh") => Ok("v=$1\nprepare\nreturn\n".into()),
        Some("/w/sub/lib.sh") => Ok("v=sub".into()),
        _ => Err(io::ErrorKind::NotFound.into()),
    }
}

#[test]
fn a_source_is_followed_or_trusted_only_on_request() {
    check(&inspector(), line, &[(". ./lib.sh; rm $v", "rm ?")]);
    let sources = Sources::default().follow(read).trust("**/activate").unwrap();
    let inspector = inspector().sources(sources);
    let cases = [
        (". ./lib.sh 1; rm $v", "rm 1"),
        ("source ~/../w/none; rm $HOME", "rm ?"),
        ("source \"$PWD/lib.sh\" 2; rm $v", "rm 2"),
        ("cd sub || exit; . ./lib.sh; rm $v", "rm sub"),
        (". lib.sh; rm $v", "rm ?"),
        ("echo v=2 >lib.sh; . ./lib.sh; rm $v", "rm ?"),
        ("v=1; . .venv/bin/activate; rm $v", "rm 1"),
        ("v=1; . .venv/bin/other; rm $v", "rm ?"),
    ];
    check(&inspector, line, &cases);

    let all = inspector.inspect_script(". ./lib.sh").unwrap().invocations;
    let inside = all.iter().find(|it| line(it) == "prepare").unwrap();
    let file = inside.file.as_ref().unwrap();
    assert_eq!(
        (&file.path[..], &file.text[inside.span.range()]),
        (&b"/w/lib.sh"[..], &b"prepare"[..])
    );
    assert_eq!(all[0].file, None);
}
