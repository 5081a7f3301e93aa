//! Finds the likely typing mistakes that bash lets pass, for [`Options::strict`].

use super::bracket::{Bracket, Brackets};
use super::set::Member;
use super::{Operator, Set};
use crate::locale::is_class;
use crate::{Encoding, Error, ErrorKind, Options};

/// The kind of pattern that a text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Plain,
    Path { braces: bool },
}

/// Fails at the first mistake in `text`, if the options ask for that.
#[inline]
pub(crate) fn check_if_strict(
    text: &[u8],
    options: &Options,
    dialect: Dialect,
) -> Result<(), Error> {
    if options.strict { check(text, options, dialect) } else { Ok(()) }
}

fn check(text: &[u8], options: &Options, dialect: Dialect) -> Result<(), Error> {
    let encoding =
        if std::str::from_utf8(text).is_ok() { options.encoding } else { Encoding::Bytes };
    let options = &options.clone().encoding(encoding);
    let has_braces = dialect == Dialect::Path { braces: true };
    let mut brackets = Brackets::new(text, options);
    // The offsets of the groups that are open, and those of the braces with whether each has had
    // its `,` or `..`.
    let (mut groups, mut braces) = (Vec::new(), Vec::<(usize, bool)>::new());
    let mut at = 0;
    while at < text.len() {
        let mistake = |kind, end| Err(Error::at(kind, at..end));
        match text[at..] {
            [b'\\'] => return mistake(ErrorKind::TrailingBackslash, at + 1),
            [b'\\', ..] => at += 1,
            [b'[', ..] => {
                let Bracket::Closed(set, end) = brackets.read(at) else {
                    return mistake(ErrorKind::UnclosedBracket, at + 1);
                };
                // `[a/b]` is two names, and `{[a,b]}` is two words.
                let has = |byte| text[at..end].contains(&byte);
                if (dialect != Dialect::Plain && has(b'/') && groups.is_empty())
                    || (!braces.is_empty() && has(b',') && !has(b'{'))
                {
                    return mistake(ErrorKind::UnclosedBracket, at + 1);
                }
                if let Some(kind) = mistake_in(&set, options) {
                    return mistake(kind, end);
                }
                at = end - 1;
            }
            [sign, b'(', ..] if options.extglob && Operator::from_byte(sign).is_some() => {
                groups.push(at);
            }
            [b')', ..] => _ = groups.pop(),
            [b'{', ..] if has_braces => braces.push((at, false)),
            [b',', ..] | [b'.', b'.', ..] => {
                braces.last_mut().into_iter().for_each(|it| it.1 = true)
            }
            [b'}', ..] if has_braces => match braces.pop().unwrap_or((at, false)) {
                (_, true) => {}
                (open, false) => return Err(Error::at(ErrorKind::StrayBrace, open..at + 1)),
            },
            _ => {}
        }
        at += 1;
    }
    match (groups.first(), braces.first()) {
        (Some(&open), _) => Err(Error::at(ErrorKind::UnclosedGroup, open..open + 2)),
        (_, Some(&(open, _))) => Err(Error::at(ErrorKind::StrayBrace, open..open + 1)),
        _ => Ok(()),
    }
}

fn mistake_in(set: &Set, options: &Options) -> Option<ErrorKind> {
    set.members.iter().find_map(|member| match *member {
        Member::Range(low, high, order) if options.compare(low, high, order).is_gt() => {
            Some(ErrorKind::BackwardRange)
        }
        // A locale may have classes of its own.
        Member::Class(ref name) if options.rules.is_none() && !is_class(name) => {
            Some(ErrorKind::UnknownClass)
        }
        _ => None,
    })
}
