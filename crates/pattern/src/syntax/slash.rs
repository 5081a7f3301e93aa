//! Keeping wildcards off slashes, for [`Options::literal_slashes`](crate::Options::literal_slashes).

use super::{Atom, Node, Operator, Set, star};

/// Makes each `?` and `*` stop at a slash, but for a `*` that only wildcards follow.
///
/// Bash 5.2 lets a bracket match a slash, unless a `*` has to look for it.
pub(super) fn confine(nodes: &mut [Node]) {
    let mut confined = nodes.len();
    if let Some(star) = star::star_before(nodes) {
        nodes[star..].rotate_left(1);
        confined -= 1;
    }
    let not_slash = || Node::One(Atom::Set(Set::all_but_slash()));
    let mut follows_star = false;
    for node in &mut nodes[..confined] {
        let continues_star = matches!(node, Node::Star) || (follows_star && star::is_in_run(node));
        match node {
            Node::One(Atom::Set(set)) => set.refuses_slash = follows_star,
            Node::One(Atom::Any) => *node = not_slash(),
            Node::One(_) => {}
            Node::Star => *node = Node::Group(Operator::ZeroOrMore, vec![vec![not_slash()]]),
            Node::Group(_, alternatives) => {
                alternatives.iter_mut().for_each(|nodes| confine(nodes));
            }
            Node::NonEmpty(nodes) => confine(nodes),
        }
        follows_star = continues_star;
    }
}
