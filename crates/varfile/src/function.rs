//! Passes over the definition of a function.

use shword_syntax::compound_end;
use shword_word::Result;

use crate::advice::syntax;
use crate::reader::Reader;

impl Reader<'_, '_> {
    /// Skips the definition that is next, or stays in place and returns `false`.
    pub(crate) fn skip_function(&mut self) -> Result<bool> {
        let start = self.at;
        if !self.function_header().unwrap_or(false) {
            self.at = start;
            return Ok(false);
        }
        let header = start..self.at;
        self.at =
            compound_end(self.text, self.skip_blank_lines(), self.budget)?.ok_or_else(|| {
                syntax("this function has no body", "put its commands in { … }").at(header)
            })?;
        Ok(true)
    }

    /// Reads `name ()`, `function name` or `function name ()`.
    fn function_header(&mut self) -> Result<bool> {
        let mut name = self.word()?;
        let has_keyword = &self.text[name.range()] == b"function";
        if has_keyword {
            self.skip_blanks();
            name = self.word()?;
        }
        let has_parens = self.take(b"(") && self.take(b")");
        if !has_parens {
            self.at = name.end;
        }
        let name = &self.text[name.range()];
        Ok(!name.is_empty() && !name.contains(&b'=') && (has_keyword || has_parens))
    }

    fn take(&mut self, token: &[u8]) -> bool {
        self.skip_blanks();
        let is_next = self.rest().starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }
}
