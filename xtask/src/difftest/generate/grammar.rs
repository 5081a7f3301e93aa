//! Derives text from the rules of `rules.txt`, whose first lines give their notation.

use std::collections::HashMap;
use std::sync::LazyLock;

use fastrand::Rng;

use super::pick;

struct Rule {
    all: Vec<&'static str>,
    /// The alternatives that name no rule, to end a derivation with.
    leaves: Vec<&'static str>,
}

static RULES: LazyLock<HashMap<&str, Rule>> = LazyLock::new(|| {
    let mut rules: HashMap<_, Rule> = HashMap::new();
    let files = [
        include_str!("rules.txt"),
        include_str!("scripts.txt"),
        include_str!("programs.txt"),
        include_str!("builtins.txt"),
    ];
    let lines = files.into_iter().flat_map(str::lines).filter(|line| !line.starts_with('#'));
    for (name, alternatives) in lines.filter_map(|line| line.split_once(" → ")) {
        let rule = rules.entry(name.trim()).or_insert(Rule { all: vec![], leaves: vec![] });
        rule.all.extend(alternatives.split_whitespace());
        rule.leaves.extend(alternatives.split_whitespace().filter(|it| !it.contains('‹')));
    }
    rules
});

/// Fills in `template`. Below `depth` levels, rules take their simplest way out.
pub(super) fn derive(rng: &mut Rng, template: &str, depth: u32) -> Vec<u8> {
    let mut text = Vec::new();
    let mut chars = template.chars();
    while let Some(c) = chars.next() {
        match c {
            '‹' => {
                let name: String = chars.by_ref().take_while(|&c| c != '›').collect();
                let rule = RULES.get(name.as_str()).unwrap_or_else(|| panic!("no rule `{name}`"));
                let choice = match depth {
                    0 if rule.leaves.is_empty() => rule.all[0],
                    0 => pick(rng, &rule.leaves),
                    _ => pick(rng, &rule.all),
                };
                text.extend(derive(rng, choice, depth.saturating_sub(1)));
            }
            '«' => {
                let digits: String = chars.by_ref().take_while(|&c| c != '»').collect();
                text.push(u8::from_str_radix(&digits, 16).expect("a byte in hexadecimal"));
            }
            '␣' => text.push(b' '),
            '␤' => text.push(b'\n'),
            '␉' => text.push(b'\t'),
            '∅' => {}
            _ => text.extend(c.to_string().bytes()),
        }
    }
    text
}
