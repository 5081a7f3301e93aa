//! A path pattern whose braces stand for too many words to list.
//!
//! The pattern is read from left to right. Each alternative of a list starts a branch, and its text
//! becomes nodes as soon as nothing that follows can change what it means. Branches that are left
//! with the same unread text join again, so forty `{a*,b/}` make some hundred nodes and not 2⁴⁰ words.
//!
//! Some text has to wait, since bash expands braces before it reads a pattern:
//!
//! | Pattern | What waits | Why |
//! |---|---|---|
//! | `{*,a}*`, `{.,a}.` | `*`, `.` | the name may come out as `**` or `..` |
//! | `[{a,b}]`, `+({a,b})` | `[a`, `+(a` | the bracket or the group is still open |
//! | `{a*,b}!(c)` | `*` | a `*` before a group is read in a way of its own |

use std::collections::BTreeMap;

use super::PathOptions;
use super::braces::{Piece, closed_bracket};
use super::names::{Rests, TidyPath, WORK_PER_NAME, after_globstar, cut_first};
use super::numbers::Numbers;
use super::step::{NamePattern, Progress, Sequel, Step, takes_patterns};
use crate::literal::Outline;
use crate::locale::is_continuation;
use crate::matcher::Matcher;
use crate::work::{Result, Work};
use crate::{Encoding, Error, Hidden};

const WORK_PER_BRANCH: usize = 300;
const WORK_PER_COMPILED_BYTE: usize = 100;

/// An index into [`Graph::nodes`].
type NodeId = usize;
/// Where a relative path starts, and where an absolute one does.
const RELATIVE: NodeId = 0;
const ABSOLUTE: NodeId = 1;

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// Each names the nodes that lead to it, and comes after them.
    nodes: Vec<Node>,
    /// A path matches if it gets here with nothing left.
    end: NodeId,
    encoding: Encoding,
    /// Text that every match ends with: the `.png` of `{1..999}.png`.
    ending: Box<[u8]>,
}

#[derive(Clone, Debug)]
enum Node {
    Start,
    /// Where two branches meet.
    Join(NodeId, NodeId),
    Name(NodeId, NamePattern),
    Part(NodeId, Part),
    Globstar(NodeId),
    /// A slash at the end.
    Directory(NodeId),
    /// Stands before a `**` at the end, which finds `a/` and `a/b` in `a/**`, but no file called `a`.
    MoreOrDirectory(NodeId),
}

/// Some characters of a name, with more to follow.
#[derive(Clone, Debug)]
struct Part {
    matcher: Matcher,
    starts_name: bool,
    /// A range that follows. Its first character is also the last that `matcher` matches.
    numbers: Option<Numbers>,
}

impl Graph {
    /// The graph for `pieces`, which are those of `text`.
    pub(super) fn new(
        text: &[u8],
        pieces: &[Piece],
        options: &PathOptions,
        work: &mut Work,
    ) -> Result<Self, Error> {
        // A backslash at the very end also means something else after a `*`.
        let has_groups = (options.names.extglob && text.contains(&b'(')) || text.ends_with(b"\\");
        let mut builder =
            Builder { nodes: vec![Node::Start, Node::Start], options, has_groups, work };
        let (start, mut ends) = (Branches::from([(Unread::default(), RELATIVE)]), Branches::new());
        for (unread, node) in builder.word(pieces, start)? {
            let (_, end) = builder.text(unread, node, b"", Sequel::None)?;
            builder.join(&mut ends, (Unread::default(), end));
        }
        let is_literal = !has_groups && !options.names.ignore_case;
        let ending =
            text.rsplit(|&byte| !(is_literal && (byte.is_ascii_alphanumeric() || byte == b'.')));
        let ending = ending.take(1).flatten().copied().collect();
        let (nodes, end) = (builder.nodes, ends[&Unread::default()]);
        Ok(Self { nodes, end, encoding: options.names.encoding, ending })
    }

    pub(super) fn describe(&self, outline: &mut Outline) {
        outline.gap();
        outline.text(&self.ending);
        outline.text(b"/");
    }

