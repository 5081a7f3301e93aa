//! Loops. One runs turn by turn while its condition is known. Otherwise it runs until a turn brings
//! no news, and that last state stands for every turn.

use shword_syntax::RawWord;
use shword_syntax::script::{ArithmeticFor, Branch, For, List};
use shword_word::{Attribute, Span, is_name};

use super::ways::Care;
use super::{Flow, Jump, Walk};
use crate::advice::syntax;
use crate::field::{Count, Field};
use crate::reason::Reason;
use crate::state::{Extent, Kind, Reach, State, Status};
use crate::value::{Hole, Joining, MOST_VALUES, Text, Vague};

/// From this pass on, a value that still changes is blurred: `n` is 0, then 0 or 1, then a number.
const FIRST_BLURRING_PASS: usize = 2;
/// A loop that still brings news after this many passes gives up on all variables.
const MOST_PASSES: usize = 12;
/// Each loop around another doubles its passes, which matters inside more loops than this.
const DEEP: usize = 3;

/// Whether a turn knew that the loop goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    Decided,
    Undecided,
}

impl<'a> Walk<'a> {
    /// Runs `turns` as a loop that `break` leaves.
    fn in_loop(&mut self, turns: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.nesting.loops += 1;
        let flow = turns(self);
        self.land(Jump::Continue(self.nesting.loops));
        self.land(Jump::Break(self.nesting.loops));
        self.nesting.loops -= 1;
        flow
    }

    /// Runs the body of the innermost loop, which `continue` leaves.
    fn body(&mut self, body: &List<'a>) -> Flow {
        self.list(body)?;
        self.land(Jump::Continue(self.nesting.loops));
        self.settle();
        Ok(())
    }

    /// Runs `turn`, which is given its number, until every way has jumped out of it. The text at
    /// `cause` of the script decides how often that is.
    fn repeat(
        &mut self,
        cause: Span,
        turn: &mut dyn FnMut(&mut Self, usize) -> Flow<Turn>,
    ) -> Flow {
        // The state at the start of the last turn, once it is not sure that there was one.
        let mut start: Option<State> = None;
        let (mut last, mut passes) = (Turn::Decided, 0);
        for number in 0.. {
            if number > 0 && self.knowledge.state.reach != Reach::Reached {
                break;
            }
            if let Some(mut wider) = start.take() {
                let is_apart =
                    last == Turn::Decided && number <= MOST_VALUES && self.care() == Care::Full;
                passes += usize::from(!is_apart);
                let is_blurred = passes >= FIRST_BLURRING_PASS || self.care() < Care::Full;
                let how = Joining {
                    most: if is_blurred { 1 } else { MOST_VALUES },
                    ..Joining::at(cause)
                };
                let current = self.copy();
                if !self.knowledge.join(&mut wider, &current, how) {
                    break;
                }
                if !is_apart {
                    self.knowledge.state = wider;
                }
                if passes == MOST_PASSES {
                    self.stop_following_values(cause);
                }
            } else if !self.is_sure_to_run() && self.policy.tolerates() {
                self.avoid_a_second_pass(cause);
            }
            start = (!self.is_sure_to_run() && self.policy.tolerates()).then(|| self.copy());
            last = turn(self, number)?;
            self.pay()?;
        }
        self.state().reach = Reach::Ended;
        Ok(())
    }

    /// Gives up beforehand what the first pass would change, where passes have become too dear.
    fn avoid_a_second_pass(&mut self, cause: Span) {
        let is_deep = self.nesting.loops > DEEP;
        if is_deep || self.care() < Care::Full {
            self.set_status(Status::Unknown(cause));
        }
        if (is_deep || self.policy.lists()) && self.care() == Care::Least {
            self.stop_following_values(cause);
        }
    }

    fn stop_following_values(&mut self, cause: Span) {
        self.functions.unfollowed.has_skipped = true;
        match self.policy.lists() {
            true => self.lose_everything(cause),
            false => self.knowledge.lose(cause, Extent::Values),
        }
    }

    pub(super) fn for_loop(&mut self, each: &For<'a>) -> Flow {
        let mut items = self.loop_items(each)?;
        let place = self.place(each.name.span());
        if self.policy.lists() && items.len() > MOST_VALUES {
            items = vec![one_for_all(&items, place)];
        }
        self.in_loop(|walk| {
            if items.is_empty() {
                walk.set_status(Status::SUCCESS);
                walk.jump(Jump::Break(walk.nesting.loops));
                items.extend(
                    walk.goes_on().then(|| Field::any(Hole::new(Reason::NotReached, place), place)),
                );
            }
            let reach = walk.knowledge.state.reach;
            for (position, item) in items.iter().enumerate() {
                let is_too_dear = || walk.policy.lists() && walk.care() < Care::Full;
                if walk.knowledge.state.reach < reach {
                    break;
                } else if position + 1 < items.len() && is_too_dear() {
                    return walk.turns_for(&one_for_all(&items[position..], place), each);
                }
                walk.turns_for(item, each)?;
            }
            Ok(())
        })
    }

    /// Runs the body of `each` for the fields that `item` stands for.
    fn turns_for(&mut self, item: &Field, each: &For<'a>) -> Flow {
        let Some(hole) = item.text.holes().next().filter(|_| !item.is_one()) else {
            self.set_loop_variable(&each.name, item.text.clone())?;
            return self.body(&each.body);
        };
        let (done, cause) = (self.label(), hole.span);
        let flow = self.repeat(cause, &mut |walk, _| {
            walk.may_jump(done, Status::Unknown(cause), cause);
            walk.set_loop_variable(&each.name, item.item())?;
            walk.body(&each.body).map(|()| Turn::Undecided)
        });
        self.land(done);
        flow
    }

