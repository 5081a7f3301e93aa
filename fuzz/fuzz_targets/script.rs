//! Any bytes parse as a script or meet a limit, with spans inside the text. Line by line they give
//! the same tree as all at once.
#![no_main]

use shword::syntax::script::{self, Command, Role, Visitor};
use shword::syntax::{Parser, RawWord};
use shword::{Budget, Limits, Result, Settings, ShellOption};

struct Spans<'t>(&'t [u8]);

impl<'a> Visitor<'a> for Spans<'_> {
    fn command(&mut self, command: &Command<'a>) -> Result<()> {
        assert!(self.0.get(command.span.range()).is_some());
        script::walk_command(self, command)
    }

    fn word(&mut self, word: &RawWord<'a>, _: Role) -> Result<()> {
        let written = self.0.get(word.span().range()).unwrap();
        assert!(word.as_written().is_none_or(|text| text == written));
        Ok(())
    }
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut settings = Settings::new();
    if text.len().is_multiple_of(2) {
        settings.options = settings.options.with(ShellOption::ExtGlob);
    }
    let Ok(whole) = Parser::new(&settings, &mut Budget::new(Limits::tight())).script(text) else {
        return;
    };
    script::walk_list(&mut Spans(text), &whole.list).unwrap();
    if let Some(error) = whole.error() {
        assert!(error.help().is_some() && text.get(error.span().unwrap().range()).is_some());
        return;
    }
    let mut budget = Budget::default();
    let mut lines = Vec::new();
    let mut start = 0;
    while let Some(line) = Parser::new(&settings, &mut budget).next_line(text, start).unwrap() {
        assert!(line.span.end > start);
        start = line.span.end;
        lines.push(line.to_string());
    }
    assert_eq!(lines.join("\n"), whole.to_string());
});
