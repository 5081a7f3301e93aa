//! `test` and `[`, and the tests that they share with `[[ … ]]`.

use std::cmp::Ordering;

use shword_syntax::Grammar;
use shword_syntax::script::{BinaryTest, UnaryTest};
use shword_word::{Attribute, Locale, ShellOption, Span};

use super::control::integer;
use crate::run::{Arg, Flow, Shell, Status};
use crate::words::{Form, Maybe, Subject};

/// Whether two operands in this `order` pass `test`.
pub(crate) fn holds(test: BinaryTest, order: Ordering) -> bool {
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
    /// Bash complains, and goes on with the status 2. `[ $empty = x ]` is common, and counts as false.
    Malformed,
    Unknown(Span),
    Stop(crate::run::Stop),
}

type Answer = Result<bool, NoAnswer>;

fn answer(flow: Flow<Maybe<bool>>) -> Answer {
    flow.map_err(NoAnswer::Stop)?.map_err(|unknown| NoAnswer::Unknown(unknown.span))
}

fn text(arg: &Arg) -> &[u8] {
    arg.text.as_deref().unwrap_or_default()
}

fn binary_of(arg: &Arg) -> Option<BinaryTest> {
    BinaryTest::from_text(text(arg)).filter(|&test| test != BinaryTest::MatchesRegex)
}

