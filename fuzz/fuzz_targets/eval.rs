//! Any bytes are evaluated and inspected, or refused, with spans inside the text. A file that is
//! read whole gives the same variables in a partial reading.
#![no_main]

use shword::inspect::Inspector;
use shword::{Expander, Span, varfile};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let variables = [("x", "a b"), ("n", "3"), ("HOME", "/h")];
    let expander = Expander::untrusted().variables(variables);
    let partial = varfile::partial::from_bytes(text, &expander);
    if let (Ok(whole), Ok(partial)) = (varfile::from_bytes(text, &expander), &partial) {
        assert!(!partial.warnings.is_empty() || whole == partial.variables);
    }

    let is_inside = |span: Span| text.get(span.range()).is_some();
    let inspector = Inspector::new(variables).settings(expander.current_settings().clone());
    match inspector.inspect_script(text) {
        Err(error) => assert!(is_inside(error.span().unwrap())),
        Ok(inspection) => {
            assert!(inspection.variables.iter().all(|it| is_inside(it.span)));
            assert!(inspection.commands.iter().all(|it| is_inside(it.span)));
            for invocation in &inspection.invocations {
                assert!(is_inside(invocation.span));
                assert!(invocation.arguments.iter().all(|it| is_inside(it.span)));
            }
        }
    }
});
