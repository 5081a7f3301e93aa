//! What depends on the machine: accounts, the host, permissions and installed locales. Each text
//! goes through `shword expand` and through bash, in the same environment.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use shword_cases::Bash;

use crate::executable::{Run, directory_with, shword};

/// The fields of `text` with `|` after each, once bash has given the same.
#[track_caller]
fn agreed(text: &str, options: &[&str], prepare: impl Fn(&mut Command) -> &mut Command) -> String {
    let mut ours = shword(&["expand", text]);
    let mut bash = Command::new("bash");
    bash.env_clear().envs(ours.get_envs().filter_map(|(name, value)| Some((name, value?))));
    bash.arg("--norc").stdout(Stdio::piped()).stderr(Stdio::piped());
    for option in options {
        ours.args(["--no", option]);
        bash.args(["+O", option]);
    }
    bash.args(["-c", &format!("printf '%s\\n' {text}")]);
    let fields = prepare(&mut ours).run().success();
    match Bash::find() {
        Ok(_) => assert_eq!(fields, prepare(&mut bash).run().stdout, "{text}"),
        Err(reason) => eprintln!("not compared with bash: {reason}"),
    }
    fields.replace('\n', "|")
}

#[test]
fn homes_come_from_the_accounts() {
    assert!(agreed("~root/a", &[], |it| it).starts_with('/'));
    assert!(agreed("~", &[], |it| it.env_remove("HOME")).starts_with('/'));
}

#[test]
fn a_prompt_names_the_user_and_the_host() {
    let fields = agreed("\"${x@P}\"", &[], |it| it.env("x", r"\u@\h \H \$ \D{%C}"));
    assert!(!fields.contains('\\'), "{fields}");
}

#[test]
fn a_directory_that_cannot_be_read_holds_no_matches() {
    const NOBODY: u32 = 65534;
    let folder = directory_with(&[]);
    let set_mode = |name, mode| {
        fs::set_permissions(folder.path().join(name), Permissions::from_mode(mode)).unwrap();
    };
    for (name, mode) in [("closed", 0o000), ("enter", 0o111), ("list", 0o444), ("open", 0o755)] {
        fs::create_dir(folder.path().join(name)).unwrap();
        fs::write(folder.path().join(name).join("a"), "").unwrap();
        set_mode(name, mode);
    }
    set_mode(".", 0o755);
    // Root reads everything, so it hands the work to an account with no rights.
    let is_root = fs::metadata(&folder).unwrap().uid() == 0;
    if is_root && shword(&["--version"]).uid(NOBODY).output().is_err() {
        return eprintln!("skipped: no other account can run the executable");
    }
    let fields = agreed("*/* */a closed/*", &[], |it| {
        if is_root { it.uid(NOBODY) } else { it }.current_dir(&folder)
    });
    ["closed", "enter", "list"].into_iter().for_each(|name| set_mode(name, 0o755));
    assert_eq!(fields, "list/a|open/a|enter/a|open/a|closed/*|");
}

#[test]
fn a_locale_that_is_not_installed_acts_as_c() {
    let environment = [("LC_ALL", "no_SUCH.UTF-8"), ("x", "é")];
    assert_eq!(agreed("${#x}", &[], |it| it.envs(environment)), "2|");
}

#[test]
fn a_real_locale_sorts_and_classifies() {
    let locales = directory_with(&[]);
    let mut localedef = Command::new("localedef");
    localedef.args(["-i", "en_US", "-f", "UTF-8"]).arg(locales.path().join("en_US.UTF-8"));
    if !cfg!(target_env = "gnu") || !localedef.output().is_ok_and(|it| it.status.success()) {
        return eprintln!("skipped: this needs glibc, and `localedef` with the source of en_US");
    }
    let folder = directory_with(&["a", "B", "d", "D", "e", "é", "É", "1", "«"].map(|it| (it, "")));
    let cases: &[(&str, &[&str], &str)] = &[
        ("*", &[], "«|1|a|B|d|D|e|é|É|"),
        ("[a-d]", &[], "a|d|"),
        ("[a-d]", &["globasciiranges"], "a|B|d|"),
        ("[[=e=]x]", &[], "e|"),
        ("[[:upper:]] [[:punct:][:digit:]]", &[], "B|D|É|«|1|"),
        ("${x^^} ${x//[[:lower:]]/-} ${#x}", &[], "ÉßA|---|3|"),
    ];
    for (text, options, expected) in cases {
        let fields = agreed(text, options, |it| {
            it.current_dir(&folder).env("LOCPATH", locales.path());
            it.envs([("LANG", "en_US.UTF-8"), ("x", "éßa")])
        });
        assert_eq!(fields, *expected, "{text}");
    }
}
