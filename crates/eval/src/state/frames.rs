//! The variables that last only as long as a function or a command.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Entry, Kind, State};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FrameKind {
    /// The variables of `local`.
    Function,
    /// The assignments before a command's name, as in `LC_ALL=C sort`.
    Temporary,
}

/// Variables that hide others of the same name until a function or a command ends.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(super) kind: FrameKind,
    pub(super) locals: BTreeMap<Arc<str>, Local>,
}

#[derive(Clone)]
pub(super) struct Local {
    pub(super) entry: Arc<Entry>,
    /// After `ls && local x`, it is not: an assignment to `x` may then reach the caller's.
    pub(super) is_sure: bool,
}

impl Frame {
    pub(crate) fn new(kind: FrameKind) -> Arc<Self> {
        Arc::new(Self { kind, locals: BTreeMap::new() })
    }

    /// Whether `name` is no longer as it was in the frame `before`.
    pub(crate) fn is_changed(&self, name: &str, before: &Self) -> bool {
        let [now, before] =
            [self, before].map(|it| it.locals.get(name).map(|it| Arc::as_ptr(&it.entry)));
        now != before
    }

    /// Whether the temporary value of `name` may last. After `x=1 f`, an `export x` in `f` makes it
    /// last in some releases of bash and not in others.
    pub(crate) fn may_outlast(&self, name: &str) -> bool {
        self.locals.get(name).is_some_and(|it| it.entry.kind() == Kind::Anything)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.locals.keys().map(|name| &**name)
    }
}

impl State {
    pub(crate) fn push_frame(&mut self, frame: Arc<Frame>) {
        self.frames.push(frame);
    }

    pub(crate) fn pop_frame(&mut self) -> Option<Arc<Frame>> {
        self.frames.pop()
    }

    /// The innermost frame that has `name`, of those below the number `end`.
    pub(super) fn frame_with(&self, name: &str, end: usize) -> Option<usize> {
        self.frames[..end].iter().rposition(|frame| frame.locals.contains_key(name))
    }

    /// The kind of the frame whose `name` hides the global one.
    pub(crate) fn hider_of(&self, name: &str) -> Option<FrameKind> {
        self.frame_with(name, self.frames.len()).map(|frame| self.frames[frame].kind)
    }

    pub(super) fn innermost(&self, kind: FrameKind) -> Option<usize> {
        self.frames.iter().rposition(|frame| frame.kind == kind)
    }

    pub(crate) fn is_in_function(&self) -> bool {
        self.innermost(FrameKind::Function).is_some()
    }

    /// Whether the running function has made `name` local already.
    pub(crate) fn is_local(&self, name: &str) -> bool {
        self.innermost(FrameKind::Function)
            .is_some_and(|it| self.frames[it].locals.contains_key(name))
    }
}
