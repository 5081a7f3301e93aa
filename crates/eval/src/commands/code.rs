//! The builtins that run other commands: `eval`, `source`, `trap`, the prefixes and `alias`.

use std::io;
use std::path::PathBuf;

use shword_word::{Error, ErrorKind, Limit, Scope, Span};

use super::{Flags, Otherwise, Spec, files, finish, skip, unmodelled};
use crate::advice::syntax;
use crate::field::{Field, all_known, span_of};
use crate::findings::SourcedFile;
use crate::reason::Reason;
use crate::run::{Builtin, Call, Flow, Lookup, Walk};
use crate::state::{Args, Extent, Status, Switch, resolve};
use crate::value::Few;

pub(super) fn unknown(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    unmodelled(walk, call, Otherwise::Run)
}

pub(super) fn eval(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    let span = if flags.operands.is_empty() { call.span } else { span_of(flags.operands) };
    // Dash takes a `--` for the command.
    walk.heed_dialect(flags.operands.len() < call.args().len(), call.span)?;
    let Ok(parts) = all_known(flags.operands) else {
        return walk.run_unknown_code(span, Reason::Code);
    };
    let source = walk.source_for(&parts.join(&b' '), span)?;
    walk.listing_around(call.redirections, |walk| walk.run_source(source))
}

pub(super) fn source(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    let [name, args @ ..] = flags.operands else {
        return Err(syntax("this names no file", "follow it with the file to read").into());
    };
    let Some(written) = name.exact().filter(|it| !walk.texts.may_write(it)) else {
        return walk.run_unknown_code(name.span, Reason::Code);
    };
    let place = walk.place(call.span);
    if walk.outside.sources.trusts(written) {
        walk.texts.sourced.push(written.to_vec());
        walk.state().streams.lend(place);
        return finish(walk, Status::Unknown(place));
    }
    let Some(file) = read_file(walk, written, name.span)? else { return Ok(()) };
    walk.texts.sourced.push(written.to_vec());
    if args.is_empty() {
        return walk.run_file(file, written, name.span);
    }
    // Dash ignores the arguments.
    walk.heed_dialect(true, call.span)?;
    let given = Args::new(args);
    let outer = std::mem::replace(&mut walk.state().args, Few::One(given.clone()));
    walk.scoped(
        |walk| walk.run_file(file, written, name.span),
        // If the file sets new arguments, bash keeps those at some times and not at others.
        |walk| match &walk.knowledge.state.args {
            Few::One(args) if args.is_rest_of(&given) => walk.state().args = outer.clone(),
            _ => walk.state().args = Few::One(Args::Unknown(crate::state::Cause::At(place))),
        },
    )
}

/// The file `name`, which is written at `span`. `None` if the walk goes on without it.
fn read_file(walk: &mut Walk<'_>, name: &[u8], span: Span) -> Flow<Option<SourcedFile>> {
    let runner = walk.trials.caller.and_then(|it| it.current_runner());
    let (path, bytes) = match (&walk.outside.sources.reader, followed_path(walk, name)) {
        (Some(reader), Some(path)) => {
            let bytes = reader(&shword_word::Field::new(&path).to_path_buf());
            (path, bytes)
        }
        _ if runner.is_some() && walk.knowledge.state.moved_at.is_none()
            || !walk.policy.tolerates() =>
        {
            let fix = match name.contains(&b'/') {
                true => "let it follow sourced files",
                false => "write ./ before the name, and let it follow sourced files",
            };
            let runner = shword_cmdsubst::allowed(runner, "`source`").map_err(|error| {
                let help = format!("{fix}; or {}", error.help().unwrap_or_default());
                error.with_help(help)
            })?;
            let path = search_path(walk, name);
            let mut scope =
                Scope::with_budget(&walk.knowledge, walk.trials.settings(), walk.budget.clone());
            let output = runner.read_file(&path, &mut scope)?;
            let cause = scope.warnings().first().map_or("it cannot be read", |it| it.message());
            let kind = if path.exists() { io::ErrorKind::Other } else { io::ErrorKind::NotFound };
            let bytes = (output.status == 0)
                .then_some(output.bytes)
                .ok_or_else(|| io::Error::new(kind, cause));
            (Vec::new(), bytes)
        }
        _ => return walk.run_unknown_code(span, Reason::Code).map(|()| None),
    };
    let bytes = match bytes {
        Ok(bytes) if !walk.policy.lists() || !bytes.contains(&0) => bytes,
        // The script may make the file before it gets here, and bash drops a NUL.
        _ if walk.policy.lists() => {
            return walk.run_unknown_code(span, Reason::Code).map(|()| None);
        }
        unread => return missing(walk, &path, unread.err(), span).map(|()| None),
    };
    walk.budget.spend(Limit::Bytes, bytes.len()).map_err(|error| error.at(span))?;
    let text = match walk.outside.sources.decoder {
        Some(decoder) => decoder(&bytes).map_err(|error| error.at(span))?.into_owned(),
        None => bytes,
    };
    Ok(Some(SourcedFile { path, text }))
}

