//! Turns a pattern with braces into a graph of names, without listing its words.
//!
//! Alternatives that stay inside one name become a group (see [`inline`]). The others fork the
//! graph, and branches that come to the same point with the same unfinished name join again. So
//! forty `{a,b}` make one name, and forty `{a/,b/}` make eighty.

use std::borrow::Cow;

use foldhash::HashMap;

use super::braces::{self, Piece};
use super::graph::{Graph, NodeId};
use super::inline::{self, Groups, Inline};
use super::numbers::Numbers;
use super::step::{Ending, Place};
use super::{PathOptions, split_path};
use crate::work::Work;
use crate::{Error, ErrorKind};

/// This allows some tens of thousands of branches, and some tens of megabytes.
const MOST_WORK: u64 = 100_000_000;
const WORK_PER_BRANCH: usize = 1_000;
const WORK_PER_NAME_BYTE: usize = 100;

pub(super) fn unfold(text: &[u8], options: &PathOptions) -> Result<Graph, Error> {
    // Groups stand in for braces even when extglob is off. Then the pattern's own are quoted.
    let text =
        if options.names.extglob { Cow::Borrowed(text) } else { without_groups(text).into() };
    let mut options = options.clone();
    options.names.extglob = true;
    let groups = if text.contains(&b'(') { Groups::Present } else { Groups::Absent };
    let mut left = MOST_WORK;
    let mut unfold = || {
        let mut items = Items { all: vec![Item::End], groups, work: Work(&mut left) };
        let pieces = braces::parse(&text, options.names.max_depth, &mut items.work)?;
        let first = items.word(&pieces, END)?;
        let Items { all, work, .. } = items;
        let (graph, forks, pending) = (Graph::new(), HashMap::default(), Vec::new());
        Unfolder { items: &all, options: &options, graph, forks, pending, work }.run(first)
    };
    unfold().map_err(|error: Error| match error.kind() {
        ErrorKind::OutOfWork => Error::TOO_MANY_WORDS,
        _ => error,
    })
}

fn without_groups(text: &[u8]) -> Vec<u8> {
    let mut quoted = Vec::new();
    let mut start = 0;
    for (offset, _) in braces::unescaped(text, 0).filter(|&(_, byte)| byte == b'(') {
        quoted.extend_from_slice(&text[start..offset]);
        quoted.push(b'\\');
        start = offset;
    }
    quoted.extend_from_slice(&text[start..]);
    quoted
}

/// An index into [`Items::all`].
type ItemId = usize;
const END: ItemId = 0;

/// A piece of the pattern, with what comes after it.
enum Item {
    End,
    Text(Vec<u8>, ItemId),
    Numbers(Numbers, ItemId),
    /// A list, as the branches to take after each kind of text.
    List {
        after_open: Vec<ItemId>,
        after_solid: Vec<ItemId>,
        otherwise: Vec<ItemId>,
    },
}

struct Items<'w> {
    all: Vec<Item>,
    groups: Groups,
    work: Work<'w>,
}

impl Items<'_> {
    /// Adds `pieces`, to be followed by `next`, and returns the first of their items.
    fn word(&mut self, pieces: &[Piece], next: ItemId) -> Result<ItemId, Error> {
        pieces.iter().try_rfold(next, |next, piece| match piece {
            Piece::Text(text) if text.is_empty() => Ok(next),
            Piece::Text(text) => self.push(Item::Text(text.clone(), next)),
            Piece::Numbers(numbers) => self.push(Item::Numbers(*numbers, next)),
            Piece::List(words) => self.list(words, next),
        })
    }

    fn list(&mut self, words: &[Vec<Piece>], next: ItemId) -> Result<ItemId, Error> {
        let after_open =
            words.iter().map(|word| self.word(word, next)).collect::<Result<Vec<_>, _>>()?;
        let inlines: Vec<_> = words.iter().map(|word| Inline::of(word, self.groups)).collect();
        let mut branches = |may_group: fn(&Inline) -> bool| {
            let grouped: Vec<_> = inlines.iter().flatten().filter(|it| may_group(it)).collect();
            if grouped.len() < 2 {
                return Ok(after_open.clone());
            }
            let others = after_open.iter().zip(&inlines);
            let others = others.filter(|(_, inline)| !inline.as_ref().is_some_and(may_group));
            let mut branches: Vec<_> = others.map(|(&id, _)| id).collect();
            branches.push(self.push(Item::Text(inline::group(&grouped), next))?);
            Ok(branches)
        };
        let after_solid = branches(|_| true)?;
        let otherwise = branches(|inline| inline.is_solid)?;
        self.push(Item::List { after_open, after_solid, otherwise })
    }

    fn push(&mut self, item: Item) -> Result<ItemId, Error> {
        self.work.spend(if let Item::Text(text, _) = &item { text.len() * 4 } else { 0 })?;
        self.all.push(item);
        Ok(self.all.len() - 1)
    }
}

