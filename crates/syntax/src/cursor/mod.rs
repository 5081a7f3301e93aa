//! Puts values into a script so that they stay text.
//!
//! No second grammar guesses at what is around a value. The parser reads the script with a mark for
//! each value ([`filler`]), each value is written to suit what was found there ([`place`]), and the
//! parser reads the result to see that nothing has moved.

mod draft;
mod filler;
mod place;

use shword_word::Result;

pub use draft::{Draft, Ending, Refusal};
pub use filler::ScriptFiller;

/// The end of a script that is being written, where text can be inserted so that it stays text.
///
/// ```
/// use shword_syntax::ScriptCursor;
///
/// let mut cursor = ScriptCursor::new();
/// let mut script = b"echo \"".to_vec();
/// cursor.advance(&script);
/// cursor.insert(b"it's $5", &mut script)?;
/// assert_eq!(script, br#"echo "it's \$5"#);
/// # Ok::<(), shword_word::Error>(())
/// ```
///
/// A cursor cannot see what will follow a value, such as the `-eq` after an operand of `[[`, or the
/// rest of a line that would then be a delimiter. And each insertion parses the outermost command so
/// far. A template with `Quote::Shell` has neither limit.
#[derive(Clone, Debug, Default)]
pub struct ScriptCursor {
    /// The script since the last command that is known to be complete.
    draft: Draft,
    filler: ScriptFiller,
}

impl ScriptCursor {
    /// A cursor at the start of a script.
    pub fn new() -> Self {
        Self::default()
    }

    /// Moves past `script`, which is the next part of the script.
    pub fn advance(&mut self, script: &[u8]) {
        self.draft.push(script);
        if script.contains(&b'\n') && self.draft.is_worth_a_try() {
            // With no value, nothing can be refused.
            let done = self.filler.fill(&self.draft, Ending::Open, &mut Vec::new());
            self.draft.drop_before(done.unwrap_or_default());
        }
    }

    /// Appends `text` to `script`, quoted to suit the place of the cursor, and moves past it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`](shword_word::ErrorKind::Unsupported) if no quoting makes `text`
    /// safe there: directly after a `\` or `$`, or where it would end a here-document or lengthen a
    /// `$name` that no quotes can end. Backticks, `${…}`, arithmetic and a script with bad syntax take
    /// only the plainest text.
    pub fn insert(&mut self, text: &[u8], script: &mut Vec<u8>) -> Result<()> {
        let (mut draft, mut filled) = (self.draft.clone(), Vec::new());
        draft.push_value(text, 0);
        self.filler.clone().fill(&draft, Ending::Final, &mut filled).map_err(|it| it.cause)?;
        let quoted = &filled[self.draft.text().len()..];
        script.extend_from_slice(quoted);
        self.draft.push(quoted);
        Ok(())
    }
}
