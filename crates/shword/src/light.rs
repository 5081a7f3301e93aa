//! Config values without the `expander` feature, in a fraction of the code.
//!
//! The tokens and the operators are those that the pipeline's short path uses. What that path would
//! hand to the full pipeline is an error here, and names the feature.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::ops::Range;
use std::path::PathBuf;

use shword_param::simple::{Choice, Edit, choose};
use shword_syntax::token::{Region, Sign, Token, Tokens};
use shword_tilde::SystemHomes;
use shword_word::ast::{Condition, Missing};
use shword_word::{
    Environment, Error, ErrorKind, Field, Layered, Limit, Result, Scope, Settings, ShellVariables,
    Variables,
};

/// Expands a config value: `$NAME`, `${…}` and a leading `~`. `$$` is one `$`, and all else is text.
///
/// In this build the operators are `-`, `+` and `?` with or without a colon, and `#`, `%`, `/`, `^`,
/// `,` and `:1:2` with plain operands.
///
/// # Errors
///
/// A variable is unset and has no default, a `${NAME` is never closed, the result is not UTF-8, or
/// the text needs the `expander` feature.
pub fn value(text: impl AsRef<str>) -> Result<String> {
    Ok(Field::new(&from_environment(text.as_ref().as_bytes())?).to_str()?.to_owned())
}

/// Like [`value`], for a path, which need not be UTF-8.
pub fn value_path(text: impl AsRef<OsStr>) -> Result<PathBuf> {
    Ok(Field::new(&from_environment(text.as_ref().as_encoded_bytes())?).to_path_buf())
}

fn from_environment(text: &[u8]) -> Result<Vec<u8>> {
    let mut settings = Settings::new();
    settings.follow(&Environment);
    settings.locale = shword_locale::from_variables(&Environment);
    expand(text, &Layered(ShellVariables::new(), Environment), &settings)
}

fn expand(text: &[u8], variables: &dyn Variables, settings: &Settings) -> Result<Vec<u8>> {
    let scope = Scope::with_settings(variables, settings);
    let mut value = Value { tokens: Tokens::new(text), scope };
    let mut out = Vec::new();
    value.word(Region::Value, Some(&mut out))?;
    Ok(out)
}

/// Where text goes. It is `None` in a default that is not used, which is only passed over.
type Out<'o> = Option<&'o mut Vec<u8>>;

struct Value<'a> {
    tokens: Tokens<'a>,
    scope: Scope<'a>,
}

impl<'a> Value<'a> {
    /// Expands all of the text, or a default and its `}`. Returns whether it ended at a `}`.
    fn word(&mut self, region: Region, mut out: Out<'_>) -> Result<bool> {
        if let Some(home) = self.home(region)? {
            self.write(&home, out.as_deref_mut())?;
        }
        let mut open_braces = 0_usize;
        loop {
            let start = self.tokens.offset();
            let written = match self.tokens.next(region) {
                Token::End => return Ok(false),
                Token::Special(b'}') if open_braces == 0 => return Ok(true),
                Token::Special(byte @ (b'{' | b'}')) => {
                    open_braces = if byte == b'{' { open_braces + 1 } else { open_braces - 1 };
                    self.write(&[byte], out.as_deref_mut())
                }
                Token::Text(text) => self.write(text, out.as_deref_mut()),
                Token::DoubledDollar => self.write(b"$", out.as_deref_mut()),
                Token::Variable(..) if out.is_none() => Ok(()),
                Token::Variable(name, _) => {
                    self.required(name).and_then(|text| self.write(&text, out.as_deref_mut()))
                }
                Token::Operation(name, Sign::Test(condition, missing)) => {
                    self.test(name, condition, missing, out.as_deref_mut())
                }
                Token::Operation(name, sign) => self.edit(name, sign, out.as_deref_mut()),
                _ => Err(needs_expander()),
            };
            written.map_err(|error| error.or_at(self.since(start)))?;
        }
    }

