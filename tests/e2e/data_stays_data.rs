//! Values, keys and file names are never read as shell text.

use shword::{Expander, Settings, Variable, VariableMap};

use crate::executable::{Run, directory_with, shword};

const HOSTILE: &[&str] =
    &["$(>ran)", "`>ran`", "<(>ran)", "a[$(>ran)]", "';>ran;'", "\"", "\\", "a\n>ran", "-n", "]"];

#[test]
fn values_keys_and_file_names_arrive_unchanged() {
    for &data in HOSTILE {
        let directory = directory_with(&[(data, "content")]);
        let mut settings = Settings::new();
        (settings.args, settings.directory) = (vec![data.into()], Some(directory.path().into()));
        let variables = VariableMap::from_iter([
            ("x", Variable::from(data)),
            ("map", Variable::associative([(data, data)])),
            (data, Variable::from("under a bad name")),
        ]);
        let expander = Expander::new().variables(variables).settings(settings).allow_commands();
        for word in ["\"$x\"", "\"$1\"", "\"${!map[@]}\"", "\"${map[$x]}\"", "*"] {
            let expansion = expander.expand(format!("{word} \"$(printf %s {word})\"")).unwrap();
            assert_eq!(*expansion, [data, data], "{word}");
        }
        assert_eq!(*expander.expand("$(<\"$x\")").unwrap(), ["content"]);
        assert!(!directory.path().join("ran").exists(), "{data}");
    }
}

#[test]
fn run_hands_fields_to_no_shell() {
    for data in HOSTILE {
        let directory = directory_with(&[]);
        let mut run = shword(&["run", "--arg", data, "printf %s \"$1\""]);
        assert_eq!(run.current_dir(&directory).run().success(), *data);
    }
}

#[test]
fn bash_reads_no_start_up_file_or_function_from_the_environment() {
    let directory = directory_with(&[("start", "echo start-up")]);
    let environment = [
        ("BASH_ENV", "./start"),
        ("ENV", "./start"),
        ("BASH_FUNC_printf%%", "() { echo function; }"),
        ("SHELLOPTS", "xtrace"),
    ];
    for flags in [&["-i"][..], &[], &["-O", "posix"]] {
        let mut expand = shword(&["expand", "--allow-commands", "$(printf plain)"]);
        let ran = expand.args(flags).envs(environment).current_dir(&directory).run();
        assert_eq!(ran.success(), "plain\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn values_are_not_on_the_command_line_of_bash() {
    let expander = Expander::new().variables([("token", "s3cret")]).allow_commands();
    let seen = expander.expand("\"$(cat /proc/$$/cmdline /proc/$$/environ)\"").unwrap();
    let seen = &seen.to_strings().unwrap()[0];
    assert!(seen.contains("bash") && !seen.contains("s3cret"), "{seen}");
}
