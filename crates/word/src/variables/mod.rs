//! Variables, and the places that they come from.

mod associative;
mod attributes;
mod map;
mod process;
mod random;
mod shell;
mod source;
mod table;
mod value;

pub use associative::AssociativeArray;
pub use attributes::{Attribute, Attributes};
pub use map::VariableMap;
pub use shell::ShellVariables;
pub use source::{Environment, FromFn, Layered, TryFromFn, Variables};
pub use value::{IndexedArray, Key, Value, Variable};

/// Whether a variable's name can begin with `byte`.
#[inline]
pub const fn is_name_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

/// Whether a variable's name can go on with `byte`.
#[inline]
pub const fn is_name_byte(byte: u8) -> bool {
    // One load, where comparing takes three branches.
    const TABLE: &[bool; 256] = &{
        let mut table = [false; 256];
        let mut byte = 0_u8;
        while byte.is_ascii() {
            table[byte as usize] = is_name_start(byte) || byte.is_ascii_digit();
            byte += 1;
        }
        table
    };
    TABLE[byte as usize]
}

/// Whether `text` can be a variable's name.
#[inline]
pub fn is_name(text: &[u8]) -> bool {
    text.first().is_some_and(|&first| is_name_start(first)) && text.iter().all(|&b| is_name_byte(b))
}

/// The length of the variable's name that `text` starts with, or 0.
#[inline(always)]
pub fn name_len(text: &[u8]) -> usize {
    match text {
        [first, ..] if is_name_start(*first) => {
            text.iter().position(|&byte| !is_name_byte(byte)).unwrap_or(text.len())
        }
        _ => 0,
    }
}
