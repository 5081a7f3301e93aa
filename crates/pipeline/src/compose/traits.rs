//! What a stage implements, for each of the three phases.

use shword_word::ast::Segment;
use shword_word::{Host, Mode, Result, Scope, Shape, TaggedText};

use crate::Context;

/// A stage that turns the text of a word into words, as brace expansion does.
pub trait WordStage: Send + Sync {
    /// The words that take the place of `word`, or `None` to leave it. Both are shell text, with
    /// quotes and `$` still in them, so what comes from data should be quoted.
    ///
    /// An error ends the expansion, and points at the word.
    fn rewrite(&self, word: &[u8]) -> Result<Option<Vec<Vec<u8>>>>;

    /// What a pipeline and `explain` call the stage. By default it is the name of the type.
    fn name(&self) -> &'static str {
        short_type_name::<Self>()
    }

    /// Whether the stage runs in `context`. By default it does only in [`Context::Words`]. In any
    /// other it is given all of the text, and must give one word.
    fn runs_in(&self, context: Context) -> bool {
        context == Context::Words
    }
}

/// A stage that is offered each segment that is expanded, plain text and operands included, in
/// every context.
pub trait Substitution: Send + Sync {
    /// Appends what `segment` stands for to `out` and returns its shape, or returns `None` to pass
    /// it on. `host` has the variables, and expands any words inside the segment.
    ///
    /// An error ends the expansion, and points at the segment unless it has a place already.
    fn substitute(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        host: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>>;

    /// What a pipeline and `explain` call the stage. By default it is the name of the type.
    fn name(&self) -> &'static str {
        short_type_name::<Self>()
    }
}

/// A stage that turns one field into any number of them, as splitting and globs do.
pub trait FieldStage: Send + Sync {
    /// The fields that take the place of `field`.
    ///
    /// An error ends the expansion, and points at the field's word.
    fn apply(&self, field: TaggedText, scope: &mut Scope<'_>) -> Result<Vec<TaggedText>>;

    /// What a pipeline and `explain` call the stage. By default it is the name of the type.
    fn name(&self) -> &'static str {
        short_type_name::<Self>()
    }

    /// Whether the stage runs in `context`. By default it does only in [`Context::Words`]. In any
    /// other it is given the whole result, and must give one field.
    fn runs_in(&self, context: Context) -> bool {
        context == Context::Words
    }
}

/// Where [`Expander::field_stage`](crate::Expander::field_stage) puts a [`FieldStage`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Position {
    /// On each word after substitution.
    BeforeSplit,
    /// On each field, while it may still be a pattern.
    BeforeGlob,
    /// On each result. All of it counts as quoted.
    AfterGlob,
}

/// `Logged` for `my_crate::Logged<other::Inner>`.
fn short_type_name<T: ?Sized>() -> &'static str {
    let full = std::any::type_name::<T>();
    let path = full.split('<').next().unwrap_or(full);
    path.rsplit("::").next().unwrap_or(path)
}
