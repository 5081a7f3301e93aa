//! `return`, `exit`, `break`, `continue`, `shift`, `let`, and the builtins that only give a status.

use super::{Flags, finish, skip};
use crate::advice::syntax;
use crate::field::{Field, after_dashes};
use crate::reason::Reason;
use crate::run::{Call, Dialect, Flow, Jump, Walk};
use crate::state::{Args, Cause, Status};
use crate::value::{Few, Fill, Hole, Maybe};

pub(super) fn succeed(walk: &mut Walk<'_>, _: &Call<'_>, _: &Flags<'_>) -> Flow {
    finish(walk, Status::SUCCESS)
}

pub(super) fn fail(walk: &mut Walk<'_>, _: &Call<'_>, _: &Flags<'_>) -> Flow {
    finish(walk, Status::Known(1))
}

/// With too many operands these drop the rest of their line: `history 1 2; a=1` assigns nothing.
pub(super) fn may_drop_line(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    skip(walk, call)?;
    if !call.args().is_empty() {
        may_drop_the_rest(walk, call);
    }
    Ok(())
}

/// Unlike an error in a word, `call` may drop the line that sources the file, and so all of the
/// file.
fn may_drop_the_rest(walk: &mut Walk<'_>, call: &Call<'_>) {
    walk.may_abort(call.span);
    if !walk.policy.lists() {
        let place = walk.place(call.span);
        walk.may_jump(Jump::Return(0), Status::Unknown(place), place);
    }
}

/// The integer that `text` is, as the builtins read one: decimal, with a sign, after any white
/// space, and before blanks. So `$'3\r'` is no number.
pub(super) fn integer(text: &[u8]) -> Option<i64> {
    let text = std::str::from_utf8(text).ok()?;
    text.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r'])
        .trim_end_matches([' ', '\t'])
        .parse()
        .ok()
}

/// The only operand of `call` as a number, or `None` if there is none.
///
/// For anything else bash complains, and then exits, drops the line or goes on, as it depends on
/// the builtin and the release. So the number is unknown, and each of those may happen.
fn count(walk: &mut Walk<'_>, call: &Call<'_>) -> Flow<Maybe<Option<i64>>> {
    let hole = match after_dashes(call.args()) {
        [] => return Ok(Ok(None)),
        [only] if only.exact().and_then(integer).is_some() => {
            return Ok(Ok(only.exact().and_then(integer)));
        }
        [only] if only.is_one() && only.text.fill() == Fill::Number && only.exact().is_none() => {
            return Ok(only.text.known().map(|_| None));
        }
        operands => operands.iter().find_map(|it| it.text.known().err()).ok_or(operands),
    };
    let hole = match hole {
        Err([.., last]) if walk.is_sure_to_run() => {
            return Err(syntax("this must be one whole number", "write digits here")
                .at(last.span)
                .into());
        }
        hole => hole.unwrap_or_else(|_| Hole::new(Reason::Fails, walk.place(call.span))),
    };
    match after_dashes(call.args()) {
        [only] if only.is_one() => walk.may_abort(call.span),
        _ => may_drop_the_rest(walk, call),
    }
    Ok(Err(hole.with(Fill::Any)))
}

/// `return` or `exit`.
pub(super) fn leave(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let number = count(walk, call)?;
    let place = walk.place(call.span);
    // `exit --help` goes on to the next command, and in bash 5.3 so does `exit x`.
    let may_stay = number.as_ref().is_err_and(|hole| hole.fill != Fill::Number);
    let is_return = call.name().is("return");
    // Outside a function, `return` leaves a file that is sourced, and fails in one that is run.
    let may_stay = may_stay || is_return && walk.nesting.calls == 0 && walk.policy.lists();
    let stays = walk.label();
    if may_stay {
        walk.may_jump(stays, Status::Failure(place), place);
    }
    match number {
        Ok(None) => {}
        // Dash keeps all of a `return 300`.
        Ok(Some(256..)) if walk.nesting.dialect == Dialect::Sh => {
            walk.set_status(Status::Unknown(place))
        }
        Ok(Some(code)) => walk.set_status(Status::Known((code & 0xff) as i32)),
        Err(hole) => walk.set_status(Status::Unknown(hole.span)),
    }
    match is_return {
        true => walk.jump(Jump::Return(walk.nesting.calls)),
        false => walk.exit(call.span),
    }
    walk.land(stays);
    Ok(())
}

/// `break` or `continue`. Outside a loop they do nothing.
pub(super) fn leave_loops(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let (innermost, outermost) = (walk.nesting.loops, walk.nesting.hidden_loops + 1);
    let jump = if call.name().is("break") { Jump::Break } else { Jump::Continue };
    // Some kinds of subshell remember that they are in a loop, and end at a `break`.
    if walk.nesting.hidden_loops > 0
        && walk.nesting.subshells > 0
        && (innermost < outermost || !call.args().is_empty())
    {
        walk.may_exit(call.span);
    }
    walk.set_status(Status::SUCCESS);
    if innermost < outermost {
        return Ok(());
    }
    if let Ok(count @ 1..) = count(walk, call)?.map(|it| it.unwrap_or(1)) {
        let outer = usize::try_from(count - 1).unwrap_or(usize::MAX);
        walk.jump(jump(innermost.saturating_sub(outer).max(outermost)));
        return Ok(());
    }
    // Bash leaves all loops for a count of 0.
    let place = walk.unsupported("this count of loops", call.span)?.span;
    for level in outermost..=innermost {
        walk.may_jump(Jump::Break(level), Status::Unknown(place), place);
        walk.may_jump(Jump::Continue(level), Status::Unknown(place), place);
    }
    finish(walk, Status::Unknown(place))
}

pub(super) fn shift(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let (args, place) = (walk.choose_args(), walk.place(call.span));
    let (args, status) = match count(walk, call)?.map(|it| usize::try_from(it.unwrap_or(1))) {
        Ok(Err(_)) => return finish(walk, Status::Known(1)),
        Ok(Ok(count)) => match (args.clone().shifted(count), args.count()) {
            (Some(rest), _) => (rest, Status::SUCCESS),
            (None, Some(_)) => return finish(walk, Status::Known(1)),
            (None, None) => (Args::Unknown(args.cause(place)), Status::Unknown(place)),
        },
        Err(hole) => (Args::Unknown(Cause::At(hole.span)), Status::Unknown(hole.span)),
    };
    walk.state().args = Few::One(args);
    finish(walk, status)
}

/// `let`.
pub(super) fn evaluate(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let mut last = Ok(0);
    for operand @ Field { span, .. } in after_dashes(call.args()) {
        let text = operand.item();
        last = match (last, text.known()) {
            // In a file, `let "n = $unknown"` must not leave `n` as it was.
            (_, Err(hole)) if !walk.policy.lists() => {
                walk.run_unknown_code(*span, Reason::Hazard).map(|()| Err(hole))?
            }
            (Ok(_), _) => walk.evaluate(&text, *span)?,
            // An error in an earlier one would have ended the command.
            (Err(hole), _) => {
                walk.maybe(hole.span, |walk| walk.evaluate(&text, *span)).map(|_| Err(hole))?
            }
        };
    }
    finish(walk, last.map(|number| number != 0).into())
}
