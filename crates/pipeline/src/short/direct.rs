//! Expands tokens as they come.

use shword_param::simple::{Choice, Edit, choose};
use shword_syntax::token::{Region, Sign, Token, Tokens};
use shword_word::ast::{Access, Condition, Missing};

use super::write::{Writer, push};
use super::{DEEPEST_NESTING, Protection, Surroundings};

/// Where a default stands, which decides how it is read.
#[derive(Clone, Copy)]
struct Nesting {
    /// The region around its outermost `${…}`.
    outer: Region,
    depth: usize,
}

impl<S: Surroundings> Writer<'_, S> {
    /// Writes the word that is next in `region`.
    #[inline(always)]
    pub(super) fn whole_word(
        &mut self,
        tokens: &mut Tokens<'_>,
        region: Region,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let has_home = tokens.take_home(region)?;
        let plain = tokens.plain(region);
        self.word(has_home, plain, tokens, region, out)
    }

    /// Writes a word in `region`, of which a leading `~` and the first `plain` text are taken.
    #[inline(always)]
    pub(super) fn word(
        &mut self,
        has_home: bool,
        plain: &[u8],
        tokens: &mut Tokens<'_>,
        region: Region,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        if has_home {
            self.home(out)?;
        }
        push(out, plain);
        let mut first_brace = None;
        loop {
            match tokens.after_plain(region) {
                Token::End => break,
                Token::Special(byte) if region.ends_at(byte) => break,
                Token::Special(b'"') => self.double_quoted(tokens, out)?,
                Token::Special(b'{') => {
                    first_brace.get_or_insert(tokens.offset());
                    out.push(b'{');
                }
                token => self.token(token, tokens, region, out)?,
            }
            push(out, tokens.plain(region));
        }
        // The `{}` of `find -exec` is text, and so are any braces with no list or sequence in them.
        first_brace.is_none_or(|start| !shword_brace::may_expand(tokens.since(start))).then_some(())
    }

    #[inline]
    fn double_quoted(&mut self, tokens: &mut Tokens<'_>, out: &mut Vec<u8>) -> Option<()> {
        let region = Region::DoubleQuoted;
        loop {
            push(out, tokens.plain(region));
            match tokens.after_plain(region) {
                Token::Special(b'"') => return Some(()),
                token => self.token(token, tokens, region, out)?,
            }
        }
    }

    #[inline(always)]
    fn token(
        &mut self,
        token: Token<'_>,
        tokens: &mut Tokens<'_>,
        region: Region,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let start = out.len();
        let protection =
            if region == Region::Argument { Protection::Exposed } else { Protection::Protected };
        match token {
            Token::Text(text) | Token::Escaped(text) | Token::SingleQuoted(text) => push(out, text),
            Token::DoubledDollar => out.push(b'$'),
            Token::Continuation => {}
            Token::Variable(name, access) => {
                self.variable_token(name, access, tokens, region, out)?;
                return self.stays_whole(&out[start..], protection);
            }
            Token::Operation(name, sign) => {
                self.operation(name, sign, tokens, Nesting { outer: region, depth: 0 }, Some(out))?;
                return self.stays_whole(&out[start..], protection);
            }
            Token::Special(b'$') if region != Region::Value => {
                let text = tokens.take_plain_arithmetic()?;
                self.arithmetic(|store| shword_arith::evaluate_with(text, store), protection, out)?;
            }
            _ => return None,
        }
        Some(())
    }

    #[inline(always)]
    fn variable_token(
        &mut self,
        name: &str,
        access: Access,
        tokens: &Tokens<'_>,
        outer: Region,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        // The name may go on in the next line.
        if access == Access::Bare && outer != Region::Value && tokens.is_at_continuation() {
            return None;
        }
        self.variable(name, out)
    }

    /// Takes the operands of `${name` and `sign`. With no `out` it only passes them, as it must in
    /// a default that is not used.
    #[inline(always)]
    fn operation(
        &mut self,
        name: &str,
        sign: Sign,
        tokens: &mut Tokens<'_>,
        nesting: Nesting,
        out: Option<&mut Vec<u8>>,
    ) -> Option<()> {
        match (sign, out) {
            (Sign::Test(condition, missing), Some(out)) => {
                self.test(name, (condition, missing), tokens, nesting, out)
            }
            (Sign::Test(..), None) => self.default(tokens, nesting, None),
            (_, out) => self.editing(name, sign, tokens, out),
        }
    }

    #[inline(always)]
    fn test(
        &mut self,
        name: &str,
        (condition, missing): (Condition, Missing),
        tokens: &mut Tokens<'_>,
        nesting: Nesting,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let text = self.text_of(name)?;
        match choose(condition, missing, text.as_deref())? {
            Choice::Word => self.default(tokens, nesting, Some(out)),
            Choice::Text(text) => {
                out.extend_from_slice(text);
                self.default(tokens, nesting, None)
            }
        }
    }

    #[inline(never)]
    fn editing(
        &mut self,
        name: &str,
        sign: Sign,
        tokens: &mut Tokens<'_>,
        out: Option<&mut Vec<u8>>,
    ) -> Option<()> {
        let edit = Edit::take(sign, tokens, self.scope())?;
        out.map_or(Some(()), |out| self.edit(name, &edit, out))
    }

    /// Takes the word of `${x-word}` and its `}`, and writes it if there is an `out`.
    #[inline(always)]
    fn default(
        &mut self,
        tokens: &mut Tokens<'_>,
        nesting: Nesting,
        mut out: Option<&mut Vec<u8>>,
    ) -> Option<()> {
        let outer = nesting.outer;
        let region =
            if outer == Region::Value { Region::ValueDefault } else { Region::PlainOperand };
        let has_tildes = !matches!(outer, Region::DoubleQuoted | Region::HereDoc);
        if let (true, Some(out)) = (has_tildes && tokens.take_home(region)?, &mut out) {
            self.home(out)?;
        }
        loop {
            let plain = tokens.plain(region);
            out.iter_mut().for_each(|out| push(out, plain));
            match tokens.after_plain(region) {
                Token::Special(b'}') => return Some(()),
                token => self.in_default(token, tokens, nesting, out.as_deref_mut())?,
            }
        }
    }

    /// Most defaults are plain text, and never come here.
    #[inline(never)]
    fn in_default(
        &mut self,
        token: Token<'_>,
        tokens: &mut Tokens<'_>,
        Nesting { outer, depth }: Nesting,
        out: Option<&mut Vec<u8>>,
    ) -> Option<()> {
        match (token, out) {
            (Token::Text(text), Some(out)) => push(out, text),
            (Token::Variable(name, _), Some(out)) => self.variable(name, out)?,
            (Token::Text(_) | Token::Variable(..), None) => {}
            (Token::Operation(name, sign), out) if depth < DEEPEST_NESTING => {
                self.operation(name, sign, tokens, Nesting { outer, depth: depth + 1 }, out)?;
            }
            _ => return None,
        }
        Some(())
    }
}