/// Goes on as bash does without the file at `path`, if it is only missing and the policy allows.
fn missing(walk: &mut Walk<'_>, path: &[u8], cause: Option<io::Error>, span: Span) -> Flow {
    let cause = cause.unwrap_or_else(|| io::ErrorKind::Other.into());
    let path = if path.is_empty() {
        String::new()
    } else {
        format!("{}: ", String::from_utf8_lossy(path))
    };
    let error = Error::new(ErrorKind::Io, format!("cannot source {path}{cause}"))
        .with_help("check the path; a relative one starts in the current directory");
    if !walk.policy.tolerates() || cause.kind() != io::ErrorKind::NotFound {
        return Err(error.at(span).into());
    }
    walk.warnings.add(walk.policy, walk.place(span), || error);
    finish(walk, Status::Known(1))
}

/// The path to give the caller's reader for `name`. `None` if it is not known which file that is.
fn followed_path(walk: &mut Walk<'_>, name: &[u8]) -> Option<Vec<u8>> {
    // For a name with no slash, bash looks in `PATH` first.
    if walk.outside.sources.reader.is_none()
        || !name.contains(&b'/')
        || walk.knowledge.state.is_all_lost()
    {
        return None;
    }
    let directory = if name.starts_with(b"/") {
        Some(b"/"[..].into())
    } else {
        walk.choose_directories().current
    };
    match directory {
        // The system resolves a `..` here, and not bash, so it has to stay.
        Some(base) if name.split(|&it| it == b'/').all(|it| it != b"..") => {
            Some(resolve(&base, name).to_vec())
        }
        Some(base) if !name.starts_with(b"/") => Some([&base[..], b"/", name].concat()),
        None if walk.knowledge.state.moved_at.is_some() => None,
        None => Some(files::path_of(walk, name).into_os_string().into_encoded_bytes()),
        Some(_) => Some(name.to_vec()),
    }
}

/// For a name with no slash, bash looks in `PATH` before it looks in the current directory.
fn search_path(walk: &Walk<'_>, name: &[u8]) -> PathBuf {
    let folders = walk.knowledge.text("PATH").filter(|_| !name.contains(&b'/')).unwrap_or_default();
    let in_path = folders.split(|&byte| byte == b':').filter(|it| !it.is_empty());
    let mut candidates = in_path.map(|folder| files::path_of(walk, &[folder, b"/", name].concat()));
    candidates.find(|path| path.is_file()).unwrap_or_else(|| files::path_of(walk, name))
}

/// `command`, `builtin` or `exec`.
pub(super) fn prefix(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let (is_exec, args, place) = (call.name().is("exec"), call.args(), walk.place(call.span));
    let options = if is_exec {
        "a:cl"
    } else if call.name().is("command") {
        "pvV"
    } else {
        ""
    };
    let flags = match (
        Flags::parse(args, Spec::short(options)),
        args.iter().position(|it| it.exact().is_none()),
    ) {
        (Some(flags), _) => flags,
        // The unknown word may be the command, or an option before it.
        (None, Some(unknown)) => Flags::parse(&args[..unknown], Spec::short(options))
            .map_or(Flags::none(&args[unknown..]), |flags| flags.with_operands(&args[unknown..])),
        (None, None) => return skip(walk, call),
    };
    let is_no_builtin = |it: &Field| it.exact().is_some_and(|it| super::builtin(it).is_none());
    // `command -v` only says what a name is.
    if flags.has_any("vV")
        || call.name().is("builtin") && flags.operands.first().is_some_and(is_no_builtin)
    {
        return skip(walk, call);
    }
    // In POSIX mode, `command export a=$b` does not split `$b`, which has been done by now.
    let behind = flags.operands.first().and_then(Field::exact).and_then(super::builtin);
    if behind.is_some_and(|row| row.kind == Builtin::Declaring)
        && walk.knowledge.state.switches.may_be_on(Switch::POSIX)
    {
        return unmodelled(walk, call, Otherwise::Run);
    }
    let is_sure_to_start =
        flags.operands.first().is_some_and(|it| it.is_one() && !it.may_be_option());
    // With no command, the redirections of `exec` stay. Only a plain `exec` is followed in that.
    if is_exec && !is_sure_to_start && (call.step > 0 || !args.is_empty()) {
        let streams = &mut walk.state().streams;
        streams.is_fragile = true;
        streams.lend(place);
    }
    if flags.operands.is_empty() {
        return finish(walk, Status::SUCCESS);
    }
    let lookup = if is_exec { Lookup::Program } else { Lookup::NoFunction };
    let behind = Call { fields: flags.operands, lookup, step: call.step + 1, ..*call };
    if !is_exec {
        return walk.run_behind(&behind);
    }
    walk.subshell(call.span, |walk| {
        // These change the environment, or the name by which a shell knows how to start.
        if flags.has_any("acl") {
            walk.knowledge.lose(place, Extent::Values);
        }
        walk.run_behind(&behind)
    })?;
    match is_sure_to_start && !walk.knowledge.state.switches.may_be_on(Switch::EXECFAIL) {
        true => walk.exit(call.span),
        false => walk.may_exit(call.span),
    }
    Ok(())
}

