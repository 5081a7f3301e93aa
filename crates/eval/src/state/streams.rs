//! What is known of the shell's descriptors: which are open, what can be read, and what a
//! substitution has printed so far.

use std::sync::Arc;

use shword_word::Span;

use crate::reason::Reason;
use crate::value::{Few, Hole, Joining, Text, Vague};

/// What standard input holds.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) enum Input {
    #[default]
    Unknown,
    /// A here-document or a here-string, and how much of it has been read.
    Text(Arc<[u8]>, usize),
    /// The script itself, as in `bash <<END`. To read it changes the commands that are to come.
    Script,
}

/// The part that redirections change, and that comes back when they end.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Descriptors {
    /// A bit for each of the descriptors 0 to 9 that is sure to be open.
    open: u16,
    pub(crate) input: Input,
    /// Whether standard output goes to the innermost `$(…)`.
    pub(crate) is_output_captured: bool,
}

impl Descriptors {
    pub(crate) fn is_open(&self, number: u32) -> bool {
        number < 10 && self.open & 1 << number != 0
    }

    /// Notes whether `number` is sure to be open from now on.
    pub(crate) fn set_open(&mut self, number: u32, is_open: bool) {
        let bit = if number < 10 { 1 << number } else { 0 };
        self.open = if is_open { self.open | bit } else { self.open & !bit };
    }
}

/// What a substitution has printed.
#[derive(Clone, Default)]
pub(crate) struct Printed {
    pub(crate) text: Text,
    /// Whether the text ends in a hole for all that is still to come. A program may leave a child
    /// behind that prints later, so in `$(echo a; make; echo b)` only the `a` has a known place.
    is_open_ended: bool,
}

impl Printed {
    fn leave_open(&mut self, place: Span) {
        if !std::mem::replace(&mut self.is_open_ended, true) {
            self.text.push_hole(Hole::new(Reason::Command, place));
        }
    }
}

impl Vague for Printed {
    fn covers(&self, other: &Self) -> bool {
        (self.is_open_ended || !other.is_open_ended) && self.text.covers(&other.text)
    }

    fn blur(&self, other: &Self, cause: Span) -> Self {
        let start = self.text.blur(&other.text, cause);
        let mut blurred = Self { text: start.start().into(), is_open_ended: false };
        blurred.leave_open(cause);
        blurred
    }
}

#[derive(Clone)]
pub(crate) struct Streams {
    pub(crate) descriptors: Descriptors,
    /// Whether any redirection may fail, as after `ulimit -n 3` or in a restricted shell.
    pub(crate) is_fragile: bool,
    /// What the innermost `$(…)` has printed. `None` outside one.
    pub(crate) printed: Option<Arc<Few<Printed>>>,
}

impl Streams {
    pub(super) fn new() -> Self {
        let input = Input::Unknown;
        let descriptors = Descriptors { open: 0b111, input, is_output_captured: false };
        Self { descriptors, is_fragile: false, printed: None }
    }

    /// Begins a `$(…)` at `place`.
    pub(crate) fn capture(&mut self, place: Span) {
        // With a standard descriptor closed, the pipe itself may get that number.
        let is_sound = self.descriptors.open & 0b111 == 0b111 && !self.is_fragile;
        self.printed = Some(Arc::new(Few::One(Printed::default())));
        self.descriptors.is_output_captured = true;
        self.descriptors.set_open(1, true);
        if !is_sound {
            self.lose_output(place);
        }
    }

    /// Writes `text` to standard output.
    pub(crate) fn print(&mut self, text: &Text) {
        if let (Some(printed), true) = (&mut self.printed, self.descriptors.is_output_captured) {
            Arc::make_mut(printed).change(|it| match it.is_open_ended {
                true => {}
                false => it.text.append(text),
            });
        }
    }

    /// From `place` on, anything may reach the innermost `$(…)`.
    pub(crate) fn lose_output(&mut self, place: Span) {
        if let Some(printed) = &mut self.printed {
            Arc::make_mut(printed).change(|it| it.leave_open(place));
        }
    }

    /// Something may have read any part of the input.
    pub(crate) fn lose_input(&mut self) {
        if self.descriptors.input != Input::Script {
            self.descriptors.input = Input::Unknown;
        }
    }

    /// A program runs at `place`, which may read and write as it likes.
    pub(crate) fn lend(&mut self, place: Span) {
        self.lose_input();
        if self.descriptors.is_output_captured {
            self.lose_output(place);
        }
    }

    /// About how many bytes the next change of what was printed may have to copy.
    pub(crate) fn size(&self) -> usize {
        let shared =
            self.printed.iter().filter(|it| Arc::strong_count(it) > 1 || it.all().len() > 1);
        shared.flat_map(|it| it.all()).map(|it| it.text.size()).sum()
    }

    /// Allows that they may also be as in `other`. Returns whether that is news.
    pub(super) fn join(&mut self, other: &Self, how: Joining) -> bool {
        let before = (self.descriptors.clone(), self.is_fragile);
        let mut is_news = match (&mut self.printed, &other.printed) {
            (Some(mine), Some(theirs)) if !Arc::ptr_eq(mine, theirs) => {
                Arc::make_mut(mine).join(theirs, how)
            }
            _ => false,
        };
        let theirs = &other.descriptors;
        if self.descriptors.is_output_captured != theirs.is_output_captured {
            is_news |= self.printed.iter().flat_map(|it| it.all()).any(|it| !it.is_open_ended);
            self.lose_output(how.cause);
        }
        match &theirs.input {
            Input::Script => self.descriptors.input = Input::Script,
            input if *input != self.descriptors.input => self.lose_input(),
            _ => {}
        }
        self.descriptors.open &= theirs.open;
        self.is_fragile |= other.is_fragile;
        is_news || before != (self.descriptors.clone(), self.is_fragile)
    }
}
