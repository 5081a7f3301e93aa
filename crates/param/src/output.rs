//! Writing results: their origin, what stands between the items of a list, and their cost.

use std::borrow::Cow;

use shword_word::ast::Join;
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
}

fn gap(join: Join, maker: Maker, mode: Mode, ifs: &[u8]) -> Gap {
    use Maker::{Args, Elements, Keys, Names, Rewrite, Transform, TrimOfArgs, TrimOfElements};
    let makes_fields = matches!(mode.purpose, Purpose::Fields | Purpose::Operand);
    match (join, mode.quoting, maker) {
        (Join::Star, Quoting::HereDoc, Elements | Rewrite | Names) => Gap::FirstOfIfs,
        (_, Quoting::HereDoc, _) => Gap::Space,
        (Join::Star, Quoting::Double, Args | Elements) => Gap::FirstOfIfs,
        (Join::Star, ..) if mode.purpose == Purpose::BesideList && !ifs.is_empty() => Gap::Break,
        (Join::At, Quoting::Double, _) if mode.purpose != Purpose::Assignment => Gap::Break,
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
        _ if ifs.is_empty() || mode.purpose != Purpose::Assignment => Gap::Space,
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
    match (gap(join, maker, mode, &ifs), ifs) {
        (Gap::Break, _) => (Cow::Borrowed(b" "), Origin::Break),
        (Gap::Space, _) => (Cow::Borrowed(b" "), mode.result_origin()),
        (_, Cow::Borrowed(ifs)) => (Cow::Borrowed(&ifs[..first_len]), mode.result_origin()),
        (_, Cow::Owned(ifs)) => (Cow::Owned(ifs[..first_len].to_vec()), mode.result_origin()),
    }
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
            Content::List(join, items) => self.list(*join, Maker::plain(items), items.iter(), copy),
            _ => self.each(content, Maker::Args, copy),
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
            Content::Text(text) => self.rendered(text, &mut render),
            Content::List(join, items) => self.list(*join, maker, items.iter(), render),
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
        for (position, item) in items.into_iter().enumerate() {
            self.scope().budget().spend(Limit::Work, COST_PER_ITEM)?;
            self.scope().budget().spend(Limit::Bytes, COST_PER_ITEM)?;
            if position > 0 {
                self.text.push(&between, between_origin);
            }
            if join == Join::At {
                self.text.push(b"", self.mode.result_origin());
            }
            self.rendered(item.as_ref(), &mut render)?;
        }
        Ok(self.list_shape(join))
    }

    /// The items as one text, if there are any.
    pub(crate) fn joined(&mut self, join: Join, items: &Items<'_>) -> Option<Vec<u8>> {
        let (between, _) = separator(join, Maker::plain(items), self.mode, self.host.scope());
        (items.len() > 0).then(|| items.iter().collect::<Vec<_>>().join(&*between))
    }

    /// The shape of `content`, for an operator that writes nothing.
    pub(crate) fn nothing(&self, content: &Content<'_>) -> Shape {
        if let Content::List(join, _) = content { self.list_shape(*join) } else { Shape::Text }
    }

    pub(crate) fn list_shape(&self, join: Join) -> Shape {
        match join {
            Join::Star => Shape::Text,
            Join::At if self.mode.is_quoted() => Shape::QuotedList,
            Join::At => Shape::List,
        }
    }
}
