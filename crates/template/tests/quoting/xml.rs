use roxmltree::{Document, NodeType, ParsingOptions};
use shword_template::Quote;

use crate::{Grammar, PLAIN, check, hold_to};

#[test]
fn each_place_has_its_quoting() {
    let cases = [
        ("•", "<&\n", "&lt;&amp;&#10;"),
        ("<a b='•'>•></a>", "']]", "<a b='&apos;]]'>&apos;&#93;&#93;></a>"),
        ("<![CDATA[•]]>", "x&y]]>z", "<![CDATA[x&y]]]]><![CDATA[>z]]>"),
        ("<!--•-->", "a-b <c>", "<!--a-b <c>-->"),
        ("<?xml version='•'?><v•/>", "1.0", "<?xml version='1.0'?><v1.0/>"),
        ("<!-- • -->", "--><b/><!--", "✗1:6: an XML comment cannot hold"),
        ("<!--•-->", "a-", "✗comment"),
        ("<a •='1'/>", "b='2' c", "✗must be a name"),
        ("<•/>", "", "✗must be a name"),
        ("<!DOCTYPE a [<!ENTITY b '•'>]>", "&c;", "✗markup"),
        ("&•;", "lt", "✗follows an &"),
        ("•", "\u{1}", "✗U+0001"),
    ];
    check(Quote::Xml, &cases);
}

#[rustfmt::skip]
const DOCUMENTS: &Grammar = &[
    ('s', &["<r>•</r>", "<r>‹c›</r>", "<r>‹c›‹c›</r>", "<?xml version=\"1.0\"?><!DOCTYPE r [<!-- ' --><!ENTITY e '>]\"'>]><r>‹c›</r>"]),
    ('c', &[
        "•", "‹c›‹c›", "‹c›‹c›", "‹t›", "<a b='‹t›' c=\"'‹t›\">‹c›</a>", "<![CDATA[‹d›]]>", "<![CDATA[‹d›]]>", "<!--‹d›-->",
        "<?p a‹d›?>", "<a• b•='1'/>",
    ]),
    ('t', &["•", "•", "‹t›‹t›", "]", "]]•", "•>", "&amp;", "é"]),
    ('d', &["•", "•", "‹d›‹d›", "]", "]]•", "•>", "-•", "?•", "<", "&", "'"]),
];

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "a", "a", "1", "é", " ", "<", ">", "&", "&lt;", "\"", "'", "]", "]]>", "-", "-->", "?", "?>", "<b/>", "\n", "\r", "\t", "=",
];

/// Each node with its depth. Text is not marked, since an empty value leaves no node.
fn structure(text: &str) -> Option<String> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options).ok()?;
    let nodes = document.descendants().map(|node| {
        let attributes = node.attributes().map(|it| format!("│{}│{}", it.name(), it.value()));
        let inside = match node.node_type() {
            NodeType::Text => return node.text().unwrap().to_owned(),
            NodeType::Comment => node.text().unwrap().to_owned(),
            NodeType::PI => node.pi().unwrap().value.unwrap().to_owned(),
            _ => node.tag_name().name().to_owned() + &attributes.collect::<String>(),
        };
        format!("‹{:?} {} {inside}›", node.node_type(), node.ancestors().count())
    });
    Some(nodes.collect())
}

#[test]
fn a_parser_reads_a_value_back() {
    hold_to(Quote::Xml, (DOCUMENTS, SCRAPS), 4000, |template, value, result| {
        if let Some(plain) = structure(&template.replace('•', PLAIN)) {
            let expected = plain.replace(PLAIN, value);
            assert_eq!(structure(result), Some(expected), "{value:?} in {template:?}");
        }
    });
}
