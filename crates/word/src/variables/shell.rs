//! The variables that bash makes itself, and the inherited ones that it changes when it starts.

use std::env;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use super::random::{self, Sequence};
use super::{Attribute, Environment, Value, Variable, Variables, process};

/// What bash makes whatever it inherits.
const OWN: [&str; 13] = [
    "BASHPID",
    "EPOCHREALTIME",
    "EPOCHSECONDS",
    "EUID",
    "HOSTNAME",
    "HOSTTYPE",
    "MACHTYPE",
    "OSTYPE",
    "PPID",
    "RANDOM",
    "SECONDS",
    "SRANDOM",
    "UID",
];

/// What bash changes if it inherits it.
const CHANGED_AT_START: [&str; 8] =
    ["OLDPWD", "OPTERR", "OPTIND", "PS1", "PS2", "PS4", "PWD", "SHLVL"];

/// When the process made its first layer. `SECONDS` counts from there.
static START: OnceLock<Duration> = OnceLock::new();

/// The variables that bash makes itself, as a layer to put over the [`Environment`]. Each is
/// computed when it is read.
///
/// | Names | If the environment has one |
/// |---|---|
/// | `RANDOM`, `SRANDOM`, `EPOCHSECONDS`, `EPOCHREALTIME`, `PPID`, `BASHPID` | it is passed over |
/// | `UID`, `EUID`, `HOSTNAME`, `HOSTTYPE`, `OSTYPE`, `MACHTYPE` | it is kept |
/// | `SECONDS` | counting starts there |
///
/// The layer also does what bash does to its environment when it starts. It corrects `PWD`, drops
/// `PS1`, `PS2` and an `OLDPWD` that is no directory, adds one to `SHLVL`, and resets `OPTIND`,
/// `OPTERR` and root's `PS4`.
///
/// ```
/// use shword_word::{Environment, Layered, Scope, ShellVariables};
///
/// let variables = Layered(ShellVariables::new().seed(42), Environment);
/// assert_eq!(*Scope::new(&variables).text("RANDOM").unwrap(), *b"17772");
/// ```
#[derive(Debug)]
pub struct ShellVariables {
    /// Without a seed, `RANDOM` has no sequence to keep to.
    sequence: Option<Mutex<Sequence>>,
    /// The value that `SECONDS` was given, and the time of that.
    seconds: Option<(i64, Duration)>,
}

impl ShellVariables {
    /// The attribute that bash gives its own variable `name`, if that bears on assigning to it.
    /// `RANDOM` is an integer, so `RANDOM='a[$(id)]'` runs a command, and `UID` is read-only.
    pub fn attribute_in_bash(name: &str) -> Option<Attribute> {
        match name {
            "BASHPID" | "HISTCMD" | "MAILCHECK" | "OPTIND" | "RANDOM" | "SECONDS" | "SRANDOM" => {
                Some(Attribute::Integer)
            }
            "BASHOPTS" | "BASH_VERSINFO" | "EUID" | "PPID" | "SHELLOPTS" | "UID" => {
                Some(Attribute::ReadOnly)
            }
            _ => None,
        }
    }

    /// The layer of a bash that has just started.
    pub fn new() -> Self {
        START.get_or_init(process::now);
        Self { sequence: None, seconds: None }
    }

    /// Does what `RANDOM=seed` does: `RANDOM` then gives the same numbers as in bash 5.2.
    #[must_use]
    pub fn seed(self, seed: i64) -> Self {
        Self { sequence: Some(Mutex::new(Sequence::new(seed))), ..self }
    }

    /// Does what `SECONDS=seconds` does: counting goes on from there.
    #[must_use]
    pub fn seconds(self, seconds: i64) -> Self {
        Self { seconds: Some((seconds, process::now())), ..self }
    }

    /// Whether the layer can have `name`. If not, a look-up may go straight to the environment.
    #[inline]
    pub fn may_have(name: &str) -> bool {
        OWN.iter().chain(&CHANGED_AT_START).fold(false, |found, own| found | (*own == name))
    }

