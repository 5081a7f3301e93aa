//! What each command means: one row for each builtin, and for each program that we know.
//!
//! A row lists the options that are modelled exactly. Any other option, or an unknown word where an
//! option may stand, never gets to the row's function: the row says instead how much that may
//! touch.

mod code;
mod condition;
mod control;
mod declare;
mod directory;
mod files;
mod find;
mod flags;
mod input;
mod options;
mod output;
mod printf;
mod regex;
mod shell;
mod test;
mod unset;
mod wrappers;

use shword_syntax::script::{Assignment, Condition};
use shword_word::Span;

use crate::field::Field;
use crate::reason::Reason;
use crate::run::{Builtin, Call, Commands, Dialect, Flow, Lookup, Walk};
use crate::state::Status;
pub(crate) use directory::move_to;
use flags::{Flags, Spec};

/// What a builtin may do when it is called in a way that its row does not have.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Otherwise {
    /// Fail, or print.
    Nothing,
    /// Take a value for the name of a variable, whose subscript may hide a command.
    Assign,
    /// Run any commands.
    Run,
    /// Change how all later commands run.
    Steer,
}

/// Which shells have a builtin.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shells {
    All,
    Bash,
}

type Run = fn(&mut Walk<'_>, &Call<'_>, &Flags<'_>) -> Flow;

struct Row {
    kind: Builtin,
    /// `None` if the function reads all the arguments itself.
    options: Option<Spec>,
    run: Run,
    otherwise: Otherwise,
    shells: Shells,
}

/// Makes `$find` from rows of names and values, and `$names` for the tests.
macro_rules! table {
    ($find:ident, $names:ident: $row:ty { $($($name:literal)|+ => $value:expr,)* }) => {
        const $names: &[&[u8]] = &[$($($name),+),*];

        fn $find(name: &[u8]) -> Option<$row> {
            Some(match name {
                $($($name)|+ => $value,)*
                _ => return None,
            })
        }
    };
}
use table;

const fn row(options: Option<&'static str>, run: Run, otherwise: Otherwise, shells: Shells) -> Row {
    let options = if let Some(short) = options { Some(Spec::short(short)) } else { None };
    Row { kind: Builtin::Other, options, run, otherwise, shells }
}

impl Row {
    const fn is(self, kind: Builtin) -> Self {
        Self { kind, ..self }
    }
}

use {Builtin::*, Otherwise::*, Shells::*};

// The options are as for `getopts`: a colon follows each letter that takes a value.
table! { builtin, BUILTINS: Row {
    b":" | b"true" => row(None, control::succeed, Nothing, All),
    b"false" => row(None, control::fail, Nothing, All),
    b"test" | b"[" => row(None, test::test, Nothing, All),
    b"let" => row(None, control::evaluate, Nothing, Bash),
    b"shift" => row(None, control::shift, Nothing, All),
    b"return" | b"exit" => row(None, control::leave, Nothing, All),
    b"break" | b"continue" => row(None, control::leave_loops, Nothing, All),

    b"export" | b"readonly" | b"local" => row(None, declare::declare, Run, All).is(Declaring),
    b"declare" | b"typeset" => row(None, declare::declare, Run, Bash).is(Declaring),
    b"unset" => row(Some("fnv"), unset::unset, Assign, All),
    b"set" => row(None, options::set, Nothing, All),
    b"shopt" => row(Some("opqsu"), options::shopt, Steer, Bash),
    b"ulimit" => row(None, options::ulimit, Nothing, All),

    b"echo" => row(None, output::echo, Nothing, All),
    b"printf" => row(Some("v:"), printf::printf, Assign, All),
    b"read" => row(Some("a:d:ei:n:N:p:rst:u:"), input::read, Assign, All),
    b"mapfile" | b"readarray" => row(Some("c:d:n:O:s:tu:"), input::mapfile, Assign, Bash),
    b"getopts" => row(Some(""), input::getopts, Assign, All),
    b"wait" => row(Some("fnp:"), input::wait, Assign, All),

    b"cd" => row(None, directory::cd, Nothing, All),
    b"pushd" => row(None, directory::pushd, Nothing, Bash),
    b"popd" => row(None, directory::popd, Nothing, Bash),
    b"dirs" => row(None, directory::dirs, Nothing, Bash),
    b"pwd" => row(Some("L"), directory::pwd, Nothing, All),

    b"eval" => row(Some(""), code::eval, Run, All),
    b"." => row(Some(""), code::source, Run, All),
    b"source" => row(Some(""), code::source, Run, Bash),
    b"command" | b"exec" => row(None, code::prefix, Nothing, All).is(Prefix),
    b"builtin" => row(None, code::prefix, Nothing, Bash).is(Prefix),
    b"trap" => row(Some("lp"), code::trap, Steer, All),
    b"alias" => row(Some("p"), code::alias, Steer, All),
    b"hash" => row(Some("dlp:rt"), code::hash, Steer, All),
    b"enable" => row(Some("aps"), skip_with_flags, Steer, Bash),

    // The options that are left out run commands: `compgen -C ls`, `bind -x`, `jobs -x ls`.
    b"compgen" => row(Some("abcdefgjksuvA:G:o:P:S:X:"), skip_with_flags, Run, Bash),
    b"bind" => row(Some("lpPsSvVXf:m:q:r:u:"), skip_with_flags, Run, Bash),
    b"jobs" => row(Some("lnprs"), skip_with_flags, Run, All),
    b"fc" => row(None, code::unknown, Run, Bash),
    b"caller" | b"history" | b"logout" | b"suspend"
        => row(None, control::may_drop_line, Nothing, Bash),
    b"bg" | b"fg" | b"kill" | b"times" | b"type" | b"umask" | b"unalias"
        => row(None, skip_with_flags, Nothing, All),
    b"complete" | b"compopt" | b"disown" | b"help" => row(None, skip_with_flags, Nothing, Bash),
}}

/// The names of all rows, for the test that each is generated.
#[doc(hidden)]
pub fn names() -> impl Iterator<Item = &'static [u8]> {
    BUILTINS.iter().chain(wrappers::WRAPPERS).chain(output::PROGRAMS).copied()
}

