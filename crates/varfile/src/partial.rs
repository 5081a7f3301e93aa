//! Reads as much of a file as can be known without a program.
//!
//! ```
//! use shword_pipeline::Expander;
//! use shword_varfile::partial;
//!
//! let file = partial::from_bytes("version=1.4\njobs=$(nproc)\nflags=-j$jobs", &Expander::new())?;
//! let expander = Expander::new().variables(file.variables);
//! assert_eq!(expander.expand("app-$version")?, ["app-1.4"]);
//! let error = expander.expand("${flags:-none}").unwrap_err();
//! assert_eq!(error.message(), "the value of $flags is not known, because of line 2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::Path;

use shword_pipeline::Expander;
use shword_word::{Value, VariableMap};

use crate::{Error, Sources, decode, evaluator, file};

/// What is known after a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Partial {
    /// What it assigns, declares or unsets. A variable that depends on a program holds
    /// [`Value::Unknown`], whose error names the line where it was lost.
    pub variables: VariableMap,
    /// Why all other variables are unknown too, if they are, as after `eval "$(program)"`.
    pub all_others_unknown: Option<shword_word::Error>,
    /// The commands that were passed over. The first 100 are kept.
    pub warnings: Vec<Error>,
}

/// Like [`from_path`](crate::from_path), but a command that needs a program is passed over.
///
/// # Errors
///
/// The file cannot be read or decoded, has bad syntax, is sure to fail, or passes a limit.
pub fn from_path(path: impl AsRef<Path>, expander: &Expander<'_>) -> Result<Partial, Error> {
    from_path_with(path, expander, &Sources::default())
}

/// Like [`from_path`], where `sources` says which files a `source` is followed into or trusted with.
///
/// # Errors
///
/// As for [`from_path`].
pub fn from_path_with(
    path: impl AsRef<Path>,
    expander: &Expander<'_>,
    sources: &Sources<'_>,
) -> Result<Partial, Error> {
    let path = path.as_ref();
    file::read(path, &expander.current_settings().limits)
        .and_then(|bytes| from_bytes_with(&bytes, Some(path), expander, sources))
        .map_err(|error| error.in_file(path))
}

/// Like [`from_path`], for the contents of a file.
///
/// # Errors
///
/// As for [`from_path`].
pub fn from_bytes(bytes: impl AsRef<[u8]>, expander: &Expander<'_>) -> Result<Partial, Error> {
    from_bytes_with(bytes.as_ref(), None, expander, &Sources::default())
}

/// For the bindings, which may have no files: `bytes` as if they were read from `path`.
#[doc(hidden)]
pub fn from_bytes_with(
    bytes: &[u8],
    path: Option<&Path>,
    expander: &Expander<'_>,
    sources: &Sources<'_>,
) -> Result<Partial, Error> {
    let (text, evaluator) = (decode::decode(bytes)?, evaluator(expander, path, sources));
    let in_text = |cause| Error::in_text(cause, &text);
    let evaluation = evaluator.partial().run(&text).map_err(in_text)?;

    // The error is raised in some other text, so its message has to name the place.
    let newlines: Vec<_> = memchr::memchr_iter(b'\n', &text).collect();
    let with_line = |error: &shword_word::Error| {
        let start = error.span().unwrap_or_default().start;
        let line = newlines.partition_point(|&newline| newline < start) + 1;
        let file = path.map_or("line ".to_owned(), |path| format!("{}:", path.display()));
        shword_word::Error::new(error.kind(), format!("{error}, because of {file}{line}"))
            .with_help(error.help().unwrap_or_default().to_owned())
    };
    let variables = evaluation.variables.iter_inserted().map(|(name, variable)| {
        let mut variable = variable.clone();
        if let Value::Unknown(error) = &mut variable.value {
            *error = with_line(error);
        }
        (name, variable)
    });
    let in_file = |warning: Error| path.into_iter().fold(warning, Error::in_file);
    Ok(Partial {
        variables: variables.collect(),
        all_others_unknown: evaluation.all_others_unknown.as_ref().map(with_line),
        warnings: evaluation.warnings.into_iter().map(in_text).map(in_file).collect(),
    })
}
