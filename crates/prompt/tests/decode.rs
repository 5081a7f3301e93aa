//! Prompts decoded on a machine in memory.

use shword_prompt::{FixedMachine, Machine, SystemMachine, Time, decode};
use shword_word::{ErrorKind, Limit, Limits, Locale, Scope, Settings, ShellOption, Variables};

/// Sunday, 3 January 2021, 15:04:05 in India. That day is in the last ISO week of 2020.
fn machine() -> FixedMachine {
    let time = Time::utc(1_609_666_445).in_zone("IST", 19_800);
    FixedMachine::default().with_host("box.example").with_time(time).with_terminal("/dev/pts/3")
}

fn decode_with(prompt: &str, variables: &dyn Variables, settings: &Settings) -> String {
    let mut scope = Scope::with_settings(variables, settings);
    String::from_utf8(decode(prompt.as_bytes(), &mut scope, &machine()).unwrap()).unwrap()
}

fn decode_in(prompt: &str, directory: &str) -> String {
    decode_with(prompt, &[("HOME", "/h"), ("PWD", directory)], &Settings::new())
}

#[test]
fn escapes() {
    let prompts = [
        r"\u@\h \H \l \s \v \V",
        r"\d|\t|\T|\@|\A",
        r"\j \# \! ! \$",
        r"\a\e\r\n\[x\]",
        r"\101\1011 \044x \400\000 \18 \12x \12",
        r"\\ \z \D $x \",
        r"\D{}|\D{%Y",
        r"\D{%a %A %b %B %c}",
        r"\D{%C %d %D %e %F %g %G %j %k %l %m %P %r %R %s}",
        r"\D{%u %U %V %w %W %x %y %z %Z %%}",
        r"\D{%-d|%_m|%05e|%^a|%#Z|%10B|%Ey|%Ed|%q|%}",
        r"\D{$x `y`}",
        r"<\D{%128Y}\D{%9999999999999999999999Y}\D{%100Y%100Y}>",
    ];
    let lines = prompts.map(|prompt| format!("{prompt}\n    {:?}\n", decode_in(prompt, "/")));
    insta::assert_snapshot!(lines.concat());
}

#[test]
fn directories() {
    for (directory, expected) in [
        ("/", "/ /"),
        ("//", "// //"),
        ("/h", "~ ~"),
        ("/h/a", "~/a a"),
        ("/hh", "/hh hh"),
        ("/a/b/", "/a/b/ "),
        ("/a\n\t\x7fé", "/a^J\t^?é a^J\t^?é"),
    ] {
        assert_eq!(decode_in(r"\w \W", directory), expected);
    }
}

#[test]
fn trimmed_directories() {
    for (kept, directory, expected) in [
        ("1", "/a/b/c", ".../c"),
        ("1", "/ab/c", "/ab/c"),
        ("1", "/h/abc/d", "~/abc/d"),
        ("1", "/h/abcd/e", "~/.../e"),
        (" 2 ", "/aaaa/bbbb/cccc", ".../bbbb/cccc"),
        ("9", "/aaaa/bbbb", "/aaaa/bbbb"),
        ("0", "/aaaa/bbbb", "/aaaa/bbbb"),
        ("0+1", "/aaaa/bbbb", "/aaaa/bbbb"),
    ] {
        let variables = [("HOME", "/h"), ("PWD", directory), ("PROMPT_DIRTRIM", kept)];
        assert_eq!(decode_with(r"\w", &variables, &Settings::new()), expected);
    }
}

#[test]
fn inserted_text_starts_no_substitution() {
    for (prompt, directory, expected) in [
        (r"\w", r#"$(x)`x`\""#, r#"\$(x)\`x\`\\\""#),
        (r"\\\w", "$(x)", r"\\\$(x)"),
        (r"\134\[\w", "`x`", r"\\\`x\`"),
        (r"\\\\\w", "$(x)", r"\\\$(x)"),
        (r"$\w", "(x)", r"\$(x)"),
        (r"$\w", "{x@P}", r"\${x@P}"),
        (r"$$\w", "(x)", "$$(x)"),
    ] {
        assert_eq!(decode_in(prompt, directory), expected, "{prompt}");
    }
}

#[test]
fn settings_bear_on_it() {
    let mut settings = Settings::new();
    settings.options = settings.options.with(ShellOption::Posix);
    settings.locale = Locale::C;
    settings.directory = Some("/é!".into());
    settings.arg0 = Some("/bin/$sh".into());
    let decoded = decode_with(r"! !! \w \s", &[("HOME", "/")], &settings);
    assert_eq!(decoded, r"1 ! /M-CM-)! \$sh");
}

#[test]
fn dates() {
    for (seconds, expected) in [
        (0, "Thu 1970-01-01 00:00:00 1970-01"),
        (-1, "Wed 1969-12-31 23:59:59 1970-01"),
        (951_782_400, "Tue 2000-02-29 00:00:00 2000-09"),
        (4_107_542_400, "Mon 2100-03-01 00:00:00 2100-09"),
    ] {
        let machine = FixedMachine::default().with_time(Time::utc(seconds));
        let decoded = decode(br"\D{%a %F %T %G-%V}", &mut Scope::new(&[("", "")]), &machine);
        assert_eq!(decoded.unwrap(), expected.as_bytes());
    }
}

#[test]
fn machines() {
    let show = |prompt: &str, machine: &dyn Machine| {
        decode(prompt.as_bytes(), &mut Scope::new(&[("", "")]), machine).unwrap()
    };
    let fixed = FixedMachine::default();
    assert_eq!(show(r"\u \H \l \w \D{%s %Z}", &fixed), b"user localhost tty . 0 UTC");
    assert_eq!(show(r"\$", &fixed.with_user("root")), b"#");
    let now = String::from_utf8(show(r"\D{%s}", &SystemMachine)).unwrap().parse().unwrap();
    assert!(std::time::UNIX_EPOCH.elapsed().unwrap().as_secs().abs_diff(now) < 3600);
}

#[test]
fn output_is_paid_for() {
    let mut settings = Settings::new();
    settings.limits = Limits::tight();
    let variables = [("PWD", "x".repeat(100_000))];
    let mut scope = Scope::with_settings(&variables, &settings);
    let error = decode(&br"\w".repeat(100), &mut scope, &machine()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Bytes));
}
