//! The options before the operands of a builtin or a wrapper.

use crate::field::Field;

/// The options that a command is known to take.
#[derive(Clone, Copy)]
pub(super) struct Spec {
    /// The letters. A `:` follows one that takes a value, and a `;` one that may have a value right
    /// after it, as the `-i` of `xargs` does.
    short: &'static str,
    /// Names, each with the letter that it stands for: `chdir=C debug=v`. One with no letter is
    /// followed by just its `:` or `;`, or by nothing.
    long: &'static str,
}

impl Spec {
    pub(super) const fn short(short: &'static str) -> Self {
        Self::new(short, "")
    }

    pub(super) const fn new(short: &'static str, long: &'static str) -> Self {
        Self { short, long }
    }

    /// The byte after `letter`, which tells whether it takes a value.
    fn after(self, letter: u8) -> Option<u8> {
        let position = self.short.bytes().position(|it| it == letter && !b":;".contains(&it))?;
        Some(self.short.as_bytes().get(position + 1).copied().unwrap_or(b' '))
    }

    /// The letter of the long option `name`, and the byte that tells whether it takes a value.
    fn long(self, name: &[u8]) -> Option<(u8, u8)> {
        self.long.split(' ').find_map(|it| match it.as_bytes().strip_prefix(name)? {
            [b'=', letter] => Some((*letter, self.after(*letter)?)),
            [b'=', letter, takes] => Some((*letter, *takes)),
            [takes @ (b':' | b';')] => Some((b'-', *takes)),
            [] if !name.is_empty() => Some((b'-', b' ')),
            _ => None,
        })
    }
}

/// The options of one call, such as the `-r -p text` of `read`, and the operands after them.
pub(super) struct Flags<'f> {
    given: Vec<(u8, Option<Field>)>,
    pub(super) operands: &'f [Field],
}

impl<'f> Flags<'f> {
    pub(super) fn none(operands: &'f [Field]) -> Self {
        Self { given: Vec::new(), operands }
    }

    pub(super) fn with_operands(self, operands: &'f [Field]) -> Self {
        Self { operands, ..self }
    }

    /// `None` if there is an option that `spec` lacks, or an unknown word that may be one.
    pub(super) fn parse(args: &'f [Field], spec: Spec) -> Option<Self> {
        let mut flags = Self::none(args);
        while let [first, rest @ ..] = flags.operands {
            let (start, is_exact) = (first.text.start(), first.exact().is_some());
            match start {
                b"--" if is_exact => return Some(Self { operands: rest, ..flags }),
                b"-" if is_exact => break,
                [b'-', ..] if first.is_one() => flags.operands = rest,
                [b'-', ..] => return None,
                [] if first.may_be_option() => return None,
                // A glob that finds nothing may leave the next word first.
                _ if !first.is_one() && rest.first().is_some_and(Field::may_be_option) => {
                    return None;
                }
                _ => break,
            }
            match start.strip_prefix(b"--") {
                Some(long) => flags.take_long(first, long, spec)?,
                None => flags.take_letters(first, spec)?,
            }
        }
        Some(flags)
    }

    /// Takes `word`, whose known start is `--` and `long`.
    fn take_long(&mut self, word: &Field, long: &[u8], spec: Spec) -> Option<()> {
        let equals = long.iter().position(|&it| it == b'=');
        let (letter, takes) = spec.long(&long[..equals.unwrap_or(long.len())])?;
        let value = match (equals, takes) {
            (Some(equals), b':' | b';') => Some(Field::one(word.text.after(equals + 3), word.span)),
            (None, _) if word.exact().is_none() => return None,
            (None, b':') => Some(self.take_value()?),
            (None, _) => None,
            _ => return None,
        };
        self.given.push((letter, value));
        Some(())
    }

    fn take_letters(&mut self, word: &Field, spec: Spec) -> Option<()> {
        for (position, &letter) in word.text.start().iter().enumerate().skip(1) {
            let takes @ (b':' | b';') = spec.after(letter)? else {
                self.given.push((letter, None));
                continue;
            };
            let rest = word.text.after(position + 1);
            let value = match rest.exact() {
                Some([]) if takes == b':' => Some(self.take_value()?),
                Some([]) => None,
                // If the rest is empty after all, the next word is the value.
                None if rest.known_bytes().is_empty() => return None,
                _ => Some(Field::one(rest, word.span)),
            };
            self.given.push((letter, value));
            return Some(());
        }
        word.exact().map(drop)
    }

    fn take_value(&mut self) -> Option<Field> {
        let (value, rest) = self.operands.split_first().filter(|it| it.0.is_one())?;
        self.operands = rest;
        Some(value.clone())
    }

    pub(super) fn has_any(&self, letters: &str) -> bool {
        self.given.iter().any(|(letter, _)| letters.as_bytes().contains(letter))
    }

    pub(super) fn has_only(&self, letters: &str) -> bool {
        self.given.iter().all(|(letter, _)| letters.as_bytes().contains(letter))
    }

    /// The values of `letter`, in order.
    pub(super) fn values(&self, letter: u8) -> impl Iterator<Item = &Field> {
        self.given.iter().filter(move |it| it.0 == letter).filter_map(|it| it.1.as_ref())
    }

    /// The value of the last `letter`.
    pub(super) fn value(&self, letter: u8) -> Option<&Field> {
        self.values(letter).last()
    }
}
