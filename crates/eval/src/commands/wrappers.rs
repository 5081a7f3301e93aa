//! The programs that start another: `env`, `sudo`, `xargs` and their like.
//!
//! Each is a row with the options that it is known to take. What it starts is walked in a child,
//! and listed apart, as its `runs`. Only an inspection asks.

use shword_syntax::script::AssignmentOperator;
use shword_word::{Attribute, Attributes, Span, is_name};

use super::{Flags, Run, Spec, directory, find, is_path_unchanged, shell, standard_name, table};
use crate::field::{Field, span_of};
use crate::findings::{Assignment, Outcome};
use crate::reason::Reason;
use crate::run::{Call, EXPORTED_FUNCTION, Flow, Lookup, Walk};
use crate::state::{Content, Entry, Inheritance, Owner};
use crate::value::{Hole, Text};

/// The options of a wrapper, unless it reads them itself, and what it does with the rest.
type Wrapper = (Option<Spec>, Run);

const fn takes(short: &'static str, long: &'static str, run: Run) -> Wrapper {
    (Some(Spec::new(short, long)), run)
}

table! { wrapper, NAMES: Wrapper {
    b"env" => takes(
        "0C:iu:v",
        "null=0 chdir=C ignore-environment=i unset=u debug=v block-signal; default-signal; \
         ignore-signal; list-signal-handling",
        env,
    ),
    b"sudo" => takes(
        "AbBC:D:Eg:HKklnNp:Pr:St:T:u:vV",
        "askpass=A background=b bell=B close-from=C chdir=D preserve-env=E; group=g set-home=H \
         remove-timestamp=K reset-timestamp=k list=l non-interactive=n no-update=N prompt=p \
         preserve-groups=P role=r stdin=S type=t command-timeout=T user=u validate=v version=V",
        sudo,
    ),
    b"doas" => takes("a:nu:", "", doas),
    b"nohup" => takes("", "", operands),
    b"nice" => (None, nice),
    b"ionice" => takes("c:n:t", "class=c classdata=n ignore=t", operands),
    b"timeout" => takes(
        "fk:ps:v",
        "foreground=f kill-after=k preserve-status=p signal=s verbose=v",
        after_one,
    ),
    b"time" => takes(
        "af:o:pqv",
        "append=a format=f output=o portability=p quiet=q verbose=v",
        operands,
    ),
    b"stdbuf" => takes("e:i:o:", "error=e input=i output=o", operands),
    b"setsid" => takes("cfw", "ctty=c fork=f wait=w", operands),
    b"flock" => takes(
        "eE:Fnosuw:x",
        "conflict-exit-code=E no-fork=F nonblock=n nonblocking=n nb=n close=o shared=s unlock=u \
         timeout=w wait=w exclusive=x verbose",
        flock,
    ),
    b"xargs" => takes(
        "0a:d:e;E:i;I:l;L:n:opP:rs:tx",
        "null=0 arg-file=a delimiter=d eof=e replace=i max-lines=l max-args=n open-tty=o \
         interactive=p max-procs=P no-run-if-empty=r max-chars=s verbose=t exit=x show-limits",
        xargs,
    ),
    b"find" => (None, find::find),
    b"sh" | b"dash" | b"bash" => (None, shell::shell),
}}
pub(super) const WRAPPERS: &[&[u8]] = NAMES;

/// If the program of `call` is a wrapper, lists what it starts.
pub(super) fn list_what_it_runs(walk: &mut Walk<'_>, call: &Call<'_>) -> Flow {
    if !walk.policy.lists() {
        return Ok(());
    }
    let (row, own) = (standard_name(call).and_then(wrapper), callers_own(walk, call));
    if row.is_none() && own.is_none() {
        return Ok(());
    }
    let outer = std::mem::take(&mut walk.recorder.listing);
    let was_muted = std::mem::replace(&mut walk.recorder.is_muted, true);
    let end = walk.fork(call.span, |walk| {
        walk.state().streams.printed = None;
        // The name may stand for another program, or for a function.
        if !is_path_unchanged(walk) {
            unknown(walk, call)?;
        }
        match (own, row) {
            (Some(Some(rest)), _) if !rest.first().is_some_and(Field::may_be_option) => {
                start(walk, rest, &[])
            }
            (None, Some((None, run))) => run(walk, call, &Flags::none(call.args())),
            (None, Some((Some(spec), run))) => match Flags::parse(call.args(), spec) {
                Some(flags) => run(walk, call, &flags),
                None => unknown(walk, call),
            },
            _ => unknown(walk, call),
        }
    });
    walk.recorder.is_muted = was_muted;
    let runs = std::mem::replace(&mut walk.recorder.listing, outer);
    walk.recorder.listing.set_runs(call.visit, runs);
    end.map(drop)
}

