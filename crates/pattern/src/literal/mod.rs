//! The first way to match: by searching for literal text.
//!
//! That is all it takes for a [`Simple`] pattern, such as `*.rs`. Of any other pattern, an
//! [`Outline`] tells the text that every match has. A [`Glance`] looks for that text before the real
//! work begins, and the index of a set files the pattern under it.

mod glance;
mod outline;
pub(crate) mod search;
mod simple;

pub(crate) use glance::Glance;
pub(crate) use outline::{Outline, Stretch};
pub(crate) use simple::Simple;
