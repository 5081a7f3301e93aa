//! Any text expands or is refused, with commands off, and an observer changes no result.
//! The input is options, text, NUL, a value.
#![no_main]

use shword::glob::MemoryFileSystem;
use shword::{Attribute, Context, Expander, Limit, Limits, ShellOption, Variable, VariableMap};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[low, high], input)) = input.split_first_chunk() else { return };
    let flags = u16::from_le_bytes([low, high]);
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let (text, value) = (parts.next().unwrap(), parts.next().unwrap_or(b"a b"));
    let variables = VariableMap::from_iter([
        ("x", Variable::from(value)),
        ("r", Variable::from(value).with(Attribute::Nameref)),
        ("i", Variable::from("").with(Attribute::Integer)),
        ("a", Variable::indexed([value, b"", b"2"])),
        ("m", Variable::associative([(value, value)])),
        ("IFS", Variable::from(if flags >> 15 == 0 { b" \t\n" } else { value })),
    ]);
    // Small limits keep runs quick, but only the larger ones let the short path be taken.
    let small_limits = Limits::tight().with(Limit::Work, 300_000);
    let mut expander = Expander::untrusted()
        .limits(if flags >> 14 & 1 == 0 { small_limits } else { Limits::tight() })
        .variables(variables)
        .args([value, b""])
        .file_system(MemoryFileSystem::from_iter(["a", ".b", "c/d e", "c/f/g"]));
    for (bit, &option) in ShellOption::ALL.iter().enumerate() {
        let is_on = flags >> bit & 1 == 1;
        expander = if is_on { expander.enable(option) } else { expander.disable(option) };
    }
    for &context in Context::ALL {
        match (expander.expand_as(context, text), expander.observe(context, text, |_| ())) {
            (Ok(quick), Ok(observed)) => assert_eq!(*quick, *observed),
            (Err(error), _) | (_, Err(error)) => {
                assert!(error.span().is_some_and(|span| text.get(span.range()).is_some()));
            }
        }
    }
});
