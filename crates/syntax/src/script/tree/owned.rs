//! Cuts a tree loose from the text that it was parsed from.

use std::borrow::Cow;
use std::sync::Arc;

use super::{
    AndOr, Argument, ArithmeticFor, Assignment, Branch, Case, Clause, Command, CommandKind,
    Condition, Connector, Coproc, Descriptor, Element, For, Function, If, List, Pipeline,
    Redirection, Script, Simple, Value,
};
use crate::RawWord;

impl Script<'_> {
    /// This script with text of its own, so that it can outlive its source.
    pub fn into_owned(self) -> Script<'static> {
        self.own()
    }
}

impl Command<'_> {
    /// This command with text of its own. A shell keeps the body of a function this way.
    pub fn into_owned(self) -> Command<'static> {
        self.own()
    }
}

/// A node that has a form which borrows nothing.
trait Own {
    type Owned;

    fn own(self) -> Self::Owned;
}

/// Implements [`Own`] for structs, from the fields that borrow and, after a `;`, the others.
macro_rules! own_structs {
    ($($node:ident { $($borrows:ident),* $(; $($plain:ident),*)? })*) => {$(
        impl Own for $node<'_> {
            type Owned = $node<'static>;

            fn own(self) -> Self::Owned {
                $node { $($borrows: self.$borrows.own(),)* $($($plain: self.$plain),*)? }
            }
        }
    )*};
}

/// The same for enums, from the variants and their fields.
macro_rules! own_enums {
    ($($node:ident { $($variant:ident($($field:ident),*)),* })*) => {$(
        impl Own for $node<'_> {
            type Owned = $node<'static>;

            fn own(self) -> Self::Owned {
                match self {
                    $(Self::$variant($($field),*) => $node::$variant($($field.own()),*),)*
                }
            }
        }
    )*};
}

/// The same for what a variant holds and that borrows nothing.
macro_rules! own_already {
    ($($leaf:ty),*) => {$(
        impl Own for $leaf {
            type Owned = Self;

            fn own(self) -> Self {
                self
            }
        }
    )*};
}

own_structs! {
    Script { list; span, is_unfinished, accident }
    List { items }
    AndOr { first, rest; execution, span }
    Pipeline { commands; is_negated, is_timed, span }
    Command { kind, redirections; pipe, span }
    Redirection { descriptor, target; operator, span, here_doc }
    Simple { assignments, arguments }
    Assignment { name, subscript, value, word; operator, span }
    Element { word, entry }
    If { branches, otherwise }
    Branch { condition, body }
    For { name, words, body }
    ArithmeticFor { start, condition, step, body }
    Case { subject, clauses }
    Clause { patterns, body; end, span }
    Function { name, body }
    Coproc { name, command }
}

own_enums! {
    CommandKind {
        Simple(it), Group(it), Subshell(it), If(it), For(it), ArithmeticFor(it), Select(it),
        While(it), Until(it), Case(it), Conditional(it), Arithmetic(it), Function(it), Coproc(it),
        Invalid(it)
    }
    Condition { Unary(test, word), Binary(left, test, right), Not(it), All(it), Any(it) }
    Argument { Word(it), Assignment(it) }
    Value { Text(it), List(it) }
    Descriptor { Number(it), Variable(it) }
}

own_already!(u32, shword_word::Error, super::UnaryTest, super::BinaryTest);

impl Own for RawWord<'_> {
    type Owned = RawWord<'static>;

    fn own(self) -> Self::Owned {
        self.into_owned()
    }
}

impl Own for Cow<'_, str> {
    type Owned = Cow<'static, str>;

    fn own(self) -> Cow<'static, str> {
        Cow::Owned(self.into_owned())
    }
}

impl Own for (Connector, Pipeline<'_>) {
    type Owned = (Connector, Pipeline<'static>);

    fn own(self) -> Self::Owned {
        (self.0, self.1.own())
    }
}

impl Own for Arc<Command<'_>> {
    type Owned = Arc<Command<'static>>;

    fn own(self) -> Self::Owned {
        Arc::new(Arc::unwrap_or_clone(self).own())
    }
}

impl<T: Own> Own for Box<T> {
    type Owned = Box<T::Owned>;

    fn own(self) -> Self::Owned {
        Box::new((*self).own())
    }
}

impl<T: Own> Own for Option<T> {
    type Owned = Option<T::Owned>;

    fn own(self) -> Self::Owned {
        self.map(T::own)
    }
}

impl<T: Own> Own for Vec<T> {
    type Owned = Vec<T::Owned>;

    fn own(self) -> Self::Owned {
        self.into_iter().map(T::own).collect()
    }
}
