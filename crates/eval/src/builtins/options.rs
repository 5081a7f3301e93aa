//! `set` and `shopt`, and the variables that act like options.

use shword_word::{Error, ErrorKind, ShellOption, Span};

use super::flags::Flags;
use crate::advice::syntax;
use crate::knowledge::{Cause, Shape};
use crate::report::Reason;
use crate::run::{Arg, Call, Flow, Shell, Status};

/// The options of `set -o` that have a letter.
const LETTERS: &[(u8, &str)] = &[
    (b'a', "allexport"),
    (b'b', "notify"),
    (b'e', "errexit"),
    (b'f', "noglob"),
    (b'h', "hashall"),
    (b'k', "keyword"),
    (b'm', "monitor"),
    (b'n', "noexec"),
    (b'p', "privileged"),
    (b't', "onecmd"),
    (b'u', "nounset"),
    (b'v', "verbose"),
    (b'x', "xtrace"),
    (b'B', "braceexpand"),
    (b'C', "noclobber"),
    (b'E', "errtrace"),
    (b'H', "histexpand"),
    (b'P', "physical"),
    (b'T', "functrace"),
];

/// Whether `name` is an option of `set -o` and not of `shopt`.
fn belongs_to_set(name: &str) -> bool {
    LETTERS.iter().any(|it| it.1 == name)
        || matches!(name, "pipefail" | "posix" | "emacs" | "vi" | "history" | "ignoreeof" | "nolog")
}

/// Whether turning `name` on or off changes how bash reads or runs a script in a way that we do
/// not follow.
fn is_unfollowed(name: &str, is_on: bool) -> bool {
    match name {
        "keyword" | "noexec" | "onecmd" | "histexpand" | "localvar_inherit" | "localvar_unset"
        | "assoc_expand_once" | "array_expand_once" | "extdebug" => is_on,
        "extquote" | "sourcepath" => !is_on,
        _ => is_on && name.starts_with("compat"),
    }
}

/// The variables that bash sets or unsets when the option `name` changes.
fn variables_of(name: &str) -> &'static [&'static str] {
    match name {
        "posix" => &["POSIXLY_CORRECT"],
        "ignoreeof" => &["IGNOREEOF"],
        "history" => &["HISTSIZE", "HISTFILESIZE"],
        _ if name.starts_with("compat") => &["BASH_COMPAT"],
        _ => &[],
    }
}

