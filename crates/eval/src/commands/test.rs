//! `test` and `[`, and the tests that they share with `[[ … ]]`.

use std::cmp::Ordering;

use shword_syntax::script::{BinaryTest, UnaryTest};
use shword_word::{Attribute, Key, Locale, Span, Value};

use super::control::integer;
use super::{Flags, files, finish};
use crate::field::{Count, Field};
use crate::findings::Usage;
use crate::run::{Call, Dialect, Flow, Stop, Walk};
use crate::state::{Content, Kind, Status, Switch};
use crate::value::{Fill, Maybe};

/// Whether two operands in this `order` pass `test`.
pub(super) fn holds(test: BinaryTest, order: Ordering) -> bool {
    match test {
        BinaryTest::Differs | BinaryTest::NotEqual => order.is_ne(),
        BinaryTest::SortsBefore | BinaryTest::Less => order.is_lt(),
        BinaryTest::SortsAfter | BinaryTest::Greater => order.is_gt(),
        BinaryTest::AtMost => order.is_le(),
        BinaryTest::AtLeast => order.is_ge(),
        _ => order.is_eq(),
    }
}

/// Why `test` has no answer.
enum NoAnswer {
    /// Bash complains, and goes on with the status 2. `[ $empty = x ]` is common, and counts as
    /// false.
    Malformed,
    Unknown(Span),
    Stop(Stop),
}

type Answer = Result<bool, NoAnswer>;

fn answer(flow: Flow<Maybe<bool>>) -> Answer {
    flow.map_err(NoAnswer::Stop)?.map_err(|hole| NoAnswer::Unknown(hole.span))
}

fn text(arg: &Field) -> &[u8] {
    arg.text.known_bytes()
}

fn binary_of(arg: &Field) -> Option<BinaryTest> {
    BinaryTest::from_text(text(arg)).filter(|&test| test != BinaryTest::MatchesRegex)
}

pub(super) fn test(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let args = match call.args() {
        args if call.name().is("test") => args,
        [inside @ .., last] if last.is("]") => inside,
        args if args.iter().any(|it| it.exact().is_none()) => args,
        _ => return finish(walk, Status::Known(2)),
    };
    let place = walk.place(call.span);
    let answer = match args.iter().find_map(|arg| arg.text.known().err()) {
        Some(hole) if may_test_an_element(args) => {
            walk.evaluate_unknown(call.span).map(|()| Err(NoAnswer::Unknown(hole.span)))?
        }
        Some(hole) => Err(NoAnswer::Unknown(hole.span)),
        None => by_count(walk, args),
    };
    let status = match answer {
        Err(NoAnswer::Stop(stop)) => return Err(stop),
        // Dash has other operators, and reads a long test in its own way.
        _ if walk.nesting.dialect == Dialect::Sh => Status::Unknown(place),
        Ok(is_true) => Status::of(is_true),
        Err(NoAnswer::Malformed) => Status::Known(2),
        Err(NoAnswer::Unknown(span)) => Status::Unknown(span),
    };
    finish(walk, status)
}

/// Up to four arguments are told apart by their number, so that `[ ! = x ]` compares.
fn by_count(walk: &mut Walk<'_>, args: &[Field]) -> Answer {
    match args {
        [] => Ok(false),
        [only] => Ok(!text(only).is_empty()),
        [left, operator, right] if binary_of(operator).is_some() => {
            compared(walk, left, operator, right)
        }
        [left, and, right] if and.is("-a") => Ok(!text(left).is_empty() && !text(right).is_empty()),
        [left, or, right] if or.is("-o") => Ok(!text(left).is_empty() || !text(right).is_empty()),
        [not, rest @ ..] if not.is("!") && rest.len() < 4 => by_count(walk, rest).map(|it| !it),
        [operator, operand] => {
            let test = UnaryTest::from_text(text(operator)).ok_or(NoAnswer::Malformed)?;
            answer(unary(walk, test, operand))
        }
        [open, inside @ .., close] if open.is("(") && close.is(")") && inside.len() < 3 => {
            by_count(walk, inside)
        }
        [_, _, _] => Err(NoAnswer::Malformed),
        _ => {
            let mut rest = args;
            let is_true = any_of(walk, &mut rest)?;
            if rest.is_empty() { Ok(is_true) } else { Err(NoAnswer::Malformed) }
        }
    }
}

