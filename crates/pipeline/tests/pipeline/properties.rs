//! What holds for any text.

use proptest::prelude::*;
use shword_glob::MemoryFileSystem;
use shword_pipeline::{Context, Expander, Expansion};
use shword_word::{ErrorKind, Fields, Result, ShellOption, VariableMap};

use crate::strategies::{noise, seeded, text, variables};

fn expander(variables: VariableMap) -> Expander<'static> {
    let files = MemoryFileSystem::from_iter(["a b", "x", "p1"]);
    Expander::untrusted().variables(variables).file_system(files).args(["one", "", "t w o"])
}

fn outcome(result: Result<Expansion>) -> Result<(VariableMap, Fields), ErrorKind> {
    result.map(|done| (done.assigned().clone(), done.into_fields())).map_err(|error| error.kind())
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_bytes_give_fields_or_an_error_inside_the_text(text in noise(), variables in variables()) {
        let expander = expander(variables).enable(ShellOption::ExtGlob);
        for &context in Context::ALL {
            if let Err(error) = expander.expand_as(context, &text) {
                prop_assert!(error.span().is_some_and(|span| text.get(span.range()).is_some()));
            }
        }
    }

    #[test]
    fn quoting_then_expanding_gives_the_text_back(text in noise()) {
        let fields = expander(VariableMap::new()).expand(shword_quote::quote(&text)).unwrap();
        prop_assert_eq!(fields, [text]);
    }

    /// An observer turns the short cuts off, and a third expansion uses what the second compiled.
    #[test]
    fn short_cuts_change_nothing(text in text(), variables in variables()) {
        let expander = expander(variables);
        for &context in Context::ALL {
            let plain = outcome(expander.observe(context, &text, |_| ()));
            prop_assert_eq!(&outcome(expander.expand_as(context, &text)), &plain);
            let parsed = expander.parse(context, &text);
            for _ in 0..3 {
                let again = parsed.as_ref().map_err(Clone::clone).and_then(|text| text.expand());
                prop_assert_eq!(&outcome(again), &plain);
            }
        }
    }
}
