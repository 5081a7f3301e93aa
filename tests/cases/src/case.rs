use std::collections::BTreeMap;

use shword::{Options, ShellOption, Variable};

use crate::notation::{declaration, quote};

/// The `IFS` of a case that does not set it.
pub const DEFAULT_IFS: &str = " \t\n";

/// Where in a script the text stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// The arguments of a command.
    Words,
    /// The right side of `x=`.
    Assignment,
    /// The body of a here-document.
    HereDoc,
    /// A pattern of `case`, tried on this subject.
    Pattern(Vec<u8>),
}

/// Text to expand, and the whole state around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// What to expand.
    pub text: Vec<u8>,
    /// Where it stands.
    pub place: Place,
    /// Every variable, `IFS` included.
    pub variables: BTreeMap<String, Variable<'static>>,
    /// `$1`, `$2` and so on.
    pub args: Vec<Vec<u8>>,
    /// The options that are on.
    pub options: Options,
    /// The locale's name.
    pub locale: String,
    /// The directory stack below `$PWD`, top first.
    pub directory_stack: Vec<Vec<u8>>,
    /// The current directory's tree: `name/`, `name -> target`, or a file that holds its name.
    pub files: Vec<Vec<u8>>,
}

impl Default for Case {
    fn default() -> Self {
        Self {
            text: Vec::new(),
            place: Place::Words,
            variables: BTreeMap::from([("IFS".to_owned(), DEFAULT_IFS.into())]),
            args: Vec::new(),
            options: Options::new(),
            locale: Self::DEFAULT_LOCALE.to_owned(),
            directory_stack: Vec::new(),
            files: Vec::new(),
        }
    }
}

impl Case {
    /// The locale of a case that names none.
    pub const DEFAULT_LOCALE: &str = "C.UTF-8";

    /// The options that differ from bash's defaults.
    pub fn changed_options(&self) -> impl Iterator<Item = ShellOption> {
        let options = self.options;
        ShellOption::ALL
            .iter()
            .copied()
            .filter(move |&it| options.has(it) != Options::new().has(it))
    }

    /// Turns `option` off if it is on, and on if it is off.
    pub fn toggle(&mut self, option: ShellOption) {
        let options = self.options;
        self.options =
            if options.has(option) { options.without(option) } else { options.with(option) };
    }

    /// One line that shows bash's answer when it is pasted into a shell.
    pub fn to_command(&self) -> String {
        let mut steps = Vec::new();
        if !self.files.is_empty() {
            steps.push("cd $(mktemp -d)".to_owned());
            steps.extend(self.files.iter().map(|entry| make_file(entry)));
        }
        steps.extend(self.statements());
        let text = self.text.as_slice();
        let command = match &self.place {
            Place::Words => [b"printf [%s] - ", text].concat(),
            Place::Assignment => [b"__v=", text, b"\nprintf [%s] \"$__v\""].concat(),
            Place::HereDoc => [b"cat <<END\n", text, b"\nEND"].concat(),
            Place::Pattern(subject) => {
                let start = format!("case {} in (", quote(subject));
                [start.as_bytes(), text, b") echo match;; (*) echo no match;; esac"].concat()
            }
        };
        steps.push(format!("eval {}", quote(&command)));
        format!("({})", steps.join("; "))
    }

    /// The commands that bring a clean bash into this state, apart from the files.
    pub(crate) fn statements(&self) -> Vec<String> {
        let mut statements = Vec::new();
        if self.locale != Self::DEFAULT_LOCALE {
            statements.push(format!("LC_ALL={}", quote(self.locale.as_bytes())));
        }
        let stack = self.directory_stack.iter().rev();
        statements.extend(stack.map(|directory| format!("pushd -n {}", quote(directory))));
        if !self.variables.contains_key("IFS") {
            statements.push("unset IFS".to_owned());
        }
        for (name, variable) in &self.variables {
            if name != "IFS" || *variable != DEFAULT_IFS.into() {
                statements.extend(declaration(name, variable));
            }
        }
        if !self.args.is_empty() {
            statements.push(with_operands("set --", &self.args));
        }
        statements.extend(self.changed_options().map(|option| self.switch(option)));
        statements
    }

    fn switch(&self, option: ShellOption) -> String {
        use ShellOption::{BraceExpand, NoGlob, NoUnset, Posix};
        let (on, off) = match option {
            BraceExpand | NoGlob | NoUnset | Posix => ("set -o", "set +o"),
            _ => ("shopt -s", "shopt -u"),
        };
        format!("{} {}", if self.options.has(option) { on } else { off }, option.name())
    }
}

pub(crate) fn with_operands(command: &str, operands: &[Vec<u8>]) -> String {
    operands.iter().fold(command.to_owned(), |line, operand| line + " " + &quote(operand))
}

/// An entry of [`Case::files`] as its name and, for a link, its target.
pub(crate) fn split_link(entry: &[u8]) -> (&[u8], Option<&[u8]>) {
    match entry.windows(4).position(|window| window == b" -> ") {
        Some(at) => (&entry[..at], Some(&entry[at + 4..])),
        None => (entry, None),
    }
}

fn make_file(entry: &[u8]) -> String {
    let (name, target) = split_link(entry);
    let parent = name.iter().rposition(|&byte| byte == b'/');
    let parent = parent.map(|end| format!("mkdir -p -- {}", quote(&name[..end])));
    let file = match target {
        Some(target) => Some(format!("ln -s -- {} {}", quote(target), quote(name))),
        None if name.ends_with(b"/") => None,
        None => Some(format!("echo {0} >{0}", quote(name))),
    };
    parent.into_iter().chain(file).collect::<Vec<_>>().join("; ")
}
