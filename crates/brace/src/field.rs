//! Braces in a word that is already substituted, for a pipeline that expands them late.

use shword_word::{Budget, Limit, Origin, Result, TaggedText};

use crate::Braces;
use crate::cursor::Part;

/// Stands in for a byte that must mean nothing to the parser of braces.
const MASK: u8 = b'_';
/// The work of copying one byte with its tag.
const WORK_PER_BYTE: usize = 10;

/// The fields that the braces in `field` stand for, or `field` alone if it has none.
///
/// Only braces, commas and dots that were written without quotes count, so a value stays text. A
/// value can still be the end of a sequence, as in zsh: with `n=3`, `{1..$n}` is `1`, `2` and `3`.
///
/// The only errors are those of the limits.
pub fn expand_field(field: TaggedText, budget: &mut Budget) -> Result<Vec<TaggedText>> {
    if !field.runs().any(|(bytes, origin)| origin == Origin::Literal && bytes.contains(&b'{')) {
        return Ok(vec![field]);
    }
    budget.spend(Limit::Work, field.as_bytes().len().saturating_mul(WORK_PER_BYTE))?;
    // Empty quotes count as one unit, so that `{"",a}` keeps its empty field.
    let mut units: Vec<(&[u8], Origin)> = Vec::new();
    for (bytes, origin) in field.runs() {
        units.extend(bytes.is_empty().then_some((bytes, origin)));
        units.extend(bytes.chunks(1).map(|byte| (byte, origin)));
    }
    let masked: Vec<u8> = units.iter().map(|&(byte, origin)| masked(byte, origin)).collect();
    let Some(braces) = Braces::parse(&masked, budget).map_err(|error| error.without_span())? else {
        return Ok(vec![field]);
    };
    braces.pay(budget).map_err(|error| error.without_span())?;
    budget.spend(Limit::Work, (braces.total_bytes() as usize).saturating_mul(WORK_PER_BYTE))?;
    let mut fields = Vec::new();
    let mut cursor = braces.cursor();
    while cursor.next_word().is_some() {
        let mut made = TaggedText::new();
        for part in cursor.parts() {
            match part {
                Part::Text(span) => {
                    units[span.range()].iter().for_each(|&(byte, origin)| made.push(byte, origin));
                }
                Part::Term(term, _) => made.push(term, Origin::Quoted),
            }
        }
        fields.extend(Some(made).filter(|made| !made.is_empty()));
    }
    Ok(fields)
}

fn masked(unit: &[u8], origin: Origin) -> u8 {
    match (unit, origin) {
        (&[byte @ (b'{' | b'}' | b',' | b'.')], Origin::Literal) => byte,
        (&[byte], _) if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'+') => byte,
        _ => MASK,
    }
}
