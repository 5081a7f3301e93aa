//! What all dialects share: which value a name has, which value wins, the limits and the warnings.

use std::borrow::Cow;

use shword_pipeline::Expander;
use shword_word::{
    Budget, ErrorKind, Limit, Result, Span, Value, Variable, VariableMap, Variables,
};

use super::environment::Environment;
use super::secrets::{self, LineStart};
use super::{Dialect, EnvFile, Precedence, Reader};
use crate::Error;

const MOST_WARNINGS: usize = 100;
/// What the tables of an [`EnvFile`] take for one key.
const BYTES_PER_KEY: usize = 48;

/// A file that is being read. All spans are in `text`.
pub(super) struct Loader<'l> {
    pub(super) text: &'l [u8],
    /// The same if it is all UTF-8, so that each key need not be checked, and else empty.
    valid_text: &'l str,
    pub(super) dialect: Dialect,
    pub(super) expander: &'l Expander<'l>,
    pub(super) budget: Budget,
    /// The value of the current line, if that is not simply a part of the text.
    pub(super) value: Vec<u8>,
    /// What references such as `${A:=1}` have assigned. These are not keys of the file.
    pub(super) assigned: VariableMap,
    precedence: Precedence,
    environment: Environment<'l>,
    earlier: &'l dyn Variables,
    pub(super) file: EnvFile,
    warnings: Vec<shword_word::Error>,
    /// Of each value that has references and several lines, the lines after its first.
    later_lines: Vec<Span>,
}

impl<'l> Loader<'l> {
    pub(super) fn new(text: &'l [u8], reader: &Reader<'l>, expander: &'l Expander<'l>) -> Self {
        let most_keys = memchr::memchr_iter(b'=', text).count();
        Self {
            text,
            valid_text: std::str::from_utf8(text).unwrap_or_default(),
            environment: Environment::new(expander.current_variables(), most_keys),
            dialect: reader.dialect,
            expander,
            budget: Budget::new(expander.current_settings().limits),
            value: Vec::new(),
            assigned: VariableMap::new(),
            precedence: reader.precedence,
            earlier: reader.earlier,
            file: EnvFile::new(text, most_keys),
            warnings: Vec::new(),
            later_lines: Vec::new(),
        }
    }

    pub(super) fn finish(mut self, read: Result<()>) -> Result<EnvFile, Error> {
        let locate = |cause: shword_word::Error| {
            let at = cause.span().unwrap_or_default().start;
            let is_in_value = self.later_lines.iter().any(|lines| lines.range().contains(&at));
            let line_start = if is_in_value { LineStart::Value } else { LineStart::Key };
            secrets::hide(Error::in_text(cause, self.text), line_start)
        };
        read.map_err(locate)?;
        self.file.warnings = self.warnings.into_iter().map(locate).collect();
        Ok(self.file)
    }

    /// Gives `key` the text at `value`, unless the environment wins.
    #[inline]
    pub(super) fn set_written(&mut self, key: Span, value: Span) -> Result<()> {
        if self.precedence == Precedence::Environment && self.inherit(key)? {
            return Ok(());
        }
        self.set(key, value)
    }

    /// The same for the [`value`](Self::value) that has been built, which is then emptied.
    pub(super) fn set_built(&mut self, key: Span) -> Result<()> {
        let value = self.file.keep(&self.value);
        self.value.clear();
        self.set_written(key, value)
    }

    /// Gives `key` the environment's value, and tells whether there is one.
    #[inline]
    pub(super) fn inherit(&mut self, key: Span) -> Result<bool> {
        match self.environment.get(self.name(key)) {
            Some(variable) => self.set_inherited(key, variable),
            None => Ok(false),
        }
    }

    #[cold]
    fn set_inherited(&mut self, key: Span, variable: Variable<'_>) -> Result<bool> {
        let Some(text) = variable.value.into_text() else { return Ok(false) };
        self.set_for_good(key, &text).map(|()| true)
    }

    /// Gives `key` this `value`, whatever the environment has.
    pub(super) fn set_for_good(&mut self, key: Span, value: &[u8]) -> Result<()> {
        self.budget.spend(Limit::Bytes, value.len()).map_err(|error| error.at(key))?;
        let value = self.file.keep(value);
        self.set(key, value)
    }

    /// Whether the environment has `name`, and wins over the file.
    pub(super) fn is_overruled(&self, name: &str) -> bool {
        self.precedence == Precedence::Environment && self.environment.get(name).is_some()
    }

    #[inline(always)]
    pub(super) fn pay_for_key(&mut self, key: Span) -> Result<()> {
        self.budget.spend(Limit::Bytes, BYTES_PER_KEY).map_err(|error| error.at(key))
    }

    #[inline(always)]
    fn set(&mut self, key: Span, value: Span) -> Result<()> {
        self.pay_for_key(key)?;
        if !self.assigned.is_empty() {
            self.assigned.remove(self.name(key));
        }
        self.file.set(key, value);
        Ok(())
    }

    #[inline]
    pub(super) fn name(&self, span: Span) -> &'l str {
        let checked = || std::str::from_utf8(&self.text[span.range()]).unwrap_or_default();
        self.valid_text.get(span.range()).unwrap_or_else(checked)
    }

    /// The text that a reference to `name` sees.
    pub(super) fn text_of(&self, name: &str) -> Result<Option<Cow<'_, [u8]>>> {
        match self.get(name).map(|variable| variable.value) {
            Some(Value::Unknown(error)) => Err(error),
            value => Ok(value.and_then(Value::into_text)),
        }
    }

    /// Appends the text of the variable `name` to the value, and tells whether it is set.
    pub(super) fn push_variable(&mut self, name: &str) -> Result<bool> {
        let mut value = std::mem::take(&mut self.value);
        let room = self.budget.left(Limit::Bytes);
        let len = self.text_of(name)?.map(|text| {
            if text.len() as u64 <= room {
                value.extend_from_slice(&text);
            }
            text.len()
        });
        self.value = value;
        self.budget.spend(Limit::Bytes, len.unwrap_or(0)).map(|()| len.is_some())
    }

    /// Notes a quoted `value`, so that no part of it is taken for a key and shown in a message.
    pub(super) fn note_quoted(&mut self, value: Span) {
        if let Some(len) = memchr::memchr(b'\n', &self.text[value.range()]) {
            self.later_lines.push(Span::new(value.start + len, value.end));
        }
    }

    /// The texts are static, so that no part of a value can get into a warning.
    pub(super) fn warn(&mut self, at: usize, message: &'static str, help: &'static str) {
        if self.warnings.len() < MOST_WARNINGS {
            let warning = shword_word::Error::new(ErrorKind::Syntax, message);
            self.warnings.push(warning.with_help(help).at(at..at + 1));
        }
    }
}

/// The variables that references see.
impl Variables for Loader<'_> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        let in_files = || {
            let own = || self.file.find(name.as_bytes()).map(Variable::from);
            self.assigned.get(name).or_else(own).or_else(|| self.earlier.get(name))
        };
        match self.dialect {
            // In Compose's references the environment comes first, even where the file's value wins.
            Dialect::Compose => self.environment.get(name).or_else(in_files),
            Dialect::Node if self.is_overruled(name) => self.environment.get(name),
            _ => in_files().or_else(|| self.environment.get(name)),
        }
    }

    fn names(&self) -> Vec<String> {
        let environment = self.expander.current_variables();
        [self.assigned.names(), self.file.names(), self.earlier.names(), environment.names()]
            .concat()
    }
}
