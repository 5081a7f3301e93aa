use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use shword_word::{Error, ErrorKind, Field, Fields, Result, Scope, Settings, VariableMap, Warning};

use crate::optional::Processes;
use crate::utf8::into_string;

/// The result of an expansion. It dereferences to its [`Fields`].
///
/// The path of a process substitution works for as long as this lives.
#[derive(Debug)]
pub struct Expansion {
    fields: Fields,
    /// Most expansions have none.
    effects: Option<Box<Effects>>,
}

#[derive(Debug, Default)]
struct Effects {
    assigned: VariableMap,
    warnings: Vec<Warning>,
    exit_status: Option<i32>,
    processes: Processes,
    directory: Option<PathBuf>,
}

impl Effects {
    #[cold]
    fn in_directory(directory: &Path) -> Box<Self> {
        Box::new(Self { directory: Some(directory.to_owned()), ..Self::default() })
    }
}

impl Expansion {
    #[inline]
    pub(crate) fn new(fields: Fields, mut scope: Scope<'_>, processes: Processes) -> Self {
        let has_none = scope.assigned().is_empty()
            && scope.warnings().is_empty()
            && scope.exit_status().is_none()
            && processes.is_empty()
            && scope.settings().directory.is_none();
        let effects = (!has_none).then(|| {
            Box::new(Effects {
                assigned: scope.replace_assigned(VariableMap::new()),
                warnings: scope.warnings().to_vec(),
                exit_status: scope.exit_status(),
                processes,
                directory: scope.settings().directory.clone(),
            })
        });
        Self { fields, effects }
    }

    /// The result of text that had no effects.
    #[inline(always)]
    pub(crate) fn of_fields(fields: Fields, settings: &Settings) -> Self {
        Self { fields, effects: settings.directory.as_deref().map(Effects::in_directory) }
    }

    /// The new value of each variable that the text assigned.
    pub fn assigned(&self) -> &VariableMap {
        static NONE: VariableMap = VariableMap::new();
        self.effects.as_ref().map_or(&NONE, |effects| &effects.assigned)
    }

    /// What bash would have mentioned on standard error before going on.
    pub fn warnings(&self) -> &[Warning] {
        self.effects.as_ref().map_or(&[], |effects| &effects.warnings)
    }

    /// The exit status of the last command substitution, if there was one.
    pub fn exit_status(&self) -> Option<i32> {
        self.effects.as_ref()?.exit_status
    }

    /// Whether the text started a process substitution, which lasts as long as this does.
    pub fn has_processes(&self) -> bool {
        self.effects.as_ref().is_some_and(|effects| !effects.processes.is_empty())
    }

    /// Only the fields. Process substitutions are ended.
    #[inline]
    pub fn into_fields(self) -> Fields {
        self.fields
    }

    /// The result as one string. It is an error if there is not exactly one field, as there always
    /// is in an assignment or a here-document, or if it is not UTF-8.
    #[inline]
    pub fn into_string(self) -> Result<String> {
        into_string(self.into_only_field()?)
    }

    /// The result as one path. It is an error if there is not exactly one field.
    pub fn into_path(self) -> Result<PathBuf> {
        Ok(Field::new(&self.into_only_field()?).to_path_buf())
    }

    #[inline]
    fn into_only_field(self) -> Result<Vec<u8>> {
        match self.fields.len() {
            1 => Ok(self.fields.into_bytes()),
            count => Err(wrong_count(count, "expand it as `Context::Assignment`, or quote it")),
        }
    }

    /// The fields as a command, in the expander's directory and with the paths of the process
    /// substitutions open to it. Keep the expansion until the command has ended. It fails if there
    /// is no field.
    pub fn to_command(&self) -> Result<Command> {
        let mut fields = self.fields.iter().map(Field::to_os_string);
        let program = fields.next().ok_or_else(|| wrong_count(0, "begin with a program to run"))?;
        let mut command = Command::new(program);
        command.args(fields);
        if let Some(effects) = &self.effects {
            effects.processes.pass_to(&mut command);
            effects.directory.iter().for_each(|directory| _ = command.current_dir(directory));
        }
        Ok(command)
    }

    /// Runs the fields as a command, and waits for it and for the process substitutions. It fails
    /// if there is no field or the program cannot start, but not on a bad exit status.
    pub fn run(self) -> Result<ExitStatus> {
        let mut command = self.to_command()?;
        let status = command.status().map_err(|cause| {
            Error::new(ErrorKind::Io, format!("cannot run {:?}: {cause}", command.get_program()))
                .with_help("the first field must be a program in `PATH`, or the path of one")
        })?;
        drop(command);
        self.finish().map(|()| status)
    }

    /// Waits until the process substitutions have done their work. It fails if one of them could
    /// not be run to its end.
    pub fn finish(self) -> Result<()> {
        self.effects.map_or(Ok(()), |effects| effects.processes.finish())
    }
}

#[cold]
fn wrong_count(count: usize, help: &'static str) -> Error {
    Error::new(ErrorKind::FieldCount, format!("the text expands to {count} fields")).with_help(help)
}

impl Deref for Expansion {
    type Target = Fields;

    #[inline]
    fn deref(&self) -> &Fields {
        &self.fields
    }
}

impl<'a> IntoIterator for &'a Expansion {
    type Item = Field<'a>;
    type IntoIter = shword_word::FieldsIter<'a>;

    fn into_iter(self) -> Self::IntoIter {
        self.fields.iter()
    }
}

impl<T: AsRef<[u8]>, const N: usize> PartialEq<[T; N]> for Expansion {
    fn eq(&self, other: &[T; N]) -> bool {
        self.fields == *other
    }
}

/// The result of [`Expander::matches`](crate::Expander::matches).
#[derive(Debug)]
pub struct Match {
    pub(crate) is_match: bool,
    pub(crate) expansion: Expansion,
}

impl Match {
    /// Whether the pattern matches all of the subject.
    pub fn is_match(&self) -> bool {
        self.is_match
    }

    /// The pattern, with what its expansion assigned.
    pub fn expansion(&self) -> &Expansion {
        &self.expansion
    }
}
