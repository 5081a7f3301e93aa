//! The literal text that every match of a pattern has.

use smallvec::{SmallVec, smallvec};

use crate::Options;
use crate::syntax::{Atom, Node, Operator};

/// Text with more spellings than this counts as unknown.
const MOST_SPELLINGS: usize = 12;

/// The ways to spell a stretch of known text. Every match has one of them there.
pub(crate) type Stretch = SmallVec<[Spelling; 1]>;
type Spelling = SmallVec<[u8; 32]>;

/// A pattern as stretches of known text, with unknown text between them. `src/*.[ch]` has two:
/// `src/`, and `.c` or `.h`.
///
/// The first stretch is the start of a match, and the last is its end. Those two may be empty.
#[derive(Debug)]
pub(crate) struct Outline {
    before_gaps: SmallVec<[Stretch; 3]>,
    last: Stretch,
}

impl Default for Outline {
    /// That of the empty pattern. The methods below add to it, from left to right.
    #[inline]
    fn default() -> Self {
        Self { before_gaps: SmallVec::new(), last: empty() }
    }
}

impl Outline {
    pub(crate) fn start(&self) -> &Stretch {
        self.before_gaps.first().unwrap_or(&self.last)
    }

    /// The stretches between the start and the end.
    pub(crate) fn middle(&self) -> &[Stretch] {
        self.before_gaps.get(1..).unwrap_or_default()
    }

    pub(crate) fn end(&self) -> &Stretch {
        &self.last
    }

    /// Every match goes on with `text`.
    pub(crate) fn text(&mut self, text: &[u8]) {
        self.last.iter_mut().for_each(|spelling| spelling.extend_from_slice(text));
    }

    /// Every match goes on with text that is not known.
    pub(crate) fn gap(&mut self) {
        if self.before_gaps.is_empty() || self.last.iter().any(|spelling| !spelling.is_empty()) {
            self.before_gaps.push(std::mem::replace(&mut self.last, empty()));
        }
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
                    Some(choices) => self.any_of(&choices),
                    None => self.gap(),
                },
            }
        }
    }

    fn any_of(&mut self, choices: &[Spelling]) {
        if let [only] = choices {
            return self.text(only);
        }
        if self.last.len() * choices.len() > MOST_SPELLINGS {
            self.gap();
        }
        let mut all = Stretch::with_capacity(self.last.len() * choices.len());
        for start in &self.last {
            for choice in choices {
                let mut spelling = Spelling::from_slice(start);
                spelling.extend_from_slice(choice);
                all.push(spelling);
            }
        }
        self.last = all;
    }
}

fn empty() -> Stretch {
    smallvec![Spelling::new()]
}

/// All the texts that a bracket or a group matches, if they are few.
fn spellings(node: &Node, options: &Options) -> Option<Stretch> {
    let mut all = Stretch::new();
    match node {
        Node::One(Atom::Set(set)) => {
            let members = set.few_ascii_members(MOST_SPELLINGS, options)?;
            all.extend(members.chunks(1).map(Spelling::from_slice));
        }
        Node::Group(operator @ (Operator::Once | Operator::Optional), alternatives) => {
            all.extend(operator.may_be_skipped().then(Spelling::new));
            for nodes in alternatives {
                let mut outline = Outline::default();
                outline.nodes(nodes, options);
                all.extend(outline.last);
                (outline.before_gaps.is_empty() && all.len() <= MOST_SPELLINGS).then_some(())?;
            }
        }
        _ => {}
    }
    (!all.is_empty()).then_some(all)
}
