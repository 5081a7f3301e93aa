//! In a whole script, a value is refused or is parsed as text in its place. Any bytes may come, so
//! no bash runs them: the judge is the tree of the script and of its words, which quoting does not use.
#![no_main]

mod quoted;

use quoted::Case;
use shword::ast::{Operator, SegmentKind, Word};
use shword::syntax::script::{self, Command, Role, Script, Visitor};
use shword::syntax::{Grammar, Parser, RawWord};
use shword::template::Quote;
use shword::{Budget, Limits, Result, Settings};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let Some(result) = case.render(Quote::Shell) else { return };
    // A plain value may stand where the parser is not sure, and be a name or a number there.
    if case.value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_./:@+-".contains(&byte))
        && !case.value.is_empty()
    {
        return;
    }
    // In `$'\0@'` the plain word would be cut off, and a value is not.
    let may_cut =
        [r"\0", r"\4", r"\x", r"\u", r"\U", r"\c"].iter().any(|it| case.template.contains(it));
    if may_cut && case.template.contains('$') {
        return;
    }
    // Like a quoted value, this is part of no name.
    let plain = format!("%{}%", quoted::PLAIN);
    if let Some(expected) = Flat::of(&case.with(&plain)) {
        assert_eq!(Flat::of(&result), Some(expected.replace(&plain, case.value)), "{result:?}");
    }
});

/// A script as text without its quotes, with a NUL at each joint of its structure.
struct Flat<'p> {
    parser: Parser<'p>,
    text: Vec<u8>,
}

impl Flat<'_> {
    fn of(text: &str) -> Option<String> {
        let (settings, mut budget) = (Settings::new(), Budget::new(Limits::tight()));
        let mut flat = Flat { parser: Parser::new(&settings, &mut budget), text: Vec::new() };
        flat.parser.script(text.as_bytes()).and_then(|script| flat.script(script)).ok()?;
        Some(String::from_utf8_lossy(&flat.text).into_owned())
    }

    fn script(&mut self, script: Script<'_>) -> Result<()> {
        script::walk_list(self, &script.checked()?.list)
    }

    fn segments(&mut self, word: &Word<'_>) -> Result<()> {
        for segment in &word.segments {
            match &segment.kind {
                SegmentKind::Literal(text) | SegmentKind::Quoted(text) => self.text.extend(&**text),
                SegmentKind::DoubleQuoted(inner) => self.segments(inner)?,
                SegmentKind::Tilde(user) => self.text.extend([b"~", &**user].concat()),
                SegmentKind::Command(_, text) | SegmentKind::Process(_, text) => {
                    self.parser.substitution(text).and_then(|script| self.script(script))?;
                    self.text.extend(b"\0)");
                }
                SegmentKind::Parameter(parameter) => {
                    self.text.extend(b"\0$");
                    if let Some(Operator::Test { word, .. }) = parameter.operator.as_deref() {
                        self.segments(word)?;
                    }
                }
                _ => self.text.extend(b"\0?"),
            }
        }
        Ok(())
    }
}

impl<'a> Visitor<'a> for Flat<'_> {
    fn command(&mut self, command: &Command<'a>) -> Result<()> {
        self.text.extend(b"\0(");
        let here_docs = command.redirections.iter().filter_map(|it| it.here_doc());
        here_docs.filter(|it| it.is_quoted).for_each(|it| self.text.extend(it.body.text()));
        script::walk_command(self, command)
    }

    fn word(&mut self, word: &RawWord<'a>, role: Role) -> Result<()> {
        self.text.extend(format!("\0{role:?}").as_bytes());
        let word = match role {
            Role::HereDoc => self.parser.parse_all(word.text(), Grammar::HereDoc)?,
            _ => self.parser.parse(word, Grammar::BraceResult)?,
        };
        self.segments(&word)
    }
}
