//! Any template is filled in or refused, and the size of the reads changes neither.
//! The input is options, then the template.
#![no_main]

use std::io::{self, Read};

use shword::template::{Comments, Forms, Quote, Renderer, Unset};
use shword::{Expander, Limit, Limits};

/// Hands out its text a few bytes at a time.
struct Trickle<'t>(&'t [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&flags, template)) = input.split_first() else { return };
    let choice = |shift: u8, count: usize| usize::from(flags >> shift & 3) % count;
    let expander = Expander::untrusted()
        .limits(Limits::tight().with(Limit::Work, 300_000))
        .variables([("x", "a'\"<\n"), ("n", "1"), ("e", "")]);
    let renderer = Renderer::new(expander)
        .forms([Forms::Variables, Forms::Braced, Forms::HereDoc, Forms::Value][choice(0, 4)])
        .quote([Quote::None, Quote::Json, Quote::Xml, Quote::Shell][choice(2, 4)])
        .unset([Unset::Expand, Unset::Keep, Unset::Refuse][choice(4, 3)])
        .comments([Comments::Expand, Comments::Skip][choice(6, 2)]);
    let render = |read_size| {
        let mut output = Vec::new();
        renderer.render(Trickle(template, read_size), &mut output).ok().map(|_| output)
    };
    let _ = renderer.list(template);
    let (at_once, in_pieces) = (render(usize::MAX), render(3));
    // UTF-16 with no byte-order mark is told from the first read, by its NUL bytes.
    assert!(at_once == in_pieces || template.contains(&0));
});
