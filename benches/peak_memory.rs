//! Runs its arguments as a command, and prints the most bytes that it had resident.
//!
//! A child's peak starts at that of its parent, so it takes a small parent to measure one.

#[cfg(unix)]
fn main() -> std::io::Result<()> {
    use nix::sys::resource::{UsageWho, getrusage};
    use std::process::{Command, Stdio};

    let mut words = std::env::args_os().skip(1);
    Command::new(words.next().unwrap_or_default()).args(words).stdout(Stdio::null()).status()?;
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    println!("{}", getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() * unit);
    Ok(())
}

#[cfg(not(unix))]
fn main() {}
