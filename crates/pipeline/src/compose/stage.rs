use shword_word::ast::SegmentKind;

/// A built-in stage. They are listed in bash's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// `{a,b}` and `{1..9}`.
    Brace,
    /// `~` and `~user`.
    Tilde,
    /// `$x` and `${…}`.
    Param,
    /// `$((…))`. Subscripts and offsets are evaluated even without it.
    Arith,
    /// `$(…)`, backticks and `$(<file)`.
    CmdSubst,
    /// `<(…)` and `>(…)`.
    ProcSubst,
    /// Field splitting on `IFS`. The items of `"$@"` stay apart even without it.
    Split,
    /// Patterns to file names.
    Glob,
}

impl Stage {
    /// The name of the stage's crate, such as `param`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Brace => "brace",
            Self::Tilde => "tilde",
            Self::Param => "param",
            Self::Arith => "arith",
            Self::CmdSubst => "cmdsubst",
            Self::ProcSubst => "procsubst",
            Self::Split => "split",
            Self::Glob => "glob",
        }
    }

    /// The stage that substitutes segments of this kind. Text and quotes have none.
    #[inline]
    pub fn of(kind: &SegmentKind<'_>) -> Option<Self> {
        match kind {
            SegmentKind::Tilde(_) => Some(Self::Tilde),
            SegmentKind::Parameter(_) => Some(Self::Param),
            SegmentKind::Arithmetic(_) => Some(Self::Arith),
            SegmentKind::Command(..) | SegmentKind::File(_) => Some(Self::CmdSubst),
            SegmentKind::Process(..) => Some(Self::ProcSubst),
            _ => None,
        }
    }
}

/// Its [name](Stage::name), so that a [`Pipeline`](crate::Pipeline) takes a stage or a name alike.
impl AsRef<str> for Stage {
    fn as_ref(&self) -> &str {
        self.name()
    }
}
