//! Moving, replacing and wrapping stages, and what each is promised.

use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use shword_glob::MemoryFileSystem;
use shword_pipeline::{
    Context, Expander, Expansion, FieldStage, Pipeline, Position, Stage, Substitution, UserStage,
    WordStage,
};
use shword_split::Ifs;
use shword_word::ast::{Segment, SegmentKind};
use shword_word::{
    Error, ErrorKind, Fields, Host, Limit, Limits, Mode, Origin, Result, Scope, Shape, TaggedText,
    VariableMap,
};

use crate::strategies::{seeded, text, variables};

fn expander() -> Expander<'static> {
    let files = MemoryFileSystem::from_iter(["a b", "x", "p1", "p2"]);
    let variables = [("n", "3"), ("list", "{a,b}"), ("comma", "a,b"), ("two", "1 2")];
    Expander::untrusted().variables(variables).file_system(files).args(["one", "", "t w o"])
}

fn outcome(result: Result<Expansion>) -> Result<(VariableMap, Fields), ErrorKind> {
    result.map(|done| (done.assigned().clone(), done.into_fields())).map_err(|error| error.kind())
}

/// Changes nothing, in every context, and notes the fields that it is given.
#[derive(Clone, Default)]
struct Idle(Arc<Mutex<Fields>>);

impl WordStage for Idle {
    fn rewrite(&self, _: &[u8]) -> Result<Option<Vec<Vec<u8>>>> {
        Ok(None)
    }

    fn runs_in(&self, _: Context) -> bool {
        true
    }
}

impl Substitution for Idle {
    fn substitute(
        &self,
        _: &Segment<'_>,
        _: Mode,
        _: &mut dyn Host<'_>,
        _: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        Ok(None)
    }
}

impl FieldStage for Idle {
    fn apply(&self, field: TaggedText, _: &mut Scope<'_>) -> Result<Vec<TaggedText>> {
        self.0.lock().unwrap().push(field.as_bytes());
        Ok(vec![field])
    }

    fn runs_in(&self, _: Context) -> bool {
        true
    }
}

/// Replaces `TOK` in plain text with `7`.
struct Token;

impl Substitution for Token {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        _: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        let SegmentKind::Literal(text) = &segment.kind else { return Ok(None) };
        let text = String::from_utf8_lossy(text).replace("TOK", "7");
        out.push(text.as_bytes(), mode.literal_origin());
        Ok(Some(Shape::Text))
    }
}

