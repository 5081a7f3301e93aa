//! `sh`, `dash` and `bash` as programs. Their text is walked as a new shell, which has only what is
//! exported.

use shword_word::{Attribute, Options, Span};

use super::options::{Switched, is_harmless_prompt, switch};
use super::wrappers::{exported, unknown};
use super::{Flags, directory, standard_name};
use crate::field::Field;
use crate::reason::Reason;
use crate::run::{Call, Dialect, EXPORTED_FUNCTION, Flow, Walk};
use crate::source::Source;
use crate::state::own::{self, LOCALE, Origin};
use crate::state::{
    Args, Cause, Content, Entry, Inheritance, Input, Kind, Owner, Status, Switch, Switches,
};
use crate::value::{Few, Hole, Text};

/// With one of these in its environment, a shell runs code of its own or acts in ways of its own.
const STEERING: [&str; 6] =
    ["BASH_ENV", EXPORTED_FUNCTION, "BASH_COMPAT", "BASH_XTRACEFD", "FUNCNEST", "POSIXLY_CORRECT"];

pub(super) fn shell(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let dialect = if standard_name(call) == Some(b"bash") { Dialect::Bash } else { Dialect::Sh };
    let is_long = |it: &&Field| {
        ["--norc", "--noprofile", "--noediting", "--login"].iter().any(|name| it.is(name))
    };
    let (long, args) = call.args().split_at(call.args().iter().take_while(is_long).count());
    let Some(Switched { changes, letters, operands, .. }) = Switched::parse(args, b"cilOs") else {
        return unknown(walk, call);
    };
    let (source, name, args) = match operands {
        [text, rest @ ..] if letters.contains(&b'c') && !letters.contains(&b's') => {
            let Some(known) = text.exact() else { return unknown(walk, call) };
            (walk.source_for(known, text.span)?, rest.first(), rest.get(1..).unwrap_or_default())
        }
        _ if !letters.contains(&b'c') && (operands.is_empty() || letters.contains(&b's')) => {
            let Some(source) = script_in_input(walk, call)? else { return unknown(walk, call) };
            (source, None, operands)
        }
        _ => return unknown(walk, call),
    };
    let place = walk.place(call.span);
    let is_renamed = walk.knowledge.has("BASH_ARGV0", Attribute::Exported);
    walk.knowledge.pass_on(Inheritance::Exported, place);
    let has_start_up = letters.iter().any(|it| b"il".contains(it))
        || long.iter().any(|it| it.is("--login"))
        || STEERING.iter().any(|it| walk.knowledge.setting(it).is_none_or(|it| !it.is_empty()))
        || ["SHELLOPTS", "BASHOPTS", "POSIXLY_CORRECT"].iter().any(|it| walk.knowledge.has_own(it))
        || walk.knowledge.has_own("PS4") && !is_harmless_prompt(walk);
    begin(walk, dialect, place);
    let name = name.unwrap_or(call.name());
    let zero = if is_renamed { Text::hole(Hole::new(Reason::Wrapper, place)) } else { name.item() };
    let zero = Entry::new(Content::of_text(zero), Default::default(), Owner::Script);
    walk.knowledge.set_global("BASH_ARGV0", zero);
    walk.state().args =
        Few::One(if name.is_one() { Args::new(args) } else { Args::Unknown(Cause::At(place)) });
    walk.run_shell(source, |walk| {
        if has_start_up {
            unknown(walk, call)?;
            walk.lose_everything(place);
        }
        changes.into_iter().try_for_each(|(option, is_on)| switch(walk, option, is_on, call.span))
    })
}

/// The text of the here-document or here-string that `call` reads its script from.
fn script_in_input<'a>(walk: &mut Walk<'a>, call: &Call<'_>) -> Flow<Option<Source<'a>>> {
    let Input::Text(text, start) =
        std::mem::replace(&mut walk.state().streams.descriptors.input, Input::Script)
    else {
        return Ok(None);
    };
    let (text, after) =
        (&text[start..], walk.source.text.get(call.span.start..).unwrap_or_default());
    // A here-document stands in the lines after its command.
    let near = &after[..after.len().min(call.span.range().len() + text.len() + 1000)];
    let written = memchr::memmem::find(near, text).map(|at| call.span.start + at);
    walk.source_for(text, written.map_or(call.span, |at| Span::new(at, at + text.len()))).map(Some)
}

/// Does to the state what a shell of this `dialect` does when it starts, at `place`.
fn begin(walk: &mut Walk<'_>, dialect: Dialect, place: Span) {
    let knowledge = &mut walk.knowledge;
    let is_locale_lost =
        !knowledge.inherits_all_exported() || LOCALE.iter().any(|it| !knowledge.is_unchanged(it));
    let is_made_anew =
        |name: &String| !matches!(own::row(name).0, Origin::Ordinary | Origin::Machine);
    for name in knowledge
        .own_names()
        .into_iter()
        .filter(is_made_anew)
        .chain(["IFS", "OPTIND"].map(String::from))
    {
        knowledge.reset(&name);
    }
    // Whether these are kept depends on the shell, the user, and what is on the disk.
    for name in ["OLDPWD", "OPTERR", "PS1", "PS2", "PS4"] {
        knowledge.set_global(
            name,
            Entry::new(
                Content::Unknown(Kind::Text, Cause::Shell),
                Default::default(),
                Owner::Caller,
            ),
        );
    }
    let pwd = knowledge.state.directories.map(|it| directory::pwd_of(it, place));
    let mut entry = exported(Text::default());
    entry.contents = pwd;
    knowledge.set_global("PWD", entry);
    let state = &mut knowledge.state;
    state.directories.change(|it| it.stack = Some(Vec::new()));
    (state.switches, state.status) = (Switches::new(Options::new()), Status::SUCCESS);
    if dialect == Dialect::Sh {
        state.switches.set(Switch::POSIX, true, place);
        state.switches.doubt(Switch::BRACEEXPAND, place);
    }
    if is_locale_lost {
        state.switches.doubt_operators(place);
    }
    walk.nesting.dialect = dialect;
}
