//! Errors and warnings, in one form whichever crate they come from.

use std::path::{Path, PathBuf};

use shword::{Error, ErrorKind, Place, Warning, pattern, template, varfile};

use crate::Unit;

/// The result of a call.
pub type Result<T> = std::result::Result<T, Failure>;

/// Why a call failed.
#[derive(Debug)]
pub enum Failure {
    /// The call itself is wrong, as with a choice that does not exist.
    Usage(String),
    /// The text or the file could not be expanded.
    Problem(Box<Problem>),
}

impl Failure {
    /// The failure as an error of the library, for a trait of the library to give.
    pub fn into_error(self) -> Error {
        match self {
            Self::Usage(message) => Error::new(ErrorKind::Parameter, message),
            Self::Problem(problem) => problem.cause,
        }
    }
}

/// An error or a warning about a text or a file.
#[derive(Debug)]
pub struct Problem {
    /// The kind, the message and the help.
    pub cause: Error,
    /// The message after its place, as in `.env:3:7: …`.
    pub summary: String,
    /// The file that it is in.
    pub file: Option<PathBuf>,
    /// Its line in a file or a template.
    pub place: Option<Place>,
}

impl Problem {
    /// A problem in a file or a template. The span of `cause` is in the excerpt of `place`.
    pub fn in_file(cause: &Error, file: Option<&Path>, place: Option<&Place>) -> Self {
        let parts = [file.map(|it| it.display().to_string()), place.map(Place::to_string)];
        let prefix = parts.into_iter().flatten().map(|part| part + ":").collect::<String>();
        Self {
            summary: format!("{prefix} {cause}").trim_start().to_owned(),
            cause: if place.is_some() { cause.clone() } else { cause.clone().without_span() },
            file: file.map(Path::to_owned),
            place: place.cloned(),
        }
    }

    /// Where the cause is: in the excerpt if there is one, and otherwise in the call's `text`.
    pub fn span(&self, text: &[u8], unit: Unit) -> Option<[usize; 2]> {
        let text = self.place.as_ref().map_or(text, |place| &place.excerpt);
        self.cause.span().map(|span| unit.span(text, span))
    }
}

impl From<Error> for Problem {
    fn from(cause: Error) -> Self {
        Self { summary: cause.message().to_owned(), cause, file: None, place: None }
    }
}

impl From<&Warning> for Problem {
    fn from(warning: &Warning) -> Self {
        let cause = Error::new(ErrorKind::Stage("warning"), warning.message().to_owned());
        warning.span().into_iter().fold(cause, Error::at).into()
    }
}

impl From<&template::Diagnostic> for Problem {
    fn from(diagnostic: &template::Diagnostic) -> Self {
        Self::in_file(diagnostic.cause(), None, Some(diagnostic.place()))
    }
}

impl From<template::Error> for Problem {
    fn from(error: template::Error) -> Self {
        let first = match &error {
            template::Error::Reference(first) => Some(first),
            template::Error::Unset { references, .. } => references.first(),
            _ => None,
        };
        // The details are those of the first reference, and the summary lists them all.
        let summary = error.to_string();
        let unreadable = || Error::new(ErrorKind::Encoding, summary.clone()).into();
        let first = first.map_or_else(unreadable, Self::from);
        Self { summary, ..first }
    }
}

impl From<pattern::Error> for Problem {
    fn from(error: pattern::Error) -> Self {
        // Its span is in one rule, and the message says in which.
        Error::from(error).without_span().into()
    }
}

impl<T: Into<Problem>> From<T> for Failure {
    fn from(problem: T) -> Self {
        Self::Problem(Box::new(problem.into()))
    }
}

/// `error`, which is about `file` if it names none itself.
pub(crate) fn in_varfile(error: &varfile::Error, file: Option<&Path>) -> Problem {
    Problem::in_file(error.cause(), error.path().or(file), error.place())
}

/// The choice called `name`, for the option `option`.
pub fn choose<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(known, _)| *known == name).map(|&(_, choice)| choice);
    found.ok_or_else(|| {
        let known = Vec::from_iter(choices.iter().map(|(known, _)| known));
        Failure::Usage(format!("{option}: {name:?} is not one of {known:?}"))
    })
}