fn all_wrapped() -> Result<Pipeline> {
    let mut pipeline =
        Pipeline::bash().wrap_words(Stage::Brace, "same", |inner, word| inner.rewrite(word))?;
    for stage in [Stage::Tilde, Stage::Param, Stage::Arith, Stage::CmdSubst, Stage::ProcSubst] {
        pipeline = pipeline.wrap_segments(stage, "same", |inner, segment, mode, host, out| {
            inner.substitute(segment, mode, host, out)
        })?;
    }
    [Stage::Split, Stage::Glob].into_iter().try_fold(pipeline, |pipeline, stage| {
        pipeline.wrap_fields(stage, "same", |inner, field, scope| inner.apply(field, scope))
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn stages_that_change_nothing_give_the_same(text in text(), variables in variables()) {
        let plain = expander().variables(variables);
        let last = Idle::default();
        let after_braces = Pipeline::bash().insert_after(Stage::Brace, UserStage::words(last.clone()));
        let added = plain
            .clone()
            .pipeline(after_braces.unwrap())
            .word_stage(Idle::default())
            .substitution(Idle::default())
            .field_stage(Position::BeforeSplit, Idle::default())
            .field_stage(Position::BeforeGlob, Idle::default())
            .field_stage(Position::AfterGlob, last.clone());
        let wrapped = plain.clone().pipeline(all_wrapped().unwrap());
        for &context in Context::ALL {
            let expected = outcome(plain.expand_as(context, &text));
            prop_assert_eq!(&outcome(wrapped.expand_as(context, &text)), &expected);
            prop_assert_eq!(&outcome(added.expand_as(context, &text)), &expected);
            let seen = std::mem::take(&mut *last.0.lock().unwrap());
            // A pattern gets its backslashes after the last stage.
            if let (Ok((_, fields)), false) = (expected, context == Context::Pattern) {
                prop_assert_eq!(seen, fields);
            }
        }
    }

    /// Wherever the token stands, the stage gives what writing its value there would.
    #[test]
    fn a_substitution_is_offered_all_plain_text(text in text(), variables in variables()) {
        let text = text.replace('~', "").replace("a b", "+TOK").replace(":1", ":+TOK");
        let plain = expander().variables(variables);
        let with_stage = plain.clone().substitution(Token);
        for &context in Context::ALL {
            let expected = outcome(plain.expand_as(context, text.replace("TOK", "7")));
            let parsed = with_stage.parse(context, &text);
            for _ in 0..3 {
                let result = parsed.as_ref().map_err(Clone::clone).and_then(|text| text.expand());
                prop_assert_eq!(&outcome(result), &expected);
            }
        }
    }
}

#[test]
fn a_substitution_reaches_every_operand() {
    let text = "${u:-TOK} ${n/3/TOK} ${w:=a7}${w%TOK} $((TOK + 1)) ${two:TOK-5}";
    assert_eq!(expander().substitution(Token).expand(text).unwrap(), ["7", "7", "a7a", "8", "2"]);
}

#[test]
fn late_braces_expand_only_what_is_written() {
    for anchor in [Stage::Param, Stage::Split] {
        let late = expander().pipeline(Pipeline::bash().move_after(Stage::Brace, anchor).unwrap());
        let expand = |text| late.expand(text).unwrap();
        assert_eq!(expand("{1..$n} {\"$n\"..4}"), ["1", "2", "3", "3", "4"]);
        assert_eq!(expand(r#"'{1,2}' \{1,2} "{1..$n}""#), ["{1,2}", "{1,2}", "{1..3}"]);
        assert_eq!(expand("$list {$comma} $list$"), ["{a,b}", "{a,b}", "{a,b}$"]);
        assert_eq!(expand("{,$comma} {p,'p'}'*' {p,z}*"), ["a,b", "p*", "p*", "p1", "p2", "z*"]);
        for text in ["{'',a}", r#"{a,""}"#, "{'',,''}", "''{,a}", "{,a}''", r#"{"$u",$u,a}"#] {
            assert_eq!(*expand(text), *expander().expand(text).unwrap(), "{text}");
        }
        let error = late.expand("a {1..${n}000000}").unwrap_err();
        assert_eq!(
            (error.kind(), error.span().unwrap().start),
            (ErrorKind::Limit(Limit::Fields), 2)
        );
    }
}

struct SplitOnCommas;

impl FieldStage for SplitOnCommas {
    fn apply(&self, text: TaggedText, _: &mut Scope<'_>) -> Result<Vec<TaggedText>> {
        Ok(Ifs::new(",").split(&text))
    }
}

#[test]
fn a_replaced_splitter_reaches_operands() {
    let replaced = Pipeline::bash().replace(Stage::Split, UserStage::fields(SplitOnCommas));
    let in_its_place =
        expander().without(Stage::Split).field_stage(Position::BeforeSplit, SplitOnCommas);
    for expander in [expander().pipeline(replaced.unwrap()), in_its_place] {
        let expander = expander.args(["x"]).layer([("subject", "xa b!")]);
        assert_eq!(expander.expand("$comma $two $u").unwrap(), ["a", "b", "1 2"]);
        // Bash splits a pattern that holds a list, and joins the fields with spaces.
        assert_eq!(expander.expand(r#""${subject#"$@"$comma}""#).unwrap(), ["!"]);
    }
}

/// Gives the pattern that it would look for.
struct Patterns;

impl FieldStage for Patterns {
    fn apply(&self, field: TaggedText, scope: &mut Scope<'_>) -> Result<Vec<TaggedText>> {
        let pattern = shword_glob::field_pattern(field.runs(), scope.settings().options);
        let pattern = pattern.ok_or_else(|| Error::new(ErrorKind::Stage("plain"), "no pattern"))?;
        Ok(vec![TaggedText::with_run(pattern, Origin::Quoted)])
    }
}

#[test]
fn a_replaced_glob_stage_has_patterns_and_errors_of_its_own() {
    let pipeline = Pipeline::bash().replace(Stage::Glob, UserStage::fields(Patterns)).unwrap();
    let expander = expander().pipeline(pipeline);
    assert_eq!(expander.expand("'?'* {a,b}?").unwrap(), [r"\?*", "a?", "b?"]);
    let error = expander.expand("* name").unwrap_err();
    assert_eq!((error.kind().name(), error.span().unwrap().range()), ("plain", 2..6));
}

struct Twice;

impl FieldStage for Twice {
    fn apply(&self, field: TaggedText, _: &mut Scope<'_>) -> Result<Vec<TaggedText>> {
        Ok(vec![field.clone(), field])
    }

    fn runs_in(&self, context: Context) -> bool {
        context != Context::Value
    }
}

struct Prefix;

impl WordStage for Prefix {
    fn rewrite(&self, word: &[u8]) -> Result<Option<Vec<Vec<u8>>>> {
        Ok(Some(vec![[b"$n-", word].concat()]))
    }

    fn runs_in(&self, _: Context) -> bool {
        true
    }
}

#[test]
fn a_stage_chooses_its_contexts() {
    assert_eq!(expander().word_stage(Prefix).string("'a' b").unwrap(), "3-a b");
    let twice = expander().field_stage(Position::AfterGlob, Twice);
    assert_eq!(twice.value("a").unwrap(), "a");
    assert_eq!(twice.string("a").unwrap_err().kind(), ErrorKind::FieldCount);
    let few = twice.limits(Limits::tight().with(Limit::Fields, 4));
    assert_eq!(few.expand("p*").unwrap(), ["p1", "p1", "p2", "p2"]);
    assert_eq!(few.expand("p* a").unwrap_err().kind(), ErrorKind::Limit(Limit::Fields));
}

#[test]
fn a_stage_runs_alone() {
    let run = |stage| format!("{:?}", expander().run_stage(stage, "TOK$comma'*'").unwrap());
    assert_eq!(run(UserStage::words(Prefix)), r#"[[Literal("$n-TOK$comma\'*\'")]]"#);
    assert_eq!(run(UserStage::segments(Token)), r#"[[Literal("7"), Quoted("$comma*")]]"#);
    assert_eq!(
        run(UserStage::fields(SplitOnCommas)),
        r#"[[Literal("TOK"), Expanded("a")], [Expanded("b"), Quoted("*")]]"#
    );
}

#[test]
fn a_pipeline_prints_and_refuses_orders_without_meaning() {
    let bash = Pipeline::bash;
    let edits = [
        Ok(bash()),
        all_wrapped(),
        bash().insert_after(Stage::Brace, UserStage::words(Prefix)),
        bash().insert_before(Stage::Param, UserStage::words(Prefix)),
        bash().insert_after(Stage::Tilde, UserStage::fields(Twice)),
        bash().without(Stage::Glob).replace(Stage::Tilde, UserStage::segments(Token)),
        bash().move_before(Stage::Split, Stage::Param),
        bash().move_after(Stage::Split, Stage::Glob),
        bash().move_after(Stage::Brace, Stage::Brace),
        bash().replace(Stage::Split, UserStage::words(Prefix)),
        bash().move_after("braces", Stage::Split),
    ];
    let line = |edit: Result<Pipeline>| match edit {
        Ok(pipeline) => format!("{pipeline}\n"),
        Err(error) => format!("error: {error}; {}\n", error.help().unwrap()),
    };
    insta::assert_snapshot!(edits.map(line).concat());
}
