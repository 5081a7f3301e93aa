//! The native part of the Python module `shword`. Its types are in `python/shword/_native.pyi`.

mod error;
mod expander;
mod files;
mod inspect;
mod objects;
mod options;
mod patterns;
mod quoting;
mod text;

// It reads the environment under the GIL, so a free-threaded Python has to turn that on.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::expander::{Expander, args, value};
    #[pymodule_export]
    use crate::files::{read_env, read_recipe, template};
    #[pymodule_export]
    use crate::inspect::inspect;
    #[pymodule_export]
    use crate::patterns::{IgnoreRules, Pattern, PatternSet, glob};
    #[pymodule_export]
    use crate::quoting::{join, quote, split};

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