/// The table, as the walk sees it.
pub(crate) struct Table;

impl Commands for Table {
    fn builtin(&self, name: &[u8]) -> Option<Builtin> {
        builtin(name).map(|row| row.kind)
    }

    fn run(&self, walk: &mut Walk<'_>, call: &Call<'_>) -> Flow {
        let name = call.name().exact().unwrap_or_default();
        let Some(row) = builtin(name).filter(|_| call.lookup != Lookup::Program) else {
            // This is dash's other name for `cd`.
            walk.heed_dialect(name == b"chdir", call.span)?;
            wrappers::list_what_it_runs(walk, call)?;
            return output::program(walk, call);
        };
        walk.heed_dialect(row.shells == Bash, call.span)?;
        // Dash has few of bash's options, and does nothing for one that it lacks.
        let may_be_refused = walk.nesting.dialect == Dialect::Sh
            && name != b"set"
            && call.args().first().is_some_and(Field::may_be_option);
        if !may_be_refused {
            return run_row(&row, walk, call);
        }
        let place = walk.place(call.span);
        walk.maybe(place, |walk| run_row(&row, walk, call))?;
        walk.set_status(Status::Unknown(place));
        Ok(())
    }

    fn declared(&self, walk: &mut Walk<'_>, it: &Assignment<'_>, fields: &mut Vec<Field>) -> Flow {
        declare::add_operand(walk, it, fields)
    }

    fn test(&self, walk: &mut Walk<'_>, condition: &Condition<'_>) -> Flow<Status> {
        condition::status_of(walk, condition)
    }

    fn heed_steering(&self, walk: &mut Walk<'_>, span: Span) -> Flow {
        options::heed_steering(walk, span)
    }
}

fn run_row(row: &Row, walk: &mut Walk<'_>, call: &Call<'_>) -> Flow {
    // All but a few only print their help: `shift --help` shifts nothing.
    let asks_for_help = call.args().first().is_some_and(|it| it.is("--help"))
        && ![":", "true", "false", "echo", "test", "["].iter().any(|it| call.name().is(it));
    match row.options.map_or(Some(Flags::none(call.args())), |spec| Flags::parse(call.args(), spec))
    {
        _ if asks_for_help => skip(walk, call),
        Some(flags) => {
            (row.run)(walk, call, &flags)?;
            if row.otherwise == Assign && call.args().iter().any(|it| is_unknown_element(walk, it))
            {
                walk.set_status(Status::Unknown(walk.place(call.span)));
            }
            Ok(())
        }
        None => unmodelled(walk, call, row.otherwise),
    }
}

/// Whether `operand` names an element of an array that is not known. To change it may fail, as for
/// an empty key or for `a[-9]`.
fn is_unknown_element(walk: &Walk<'_>, operand: &Field) -> bool {
    let text = operand.text.start();
    let (name, rest) = text.split_at(shword_word::name_len(text));
    !name.is_empty()
        && rest.starts_with(b"[")
        && walk.knowledge.look_up(&walk.name_behind(&String::from_utf8_lossy(name))).is_err()
}

/// The builtin of `call` is used in a way that is not modelled, and so may do `what`.
fn unmodelled(walk: &mut Walk<'_>, call: &Call<'_>, what: Otherwise) -> Flow {
    let form =
        format!("this form of `{}`", String::from_utf8_lossy(call.name().text.known_bytes()));
    let place = walk.unsupported(&form, call.span)?.span;
    match what {
        Nothing => skip(walk, call)?,
        Assign => walk.run_unknown_code(call.span, Reason::Hazard)?,
        Run => walk.run_unknown_code(call.span, Reason::Code)?,
        Steer => walk.give_up(&form, call.span, Reason::Code)?,
    }
    walk.set_status(Status::Unknown(place));
    Ok(())
}

/// Passes over a builtin that changes no variable and reads nothing, but may print or fail.
fn skip(walk: &mut Walk<'_>, call: &Call<'_>) -> Flow {
    let input = walk.state().streams.descriptors.input.clone();
    walk.pass_over(call)?;
    walk.state().streams.descriptors.input = input;
    Ok(())
}

fn skip_with_flags(walk: &mut Walk<'_>, call: &Call<'_>, _: &Flags<'_>) -> Flow {
    skip(walk, call)
}

/// Ends a builtin with `status`.
fn finish(walk: &mut Walk<'_>, status: Status) -> Flow {
    walk.set_status(status);
    Ok(())
}

/// The name of the standard program that `call` stands for: bare, or under `/bin` or `/usr/bin`.
fn standard_name<'c>(call: &Call<'c>) -> Option<&'c [u8]> {
    let name = call.name().exact()?;
    Some(name.strip_prefix(b"/usr/bin/").or(name.strip_prefix(b"/bin/")).unwrap_or(name))
}

/// Whether the script has left alone what decides which program a name stands for.
fn is_path_unchanged(walk: &Walk<'_>) -> bool {
    walk.knowledge.is_unchanged("PATH") && walk.knowledge.is_unchanged("EXECIGNORE")
}
