#![doc = include_str!("../README.md")]

mod expression;
mod instruction;
mod lexer;
mod literal;
mod machine;
mod operator;
mod parser;
mod scope;
mod source;
mod store;
mod subscript;

use shword_word::{Result, Scope};

pub use expression::{Expression, Mention};
pub use store::Store;

/// Evaluates `text` under the default limits, with every variable unset at first.
///
/// It fails if `text` is malformed, divides by zero, has a negative exponent, or passes a limit.
/// The span of the error is a place in `text`.
pub fn evaluate(text: impl AsRef<[u8]>) -> Result<i64> {
    const NO_VARIABLES: [(&str, &str); 0] = [];
    evaluate_with(text, &mut Scope::new(&NO_VARIABLES))
}

/// Evaluates `text` on the variables and the budget of `store`.
///
/// It fails as [`evaluate`] does, or if `store` does.
/// As in bash, assignments that come before an error have been made. The span of an error is a
/// place in `text`: the variable's name, if the cause lies in a value.
pub fn evaluate_with<S: Store + ?Sized>(text: impl AsRef<[u8]>, store: &mut S) -> Result<i64> {
    let text = text.as_ref();
    literal::plain_decimal(text).map_or_else(|| machine::evaluate(text, store, 0), Ok)
}
