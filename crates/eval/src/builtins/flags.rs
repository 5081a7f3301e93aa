//! The options before the operands of a builtin.

use crate::run::Arg;
use crate::words::Form;

/// The options of one call, such as the `-r -p text` of `read`, and the operands after them.
pub(super) struct Flags<'f> {
    given: Vec<(u8, Option<Arg>)>,
    pub(super) operands: &'f [Arg],
}

impl<'f> Flags<'f> {
    /// The letters in `with_value` take a value. `None` if an argument that is not known may be an
    /// option, or may stand for several arguments where one is due.
    pub(super) fn parse(mut args: &'f [Arg], with_value: &[u8]) -> Option<Self> {
        let mut given = Vec::new();
        while let [first, rest @ ..] = args {
            let letters = match &first.text {
                Err(unknown) if unknown.may_be_option() => return None,
                Ok(text) if text == b"--" => return Some(Self { given, operands: rest }),
                Ok(text) if text.len() > 1 && text[0] == b'-' => &text[1..],
                _ => break,
            };
            args = rest;
            let plain = letters.iter().take_while(|letter| !with_value.contains(letter)).count();
            given.extend(letters[..plain].iter().map(|&letter| (letter, None)));
            match (&letters[plain..], args) {
                ([], _) => {}
                ([letter], []) => given.push((*letter, None)),
                ([letter], [value, rest @ ..]) => {
                    if value.text.as_ref().is_err_and(|it| it.form == Form::AnyFields) {
                        return None;
                    }
                    given.push((*letter, Some(value.clone())));
                    args = rest;
                }
                ([letter, value @ ..], _) => {
                    given.push((*letter, Some(Arg::new(Ok(value.to_vec()), first.span))))
                }
            }
        }
        Some(Self { given, operands: args })
    }

    pub(super) fn has_any(&self, letters: &[u8]) -> bool {
        self.given.iter().any(|(letter, _)| letters.contains(letter))
    }

    pub(super) fn has_only(&self, letters: &[u8]) -> bool {
        self.given.iter().all(|(letter, _)| letters.contains(letter))
    }

    /// The value of the last `letter`.
    pub(super) fn value(&self, letter: u8) -> Option<&Arg> {
        self.given.iter().rfind(|(it, _)| *it == letter)?.1.as_ref()
    }
}