    fn own(&self, name: &str) -> Option<Variable<'static>> {
        let inherited_or = |make: fn() -> Option<Variable<'static>>| inherited(name).or_else(make);
        match name {
            "RANDOM" => Some(integer(self.random())),
            "SRANDOM" => Some(integer(random::bits() as u32)),
            "SECONDS" => Some(integer(self.seconds_now())),
            "EPOCHSECONDS" => Some(process::now().as_secs().to_string().into()),
            "EPOCHREALTIME" => {
                let now = process::now();
                Some(format!("{}.{:06}", now.as_secs(), now.subsec_micros()).into())
            }
            "BASHPID" => process::id().map(integer),
            "PPID" => process::parent_id().map(integer),
            "UID" => inherited_or(|| process::user_id().map(integer)),
            "EUID" => inherited_or(|| process::effective_user_id().map(integer)),
            "HOSTNAME" => inherited_or(|| process::host_name().map(Variable::from)),
            "HOSTTYPE" => inherited_or(|| Some(process::PROCESSOR.into())),
            "OSTYPE" => inherited_or(|| Some(process::SYSTEM.into())),
            "MACHTYPE" => inherited_or(|| Some(process::machine_type().into())),
            _ => None,
        }
    }

    fn random(&self) -> u32 {
        match &self.sequence {
            Some(sequence) => sequence.lock().unwrap_or_else(PoisonError::into_inner).next(),
            None => random::bits() as u32 & random::LARGEST,
        }
    }

    fn seconds_now(&self) -> i64 {
        let (first, since) = self.seconds.unwrap_or_else(|| {
            (inherited_number("SECONDS").unwrap_or(0), *START.get_or_init(process::now))
        });
        first.saturating_add_unsigned(process::now().saturating_sub(since).as_secs())
    }
}

impl Default for ShellVariables {
    fn default() -> Self {
        Self::new()
    }
}

impl Variables for ShellVariables {
    #[inline]
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        Self::may_have(name).then(|| self.own(name).or_else(|| changed_at_start(name)))?
    }

    fn names(&self) -> Vec<String> {
        OWN.map(String::from).into()
    }

    /// An extra read of the clock or of a random number does no harm, unless it has a seed.
    fn is_fixed(&self) -> bool {
        self.sequence.is_none()
    }

    /// The bash that runs a command makes these for itself.
    fn inherits(&self, name: &str) -> bool {
        OWN.contains(&name) || changed_at_start(name).is_some()
    }
}

/// What bash puts in place of the inherited variable `name`, if it does not take it as it is.
fn changed_at_start(name: &str) -> Option<Variable<'static>> {
    let if_inherited = |variable: Variable<'static>| env::var_os(name).map(|_| variable);
    let variable = match name {
        "PS1" | "PS2" => return if_inherited(Variable::new(Value::Unset)),
        "PS4" if process::effective_user_id() == Some(0) => if_inherited("+ ".into()),
        "OPTIND" => if_inherited(integer(1)),
        "OPTERR" => if_inherited("1".into()),
        "SHLVL" => if_inherited(next_shell_level().to_string().into()),
        "OLDPWD" => (!Path::new(&env::var_os(name)?).is_dir()).then(|| Variable::new(Value::Unset)),
        "PWD" => corrected_directory(),
        _ => None,
    };
    Some(variable?.with(Attribute::Exported))
}

/// `SHLVL=x` gives 1, `SHLVL=-3` gives 0, and after 999 bash starts again.
fn next_shell_level() -> i64 {
    match inherited_number("SHLVL").unwrap_or(0) {
        999.. => 1,
        level => (level + 1).max(0),
    }
}

/// The working directory, unless the inherited `PWD` is one of its names.
fn corrected_directory() -> Option<Variable<'static>> {
    if env::var_os("PWD").is_some_and(|pwd| process::is_working_directory(Path::new(&pwd))) {
        return None;
    }
    Some(env::current_dir().ok()?.into_os_string().into_encoded_bytes().into())
}

fn inherited(name: &str) -> Option<Variable<'static>> {
    Environment.get(name).map(Variable::into_owned)
}

fn inherited_number(name: &str) -> Option<i64> {
    env::var(name).ok()?.trim().parse().ok()
}

fn integer(number: impl ToString) -> Variable<'static> {
    Variable::from(number.to_string()).with(Attribute::Integer)
}
