//! The functions that cross between Rust and JavaScript. `ts/wire.ts` describes the two formats.
#![expect(unsafe_code, reason = "functions are imported and exported by name, and pass addresses")]

use serde::Serialize;
use shword::inspect::json::Text;
use shword_binding::{Tape, Token};

use crate::given::{self, Given};
use crate::{calls, host, matchers};

#[cfg_attr(target_family = "wasm", link(wasm_import_module = "host"))]
unsafe extern "C" {
    /// Shows JavaScript a value, which it reads at once.
    safe fn show(words: *const u32, word_count: usize, text: *const u8, text_len: usize);
    /// Has the value that was shown last answered as a question, and gives the answer's length.
    safe fn answer() -> usize;
    /// Like `answer`, for the commonest question: the variable with this name, which is ASCII.
    safe fn variable(name: *const u8, len: usize) -> usize;
    /// Has the request or the answer that waits copied to `units`, which must be long enough.
    fn take(units: *mut u16);
}

/// Prepares a new instance, and gives the address of a buffer for [`is_match`].
#[cfg_attr(target_family = "wasm", unsafe(no_mangle))]
extern "C" fn start(buffer_len: usize) -> *mut u8 {
    std::panic::set_hook(Box::new(|panic| _ = ask("panic", panic.to_string().as_bytes())));
    vec![0; buffer_len].leak().as_mut_ptr()
}

/// Carries out the request that waits, and shows its result. It is false if that is an error.
#[cfg_attr(target_family = "wasm", unsafe(no_mangle))]
extern "C" fn call(len: usize) -> bool {
    let result = calls::carry_out(receive(len));
    host::SEEN.take();
    let (Ok(reply) | Err(reply)) = &result;
    send(reply);
    result.is_ok()
}

/// The short way for a short subject, which is matched in less time than a [`call`] takes.
///
/// # Safety
///
/// `subject` is the buffer from [`start`], and `len` at most its length.
#[cfg_attr(target_family = "wasm", unsafe(no_mangle))]
unsafe extern "C" fn is_match(ticket: f64, subject: *const u8, len: usize) -> bool {
    // SAFETY: as the caller promises, and JavaScript does not run until this returns.
    let subject = unsafe { std::slice::from_raw_parts(subject, len) };
    matchers::with(ticket as u64, |compiled| compiled.is_match(subject))
}

/// Asks JavaScript one of the questions in `ts/questions.ts`.
pub(crate) fn ask(question: &str, about: &[u8]) -> Given {
    ask_about(question, &Text(about))
}

/// Like [`ask`], about any value.
pub(crate) fn ask_about(question: &str, about: &impl Serialize) -> Given {
    #[derive(Serialize)]
    struct Question<'a, T> {
        question: &'a str,
        about: T,
    }
    send(&Tape::of(&Question { question, about }));
    receive(answer())
}

/// A variable of the environment.
pub(crate) fn ask_for_variable(name: &str) -> Given {
    receive(variable(name.as_ptr(), name.len()))
}

fn receive(len: usize) -> Given {
    let mut units = vec![0; len];
    // SAFETY: `len` is the length that JavaScript gave for what waits.
    unsafe { take(units.as_mut_ptr()) };
    Given::read(&mut &units[..])
}

fn send(tape: &Tape) {
    let mut words = Vec::with_capacity(2 * tape.tokens.len());
    let word = |tag: u32, payload: usize| tag | (payload as u32) << 3;
    let is_ascii = tape.text.is_ascii();
    for token in &tape.tokens {
        let first = match token {
            Token::Null => word(0, 0),
            Token::Flag(flag) => word(0, 1 + usize::from(*flag)),
            Token::Number(_) => word(1, 0),
            Token::Text(range) if is_ascii => word(2, range.len()),
            Token::Text(range) => word(2, tape.text[range.clone()].encode_utf16().count()),
            Token::Bytes(range) => word(3, given::units(&tape.bytes[range.clone()]).count()),
            Token::Span([start, _]) => word(4, *start),
            Token::List(count) => word(5, *count),
            Token::Map(count) => word(6, *count),
            Token::Object(keys) => word(7, keys.joined.len()),
        };
        words.push(first);
        match token {
            Token::Span([_, end]) => words.push(*end as u32),
            Token::Object(keys) => words.push(keys.joined.as_ptr().addr() as u32),
            Token::Number(number) => words.extend([*number as u32, (number >> 32) as u32]),
            Token::Bytes(range) => {
                words.extend(given::units(&tape.bytes[range.clone()]).map(u32::from));
            }
            _ => {}
        }
    }
    show(words.as_ptr(), words.len(), tape.text.as_ptr(), tape.text.len());
}
