//! Writing results: their origin, what stands between the items of a list, and their cost.

use std::borrow::Cow;

use shword_word::ast::{Join, Word};
use shword_word::{Host, Limit, Mode, Origin, Purpose, Quoting, Result, Scope, Shape, TaggedText};

use crate::subject::{Content, Items};

/// The work of writing one item, and the bytes that its runs take.
const COST_PER_ITEM: usize = 32;

/// Where a list comes from, which changes how bash joins its items. With `IFS=:` and `a=(x y)`,
/// `v=${a[@]}` and `v=${a[@]/z}` assign `x y`, but `v=${a[@]#z}` assigns `x:y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListKind {
    /// `$@` or `$*`.
    Args,
    /// `${a[@]}` or `${a[*]}`.
    Elements,
    /// `${@:1}` or `${a[@]:1}`.
    Slice,
    /// `${@#pattern}` or `${@%pattern}`.
    TrimOfArgs,
    /// `${a[@]#pattern}` or `${a[@]%pattern}`.
    TrimOfElements,
    /// `${a[@]/from/to}` or `${a[@]^^}`.
    Rewrite,
    /// `${a[@]@Q}` and the other letters.
    Transform,
    /// `${!x#pattern}`, `${!x:1}` or `${!x@Q}`, where `x` is `@` or `*`.
    IndirectArgs,
    /// `${!a[@]}`.
    Keys,
    /// `${!prefix@}`.
    Names,
}

impl ListKind {
    /// For a list with no operator.
    pub(crate) fn plain(items: &Items<'_>) -> Self {
        if matches!(items, Items::Args(_)) { Self::Args } else { Self::Elements }
    }
}

/// What stands between two items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Separator {
    /// The end of a field, whatever `IFS` is.
    Break,
    Space,
    /// The first character of `IFS`, or nothing.
    FirstOfIfs,
    /// The same, and it can be split although it stands in double quotes.
    UnquotedFirstOfIfs,
}

/// Bash has no one rule for this. See `tests/tables/lists.txt` for more cases.
/// The examples here have `set -- x y` and `a=(x y)`.
fn choose_separator(join: Join, kind: ListKind, mode: Mode, ifs: &[u8]) -> Separator {
    use ListKind::{Args, Elements, Keys, Names, Rewrite, Transform, TrimOfArgs, TrimOfElements};
    let makes_fields = matches!(mode.purpose, Purpose::Fields | Purpose::Operand);
    let is_as_double = mode.quoting == Quoting::HereDoc && join == Join::At && mode.is_assigned();
    match (join, if is_as_double { Quoting::Double } else { mode.quoting }, kind) {
        // With `IFS=:`, a here-document has `x:y` for `${a[*]}`, but `x y` for `$*`.
        (Join::Star, Quoting::HereDoc, Elements | Rewrite | Names) => Separator::FirstOfIfs,
        (_, Quoting::HereDoc, _) => Separator::Space,
        // With `r=@` and `IFS=:`, `"${!r#z}"` is the one field `x y`.
        (_, quoting, ListKind::IndirectArgs) => {
            let splits = match quoting {
                Quoting::Double => join == Join::At && (ifs.is_empty() || ifs.contains(&b' ')),
                _ => makes_fields && ifs.is_empty(),
            };
            if splits && !mode.is_assigned() { Separator::Break } else { Separator::Space }
        }
        (Join::Star, Quoting::Double, Args | Elements) => Separator::FirstOfIfs,
        // With `IFS=:`, `"${*:1}$@"` is the three fields `x`, `yx` and `y`.
        (Join::Star, ..) if mode.purpose == Purpose::BesideList => Separator::UnquotedFirstOfIfs,
        (Join::At, Quoting::Double, _) if !mode.is_assigned() => Separator::Break,
        (Join::Star, Quoting::Unquoted, _)
            if mode.purpose == Purpose::AssignedOperand
                && ifs.is_empty()
                && !matches!(kind, Elements | Rewrite | Names) =>
        {
            Separator::Space
        }
        // With `IFS=:`, `${u-${a[@]}}` is the one field `x y`.
        (Join::At, Quoting::Unquoted, Elements)
            if mode.purpose == Purpose::Operand && !ifs.is_empty() =>
        {
            Separator::Space
        }
        (_, Quoting::Unquoted, _) if makes_fields && !ifs.is_empty() => Separator::FirstOfIfs,
        // With an empty `IFS`, `${a[@]}` is two fields, but `${a[@]#z}` is the one field `x y`.
        (_, Quoting::Unquoted, TrimOfElements) | (Join::Star, Quoting::Unquoted, Keys)
            if makes_fields =>
        {
            Separator::Space
        }
        (Join::Star, _, Names) => Separator::FirstOfIfs,
        (_, Quoting::Unquoted, _) if makes_fields => Separator::Break,
        (Join::Star, ..) => Separator::FirstOfIfs,
        (Join::At, _, Args | Elements) => Separator::Space,
        _ if ifs.is_empty() => Separator::Space,
        // In a pattern or a replacement, `rejoin_lists` turns these into spaces.
        _ if !mode.is_assigned() => Separator::FirstOfIfs,
        (_, Quoting::Double, _) | (_, _, TrimOfArgs | TrimOfElements | Transform | Names) => {
            Separator::FirstOfIfs
        }
        _ => Separator::Space,
    }
}