    /// Takes a leading `~` or `~user`, and gives its directory.
    fn home(&mut self, region: Region) -> Result<Option<Cow<'a, [u8]>>> {
        let start = self.tokens.offset();
        let Some(user) = self.tokens.take_value_tilde(region) else { return Ok(None) };
        let home = shword_tilde::expand(user, &mut self.scope, &SystemHomes);
        let home = home.map_err(|error| error.at(self.since(start)))?;
        Ok(Some(home.unwrap_or(self.tokens.since(start).into())))
    }

    /// The rest of `${name-word}` and its kin.
    fn test(
        &mut self,
        name: &str,
        condition: Condition,
        missing: Missing,
        out: Out<'_>,
    ) -> Result<()> {
        let Some(out) = out else { return self.operand(None) };
        match choose(condition, missing, self.scope.text(name).as_deref()) {
            Some(Choice::Word) => self.operand(Some(out)),
            Some(Choice::Text(text)) => {
                self.write(text, Some(out)).and_then(|()| self.operand(None))
            }
            None if condition == Condition::Require => {
                let mut message = Vec::new();
                self.operand(Some(&mut message))?;
                let message = if message.is_empty() { b"must have a value" } else { &message[..] };
                Err(Error::new(ErrorKind::Unset, format!("{name}: {}", Field::new(message))))
            }
            None => Err(needs_expander()),
        }
    }

    fn operand(&mut self, out: Out<'_>) -> Result<()> {
        self.scope.budget().enter()?;
        let is_closed = self.word(Region::ValueDefault, out)?;
        self.scope.budget().leave();
        is_closed.then_some(()).ok_or_else(|| {
            Error::new(ErrorKind::Syntax, "this ${ is never closed")
                .with_help("end it with }, or write $$ for a plain $")
        })
    }

    /// The rest of `${name%.*}` and the other operators that change the text.
    fn edit(&mut self, name: &str, sign: Sign, out: Out<'_>) -> Result<()> {
        let edit =
            Edit::take(sign, &mut self.tokens, &mut self.scope).ok_or_else(needs_expander)?;
        let Some(out) = out else { return Ok(()) };
        let text = self.required(name)?;
        self.scope.budget().spend(Limit::Bytes, text.len())?;
        edit.apply(&text, &mut self.scope, out).ok_or_else(needs_expander)
    }

    fn required(&self, name: &str) -> Result<Cow<'a, [u8]>> {
        self.scope.text(name).ok_or_else(|| {
            Error::new(ErrorKind::Unset, format!("{name} is not set"))
                .with_help(format!("set it, or give it a default: ${{{name}:-default}}"))
        })
    }

    fn write(&mut self, text: &[u8], out: Out<'_>) -> Result<()> {
        let Some(out) = out else { return Ok(()) };
        self.scope.budget().spend(Limit::Bytes, text.len())?;
        out.extend_from_slice(text);
        Ok(())
    }

    fn since(&self, start: usize) -> Range<usize> {
        start..self.tokens.offset()
    }
}

#[cold]
fn needs_expander() -> Error {
    let message =
        "this is malformed, or needs the cargo feature `expander`, which this build leaves out";
    Error::new(ErrorKind::Unsupported, message)
        .with_help("build shword with `features = [\"expander\"]`, or write $$ for a plain $")
}

#[cfg(all(test, feature = "expander"))]
mod tests {
    use proptest::prelude::*;
    use shword_pipeline::{Expander, Unset};

    use super::*;

    const PIECES: &[&str] = &[
        "a", "é", "/", " ", "~", "~/", "~root", "$", "$$", "$A", "$U", "${A}", "${A", "${E", "${U",
        "${A:-", "${U:-", "${U-", "${E:+", "${A+", "${A:?", "${U:=", "${A%", "${A//", "${A^^}",
        "${A:1:2}", "${#A}", "}", "}", "}", "}", "{", "*", ".", ":", "\\", "'", "\"", "&", "$(",
        "`",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5_000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn it_agrees_with_the_pipeline_or_names_the_feature(
            pieces in proptest::collection::vec(proptest::sample::select(PIECES), 0..7),
        ) {
            let text = pieces.concat();
            let variables = [("A", "a.b/é"), ("E", ""), ("HOME", "/home/ada")];
            let full = Expander::new().variables(variables).unset(Unset::Refuse).value(&text);
            match expand(text.as_bytes(), &variables, &Settings::new()) {
                Ok(light) => prop_assert_eq!(Ok(String::from_utf8(light).unwrap()), full),
                Err(error) if error.kind() == ErrorKind::Unsupported => {}
                Err(error) => prop_assert!(full.is_err(), "{}: {}", text, error),
            }
        }
    }
}
