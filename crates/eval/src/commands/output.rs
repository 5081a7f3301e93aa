//! `echo`, and the three programs whose output is known. It matters only inside a `$(…)`.

use shword_word::Limit;

use super::{Flags, Spec, finish, is_path_unchanged, printf, skip, standard_name, table};
use crate::field::{Field, all_known};
use crate::run::{Call, Dialect, Flow, Walk};
use crate::state::{Input, Status, Switch};
use crate::value::Text;

/// Has the builtin of `call` print `output`, if that is known and goes to a `$(…)`.
pub(super) fn print_or_skip(walk: &mut Walk<'_>, call: &Call<'_>, output: Option<Text>) -> Flow {
    let streams = &walk.knowledge.state.streams;
    // To write anywhere else may fail: the disk may be full.
    let Some(output) =
        output.filter(|_| streams.descriptors.is_output_captured && !streams.is_fragile)
    else {
        return skip(walk, call);
    };
    walk.budget.spend(Limit::Work, streams.size())?;
    walk.budget.spend(Limit::Bytes, output.size())?;
    walk.state().streams.print(&output);
    finish(walk, Status::SUCCESS)
}

pub(super) fn echo(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let is_captured = walk.knowledge.state.streams.descriptors.is_output_captured;
    let output = is_captured.then(|| echoed(walk, call.args())).flatten();
    print_or_skip(walk, call, output)
}

fn echoed(walk: &Walk<'_>, args: &[Field]) -> Option<Text> {
    let is_option = |it: &&[u8]| match it {
        [b'-', letters @ ..] => !letters.is_empty() && letters.iter().all(|it| b"neE".contains(it)),
        _ => false,
    };
    let options: Vec<_> = args.iter().map_while(|it| it.exact().filter(is_option)).collect();
    let (letters, operands) = (options.concat(), &args[options.len()..]);
    if operands.first().is_some_and(|it| it.exact().is_none() && it.may_be_option())
        || !operands.iter().all(Field::is_one)
    {
        return None;
    }
    let mut text = Text::default();
    for (position, operand) in operands.iter().enumerate() {
        text.push(if position > 0 { b" " } else { b"" });
        text.append(&operand.text);
    }
    let has_no_escapes = text.exact().is_some_and(|it| !it.contains(&b'\\'));
    // Dash, and bash with `xpg_echo`, have other options and always decode escapes.
    let is_foreign = walk.nesting.dialect == Dialect::Sh
        || walk.knowledge.state.switches.may_be_on(Switch::XPG_ECHO);
    if is_foreign && !(has_no_escapes && options.is_empty()) {
        return None;
    } else if letters.iter().rfind(|it| b"eE".contains(it)) == Some(&b'e') {
        text = printf::unescaped(text.exact()?, b"")?.into();
    }
    text.push(if letters.contains(&b'n') { b"" } else { b"\n" });
    Some(text)
}

/// What a program prints for these operands and this input, if that is known.
type Program = fn(&[&[u8]], &Input) -> Option<Vec<u8>>;

table! { program_named, NAMES: Program {
    b"cat" => cat,
    b"dirname" => dirname,
    b"basename" => basename,
}}
pub(super) const PROGRAMS: &[&[u8]] = NAMES;

/// Runs the program of `call`, which for most means to pass it over.
pub(super) fn program(walk: &mut Walk<'_>, call: &Call<'_>) -> Flow {
    let descriptors = &walk.knowledge.state.streams.descriptors;
    let output = || {
        let program = program_named(standard_name(call)?).filter(|_| is_path_unchanged(walk))?;
        program(
            &all_known(Flags::parse(call.args(), Spec::short(""))?.operands).ok()?,
            &descriptors.input,
        )
    };
    let Some(output) = descriptors.is_output_captured.then(output).flatten() else {
        return walk.pass_over(call);
    };
    if standard_name(call) == Some(b"cat") {
        walk.state().streams.lose_input();
    }
    print_or_skip(walk, call, Some(output.into()))
}

fn cat(operands: &[&[u8]], input: &Input) -> Option<Vec<u8>> {
    match (operands, input) {
        ([] | [b"-"], Input::Text(text, start)) => Some(text[*start..].to_vec()),
        _ => None,
    }
}

/// `path` without the slashes at its end, and where its last part begins. Only `//` is a matter of
/// the system, and so is not known.
fn last_part(path: &[u8]) -> Option<(&[u8], usize)> {
    let trimmed = &path[..path.iter().rposition(|&it| it != b'/').map_or(0, |last| last + 1)];
    (!path.starts_with(b"//"))
        .then(|| (trimmed, memchr::memrchr(b'/', trimmed).map_or(0, |slash| slash + 1)))
}

fn dirname(operands: &[&[u8]], _: &Input) -> Option<Vec<u8>> {
    let [path] = operands else { return None };
    let (trimmed, start) = last_part(path)?;
    let folder = match last_part(&trimmed[..start])?.0 {
        [] if path.starts_with(b"/") => b"/",
        [] => b".",
        folder => folder,
    };
    Some([folder, b"\n"].concat())
}

fn basename(operands: &[&[u8]], _: &Input) -> Option<Vec<u8>> {
    let (&[path] | &[path, _]) = operands else { return None };
    let (trimmed, start) = last_part(path)?;
    let name = if trimmed.is_empty() { &path[..path.len().min(1)] } else { &trimmed[start..] };
    let stem =
        operands.get(1).and_then(|suffix| name.strip_suffix(*suffix)).filter(|it| !it.is_empty());
    Some([stem.unwrap_or(name), b"\n"].concat())
}
