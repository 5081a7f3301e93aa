//! `cd`, `pushd`, `popd`, `dirs` and `pwd`.
//!
//! No directory is looked at, so each change may fail. `cd /a; ls` runs `ls` in one of two places,
//! and `cd /a && ls` in one.

use shword_word::{Attribute, Span, Value};

use super::{Flags, Spec, output, skip};
use crate::field::Field;
use crate::reason::Reason;
use crate::run::{Call, Flow, Walk};
use crate::state::{Cause, Content, Directories, Directory, Kind, Owner, Status, Switch, resolve};
use crate::value::{Few, Hole, MOST_VALUES, Text};

pub(super) fn cd(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let from = walk.choose_directories();
    let variable =
        |walk: &mut Walk<'_>, name| walk.variable(name, Span::default())?.into_known().ok();
    let (path, prints) = match Flags::parse(call.args(), Spec::short("L")).map(|it| it.operands) {
        Some([]) => (variable(walk, "HOME"), false),
        Some([only]) if only.is("-") => (variable(walk, "OLDPWD"), true),
        Some([only]) => (only.exact().map(<[u8]>::to_vec), false),
        _ => (None, true),
    };
    let targets = targets(walk, &from.current, path.as_deref());
    let prints = prints || !matches!(targets[..], [Some(_)]);
    let all = targets.into_iter().map(|current| Directories { current, stack: from.stack.clone() });
    change(walk, call, all.collect(), prints)
}

pub(super) fn pushd(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let Directories { current, stack } = walk.choose_directories();
    let all = match call.args() {
        [only]
            if only.is_one()
                && !only.may_be_option()
                && only.text.fill() == crate::value::Fill::Any =>
        {
            let stack = stack
                .filter(|it| it.len() < MOST_VALUES)
                .map(|it| [it, vec![current.clone()]].concat());
            let targets = targets(walk, &current, only.exact()).into_iter();
            targets.map(|current| Directories { current, stack: stack.clone() }).collect()
        }
        _ => vec![Directories::default()],
    };
    change(walk, call, all, true)
}

pub(super) fn popd(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let all = match walk.choose_directories().stack.filter(|_| call.args().is_empty()) {
        Some(mut stack) => {
            Vec::from_iter(stack.pop().map(|current| Directories { current, stack: Some(stack) }))
        }
        None => vec![Directories::default()],
    };
    change(walk, call, all, true)
}

/// `dirs -c` forgets what `pushd` has put aside.
pub(super) fn dirs(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    if !call.args().is_empty() {
        walk.state().directories.change(|it| it.stack = None);
    }
    skip(walk, call)
}

pub(super) fn pwd(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let state = &walk.knowledge.state;
    let is_followed =
        state.streams.descriptors.is_output_captured && !state.switches.may_be_on(Switch::PHYSICAL);
    let current = is_followed.then(|| walk.choose_directories().current).flatten();
    output::print_or_skip(walk, call, current.map(|it| [&it[..], b"\n"].concat().into()))
}

/// Where `cd path` may lead `from` a directory.
fn targets(walk: &Walk<'_>, from: &Directory, path: Option<&[u8]>) -> Vec<Directory> {
    let switches = &walk.knowledge.state.switches;
    let Some(path) = path.filter(|_| {
        !switches.may_be_on(Switch::PHYSICAL) && !switches.may_be_on(Switch::CDABLE_VARS)
    }) else {
        return vec![None];
    };
    let from_here = |path: &[u8]| match from {
        _ if path.starts_with(b"/") => Some(resolve(b"/", path)),
        from => from.as_ref().map(|from| resolve(from, path)),
    };
    // `CDPATH` is not searched for `/a`, `./a` or `../a`.
    let first = path.split(|&byte| byte == b'/').next().unwrap_or_default();
    let search = if matches!(first, b"." | b"..") || path.starts_with(b"/") {
        Some(Vec::new())
    } else {
        walk.knowledge.setting("CDPATH")
    };
    // Bash expands a `~` in there.
    let Some(search) = search.filter(|it| !it.contains(&b'~') && it.len() < 1024) else {
        return vec![None];
    };
    let folders = search.split(|&byte| byte == b':').filter(|folder| !folder.is_empty());
    folders
        .map(|folder| from_here(&[folder, b"/", path].concat()))
        .chain([from_here(path)])
        .collect()
}

