//! What the targets for `Quote` share.

use shword::Expander;
use shword::template::{Quote, Renderer};

/// Stands for the value in the document that a result is compared with.
pub const PLAIN: &str = "zQz";

/// An input is a value, a NUL, and a template in which each `@` is a reference to the value.
pub struct Case<'i> {
    pub value: &'i str,
    pub template: &'i str,
}

impl<'i> Case<'i> {
    pub fn new(input: &'i [u8]) -> Option<Self> {
        let (value, template) = std::str::from_utf8(input).ok()?.split_once('\0')?;
        // The template could otherwise spell the plain word, or a reference of its own.
        (!template.contains(['Q', 'V', '\0'])).then_some(Self { value, template })
    }

    /// The result, unless the value is refused.
    pub fn render(&self, quote: Quote) -> Option<String> {
        let renderer = Renderer::new(Expander::new().variables([("V", self.value)]));
        let renderer = renderer.only("V").unwrap().quote(quote);
        Some(String::from_utf8(renderer.render_bytes(self.with("${V}")).ok()?).unwrap())
    }

    /// The template with `text` for each reference.
    pub fn with(&self, text: &str) -> String {
        self.template.replace('@', text)
    }
}
