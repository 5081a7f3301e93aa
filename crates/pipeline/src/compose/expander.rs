//! The methods of an expander that choose its stages.

use shword_syntax::Parser;
use shword_word::{Origin, Result, TaggedText};

use super::{
    Bound, FieldStage, Phase, Pipeline, Position, Stage, Substitution, UserStage, WordStage,
};
use crate::{Context, Expander};

/// Composing a pipeline of your own.
impl Expander<'_> {
    /// Runs the stages of `pipeline` in place of those that the expander has.
    pub fn pipeline(mut self, pipeline: Pipeline) -> Self {
        self.pipeline = pipeline;
        self
    }

    /// The stages in force.
    pub fn current_pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// Leaves out `stage`. What it would have replaced stays as it is written.
    pub fn without(mut self, stage: Stage) -> Self {
        self.pipeline = self.pipeline.without(stage);
        self
    }

    /// Adds a stage that rewrites words before braces expand.
    pub fn word_stage(self, stage: impl WordStage + 'static) -> Self {
        self.with_stage(UserStage::words(stage), Position::BeforeSplit)
    }

    /// Adds a stage that may substitute any segment in place of the built-in ones.
    pub fn substitution(self, stage: impl Substitution + 'static) -> Self {
        self.with_stage(UserStage::segments(stage), Position::BeforeSplit)
    }

    /// Adds a stage that works on fields at `position`.
    pub fn field_stage(self, position: Position, stage: impl FieldStage + 'static) -> Self {
        self.with_stage(UserStage::fields(stage), position)
    }

    fn with_stage(mut self, stage: UserStage, position: Position) -> Self {
        self.pipeline = self.pipeline.with(stage, position);
        self
    }

    /// Runs `stage` alone on `word`, as a test or a snapshot needs, with the expander's variables.
    /// It is a built-in [`Stage`] or a [`UserStage`].
    ///
    /// A stage on words is given the text. One on segments is offered each, and those that it
    /// passes on stay as they are written. One on fields is given the word after substitution.
    /// It fails if the word is malformed, or if the stage or that substitution does.
    ///
    /// ```
    /// # use shword_pipeline::{Expander, Stage};
    /// let expander = Expander::new().variables([("x", "a b")]);
    /// let text = expander.run_stage(Stage::Param, "~/$x$((1+1))")?;
    /// assert_eq!(text[0].to_string(), "«~»/⟨a b⟩«$((1+1))»");
    /// # Ok::<(), shword_word::Error>(())
    /// ```
    pub fn run_stage(
        &self,
        stage: impl Into<UserStage>,
        word: impl AsRef<[u8]>,
    ) -> Result<Vec<TaggedText>> {
        let stage = stage.into();
        let source = word.as_ref();
        let slot = stage.0.clone();
        let mut expander = self.clone();
        if slot.phase == Phase::Segments {
            expander.pipeline = Pipeline::with_only(stage);
        }
        let bound = Bound::new(&slot, &expander);
        let mut engine = expander.engine();
        if slot.phase == Phase::Words {
            let words = bound.rewrite_within(source, engine.scope().budget())?;
            let words = words.unwrap_or_else(|| vec![source.to_vec()]);
            let as_text = |word| TaggedText::with_run(word, Origin::Literal);
            return Ok(words.into_iter().map(as_text).collect());
        }
        let mut parser = Parser::new(&expander.settings, engine.scope().budget());
        let word = parser.parse_all(source, Context::Words.grammar())?;
        let text = engine.expand_parsed(Context::Words, source, &word)?;
        bound.apply(text, engine.scope())
    }
}
