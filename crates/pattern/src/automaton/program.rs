//! The tree laid out as a nondeterministic automaton, for one direction of reading.

use super::Direction;
use crate::syntax::{Atom, Node, Operator};

/// An index into [`Program::steps`].
pub(super) type StepId = u32;

/// The step at which the whole pattern, or the inside of a [`Step::Nested`], has matched.
pub(super) const ACCEPT: StepId = 0;

#[derive(Debug)]
pub(super) enum Step {
    Accept,
    /// Reads one character.
    One(Atom, StepId),
    /// Reads any characters.
    Star(StepId),
    /// Goes on at all of these.
    Fork(Vec<StepId>),
    /// Runs `inside` as an automaton of its own, and goes on wherever `condition` holds.
    Nested {
        condition: Condition,
        inside: StepId,
        next: StepId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    /// The inside does not match what has been read.
    Fails,
    /// The inside matches, and has read something.
    MatchesNonEmpty,
}

#[derive(Debug)]
pub(super) struct Program {
    pub(super) steps: Vec<Step>,
    pub(super) start: StepId,
    direction: Direction,
}

impl Program {
    pub(super) fn new(nodes: &[Node], direction: Direction) -> Self {
        let mut program = Self { steps: vec![Step::Accept], start: ACCEPT, direction };
        program.start = program.sequence(nodes, ACCEPT);
        program
    }

    /// Adds `nodes`, to be followed by `next`, and returns their first step.
    fn sequence(&mut self, nodes: &[Node], next: StepId) -> StepId {
        match self.direction {
            Direction::Forward => nodes.iter().rfold(next, |next, node| self.node(node, next)),
            Direction::Backward => nodes.iter().fold(next, |next, node| self.node(node, next)),
        }
    }

    fn node(&mut self, node: &Node, next: StepId) -> StepId {
        let step = match node {
            Node::One(atom) => Step::One(atom.clone(), next),
            Node::Star => Step::Star(next),
            Node::NonEmpty(nodes) => Step::Nested {
                condition: Condition::MatchesNonEmpty,
                inside: self.sequence(nodes, ACCEPT),
                next,
            },
            Node::Group(Operator::Not, alternatives) => Step::Nested {
                condition: Condition::Fails,
                inside: self.any_of(alternatives, ACCEPT),
                next,
            },
            Node::Group(operator, alternatives) => {
                let after =
                    if operator.repeats() { self.push(Step::Fork(Vec::new())) } else { next };
                let first = self.any_of(alternatives, after);
                if operator.repeats() {
                    self.steps[after as usize] = Step::Fork(vec![first, next]);
                }
                if !operator.may_be_skipped() {
                    return first;
                }
                Step::Fork(vec![first, next])
            }
        };
        self.push(step)
    }

    fn any_of(&mut self, alternatives: &[Vec<Node>], next: StepId) -> StepId {
        let mut firsts = Vec::with_capacity(alternatives.len());
        for nodes in alternatives {
            firsts.push(self.sequence(nodes, next));
        }
        self.push(Step::Fork(firsts))
    }

    fn push(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        (self.steps.len() - 1) as StepId
    }
}
