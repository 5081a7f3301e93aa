//! `declare`, `typeset`, `export` and `readonly`.

use shword_pipeline::Context;
use shword_word::{Attribute, Attributes, Error, ErrorKind, Key, Result, Span, Value};

use crate::advice::{bad_operand, syntax};
use crate::evaluate::Evaluator;
use crate::reader::{Reader, leading_name};
use crate::statement::{Assignment, Builtin, Operand, Right, Sign};
use crate::store::make_array;

/// What the options of one command ask for.
struct Options {
    builtin: Builtin,
    on: Attributes,
    off: Attributes,
    /// For `-a` and `-A`, the place that a text takes in the new array.
    array: Option<Key>,
    names_functions: bool,
    are_ended: bool,
}

impl Options {
    fn new(builtin: Builtin) -> Self {
        let none = Attributes::default();
        let on = match builtin {
            Builtin::Declare => none,
            Builtin::Export => none.with(Attribute::Exported),
            Builtin::Readonly => none.with(Attribute::ReadOnly),
        };
        Self { builtin, on, off: none, array: None, names_functions: false, are_ended: false }
    }

    /// Takes in `word`, if it is an option.
    fn accept(&mut self, word: &[u8]) -> Result<bool> {
        let is_declare = self.builtin == Builtin::Declare;
        let (sign, letters) = match word {
            b"--" if !self.are_ended => {
                self.are_ended = true;
                return Ok(true);
            }
            [sign @ (b'-' | b'+'), letters @ ..] if !self.are_ended && !letters.is_empty() => {
                (*sign, letters)
            }
            _ => {
                self.are_ended = true;
                return Ok(false);
            }
        };
        for &letter in letters {
            match (sign, letter, Attribute::from_letter(letter.into())) {
                (b'-', b'a', _) => _ = self.array.get_or_insert(Key::Index(0)),
                (b'-', b'A', _) => self.array = Some(Key::Text(b"0".to_vec())),
                (b'-', b'f', _) => self.names_functions = true,
                (b'-', b'n', _) if self.builtin == Builtin::Export => {
                    self.on = Attributes::default();
                    self.off = self.off.with(Attribute::Exported);
                }
                // Outside a function, these change nothing that expansion can see.
                (_, b'g' | b't', _) if is_declare => {}
                (b'-', _, Some(attribute)) if is_declare => self.on = self.on.with(attribute),
                (_, _, Some(attribute)) if is_declare => self.off = self.off.with(attribute),
                _ => return Err(unknown_option(sign, letter)),
            }
        }
        Ok(true)
    }

    /// `attributes` after these options, but for read-only, which waits until the value is in.
    fn apply(&self, mut attributes: Attributes) -> Attributes {
        use Attribute::{Lowercase, ReadOnly, Uppercase};
        for &attribute in Attribute::ALL.iter().filter(|&&attribute| attribute != ReadOnly) {
            let is_displaced = matches!(attribute, Lowercase) && self.on.has(Uppercase)
                || matches!(attribute, Uppercase) && self.on.has(Lowercase);
            if is_displaced || self.off.has(attribute) {
                attributes = attributes.without(attribute);
            } else if self.on.has(attribute) {
                attributes = attributes.with(attribute);
            }
        }
        attributes
    }
}

fn unknown_option(sign: u8, letter: u8) -> Error {
    let option = String::from_utf8_lossy(&[sign, letter]).into_owned();
    let help = "`declare` takes -a -A -g -i -l -n -r -u -x, and `export` takes -n";
    syntax(format!("the option {option} does not declare a variable here"), help)
}

/// An operand after expansion.
struct Declaration {
    name: String,
    subscript: Option<Vec<u8>>,
    value: Option<(Sign, Vec<u8>)>,
    span: Span,
}

