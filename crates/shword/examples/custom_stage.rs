//! A pipeline of your own: `~name` is a project's folder, and no field can pass for an option.

use shword::ast::{Segment, SegmentKind};
use shword::{
    Expander, FieldStage, Host, Mode, Origin, Position, Result, Scope, Shape, Stage, Substitution,
    TaggedText,
};

/// Takes the place of the built-in stage for `~name`, and leaves a lone `~` to it.
struct ProjectFolders;

impl Substitution for ProjectFolders {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        _: Mode,
        _: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        match &segment.kind {
            SegmentKind::Tilde(name) if !name.is_empty() => {
                // Quoted text is not split or globbed.
                out.push(b"/srv/projects/", Origin::Quoted);
                out.push(name, Origin::Quoted);
                Ok(Some(Shape::Text))
            }
            _ => Ok(None),
        }
    }
}

/// Puts `./` before a field that begins with a dash.
struct NoOptions;

impl FieldStage for NoOptions {
    fn apply(&self, field: TaggedText, _: &mut Scope<'_>) -> Result<Vec<TaggedText>> {
        if !field.as_bytes().starts_with(b"-") {
            return Ok(vec![field]);
        }
        let mut path = TaggedText::with_run("./", Origin::Quoted);
        path.append(&field);
        Ok(vec![path])
    }
}

fn main() -> Result<()> {
    let expander = Expander::new()
        .variables([("HOME", "/home/me"), ("files", "-rf *.c")])
        .without(Stage::Glob)
        .substitution(ProjectFolders)
        .field_stage(Position::AfterGlob, NoOptions);

    let fields = expander.expand("~ ~{api,web}/log $files")?;
    assert_eq!(
        fields,
        ["/home/me", "/srv/projects/api/log", "/srv/projects/web/log", "./-rf", "*.c"]
    );
    fields.iter().for_each(|field| println!("{field}"));
    Ok(())
}
