//! What stands for each character, so that all can be seen and none can steer a terminal.

use bstr::ByteSlice;
use shword_word::Origin;

use crate::Excerpt;

/// The signs of the notation. In a text they are written by number, so each means one thing.
const SIGNS: &str = "‹›·⇥↵¦⟨⟩…→";

/// What a glyph is, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Heading,
    Stage,
    Sign,
    Expanded,
    Quoted,
    Failure,
}

/// Something to print that a line never breaks.
#[derive(Clone, Debug)]
pub(crate) struct Glyph {
    pub(crate) text: String,
    pub(crate) role: Role,
}

impl Glyph {
    pub(crate) fn new(text: impl Into<String>, role: Role) -> Self {
        Self { text: text.into(), role }
    }
}

/// The glyphs of `excerpt` between `‹` and `›`.
pub(crate) fn bracketed(excerpt: &Excerpt) -> Vec<Glyph> {
    let mut glyphs = bare(excerpt, Role::Plain);
    glyphs.insert(0, Glyph::new("‹", Role::Sign));
    glyphs.push(Glyph::new("›", Role::Sign));
    glyphs
}

/// The glyphs of `excerpt`. Text that was written without quotes has the role `literal`.
pub(crate) fn bare(excerpt: &Excerpt, literal: Role) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    for (bytes, origin) in excerpt.text.runs() {
        let role = match origin {
            Origin::Literal => literal,
            Origin::Expanded => Role::Expanded,
            Origin::Quoted => Role::Quoted,
            Origin::Break => {
                glyphs.push(Glyph::new("¦", Role::Sign));
                continue;
            }
        };
        for chunk in ByteSlice::utf8_chunks(bytes) {
            glyphs.extend(chunk.valid().chars().map(|it| Glyph::new(visible(it), role)));
            glyphs.extend(chunk.invalid().iter().map(|it| Glyph::new(format!("⟨{it:02x}⟩"), role)));
        }
    }
    if excerpt.omitted > 0 {
        glyphs.push(Glyph::new(format!("… +{} bytes", excerpt.omitted), Role::Sign));
    }
    glyphs
}

fn visible(character: char) -> String {
    match character {
        ' ' => "·".to_owned(),
        '\t' => "⇥".to_owned(),
        '\n' => "↵".to_owned(),
        _ if character.is_ascii_control() => format!("⟨{:02x}⟩", u32::from(character)),
        _ if character.is_ascii() || is_printable(character) && !SIGNS.contains(character) => {
            character.to_string()
        }
        _ => format!("⟨U+{:04X}⟩", u32::from(character)),
    }
}

/// The standard library has the table. After a letter, it lets combining marks pass too.
fn is_printable(character: char) -> bool {
    String::from_iter(['a', character]).escape_debug().nth(1) == Some(character)
}
