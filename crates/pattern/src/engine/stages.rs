//! The quickest way to match a whole subject, for a pattern that is used a lot.
//!
//! The pattern is cut at its stars. In `head*one*two*tail` it is always best to give the head and
//! the tail as little as they can match, and then to find each middle part as early as possible.
//! So most subjects fail after a byte or two at one end, and no byte under a star is looked at
//! unless something has to be found there.

use super::Direction;
use super::table::{Goal, PairTable, Stop, Table};
use crate::glance::Glance;
use crate::literals::Literals;
use crate::syntax::Node;
use crate::work::Work;
use crate::{Options, text_search};

/// The most work that building all the tables of one pattern may take.
const MOST_WORK: u64 = 2_000_000;

#[derive(Debug)]
pub(super) struct Stages {
    glance: Glance,
    head: End,
    tail: End,
    landmark: Landmark,
    middle: Middle,
}

/// Literal text soon after the first star: the `7_` of `*[0-9]7_*`. It is quick to find, and a table
/// need not read much before it.
#[derive(Debug, Default)]
struct Landmark {
    text: Box<[u8]>,
    /// The number of characters between the star and the text. They count as a byte each, since a
    /// table gives up at any part of a wider one.
    lead: usize,
}

impl Landmark {
    /// The longest text among the single characters that `nodes` begin with.
    fn at_start_of(nodes: &[Node], options: &Options) -> Self {
        let characters = nodes.iter().take_while(|node| matches!(node, Node::One(_)));
        let literals: Vec<_> = characters.map(|node| literal(node, options)).collect();
        let (mut longest, mut before) = (Self::default(), 0);
        for run in literals.split(Option::is_none) {
            if run.len() > longest.text.len() {
                let text = run.iter().flatten().copied().collect();
                longest = Self { text, lead: before };
            }
            before += run.len() + 1;
        }
        longest
    }

    /// The part of `subject` in which a match must be.
    #[inline]
    fn narrow<'s>(&self, subject: &'s [u8]) -> Option<&'s [u8]> {
        Some(&subject[text_search::find(subject, &self.text)?.saturating_sub(self.lead)..])
    }
}

/// The one byte that `node` matches, if there is just one.
fn literal(node: &Node, options: &Options) -> Option<u8> {
    node.as_ascii().filter(|_| !options.ignore_case)
}

/// What stands before the first star, or after the last.
#[derive(Debug)]
enum End {
    Text(Box<[u8]>),
    Table(Box<Table>),
}

/// What must match between the head and the tail.
#[derive(Debug)]
enum Middle {
    /// These texts, in this order, anywhere.
    Texts(Box<[Box<[u8]>]>),
    /// Anything else, and all of a pattern that has no star.
    Pairs(Box<PairTable>),
    /// The same, where a table of pairs would be too large.
    Table(Box<Table>),
}

impl Stages {
    /// The stages for `nodes` unless they would be too large, and the work that it took.
    pub(super) fn build(nodes: &[Node], options: &Options) -> (Option<Self>, usize) {
        let mut left = MOST_WORK;
        let stages = Self::try_build(nodes, options, &mut Work(&mut left));
        (stages, (MOST_WORK - left) as usize)
    }

    fn try_build(nodes: &[Node], options: &Options, work: &mut Work) -> Option<Self> {
        work.spend(nodes.len() * 20).ok()?;
        let text = |nodes: &[Node]| -> Option<Box<[u8]>> {
            nodes.iter().map(|node| literal(node, options)).collect()
        };
        let is_star = |node: &Node| matches!(node, Node::Star);
        let stars = nodes.iter().position(is_star).zip(nodes.iter().rposition(is_star));
        let (first, last) = stars.unwrap_or((0, nodes.len()));
        let between = &nodes[first..last];
        let texts: Option<Box<[_]>> =
            stars.and_then(|_| between.split(is_star).skip(1).map(text).collect());
        let landmark = match between {
            [Node::Star, after @ ..] if texts.is_none() => Landmark::at_start_of(after, options),
            _ => Landmark::default(),
        };
        let middle = match texts {
            Some(texts) => Middle::Texts(texts),
            None => {
                let goal = if stars.is_some() { Goal::Shortest } else { Goal::Whole };
                let table = Table::build(between, Direction::Forward, goal, options, work)?;
                match PairTable::build(&table, work) {
                    Some(pairs) => Middle::Pairs(Box::new(pairs)),
                    None => Middle::Table(Box::new(table)),
                }
            }
        };
        let mut end = |nodes: &[Node], direction| {
            if let Some(text) = text(nodes) {
                return Some(End::Text(text));
            }
            Table::build(nodes, direction, Goal::Shortest, options, work)
                .map(Box::new)
                .map(End::Table)
        };
        let head = end(&nodes[..first], Direction::Forward)?;
        let tail = end(nodes.get(last + 1..).unwrap_or_default(), Direction::Backward)?;
        let describe = |literals: &mut Literals| literals.nodes(nodes, options);
        let glance =
            if options.ignore_case { Glance::default() } else { Glance::at_text(describe) };
        Some(Self { glance, head, tail, landmark, middle })
    }

    /// Whether all of `subject` matches. `None` if that depends on characters outside ASCII.
    #[inline]
    pub(super) fn is_match(&self, subject: &[u8]) -> Option<bool> {
        if self.glance.rules_out_text(subject) {
            return Some(false);
        }
        match self.run(subject) {
            Ok(()) => Some(true),
            Err(Stop::Failed) => Some(false),
            Err(Stop::Undecided) => None,
        }
    }

    fn run(&self, subject: &[u8]) -> Result<(), Stop> {
        let length_if =
            |is_there: bool, text: &[u8]| is_there.then_some(text.len()).ok_or(Stop::Failed);
        let tail = match &self.tail {
            End::Text(text) => length_if(text_search::ends_with(subject, text), text)?,
            End::Table(table) => table.read(subject.iter().rev())?,
        };
        let rest = &subject[..subject.len() - tail];
        let head = match &self.head {
            End::Text(text) => length_if(text_search::starts_with(rest, text), text)?,
            End::Table(table) => table.read(rest.iter())?,
        };
        let rest = self.landmark.narrow(&rest[head..]).ok_or(Stop::Failed)?;
        match &self.middle {
            Middle::Texts(texts) => {
                let after = texts.iter().try_fold(rest, |rest, text| {
                    Some(&rest[text_search::find(rest, text)? + text.len()..])
                });
                after.map(drop).ok_or(Stop::Failed)
            }
            Middle::Pairs(table) => table.read(rest),
            Middle::Table(table) => table.read(rest.iter()).map(drop),
        }
    }
}
