//! Writing results: their origin, what stands between the items of a list, and their cost.

use std::borrow::Cow;

use shword_word::ast::{Join, Word};
use shword_word::{Host, Limit, Mode, Origin, Purpose, Quoting, Result, Scope, Shape, TaggedText};

use crate::subject::{Content, Items};

/// The work of writing one item, and the bytes that its runs take.
const COST_PER_ITEM: usize = 32;

/// What made a list. Where there are no fields, bash's operators differ in how they join one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Maker {
    Args,
    Elements,
    Slice,
    TrimOfArgs,
    TrimOfElements,
    /// A replacement or a change of case.
    Rewrite,
    Transform,
    /// A trim, slice or transform of the `@` or `*` that a `${!x}` names. Its gaps are spaces.
    ArgsByName,
    Keys,
    Names,
}

impl Maker {
    /// For a list with no operator.
    pub(crate) fn plain(items: &Items<'_>) -> Self {
        if matches!(items, Items::Args(_)) { Self::Args } else { Self::Elements }
    }
}

/// What stands between two items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Gap {
    /// The end of a field, whatever `IFS` is.
    Break,
    Space,
    /// The first character of `IFS`, or nothing.
    FirstOfIfs,
    /// The same, which the quotes around it do not protect.
    BareFirstOfIfs,
}

fn gap(join: Join, maker: Maker, mode: Mode, ifs: &[u8]) -> Gap {
    use Maker::{Args, Elements, Keys, Names, Rewrite, Transform, TrimOfArgs, TrimOfElements};
    let makes_fields = matches!(mode.purpose, Purpose::Fields | Purpose::Operand);
    let is_as_double = mode.quoting == Quoting::HereDoc && join == Join::At && mode.is_assigned();
    match (join, if is_as_double { Quoting::Double } else { mode.quoting }, maker) {
        (Join::Star, Quoting::HereDoc, Elements | Rewrite | Names) => Gap::FirstOfIfs,
        (_, Quoting::HereDoc, _) => Gap::Space,
        (_, quoting, Maker::ArgsByName) => {
            let splits = match quoting {
                Quoting::Double => join == Join::At && (ifs.is_empty() || ifs.contains(&b' ')),
                _ => makes_fields && ifs.is_empty(),
            };
            if splits && !mode.is_assigned() { Gap::Break } else { Gap::Space }
        }
        (Join::Star, Quoting::Double, Args | Elements) => Gap::FirstOfIfs,
        (Join::Star, ..) if mode.purpose == Purpose::BesideList => Gap::BareFirstOfIfs,
        (Join::At, Quoting::Double, _) if !mode.is_assigned() => Gap::Break,
        (Join::Star, Quoting::Unquoted, _)
            if mode.purpose == Purpose::AssignedOperand
                && ifs.is_empty()
                && !matches!(maker, Elements | Rewrite | Names) =>
        {
            Gap::Space
        }
        (Join::At, Quoting::Unquoted, Elements)
            if mode.purpose == Purpose::Operand && !ifs.is_empty() =>
        {
            Gap::Space
        }
        (_, Quoting::Unquoted, _) if makes_fields && !ifs.is_empty() => Gap::FirstOfIfs,
        (_, Quoting::Unquoted, TrimOfElements) | (Join::Star, Quoting::Unquoted, Keys)
            if makes_fields =>
        {
            Gap::Space
        }
        (Join::Star, _, Names) => Gap::FirstOfIfs,
        (_, Quoting::Unquoted, _) if makes_fields => Gap::Break,
        (Join::Star, ..) => Gap::FirstOfIfs,
        (Join::At, _, Args | Elements) => Gap::Space,
        _ if ifs.is_empty() => Gap::Space,
        // These gaps are split, and so become spaces.
        _ if !mode.is_assigned() => Gap::FirstOfIfs,
        (_, Quoting::Double, _) | (_, _, TrimOfArgs | TrimOfElements | Transform | Names) => {
            Gap::FirstOfIfs
        }
        _ => Gap::Space,
    }
}

/// The bytes between two items, and their origin.
pub(crate) fn separator<'v>(
    join: Join,
    maker: Maker,
    mode: Mode,
    scope: &Scope<'v>,
) -> (Cow<'v, [u8]>, Origin) {
    let ifs = scope.ifs();
    let first_len = scope.settings().locale.encoding().char_len(&ifs);
    let gap = gap(join, maker, mode, &ifs);
    let origin = if gap == Gap::BareFirstOfIfs { Origin::Expanded } else { mode.result_origin() };
    match (gap, ifs) {
        (Gap::Break, _) => (Cow::Borrowed(b" "), Origin::Break),
        (Gap::Space, _) => (Cow::Borrowed(b" "), origin),
        (_, Cow::Borrowed(ifs)) => (Cow::Borrowed(&ifs[..first_len]), origin),
        (_, Cow::Owned(ifs)) => (Cow::Owned(ifs[..first_len].to_vec()), origin),
    }
}

/// Whether `IFS` begins with something other than a space, so that the gaps of a list are not ones.
pub(crate) fn has_odd_gaps(scope: &Scope<'_>) -> bool {
    scope.ifs().first().is_some_and(|&first| first != b' ')
}

/// Where the result of one expansion goes.
pub(crate) struct Output<'o, H: ?Sized> {
    pub(crate) host: &'o mut H,
    pub(crate) mode: Mode,
    pub(crate) text: &'o mut TaggedText,
}

/// Makes the result for one value, and appends it to a buffer.
pub(crate) trait Render<H: ?Sized>:
    FnMut(&[u8], &mut H, &mut Vec<u8>) -> Result<()>
{
}

impl<H: ?Sized, F: FnMut(&[u8], &mut H, &mut Vec<u8>) -> Result<()>> Render<H> for F {}

