//! Dropping, replacing, adding and watching stages.

use shword_glob::MemoryFileSystem;
use shword_pipeline::{
    Context, Expander, FieldStage, Position, Stage, Step, Substitution, WordStage,
};
use shword_word::ast::{Segment, SegmentKind};
use shword_word::{Field, Host, Mode, Origin, Result, Scope, Shape, TaggedText};

fn expander() -> Expander<'static> {
    let files = MemoryFileSystem::from_iter(["a.rs", "b.rs"]);
    Expander::untrusted().variables([("HOME", "/home"), ("two", "1 2")]).file_system(files)
}

#[test]
fn a_dropped_stage_leaves_its_text() {
    let stages =
        [Stage::Brace, Stage::Tilde, Stage::Param, Stage::Arith, Stage::Split, Stage::Glob];
    let line = |stage: Stage| {
        let expander = expander().without(Stage::CmdSubst).without(Stage::ProcSubst).without(stage);
        let fields = expander.expand("~/{x,y} ${two} $((1 + 2)) *.rs $(a b) <(c)").unwrap();
        format!("{}: {:?}\n", stage.name(), *fields)
    };
    insta::assert_snapshot!(stages.map(line).concat());
}

struct Aliases;

impl WordStage for Aliases {
    fn rewrite(&self, word: &[u8]) -> Result<Option<Vec<Vec<u8>>>> {
        Ok((word == b"@all").then(|| vec![b"{a,b}.*".to_vec(), b"\"$two\"".to_vec()]))
    }
}

struct Projects;

impl Substitution for Projects {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        _: Mode,
        _: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        let SegmentKind::Tilde(name) = &segment.kind else { return Ok(None) };
        out.push(&[b"/projects/", &name[..]].concat(), Origin::Quoted);
        Ok(Some(Shape::Text))
    }
}

struct Bracket;

impl FieldStage for Bracket {
    fn apply(&self, field: TaggedText, _: &mut Scope<'_>) -> Result<Vec<TaggedText>> {
        let mut bracketed = TaggedText::with_run("<", Origin::Quoted);
        bracketed.append(&field);
        bracketed.push(b">", Origin::Quoted);
        Ok(vec![bracketed])
    }
}

#[test]
fn stages_of_the_callers_run_in_their_places() {
    assert_eq!(expander().word_stage(Aliases).expand("@all").unwrap(), ["a.rs", "b.rs", "1 2"]);
    assert_eq!(expander().substitution(Projects).expand("${u:-~x}").unwrap(), ["/projects/x"]);
    let at = |position| expander().field_stage(position, Bracket).expand("$two *.rs").unwrap();
    assert_eq!(at(Position::BeforeSplit), ["<1", "2>", "<*.rs>"]);
    assert_eq!(at(Position::BeforeGlob), ["<1>", "<2>", "<*.rs>"]);
    assert_eq!(at(Position::AfterGlob), ["<1>", "<2>", "<a.rs>", "<b.rs>"]);
}

#[test]
fn an_observer_sees_each_step() {
    let mut lines = Vec::new();
    let observer = |step: Step<'_>| {
        lines.push(match step {
            Step::Word { span, .. } => format!("word at {span}"),
            Step::Braces { count, .. } => format!("  braces make {count}"),
            Step::Derived { text, .. } => format!("  {}", Field::new(text)),
            Step::Substitution { written, result, depth, .. } => {
                format!("    {} → {result} at depth {depth}", Field::new(written))
            }
            Step::Substituted { text, .. } => format!("    is {text}"),
            Step::Split { fields, .. } => format!("    fields at {fields:?}"),
            Step::Glob { span, matches, .. } => format!("glob at {span} matches {matches:?}"),
            _ => return,
        });
    };
    expander().observe(Context::Words, "{a,z}* ~/${u:-$two}", observer).unwrap();
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn each_built_in_stage_runs_alone() {
    let stages =
        [Stage::Brace, Stage::Tilde, Stage::Param, Stage::Arith, Stage::Split, Stage::Glob];
    let words = ["~/{x,y}$two$((1+2))", "~:$two", "*.rs"];
    let mut lines = String::new();
    for (stage, word) in stages.into_iter().flat_map(|stage| words.map(|word| (stage, word))) {
        let fields = expander().run_stage(stage, word).unwrap();
        let fields: Vec<_> = fields.iter().map(TaggedText::to_string).collect();
        lines += &format!("{} {word} → {}\n", stage.name(), fields.join(" | "));
    }
    insta::assert_snapshot!(lines);
    let denied = |stage| expander().run_stage(stage, "$(a)<(b)").unwrap_err().span().unwrap().start;
    assert_eq!([Stage::CmdSubst, Stage::ProcSubst].map(denied), [0, 4]);
}
