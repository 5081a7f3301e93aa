//! Matching the patterns that have no simple shape.
//!
//! [`Engine`] decides whether a subject is read as characters or as bytes. A [`Matcher`] for that
//! encoding then picks the cheapest way to run the pattern: [`positions`] on a short subject,
//! [`dense`] once the pattern has been used enough, and [`lazy`] for all the rest. [`runs`] finds
//! every `[…]` in a long subject, and [`replace`] adds what is peculiar to `${x/pattern/…}`.
//!
//! Matching whole subjects is the commonest job by far, and has a faster way of its own once a
//! pattern has been used enough: [`stages`].

#[cfg_attr(not(feature = "dfa"), path = "without_dense.rs")]
mod dense;
mod lazy;
mod matcher;
mod positions;
mod program;
mod replace;
mod runs;
mod search;
mod stages;
mod table;
#[cfg(test)]
mod tests;

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use matcher::{HEAT_PER_CALL, HOT, Matcher, Subject};
pub(crate) use replace::has_tricky_end;
use smallvec::SmallVec;
use stages::Stages;

use crate::literals::Literals;
use crate::locale::is_continuation;
use crate::syntax::{self, Facts};
use crate::work::Work;
use crate::{Encoding, Error, Extent, Options};

/// The way in which a subject is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// Receives matches until it breaks.
pub(crate) type Visit<'a> = dyn FnMut(Range<usize>) -> ControlFlow<()> + 'a;

/// A parsed pattern, with the automata that it has built so far.
#[derive(Debug)]
pub(crate) struct Engine {
    text: SmallVec<[u8; 32]>,
    /// Whether the text was meant to be UTF-8 and is not, so that it is read as bytes.
    is_invalid: bool,
    facts: Facts,
    matcher: Matcher,
    /// The pattern read as bytes, for subjects that are not valid UTF-8.
    bytewise: OnceLock<Result<Box<Matcher>, Error>>,
    /// The work of parsing. Compiling has no budget, so the first search pays for it.
    debt: AtomicU64,
    /// The bytes of whole subjects matched so far, until there are `stages`.
    heat: AtomicUsize,
    stages: OnceLock<Option<Stages>>,
}

impl Engine {
    pub(crate) fn new(text: &[u8], options: &Options) -> Result<Arc<Self>, Error> {
        let mut options = options.clone();
        let is_invalid = options.encoding == Encoding::Utf8
            && !text.is_ascii()
            && std::str::from_utf8(text).is_err();
        if is_invalid {
            options.encoding = Encoding::Bytes;
        }
        let parsed = syntax::parse(text, &options)?;
        // A pattern such as `*.[ch]` gives the same answers on bytes as on characters, and bytes
        // need no decoding. The last two tests rule out the shortcuts in `replace`, which do count
        // characters.
        if text.is_ascii()
            && syntax::is_blind_to_encoding(&parsed.nodes, &options)
            && !parsed.facts.minds_neighbours
            && syntax::expected_length(text, options.encoding) == parsed.facts.length
        {
            options.encoding = Encoding::Bytes;
        }
        Ok(Arc::new(Self {
            is_invalid,
            facts: parsed.facts,
            text: SmallVec::from_slice(text),
            matcher: Matcher::new(parsed.nodes, options),
            bytewise: OnceLock::new(),
            debt: AtomicU64::new(parsed.cost),
            heat: AtomicUsize::new(0),
            stages: OnceLock::new(),
        }))
    }

    #[inline]
    pub(crate) fn is_match(&self, subject: &[u8], work: &mut Work) -> Result<bool, Error> {
        if let Some(Some(stages)) = self.stages.get() {
            work.spend(subject.len())?;
            if let Some(answer) = stages.is_match(subject) {
                return Ok(answer);
            }
        }
        self.is_match_without_stages(subject, work)
    }

    pub(crate) fn describe(&self, literals: &mut Literals) {
        literals.nodes(self.matcher.nodes(), self.matcher.options());
    }

    /// Counts a use, and builds the stages once they will pay for themselves.
    fn warm_up(&self, subject: &[u8], work: &mut Work) -> Result<(), Error> {
        // Two threads may overwrite each other's count, which only delays the stages a little.
        let heat = self.heat.load(Ordering::Relaxed) + subject.len() + HEAT_PER_CALL;
        self.heat.store(heat, Ordering::Relaxed);
        // This comes before the `Matcher` is hot, so that it builds no automaton in vain.
        if heat < HOT / 2 {
            return Ok(());
        }
        let options = self.matcher.options();
        // Stages do not read all of a subject, so they cannot tell whether it is valid UTF-8. That
        // is fine where the pattern means the same for ASCII characters in either reading.
        let is_same_as_bytes = options.encoding == Encoding::Bytes
            || (self.text.is_ascii() && !(options.ignore_case && options.rules.is_some()));
        let mut cost = 0;
        self.stages.get_or_init(|| {
            let stages;
            (stages, cost) =
                is_same_as_bytes.then(|| Stages::build(self.matcher.nodes(), options))?;
            stages
        });
        work.spend(cost)
    }

    #[inline(never)]
    fn is_match_without_stages(&self, subject: &[u8], work: &mut Work) -> Result<bool, Error> {
        self.pay_debt(work)?;
        if self.stages.get().is_none() {
            self.warm_up(subject, work)?;
            if let Some(Some(_)) = self.stages.get() {
                return self.is_match(subject, work);
            }
        }
        if !self.matcher.has_head(subject) {
            return Ok(false);
        }
        let (matcher, subject) = self.read(subject, work)?;
        matcher.is_match(subject, work)
    }

