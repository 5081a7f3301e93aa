//! The stages that cargo features can leave out, and what stands in for them.

#[cfg(feature = "glob")]
pub(crate) use shword_glob::may_be_pattern;
#[cfg(feature = "commands")]
pub(crate) use shword_procsubst::Processes;
#[cfg(not(feature = "commands"))]
pub(crate) use without_commands::Processes;

/// The error for text that needs `what`, which only comes with `feature`.
#[cfg(not(all(feature = "commands", feature = "glob", feature = "prompt")))]
#[cold]
pub(crate) fn missing(feature: &str, what: &str) -> shword_word::Error {
    let message =
        format!("{what} needs the cargo feature `{feature}`, which this build leaves out");
    shword_word::Error::new(shword_word::ErrorKind::Unsupported, message)
        .with_help(format!("build shword with `features = [\"{feature}\"]`"))
}

/// Whether `text` has a wildcard. It errs on the side of yes, which gives an error and so never a
/// wrong result.
#[cfg(not(feature = "glob"))]
pub(crate) fn may_be_pattern(text: &[u8]) -> bool {
    text.iter().any(|byte| b"*?[(".contains(byte))
}

#[cfg(not(feature = "commands"))]
mod without_commands {
    /// No process is ever started.
    #[derive(Debug, Default)]
    pub(crate) struct Processes(());

    impl Processes {
        pub(crate) fn is_empty(&self) -> bool {
            true
        }

        pub(crate) fn pass_to(&self, _: &mut std::process::Command) {}

        pub(crate) fn finish(self) -> shword_word::Result<()> {
            Ok(())
        }
    }
}
