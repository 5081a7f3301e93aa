//! Real scripts, which nobody wrote for us.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Where a system keeps shell scripts.
const FOLDERS: &[&str] =
    &["/etc", "/usr/bin", "/usr/sbin", "/usr/lib/git-core", "/usr/share/bash-completion"];

/// The shell scripts that are installed on this machine, in the order of their paths.
pub fn installed_scripts() -> Vec<PathBuf> {
    let mut paths = Vec::new();
    FOLDERS.iter().for_each(|folder| find_scripts(Path::new(folder), &mut paths));
    paths.sort();
    paths
}

/// Adds the scripts below `folder` that this user can read.
fn find_scripts(folder: &Path, paths: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => find_scripts(&entry.path(), paths),
            Ok(kind) if kind.is_file() && is_script(&entry.path()) => paths.push(entry.path()),
            _ => {}
        }
    }
}

fn is_script(path: &Path) -> bool {
    let mut head = Vec::new();
    let is_readable = File::open(path).and_then(|it| it.take(64).read_to_end(&mut head)).is_ok();
    let line = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let mut words = line.split(|byte| b" /".contains(byte));
    let names_a_shell = line.starts_with(b"#!") && words.any(|it| matches!(it, b"sh" | b"bash"));
    is_readable && (names_a_shell || path.parent().is_some_and(|it| it.ends_with("completions")))
}