/// If `call` may begin with one of the caller's wrappers, the fields after the longest. They are
/// `None` if a word that is not known decides that.
fn callers_own<'c>(walk: &Walk<'_>, call: &Call<'c>) -> Option<Option<&'c [Field]>> {
    let rests = walk.outside.wrappers.iter().filter_map(|words| {
        let differs = |position: &usize| {
            call.fields.get(*position).and_then(Field::exact) != Some(&words[*position])
        };
        match (0..words.len()).find(differs) {
            None => Some(Some(&call.fields[words.len()..])),
            Some(position) => call.fields.get(position)?.exact().is_none().then_some(None),
        }
    });
    rests.min_by_key(|rest| rest.map(<[_]>::len))
}

/// The wrapper of `call` may start anything.
pub(super) fn unknown(walk: &mut Walk<'_>, call: &Call<'_>) -> Flow {
    walk.list_any_command(call.span, Reason::Wrapper)
}

/// A wrapper starts the program `fields`, if there is one, with these `assignments`.
pub(super) fn start(walk: &mut Walk<'_>, fields: &[Field], assignments: &[Assignment]) -> Flow {
    if fields.is_empty() {
        return Ok(());
    }
    walk.run_behind(&Call {
        span: span_of(fields),
        fields,
        lookup: Lookup::Program,
        assignments,
        ..Call::default()
    })
}

fn operands(walk: &mut Walk<'_>, _: &Call<'_>, flags: &Flags<'_>) -> Flow {
    start(walk, flags.operands, &[])
}

/// The command follows one other operand: a time, or a file to lock.
fn after_one(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    match flags.operands {
        [first, ..] if !first.is_one() => unknown(walk, call),
        operands => start(walk, operands.get(1..).unwrap_or_default(), &[]),
    }
}

/// `nice` also takes a number for an option: `nice -5 make`.
fn nice(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    let is_number = |it: &&Field| {
        it.exact().and_then(|it| it.strip_prefix(b"-")).is_some_and(crate::value::is_number)
    };
    let args = &call.args()[call.args().iter().take_while(is_number).count()..];
    match Flags::parse(args, Spec::new("n:", "adjustment=n")) {
        Some(flags) => operands(walk, call, &flags),
        None => unknown(walk, call),
    }
}

fn flock(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    match flags.operands {
        [file, option, text] if file.is_one() && (option.is("-c") || option.is("--command")) => {
            // The text goes to `$SHELL`, or to `sh` if there is none. Its `$0` is that path.
            let is_known = |shell: Vec<u8>| {
                shell.is_empty()
                    || [&b"/sh"[..], b"/dash", b"/bash"].iter().any(|it| shell.ends_with(it))
            };
            if !walk.knowledge.setting("SHELL").is_some_and(is_known) {
                unknown(walk, call)?;
            }
            let (span, path) = (option.span, Hole::new(Reason::Wrapper, walk.place(call.span)));
            let [name, option] = ["sh", "-c"].map(|it| Field::one(it, span));
            let fields = [name, option, text.clone(), Field::one(Text::hole(path), span)];
            shell::shell(walk, &Call { fields: &fields, ..*call }, flags)
        }
        [_, next, ..] if next.may_be_option() => unknown(walk, call),
        _ => after_one(walk, call, flags),
    }
}

fn env(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    let is_dash = flags.operands.first().is_some_and(|it| it.is("-"));
    let inheritance =
        if is_dash || flags.has_any("i") { Inheritance::Nothing } else { Inheritance::Exported };
    walk.knowledge.pass_on(inheritance, walk.place(call.span));
    for name in flags.values(b'u') {
        let Some(name) = name.exact() else { return unknown(walk, call) };
        walk.knowledge.set_global(&String::from_utf8_lossy(name), Entry::unset(Owner::Nobody));
    }
    if flags.has_any("C") {
        directory::start_in(walk, flags.value(b'C'));
    }
    match take_assignments(walk, &flags.operands[usize::from(is_dash)..]) {
        Some((assignments, command)) => start(walk, command, &assignments),
        None => unknown(walk, call),
    }
}

