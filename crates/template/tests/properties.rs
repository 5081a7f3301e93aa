//! Streaming and remembered results, held to the pipeline on the whole text at once.

use std::io::{self, Read};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use shword_pipeline::{Context, Expander};
use shword_template::{Comments, Forms, Quote, Renderer, Unset};
use shword_word::{Attribute, Variable, VariableMap};

/// Text and references that mean the same in a template and in a here-document.
const COMMON: &[&str] = &[
    " ",
    "\n",
    "x",
    "é",
    "}",
    "'",
    "\"",
    "$A",
    "${A}",
    "$AB",
    "$U",
    "${U}",
    "$N",
    "${N}",
    "${U:-d}",
    "${U:=$A}",
    "${U:+$N}",
    "${V:-${U:-e}}",
    "${A#o}",
    "${U:1:2}",
    "${A: -2}",
    "${U:=}",
    "${A:=${L[N++]}}",
    "${N:=7}",
    "${A/n/$N}",
    "${A:N++%3}",
    "${L[N++%2]}",
    "${L[@]}",
    "${!TO}",
    "$REF",
    "${PS@P}",
    "${U@Q}",
    "${#U}",
    "${!N*}",
    "${V:-\"}\"}",
];
const HERE_DOC_ONLY: &[&str] = &["\\\n", "\\\\", "\\$", "\\x", "$1", "$((N+=2))", "$[N++]", "$ "];
const VALUE_ONLY: &[&str] = &["$$", "$1", "\\", "${U:-{\"a\":{}}}", "${A:+it's}", "$(a)"];
const SCRAPS: &[&str] = &[
    "$", "${", "}", "{", "A", "U", "N", ":", "-", "=", "?", "#", "!", "/", "[", "]", "(", ")", "'",
    "\"", "`", "\\", "\n", "@", " ", "é", "$A", "${U:-",
];

fn expander() -> Expander<'static> {
    let texts = [("A", "one"), ("AB", "$A"), ("TO", "L[N++%2]"), ("PS", "${L[N++%2]}")];
    let mut variables = VariableMap::from_iter(texts);
    variables.insert("L", Variable::indexed(["p", "q"]));
    variables.insert("REF", Variable::from("L[N++%2]").with(Attribute::Nameref));
    Expander::new().variables(variables).args(["arg"])
}

/// Hands out its text in reads of the given sizes, over and over.
struct Trickle<'t, I>(&'t [u8], I);

impl<I: Iterator<Item = usize>> Read for Trickle<'_, I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1.next().unwrap());
        self.0.read(&mut buffer[..len])
    }
}

fn render(renderer: &Renderer<'_>, template: &str, sizes: &[usize]) -> Result<String, String> {
    let (reader, mut out) =
        (Trickle(template.as_bytes(), sizes.iter().copied().cycle()), Vec::new());
    renderer.render(reader, &mut out).map_err(|error| error.to_string())?;
    Ok(out.escape_ascii().to_string())
}

fn at_once(template: &str) -> Result<String, String> {
    at_once_as(Context::HereDoc, template)
}

fn at_once_as(context: Context, template: &str) -> Result<String, String> {
    let expansion = expander().expand_as(context, template).unwrap();
    Ok(expansion.into_fields().into_bytes().escape_ascii().to_string())
}

fn text_of(pieces: Vec<&'static str>) -> impl Strategy<Value = String> {
    vec(select(pieces), 0..30).prop_map(|pieces| pieces.concat())
}

fn sizes() -> impl Strategy<Value = Vec<usize>> {
    vec(prop_oneof![1..8_usize, Just(usize::MAX)], 1..4)
}

proptest! {
    #[test]
    fn a_template_is_what_the_pipeline_makes_of_it(text in text_of(COMMON.into()), sizes in sizes()) {
        prop_assert_eq!(render(&Renderer::new(expander()), &text, &sizes), at_once(&text));
    }

    #[test]
    fn so_is_a_here_document(text in text_of([COMMON, HERE_DOC_ONLY].concat()), sizes in sizes()) {
        let renderer = Renderer::new(expander()).forms(Forms::HereDoc);
        prop_assert_eq!(render(&renderer, &text, &sizes), at_once(&text));
    }

    #[test]
    fn so_is_a_value(text in text_of([COMMON, VALUE_ONLY].concat()), sizes in sizes()) {
        let renderer = Renderer::new(expander()).forms(Forms::Value);
        prop_assert_eq!(render(&renderer, &text, &sizes), at_once_as(Context::Value, &text));
    }

    #[test]
    fn utf16_gives_what_utf8_gives(text in text_of([COMMON, &["𝄞"]].concat()), sizes in sizes()) {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        let text = format!("\u{feff}{text}");
        let renderer = Renderer::new(expander());
        let expected = String::from_utf8(renderer.render_bytes(&text).unwrap()).unwrap();
        let mut output = Vec::new();
        renderer.render(Trickle(&utf16(&text), sizes.iter().copied().cycle()), &mut output).unwrap();
        prop_assert_eq!(output, utf16(&expected));
    }

    #[test]
    fn a_reference_can_straddle_the_buffer(text in text_of(COMMON.into()), before in 0..40_usize) {
        let text = ".".repeat((64 << 10) - before) + &text;
        prop_assert_eq!(render(&Renderer::new(expander()), &text, &[usize::MAX]), at_once(&text));
    }

    #[test]
    fn the_size_of_reads_changes_no_result_or_error(
        text in text_of(SCRAPS.into()),
        sizes in sizes(),
        forms in select(vec![Forms::Variables, Forms::Braced, Forms::HereDoc, Forms::Value]),
        comments in select(vec![Comments::Expand, Comments::Skip]),
        quote in select(vec![Quote::None, Quote::Json, Quote::Shell]),
        unset in select(vec![Unset::Expand, Unset::Keep, Unset::Refuse]),
    ) {
        let renderer = Renderer::new(expander()).forms(forms).unset(unset);
        let renderer = renderer.comments(comments).quote(quote);
        prop_assert_eq!(render(&renderer, &text, &sizes), render(&renderer, &text, &[usize::MAX]));
    }
}
