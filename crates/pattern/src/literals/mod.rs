//! Collects the literal text that every match of a pattern holds. A set files its rules under it,
//! and a [`Glance`](crate::glance::Glance) looks for it at the ends of a subject.

mod key;

pub(crate) use key::*;
use smallvec::SmallVec;

use crate::Options;
use crate::syntax::{Atom, Node, Operator};

/// `*.{jpg,png}` is filed under two keys. More than this many are not worth it.
const MOST_SPELLINGS: usize = 12;

/// The keys for one stretch of a rule. Every match has at least one of them.
pub(crate) type Choice = SmallVec<[Key; 1]>;

/// Takes a rule from left to right, as text and gaps.
#[derive(Debug, Default)]
pub(crate) struct Literals {
    /// The ways to spell the text since the last gap. Only the first `spelling_count` are in use,
    /// and the rest are kept for their memory.
    spellings: Vec<Vec<u8>>,
    spelling_count: usize,
    has_had_gap: bool,
    choices: Vec<(Place, Choice)>,
}

impl Literals {
    /// The choices for the rule that `describe` tells of.
    pub(crate) fn of(&mut self, describe: impl FnOnce(&mut Self)) -> &[(Place, Choice)] {
        self.choices.clear();
        self.has_had_gap = false;
        self.begin_run();
        describe(self);
        self.end_run(Place::End);
        &self.choices
    }

    /// Every match goes on with `text`.
    pub(crate) fn text(&mut self, text: &[u8]) {
        for spelling in &mut self.spellings[..self.spelling_count] {
            spelling.extend_from_slice(text);
        }
    }

    /// Every match goes on with text that is not known.
    pub(crate) fn gap(&mut self) {
        self.end_run(Place::Anywhere);
        self.has_had_gap = true;
        self.begin_run();
    }

    /// Every match goes on with a match of `nodes`.
    pub(crate) fn nodes(&mut self, nodes: &[Node], options: &Options) {
        for node in nodes {
            match node {
                // An index that ignores case folds only to ASCII.
                Node::One(Atom::Char(c)) if c.is_ascii() || !options.ignore_case => {
                    self.text(options.encode(*c, &mut [0; 4]));
                }
                _ => match spellings(node, options) {
                    Some(texts) => self.any_of(&texts),
                    None => self.gap(),
                },
            }
        }
    }

    fn any_of(&mut self, texts: &[Vec<u8>]) {
        if self.spelling_count * texts.len() > MOST_SPELLINGS {
            self.gap();
        }
        self.spellings = product(&self.spellings[..self.spelling_count], texts);
        self.spelling_count = self.spellings.len();
    }

    fn begin_run(&mut self) {
        self.spellings.resize_with(self.spellings.len().max(1), Vec::new);
        self.spellings[0].clear();
        self.spelling_count = 1;
    }

    /// `end` is [`Place::End`] if the run is the last of the rule.
    fn end_run(&mut self, end: Place) {
        let spellings = &self.spellings[..self.spelling_count];
        let shortest = spellings.iter().map(Vec::len).min().unwrap_or(0);
        let mut offer = |place: Place, part: &dyn Fn(&[u8]) -> &[u8]| {
            if shortest >= place.shortest_key() {
                let keys = spellings.iter().map(|text| Key::new(part(text), place));
                self.choices.push((place, keys.collect()));
            }
        };
        if !self.has_had_gap {
            offer(Place::Start, &|text| text);
        }
        if end == Place::End {
            offer(Place::End, &|text| text);
        }
        if shortest > LONGEST_KEY {
            // Rules with a long start or end in common differ somewhere between.
            for tail in (LONGEST_KEY..shortest).step_by(LONGEST_KEY / 2).take(8) {
                offer(Place::Anywhere, &|text| &text[text.len() - tail..]);
            }
        }
        if self.has_had_gap && end != Place::End {
            if spellings.iter().all(|text| text.starts_with(b"/")) && shortest > 1 {
                return offer(Place::AfterSlash, &|text| &text[1..]);
            }
            offer(Place::Anywhere, &|text| text);
        }
    }
}

/// All the texts that `node` matches, if they are few and all ASCII.
fn spellings(node: &Node, options: &Options) -> Option<Vec<Vec<u8>>> {
    let all = match node {
        Node::One(Atom::Char(c)) if c.is_ascii() => vec![vec![*c as u8]],
        Node::One(Atom::Set(set)) => {
            set.few_ascii_members(MOST_SPELLINGS, options)?.into_iter().map(|it| vec![it]).collect()
        }
        Node::Group(operator @ (Operator::Once | Operator::Optional), alternatives) => {
            let mut all = Vec::from_iter(operator.may_be_skipped().then(Vec::new));
            for nodes in alternatives {
                all.extend(spellings_of_all(nodes, options)?);
                (all.len() <= MOST_SPELLINGS).then_some(())?;
            }
            all
        }
        _ => return None,
    };
    (!all.is_empty()).then_some(all)
}

fn spellings_of_all(nodes: &[Node], options: &Options) -> Option<Vec<Vec<u8>>> {
    let mut all = vec![Vec::new()];
    for node in nodes {
        match node.as_ascii() {
            Some(byte) => all.iter_mut().for_each(|text| text.push(byte)),
            None => all = product(&all, &spellings(node, options)?),
        }
        (all.len() <= MOST_SPELLINGS).then_some(())?;
    }
    Some(all)
}

fn product(starts: &[Vec<u8>], ends: &[Vec<u8>]) -> Vec<Vec<u8>> {
    starts.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat())).collect()
}