/// Terms with `-a` and `-o` between them, where `-a` binds tighter. All of them are evaluated.
fn any_of(walk: &mut Walk<'_>, rest: &mut &[Field]) -> Answer {
    let (mut is_any_true, mut are_all_true) = (false, term(walk, rest)?);
    while let Some((joint, after)) = rest.split_first().filter(|it| it.0.is("-a") || it.0.is("-o"))
    {
        *rest = after;
        if joint.is("-o") {
            is_any_true |= std::mem::replace(&mut are_all_true, true);
        }
        are_all_true &= term(walk, rest)?;
    }
    Ok(is_any_true || are_all_true)
}

fn term(walk: &mut Walk<'_>, rest: &mut &[Field]) -> Answer {
    walk.budget.enter().map_err(|error| NoAnswer::Stop(error.into()))?;
    let is_true = term_within_depth(walk, rest);
    walk.budget.leave();
    is_true
}

fn term_within_depth(walk: &mut Walk<'_>, rest: &mut &[Field]) -> Answer {
    let (first, after) = rest.split_first().ok_or(NoAnswer::Malformed)?;
    *rest = after;
    match (after, UnaryTest::from_text(text(first))) {
        _ if first.is("!") => term(walk, rest).map(|it| !it),
        _ if first.is("(") => {
            let is_true = any_of(walk, rest)?;
            *rest = rest.split_first().filter(|it| it.0.is(")")).ok_or(NoAnswer::Malformed)?.1;
            Ok(is_true)
        }
        ([operator, right, after @ ..], _) if binary_of(operator).is_some() => {
            *rest = after;
            compared(walk, first, operator, right)
        }
        ([operand, after @ ..], Some(test)) => {
            *rest = after;
            answer(unary(walk, test, operand))
        }
        _ => Ok(!text(first).is_empty()),
    }
}

/// Unlike in `[[ … ]]`, numbers are not evaluated, `==` takes no pattern, and `<` goes by bytes.
fn compared(walk: &mut Walk<'_>, left: &Field, operator: &Field, right: &Field) -> Answer {
    let test = binary_of(operator).ok_or(NoAnswer::Malformed)?;
    if !test.is_numeric() {
        return answer(binary(walk, left, test, right, &Locale::C));
    }
    let numbers = integer(text(left)).zip(integer(text(right))).ok_or(NoAnswer::Malformed)?;
    Ok(holds(test, numbers.0.cmp(&numbers.1)))
}

/// A test of two texts or of two files.
pub(super) fn binary(
    walk: &mut Walk<'_>,
    left: &Field,
    test: BinaryTest,
    right: &Field,
    order: &Locale,
) -> Flow<Maybe<bool>> {
    let texts = match left.text.known().and_then(|left| Ok([left, right.text.known()?])) {
        Ok(texts) => texts,
        Err(hole) => return Ok(Err(hole)),
    };
    match test {
        BinaryTest::Newer | BinaryTest::Older | BinaryTest::SameFile => {
            files::compare_files(walk, texts, test, left.span)
        }
        _ => Ok(Ok(holds(test, order.compare(texts[0], texts[1])))),
    }
}

