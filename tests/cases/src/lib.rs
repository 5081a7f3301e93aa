//! Test cases that run through both shword and bash.
//!
//! ```
//! use shword_cases::{Row, Sandbox};
//!
//! let row = Row::parse("IFS=:; x=a::b ⇒ $x ⇒ [a] [] [b]")?;
//! assert_eq!(Sandbox::new()?.library(&row.case)?.to_string(), row.answer);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod bash;
mod case;
mod installed;
mod library;
mod notation;
mod sandbox;
mod setup;
mod table;
mod tame;

pub use answer::{Answer, Outcome};
pub use bash::Bash;
pub use case::{Case, DEFAULT_IFS, Place};
pub use installed::installed_scripts;
pub use sandbox::Sandbox;
pub use table::{Row, Table, repository};