impl Shell<'_> {
    /// `set`, whose name is the first of `args`.
    pub(super) fn set(&mut self, call: &Call, args: &[Arg]) -> Flow<Status> {
        let mut rest = &args[1..];
        if rest.is_empty() {
            return self.pass_over(call, &args[0]).map(|()| self.status);
        }
        while let [first, after @ ..] = rest {
            let (is_on, letters) = match first.text.as_deref() {
                Ok(b"--") => return self.set_args(after).map(|()| Status::SUCCESS),
                Ok([sign @ (b'-' | b'+'), letters @ ..]) => (*sign == b'-', letters),
                Err(unknown) if unknown.may_be_option() => return Ok(self.lose_options(first.span)),
                _ => break,
            };
            rest = after;
            if letters.is_empty() {
                break;
            }
            for &letter in letters {
                let name = match (letter, rest) {
                    (b'o', []) => return self.pass_over(call, &args[0]).map(|()| self.status),
                    (b'o', [Arg { text: Err(_), span, .. }, ..]) => {
                        return Ok(self.lose_options(*span));
                    }
                    (b'o', [Arg { text: Ok(name), .. }, after @ ..]) => {
                        rest = after;
                        std::str::from_utf8(name).ok().filter(|name| belongs_to_set(name))
                    }
                    _ => LETTERS.iter().find(|it| it.0 == letter).map(|it| it.1),
                };
                let no_such =
                    || syntax("`set` has no such option", "see `help set` in bash").at(first.span);
                self.switch(name.ok_or_else(no_such)?, is_on, first.span)?;
            }
        }
        if !rest.is_empty() {
            self.set_args(rest)?;
        }
        Ok(Status::SUCCESS)
    }

    /// `shopt`, whose name is the first of `args`.
    pub(super) fn shopt(&mut self, call: &Call, args: &[Arg]) -> Flow<Status> {
        let flags = Flags::parse(&args[1..], b"");
        let names =
            flags.iter().flat_map(|it| it.operands).map(Arg::known).collect::<Result<Vec<_>, _>>();
        let (Some(flags), Ok(names)) = (&flags, names) else {
            return Ok(self.lose_options(call.span));
        };
        let names = names.into_iter().map(String::from_utf8_lossy);
        if flags.has_any(b"s") != flags.has_any(b"u") && flags.has_only(b"suoq") {
            let mut status = Status::SUCCESS;
            for name in names {
                match belongs_to_set(&name) == flags.has_any(b"o") {
                    true => self.switch(&name, flags.has_any(b"s"), call.span)?,
                    false => status = Status::Known(1),
                }
            }
            return Ok(if self.mode.is_inspecting() {
                Status::Unknown(self.place(call.span))
            } else {
                status
            });
        }
        let asked: Option<Vec<_>> = names.map(|name| ShellOption::from_name(&name)).collect();
        match asked.filter(|_| flags.has_any(b"q") && self.knowledge.shell().options_lost.is_none())
        {
            Some(asked) => {
                Ok(Status::of(asked.into_iter().all(|it| self.knowledge.shell().options.has(it))))
            }
            None => self.pass_over(call, &args[0]).map(|()| self.status),
        }
    }

    fn switch(&mut self, name: &str, is_on: bool, span: Span) -> Flow {
        if is_unfollowed(name, is_on) {
            self.knowledge.shell_mut().switches.keyword |= name == "keyword";
            self.unsupported(&format!("the option {name}"), span)?;
            // It goes on acting, so a later assignment does not make a variable known again.
            self.lose_everything(self.place(span));
            return self.run_unknown_code(span, Reason::Options);
        }
        if self.mode.is_inspecting() {
            let place = self.place(span);
            variables_of(name).iter().for_each(|it| self.knowledge.forget(it, place, Shape::Text));
        }
        let shell = self.knowledge.shell_mut();
        match (ShellOption::from_name(name), name) {
            (Some(option), _) if is_on => shell.options = shell.options.with(option),
            (Some(option), _) => shell.options = shell.options.without(option),
            (_, "allexport") => shell.switches.allexport = is_on,
            (_, "errexit") => shell.switches.errexit = is_on,
            (_, "lastpipe") => shell.switches.lastpipe = is_on,
            _ => {}
        }
        Ok(())
    }

    /// The text at `span` may have set any option, and the arguments.
    fn lose_options(&mut self, span: Span) -> Status {
        let place = self.place(span);
        let shell = self.knowledge.shell_mut();
        shell.options_lost = Some(place);
        shell.switches.lastpipe = true;
        shell.switches.keyword = true;
        shell.args = Err(Cause::At(place));
        Status::Unknown(place)
    }

    /// Acts on what the command at `span` has assigned to the variables that steer bash itself.
    pub(crate) fn heed_steering(&mut self, span: Span) -> Flow {
        while let Some(name) = self.knowledge.steering.pop() {
            self.heed(&name, span)?;
        }
        Ok(())
    }

    fn heed(&mut self, name: &str, span: Span) -> Flow {
        let (variable, doubt) = self.knowledge.look_up(name);
        let text = variable.and_then(|it| it.value.into_text()).unwrap_or_default();
        match name {
            "POSIXLY_CORRECT" if doubt.is_none() && !self.mode.is_inspecting() => {
                self.switch("posix", true, span)
            }
            "POSIXLY_CORRECT" | "BASH_COMPAT" => {
                let place = self.place(span);
                self.knowledge.shell_mut().options_lost = Some(place);
                let message =
                    format!("{name} changes how bash expands, so later words are unknown");
                self.warn(Error::new(ErrorKind::Unknown, message).at(place));
                Ok(())
            }
            _ if !self.mode.is_inspecting() => Ok(()),
            // `set -x` expands it before each command.
            "PS4" if doubt.is_none() && !text.iter().any(|byte| b"$`\\".contains(byte)) => Ok(()),
            _ => self.run_unknown_code(span, Reason::Code),
        }
    }
}
