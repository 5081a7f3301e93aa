//! Nothing is allocated for each segment or field, and memory grows in step with the input.

use allocation_counter::{AllocationInfo, measure};
use shword::{Context, Expander, ShellOption, Variable, VariableMap};

fn expander(words: usize) -> Expander<'static> {
    let variables = VariableMap::from_iter([
        ("HOME", Variable::from("/home/ada")),
        ("path", Variable::from("/usr/share/archive.tar.gz")),
        ("n", Variable::from("41")),
        ("text", Variable::from("foo  bar\n".repeat(words / 2))),
        ("list", Variable::indexed(vec!["item"; words])),
    ]);
    Expander::new().variables(variables).enable(ShellOption::ExtGlob)
}

fn cost(expander: &Expander<'_>, text: &str) -> AllocationInfo {
    measure(|| assert!(!expander.expand(text).unwrap().is_empty()))
}

#[test]
fn simple_text_allocates_only_its_result() {
    let expander = expander(0);
    for text in ["~/.config/${APP:-demo}/$n", r#""${path##*/}" "${path//\//_}" $((n + 1))"#] {
        let parsed = expander.parse(Context::Words, text).unwrap();
        assert_eq!(cost(&expander, text).count_total, 1, "{text}");
        assert_eq!(measure(|| drop(parsed.expand().unwrap())).count_total, 1, "{text}");
    }
}

/// Buffers double, so a hundred times the size takes seven more steps for each.
const MORE_DOUBLINGS: u64 = 3 * 7;

#[test]
fn fields_and_matches_allocate_nothing_of_their_own() {
    let texts = [
        "$text",
        "\"${list[@]}\"",
        "\"${list[@]/i/I}\"",
        "\"${text//foo/bar}\"",
        "\"${text//[aeiou]/}\"",
        "\"${text//+([[:space:]])/ }\"",
        "\"${text%%zzz*}\"",
        "x{1..WORDS}",
    ];
    for text in texts {
        let [small, large] = [2_000, 200_000]
            .map(|words| cost(&expander(words), &text.replace("WORDS", &words.to_string())));
        let counts = [small.count_total, large.count_total];
        assert!(counts[1] <= counts[0] + MORE_DOUBLINGS, "{text}: {counts:?}");
        assert!(large.bytes_max <= small.bytes_max * 200, "{text}: {small:?}, {large:?}");
    }
}

#[test]
fn parsed_segments_allocate_nothing_of_their_own() {
    let expander = expander(0);
    let [few, many] = [100, 10_000].map(|copies| {
        let text = r#"a$n"${path%.*}"$((n * 2))${u:-b} "#;
        let parsed = expander.parse(Context::Words, text.repeat(copies)).unwrap();
        // The second expansion keeps what it compiles.
        (0..2).for_each(|_| drop(parsed.expand().unwrap()));
        measure(|| drop(parsed.expand().unwrap())).count_total
    });
    // The longer text is past the short path, so its buffers also start small.
    assert!(many <= few + 2 * MORE_DOUBLINGS, "{few}, {many}");
}