/// Has `call` either fail, or end in one of `all`. It `prints` the directory then.
fn change(walk: &mut Walk<'_>, call: &Call<'_>, all: Vec<Directories>, prints: bool) -> Flow {
    let (printed, place) = (walk.knowledge.state.streams.printed.clone(), walk.place(call.span));
    skip(walk, call)?;
    if !prints {
        walk.state().streams.printed = printed;
    }
    walk.set_status(Status::Failure(place));
    if all.is_empty() {
        return Ok(());
    }
    let failed = walk.label();
    walk.may_jump(failed, Status::Failure(place), place);
    walk.functions.unfollowed.has_moved = true;
    walk.one_of(place, all.len(), |walk, number| {
        let is_stored = move_to(walk, all[number].clone(), place);
        walk.set_status(if is_stored { Status::SUCCESS } else { Status::Unknown(place) });
        Ok(())
    })?;
    walk.land(failed);
    Ok(())
}

/// Does what a `cd` at `place` does if it succeeds. Returns whether the variables could follow.
pub(crate) fn move_to(walk: &mut Walk<'_>, directories: Directories, place: Span) -> bool {
    let old = walk.knowledge.entry("PWD").contents.clone().map(|it| match it {
        Content::Exact(Value::Scalar(_)) | Content::Partly(_) => it.clone(),
        _ => Content::Unknown(Kind::Text, Cause::At(place)),
    });
    store(walk, "OLDPWD", old, place) & enter(walk, directories, place)
}

/// Makes `directories` those of the shell, at `place`. Returns whether `PWD` could follow.
pub(super) fn enter(walk: &mut Walk<'_>, directories: Directories, place: Span) -> bool {
    let pwd = pwd_of(&directories, place);
    let state = walk.state();
    (state.directories, state.moved_at) = (Few::One(directories), Some(place));
    store(walk, "PWD", Few::One(pwd), place)
}

/// What `PWD` holds in these `directories`, which the text at `place` has led to.
pub(super) fn pwd_of(directories: &Directories, place: Span) -> Content {
    Content::of_text(directories.current.as_deref().map_or_else(
        || {
            let mut text = Text::from("/");
            text.push_hole(Hole::new(Reason::Assigned("PWD".into()), place));
            text
        },
        Text::from,
    ))
}

/// Has bash itself assign `contents` to `name`. Returns whether nothing was in the way.
fn store(walk: &mut Walk<'_>, name: &str, contents: Few<Content>, place: Span) -> bool {
    let (attributes, kind, _) = walk.knowledge.outline(name);
    if !attributes.without(Attribute::Exported).is_empty() || kind > Kind::Text {
        walk.knowledge.forget(&walk.name_behind(name), place, Kind::Anything);
        return false;
    }
    // Whoever reads the file is still where they were, so this is no part of its result.
    walk.knowledge
        .change(name, place, |entry| (entry.contents, entry.owner) = (contents, Owner::Caller));
    true
}

/// Moves a program that is about to start to the directory `path`, as `env -C` does.
pub(super) fn start_in(walk: &mut Walk<'_>, path: Option<&Field>) {
    let path = path.and_then(Field::exact);
    walk.state().directories.change(|it| {
        let from = if path.is_some_and(|it| it.starts_with(b"/")) {
            Some(&b"/"[..])
        } else {
            it.current.as_deref()
        };
        it.current = from.zip(path).map(|(from, path)| resolve(from, path));
    });
    walk.state().moved_at.get_or_insert_default();
}
