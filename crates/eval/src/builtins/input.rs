//! The builtins that bring in what only the running system knows: `read` and its kin, and `cd`.

use shword_word::Span;

use super::flags::Flags;
use crate::knowledge::{Cause, Shape};
use crate::report::Reason;
use crate::run::{Arg, Call, Flow, Shell};
use crate::words::{Form, Unknown};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    Read,
    Mapfile,
    Getopts,
    Wait,
}

impl Shell<'_> {
    pub(super) fn input(&mut self, input: Input, call: &Call, args: &[Arg]) -> Flow {
        let with_value: &[u8] = match input {
            Input::Read => b"adinNptu",
            Input::Mapfile => b"dnOsuCc",
            Input::Getopts => b"",
            Input::Wait => b"p",
        };
        // `mapfile -C` runs its value for the lines that it reads.
        let Some(flags) = Flags::parse(args, with_value).filter(|it| !it.has_any(b"C")) else {
            return self.run_unknown_code(call.span, Reason::Hazard);
        };
        let named = |name: &str| Arg::new(Ok(name.into()), call.span);
        match (input, flags.operands, flags.value(b'a')) {
            (Input::Read, _, Some(array)) => self.receive(array, Shape::Array, call.span),
            (Input::Read, [], _) => self.receive(&named("REPLY"), Shape::Text, call.span),
            (Input::Read, names, _) => {
                names.iter().try_for_each(|it| self.receive(it, Shape::Text, call.span))
            }
            (Input::Mapfile, [], _) => self.receive(&named("MAPFILE"), Shape::Array, call.span),
            (Input::Mapfile, [array, ..], _) => self.receive(array, Shape::Array, call.span),
            (Input::Getopts, [letters, name, ..], _)
                if !letters.text.as_ref().is_err_and(|it| it.form == Form::AnyFields) =>
            {
                self.receive(&named("OPTARG"), Shape::Text, call.span)?;
                self.receive(&named("OPTIND"), Shape::Number, call.span)?;
                self.receive(name, Shape::Text, call.span)
            }
            (Input::Getopts, ..) => self.run_unknown_code(call.span, Reason::Hazard),
            (Input::Wait, ..) => {
                flags.value(b'p').map_or(Ok(()), |it| self.receive(it, Shape::Text, call.span))
            }
        }
    }

    /// Gives what `name` names a value of this `shape` that is not known.
    fn receive(&mut self, name: &Arg, shape: Shape, span: Span) -> Flow {
        let place = self.place(span);
        let form = if shape == Shape::Number { Form::Number } else { Form::OneField };
        self.store_by_name(name, Err(Unknown { form, ..Unknown::new(Reason::Command, place) }))?;
        if let (Shape::Array, Ok(name)) = (shape, &name.text) {
            self.knowledge.forget(&self.name_behind(&String::from_utf8_lossy(name)), place, shape);
        }
        Ok(())
    }

    pub(super) fn change_directory(&mut self, call: &Call) {
        let place = self.place(call.span);
        self.knowledge.shell_mut().directory_lost = Some(place);
        for name in ["PWD", "OLDPWD"] {
            let mut entry = self.knowledge.entry(name);
            entry = entry.with_doubt(Cause::At(place), entry.shape().max(Shape::Text));
            // Whoever reads the file is still where they were.
            entry.owner = crate::knowledge::Owner::Caller;
            self.knowledge.set(name, entry);
        }
    }
}