pub(super) fn trap(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    skip(walk, call)?;
    let (action, signals) = match flags.operands {
        [action, signals @ ..] if !flags.has_any("lp") => (action, signals),
        _ => return Ok(()),
    };
    let is_at_exit =
        action.is_one() && signals.iter().all(|signal| signal.is("EXIT") || signal.is("0"));
    match action.exact() {
        Some(text) if signals.is_empty() || matches!(text.trim_ascii(), b"" | b"-") => {
            return Ok(());
        }
        Some(text) if walk.policy.lists() => {
            let source = walk.source_for(text, action.span)?;
            walk.functions.unfollowed.traps.push(source);
        }
        None if walk.policy.lists() => walk.run_unknown_code(action.span, Reason::Code)?,
        _ => {}
    }
    let place = walk.place(call.span);
    // It has the last word in a subshell: `(trap 'exit 5' EXIT; true)` fails.
    walk.state().streams.lose_output(place);
    walk.may_exit(call.span);
    // Any other trap can run between two commands, and change what it likes.
    if !is_at_exit {
        walk.warn(call.span, || "a trap may run at any time, so no variable is known".into());
        walk.lose_everything(place);
    }
    Ok(())
}

pub(super) fn alias(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    skip(walk, call)?;
    for operand in flags.operands {
        let start = operand.text.start();
        match memchr::memchr(b'=', start) {
            Some(equals) => rename(walk, Some(&start[..equals]), operand.span)?,
            None if operand.exact().is_none() => rename(walk, None, operand.span)?,
            None => {}
        }
    }
    if !walk.functions.unfollowed.renamed.is_empty() {
        heed_aliases(walk, call.span)?;
    }
    Ok(())
}

/// A file's own aliases act once `expand_aliases` is on, which it is not at the start of a script.
pub(super) fn heed_aliases(walk: &mut Walk<'_>, span: Span) -> Flow {
    let may_act = !walk.functions.unfollowed.renamed.is_empty()
        && walk.knowledge.state.switches.may_be_on(Switch::EXPAND_ALIASES);
    if may_act && !walk.policy.lists() {
        walk.give_up("an alias", span, Reason::Alias)
    } else {
        Ok(())
    }
}

/// `hash -p file name` makes `name` run `file`.
pub(super) fn hash(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    skip(walk, call)?;
    for operand in flags.operands.iter().filter(|_| flags.has_any("p")) {
        match walk.policy.lists() {
            true => rename(walk, operand.exact(), operand.span)?,
            // A file's reader cares only that `cat` may no longer be `cat`.
            false => {
                walk.knowledge.forget("EXECIGNORE", walk.place(call.span), crate::state::Kind::Text)
            }
        }
    }
    Ok(())
}

/// The text at `span` gives another meaning to `name`, or to a name that is not known.
fn rename(walk: &mut Walk<'_>, name: Option<&[u8]>, span: Span) -> Flow {
    walk.functions.unfollowed.renamed.insert(name.unwrap_or(b"=").to_vec());
    // An alias can also stand for a reserved word such as `if`, or for `x=1`.
    if walk.policy.lists() { walk.run_unknown_code(span, Reason::Alias) } else { Ok(()) }
}