/// The bytes between two items, and their origin.
pub(crate) fn separator<'v>(
    join: Join,
    kind: ListKind,
    mode: Mode,
    scope: &Scope<'v>,
) -> (Cow<'v, [u8]>, Origin) {
    let ifs = scope.ifs();
    let first_len = scope.settings().locale.encoding().char_len(&ifs);
    let chosen = choose_separator(join, kind, mode, &ifs);
    let origin = if chosen == Separator::UnquotedFirstOfIfs {
        Origin::Expanded
    } else {
        mode.result_origin()
    };
    match (chosen, ifs) {
        (Separator::Break, _) => (Cow::Borrowed(b" "), Origin::Break),
        (Separator::Space, _) => (Cow::Borrowed(b" "), origin),
        (_, Cow::Borrowed(ifs)) => (Cow::Borrowed(&ifs[..first_len]), origin),
        (_, Cow::Owned(ifs)) => (Cow::Owned(ifs[..first_len].to_vec()), origin),
    }
}

/// Whether `IFS` begins with something other than a space, as in `IFS=:`, where `"$*"` is `x:y`.
pub(crate) fn joins_without_spaces(scope: &Scope<'_>) -> bool {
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

    /// Writes `text`. An empty one adds nothing even in quotes: with no arguments, `"$@$empty"`
    /// gives no field.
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
                self.list(*join, ListKind::plain(items), items.iter(), copy)?;
                Ok(self.shape_of(content))
            }
        }
    }

    /// In quotes, makes sure that there is a field even if the result is empty. With no arguments
    /// and `x=a`, `"$@${x#a}"` gives one empty field.
    #[inline]
    pub(crate) fn keep_empty_field(&mut self) {
        self.text.push(b"", self.mode.result_origin());
    }

    /// Whether bash treats the items of an unquoted list as quoted. With `set -- '*'` and `s=ab`,
    /// `"${s##$@}"` is `ab`.
    pub(crate) fn protects_items(&mut self, join: Join, kind: ListKind) -> bool {
        match (join, self.mode.quoting, self.mode.purpose) {
            _ if !matches!(kind, ListKind::Args | ListKind::Elements) => false,
            (Join::Star, Quoting::Unquoted, Purpose::QuotedPattern) => kind == ListKind::Elements,
            (Join::Star, Quoting::Unquoted, Purpose::Single) => {
                kind == ListKind::Elements && self.scope().ifs().is_empty()
            }
            (Join::At, Quoting::Unquoted, Purpose::QuotedPattern) => true,
            (Join::At, Quoting::Unquoted, Purpose::Operand | Purpose::Single) => {
                joins_without_spaces(self.scope())
            }
            _ => false,
        }
    }

    /// Writes what `render` makes of the text, or of each item.
    #[inline]
    pub(crate) fn each(
        &mut self,
        content: &Content<'_>,
        kind: ListKind,
        mut render: impl Render<H>,
    ) -> Result<Shape> {
        match content {
            Content::Unset => Ok(Shape::Text),
            Content::Text(text) => {
                self.keep_empty_field();
                self.rendered(text, &mut render)
            }
            Content::List(join, items) => {
                self.list(*join, kind, items.iter(), render).map(|_| self.shape_of(content))
            }
        }
    }

    pub(crate) fn list(
        &mut self,
        join: Join,
        kind: ListKind,
        items: impl IntoIterator<Item = impl AsRef<[u8]>>,
        mut render: impl Render<H>,
    ) -> Result<Shape> {
        let (between, between_origin) = separator(join, kind, self.mode, self.host.scope());
        let is_plain = matches!(kind, ListKind::Args | ListKind::Elements);
        let is_protected = self.protects_items(join, kind);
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
        let (between, _) = separator(join, ListKind::plain(items), self.mode, self.host.scope());
        self.scope().owe(items.len() * COST_PER_ITEM);
        (items.len() > 0).then(|| items.iter().collect::<Vec<_>>().join(&*between))
    }

    /// Whether `content` counts as a list to the quotes around it, even if nothing is written.
    pub(crate) fn shape_of(&self, content: &Content<'_>) -> Shape {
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
