//! `GLOBIGNORE`.

use shword_pattern::{Hidden, Options};
use shword_word::{Budget, Result};

use crate::matcher::Matcher;
use crate::syntax;

/// The patterns whose matches are left out of the results.
#[derive(Debug)]
pub(crate) struct Ignore<'p>(Vec<Matcher<'p>>);

impl<'p> Ignore<'p> {
    pub(crate) fn new(value: &'p [u8], options: &Options, budget: &mut Budget) -> Result<Self> {
        if value.is_empty() {
            return Ok(Self(Vec::new()));
        }
        let options = options.clone().hidden(Hidden::Nothing).literal_slashes(true);
        let patterns = syntax::ignore_patterns(value).into_iter();
        patterns.map(|text| Matcher::new(text, &options, budget)).collect::<Result<_>>().map(Self)
    }

    /// Whether `path` is left out. With any pattern at all, so is one that ends in `.` or `..`.
    pub(crate) fn covers(&self, path: &[u8], budget: &mut Budget) -> Result<bool> {
        for pattern in &self.0 {
            if pattern.is_match(path, budget)? {
                return Ok(true);
            }
        }
        Ok(!self.0.is_empty()
            && matches!(path.rsplit(|&byte| byte == b'/').next(), Some(b"." | b"..")))
    }
}
