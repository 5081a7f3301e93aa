//! `declare`, `typeset`, `local`, `export` and `readonly`.

use shword_syntax::{Parser, script};
use shword_word::{Attribute, Error, ErrorKind, Key, Span, Value};

use super::Declaration;
use super::options::{Declarer, Instead, Options};
use super::store::make_array;
use crate::advice::syntax;
use crate::knowledge::{Entry, Function, Owner, Shape};
use crate::report::Reason;
use crate::run::{Arg, Call, Flow, Mode, Shell, Status};
use crate::source::Anchor;
use crate::words::Form;

impl Shell<'_> {
    /// Runs the builtin `declarer`, whose name is the first of `args`.
    pub(crate) fn declare(&mut self, declarer: Declarer, call: &Call, args: &[Arg]) -> Flow {
        let (options, operands) = match Options::parse(declarer, &args[1..]) {
            Ok(parsed) => parsed,
            Err(error) if self.mode == Mode::Strict => return Err(error.into()),
            Err(_) => return self.run_unknown_code(call.span, Reason::Code),
        };
        if declarer == Declarer::Local && !self.is_in_function() {
            let error = syntax("`local` works only in a function", "write NAME=value");
            if self.mode != Mode::Partial {
                return Err(error.into());
            }
            // Bash says so too, and goes on. Only a list, as in `local a=(1)`, has been assigned.
            self.warn(error.at(self.place(args[0].span)));
            self.status = Status::Known(1);
            return Ok(());
        }
        match options.instead {
            Some(Instead::Functions) => return self.name_functions(&options, call, args, operands),
            Some(_) => return self.pass_over(call, &args[0]),
            None if operands.is_empty() && self.mode == Mode::Strict => {
                return Err(syntax("this declares nothing", "follow it with NAME=value").into());
            }
            None => {}
        }
        if options.on.has(Attribute::Integer) || options.on.has(Attribute::Nameref) {
            self.unfollowed.evaluating_declaration = Some(self.place(call.span));
        }
        let mut follows_a_value = false;
        for operand in operands {
            let declaration = match (&operand.declaration, &operand.text) {
                (Some(declaration), _) => (**declaration).clone(),
                (None, Ok(text)) => {
                    self.read_operand(text, operand.span, follows_a_value && !options.is_declare())?
                }
                (None, Err(unknown)) => match self.operand_with_known_name(unknown)? {
                    Some(declaration) => declaration,
                    None => {
                        self.run_unknown_code(operand.span, Reason::Hazard)?;
                        continue;
                    }
                },
            };
            follows_a_value = declaration.value.is_some();
            let declared = self.carry_out(declaration, &options, operand.span);
            self.tolerate(operand.span, declared)?;
        }
        self.status = if self.is_sure_to_run() {
            Status::SUCCESS
        } else {
            Status::Unknown(self.place(call.span))
        };
        Ok(())
    }

    /// Runs `export -f f`, `declare -F f` and their like, whose operands name functions.
    fn name_functions(
        &mut self,
        options: &Options,
        call: &Call,
        args: &[Arg],
        operands: &[Arg],
    ) -> Flow {
        // A later definition of a read-only function fails, which is not followed.
        if self.mode.is_inspecting() && options.on.has(Attribute::ReadOnly) {
            self.lose_everything(self.place(call.span));
            return self.pass_over(call, &args[0]);
        }
        let is_defined = |operand: &Arg| {
            let function = operand.text.as_ref().map(|name| self.knowledge.function(name));
            matches!(function, Ok(Function::Defined(_)))
        };
        self.status = match (options.declarer, self.mode) {
            (Declarer::Declare, Mode::Strict) => Status::of(operands.iter().all(is_defined)),
            (Declarer::Declare, _) => return self.pass_over(call, &args[0]),
            (_, Mode::Strict) => Status::SUCCESS,
            _ => Status::Unknown(self.place(call.span)),
        };
        Ok(())
    }

    fn carry_out(&mut self, declaration: Declaration, options: &Options, span: Span) -> Flow {
        let Declaration { name, subscript, value } = declaration;
        if !options.is_declare() && subscript.is_some() {
            return Err(syntax(
                "only `declare` takes an element",
                "assign it on a line of its own",
            )
            .into());
        }
        let is_unexport = options.declarer == Declarer::Export && options.on.is_empty();
        if is_unexport && value.is_none() && self.knowledge.look_up(&name).0.is_none() {
            return Ok(());
        }
        let array = options.array.clone().filter(|_| options.is_declare() || value.is_some());
        let array = array.or_else(|| {
            subscript.as_ref().filter(|_| !self.is_associative(&name)).map(|_| Key::Index(0))
        });
        let Some(target) = self.prepare(&name, array, options, span)? else { return Ok(()) };
        let reads_again = subscript.is_none()
            && (options.is_declare() || options.array.is_some())
            && self.knowledge.shape(&target) >= Shape::Array;
        match value {
            None => {}
            Some((_, text)) if options.on.has(Attribute::Nameref) => {
                self.point(&target, text, span)?
            }
            // For an array, bash reads `declare a='(1 $(ls))'` again, as a list.
            Some((operator, Ok(text))) if reads_again && matches!(text[..], [b'(', .., b')']) => {
                let assignment = [target.as_bytes(), operator.text().as_bytes(), &text].concat();
                self.run_list_again(assignment, span)?;
            }
            Some((_, Err(it)))
                if reads_again && it.form != Form::Number && !self.knowledge.is_all_lost() =>
            {
                self.evaluate_unknown(span)?;
                self.knowledge.forget(&target, it.span, Shape::Array);
            }
            Some((operator, text)) => {
                let key = match subscript {
                    Some(Ok(subscript)) => Some(self.key_of_value(&target, &subscript, span)?),
                    Some(unknown) => Some(self.key_of_text(&target, unknown, span)?),
                    None => None,
                };
                self.store(&target, key, operator, text, span)?;
            }
        }
        if options.on.has(Attribute::ReadOnly) {
            let mut entry = self.knowledge.entry(&target);
            entry.variable = entry.variable.with(Attribute::ReadOnly);
            self.knowledge.set(&target, Entry { owner: Owner::Script, ..entry });
        }
        Ok(())
    }

    /// Runs `assignment`, if all of it is one list. `a=(1); ls; b=(2)` is not, and must not run.
    fn run_list_again(&mut self, assignment: Vec<u8>, span: Span) -> Flow {
        let script = Parser::new(self.trials.settings(), &mut self.budget).script(&assignment)?;
        let command = script.list.items.first().and_then(|item| item.first.commands.first());
        let is_one_list = command.is_some_and(|command| {
            matches!(&command.kind, script::CommandKind::Simple(simple)
                if simple.assignments.first().is_some_and(|it| it.span.end == assignment.len()))
        });
        if !is_one_list {
            return Err(syntax(
                "bash reads this text again, and it is no list",
                "write NAME=(a b)",
            )
            .into());
        }
        self.run_text(assignment, Anchor::Within(self.place(span)))
    }

    pub(super) fn is_local(&self, options: &Options) -> bool {
        options.is_declare() && !options.is_global && self.is_in_function()
    }

    /// Gives the variable its attributes and its kind of array, and returns its name past namerefs.
    pub(super) fn prepare(
        &mut self,
        name: &str,
        array: Option<Key>,
        options: &Options,
        span: Span,
    ) -> Flow<Option<String>> {
        if !options.is_declare() {
            self.keep_temporary(name, span);
        }
        if self.is_local(options) {
            self.refuse_read_only(name)?;
            self.list_assignment(name, span)?;
            self.make_local(name, span);
        } else if options.is_global && self.is_hidden(name) {
            self.unsupported("`declare -g` of a variable that is also local", span)?;
            return self.run_unknown_code(span, Reason::Code).map(|()| None);
        }
        let is_nameref = options.on.has(Attribute::Nameref) || options.off.has(Attribute::Nameref);
        let target =
            if is_nameref { Some((name.to_owned(), None)) } else { self.follow(name, span)? };
        let Some((target, subscript)) = target else { return Ok(None) };
        if subscript.is_some() {
            return Ok(Some(name.to_owned()));
        }
        if options.off.has(Attribute::ReadOnly) {
            self.refuse_read_only(&target)?;
        }
        if let Some(doubt) = self.knowledge.look_up(&target).1 {
            let mut entry = self.knowledge.entry(&target);
            let shape = if array.is_some() { doubt.shape.max(Shape::Array) } else { doubt.shape };
            adjust(&mut entry.variable, &target, array, options)?;
            self.knowledge.set(&target, entry.with_doubt(doubt.cause, shape));
        } else {
            adjust(self.knowledge.variable_mut(&target), &target, array, options)?;
        }
        Ok(Some(target))
    }
}

fn adjust(
    variable: &mut shword_word::Variable<'static>,
    name: &str,
    array: Option<Key>,
    options: &Options,
) -> Flow {
    variable.attributes = options.apply(variable.attributes);
    match (array, &mut variable.value) {
        (Some(first), value @ (Value::Unset | Value::Scalar(_))) => make_array(value, first),
        (Some(first), value) if value.is_indexed() != matches!(first, Key::Index(_)) => {
            let error = Error::new(
                ErrorKind::Parameter,
                format!("{name} is already the other kind of array"),
            );
            return Err(error
                .with_help("declare it before its first assignment, or use another name")
                .into());
        }
        _ => {}
    }
    Ok(())
}
