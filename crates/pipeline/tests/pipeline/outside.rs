//! What the caller supplies, and what an expander for untrusted text keeps out.

use std::sync::atomic::{AtomicU32, Ordering};

use shword_pipeline::Expander;
use shword_word::{FromFn, Settings, ShellOption};

#[test]
fn untrusted_text_sees_nothing_of_the_machine() {
    let text = r#""$PATH" ~ ~root /* $$ "${!P@}""#;
    assert_eq!(Expander::untrusted().expand(text).unwrap(), ["", "~", "~root", "/*", "0"]);
    assert!(Expander::from_env().expand("/*").unwrap().len() > 1);
}

#[test]
fn special_parameters_come_from_the_settings() {
    let mut settings = Settings::new();
    settings.arg0 = Some(b"tool".to_vec());
    (settings.shell_pid, settings.background_pid, settings.last_status) = (Some(7), Some(8), 9);
    settings.flags = Some("ehB".to_owned());
    let expander = Expander::new().variables([("_", "last")]).settings(settings);
    assert_eq!(
        expander.expand("$0 $$ $! $? $- $_").unwrap(),
        ["tool", "7", "8", "9", "ehB", "last"]
    );
    let strict = Expander::new().enable(ShellOption::NoUnset).enable(ShellOption::NoGlob);
    assert_eq!(strict.expand("$0 ${!-none} $? $-").unwrap(), ["shword", "none", "0", "fhuB"]);
}

#[test]
fn a_computed_variable_is_computed_once_for_each_read() {
    let reads = AtomicU32::new(0);
    let next =
        |name: &str| (name == "N").then(|| reads.fetch_add(1, Ordering::Relaxed).to_string());
    let expander = Expander::new().variables([("x", "fixed")]).layer(FromFn(next));
    assert_eq!(expander.expand("$N ${N:-none} $((N)) $x").unwrap(), ["0", "1", "2", "fixed"]);
}

#[test]
fn expanders_and_their_results_can_be_shared() {
    let parsed = Expander::new().parse(Default::default(), "${n:=1}{a,b}").unwrap();
    let expansion = std::thread::scope(|threads| threads.spawn(|| parsed.expand()).join());
    let expansion = expansion.unwrap().unwrap();
    assert_eq!(expansion, ["1a", "1b"]);
    assert_eq!(expansion.assigned().get("n"), Some("1".into()));
}
