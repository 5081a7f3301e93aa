//! The files of the example shell, and starting programs on them.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::Command;
use std::rc::Rc;

use shword::Field;
use shword::syntax::script::{Descriptor, Redirection, RedirectionOperator};

/// Standard input, output and error.
#[derive(Clone)]
pub(crate) struct Streams(pub(crate) [Rc<File>; 3]);

impl Streams {
    pub(crate) fn of_process() -> io::Result<Self> {
        Ok(Self([copy(io::stdin())?, copy(io::stdout())?, copy(io::stderr())?].map(Rc::new)))
    }

    /// Appends a line of the input to `text`, and tells whether there was one.
    #[expect(clippy::unbuffered_bytes, reason = "what follows the line is for the next command")]
    pub(crate) fn read_line(&self, text: &mut Vec<u8>) -> io::Result<bool> {
        let start = text.len();
        for byte in self.0[0].as_ref().bytes() {
            text.push(byte?);
            if text.ends_with(b"\n") {
                break;
            }
        }
        Ok(text.len() > start)
    }

    pub(crate) fn write(&self, number: usize, text: &[u8]) -> io::Result<()> {
        self.0[number].as_ref().write_all(text)
    }

    /// Sends the output to a new file, and gives that.
    pub(crate) fn capture(&mut self) -> io::Result<File> {
        let file = tempfile::tempfile()?;
        self.0[1] = file.try_clone()?.into();
        Ok(file)
    }

    /// Applies `it`, whose target or here-document has expanded to `text`.
    pub(crate) fn redirect(
        &mut self,
        it: &Redirection<'_>,
        text: &[u8],
        directory: &Path,
    ) -> io::Result<()> {
        use RedirectionOperator as Operator;
        let number = match it.descriptor {
            None => it.operator.default_descriptor(),
            Some(Descriptor::Number(number @ 0..3)) => number,
            Some(_) => return Err(io::Error::other("there are only the descriptors 0, 1 and 2")),
        };
        let path = directory.join(os(text));
        self.0[number as usize] = match (it.operator, text) {
            (Operator::HereDoc | Operator::IndentedHereDoc, _) => file_with(text)?.into(),
            (Operator::HereString, _) => file_with(&[text, b"\n"].concat())?.into(),
            (Operator::Read, _) => File::open(path)?.into(),
            (Operator::Write, _) => File::create(path)?.into(),
            (Operator::Append, _) => File::options().append(true).create(true).open(path)?.into(),
            (Operator::CopyOutput, &[digit @ b'0'..=b'2']) => {
                self.0[usize::from(digit - b'0')].clone()
            }
            _ => return Err(io::Error::other("this shell lacks that redirection")),
        };
        Ok(())
    }

    /// Runs `program` on these streams, and gives its status.
    pub(crate) fn run(&self, program: &mut Command) -> io::Result<i32> {
        let [input, output, errors] = self.0.each_ref().map(|file| file.try_clone());
        match program.stdin(input?).stdout(output?).stderr(errors?).status() {
            Ok(status) => Ok(status.code().unwrap_or(128)),
            Err(cause) => {
                let message = format!("tiny_shell: {:?}: {cause}\n", program.get_program());
                self.write(2, message.as_bytes()).map(|()| 127)
            }
        }
    }
}

pub(crate) fn os(text: &[u8]) -> OsString {
    Field::new(text).to_os_string()
}

pub(crate) fn file_with(text: &[u8]) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(text)?;
    file.rewind().map(|()| file)
}

#[cfg(unix)]
fn copy(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn copy(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}
