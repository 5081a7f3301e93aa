//! `set`, `shopt` and `ulimit`, and the variables that act like options.

use shword_word::Span;

use super::{Flags, Otherwise, code, finish, skip, unmodelled};
use crate::field::{Field, all_known};
use crate::reason::Reason;
use crate::run::{Call, Flow, Walk};
use crate::state::own::Steering;
use crate::state::{Args, Cause, Content, Kind, Owner, Status, Switch};
use crate::value::{Few, Fill};

/// The options at the start of the arguments of `set` or of a shell.
#[derive(Default)]
pub(super) struct Switched<'f> {
    /// Each option, with whether it is turned on.
    pub(super) changes: Vec<(Switch, bool)>,
    /// The letters that were given of those that the caller asked for.
    pub(super) letters: Vec<u8>,
    /// The `--` or `-` that ended the options, if one did.
    pub(super) end: Option<&'f Field>,
    pub(super) operands: &'f [Field],
}

impl<'f> Switched<'f> {
    /// Reads `-eu +o posix`, and also the `letters` that name no option. `O` takes a name of
    /// `shopt`. `None` if there is any other, or an unknown word that may be one.
    pub(super) fn parse(operands: &'f [Field], letters: &[u8]) -> Option<Self> {
        let mut all = Self { operands, ..Self::default() };
        while let [first, rest @ ..] = all.operands {
            let (is_on, given) = match first.exact() {
                Some(b"--" | b"-") => {
                    return Some(Self { end: Some(first), operands: rest, ..all });
                }
                Some([sign @ (b'-' | b'+'), given @ ..]) => (*sign == b'-', given),
                None if first.may_be_option() || first.text.fill() != Fill::Any => return None,
                None if !first.is_one() && rest.first().is_some_and(Field::may_be_option) => {
                    return None;
                }
                _ => break,
            };
            all.operands = rest;
            for &letter in given {
                let mut name = || {
                    let name;
                    (name, all.operands) = all.operands.split_first()?;
                    name.exact()
                };
                let switch = match letter {
                    b'o' => Switch::of_set(name()?)?,
                    b'O' if letters.contains(&letter) => Switch::of_shopt(name()?)?,
                    _ if letters.contains(&letter) && is_on => {
                        all.letters.push(letter);
                        continue;
                    }
                    _ => Switch::of_letter(letter)?,
                };
                all.changes.push((switch, is_on));
            }
        }
        Some(all)
    }
}

pub(super) fn set(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let only_prints = match call.args() {
        [only] => only.is("-o") || only.is("+o"),
        args => args.is_empty(),
    };
    if only_prints {
        return skip(walk, call);
    }
    let Some(Switched { mut changes, end, operands, .. }) = Switched::parse(call.args(), b"")
    else {
        return set_unknown(walk, call);
    };
    // A `-` alone also turns off tracing.
    if end.is_some_and(|it| it.is("-")) {
        changes
            .extend([b'v', b'x'].into_iter().filter_map(Switch::of_letter).map(|it| (it, false)));
    }
    changes.into_iter().try_for_each(|(option, is_on)| switch(walk, option, is_on, call.span))?;
    let place = walk.place(call.span);
    if end.is_some_and(|it| it.is("--")) || operands.iter().any(Field::is_one) {
        walk.state().args = Few::One(Args::new(operands));
    } else if !operands.is_empty() {
        // They may come to nothing, and then the old arguments stay.
        walk.state().args = Few::One(Args::Unknown(Cause::At(place)));
        walk.state().streams.lose_output(place);
    }
    finish(walk, Status::SUCCESS)
}

/// `call` may set any option, `-k` and `-r` too, and the arguments.
fn set_unknown(walk: &mut Walk<'_>, call: &Call<'_>) -> Flow {
    let place = walk.unsupported("this form of `set`", call.span)?.span;
    let state = walk.state();
    state.switches.doubt_all(place);
    state.switches.doubt(Switch::KEYWORD, place);
    state.args = Few::One(Args::Unknown(Cause::At(place)));
    state.streams.is_fragile = true;
    state.streams.lose_output(place);
    ["posix", "ignoreeof", "history"]
        .into_iter()
        .for_each(|it| forget_variables_of(walk, it, place));
    note_switches(walk, call.span)?;
    finish(walk, Status::Unknown(place))
}