    /// Whether all of `subject` matches, when only a literal `.` may match its first character.
    pub(crate) fn matches_hidden(&self, subject: &[u8], work: &mut Work) -> Result<bool, Error> {
        self.pay_debt(work)?;
        if !self.facts.opens_with_dot {
            return Ok(false);
        }
        let (matcher, subject) = self.read(subject, work)?;
        matcher.matches_hidden(subject, work)
    }

    /// The length of a match at the end of `subject` that `direction` starts from.
    pub(crate) fn affix(
        &self,
        subject: &[u8],
        direction: Direction,
        extent: Extent,
        work: &mut Work,
    ) -> Result<Option<usize>, Error> {
        self.pay_debt(work)?;
        if let Some(subject) = self.validate(subject, work)? {
            return self.matcher.affix(subject, direction, extent, |_| true, work);
        }
        // The subject is not valid UTF-8. Bash judges each prefix or suffix by itself: as characters
        // if that part is valid, and otherwise as bytes. With `x=$'é\xff'`, `${x%%?}` drops `\xff`.
        let valid = match direction {
            Direction::Forward => {
                subject.utf8_chunks().next().map_or(&[][..], |chunk| chunk.valid().as_bytes())
            }
            Direction::Backward => valid_suffix(subject),
        };
        let is_invalid = |length: usize| {
            let cut = if direction == Direction::Forward {
                length
            } else {
                valid.len().wrapping_sub(length)
            };
            length > valid.len() || valid.get(cut).is_some_and(|&byte| is_continuation(byte))
        };
        let as_characters =
            self.matcher.affix(Subject::wide(valid), direction, extent, |_| true, work)?;
        let as_bytes = self.bytewise(work)?.affix(
            Subject::narrow(subject),
            direction,
            extent,
            is_invalid,
            work,
        )?;
        let lengths = as_characters.into_iter().chain(as_bytes);
        Ok(if extent == Extent::Shortest { lengths.min() } else { lengths.max() })
    }

    /// Visits the leftmost-longest matches that start before the end of `subject`.
    fn leftmost_longest(
        &self,
        subject: &[u8],
        work: &mut Work,
        visit: &mut Visit,
    ) -> Result<(), Error> {
        let valid = if self.is_invalid { None } else { self.validate(subject, work)? };
        if let Some(subject) = valid {
            return self.matcher.for_each_match(subject, 0, work, visit);
        }
        // Bash goes back to characters after the first match that leaves only valid text.
        let valid_from = subject.len() - valid_suffix(subject).len();
        let (mut resume, mut next) = (None, 0);
        self.bytewise(work)?.for_each_match(Subject::narrow(subject), 0, work, &mut |found| {
            if found.is_empty() && found.start < next {
                return ControlFlow::Continue(());
            }
            // After an empty match it steps over a whole character, if one is there.
            next = if found.is_empty() {
                found.end + first_width(&subject[found.end..])
            } else {
                found.end
            };
            visit(found)?;
            if self.is_invalid || next < valid_from || !starts_character(subject, next) {
                return ControlFlow::Continue(());
            }
            resume = Some(next);
            ControlFlow::Break(())
        })?;
        resume.map_or(Ok(()), |from| {
            self.matcher.for_each_match(Subject::wide(subject), from, work, visit)
        })
    }

    /// `subject` and the matcher for the encoding in which it is valid.
    #[inline]
    fn read<'s>(
        &self,
        subject: &'s [u8],
        work: &mut Work,
    ) -> Result<(&Matcher, Subject<'s>), Error> {
        match self.validate(subject, work)? {
            Some(subject) => Ok((&self.matcher, subject)),
            None => Ok((self.bytewise(work)?, Subject::narrow(subject))),
        }
    }

    /// `subject`, if it is valid in the pattern's encoding.
    #[inline]
    fn validate<'s>(
        &self,
        subject: &'s [u8],
        work: &mut Work,
    ) -> Result<Option<Subject<'s>>, Error> {
        if self.matcher.options().encoding == Encoding::Bytes || subject.is_ascii() {
            return Ok(Some(Subject::narrow(subject)));
        }
        work.spend(subject.len())?;
        Ok(std::str::from_utf8(subject).is_ok().then_some(Subject::wide(subject)))
    }

    #[cold]
    fn bytewise(&self, work: &mut Work) -> Result<&Matcher, Error> {
        let matcher = self.bytewise.get_or_init(|| {
            let options = self.matcher.options().clone().encoding(Encoding::Bytes);
            let parsed = syntax::parse(&self.text, &options)?;
            self.debt.fetch_add(parsed.cost, Ordering::Relaxed);
            Ok(Box::new(Matcher::new(parsed.nodes, options)))
        });
        self.pay_debt(work)?;
        matcher.as_deref().map_err(Error::clone)
    }

    #[inline]
    fn pay_debt(&self, work: &mut Work) -> Result<(), Error> {
        let debt = self.debt.load(Ordering::Relaxed);
        if debt == 0 {
            return Ok(());
        }
        self.debt.store(0, Ordering::Relaxed);
        work.spend(debt as usize)
    }
}

/// The longest end of `text` that is valid UTF-8.
fn valid_suffix(text: &[u8]) -> &[u8] {
    let last = text.utf8_chunks().last().filter(|chunk| chunk.invalid().is_empty());
    last.map_or(&[], |chunk| chunk.valid().as_bytes())
}

fn starts_character(text: &[u8], at: usize) -> bool {
    text.get(at).is_some_and(|&byte| !is_continuation(byte))
}

/// The width of the UTF-8 character that `text` starts with, or else 1.
fn first_width(text: &[u8]) -> usize {
    let chunk = text[..text.len().min(4)].utf8_chunks().next();
    chunk.and_then(|chunk| chunk.valid().chars().next()).map_or(1, char::len_utf8)
}
