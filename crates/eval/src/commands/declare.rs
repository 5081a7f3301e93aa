//! `declare`, `typeset`, `local`, `export` and `readonly`.

use shword_syntax::script::{self, Assignment, AssignmentOperator};
use shword_word::{Attribute, Attributes, Error, ErrorKind, Key, Span, Value};

use super::{Flags, Otherwise, finish, is_unknown_element, output, skip, unmodelled};
use crate::advice::{self, syntax};
use crate::field::{Declaration, Field, all_known};
use crate::findings::Usage;
use crate::reason::Reason;
use crate::run::{
    Builtin, Call, Dialect, Flow, Use, Walk, in_element, items_as_fields, make_array,
};
use crate::state::{Content, FrameKind, Kind, Owner, Status};
use crate::value::{Fill, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Declarer {
    /// Also called `typeset`.
    Declare,
    Local,
    Export,
    Readonly,
}

/// What a command does in place of declaring variables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Instead {
    /// `-f` or `-F`: its operands are functions.
    Functions,
    /// `-p`.
    Prints,
}

/// What the options of one command ask for.
struct Options {
    declarer: Declarer,
    on: Attributes,
    off: Attributes,
    /// For `-a` and `-A`, the place that a text takes in the new array.
    array: Option<Key>,
    is_global: bool,
    instead: Option<Instead>,
}

impl Options {
    /// The options after the name in `fields`, and the operands after them. `None` for one that is
    /// not modelled, or for some that do not go together.
    fn parse(fields: &[Field]) -> Option<(Self, &[Field])> {
        let (name, mut args) = fields.split_first()?;
        let none = Attributes::default();
        let (declarer, on) = match name.exact()? {
            b"local" => (Declarer::Local, none),
            b"export" => (Declarer::Export, none.with(Attribute::Exported)),
            b"readonly" => (Declarer::Readonly, none.with(Attribute::ReadOnly)),
            _ => (Declarer::Declare, none),
        };
        let mut options =
            Self { declarer, on, off: none, array: None, is_global: false, instead: None };
        while let [first, rest @ ..] = args {
            match first.exact() {
                Some(b"--") => args = rest,
                Some([sign @ (b'-' | b'+'), letters @ ..]) if !letters.is_empty() => {
                    letters.iter().try_for_each(|&letter| options.accept(*sign, letter))?;
                    args = rest;
                    continue;
                }
                _ => {}
            }
            break;
        }
        let changes =
            [Attribute::Integer, Attribute::Lowercase, Attribute::Uppercase, Attribute::Nameref];
        let is_odd = changes.iter().filter(|&&it| options.on.has(it)).count() > 1
            || options.on.has(Attribute::Nameref) && options.array.is_some();
        (!is_odd).then_some((options, args))
    }

    /// Whether this is `declare` or `local`, which take more options and also elements.
    fn is_declare(&self) -> bool {
        matches!(self.declarer, Declarer::Declare | Declarer::Local)
    }

