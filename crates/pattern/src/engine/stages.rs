//! The quickest way to match a whole subject, for a pattern that is used a lot.
//!
//! The pattern is cut at its stars. In `head*one*two*tail` it is always best to give the head and
//! the tail as little as they can match, and then to find each middle part as early as possible.
//! So most subjects fail after a byte or two at one end, and no byte under a star is looked at
//! unless something has to be found there.

use super::Direction;
use super::table::{Goal, Table, Verdict};
use crate::syntax::Node;
use crate::work::Work;
use crate::{Options, literal};

/// The most work that building all the tables of one pattern may take.
const MOST_WORK: u64 = 2_000_000;

#[derive(Debug)]
pub(super) struct Stages {
    /// All of a pattern that has no star.
    head: Stage,
    tail: Stage,
    middle: Box<[Stage]>,
}

#[derive(Debug)]
enum Stage {
    Text(Box<[u8]>),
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
        let mut table = |nodes: &[Node], direction, goal| {
            let table = Table::build(nodes, direction, goal, options, work)?;
            Some(Stage::Table(Box::new(table)))
        };
        let text = |nodes: &[Node]| {
            let bytes = nodes.iter().map(|node| node.as_ascii().filter(|_| !options.ignore_case));
            bytes.collect::<Option<_>>().map(Stage::Text)
        };
        let parts: Vec<_> = nodes.split(|node| matches!(node, Node::Star)).collect();
        let [head, ref middle @ .., tail] = parts[..] else {
            let head = table(nodes, Direction::Forward, Goal::Whole)?;
            return Some(Self { head, tail: text(&[])?, middle: Box::new([]) });
        };
        let head = text(head).or_else(|| table(head, Direction::Forward, Goal::Shortest))?;
        let tail = text(tail).or_else(|| table(tail, Direction::Backward, Goal::Shortest))?;
        let middle = middle.iter().map(|&part| {
            let after_star = || [&[Node::Star], part].concat();
            text(part).or_else(|| table(&after_star(), Direction::Forward, Goal::Shortest))
        });
        Some(Self { head, tail, middle: middle.collect::<Option<_>>()? })
    }

    /// Whether all of `subject` matches. `None` if that depends on characters outside ASCII.
    #[inline]
    pub(super) fn is_match(&self, subject: &[u8]) -> Option<bool> {
        match self.run(subject) {
            Ok(()) => Some(true),
            Err(Verdict::Failed) => Some(false),
            Err(_) => None,
        }
    }

    #[inline]
    fn run(&self, subject: &[u8]) -> Result<(), Verdict> {
        let tail = self.tail_length(subject)?;
        let rest = &subject[..subject.len() - tail];
        let head = match &self.head {
            Stage::Text(text) => length_if(literal::starts_with(rest, text), text),
            Stage::Table(table) => length_of(table.read(rest.iter())),
        };
        let rest = &rest[head?..];
        if self.middle.is_empty() { Ok(()) } else { self.find_middle(rest) }
    }

    /// Whether `text` is sure not to end in a match, whatever comes before.
    #[inline]
    pub(super) fn rules_out_end(&self, text: &[u8]) -> bool {
        self.tail_length(text) == Err(Verdict::Failed)
    }

    #[inline]
    fn tail_length(&self, subject: &[u8]) -> Result<usize, Verdict> {
        match &self.tail {
            Stage::Text(text) => length_if(literal::ends_with(subject, text), text),
            Stage::Table(table) => length_of(table.read(subject.iter().rev())),
        }
    }

    fn find_middle(&self, mut rest: &[u8]) -> Result<(), Verdict> {
        for stage in &self.middle {
            let end = match stage {
                Stage::Text(text) => literal::find(rest, text).ok_or(Verdict::Failed)? + text.len(),
                Stage::Table(table) => length_of(table.read(rest.iter()))?,
            };
            rest = &rest[end..];
        }
        Ok(())
    }
}

#[inline]
fn length_if(is_there: bool, text: &[u8]) -> Result<usize, Verdict> {
    if is_there { Ok(text.len()) } else { Err(Verdict::Failed) }
}

#[inline]
fn length_of(verdict: Verdict) -> Result<usize, Verdict> {
    if let Verdict::Found(length) = verdict { Ok(length) } else { Err(verdict) }
}
