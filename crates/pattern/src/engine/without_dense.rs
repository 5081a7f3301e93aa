//! Stands in for the complete automaton without the `dfa` feature. None is ever built, so every
//! search falls back on the lazy one.

use super::program::Program;
use super::search::Machine;
use crate::work::Work;
use crate::{Encoding, Error, Options};

#[derive(Debug)]
pub(super) enum Dense {}

impl Dense {
    pub(super) fn build(_: &Program, _: &Options) -> (Option<Self>, usize) {
        (None, 0)
    }
}

impl Machine for &Dense {
    type State = ();
    const WORK_PER_BYTE: usize = 0;

    fn encoding(&self) -> Encoding {
        match **self {}
    }

    fn start(&self) {}

    fn next(&mut self, (): (), _: char, _: &mut Work) -> Result<(), Error> {
        match **self {}
    }

    fn accepts(&self, (): ()) -> bool {
        match **self {}
    }

    fn is_dead(&self, (): ()) -> bool {
        match **self {}
    }

    fn fingerprint(&self, (): ()) -> u64 {
        match **self {}
    }
}