    fn accept(&mut self, sign: u8, letter: u8) -> Option<()> {
        match (sign, letter, Attribute::from_letter(letter.into())) {
            (b'-', b'a' | b'A', _) => {
                let first = if letter == b'a' { Key::Index(0) } else { Key::Text(b"0".to_vec()) };
                return (*self.array.get_or_insert(first.clone()) == first).then_some(());
            }
            (b'-', b'f', _) => self.instead = Some(Instead::Functions),
            (b'-', b'F', _) if self.is_declare() => self.instead = Some(Instead::Functions),
            (b'-', b'p', _) if self.is_declare() => _ = self.instead.get_or_insert(Instead::Prints),
            // These two print only if they have no operands: `export -p a=1` assigns.
            (b'-', b'p', _) => {}
            (b'-', b'n', _) if self.declarer == Declarer::Export => {
                (self.on, self.off) = (Attributes::default(), self.off.with(Attribute::Exported));
            }
            (_, b'g', _) if self.is_declare() => self.is_global |= sign == b'-',
            (b'-', _, Some(attribute)) if self.is_declare() => self.on = self.on.with(attribute),
            (_, _, Some(attribute)) if self.is_declare() => self.off = self.off.with(attribute),
            _ => return None,
        }
        Some(())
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

    fn is_local(&self, walk: &Walk<'_>) -> bool {
        self.is_declare() && !self.is_global && walk.knowledge.state.is_in_function()
    }
}

/// Adds an argument that is `written` as an assignment to the `fields` before it.
///
/// As for any command, all are expanded before the first takes effect. Only a list is assigned as
/// soon as it is reached, so `declare a=(1) b=$a` gives `b` the 1.
pub(super) fn add_operand(
    walk: &mut Walk<'_>,
    written: &Assignment<'_>,
    fields: &mut Vec<Field>,
) -> Flow {
    let Assignment { name, operator, span, .. } = written;
    if let Some(word) = &written.word {
        if walk.has_braces(word)? {
            return walk.fields(word, fields);
        }
    }
    let subscript = written.subscript.as_ref().map(|it| walk.text(it, Use::Key)).transpose()?;
    let mut text = Text::from(name.as_bytes());
    if let Some(subscript) = &subscript {
        [&"[".into(), subscript, &"]".into()].into_iter().for_each(|it| text.append(it));
    }
    text.push(operator.text().as_bytes());
    let value = match &written.value {
        script::Value::Text(word) => Some((*operator, walk.text(word, Use::Assignment)?)),
        script::Value::List(elements) => assign_list(walk, written, elements, fields)
            .map(|it| text.append(&it))
            .map(|()| None)?,
    };
    value.iter().for_each(|(_, value)| text.append(value));
    let declaration = Some(Box::new(Declaration { name: name.to_string(), subscript, value }));
    fields.push(Field { declaration, ..Field::one(text, *span) });
    Ok(())
}

/// Assigns a list that stands after `fields`, and gives it as shell text.
fn assign_list(
    walk: &mut Walk<'_>,
    written: &Assignment<'_>,
    elements: &[script::Element<'_>],
    fields: &[Field],
) -> Flow<Text> {
    let is_builtin = |name: &[u8]| {
        walk.outside.commands.builtin(name) == Some(Builtin::Declaring)
            && walk.knowledge.function(name) == [None]
    };
    let options =
        Options::parse(fields).map(|it| it.0).filter(|_| fields[0].exact().is_some_and(is_builtin));
    let is_new_local =
        |it: &Options| it.is_local(walk) && !walk.knowledge.state.is_local(&written.name);
    let is_associative = match options.as_ref().and_then(|it| it.array.as_ref()) {
        Some(first) => matches!(first, Key::Text(_)),
        None => walk.is_associative(&written.name) && !options.as_ref().is_some_and(is_new_local),
    };
    let items = walk.expand_list(elements, is_associative)?;
    let shown = all_known(&items_as_fields(&items)).map_or_else(Text::hole, |fields| {
        let quoted: Vec<_> = fields.into_iter().map(shword_quote::quote).collect();
        [b"(", &quoted.join(&b' ')[..], b")"].concat().into()
    });
    let stored = match options.filter(|it| {
        written.subscript.is_none() && it.instead.is_none() && !it.on.has(Attribute::Nameref)
    }) {
        Some(options) => {
            prepare(walk, &written.name, options.array.clone(), &options, written.span)
                .and_then(|_| walk.store_list(&written.name, written.operator, items, written.span))
        }
        None if written.subscript.is_some() => Err(in_element().into()),
        None => Err(crate::policy::unsupported("a list after these options").into()),
    };
    walk.tolerate(written.span, stored).map(|()| shown)
}

pub(super) fn declare(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let Some((options, operands)) = Options::parse(call.fields) else {
        return unmodelled(walk, call, Otherwise::Run);
    };
    let place = walk.place(call.span);
    if options.declarer == Declarer::Local && !walk.knowledge.state.is_in_function() {
        let error = syntax("`local` works only in a function", "write NAME=value");
        walk.policy.allow(|| error.clone())?;
        // Bash says so too, and goes on. Only a list, as in `local a=(1)`, has been assigned.
        walk.warnings.add(walk.policy, walk.place(call.name().span), || error.clone());
        return if walk.policy.lists() {
            Err(error.into())
        } else {
            finish(walk, Status::Known(1))
        };
    }
    match options.instead {
        Some(Instead::Functions) => return name_functions(walk, call, &options, operands),
        None if operands.is_empty() => {
            walk.policy.allow(|| syntax("this declares nothing", "follow it with NAME=value"))?
        }
        // `local -` has the options put back when the function ends.
        None if operands.iter().any(|it| it.is("-")) => {
            return unmodelled(walk, call, Otherwise::Steer);
        }
        _ => {}
    }
    if options.instead.is_some() || operands.is_empty() {
        return skip(walk, call);
    } else if options.on.has(Attribute::Integer) || options.on.has(Attribute::Nameref) {
        walk.functions.unfollowed.evaluating_declaration = Some((walk.source, call.span));
    }
    let (mut follows_a_value, mut status) = (false, Status::SUCCESS);
    for operand in operands {
        let declared = read_operand(walk, operand, follows_a_value && !options.is_declare())
            .and_then(|declaration| {
                follows_a_value = declaration.as_ref().is_some_and(|it| it.value.is_some());
                match declaration {
                    Some(declaration) => carry_out(walk, declaration, &options, operand.span),
                    None => walk
                        .run_unknown_code(operand.span, Reason::Hazard)
                        .map(|()| status = Status::Unknown(place)),
                }
            });
        // A nameref takes only a name.
        let may_fail = options.on.has(Attribute::Nameref) && operand.exact().is_none()
            || is_unknown_element(walk, operand);
        status = if declared.is_ok() && !may_fail { status } else { Status::Unknown(place) };
        walk.tolerate(operand.span, declared)?;
    }
    finish(walk, status)
}

/// Runs `export -f f`, `declare -F f` and their like, whose `operands` name functions.
fn name_functions(
    walk: &mut Walk<'_>,
    call: &Call<'_>,
    options: &Options,
    operands: &[Field],
) -> Flow {
    // A later definition of a read-only function fails, which is not followed.
    if options.on.has(Attribute::ReadOnly) && !operands.is_empty() {
        return walk.give_up("a read-only function", call.span, Reason::Code);
    } else if options.on.has(Attribute::Exported) {
        walk.export_a_function(call.span);
    }
    let names = all_known(operands).unwrap_or_default();
    let meanings: Vec<_> =
        names.iter().map(|name| walk.knowledge.function(name).to_vec()).collect();
    let prints = options.is_declare() && options.on.is_empty() && options.off.is_empty();
    if walk.nesting.is_for_eval
        && prints
        && call.args()[0].is("-f")
        && matches!(&meanings[..], [only] if only.len() == 1)
    {
        let written = meanings[0][0].map(|number| [walk.functions.written(number), b"\n"].concat());
        output::print_or_skip(walk, call, Some(written.unwrap_or_default().into()))?;
    } else if prints && walk.knowledge.state.streams.descriptors.is_output_captured {
        skip(walk, call)?;
    }
    let is_sure = |all: &Vec<Option<usize>>| all.len() == 1 || !all.contains(&None);
    // Bash 5.3 refuses the options that mean nothing for a function, as in `declare -fn f`.
    match !names.is_empty()
        && options.on.without(Attribute::Exported).is_empty()
        && options.array.is_none()
        && meanings.iter().all(is_sure)
        && !names.iter().any(|it| it.contains(&b'='))
    {
        true => finish(walk, Status::of(meanings.iter().all(|all| !all.contains(&None)))),
        false => skip(walk, call),
    }
}

/// `operand` as `name`, `name[subscript]` or an assignment. `None` if not even the name is known.
fn read_operand(
    walk: &mut Walk<'_>,
    operand: &Field,
    may_be_rest_of_value: bool,
) -> Flow<Option<Declaration>> {
    // Bash looks for the end of a subscript again: with `k="it's"`, `m[$k]=1` is no assignment.
    let has_known_subscript =
        |it: &Declaration| it.subscript.as_ref().and_then(Text::exact).is_some();
    if let Some(declaration) = operand.declaration.as_deref().filter(|it| !has_known_subscript(it))
    {
        return Ok(Some(declaration.clone()));
    }
    let (start, span) = (operand.text.start(), operand.span);
    // `export "A=$x"` assigns `A` and no other variable, whatever `x` holds.
    if let Some(it) =
        walk.parse(|parser| parser.assignment_in(start)).map_err(|it| it.or_at(span))?
    {
        let known = if let script::Value::Text(text) = &it.value { text.text().len() } else { 0 };
        let value = Some((it.operator, operand.text.after(start.len() - known)));
        let subscript = it.subscript.as_ref().map(|subscript| subscript.text().into());
        return Ok(operand.is_one().then(|| Declaration {
            name: it.name.to_string(),
            subscript,
            value,
        }));
    }
    let Some(text) = operand.exact() else { return Ok(None) };
    // Bash takes `export A=two words` to export `words`, which nobody means in a `.env` file.
    let reference = walk.reference(text)?;
    let is_rest_of_value = |name: &str| {
        may_be_rest_of_value && !walk.policy.tolerates() && walk.knowledge.look_up(name) == Ok(None)
    };
    match reference.filter(|(name, _)| !is_rest_of_value(name)) {
        Some((name, subscript)) => {
            Ok(Some(Declaration { name, subscript: subscript.map(Text::from), value: None }))
        }
        None => Err(advice::bad_operand(text, walk.source.text, span).into()),
    }
}

fn carry_out(walk: &mut Walk<'_>, declaration: Declaration, options: &Options, span: Span) -> Flow {
    let Declaration { name, subscript, value } = declaration;
    if !options.is_declare() && subscript.is_some() {
        return Err(
            syntax("only `declare` takes an element", "assign it on a line of its own").into()
        );
    } else if options.on.has(Attribute::Nameref) && subscript.is_some() {
        return Err(syntax("an element cannot be a nameref", "leave out the subscript").into());
    }
    let is_unexport = options.declarer == Declarer::Export && options.on.is_empty();
    if is_unexport && value.is_none() && walk.knowledge.look_up(&name) == Ok(None) {
        return Ok(());
    }
    let array = options.array.clone().filter(|_| options.is_declare() || value.is_some());
    let array = array.or_else(|| {
        subscript.as_ref().filter(|_| !walk.is_associative(&name)).map(|_| Key::Index(0))
    });
    let Some(target) = prepare(walk, &name, array, options, span)? else { return Ok(()) };
    let place = walk.place(span);
    let holds_no_name = |walk: &Walk<'_>| {
        walk.knowledge.look_up(&target).is_err()
            || walk.knowledge.text(&target).is_some_and(|it| !shword_word::is_name(&it))
    };
    match value {
        // After `a=1`, `declare -n a` fails.
        None if options.on.has(Attribute::Nameref) && holds_no_name(walk) => {
            walk.give_up("a nameref to this value", span, Reason::Code)?
        }
        // In dash, a local variable begins with the value that it hides.
        None if walk.nesting.dialect == Dialect::Sh && options.is_declare() => {
            walk.knowledge.forget(&target, place, Kind::Text)
        }
        None if options.is_declare() && options.array.is_none() => {
            walk.export_if_all_are(&target, span)
        }
        None => {}
        Some((AssignmentOperator::Set, text)) if options.on.has(Attribute::Nameref) => {
            walk.point(&target, text, span)?
        }
        Some(_) if options.on.has(Attribute::Nameref) => {
            walk.give_up("`+=` on a nameref", span, Reason::Code)?
        }
        Some((operator, text)) => {
            assign(walk, &target, subscript, (operator, text), options, span)?
        }
    }
    if options.on.has(Attribute::ReadOnly) {
        walk.knowledge
            .change(&target, place, |it| it.attributes = it.attributes.with(Attribute::ReadOnly));
    }
    Ok(())
}

/// Gives `name` or its element the `value` of an operand at `span`.
fn assign(
    walk: &mut Walk<'_>,
    name: &str,
    subscript: Option<Text>,
    (operator, text): (AssignmentOperator, Text),
    options: &Options,
    span: Span,
) -> Flow {
    // For an array, bash reads `declare a='(1 $(ls))'` again, as a list.
    let is_read_again = subscript.is_none()
        && (options.is_declare() || options.array.is_some())
        && walk.knowledge.outline(name).1 > Kind::Text
        && text.fill() == Fill::Any
        && text.start().first().is_none_or(|it| *it == b'(')
        && text.end().last().is_none_or(|it| *it == b')');
    match text.known() {
        Ok(list) if is_read_again => run_list_again(
            walk,
            &[name.as_bytes(), operator.text().as_bytes(), list].concat(),
            span,
        ),
        Err(hole) if is_read_again && !walk.knowledge.state.is_all_lost() => {
            walk.evaluate_unknown(span)?;
            walk.knowledge.forget(name, hole.span, Kind::Indexed);
            Ok(())
        }
        _ => {
            let key = subscript.map(|it| walk.key_of_value(name, &it, span)).transpose()?;
            walk.store(name, key, operator, text, span)
        }
    }
}

/// Runs `assignment`, if all of it is one list. `a=(1); ls; b=(2)` is not, and must not run.
fn run_list_again(walk: &mut Walk<'_>, assignment: &[u8], span: Span) -> Flow {
    let script = walk.parse(|parser| parser.script(assignment))?;
    let command = script.list.items.first().and_then(|item| item.first.commands.first());
    let is_one_list = command.is_some_and(|command| {
        matches!(&command.kind, script::CommandKind::Simple(simple)
            if simple.assignments.first().is_some_and(|it| it.span.end == assignment.len()))
    });
    if !is_one_list {
        return Err(
            syntax("bash reads this text again, and it is no list", "write NAME=(a b)").into()
        );
    }
    let source = walk.source_for(assignment, span)?;
    walk.run_source(source)
}

/// Gives the variable its attributes and its kind of array, and returns its name past namerefs.
fn prepare(
    walk: &mut Walk<'_>,
    name: &str,
    array: Option<Key>,
    options: &Options,
    span: Span,
) -> Flow<Option<String>> {
    let (place, hider) = (walk.place(span), walk.knowledge.state.hider_of(name));
    if options.is_local(walk) {
        walk.refuse_read_only(name)?;
        walk.mention(name, Usage::Assigned, span)?;
        walk.knowledge.make_local(name, place);
    } else if options.is_global && hider.is_some() {
        walk.unsupported("`declare -g` of a variable that is also local", span)?;
        return walk.run_unknown_code(span, Reason::Code).map(|()| None);
    } else if hider == Some(FrameKind::Temporary) {
        // After `x=1 f`, an `export x` in `f` makes `x` outlast the call in some releases of bash.
        walk.knowledge.forget(name, place, Kind::Anything);
    }
    let is_nameref = options.on.has(Attribute::Nameref) || options.off.has(Attribute::Nameref);
    let target =
        if is_nameref { Some((name.to_owned(), None)) } else { walk.follow_nameref(name, span)? };
    let target = match target {
        Some((target, None)) => target,
        element => return Ok(element.map(|_| name.to_owned())),
    };
    let (attributes, kind, _) = walk.knowledge.outline(&target);
    if options.off.has(Attribute::ReadOnly)
        || options.apply(attributes).without(Attribute::Exported)
            != attributes.without(Attribute::Exported)
    {
        walk.refuse_read_only(&target)?;
    }
    let wanted = array.as_ref().map(|first| {
        if matches!(first, Key::Index(_)) { Kind::Indexed } else { Kind::Associative }
    });
    if wanted.is_some_and(|it| it != kind) && matches!(kind, Kind::Indexed | Kind::Associative)
        || options.on.has(Attribute::Nameref) && matches!(kind, Kind::Indexed | Kind::Associative)
    {
        let error = Error::new(
            ErrorKind::Parameter,
            format!("{target} is already the other kind of array"),
        );
        return Err(error
            .with_help("declare it before its first assignment, or use another name")
            .into());
    }
    walk.knowledge.change(&target, place, |entry| {
        entry.is_export_in_doubt &=
            !options.on.has(Attribute::Exported) && !options.off.has(Attribute::Exported);
        (entry.attributes, entry.owner) = (options.apply(entry.attributes), Owner::Script);
        entry.contents.change(|content| match (&array, wanted, content) {
            (Some(first), _, Content::Exact(value @ (Value::Unset | Value::Scalar(_)))) => {
                make_array(value, first.clone())
            }
            (_, Some(wanted), content @ (Content::Partly(_) | Content::Unknown(..))) => {
                *content = Content::Unknown(
                    content.kind().after(wanted),
                    content.cause().unwrap_or(crate::state::Cause::At(place)),
                );
            }
            _ => {}
        });
    });
    Ok(Some(target))
}
