//! Bash's builtins. Those that touch only variables run. Of the others it is known what they may
//! change, and what they may start.

mod code;
mod control;
mod files;
mod flags;
mod input;
mod options;
mod printf;
mod test;
mod unset;

pub(crate) use test::holds;

use crate::assign::Declarer;
use crate::run::{Arg, Call, Flow, Lookup, Shell, Status};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    True,
    False,
    Declare(Declarer),
    Unset,
    Let,
    Printf,
    Test,
    Bracket,
    Set,
    Shopt,
    Shift,
    Return,
    Break,
    Continue,
    Exit,
    Eval,
    Source,
    Trap,
    /// `command`, `builtin` or `exec`, which run the command after them.
    Prefix(Lookup),
    /// It assigns what comes from outside, as `read` does.
    Input(input::Input),
    ChangeDirectory,
    /// `alias` or `hash`.
    Rename,
    /// With one of these option letters it runs commands of its own: `compgen -C ls`.
    RunsWith(&'static [u8]),
    /// With too many operands it drops the rest of its line: `history 1 2; a=1` assigns nothing.
    MayDropLine,
    /// It changes no variable and starts nothing.
    Other,
}

impl Builtin {
    pub(crate) fn from_name(name: &[u8]) -> Option<Self> {
        Some(match name {
            b":" | b"true" => Self::True,
            b"false" => Self::False,
            b"declare" | b"typeset" => Self::Declare(Declarer::Declare),
            b"local" => Self::Declare(Declarer::Local),
            b"export" => Self::Declare(Declarer::Export),
            b"readonly" => Self::Declare(Declarer::Readonly),
            b"unset" => Self::Unset,
            b"let" => Self::Let,
            b"printf" => Self::Printf,
            b"test" => Self::Test,
            b"[" => Self::Bracket,
            b"set" => Self::Set,
            b"shopt" => Self::Shopt,
            b"shift" => Self::Shift,
            b"return" => Self::Return,
            b"break" => Self::Break,
            b"continue" => Self::Continue,
            b"exit" => Self::Exit,
            b"eval" => Self::Eval,
            b"source" | b"." => Self::Source,
            b"trap" => Self::Trap,
            b"command" | b"builtin" => Self::Prefix(Lookup::NoFunction),
            b"exec" => Self::Prefix(Lookup::Program),
            b"read" => Self::Input(input::Input::Read),
            b"mapfile" | b"readarray" => Self::Input(input::Input::Mapfile),
            b"getopts" => Self::Input(input::Input::Getopts),
            b"wait" => Self::Input(input::Input::Wait),
            b"cd" | b"pushd" | b"popd" => Self::ChangeDirectory,
            b"alias" | b"hash" => Self::Rename,
            b"compgen" => Self::RunsWith(b"CFVW"),
            b"bind" | b"jobs" => Self::RunsWith(b"x"),
            b"enable" => Self::RunsWith(b"dfn"),
            b"history" | b"logout" | b"suspend" => Self::MayDropLine,
            b"fc" => Self::RunsWith(b""),
            b"bg" | b"caller" | b"complete" | b"compopt" | b"dirs" | b"disown" | b"echo"
            | b"fg" | b"help" | b"kill" | b"pwd" | b"times" | b"type" | b"ulimit" | b"umask"
            | b"unalias" => Self::Other,
            _ => return None,
        })
    }
}

impl Shell<'_> {
    /// Runs `builtin`, whose name is the first of `args`.
    pub(crate) fn builtin(&mut self, builtin: Builtin, call: &Call, args: &[Arg]) -> Flow {
        let (name, operands) = (&args[0], &args[1..]);
        self.status = match builtin {
            Builtin::True => Status::SUCCESS,
            Builtin::False => Status::Known(1),
            Builtin::Unset => self.unset(call, operands)?,
            Builtin::Let => self.let_builtin(operands)?,
            Builtin::Test => self.test(operands, call.span)?,
            Builtin::Bracket => self.bracket(operands, call.span)?,
            Builtin::Set => self.set(call, args)?,
            Builtin::Shopt => self.shopt(call, args)?,
            Builtin::Shift => self.shift(operands)?,
            Builtin::Printf => return self.printf(call, args),
            Builtin::Declare(declarer) => return self.declare(declarer, call, args),
            Builtin::Return | Builtin::Exit => return self.leave(builtin, call, operands),
            Builtin::Break | Builtin::Continue => return self.leave_loops(builtin, call, operands),
            Builtin::Eval => return self.eval(call, operands),
            Builtin::Source => return self.source(operands),
            Builtin::Prefix(lookup) => return self.prefix(lookup, call, args),
            _ => {
                self.pass_over(call, name)?;
                return self.side_effects(builtin, call, args);
            }
        };
        Ok(())
    }

    /// What a builtin that does not run may have done.
    fn side_effects(&mut self, builtin: Builtin, call: &Call, args: &[Arg]) -> Flow {
        match builtin {
            Builtin::Input(input) => self.input(input, call, &args[1..]),
            Builtin::ChangeDirectory => {
                self.change_directory(call);
                Ok(())
            }
            _ if !self.mode.is_inspecting() => Ok(()),
            Builtin::Trap => self.trap(call, &args[1..]),
            Builtin::MayDropLine => {
                self.may_abort(self.place(call.span));
                Ok(())
            }
            Builtin::Rename => self.rename(call, args),
            Builtin::RunsWith(letters) => self.run_if_asked(letters, call, &args[1..]),
            _ => Ok(()),
        }
    }
}