impl Shell<'_> {
    pub(super) fn bracket(&mut self, args: &[Arg], span: Span) -> Flow<Status> {
        match args {
            [inside @ .., last] if last.is("]") => self.test(inside, span),
            [.., Arg { text: Err(_), .. }] => self.test(args, span),
            _ => Ok(Status::Known(2)),
        }
    }

    pub(super) fn test(&mut self, args: &[Arg], span: Span) -> Flow<Status> {
        if let Some(unknown) = args.iter().find_map(|arg| arg.text.as_ref().err()) {
            if may_test_an_element(args) {
                self.evaluate_unknown(span)?;
            }
            return Ok(Status::Unknown(unknown.span));
        }
        match self.by_count(args) {
            Ok(is_true) => Ok(Status::of(is_true)),
            Err(NoAnswer::Malformed) => Ok(Status::Known(2)),
            Err(NoAnswer::Unknown(span)) => Ok(Status::Unknown(span)),
            Err(NoAnswer::Stop(stop)) => Err(stop),
        }
    }

    /// Up to four arguments are told apart by their number, so that `[ ! = x ]` compares.
    fn by_count(&mut self, args: &[Arg]) -> Answer {
        match args {
            [] => Ok(false),
            [only] => Ok(!text(only).is_empty()),
            [left, operator, right] if binary_of(operator).is_some() => {
                self.compared(left, operator, right)
            }
            [left, and, right] if and.is("-a") => {
                Ok(!text(left).is_empty() && !text(right).is_empty())
            }
            [left, or, right] if or.is("-o") => {
                Ok(!text(left).is_empty() || !text(right).is_empty())
            }
            [not, rest @ ..] if not.is("!") && rest.len() < 4 => self.by_count(rest).map(|it| !it),
            [operator, operand] => {
                let test = UnaryTest::from_text(text(operator)).ok_or(NoAnswer::Malformed)?;
                answer(self.unary_test(test, operand))
            }
            [open, inside @ .., close] if open.is("(") && close.is(")") && inside.len() < 3 => {
                self.by_count(inside)
            }
            [_, _, _] => Err(NoAnswer::Malformed),
            _ => {
                let mut rest = args;
                let is_true = self.any_of(&mut rest)?;
                if rest.is_empty() { Ok(is_true) } else { Err(NoAnswer::Malformed) }
            }
        }
    }

    /// Terms with `-a` and `-o` between them, where `-a` binds tighter. All of them are evaluated.
    fn any_of(&mut self, rest: &mut &[Arg]) -> Answer {
        let (mut is_any_true, mut are_all_true) = (false, self.term(rest)?);
        while let Some((joint, after)) =
            rest.split_first().filter(|it| it.0.is("-a") || it.0.is("-o"))
        {
            *rest = after;
            if joint.is("-o") {
                is_any_true |= std::mem::replace(&mut are_all_true, true);
            }
            are_all_true &= self.term(rest)?;
        }
        Ok(is_any_true || are_all_true)
    }

    fn term(&mut self, rest: &mut &[Arg]) -> Answer {
        self.budget.enter().map_err(|error| NoAnswer::Stop(error.into()))?;
        let is_true = self.term_within_depth(rest);
        self.budget.leave();
        is_true
    }

    fn term_within_depth(&mut self, rest: &mut &[Arg]) -> Answer {
        let (first, after) = rest.split_first().ok_or(NoAnswer::Malformed)?;
        *rest = after;
        match (after, UnaryTest::from_text(text(first))) {
            _ if first.is("!") => self.term(rest).map(|it| !it),
            _ if first.is("(") => {
                let is_true = self.any_of(rest)?;
                *rest = rest.split_first().filter(|it| it.0.is(")")).ok_or(NoAnswer::Malformed)?.1;
                Ok(is_true)
            }
            ([operator, right, after @ ..], _) if binary_of(operator).is_some() => {
                *rest = after;
                self.compared(first, operator, right)
            }
            ([operand, after @ ..], Some(test)) => {
                *rest = after;
                answer(self.unary_test(test, operand))
            }
            _ => Ok(!text(first).is_empty()),
        }
    }

    /// Unlike in `[[ … ]]`, numbers are not evaluated, `==` takes no pattern, and `<` goes by bytes.
    fn compared(&mut self, left: &Arg, operator: &Arg, right: &Arg) -> Answer {
        let test = binary_of(operator).ok_or(NoAnswer::Malformed)?;
        if !test.is_numeric() {
            return answer(self.binary_test(left, test, right, &Locale::C));
        }
        let numbers = integer(text(left)).zip(integer(text(right))).ok_or(NoAnswer::Malformed)?;
        Ok(holds(test, numbers.0.cmp(&numbers.1)))
    }

    /// A test of two texts or of two files.
    pub(crate) fn binary_test(
        &mut self,
        left: &Arg,
        test: BinaryTest,
        right: &Arg,
        order: &Locale,
    ) -> Flow<Maybe<bool>> {
        let texts = match left.known().and_then(|left| Ok([left, right.known()?])) {
            Ok(texts) => texts,
            Err(unknown) => return Ok(Err(unknown)),
        };
        match test {
            BinaryTest::Newer | BinaryTest::Older | BinaryTest::SameFile => {
                self.compare_files(texts, test, left.span)
            }
            _ => Ok(Ok(holds(test, order.compare(texts[0], texts[1])))),
        }
    }

    pub(crate) fn unary_test(&mut self, test: UnaryTest, operand: &Arg) -> Flow<Maybe<bool>> {
        let text = match &operand.text {
            Ok(text) => text,
            Err(unknown) => {
                if test == UnaryTest::Variable {
                    self.evaluate_unknown(operand.span)?;
                }
                return Ok(Err(unknown.clone()));
            }
        };
        let name = String::from_utf8_lossy(text);
        let shell = self.knowledge.shell();
        Ok(Ok(match (test, ShellOption::from_name(&name)) {
            (UnaryTest::Empty, _) => text.is_empty(),
            (UnaryTest::NotEmpty, _) => !text.is_empty(),
            (UnaryTest::Variable, _) => return self.is_set(text, operand.span),
            (UnaryTest::File(letter), _) => return self.test_file(letter, text, operand.span),
            (UnaryTest::Nameref, _) if self.knowledge.look_up(&name).1.is_none() => {
                self.has(&name, Attribute::Nameref)
            }
            (
                UnaryTest::Option,
                Some(
                    option @ (ShellOption::NoGlob
                    | ShellOption::NoUnset
                    | ShellOption::Posix
                    | ShellOption::BraceExpand),
                ),
            ) if shell.options_lost.is_none() => shell.options.has(option),
            _ => return self.unsupported("this test", operand.span).map(Err),
        }))
    }

    /// `-v name`, which is the question that `${name+x}` asks.
    fn is_set(&mut self, name: &[u8], span: Span) -> Flow<Maybe<bool>> {
        let is_positional = !name.is_empty() && name.iter().all(u8::is_ascii_digit);
        if !is_positional && self.reference(name)?.is_none() {
            return Ok(Ok(false));
        }
        let question = [b"${", name, b"+x}"].concat();
        Ok(self.expand_key(Subject::Value(&question, Grammar::Key, span))?.map(|it| !it.is_empty()))
    }
}

/// Whether some values would make `args` hold `-v 'a[$(ls)]'`, which runs `ls`.
fn may_test_an_element(args: &[Arg]) -> bool {
    let may_split = |arg: &Arg| arg.text.as_ref().is_err_and(|it| it.form == Form::AnyFields);
    let may_be_v =
        |arg: &Arg| arg.text.as_ref().map_or_else(|it| it.may_be_option(), |it| it == b"-v");
    let may_have_subscript = |arg: &Arg| {
        arg.text.as_ref().map_or_else(|it| it.form != Form::Number, |it| it.contains(&b'['))
    };
    args.iter().any(may_split)
        || args.windows(2).any(|it| may_be_v(&it[0]) && may_have_subscript(&it[1]))
}
