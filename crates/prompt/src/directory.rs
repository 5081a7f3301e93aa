//! `\w` and `\W`.

use std::borrow::Cow;

use shword_word::{Encoding, Result, Scope};

use crate::Machine;
use crate::escapes::pay_for;

const ELLIPSIS: &[u8] = b"...";

/// How much of the working directory to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Whole,
    Last,
}

pub(crate) fn show(part: Part, scope: &mut Scope<'_>, machine: &dyn Machine) -> Result<Vec<u8>> {
    let settings = scope.settings();
    let path = scope
        .text("PWD")
        .or_else(|| Some(settings.directory.as_ref()?.as_os_str().as_encoded_bytes().into()))
        .or_else(|| machine.directory().map(Cow::Owned))
        .unwrap_or(Cow::Borrowed(b"."));
    let home = scope.text("HOME").unwrap_or_default();
    let kept = scope.text("PROMPT_DIRTRIM").unwrap_or_default();
    pay_for(path.len() + home.len() + kept.len(), scope)?;

    let mut shown = match part {
        Part::Last if path != home => last_part(&path).to_vec(),
        _ => with_tilde(&path, &home),
    };
    let kept = std::str::from_utf8(kept.trim_ascii()).ok().and_then(|number| number.parse().ok());
    if let Some(kept @ 1..) = kept {
        trim(&mut shown, kept);
    }
    Ok(visible(&shown, settings.locale.encoding()))
}

/// What follows the last slash. A root is its own last part.
pub(crate) fn last_part(path: &[u8]) -> &[u8] {
    match path {
        b"/" | b"//" => path,
        _ => path.rsplit(|&byte| byte == b'/').next().unwrap_or(path),
    }
}

fn with_tilde(path: &[u8], home: &[u8]) -> Vec<u8> {
    match path.strip_prefix(home) {
        Some(rest @ ([] | [b'/', ..])) if home.len() > 1 => [b"~", rest].concat(),
        _ => path.to_vec(),
    }
}

/// Applies `PROMPT_DIRTRIM`: with 2 parts `kept`, `~/src/app/a/b` becomes `~/.../a/b`. A path stays
/// as it is if that would not shorten it.
fn trim(path: &mut Vec<u8>, kept: usize) {
    let slashes = || path.iter().enumerate().filter(|(_, byte)| **byte == b'/').map(|(at, _)| at);
    let start = if path.starts_with(b"~") { slashes().next().map_or(0, |at| at + 1) } else { 0 };
    if let Some(end) = slashes().nth_back(kept - 1).filter(|&end| end > start + ELLIPSIS.len()) {
        path.splice(start..end, ELLIPSIS.iter().copied());
    }
}

/// Writes control characters as `^A`, and the high bytes of a one-byte encoding as `M-a`.
pub(crate) fn visible(text: &[u8], encoding: Encoding) -> Vec<u8> {
    let mut shown = Vec::with_capacity(text.len());
    for &byte in text {
        match byte {
            b'\t' => shown.push(byte),
            ..0x20 | 0x7f => shown.extend([b'^', byte ^ 0x40]),
            0x80 if encoding == Encoding::Bytes => shown.extend(b"M-"),
            0x81.. if encoding == Encoding::Bytes => shown.extend([b'M', b'-', byte & 0x7f]),
            _ => shown.push(byte),
        }
    }
    shown
}
