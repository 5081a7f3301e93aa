#![doc = include_str!("../README.md")]

mod comments;
mod delimit;
mod encoding;
mod error;
mod fill;
mod filter;
mod held;
mod input;
mod list;
mod memo;
mod output;
mod pass;
mod quote;
mod renderer;
mod report;

pub use comments::Comments;
pub use error::{Diagnostic, Error};
pub use list::{Listing, Mention, Usage};
pub use quote::Quote;
pub use renderer::{Forms, Renderer, Unset};