pub(super) fn unary(walk: &mut Walk<'_>, test: UnaryTest, operand: &Field) -> Flow<Maybe<bool>> {
    let (span, is_empty) = (operand.span, operand.text.known_bytes().is_empty());
    let text = match operand.text.known() {
        Ok(text) => text,
        Err(_) if !is_empty && matches!(test, UnaryTest::Empty | UnaryTest::NotEmpty) => b"x",
        Err(hole) if test == UnaryTest::Variable => {
            return walk.evaluate_unknown(span).map(|()| Err(hole));
        }
        Err(hole) => return Ok(Err(hole)),
    };
    let name = String::from_utf8_lossy(text);
    let option =
        || Switch::of_set(text).map_or(Ok(false), |it| walk.knowledge.state.switches.get(it));
    Ok(Ok(match test {
        UnaryTest::Empty => is_empty,
        UnaryTest::NotEmpty => !is_empty,
        UnaryTest::Variable => return is_set(walk, text, span),
        UnaryTest::File(letter) => return files::test_file(walk, letter, text, span),
        UnaryTest::Nameref if walk.knowledge.look_up(&name).is_ok() => {
            walk.knowledge.has(&name, Attribute::Nameref) && walk.knowledge.text(&name).is_some()
        }
        UnaryTest::Option if option().is_ok() => option() == Ok(true),
        _ => return walk.unsupported("this test", span).map(Err),
    }))
}

/// `-v name`, where `name` may have a subscript or be the number of an argument.
fn is_set(walk: &mut Walk<'_>, name: &[u8], span: Span) -> Flow<Maybe<bool>> {
    let place = walk.place(span);
    if let Some(position) = integer(name) {
        let args = walk.choose_args();
        let is_set = usize::try_from(position)
            .map_or(Some(false), |it| args.first(it).map(|_| true).or(args.count().map(|_| false)));
        return Ok(is_set.ok_or_else(|| args.cause(place).hole("#", place)));
    }
    let Some((name, subscript)) = walk.reference(name)? else { return Ok(Ok(false)) };
    walk.mention(&name, Usage::Read, span)?;
    let (name, subscript) = match walk.follow_nameref(&name, span)? {
        Some((name, behind)) if behind.is_none() || subscript.is_none() => {
            (name, subscript.or(behind))
        }
        _ => return walk.unsupported("this test", span).map(Err),
    };
    // For an associative array, `@` is a key like any other.
    let is_any = matches!(subscript.as_deref(), Some(b"@" | b"*")) && !walk.is_associative(&name);
    let key = match subscript.filter(|_| !is_any) {
        Some(subscript) => walk.key_of_value(&name, &subscript.into(), span)?,
        None => Ok(Key::Index(0)),
    };
    walk.choose_value(&name);
    let is_calls = crate::state::own::row(&name).0.is_computed();
    let answer = key.and_then(|key| match &*walk.knowledge.entry(&name).contents.blurred() {
        Content::Exact(Value::Indexed(array)) if is_any => Ok(!array.is_empty()),
        Content::Exact(value) if !is_calls => Ok(value.element(&key).is_some()),
        Content::Unknown(Kind::Number, _) if key == Key::Index(0) => Ok(true),
        content => Err(content.cause().unwrap_or(crate::state::Cause::Shell).hole(&name, place)),
    });
    answer.map_or_else(
        |hole| walk.unknown(hole.reason.clone(), span).map(|_| Err(hole)),
        |it| Ok(Ok(it)),
    )
}

/// Whether some values would make `args` hold `-v 'a[$(ls)]'`, which runs `ls`.
fn may_test_an_element(args: &[Field]) -> bool {
    let may_have_subscript = |arg: &Field| match arg.exact() {
        Some(text) => text.contains(&b'['),
        None => arg.text.fill() == Fill::Any,
    };
    // A run of fields can hold both, and a run of none can bring two others together.
    let fields = args.iter().filter(|it| it.is_one() || it.text.fill() == Fill::Any);
    fields.clone().any(|it| it.count == Count::Any || !it.is_one() && it.may_be("-v"))
        || fields
            .clone()
            .zip(fields.skip(1))
            .any(|(first, next)| first.may_be("-v") && may_have_subscript(next))
}
