//! The options of `declare` and its kin.

use shword_word::{Attribute, Attributes, Error, Key};

use crate::advice::syntax;
use crate::run::Arg;

/// A builtin that declares variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Declarer {
    /// Also called `typeset`.
    Declare,
    Local,
    Export,
    Readonly,
}

/// What a command does in place of declaring variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Instead {
    /// `-f`: its operands are functions, whose attributes do not matter here.
    Functions,
    /// `-p` or `-F`: it prints.
    Prints,
}

/// What the options of one command ask for.
pub(super) struct Options {
    pub(super) declarer: Declarer,
    pub(super) on: Attributes,
    pub(super) off: Attributes,
    /// For `-a` and `-A`, the place that a text takes in the new array.
    pub(super) array: Option<Key>,
    pub(super) is_global: bool,
    pub(super) instead: Option<Instead>,
}

impl Options {
    /// The options at the start of `args`, and the operands after them.
    pub(super) fn parse(declarer: Declarer, mut args: &[Arg]) -> Result<(Self, &[Arg]), Error> {
        let none = Attributes::default();
        let on = match declarer {
            Declarer::Declare | Declarer::Local => none,
            Declarer::Export => none.with(Attribute::Exported),
            Declarer::Readonly => none.with(Attribute::ReadOnly),
        };
        let mut options =
            Self { declarer, on, off: none, array: None, is_global: false, instead: None };
        while let [first, rest @ ..] = args {
            match first.text.as_deref() {
                Ok(b"--") => return Ok((options, rest)),
                Ok([sign @ (b'-' | b'+'), letters @ ..]) if !letters.is_empty() => {
                    let accept = |&letter| options.accept(*sign, letter);
                    letters.iter().try_for_each(accept).map_err(|error| error.at(first.span))?;
                }
                _ => break,
            }
            args = rest;
        }
        Ok((options, args))
    }

    /// Whether this is `declare` or `local`, which take more options and also elements.
    pub(super) fn is_declare(&self) -> bool {
        matches!(self.declarer, Declarer::Declare | Declarer::Local)
    }

    fn accept(&mut self, sign: u8, letter: u8) -> Result<(), Error> {
        match (sign, letter, Attribute::from_letter(letter.into())) {
            (b'-', b'a', _) => _ = self.array.get_or_insert(Key::Index(0)),
            (b'-', b'A', _) => self.array = Some(Key::Text(b"0".to_vec())),
            (b'-', b'f', _) => _ = self.instead.get_or_insert(Instead::Functions),
            (b'-', b'p' | b'F', _) if self.is_declare() => self.instead = Some(Instead::Prints),
            // These two print only if they have no operands: `export -p a=1` assigns.
            (b'-', b'p', _) => {}
            (b'-', b'n', _) if self.declarer == Declarer::Export => {
                self.on = Attributes::default();
                self.off = self.off.with(Attribute::Exported);
            }
            (_, b'g', _) if self.is_declare() => self.is_global |= sign == b'-',
            // It only concerns traps.
            (_, b't', _) if self.is_declare() => {}
            (b'-', _, Some(attribute)) if self.is_declare() => self.on = self.on.with(attribute),
            (_, _, Some(attribute)) if self.is_declare() => self.off = self.off.with(attribute),
            _ => {
                let option = String::from_utf8_lossy(&[sign, letter]).into_owned();
                let help = "`declare` takes -a -A -g -i -l -n -r -u -x, and `export` takes -n";
                return Err(syntax(
                    format!("the option {option} does not declare a variable here"),
                    help,
                ));
            }
        }
        Ok(())
    }

    /// `attributes` after these options, but for read-only, which waits until the value is in.
    pub(super) fn apply(&self, mut attributes: Attributes) -> Attributes {
        use Attribute::{Lowercase, ReadOnly, Uppercase};
        for &attribute in Attribute::ALL.iter().filter(|&&attribute| attribute != ReadOnly) {
            let is_displaced = matches!(attribute, Lowercase) && self.on.has(Uppercase)
                || matches!(attribute, Uppercase) && self.on.has(Lowercase);
            if is_displaced || self.off.has(attribute) {
                attributes = attributes.without(attribute);
            } else if self.on.has(attribute) {
                attributes = attributes.with(attribute);
            }
        }
        attributes
    }
}
