//! `[[ … ]]`.

use shword_syntax::RawWord;
use shword_syntax::script::{BinaryTest, Condition, UnaryTest};
use shword_word::Span;

use super::{regex, test};
use crate::field::Field;
use crate::run::{Flow, Matching, Use, Walk};
use crate::state::Status;

pub(super) fn status_of(walk: &mut Walk<'_>, condition: &Condition<'_>) -> Flow<Status> {
    match condition {
        Condition::Unary(test, word) => {
            let operand = operand(walk, word, *test == UnaryTest::Variable)?;
            test::unary(walk, *test, &operand).map(Status::from)
        }
        Condition::Binary(left, test, right) => comparison(walk, left, *test, right),
        Condition::Not(inner) => status_of(walk, inner).map(Status::negated),
        Condition::All(parts) => first_that(walk, parts, false),
        Condition::Any(parts) => first_that(walk, parts, true),
        _ => Ok(Status::Unknown(walk.unsupported("this condition", Span::default())?.span)),
    }
}

/// The status of the first of `parts` for which it is true that it succeeds if `is_success`, and
/// fails if not. Failing that, the status of the last.
fn first_that(walk: &mut Walk<'_>, parts: &[Condition<'_>], is_success: bool) -> Flow<Status> {
    let (end, mut found) = (walk.label(), None);
    for part in parts {
        if !walk.goes_on() {
            break;
        }
        let status = status_of(walk, part)?;
        let has_decided = found.is_some_and(|it: Status| it.is_success() == Ok(is_success));
        found = match (found.map(Status::is_success), status.is_success()) {
            _ if has_decided => found,
            // In `[[ $unknown && '' ]]`, the second part settles it.
            (Some(Err(_)), Ok(is)) if is == is_success && (is || status == Status::Known(1)) => {
                Some(if is { status } else { Status::Failure(walk.place(Span::default())) })
            }
            (Some(Err(_)), _) => found,
            _ => Some(status),
        };
        match status.is_success() {
            Ok(is) if is == is_success => walk.jump(end),
            Ok(_) => {}
            Err(cause) => walk.may_jump(end, walk.knowledge.state.status, cause),
        }
    }
    walk.land(end);
    walk.settle();
    Ok(found.unwrap_or(Status::SUCCESS))
}

/// What `word` gives. If it `is_read_again`, the values in its subscripts stay as they are then:
/// with `k='$(id)'`, `[[ -v m[$k] ]]` runs nothing.
fn operand(walk: &mut Walk<'_>, word: &RawWord<'_>, is_read_again: bool) -> Flow<Field> {
    Ok(Field::one(
        walk.text(word, if is_read_again { Use::Operand } else { Use::Text })?,
        word.span(),
    ))
}

fn comparison(
    walk: &mut Walk<'_>,
    left: &RawWord<'_>,
    test: BinaryTest,
    right: &RawWord<'_>,
) -> Flow<Status> {
    let left = operand(walk, left, test.is_numeric())?;
    let answer = match test {
        BinaryTest::Matches => walk.matches(&left.text, right, Matching::Conditional)?,
        BinaryTest::Differs => {
            walk.matches(&left.text, right, Matching::Conditional)?.map(|it| !it)
        }
        BinaryTest::MatchesRegex => {
            let regex = walk.tagged_text(right)?;
            return regex::matches(walk, left.text.known(), regex, right.span());
        }
        _ if test.is_numeric() => {
            let right = operand(walk, right, true)?;
            let first = walk.evaluate(&left.text, left.span)?;
            let second = walk.evaluate(&right.text, right.span)?;
            first.and_then(|first| Ok(test::holds(test, first.cmp(&second?))))
        }
        _ => {
            let right = operand(walk, right, false)?;
            walk.trials.catch_up(&walk.knowledge);
            let locale = walk.trials.settings().locale.clone();
            test::binary(walk, &left, test, &right, &locale)?.and_then(|it| walk.with_options(it))
        }
    };
    Ok(answer.into())
}