    #[inline(never)]
    pub(super) fn is_match(&self, path: TidyPath, hidden: Hidden, work: &mut Work) -> Result<bool> {
        work.spend(self.nodes.len() * WORK_PER_NAME)?;
        // For each node, what may be left of the path after it.
        let mut reached = vec![Rests::new(); self.nodes.len()];
        reached[if path.is_absolute { ABSOLUTE } else { RELATIVE }].push(path.names);
        for (id, node) in self.nodes.iter().enumerate() {
            let mut next = Rests::new();
            let from = |id: NodeId| reached[id].iter().copied();
            match *node {
                Node::Start => continue,
                Node::Join(a, b) => next.extend(from(a).chain(from(b))),
                Node::MoreOrDirectory(before) => {
                    next.extend(from(before).filter(|rest| !rest.is_empty() || path.is_directory))
                }
                Node::Directory(before) => next.extend(from(before).filter(|_| path.is_directory)),
                Node::Globstar(before) => {
                    next.extend(after_globstar(&reached[before], hidden).map(|(rest, _)| rest))
                }
                Node::Name(before, ref pattern) => {
                    for (name, after) in from(before).map(cut_first) {
                        work.spend_on_scan(name.len())?;
                        next.extend(pattern.is_match(name, hidden, work)?.then_some(after));
                    }
                }
                Node::Part(before, ref part) => {
                    work.spend(reached[before].len() * path.names.len() / 16)?;
                    let names_after = |rest: &[u8]| cut_first(rest).1.len();
                    for rests in reached[before].chunk_by(|a, b| names_after(a) == names_after(b)) {
                        part.take(rests, self.encoding, hidden, work, &mut next)?;
                    }
                }
            }
            work.spend(next.len() * WORK_PER_NAME)?;
            next.sort_unstable_by_key(|rest| std::cmp::Reverse(rest.len()));
            next.dedup_by_key(|rest| rest.len());
            reached[id] = next;
        }
        Ok(reached[self.end].iter().any(|rest| rest.is_empty()))
    }
}

impl Part {
    /// Adds to `next` what is left of `rests` after this part. They all start in the same name.
    fn take<'s>(
        &self,
        rests: &[&'s [u8]],
        encoding: Encoding,
        hidden: Hidden,
        work: &mut Work,
        next: &mut Rests<'s>,
    ) -> Result<()> {
        let longest = rests[0];
        let (name, _) = cut_first(longest);
        if self.starts_name && !takes_patterns(name) {
            return Ok(());
        }
        // Under `dotglob` the `.` that `.a` starts with must not pass for the name `.`.
        let hidden = if self.starts_name && hidden.covers(name) {
            Hidden::DotFiles
        } else {
            Hidden::Nothing
        };
        let is_utf8 = encoding == Encoding::Utf8 && std::str::from_utf8(name).is_ok();
        for end in 1..=name.len() {
            let may_end_here = match self.numbers {
                Some(_) => matches!(name[end - 1], b'-' | b'0'..=b'9'),
                None => !is_utf8 || name.get(end).is_none_or(|&byte| !is_continuation(byte)),
            };
            if !may_end_here {
                continue;
            }
            for start in
                rests.iter().map(|rest| longest.len() - rest.len()).take_while(|&start| start < end)
            {
                work.spend_on_scan(end - start)?;
                if self.matcher.is_match(&name[start..end], hidden, work)? {
                    match self.numbers {
                        None => next.push(&longest[end..]),
                        Some(numbers) => {
                            next.extend(numbers.after_each(&longest[end - 1..], work)?)
                        }
                    }
                    break;
                }
            }
        }
        Ok(())
    }
}

/// The text of a branch that has not become nodes yet.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Unread {
    text: Vec<u8>,
    progress: Progress,
}

/// Each branch, with its last node.
type Branches = BTreeMap<Unread, NodeId>;
type Branch = (Unread, NodeId);

struct Builder<'a, 'w> {
    nodes: Vec<Node>,
    options: &'a PathOptions,
    /// Whether the pattern has groups of its own, besides those that stand for braces.
    has_groups: bool,
    work: &'a mut Work<'w>,
}

impl Builder<'_, '_> {
    /// Goes on from each of `branches` with `pieces`.
    fn word(&mut self, pieces: &[Piece], mut branches: Branches) -> Result<Branches, Error> {
        for piece in pieces {
            let mut next = Branches::new();
            match piece {
                Piece::List(words) => {
                    for word in words {
                        for branch in self.word(word, branches.clone())? {
                            self.join(&mut next, branch);
                        }
                    }
                }
                Piece::Text(text) => {
                    for (unread, node) in branches {
                        let branch = self.text(unread, node, text, Sequel::Unknown)?;
                        self.join(&mut next, branch);
                    }
                }
                Piece::Numbers(numbers) => {
                    for branch in branches {
                        self.numbers(branch, *numbers, &mut next)?;
                    }
                }
            }
            branches = next;
        }
        Ok(branches)
    }