/// A point in the pattern, with the text since the last slash that has been dealt with.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Branch {
    item: ItemId,
    text: Vec<u8>,
    /// The long ranges in `text`, with their offsets.
    numbers: Vec<(usize, Numbers)>,
    place: Place,
}

struct Unfolder<'a> {
    items: &'a [Item],
    options: &'a PathOptions,
    graph: Graph,
    /// The node at which each branch that has been seen forks.
    forks: HashMap<Branch, NodeId>,
    /// The branches that are still to follow, each with its last node.
    pending: Vec<(Branch, NodeId)>,
    work: Work<'a>,
}

impl Unfolder<'_> {
    fn run(mut self, first: ItemId) -> Result<Graph, Error> {
        self.pending.push((Branch { item: first, ..Branch::default() }, Graph::START));
        while let Some((branch, node)) = self.pending.pop() {
            self.advance(branch, node)?;
        }
        Ok(self.graph)
    }

    /// Follows `branch` for one item.
    fn advance(&mut self, mut branch: Branch, mut node: NodeId) -> Result<(), Error> {
        self.work.spend(50 + branch.text.len() + branch.numbers.len())?;
        match &self.items[branch.item] {
            Item::End => return self.cut(&mut branch, node, Ending::EndOfPattern).map(drop),
            Item::Text(text, next) => {
                branch.text.extend_from_slice(text);
                branch.item = *next;
                // A group that is closed later would keep its slashes.
                if !(branch.text.contains(&b'(') && inline::is_open(&branch.text)) {
                    node = self.cut(&mut branch, node, Ending::Slash)?;
                }
            }
            Item::Numbers(numbers, next) if inline::is_open(&branch.text) => {
                return self.fork(branch, node, numbers.words().map(|word| (word, *next)));
            }
            Item::Numbers(numbers, next) => {
                branch.numbers.push((branch.text.len(), *numbers));
                branch.item = *next;
            }
            Item::List { after_open, after_solid, otherwise } => {
                let since_range = branch.numbers.last().map_or(0, |&(offset, _)| offset);
                let branches = match &branch.text[since_range..] {
                    text if inline::is_open(text) => after_open,
                    text if inline::is_solid(text) || !branch.numbers.is_empty() => after_solid,
                    _ => otherwise,
                };
                match branches[..] {
                    [only] => branch.item = only,
                    _ => {
                        return self.fork(
                            branch,
                            node,
                            branches.iter().map(|&id| (Vec::new(), id)),
                        );
                    }
                }
            }
        }
        self.pending.push((branch, node));
        Ok(())
    }

    /// Goes on from `branch` in each of `ways`: some more text, and the item after it.
    fn fork(
        &mut self,
        branch: Branch,
        node: NodeId,
        ways: impl Iterator<Item = (Vec<u8>, ItemId)>,
    ) -> Result<(), Error> {
        if let Some(&known) = self.forks.get(&branch) {
            self.graph.link(node, known);
            return Ok(());
        }
        let fork = self.graph.push(node, None);
        for (more, item) in ways {
            let text = [&branch.text[..], &more].concat();
            self.work
                .spend(WORK_PER_BRANCH + 4 * (text.len() + size_of_val(&branch.numbers[..])))?;
            let numbers = branch.numbers.clone();
            self.pending.push((Branch { item, text, numbers, place: branch.place }, fork));
        }
        self.forks.insert(branch, fork);
        Ok(())
    }

    /// Makes nodes after `node` of the names in `branch` that end in a slash, or of all of them at
    /// the end of the pattern. Returns the last node.
    fn cut(
        &mut self,
        branch: &mut Branch,
        mut node: NodeId,
        until: Ending,
    ) -> Result<NodeId, Error> {
        let mut parts = split_path(&branch.text, &self.options.names);
        let mut done = 0;
        while let Some(part) = parts.next() {
            let ending = if parts.len() == 0 { Ending::EndOfPattern } else { Ending::Slash };
            if ending == Ending::EndOfPattern && until == Ending::Slash {
                break;
            }
            self.work.spend(WORK_PER_BRANCH / 4 + part.len() * WORK_PER_NAME_BYTE)?;
            let count = branch.numbers.partition_point(|&(offset, _)| offset <= done + part.len());
            let numbers = branch.numbers.drain(..count).map(|(offset, it)| (offset - done, it));
            let step = branch.place.read(part, &Vec::from_iter(numbers), ending, self.options)?;
            node = self.graph.push(node, step);
            done += part.len() + 1;
        }
        drop(parts);
        branch.text.drain(..done.min(branch.text.len()));
        branch.numbers.iter_mut().for_each(|(offset, _)| *offset -= done);
        Ok(node)
    }
}