pub(super) fn shopt(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    let is_set = flags.has_any("su") && !flags.operands.is_empty();
    let Ok(names) = all_known(flags.operands) else {
        return unmodelled(walk, call, if is_set { Otherwise::Steer } else { Otherwise::Nothing });
    };
    let options =
        names.into_iter().map(if flags.has_any("o") { Switch::of_set } else { Switch::of_shopt });
    if flags.has_any("s") && flags.has_any("u")
        || !is_set && (!flags.has_any("q") || flags.operands.is_empty())
    {
        return skip(walk, call);
    }
    let mut status = Ok(true);
    for option in options {
        let is_fine = match option {
            Some(option) if is_set => {
                switch(walk, option, flags.has_any("s"), call.span).map(|()| Ok(true))?
            }
            Some(option) => walk.knowledge.state.switches.get(option),
            // Bash complains of a name that `set -o` lacks, and yet may succeed.
            None if flags.has_any("o") => Err(walk.place(call.span)),
            None => Ok(false),
        };
        status = status.and_then(|all| Ok(is_fine? && all));
    }
    finish(walk, status.map_or_else(Status::Unknown, Status::of))
}

/// Turns `option` on or off, for the text at `span`.
pub(super) fn switch(walk: &mut Walk<'_>, option: Switch, is_on: bool, span: Span) -> Flow {
    let place = walk.place(span);
    walk.state().switches.set(option, is_on, place);
    if !option.is_followed(is_on) {
        walk.give_up(&format!("the option {}", option.name()), span, Reason::Options)?;
    }
    forget_variables_of(walk, option.name(), place);
    note_switches(walk, span)
}

/// Does what is due after the text at `span` has changed an option.
fn note_switches(walk: &mut Walk<'_>, span: Span) -> Flow {
    let (now, place) = (walk.knowledge.state.switches, walk.place(span));
    let first = || crate::state::Switches::new(walk.trials.first_options());
    let mut always = walk.functions.unfollowed.switches.unwrap_or_else(first);
    always.join(&now, place);
    walk.functions.unfollowed.switches = Some(always);
    code::heed_aliases(walk, span)
}

/// Makes unknown the variables that bash sets or unsets when the option `name` changes.
fn forget_variables_of(walk: &mut Walk<'_>, name: &str, place: Span) {
    let variables: &[&str] = match name {
        "posix" => &["POSIXLY_CORRECT"],
        "ignoreeof" => &["IGNOREEOF"],
        "history" => &["HISTSIZE", "HISTFILESIZE", "HISTFILE"],
        _ => &[],
    };
    for name in variables {
        walk.knowledge.change(name, place, |entry| {
            entry.contents =
                Few::One(Content::Unknown(entry.kind().after(Kind::Text), Cause::At(place)));
            entry.owner = Owner::Caller;
        });
        walk.knowledge.steered.remove(*name);
    }
}

/// A low limit on descriptors or processes makes redirections and substitutions fail.
pub(super) fn ulimit(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    walk.state().streams.is_fragile |= call.args().iter().any(|it| {
        !it.exact()
            .is_some_and(|it| it.starts_with(b"-") && it[1..].iter().all(u8::is_ascii_alphabetic))
    });
    skip(walk, call)
}

/// Acts on what the command at `span` has assigned to the variables that steer bash itself.
pub(super) fn heed_steering(walk: &mut Walk<'_>, span: Span) -> Flow {
    while let Some((name, steering)) = walk.knowledge.steered.pop_first() {
        let place = walk.place(span);
        let is_set = walk.knowledge.look_up(&name).map(|it| it.is_some_and(|it| it.value.is_set()));
        match (steering, is_set) {
            (Steering::Posix, Ok(is_set)) => {
                walk.state().switches.set(Switch::POSIX, is_set, place);
                // An assignment before a command's name is about to end again.
                if walk.knowledge.state.hider_of(&name).is_some() || walk.policy.lists() {
                    walk.state().switches.doubt(Switch::POSIX, place);
                }
            }
            (Steering::Posix, Err(_)) => walk.state().switches.doubt(Switch::POSIX, place),
            (Steering::Descriptors, _) => {
                walk.state().streams.is_fragile = true;
                walk.state().streams.lose_output(place);
            }
            (Steering::Locale, _) | (_, Ok(false)) => {}
            // A file's reader is not concerned with what a trace runs, only with what it assigns.
            (Steering::Prompt, _) if is_harmless_prompt(walk) || !walk.policy.lists() => {}
            (Steering::Prompt, _) => walk.run_unknown_code(span, Reason::Code)?,
            (Steering::Compatibility | Steering::Code, _) => {
                walk.give_up(&format!("`{name}`"), span, Reason::Code)?
            }
        }
        if steering == Steering::Posix {
            note_switches(walk, span)?;
        }
    }
    Ok(())
}

/// Whether expanding `PS4` is sure to do nothing.
pub(super) fn is_harmless_prompt(walk: &Walk<'_>) -> bool {
    walk.knowledge.setting("PS4").is_some_and(|it| !it.iter().any(|byte| b"$`\\".contains(byte)))
}