    /// Goes on from one branch with `more` text.
    fn text(
        &mut self,
        Unread { mut text, mut progress }: Unread,
        mut node: NodeId,
        more: &[u8],
        sequel: Sequel,
    ) -> Result<Branch, Error> {
        self.work.spend(WORK_PER_BRANCH + (text.len() + more.len()) * 8)?;
        text.extend_from_slice(more);
        // A group that is closed later would keep its slashes.
        if sequel == Sequel::Unknown && text.contains(&b'(') && self.settled_length(&text).is_none()
        {
            return Ok((Unread { text, progress }, node));
        }
        let rest = progress.read(&text, sequel, self.options, |step| {
            node = match step {
                Step::Root => ABSOLUTE,
                Step::Name(pattern) => self.push(Node::Name(node, pattern)),
                Step::Globstar => self.push(Node::Globstar(node)),
                Step::Directory => self.push(Node::Directory(node)),
            };
        })?;
        if let (Sequel::None, Node::Globstar(before)) = (sequel, &self.nodes[node]) {
            let before = self.push(Node::MoreOrDirectory(*before));
            node = self.push(Node::Globstar(before));
        }
        let (settled, mut rest) = rest.split_at(self.settled_length(rest).unwrap_or(0));
        if !settled.is_empty() {
            node = self.part(node, settled, progress, None)?;
            progress = Progress::PartOfName;
        }
        self.work.spend((text.len() - rest.len()) * WORK_PER_COMPILED_BYTE)?;
        // More stars than three mean the same as three, so such branches can join.
        while rest.ends_with(b"****") {
            rest = &rest[..rest.len() - 1];
        }
        Ok((Unread { text: rest.to_vec(), progress }, node))
    }

    /// Goes on from one branch with a range. It is listed only if its digits would have to wait.
    fn numbers(
        &mut self,
        (unread, node): Branch,
        numbers: Numbers,
        next: &mut Branches,
    ) -> Result<(), Error> {
        let text = [&unread.text[..], b"[-0123456789]"].concat();
        if self.settled_length(&unread.text).is_some()
            && self.settled_length(&text) == Some(text.len())
        {
            self.work.spend(WORK_PER_BRANCH + text.len() * WORK_PER_COMPILED_BYTE)?;
            let node = self.part(node, &text, unread.progress, Some(numbers))?;
            self.join(next, (Unread { text: Vec::new(), progress: Progress::PartOfName }, node));
            return Ok(());
        }
        for word in numbers.words() {
            let branch = self.text(unread.clone(), node, &word, Sequel::Unknown)?;
            self.join(next, branch);
        }
        Ok(())
    }

    /// How much of `text` means the same whatever follows. `None` if a bracket or a group is open.
    fn settled_length(&self, text: &[u8]) -> Option<usize> {
        let (mut at, mut depth, mut length) = (0, 0_usize, 0);
        // Where nothing is left for it, `*!(…)` matches whatever the rest of the name's pattern is.
        let (mut has_star, mut has_star_then_not) = (false, false);
        while at < text.len() {
            // A `*` or a dot may join with what follows, and so may the sign of a group.
            let may_end_here = match text[at..] {
                [b'\\', b'.', ..] | [b'*' | b'.' | b'(', ..] | [b'\\'] => false,
                [b'?' | b'+' | b'@' | b'!', b'(', ..] => false,
                [b'?' | b'+' | b'@' | b'!' | b')', ..] => !self.has_groups,
                _ => true,
            };
            match text[at..] {
                [b'\\', _, ..] => at += 1,
                [b'[', ..] => at = closed_bracket(text, at)?,
                [b'(', ..] => depth += 1,
                [b')', ..] => depth = depth.saturating_sub(1),
                [b'*', ..] => has_star = true,
                [b'!', b'(', ..] => has_star_then_not |= has_star,
                _ => {}
            }
            at += 1;
            if may_end_here && depth == 0 && !has_star_then_not {
                length = at;
            }
        }
        (depth == 0).then_some(length)
    }

    fn part(
        &mut self,
        before: NodeId,
        text: &[u8],
        progress: Progress,
        numbers: Option<Numbers>,
    ) -> Result<NodeId, Error> {
        let matcher = Matcher::new(text, &self.options.names)?;
        Ok(self.push(Node::Part(
            before,
            Part { matcher, starts_name: progress != Progress::PartOfName, numbers },
        )))
    }

    /// Adds a branch to `branches`, joined with any that has the same unread text.
    fn join(&mut self, branches: &mut Branches, (unread, node): Branch) {
        let joined = branches.entry(unread).or_insert(node);
        if *joined != node {
            *joined = self.push(Node::Join(*joined, node));
        }
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}