    pub(super) fn select_loop(&mut self, each: &For<'a>, span: Span) -> Flow {
        let choice = self.unsupported("`select`", span)?;
        self.loop_items(each)?;
        self.take_unknown_input(span)?;
        self.in_loop(|walk| {
            walk.repeat(choice.span, &mut |walk, _| {
                walk.knowledge.forget("REPLY", choice.span, Kind::Text);
                walk.state().streams.lend(choice.span);
                walk.may_jump(
                    Jump::Break(walk.nesting.loops),
                    Status::Unknown(choice.span),
                    choice.span,
                );
                walk.set_loop_variable(&each.name, Text::hole(choice.clone()))?;
                walk.body(&each.body).map(|()| Turn::Undecided)
            })
        })
    }

    fn loop_items(&mut self, each: &For<'a>) -> Flow<Vec<Field>> {
        let mut items = Vec::new();
        match &each.words {
            Some(words) => words.iter().try_for_each(|word| self.fields(word, &mut items))?,
            None => self.push_arguments(each.name.span(), &mut items)?,
        }
        Ok(items)
    }

    fn set_loop_variable(&mut self, word: &RawWord<'_>, item: Text) -> Flow {
        let stored = match std::str::from_utf8(word.text()).ok().filter(|it| is_name(it.as_bytes()))
        {
            // A nameref is pointed at each item, and not assigned through.
            Some(name) if self.knowledge.has(name, Attribute::Nameref) => {
                self.point(name, item, word.span())
            }
            Some(name) => self.store_text(name, item, word.span()),
            None => {
                let help = "write the name alone, with no $ or quotes";
                Err(syntax("this is not the name of a variable", help).into())
            }
        };
        // Bash then leaves the loop, and goes on after it.
        if stored.is_err() {
            let place = self.place(word.span());
            self.may_jump(Jump::Break(self.nesting.loops), Status::Unknown(place), place);
        }
        self.tolerate(word.span(), stored)
    }

    /// `while`, which goes on `while_success`, or else `until`.
    pub(super) fn condition_loop(
        &mut self,
        it: &Branch<'a>,
        while_success: bool,
        span: Span,
    ) -> Flow {
        let place = self.place(span);
        let mut condition = |walk: &mut Self| {
            let (level, loop_jumps) = (walk.nesting.loops, walk.ways.loop_jumps);
            walk.as_condition(|walk| walk.list(&it.condition))?;
            if walk.ways.loop_jumps == loop_jumps {
                return Ok(());
            }
            // The status of a `continue` there is that of the condition: it ends an `until`.
            walk.send_on(Jump::Continue(level), |state| {
                let goes_on = state.status.is_success().map(|it| it == while_success);
                [(Jump::Continue(level), false), (Jump::Break(level), true)]
                    .map(|(jump, unless)| (goes_on != Ok(unless)).then_some(jump))
            });
            walk.send_on(Jump::Break(level), |state| {
                state.status = Status::Unknown(place);
                [Some(Jump::Break(level)), None]
            });
            Ok(())
        };
        self.repeat_while(place, while_success, &mut condition, &mut |walk| walk.body(&it.body))
    }

    pub(super) fn arithmetic_loop(&mut self, counted: &ArithmeticFor<'a>, span: Span) -> Flow {
        let ArithmeticFor { start, condition, step, body, .. } = counted;
        _ = self.arithmetic(start)?;
        // The loop's own condition must leave `$?` to the body as it was.
        let before = std::cell::Cell::new(Status::SUCCESS);
        let mut goes_on = |walk: &mut Self| {
            before.set(walk.knowledge.state.status);
            let is_empty = condition.text().trim_ascii().is_empty();
            let number = if is_empty { Ok(1) } else { walk.arithmetic(condition)? };
            walk.set_status(number.map(|it| it != 0).into());
            Ok(())
        };
        self.repeat_while(self.place(span), true, &mut goes_on, &mut |walk| {
            walk.set_status(before.get());
            walk.body(body)?;
            if walk.goes_on() { walk.arithmetic(step).map(drop) } else { Ok(()) }
        })
    }

    /// Runs `body` for as long as `condition` succeeds, or for as long as it fails.
    fn repeat_while(
        &mut self,
        place: Span,
        while_success: bool,
        condition: &mut dyn FnMut(&mut Self) -> Flow,
        body: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        self.in_loop(|walk| {
            walk.repeat(place, &mut |walk, number| {
                let (level, done) = (walk.nesting.loops, walk.label());
                let status =
                    if number == 0 { Status::SUCCESS } else { walk.knowledge.state.status };
                condition(walk)?;
                walk.jump_if(!while_success, done)?;
                let has_ended = walk.knowledge.state.reach != Reach::Reached;
                let turn = if has_ended || !walk.is_awaited(done) {
                    Turn::Decided
                } else {
                    Turn::Undecided
                };
                walk.send_on(done, |state| {
                    state.status =
                        if turn == Turn::Decided { status } else { Status::Unknown(place) };
                    [Some(Jump::Break(level)), None]
                });
                match number > 0 && has_ended && !walk.is_awaited(Jump::Continue(level)) {
                    // The body has been listed already.
                    true => Ok(turn),
                    false => body(walk).map(|()| turn),
                }
            })
        })
    }
}

/// One run of fields that covers all `items`.
fn one_for_all(items: &[Field], place: Span) -> Field {
    let first = items[0].item();
    let text = items.iter().fold(first, |all, item| all.blur(&item.item(), place));
    Field { count: Count::Each, ..Field::one(text, items[0].span) }
}
