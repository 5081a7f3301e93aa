//! The names that `[.name.]` takes: those of POSIX's portable character set.

/// The names of the characters from 0 up, a run of consecutive characters an entry.
const RUNS: [(u8, &str); 5] = [
    (
        0,
        "NUL SOH STX ETX EOT ENQ ACK alert,BEL backspace,BS tab,HT newline,LF vertical-tab,VT \
         form-feed,FF carriage-return,CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC \
         IS4,FS IS3,GS IS2,RS IS1,US",
    ),
    (
        b' ',
        "space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand \
         apostrophe left-parenthesis right-parenthesis asterisk plus-sign comma \
         hyphen,hyphen-minus,minus,dash period,full-stop slash,solidus",
    ),
    (
        b'0',
        "zero one two three four five six seven eight nine colon semicolon less-than-sign \
         equals-sign greater-than-sign question-mark commercial-at",
    ),
    (
        b'[',
        "left-square-bracket backslash,reverse-solidus right-square-bracket \
         circumflex,circumflex-accent underscore grave-accent",
    ),
    (b'{', "left-brace,left-curly-bracket vertical-line right-brace,right-curly-bracket tilde DEL"),
];

/// The character called `name`.
pub(super) fn lookup(name: &[u8]) -> Option<char> {
    static NAMES: std::sync::LazyLock<Vec<(&[u8], u8)>> = std::sync::LazyLock::new(|| {
        let characters = RUNS.iter().flat_map(|&(first, run)| run.split(' ').zip(first..));
        let mut all: Vec<_> = characters
            .flat_map(|(names, byte)| names.split(',').map(move |name| (name.as_bytes(), byte)))
            .collect();
        all.sort_unstable();
        all
    });
    let index = NAMES.binary_search_by_key(&name, |entry| entry.0).ok()?;
    Some(NAMES[index].1.into())
}
