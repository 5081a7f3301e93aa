//! `find`, whose expression has to be read to its end: in `find . -name -exec`, `-exec` is a name.

use super::wrappers::{replace, start, unknown};
use super::{Flags, directory};
use crate::field::Field;
use crate::reason::Reason;
use crate::run::{Call, Flow, Walk};
use crate::value::Hole;

/// How many values follow the option, operator, test or action `word`. `None` if it is none.
#[rustfmt::skip]
fn values_after(word: &[u8]) -> Option<usize> {
    Some(match word {
        b"(" | b")" | b"!" | b"," | b"-not" | b"-a" | b"-and" | b"-o" | b"-or" | b"-H" | b"-L"
        | b"-P" | b"-d" | b"-daystart" | b"-follow" | b"-nowarn" | b"-warn" | b"-depth" | b"-mount"
        | b"-noleaf" | b"-xdev" | b"-ignore_readdir_race" | b"-noignore_readdir_race" | b"-empty"
        | b"-false" | b"-true" | b"-nouser" | b"-nogroup" | b"-readable" | b"-writable"
        | b"-executable" | b"-delete" | b"-print" | b"-print0" | b"-ls" | b"-prune" | b"-quit" => 0,
        b"-regextype" | b"-files0-from" | b"-maxdepth" | b"-mindepth" | b"-amin" | b"-anewer"
        | b"-atime" | b"-cmin" | b"-cnewer" | b"-context" | b"-ctime" | b"-fstype" | b"-gid"
        | b"-group" | b"-ilname" | b"-iname" | b"-inum" | b"-ipath" | b"-iwholename" | b"-iregex"
        | b"-links" | b"-lname" | b"-mmin" | b"-mtime" | b"-name" | b"-newer" | b"-path" | b"-perm"
        | b"-regex" | b"-samefile" | b"-wholename" | b"-size" | b"-type" | b"-uid" | b"-used"
        | b"-user" | b"-xtype" | b"-printf" | b"-fprint" | b"-fprint0" | b"-fls" | b"-D" => 1,
        [b'-', b'n', b'e', b'w', b'e', b'r', _, _] => 1,
        b"-fprintf" => 2,
        _ => return None,
    })
}

pub(super) fn find(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let mut rest = call.args();
    walk.state().streams.lose_input();
    while let [first, after @ ..] = rest {
        let values = match first.exact() {
            Some(b"-exec" | b"-execdir" | b"-ok" | b"-okdir") => action(walk, call, first, after)?,
            Some(word) if values_after(word).is_some() => {
                values_after(word).filter(|&count| after.iter().take(count).all(Field::is_one))
            }
            // A place to start from. Anywhere else, `find` refuses it before it does anything.
            _ if !first.may_be_option() && first.count != crate::field::Count::Any => Some(0),
            _ => None,
        };
        let Some(values) = values else { return unknown(walk, call) };
        rest = after.get(values..).unwrap_or_default();
    }
    Ok(())
}

/// Lists the command in `words` after the action `name`, and gives how many words that takes.
/// `None` if it is not known where the command ends.
fn action(
    walk: &mut Walk<'_>,
    call: &Call<'_>,
    name: &Field,
    words: &[Field],
) -> Flow<Option<usize>> {
    let takes_many = name.text.start().starts_with(b"-exec");
    let is_end = |at: &usize| {
        words[*at].is(";")
            || takes_many && words[*at].is("+") && words[..*at].last().is_some_and(|it| it.is("{}"))
    };
    let Some(end) = (0..words.len()).find(is_end) else { return Ok(None) };
    let (mut fields, hole) =
        (words[..end].to_vec(), Hole::new(Reason::Wrapper, walk.place(call.span)));
    // An unknown word may be the `;`. That is a mistake, unless an option can follow it.
    let may_end =
        |it: &Field| it.exact().is_none() && (it.may_be(";") || it.may_be("+")) || it.is("+");
    let mut after_an_end = fields.iter().skip_while(|it| !may_end(it));
    let is_in_doubt = after_an_end
        .next()
        .is_some_and(|it| !it.is_one() || after_an_end.any(Field::may_be_option));
    fields.iter_mut().for_each(|field| replace(field, b"{}", &hole));
    if let (true, Some(last)) = (words[end].is("+"), fields.last_mut()) {
        *last = Field::any(hole, last.span);
    }
    walk.fork(call.span, |walk| {
        if name.text.start().ends_with(b"dir") {
            directory::start_in(walk, None);
        }
        start(walk, &fields, &[])
    })?;
    Ok((!is_in_doubt).then_some(end + 1))
}
