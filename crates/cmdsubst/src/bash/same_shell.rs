//! `${ command; }` and `${| command; }` of bash 5.3, whose assignments stay.
//!
//! The command runs in a function, so that `local` and `return` work as in 5.3, also on an older
//! bash. The shell lists its variables before and after, and what differs goes into the scope.

use std::collections::BTreeMap;
use std::os::fd::{AsRawFd, RawFd};
use std::sync::Arc;

use shword_word::ast::CommandForm;
use shword_word::{Attribute, Error, ErrorKind, Limit, Result, Scope, Value, Variable};

use super::launch::{self, Launch};
use super::{BashRunner, read, script};
use crate::{Output, Pipe};

/// What bash changes by itself, and what `cd` changes, since the directory does not stay.
const NOT_TAKEN_BACK: &str = "_ BASHOPTS BASHPID BASH_ARGC BASH_ARGV BASH_CMDS BASH_COMMAND \
    BASH_LINENO BASH_MONOSECONDS BASH_SOURCE BASH_SUBSHELL DIRSTACK EPOCHREALTIME EPOCHSECONDS \
    FUNCNAME HISTCMD LINENO OLDPWD PIPESTATUS PWD RANDOM SECONDS SHELLOPTS SRANDOM";

/// Prints each variable that it is given the name of: the name, its letters, the number of its
/// elements, their keys, and their values, each with a NUL after it. It uses no variable itself.
const LIST_FUNCTION: &str = r#"shword_list() {
    local -; set +eux
    while (($#)); do
        if [[ -R $1 ]]; then
            eval 'builtin printf "%s\0" "$1" n 1 0 "${!'"$1"'}"'
        else
            eval 'builtin printf "%s\0" "$1" "${'"$1"'@a}" "${#'"$1"'[@]}" "${!'"$1"'[@]}" "${'"$1"'[@]}"'
        fi
        shift
    done
    builtin printf '\0'
}
"#;

type Listing<'a> = BTreeMap<&'a [u8], Variable<'static>>;

impl BashRunner {
    pub(super) fn run_in_same_shell(
        &self,
        command: &[u8],
        form: CommandForm,
        scope: &mut Scope<'_>,
    ) -> Result<Output> {
        let (before, before_writer) = launch::pipe()?;
        let (after, after_writer) = launch::pipe()?;
        let output_pipe = (form != CommandForm::Reply).then(launch::pipe).transpose()?;
        let (output, output_writer) = output_pipe.unzip();
        let wrapped = wrap(command, form, before_writer.as_raw_fd(), after_writer.as_raw_fd());
        let launch = Launch {
            wrapped: Some(&wrapped),
            descriptors: vec![before_writer.into(), after_writer.into()],
            ..Launch::new(command, form, output_writer.map(Pipe::Stdout))
        };
        let mut process = self.launch(launch, scope)?;
        // The shell closes each pipe before it writes to the next.
        let mut read_all = |pipe| read::to_end(pipe, process.deadline(), scope.budget());
        let before = read_all(before)?;
        let output = output.map(&mut read_all).transpose()?;
        let after = read_all(after)?;
        let status = process.exit_status()?;

        let mut items = after.split(|&byte| byte == 0);
        let reply = items.next().unwrap_or_default().to_vec();
        let (Some(before), Some(after)) = (parse(before.split(|&byte| byte == 0)), parse(items))
        else {
            return Err(Error::new(
                ErrorKind::Io,
                format!("the command ended the shell with status {status}"),
            )
            .with_help("leave `${ …; }` with `return`, or write `$(…)`"));
        };
        take_back(&before, after, scope)?;
        Ok(Output::new(output.unwrap_or(reply), status))
    }
}

/// `command`, with a listing to `before` in front, and `REPLY` and a listing to `after` behind.
fn wrap(command: &[u8], form: CommandForm, before: RawFd, after: RawFd) -> Vec<u8> {
    let initials = ('A'..='Z').chain('a'..='z').chain(['_']);
    let names: String =
        initials.flat_map(|c| [' ', '"', '$', '{', '!', c, '@', '}', '"']).collect();
    let (local, reply) =
        if form == CommandForm::Reply { ("local REPLY=;", "${REPLY-}") } else { ("", "") };
    // Each function gets `$?` as its first argument, and the true arguments after it.
    let mut text = format!(
        r#"set -- "$?" "$@"
        {LIST_FUNCTION}
        shword_list{names} >&{before}; exec {before}>&-
        shword_status() {{ return "$1"; }}
        shword_outer() {{
            {local} shword_command "$@" {after}>&-; set -- "$?"
            exec >&-; builtin printf '%s\0' "{reply}" >&{after}; return "$1"
        }}
        shword_command() {{ eval "shift; shword_status $1;"' eval "#
    )
    .into_bytes();
    let mut quoted = Vec::new();
    script::quote(&[b" ", command].concat(), &mut quoted);
    text.push(b'\'');
    script::quote(&quoted, &mut text);
    let end = format!(
        "; }}\nshword_outer \"$@\"; set -- \"$?\"; shword_list{names} >&{after}; exit \"$1\""
    );
    text.extend(end.bytes());
    text
}

/// What [`LIST_FUNCTION`] printed, or `None` if the shell did not get to its end.
fn parse<'a>(mut items: impl Iterator<Item = &'a [u8]>) -> Option<Listing<'a>> {
    let mut listing = Listing::new();
    loop {
        let name = items.next()?;
        // Splitting gives one more empty item after the last NUL.
        let letters = items.next()?;
        if name.is_empty() {
            return Some(listing);
        }
        let count = number(items.next()?)?;
        let keys: Vec<_> = items.by_ref().take(count).collect();
        let texts: Vec<_> = items.by_ref().take(count).map(<[u8]>::to_vec).collect();
        let mut elements = keys.into_iter().zip(texts);
        let mut variable = if letters.contains(&b'A') {
            // Bash lists the keys of one bucket from the newest.
            Variable::associative(elements.rev())
        } else if letters.contains(&b'a') {
            let array = elements.map(|(key, text)| Some((number(key)?, text)));
            Variable::new(Value::Indexed(Arc::new(array.collect::<Option<_>>()?)))
        } else {
            elements.next().map_or(Variable::new(Value::Unset), |(_, text)| text.into())
        };
        for attribute in letters.iter().filter_map(|&letter| Attribute::from_letter(letter.into()))
        {
            variable = variable.with(attribute);
        }
        listing.insert(name, variable);
    }
}

fn number<T: std::str::FromStr>(digits: &[u8]) -> Option<T> {
    std::str::from_utf8(digits).ok()?.parse().ok()
}

fn take_back(before: &Listing<'_>, after: Listing<'_>, scope: &mut Scope<'_>) -> Result<()> {
    let removed = before.keys().filter(|name| !after.contains_key(*name));
    let mut changes: Vec<_> = removed.map(|name| (*name, Variable::new(Value::Unset))).collect();
    changes.extend(after.into_iter().filter(|(name, now)| before.get(name) != Some(now)));
    for (name, variable) in changes {
        let name = String::from_utf8_lossy(name);
        if !NOT_TAKEN_BACK.split(' ').any(|own| own == name) {
            scope.budget().spend(Limit::Bytes, size(&variable.value))?;
            *scope.get_mut(&name) = variable;
        }
    }
    Ok(())
}

fn size(value: &Value<'_>) -> usize {
    match value {
        Value::Scalar(text) => text.len(),
        Value::Indexed(array) => array.values().map(Vec::len).sum(),
        Value::Associative(array) => {
            array.iter_inserted().map(|(key, text)| key.len() + text.len()).sum()
        }
        _ => 0,
    }
}
