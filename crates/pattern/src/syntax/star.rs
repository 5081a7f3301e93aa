//! What bash makes of a `*` that a group follows.
//!
//! Bash looks for the rest of the pattern at each character that is left, and so never at the very
//! end: `*@(a|)` does not match `b`. And where nothing is left for a `*!(…)` outside all
//! groups, it matches whatever comes after. Both are written into the tree here, so that no
//! matcher needs to know.

use super::{Atom, Node, Operator};

/// Rewrites one alternative inside `depth` groups, and returns how many levels deeper it has
/// become. Stops past `limit`.
pub(super) fn rewrite(nodes: &mut Vec<Node>, depth: usize, limit: usize) -> usize {
    let mut levels = 0;
    // Everything from `empty_from` on can match the empty string; `is_blocked` if no more can.
    let (mut empty_from, mut is_blocked) = (nodes.len(), false);
    let mut index = nodes.len();
    while index > 0 && levels <= limit {
        index -= 1;
        let Node::Group(operator, _) = nodes[index] else { continue };
        if operator.may_be_skipped() {
            continue;
        }
        let Some(star) = star_before(&nodes[..index]) else { continue };
        while empty_from > index && !is_blocked {
            is_blocked = !nodes[empty_from - 1].matches_empty();
            empty_from -= usize::from(!is_blocked);
        }
        let matches_at_end = operator == Operator::Not && depth == 0;
        if matches_at_end || empty_from <= index {
            let tail = take_tail(nodes, star, index);
            if matches_at_end {
                nodes.push(Node::Group(Operator::Once, vec![tail, Vec::new()]));
            } else {
                nodes.extend(tail);
            }
            levels += 1;
            (index, empty_from, is_blocked) = (star, nodes.len(), false);
        }
    }
    levels
}

/// Whether `node` is `*`, `?`, `?(…)` or `*(…)`, which bash reads together with a `*` before them.
pub(super) fn is_in_run(node: &Node) -> bool {
    match node {
        Node::Group(operator, _) => operator.may_be_skipped(),
        _ => matches!(node, Node::Star | Node::One(Atom::Any)),
    }
}

/// The first `*` in the [run](is_in_run) at the end of `nodes`.
pub(super) fn star_before(nodes: &[Node]) -> Option<usize> {
    let start = nodes.iter().rposition(|node| !is_in_run(node)).map_or(0, |before| before + 1);
    (start..nodes.len()).find(|&index| matches!(nodes[index], Node::Star))
}

/// Takes the nodes from the `*` at `star` on, in a form that needs a character for the group at
/// `group` to start on. The `?`s between the two stay behind.
fn take_tail(nodes: &mut Vec<Node>, star: usize, group: usize) -> Vec<Node> {
    let rest = nodes.split_off(group);
    let mut tail = Vec::new();
    for node in nodes.split_off(star) {
        match node {
            Node::One(_) if tail.is_empty() => nodes.push(node),
            Node::Star if tail.is_empty() => {}
            _ => tail.push(node),
        }
    }
    tail.extend(rest);
    vec![Node::Star, Node::NonEmpty(tail)]
}
