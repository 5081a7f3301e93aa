//! The short path: a variable that holds text, with at most an operator on plain text.

mod read;

use std::borrow::Cow;

use shword_word::ast::{Case, Condition, End, Extent, Missing, Occurrence, Reach, Text};
use shword_word::{Attribute, Limit, Scope, ShellOption, Value, Variable};

use crate::patterns::Compiled;
use crate::replace::{Replacement, replace};
use crate::{case, slice, trim};
use read::Form;

/// One of the commonest forms, such as `$x`, `${x:-text}` or `${x%.*}`, which needs no syntax tree
/// and no [`Host`](shword_word::Host).
///
/// It assigns nothing and has no errors. Where it gives `None`, only [`expand`](crate::expand) has
/// the answer. Which forms it takes on may change.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct SimpleParameter<'a> {
    name: Cow<'a, str>,
    operator: Option<Operator<'a>>,
}

#[derive(Clone, Debug)]
#[repr(u8)]
enum Operator<'a> {
    Test(Test<Text<'a>>),
    Rewrite(Rewrite<'a>),
}

/// `-`, `=`, `?` or `+`.
#[derive(Clone, Copy, Debug)]
struct Test<W> {
    condition: Condition,
    missing: Missing,
    word: W,
}

#[derive(Clone, Debug)]
enum Rewrite<'a> {
    Trim(End, Extent, Compiled<'a>),
    Replace(Occurrence, Compiled<'a>, Text<'a>),
    Case(Case, Reach),
    Slice { offset: usize, length: usize },
}

impl SimpleParameter<'_> {
    /// Appends the expansion to `buffer`. After `None`, a part of it may be there.
    #[inline(always)]
    pub fn expand(&self, scope: &mut Scope<'_>, buffer: &mut Vec<u8>) -> Option<()> {
        match &self.operator {
            None => copy(&self.name, None, scope, buffer),
            Some(Operator::Test(test)) => {
                copy(&self.name, Some(test.with(&*test.word)), scope, buffer)
            }
            Some(Operator::Rewrite(rewrite)) => rewrite.expand(&self.name, scope, buffer),
        }
    }

    /// Does [`read`](Self::read) and [`expand`](Self::expand) in one, and gives the length.
    #[inline(always)]
    pub fn expand_once(text: &str, scope: &mut Scope<'_>, buffer: &mut Vec<u8>) -> Option<usize> {
        match read::head(text)? {
            (name, Form::Whole(test, rest)) => {
                copy(name, test, scope, buffer).map(|()| text.len() - rest.len())
            }
            (_, Form::Rewriting(_)) => {
                let (parameter, length) = &SimpleParameter::read(text, scope)?;
                parameter.expand(scope, buffer).map(|()| *length)
            }
        }
    }

    /// This parameter with text of its own.
    pub fn into_owned(self) -> SimpleParameter<'static> {
        let operator = self.operator.map(|operator| match operator {
            Operator::Test(test) => Operator::Test(test.with(test.word.to_vec().into())),
            Operator::Rewrite(rewrite) => Operator::Rewrite(rewrite.into_owned()),
        });
        SimpleParameter { name: Cow::Owned(self.name.into_owned()), operator }
    }
}

impl<'a> From<Test<&'a [u8]>> for Operator<'a> {
    fn from(test: Test<&'a [u8]>) -> Self {
        Self::Test(test.with(test.word.into()))
    }
}

impl<W> Test<W> {
    #[inline]
    fn with<V>(&self, word: V) -> Test<V> {
        Test { condition: self.condition, missing: self.missing, word }
    }
}

/// The text of `variable` if it is set, or `None` if it is more than text.
#[inline(always)]
fn plain_text<'t>(
    variable: &'t Option<Variable<'_>>,
    scope: &mut Scope<'_>,
) -> Option<Option<&'t [u8]>> {
    match variable {
        None => Some(None),
        Some(Variable { value: Value::Scalar(text), attributes, .. })
            if !attributes.has(Attribute::Nameref) =>
        {
            scope.budget().spend(Limit::Bytes, text.len()).ok().map(|()| Some(&**text))
        }
        Some(_) => None,
    }
}

/// Appends the variable `name`, or the word of `test`.
#[inline(always)]
fn copy(
    name: &str,
    test: Option<Test<&[u8]>>,
    scope: &mut Scope<'_>,
    buffer: &mut Vec<u8>,
) -> Option<()> {
    let variable = scope.get(name);
    let text = plain_text(&variable, scope)?;
    buffer.extend_from_slice(match test {
        None => text.or_else(|| (!scope.has(ShellOption::NoUnset)).then_some(&[]))?,
        Some(Test { condition, missing, word }) => {
            let text = text.filter(|text| missing == Missing::Unset || !text.is_empty());
            match condition {
                Condition::Default => text.unwrap_or(word),
                Condition::Alternative => text.map_or(&[], |_| word),
                Condition::Assign | Condition::Require => text?,
            }
        }
    });
    Some(())
}

impl Rewrite<'_> {
    #[inline(never)]
    fn expand(&self, name: &str, scope: &mut Scope<'_>, buffer: &mut Vec<u8>) -> Option<()> {
        let variable = scope.get(name);
        let Some(text) = plain_text(&variable, scope)? else {
            return (!scope.has(ShellOption::NoUnset)).then_some(());
        };
        buffer.extend_from_slice(match *self {
            Self::Replace(occurrence, ref pattern, ref replacement) => {
                let replacement = Replacement::plain(&**replacement);
                return replace(text, pattern, occurrence, &replacement, scope, buffer).ok();
            }
            Self::Case(case, reach) => {
                return case::change(case, reach, None, text, scope, buffer).ok();
            }
            Self::Trim(end, extent, ref pattern) => {
                trim::trimmed(text, end, extent, pattern, scope).ok()?
            }
            Self::Slice { offset, length } if text.is_ascii() => {
                let rest = text.get(offset..).unwrap_or_default();
                rest.get(..length).unwrap_or(rest)
            }
            Self::Slice { offset, length } => {
                let encoding = scope.settings().locale.encoding();
                &text[slice::byte_range(text, offset..offset.saturating_add(length), encoding)]
            }
        });
        Some(())
    }

    fn into_owned(self) -> Rewrite<'static> {
        match self {
            Self::Trim(end, extent, pattern) => Rewrite::Trim(end, extent, pattern.into_owned()),
            Self::Replace(occurrence, pattern, replacement) => {
                Rewrite::Replace(occurrence, pattern.into_owned(), replacement.into_owned().into())
            }
            Self::Case(case, reach) => Rewrite::Case(case, reach),
            Self::Slice { offset, length } => Rewrite::Slice { offset, length },
        }
    }
}
