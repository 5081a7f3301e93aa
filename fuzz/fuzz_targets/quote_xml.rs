//! In a whole XML document, a value is refused or is read back by roxmltree in its place.
#![no_main]

mod quoted;

use quoted::{Case, PLAIN};
use roxmltree::{Document, Error, NodeType, ParsingOptions};
use shword::template::Quote;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let Some(result) = case.render(Quote::Xml) else { return };
    // A value that is a name can choose a namespace or an entity, as the template asks it to.
    if case.template.contains([':', '\r'])
        || case.value.contains([':', 'x']) && case.value.len() > 1
    {
        return;
    }
    let Ok(plain) = structure(&case.with(PLAIN)) else { return };
    match structure(&result) {
        Ok(found) => assert_eq!(found, plain.replace(PLAIN, case.value)),
        Err(Error::DuplicatedAttribute(..)) => {}
        Err(error) => panic!("{error}"),
    }
});

/// Each node with its depth. Text is not marked, since an empty value leaves no node.
fn structure(text: &str) -> Result<String, Error> {
    let options = ParsingOptions { allow_dtd: true, nodes_limit: 500, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options)?;
    let nodes = document.descendants().map(|node| {
        let attributes = node.attributes().map(|it| format!("\0{}\0{}", it.name(), it.value()));
        let inside = match node.node_type() {
            NodeType::Text => return node.text().unwrap_or_default().to_owned(),
            NodeType::Comment => node.text().unwrap_or_default().to_owned(),
            _ => node.tag_name().name().to_owned() + &attributes.collect::<String>(),
        };
        format!("\0{:?} {} {inside}\0", node.node_type(), node.ancestors().count())
    });
    Ok(nodes.collect())
}
