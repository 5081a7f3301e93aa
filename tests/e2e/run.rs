//! How `shword run` finds its program, and what it hands over.

use crate::executable::script;

#[test]
fn programs_are_found_as_bash_finds_them() {
    let set_up = r#"mkdir -p dirs/tool plain good home/bin; ln -s loop loop; export HOME=$PWD/home
        printf '#!/bin/sh\necho $0\n' | tee plain/tool good/tool home/bin/tool >here
        printf '#!/no/such\n' >orphan; printf 'a\0b\n' >binary; echo 'a=(x "$@"); echo ${a[1]}' >bare
        chmod +x good/tool home/bin/tool here orphan binary bare; shword=$(type -P shword)"#;
    let cases = [
        ("dirs:loop:missing:here:plain:good", "tool"),
        ("dirs:loop", "tool"),
        ("plain", "tool"),
        ("good:", "here"),
        ("", "./dirs"),
        ("", "./missing"),
        ("", "./here/x"),
        ("", "./orphan"),
        ("", "./binary"),
        (".", "bare one"),
        ("good", "\"\""),
    ];
    for (path, command) in cases {
        let with = |call| script(&format!("{set_up}\nPATH='{path}' {call} '{command}'; echo $?"));
        assert_eq!(with("$shword run"), with("$BASH -c"), "{command} in {path}");
    }
    let in_home = script(&format!("{set_up}\nPATH='~/bin' $shword run tool"));
    assert!(in_home.ends_with("/home/bin/tool\n"), "{in_home}");
    assert_eq!(script(&format!("{set_up}\nshword run -C good -v PATH=. tool")), "./tool\n");
}

#[test]
fn what_a_file_stops_exporting_is_withheld() {
    let text = "printf '%s\n' A=new 'export -n B' 'declare +x C=1' 'D=(1)' E=1 'export F=1' >f
        A=a B=b C=c D=d shword run --vars f env | grep '^[A-F]='";
    assert_eq!(script(text), "A=new\nF=1\n");
}

#[test]
fn assignments_before_the_program_are_bash_s() {
    let commands = [
        "A=$X B=~/b:~/c C=$A* printenv A B C",
        "X=new echo $X",
        "X+=more Y={1,2} printenv X Y",
        "E= printenv E",
        "PATH=/none ls",
        "$u A=1",
        "\"A\"=1 true",
        "env A=1 printenv A",
        "A=1",
        "A=$(exit 3)",
    ];
    for command in commands {
        let with = |call| script(&format!("X='x  y' {call} '{command}'; echo $?"));
        assert_eq!(with("shword run --allow-commands"), with("bash -c"), "{command}");
    }
    let refused =
        "for t in 'A=1 true; :' 'A[0]=1 true' 'A=1 true >f'; do shword run \"$t\"; echo $?; done";
    assert_eq!(script(refused), "1\n1\n1\n");
}

#[test]
fn arguments_after_the_text_are_handed_on_as_they_are() {
    let text = r#"shword run -v A=a -- 'printf [%s] $A' '$A *' -v '' --; echo
        shword run 'printf [%s] $A' -v A=b -- --help; echo
        shword run -- A=1 env; echo $?; shword run --; echo $?"#;
    assert_eq!(script(text), "[a][$A *][-v][][--]\n[b][--help]\n1\n2\n");
}
