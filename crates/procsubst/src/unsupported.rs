//! Off Unix no path leads to a pipe.

use std::io;
use std::process::Command;

use shword_cmdsubst::Pipe;
use shword_word::Scope;
use shword_word::ast::Direction;

use crate::Transport;

#[derive(Debug)]
pub(crate) enum Channel {}

impl Channel {
    pub(crate) fn open(
        _: Direction,
        _: Transport,
        _: &Scope<'_>,
    ) -> io::Result<(Self, Vec<u8>, Pipe)> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(crate) fn pass_to(&self, _: &mut Command) {
        match *self {}
    }

    pub(crate) fn close(&mut self) {
        match *self {}
    }
}