/// The text of `word`, if it is plain and no stage of the caller's has to be offered it.
#[inline]
pub(crate) fn plain_text<'w, 'v>(
    word: &'w Word<'_>,
    host: &(impl Host<'v> + ?Sized),
) -> Option<&'w [u8]> {
    word.as_literal().filter(|_| !host.changes_plain_text())
}

/// Appends `text` as it is.
#[inline]
pub(crate) fn copy<'v>(
    text: &[u8],
    host: &mut (impl Host<'v> + ?Sized),
    buffer: &mut Vec<u8>,
) -> Result<()> {
    host.scope().budget().spend(Limit::Bytes, text.len())?;
    buffer.extend_from_slice(text);
    Ok(())
}

impl<'v, H: Host<'v> + ?Sized> Output<'_, H> {
    #[inline]
    pub(crate) fn scope(&mut self) -> &mut Scope<'v> {
        self.host.scope()
    }

    /// Writes `text`. Even in quotes, an empty one leaves no mark, so `"$@$empty"` is no field.
    #[inline]
    pub(crate) fn text(&mut self, text: &[u8]) -> Result<Shape> {
        self.rendered(text, &mut copy)
    }

    #[inline]
    pub(crate) fn rendered(&mut self, text: &[u8], render: &mut impl Render<H>) -> Result<Shape> {
        self.text.write(self.mode.result_origin(), |buffer| render(text, self.host, buffer))?;
        Ok(Shape::Text)
    }

    /// Writes `content` with no operator.
    #[inline]
    pub(crate) fn plain(&mut self, content: &Content<'_>) -> Result<Shape> {
        match content {
            Content::Unset => Ok(Shape::Text),
            Content::Text(text) => self.text(text),
            Content::List(join, items) => {
                self.list(*join, Maker::plain(items), items.iter(), copy)?;
                Ok(self.nothing(content))
            }
        }
    }

    /// Leaves a mark in quotes, so that there is a field even beside an empty `"$@"`.
    #[inline]
    pub(crate) fn mark(&mut self) {
        self.text.push(b"", self.mode.result_origin());
    }

    /// Whether bash quotes the items of a list that has no operator and is in no quotes.
    pub(crate) fn protects_items(&mut self, join: Join, maker: Maker) -> bool {
        match (join, self.mode.quoting, self.mode.purpose) {
            _ if !matches!(maker, Maker::Args | Maker::Elements) => false,
            (Join::Star, Quoting::Unquoted, Purpose::QuotedPattern) => maker == Maker::Elements,
            (Join::Star, Quoting::Unquoted, Purpose::Single) => {
                maker == Maker::Elements && self.scope().ifs().is_empty()
            }
            (Join::At, Quoting::Unquoted, Purpose::QuotedPattern) => true,
            (Join::At, Quoting::Unquoted, Purpose::Operand | Purpose::Single) => {
                has_odd_gaps(self.scope())
            }
            _ => false,
        }
    }

    /// Writes what `render` makes of the text, or of each item.
    #[inline]
    pub(crate) fn each(
        &mut self,
        content: &Content<'_>,
        maker: Maker,
        mut render: impl Render<H>,
    ) -> Result<Shape> {
        match content {
            Content::Unset => Ok(Shape::Text),
            Content::Text(text) => {
                self.mark();
                self.rendered(text, &mut render)
            }
            Content::List(join, items) => {
                self.list(*join, maker, items.iter(), render).map(|_| self.nothing(content))
            }
        }
    }

    pub(crate) fn list(
        &mut self,
        join: Join,
        maker: Maker,
        items: impl IntoIterator<Item = impl AsRef<[u8]>>,
        mut render: impl Render<H>,
    ) -> Result<Shape> {
        let (between, between_origin) = separator(join, maker, self.mode, self.host.scope());
        let is_plain = matches!(maker, Maker::Args | Maker::Elements);
        let is_protected = self.protects_items(join, maker);
        let origin = if is_protected { Origin::Quoted } else { self.mode.result_origin() };
        for (position, item) in items.into_iter().enumerate() {
            self.scope().budget().spend(Limit::Work, COST_PER_ITEM)?;
            self.scope().budget().spend(Limit::Bytes, COST_PER_ITEM)?;
            if position > 0 {
                self.text.push(&between, between_origin);
            }
            if join == Join::At || is_plain {
                self.text.push(b"", origin);
            }
            self.text.write(origin, |buffer| render(item.as_ref(), self.host, buffer))?;
        }
        Ok(self.list_shape(join))
    }

    /// The items as one text, if there are any. In quotes, `IFS` joins them even for `@`.
    pub(crate) fn joined(&mut self, join: Join, items: &Items<'_>) -> Option<Vec<u8>> {
        let is_star = self.mode.is_quoted() && !self.scope().ifs().is_empty();
        let join = if is_star { Join::Star } else { join };
        let (between, _) = separator(join, Maker::plain(items), self.mode, self.host.scope());
        self.scope().owe(items.len() * COST_PER_ITEM);
        (items.len() > 0).then(|| items.iter().collect::<Vec<_>>().join(&*between))
    }

    /// The shape of `content`, for an operator that writes nothing.
    pub(crate) fn nothing(&self, content: &Content<'_>) -> Shape {
        match content {
            Content::List(Join::Star, Items::Elements(_)) if self.mode == Mode::default() => {
                Shape::List
            }
            Content::List(join, _) => self.list_shape(*join),
            _ => Shape::Text,
        }
    }

    pub(crate) fn list_shape(&self, join: Join) -> Shape {
        match join {
            Join::Star => Shape::Text,
            Join::At if self.mode.is_quoted() => Shape::QuotedList,
            Join::At => Shape::List,
        }
    }
}
