//! Expands each part straight into the field.

use std::borrow::Cow;

use shword_arith::{Expression, Store};
use shword_param::SimpleParameter;
use shword_tilde::HomeMap;
use shword_word::{Budget, DEFAULT_IFS, Error, ErrorKind, Key, Limit, Result, Scope};

use super::{Protection, Sink};

pub(super) struct Writer<'w, 'v> {
    pub(super) scope: &'w mut Scope<'v>,
    pub(super) buffer: &'w mut Vec<u8>,
}

impl Sink for Writer<'_, '_> {
    #[inline(always)]
    fn text(&mut self, text: &[u8]) {
        match *text {
            [byte] => self.buffer.push(byte),
            _ => self.buffer.extend_from_slice(text),
        }
    }

    #[inline(always)]
    fn home(&mut self) -> Option<()> {
        static NO_ACCOUNTS: HomeMap = HomeMap::new();
        let home = shword_tilde::expand(b"", self.scope, &NO_ACCOUNTS).ok()??;
        self.scope.budget().spend(Limit::Bytes, home.len()).ok()?;
        self.buffer.extend_from_slice(&home);
        Some(())
    }

    #[inline(always)]
    fn parameter(&mut self, text: &str, protection: Protection) -> Option<usize> {
        let start = self.buffer.len();
        let length = SimpleParameter::expand_once(text, self.scope, self.buffer)?;
        (protection == Protection::Protected || self.stays_whole(start)).then_some(length)
    }

    #[inline(never)]
    fn arithmetic(&mut self, expression: &str, protection: Protection) -> Option<()> {
        let number = shword_arith::evaluate_with(expression, self).ok()?;
        self.number(number, protection)
    }
}

impl Writer<'_, '_> {
    #[inline(always)]
    pub(super) fn parsed_parameter(
        &mut self,
        parameter: &SimpleParameter<'_>,
        protection: Protection,
    ) -> Option<()> {
        let start = self.buffer.len();
        parameter.expand(self.scope, self.buffer)?;
        (protection == Protection::Protected || self.stays_whole(start)).then_some(())
    }

    #[inline(never)]
    pub(super) fn parsed_arithmetic(
        &mut self,
        expression: &Expression,
        protection: Protection,
    ) -> Option<()> {
        let number = expression.evaluate(self).ok()?;
        self.number(number, protection)
    }

    #[inline]
    fn number(&mut self, number: i64, protection: Protection) -> Option<()> {
        self.buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        (protection == Protection::Protected || *self.scope.ifs() == *DEFAULT_IFS).then_some(())
    }

    /// Whether splitting and globs are sure to leave alone what was written from `start` on.
    fn stays_whole(&self, start: usize) -> bool {
        let is_active =
            |byte: &u8| matches!(byte, b' ' | b'\t' | b'\n' | b'*' | b'?' | b'[' | b'(');
        let result = &self.buffer[start..];
        !result.is_empty() && !result.iter().any(is_active) && *self.scope.ifs() == *DEFAULT_IFS
    }
}

/// Arithmetic may only read plain variables.
impl Store for Writer<'_, '_> {
    #[inline]
    fn budget(&mut self) -> &mut Budget {
        self.scope.budget()
    }

    fn locate(&mut self, _: &str, _: &[u8]) -> Result<Key> {
        Err(Error::new(ErrorKind::Unsupported, "the short path has no subscripts"))
    }

    #[inline(always)]
    fn read(&mut self, name: &str, key: Option<&Key>) -> Result<Option<Cow<'_, [u8]>>> {
        self.scope.read(name, key)
    }

    fn write(&mut self, _: &str, _: Option<&Key>, _: i64) -> Result<()> {
        Err(Error::new(ErrorKind::Unsupported, "the short path assigns nothing"))
    }
}
