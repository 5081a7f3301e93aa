//! Inherited variables, given ones, and those that bash makes itself, in words and in commands.

use shword::Expander;

use crate::executable::{Run, script, shword};

/// Checks that `text` expands as it does in a bash that starts after `env` with `environment`.
#[track_caller]
fn agrees_with_bash(environment: &str, text: &str) {
    let set_up = format!("touch a b .h; mkdir d; read -r text <<'E'\n{text}\nE\nenv {environment}");
    let ours = script(&format!(r#"{set_up} shword expand --allow-commands "$text""#));
    let theirs = script(&format!(r#"{set_up} bash -c "printf '%s\n' $text""#));
    assert!(!ours.is_empty());
    assert_eq!(ours, theirs, "{environment}: {text}");
}

#[test]
fn an_inherited_variable_does_what_it_does_in_bash() {
    let cases = [
        ("GLOBIGNORE=a", "* $(echo *) $GLOBIGNORE"),
        ("SHLVL=4", "$SHLVL $(echo $SHLVL $BASH_SUBSHELL)"),
        ("SHLVL=x", "$SHLVL"),
        ("OLDPWD=/no/such", "${OLDPWD-none} ~- $(echo ${OLDPWD-none})"),
        ("OLDPWD=/", "~- $(cd -)"),
        ("OPTIND=7 OPTERR=0", "$OPTIND $OPTERR $(echo $OPTIND $OPTERR)"),
        ("PS1=a PS2=b PS4=c", "${PS1-none} ${PS2-none} $PS4 $(echo ${PS1-none} $PS4)"),
        ("IFS=:", "$(x=a:b; echo $x; printenv IFS | wc -c)"),
        ("UID=77 HOSTNAME=h OSTYPE=o", "$UID $HOSTNAME $OSTYPE $(echo $UID $HOSTNAME)"),
        (
            "RANDOM=x SECONDS=5000",
            "$((RANDOM < 32768)) $((SECONDS / 100)) $(echo $((SECONDS / 100)))",
        ),
        ("POSIXLY_CORRECT=1", "x=~ $(shopt -oq posix && echo posix)"),
        ("BASHOPTS=nullglob:xpg_echo", r"x z* $(echo 'a\tb' z*)"),
        ("SHELLOPTS=noglob:pipefail:errexit", "* $(false | true; echo $? *)"),
        ("BASH_ARGV0=me", "$0 $(echo $0)"),
        ("a.b=1 2x=2", "$(printenv a.b 2x)"),
        ("LANG=C.utf8 x=é", "$(echo $LANG ${LC_ALL-none} ${#x})"),
        ("LANG=POSIX LC_CTYPE=C.UTF-8 x=é", "${#x} $(echo ${LC_ALL-none} ${#x})"),
        ("LC_ALL=no_SUCH.UTF-8 x=é", "${#x} $(echo $LC_ALL ${#x})"),
        ("LANG=no_SUCH LC_CTYPE=C.UTF-8 x=é", "${#x} $(echo $LANG ${#x})"),
    ];
    for (environment, text) in cases {
        agrees_with_bash(environment, text);
    }
}

#[test]
fn a_given_variable_acts_as_an_assignment() {
    let text = "touch a b .h
        shword expand --allow-commands -v GLOBIGNORE=a -v RANDOM=42 '* $(echo *) $RANDOM $RANDOM'
        shword expand -v POSIXLY_CORRECT=1 -v SECONDS=500 -v BASHPID=0 'x=~ $((SECONDS / 100)) $((!BASHPID))'";
    assert_eq!(script(text).replace('\n', " "), ".h b .h b 17772 26794 x=~ 5 0 ");
}

#[test]
fn no_variable_damages_the_history_file() {
    let text = r#"export HOME=$PWD; seq 50 | tee h >.history; echo 'HISTFILESIZE=1 HISTFILE=h' >vars
        show='$(echo $HISTFILE $HISTFILESIZE)'
        HISTFILE=h HISTFILESIZE=2 shword expand --allow-commands "$show"
        env HISTFILE=h SHELLOPTS=history shword expand --allow-commands -v HISTFILESIZE=3 "$show"
        shword expand --allow-commands --vars vars "$show"
        shword expand --allow-commands '${HISTFILESIZE=4}' "$show"
        cat h .history | wc -l"#;
    assert_eq!(script(text).split_whitespace().collect::<String>(), "h2h3h144100");
}

#[test]
fn a_command_reads_no_start_up_file_and_imports_no_function() {
    let text = "echo 'echo read' >start; f() { echo imported; }; export -f f
        BASH_ENV=start ENV=start shword expand --allow-commands '$(type -t f; echo $BASH_ENV)'";
    assert_eq!(script(text), "start\n");
}

#[test]
fn commands_keep_their_status_when_sigchld_is_ignored() {
    let text = r#"ignoring() { (trap '' CHLD; exec shword "$@"); }
        ignoring expand --allow-commands '$(echo a; exit 3) $? $(kill -9 $BASHPID) $?'
        ignoring expand --allow-commands --limit command-ms=60000 '$(exit 4) $?'
        ignoring run --allow-commands 'grep -q x <(echo y) >(cat)x'; echo $?"#;
    assert_eq!(script(text), "a\n3\n137\n4\n2\n");
}

#[test]
fn bash_s_own_variables_have_values() {
    agrees_with_bash("", "$UID $EUID $HOSTNAME $((BASHPID == $$)) $((EPOCHSECONDS > 10**9))");
    if cfg!(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64")) {
        agrees_with_bash("", "$HOSTTYPE $OSTYPE $MACHTYPE");
    }
    let parent = shword(&["expand", "$PPID"]).run().success();
    assert_eq!(parent, format!("{}\n", std::process::id()));
    let numbers =
        shword::args("$SRANDOM $SRANDOM $SRANDOM $((RANDOM >> 15)) $EPOCHREALTIME").unwrap();
    assert!(numbers[0] != numbers[1] || numbers[1] != numbers[2]);
    assert_eq!(numbers[3], "0");
    assert_eq!(numbers[4].split_once('.').unwrap().1.len(), 6);
}

#[test]
fn bash_s_own_variables_are_off_where_shword_is_no_shell() {
    let text = r#"shword expand -i '[$RANDOM]'; echo '[$UID]' | shword template
        echo '{"input":"x$RANDOM"}' | shword batch"#;
    assert_eq!(script(text), "[]\n[]\n{\"fields\":[\"x\"]}\n");
    assert_eq!(Expander::untrusted().string("$HOSTNAME$UID").unwrap(), "");
}

#[test]
fn upper_case_keeps_an_iota_subscript() {
    agrees_with_bash("x=ᾀᾗᾧᾳῃῳᾲßŉ", "${x^^}");
}

#[test]
fn a_failed_lookup_of_an_account_is_an_error() {
    struct Unreachable;
    impl shword::tilde::HomeDirectories for Unreachable {
        fn of_user(&self, _: &[u8]) -> Option<Vec<u8>> {
            None
        }
        fn of_current_user(&self) -> Option<Vec<u8>> {
            None
        }
        fn look_up(&self, _: &[u8]) -> std::io::Result<Option<Vec<u8>>> {
            Err(std::io::ErrorKind::TimedOut.into())
        }
    }
    let error = Expander::new().homes(Unreachable).expand("a ~ada/b").unwrap_err();
    assert_eq!((error.kind(), error.span()), (shword::ErrorKind::Io, Some((2..6).into())));
}
