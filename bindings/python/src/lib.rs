//! `misketch._native`: moves data between Python and the Rust crates. The Python package beside
//! this crate gives it its public shape, and `_native.pyi` its types.

#![cfg(feature = "extension")]

#[allow(unsafe_code)]
mod arrow;
mod builders;
mod call;
mod columns;
mod distributed;
mod errors;
mod estimators;
mod forward_selection;
mod inference;
mod plans;
mod registry;
mod results;
mod settings;
mod sketches;
mod spelling;
mod tables;
mod threads;

use pyo3::prelude::*;

// The locks of this crate are taken only with the GIL held, which is what makes `fork` safe.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::arrow::{Batches, validate};
    #[pymodule_export]
    use crate::builders::{CandidateBuilder, Sketcher, TargetBuilder};
    #[pymodule_export]
    use crate::distributed::{
        IndexWriter, key_ranker, merge_parts, plan_job, plan_ranker, rank_keys, run_job, run_part,
    };
    #[pymodule_export]
    use crate::errors::{NoEstimate, SparseWarning};
    #[pymodule_export]
    use crate::estimators::{entropy, key_adjusted, mutual_info, normalized_mi};
    #[pymodule_export]
    use crate::forward_selection::forward_select;
    #[pymodule_export]
    use crate::inference::{independence_test, matrix, mutual_info_interval};
    #[pymodule_export]
    use crate::plans::{Plan, added_arrays, apply};
    #[pymodule_export]
    use crate::registry::{implementations, load_plugin, sketching_plugins};
    #[pymodule_export]
    use crate::sketches::{CandidateSketch, Joined, TargetSketch};
    #[pymodule_export]
    use crate::tables::{Lake, Source, augment, estimate, index, info, search};

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
