//! Runs the Rust examples in the README and under `docs/` as doc tests.
#![cfg(doctest)]

#[doc = include_str!("../README.md")]
struct Readme;

#[doc = include_str!("../docs/composing.md")]
struct Composing;

#[doc = include_str!("../docs/values.md")]
struct Values;

#[doc = include_str!("../docs/dotenv.md")]
struct Dotenv;

#[doc = include_str!("../docs/patterns.md")]
struct Patterns;

#[doc = include_str!("../docs/security.md")]
struct Security;
