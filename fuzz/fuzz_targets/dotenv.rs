//! Any bytes are read as a `.env` file or refused, in each dialect, and what was read can be
//! written back in double quotes.
#![no_main]

use shword::varfile::dotenv::{Dialect, EnvFile, Reader};
use shword::{ErrorKind, Expander, Limit, Limits};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let expander = Expander::untrusted()
        .limits(Limits::tight().with(Limit::Work, 300_000))
        .variables([("x", "a b"), ("e", "")]);
    for dialect in [Dialect::Standard, Dialect::Literal, Dialect::Compose, Dialect::Node] {
        let reader = Reader::new().dialect(dialect);
        match reader.read_bytes(input, &expander) {
            // Compose has keys, such as the empty one, that only it can read, and Node.js has no `\"`.
            Ok(_) if matches!(dialect, Dialect::Compose | Dialect::Node) => {}
            Ok(file) if file.iter().any(|(_, value)| value.contains(&0)) => {}
            Ok(file) => {
                let again = reader.read_bytes(written(&file), &Expander::new()).unwrap();
                assert!(file.iter().eq(again.iter()) && again.warnings().is_empty());
            }
            Err(error) => {
                // UTF-32 is a fault of the whole file, and has no place.
                assert!(error.place().is_some() || error.cause().kind() == ErrorKind::Encoding);
            }
        }
    }
});

fn written(file: &EnvFile) -> Vec<u8> {
    let mut text = Vec::new();
    for (key, value) in file.iter() {
        text.extend(format!("{key}=\"").as_bytes());
        for &byte in value {
            match byte {
                b'"' | b'\\' | b'$' => text.extend([b'\\', byte]),
                b'\r' => text.extend(br"\r"),
                _ => text.push(byte),
            }
        }
        text.extend(b"\"\n");
    }
    text
}