fn sudo(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    if flags.has_any("KlvV") {
        return Ok(());
    } else if flags.has_any("D") {
        directory::start_in(walk, flags.value(b'D'));
    }
    // It reads a password from there.
    if flags.has_any("S") {
        walk.state().streams.lose_input();
    }
    walk.knowledge.pass_on(Inheritance::Exported, walk.place(call.span));
    let Some((assignments, command)) = take_assignments(walk, flags.operands) else {
        return unknown(walk, call);
    };
    walk.knowledge.pass_on(Inheritance::Hidden, walk.place(call.span));
    start(walk, command, &assignments)
}

fn doas(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    walk.knowledge.pass_on(Inheritance::Hidden, walk.place(call.span));
    operands(walk, call, flags)
}

/// Exports each `name=value` at the start of `operands`, and gives them with the command after
/// them. `None` if it is not known where the command begins.
fn take_assignments<'f>(
    walk: &mut Walk<'_>,
    mut operands: &'f [Field],
) -> Option<(Vec<Assignment>, &'f [Field])> {
    let mut assignments = Vec::new();
    while let [first, rest @ ..] = operands {
        let Some(equals) = memchr::memchr(b'=', first.text.start()).filter(|_| first.is_one())
        else {
            return first
                .exact()
                .filter(|it| !it.starts_with(b"-"))
                .map(|_| (assignments, operands));
        };
        let (name, value) =
            (String::from_utf8_lossy(&first.text.start()[..equals]), first.text.after(equals + 1));
        // `sudo /opt/a=b` runs that file, and `sudo A=1 -u me ls` still takes the option.
        if !is_name(name.as_bytes()) && !name.starts_with(EXPORTED_FUNCTION) {
            return None;
        }
        let (span, listed) = (
            walk.source.place_in_file(first.span),
            Outcome::of(&[Field::one(value.clone(), first.span)]),
        );
        assignments.push(Assignment {
            span,
            name: name.to_string(),
            operator: AssignmentOperator::Set,
            is_list: false,
            value: listed,
        });
        let name = if name.starts_with(EXPORTED_FUNCTION) { EXPORTED_FUNCTION } else { &name };
        walk.knowledge.set_global(name, exported(value));
        operands = rest;
    }
    Some((assignments, operands))
}

/// A variable of the environment that holds `text`.
pub(super) fn exported(text: Text) -> Entry {
    Entry::new(
        Content::of_text(text),
        Attributes::default().with(Attribute::Exported),
        Owner::Script,
    )
}

fn xargs(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    let (braces, echo) = (Field::one("{}", call.span), [Field::one("echo", call.name().span)]);
    let mut fields =
        if flags.operands.is_empty() { echo.to_vec() } else { flags.operands.to_vec() };
    let hole = Hole::new(Reason::Wrapper, walk.place(call.span));
    for marker in
        flags.values(b'I').chain(flags.values(b'i')).chain(flags.has_any("i").then_some(&braces))
    {
        let Some(marker) = marker.exact().filter(|it| !it.is_empty()) else {
            return unknown(walk, call);
        };
        fields.iter_mut().for_each(|field| replace(field, marker, &hole));
    }
    // A later `-n` or `-L` takes back the `-I`.
    if !flags.has_any("iI") || flags.has_any("lLn") {
        let end = span_of(&fields).end;
        fields.push(Field::any(hole, Span::new(end, end)));
    }
    walk.state().streams.lose_input();
    start(walk, &fields, &[])
}

/// Puts `hole` for each `marker` in `field`.
pub(super) fn replace(field: &mut Field, marker: &[u8], hole: &Hole) {
    let known = field.text.known_bytes();
    match field.exact() {
        Some(mut rest) => {
            let mut text = Text::default();
            while let Some(at) = memchr::memmem::find(rest, marker) {
                text.push(&rest[..at]);
                text.push_hole(hole.clone());
                rest = &rest[at + marker.len()..];
            }
            text.push(rest);
            field.text = text;
        }
        None if !field.is_one() => *field = Field::any(hole.clone(), field.span),
        // A marker may lie partly in a hole, or inside the name that a glob found.
        None if known.iter().any(|it| marker.contains(it)) => field.text = Text::hole(hole.clone()),
        None => field.text.holes_mut().for_each(|it| it.fill = crate::value::Fill::Any),
    }
}
