//! The WebAssembly in the npm package. `ts/engine.ts` is the other side of it.
//!
//! JavaScript sends a call as one value, `[name, subject, options]`, and gets one value back. On
//! the way, Rust asks it for whatever is outside: a variable, the names in a folder, a file.
//! Neither side keeps an object of the other's, so nothing has to be freed.
//!
//! It compiles for any target, so that the workspace's lints see it, and exports nothing there.
#![cfg_attr(not(target_family = "wasm"), allow(dead_code))]

mod allocator;
mod boundary;
mod calls;
mod explain;
mod given;
mod host;
mod matchers;
mod options;