impl Evaluator<'_, '_> {
    /// As for any command, all operands are expanded before the first takes effect. Only a list is
    /// assigned as soon as it is reached.
    pub(crate) fn declare(&mut self, builtin: Builtin, operands: &[Operand<'_>]) -> Result<()> {
        let (mut options, mut declarations) = (Options::new(builtin), Vec::new());
        for operand in operands {
            let span = match operand {
                Operand::Assignment(assignment) => match assignment.right {
                    Right::Text(_) if self.has_braces(assignment.span)? => assignment.span,
                    _ => {
                        options.are_ended = true;
                        let declared = self.declaration(assignment, &options);
                        declarations.push(declared.map_err(|error| error.or_at(assignment.span))?);
                        continue;
                    }
                },
                Operand::Word(span) => *span,
            };
            for field in &self.expand(Context::Words, span)? {
                let word = field.as_bytes();
                if !options.accept(word).map_err(|e| e.at(span))? && !options.names_functions {
                    let declared = self.read_operand(word, span, &options, declarations.last());
                    declarations.push(declared.map_err(|error| error.or_at(span))?);
                }
            }
        }
        if operands.is_empty() {
            return Err(syntax("this declares nothing", "follow it with NAME=value"));
        }
        declarations.into_iter().try_for_each(|declaration| {
            let span = declaration.span;
            self.carry_out(declaration, &options).map_err(|error| error.at(span))
        })
    }

    fn declaration(&mut self, written: &Assignment<'_>, options: &Options) -> Result<Declaration> {
        let value = match written.right {
            Right::Text(value) => {
                Some((written.target.sign, self.expand(Context::Assignment, value)?.into_bytes()))
            }
            Right::List(_) => {
                self.prepare(written.name, options.array.clone(), options)?;
                self.assign(written)?;
                None
            }
        };
        let subscript = written.target.subscript.map(|span| self.written(span).to_vec());
        Ok(Declaration { name: written.name.to_owned(), subscript, value, span: written.span })
    }

    /// Reads a field as `name`, `name[subscript]` or an assignment of plain text.
    fn read_operand(
        &mut self,
        field: &[u8],
        span: Span,
        options: &Options,
        previous: Option<&Declaration>,
    ) -> Result<Declaration> {
        let name = leading_name(field);
        // Bash takes `export A=two words` to export `words`, which nobody means.
        let is_rest_of_value = options.builtin != Builtin::Declare
            && previous.is_some_and(|previous| previous.value.is_some())
            && self.peek(name).is_none();
        let scope = self.engine.scope();
        let mut reader = Reader::new(field, scope.settings(), scope.budget());
        let (subscript, value) = match reader.target(name.len()).map_err(Error::without_span)? {
            Some(target) if !name.is_empty() => {
                let subscript = target.subscript.map(|inside| field[inside.range()].to_vec());
                (subscript, Some((target.sign, field[target.end..].to_vec())))
            }
            _ => match &field[name.len()..] {
                [] if !name.is_empty() && !is_rest_of_value => (None, None),
                [b'[', inside @ .., b']'] if !name.is_empty() => (Some(inside.to_vec()), None),
                _ => return Err(bad_operand(field, self.text, span.start)),
            },
        };
        Ok(Declaration { name: name.to_owned(), subscript, value, span })
    }

    fn carry_out(&mut self, declaration: Declaration, options: &Options) -> Result<()> {
        let Declaration { name, subscript, value, .. } = declaration;
        if options.builtin != Builtin::Declare && subscript.is_some() {
            return Err(syntax(
                "only `declare` takes an element",
                "assign it on a line of its own",
            ));
        }
        let is_unexport = options.builtin == Builtin::Export && options.on.is_empty();
        if is_unexport && value.is_none() && self.peek(&name).is_none() {
            return Ok(());
        }
        let array = options.array.clone();
        let array = array.filter(|_| options.builtin == Builtin::Declare || value.is_some());
        let target = self.prepare(&name, array, options)?;
        let variable = self.engine.scope().get_mut(&target);
        let is_array = variable.value.is_indexed() || variable.value.is_associative();
        match value {
            None if subscript.is_some() && !is_array => {
                make_array(&mut variable.value, Key::Index(0));
            }
            None => {}
            Some((_, text)) if options.on.has(Attribute::Nameref) => self.point(&target, text)?,
            Some((_, text)) if is_array && subscript.is_none() && is_list(&text, options) => {
                let help = "write the list without quotes around it, as in NAME=(a b)";
                return Err(syntax("bash would read this text again, as a list", help));
            }
            Some((sign, text)) => {
                let key = subscript
                    .map(|subscript| self.expanded_key(&target, &subscript))
                    .transpose()?;
                self.store(&target, key.as_ref(), sign, text)?;
            }
        }
        if options.on.has(Attribute::ReadOnly) {
            let variable = self.engine.scope().get_mut(&target);
            variable.attributes = variable.attributes.with(Attribute::ReadOnly);
        }
        Ok(())
    }

    /// Gives the variable its attributes and kind of array, and returns its name past namerefs.
    fn prepare(&mut self, name: &str, array: Option<Key>, options: &Options) -> Result<String> {
        let is_nameref = options.on.has(Attribute::Nameref) || options.off.has(Attribute::Nameref);
        let name = if is_nameref { name.to_owned() } else { self.follow(name)? };
        if options.off.has(Attribute::ReadOnly) {
            self.writable(&name)?;
        }
        let variable = self.engine.scope().get_mut(&name);
        variable.attributes = options.apply(variable.attributes);
        match (array, &mut variable.value) {
            (Some(first), value @ (Value::Unset | Value::Scalar(_))) => make_array(value, first),
            (Some(first), value) if value.is_indexed() != matches!(first, Key::Index(_)) => {
                let message = format!("{name} is already the other kind of array");
                return Err(Error::new(ErrorKind::Parameter, message)
                    .with_help("declare it before its first assignment, or use another name"));
            }
            _ => {}
        }
        Ok(name)
    }

    /// Makes the nameref `name` stand for `target`.
    fn point(&mut self, name: &str, target: Vec<u8>) -> Result<()> {
        if target == name.as_bytes() {
            return Err(syntax("a nameref cannot name itself", "name another variable"));
        }
        self.writable(name)?.value = Value::Unset;
        self.store(name, None, Sign::Set, target)
    }
}

fn is_list(text: &[u8], options: &Options) -> bool {
    let reads_again = options.builtin == Builtin::Declare || options.array.is_some();
    reads_again && matches!(text, [b'(', .., b')'])
}
