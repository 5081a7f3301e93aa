//! Refuses a request that would fill the memory, before it is parsed.

use shword::{Limit, Limits};

/// A line is copied up to three times on its way to being a request.
const MEMORY_PER_BYTE: u64 = 4;
/// The three bytes of `"",` become a value, a text and an argument, and an object takes far more.
const MEMORY_PER_VALUE: u64 = 256;

/// How large a request may be.
pub(super) struct SizeLimit {
    pub(super) bytes: u64,
    values: u64,
}

impl SizeLimit {
    /// It grows with the `bytes` limit. A low limit is for results, and does not shrink it.
    pub(super) fn of(limits: &Limits) -> Self {
        let memory = limits.get(Limit::Bytes).max(Limits::new().get(Limit::Bytes));
        Self { bytes: memory / MEMORY_PER_BYTE, values: memory / MEMORY_PER_VALUE }
    }

    /// The message of a `request` error, if `line` is too large.
    pub(super) fn check(&self, line: &[u8]) -> Result<(), String> {
        let (most, unit) = match line.len() as u64 {
            len if len > self.bytes => (self.bytes, "bytes"),
            len if len > self.values && keys_and_values(line) > self.values => {
                (self.values, "keys and values")
            }
            _ => return Ok(()),
        };
        Err(format!("the request has more than {most} {unit}; split it, or raise `--limit bytes`"))
    }
}

/// Each but the first comes after one of `[ { , :` that is in no string.
fn keys_and_values(json: &[u8]) -> u64 {
    let (mut count, mut is_in_string) = (1, false);
    let mut bytes = json.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => is_in_string = !is_in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' | b',' | b':' if !is_in_string => count += 1,
            _ => {}
        }
    }
    count
}
