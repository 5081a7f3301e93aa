//! Pattern text to nodes.

use super::bracket::{Bracket, Brackets};
use super::{Atom, Facts, Node, Operator, Set, group, slash, star};
use crate::work::Work;
use crate::{Error, ErrorKind, Options};

/// The most work that parsing may take. It bounds the tree to about four million nodes.
const MOST_WORK: u64 = 200_000_000;
const WORK_PER_BYTE: usize = 48;

/// A parsed pattern.
pub(crate) struct Parsed {
    pub(crate) nodes: Vec<Node>,
    pub(crate) facts: Facts,
    /// The work that it took.
    pub(crate) cost: u64,
}

/// Parses `text`, which is valid in the encoding of `options`.
pub(crate) fn parse(text: &[u8], options: &Options) -> Result<Parsed, Error> {
    let mut left = MOST_WORK;
    let mut parser =
        Parser { options, work: Work(&mut left), added_levels: 0, has_unclosed_group: false };
    parser.work.spend(text.len().saturating_mul(WORK_PER_BYTE))?;
    let mut nodes = parser.sequence(text, 0)?;
    let mut facts = Facts::of(&nodes);
    facts.minds_neighbours |= parser.has_unclosed_group;
    if options.literal_slashes {
        slash::confine(&mut nodes);
    }
    Ok(Parsed { nodes, facts, cost: MOST_WORK - left })
}

struct Parser<'a> {
    options: &'a Options,
    work: Work<'a>,
    /// The most levels that [`star::rewrite`] has added on one way down from the current sequence.
    added_levels: usize,
    has_unclosed_group: bool,
}

impl Parser<'_> {
    /// A whole pattern or one alternative, inside `depth` groups.
    fn sequence(&mut self, text: &[u8], depth: usize) -> Result<Vec<Node>, Error> {
        let added_in_siblings = std::mem::take(&mut self.added_levels);
        let mut nodes = Vec::with_capacity(text.len().min(24));
        let mut brackets = Brackets::new(text, self.options);
        let mut at = 0;
        while at < text.len() {
            at += match self.group_operator(&text[at..]) {
                Some(operator) => self.group(operator, &text[at..], depth, &mut nodes)?,
                None => self.element(text, at, &mut brackets, &mut nodes),
            };
        }
        self.added_levels += star::rewrite(&mut nodes, depth, self.options.max_depth);
        if self.added_levels > self.options.max_depth {
            return Err(Error::new(ErrorKind::TooDeep));
        }
        self.added_levels = self.added_levels.max(added_in_siblings);
        Ok(nodes)
    }

    fn group_operator(&self, text: &[u8]) -> Option<Operator> {
        match text {
            [operator, b'(', ..] if self.options.extglob => Operator::from_byte(*operator),
            _ => None,
        }
    }

    /// Adds the group at the start of `text`, and returns its length.
    fn group(
        &mut self,
        operator: Operator,
        text: &[u8],
        depth: usize,
        nodes: &mut Vec<Node>,
    ) -> Result<usize, Error> {
        let inside = &text[2..];
        let Some(ends) = group::alternative_ends(inside) else {
            self.has_unclosed_group = true;
            self.unclosed_group(operator, text, nodes);
            return Ok(text.len());
        };
        if depth >= self.options.max_depth {
            return Err(Error::new(ErrorKind::TooDeep));
        }
        let mut alternatives = Vec::with_capacity(ends.len());
        let mut start = 0;
        for end in ends {
            self.work.spend(end - start)?;
            alternatives.push(self.sequence(&inside[start..end], depth + 1)?);
            start = end + 1;
        }
        nodes.push(Node::Group(operator, alternatives));
        Ok(start + 2)
    }

    /// From a group that is never closed on, bash compares the text as it is, backslashes and all.
    fn unclosed_group(&self, operator: Operator, mut text: &[u8], nodes: &mut Vec<Node>) {
        if operator.may_be_skipped() && star::star_before(nodes).is_some() {
            return;
        }
        while let Some((c, width)) = self.options.encoding.first(text) {
            nodes.push(self.literal(c));
            text = &text[width..];
        }
    }

    /// Adds what stands at `at`, which is no group, and returns its length.
    fn element(
        &self,
        text: &[u8],
        at: usize,
        brackets: &mut Brackets,
        nodes: &mut Vec<Node>,
    ) -> usize {
        let nothing = || Node::One(Atom::Set(Set::default()));
        let rest = &text[at..];
        let (node, length) = match rest {
            [b'*', ..] if matches!(nodes.last(), Some(Node::Star)) => return 1,
            [b'*', ..] => (Node::Star, 1),
            [b'?', ..] => (Node::One(Atom::Any), 1),
            [b'[', ..] => match brackets.read(at) {
                Bracket::Closed(set, end) => (Node::One(Atom::Set(set)), end - at),
                Bracket::Unclosed => (self.literal('['), 1),
                Bracket::Broken => (nothing(), rest.len()),
            },
            // A backslash at the very end matches itself, except after a star: in bash `a\` matches
            // `a\`, and `*\` matches nothing.
            [b'\\'] if star::star_before(nodes).is_some() => (nothing(), 1),
            _ => {
                let quote = usize::from(matches!(rest, [b'\\', _, ..]));
                match self.options.encoding.first(&rest[quote..]) {
                    Some((c, width)) => (self.literal(c), quote + width),
                    None => (nothing(), rest.len()),
                }
            }
        };
        nodes.push(node);
        length
    }

    fn literal(&self, c: char) -> Node {
        Node::One(Atom::Char(self.options.fold(c)))
    }
}
