//! A path pattern whose braces choose between folders, with the choices sharing what follows them.

use smallvec::SmallVec;

use super::chain::Chain;
use super::step::Step;
use super::subject::Subject;
use crate::work::Work;
use crate::{Error, Hidden};

/// With more ways through a graph than this, trying each in turn is slower than one walk.
const MOST_CHAINS: usize = 32;
const WORK_PER_VISIT: usize = 10;

/// An index into [`Graph::nodes`]. The first node is the start.
pub(super) type NodeId = usize;

/// It has no cycles. A path matches if it can get to a node that has nothing next.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
}

#[derive(Clone, Debug, Default)]
struct Node {
    /// `None` for a node that only forks.
    step: Option<Step>,
    next: SmallVec<[NodeId; 2]>,
}

/// How a path has got to a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrival {
    /// Its last name has been matched.
    Matched,
    /// Past a `**` that has taken no name, so that the path so far must be a directory.
    Skipped,
}

impl Graph {
    pub(super) const START: NodeId = 0;

    pub(super) fn new() -> Self {
        Self { nodes: vec![Node::default()] }
    }

    /// Adds a node that follows `before`.
    pub(super) fn push(&mut self, before: NodeId, step: Option<Step>) -> NodeId {
        let id = self.nodes.len();
        self.nodes.push(Node { step, next: SmallVec::new() });
        self.link(before, id);
        id
    }

    pub(super) fn link(&mut self, before: NodeId, after: NodeId) {
        self.nodes[before].next.push(after);
    }

    /// Each way through the graph, if there are few.
    pub(super) fn chains(&self) -> Option<Vec<Chain>> {
        let mut finished = Vec::new();
        let mut unfinished = vec![(Self::START, Chain::default())];
        while let Some((id, mut chain)) = unfinished.pop() {
            let Node { step, next } = &self.nodes[id];
            step.iter().for_each(|step| chain.push(step.clone()));
            if finished.len() + unfinished.len() + next.len() > MOST_CHAINS {
                return None;
            }
            match next.split_first() {
                None => finished.push(chain),
                Some((&first, others)) => {
                    unfinished.extend(others.iter().map(|&id| (id, chain.clone())));
                    unfinished.push((first, chain));
                }
            }
        }
        Some(finished)
    }

    pub(super) fn is_match(
        &self,
        path: Subject,
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<bool, Error> {
        work.spend(self.nodes.len() + path.names.len())?;
        let mut walk =
            Walk { graph: self, path, visited: vec![[0; 2]; self.nodes.len()], round: 0 };
        let mut entered = vec![(Self::START, Arrival::Matched)];
        if path.is_absolute {
            let (waiting, _) = walk.settle(&mut entered, work)?;
            for id in
                waiting.into_iter().filter(|&id| matches!(self.nodes[id].step, Some(Step::Root)))
            {
                walk.leave(id, Arrival::Matched, &mut entered);
            }
        }
        let mut names = path.each_name();
        loop {
            let (waiting, is_at_end) = walk.settle(&mut entered, work)?;
            let Some(name) = names.next() else { return Ok(is_at_end) };
            if waiting.is_empty() {
                return Ok(false);
            }
            for id in waiting {
                let node = &self.nodes[id];
                let is_taken = match &node.step {
                    Some(Step::Name(pattern)) => pattern.is_match(name, hidden, work)?,
                    Some(Step::Descend) => !hidden.covers(name),
                    _ => false,
                };
                if is_taken {
                    walk.leave(id, Arrival::Matched, &mut entered);
                    let may_take_more = matches!(node.step, Some(Step::Descend));
                    entered.extend(may_take_more.then_some((id, Arrival::Matched)));
                }
            }
        }
    }
}

/// Stands among the entered nodes for the end of the pattern.
const END: NodeId = NodeId::MAX;

/// One path on its way through a graph, at all the nodes that it can be at.
struct Walk<'a> {
    graph: &'a Graph,
    path: Subject<'a>,
    /// For each node and [`Arrival`], the last round in which it was visited.
    visited: Vec<[usize; 2]>,
    /// How often the walk has settled.
    round: usize,
}

impl Walk<'_> {
    /// Goes on from `entered` as far as it can without reading. Returns the nodes that wait for a
    /// name, and whether the path matches if it has no more names.
    fn settle(
        &mut self,
        entered: &mut Vec<(NodeId, Arrival)>,
        work: &mut Work,
    ) -> Result<(Vec<NodeId>, bool), Error> {
        self.round += 1;
        let mut waiting = Vec::new();
        let mut is_at_end = false;
        while let Some((id, arrival)) = entered.pop() {
            work.spend(WORK_PER_VISIT)?;
            if id == END {
                is_at_end |= arrival == Arrival::Matched || self.path.is_directory;
            } else if self.is_new(id, arrival) {
                match self.graph.nodes[id].step {
                    None => self.leave(id, arrival, entered),
                    Some(Step::Directory) => self.leave(id, Arrival::Skipped, entered),
                    Some(Step::Root | Step::Name(_)) => waiting.push(id),
                    Some(Step::Descend) => {
                        waiting.push(id);
                        self.leave(id, Arrival::Skipped, entered);
                    }
                }
            }
        }
        Ok((waiting, is_at_end))
    }

    fn is_new(&mut self, id: NodeId, arrival: Arrival) -> bool {
        std::mem::replace(&mut self.visited[id][arrival as usize], self.round) != self.round
    }

    /// Enters what follows the node `id`.
    fn leave(&self, id: NodeId, arrival: Arrival, entered: &mut Vec<(NodeId, Arrival)>) {
        match &self.graph.nodes[id].next[..] {
            [] => entered.push((END, arrival)),
            next => entered.extend(next.iter().map(|&id| (id, arrival))),
        }
    }
}
