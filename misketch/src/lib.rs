//! Mutual information, estimated within a table or across a join from small sketches.
//!
//! ```
//! use misketch::prelude::*;
//!
//! let x: &[f32] = &[0.1, 0.4, 0.5, 0.9, 1.3, 1.4, 1.8, 2.3, 2.4, 2.9];
//! let y: &[i64] = &[1, 4, 6, 8, 13, 15, 19, 22, 25, 28];
//! let estimate = Ksg::new(3)?.mutual_info_of(x, y)?;
//! assert!(estimate.mi() > 0.5); // in nats
//! # Ok::<(), misketch::Error>(())
//! ```
//!
//! | For | See |
//! |---|---|
//! | columns, keys, the four traits and the registry | this module |
//! | estimators, and a score that allows for repeated keys | [`estimators`] |
//! | sketches, and their hashers, samplers and aggregators | [`sketch`] |
//! | loading, writing and checking plugins | [`plugins`] |
//! | searching files and indexes | `tables`, with the feature of that name |

pub use mi_core::{
    Aggregator, AnyAggregator, Column, Component, CompositeKey, ConditionalSample, Described, Element, Entry,
    Error, Estimate, Estimator, Hasher, Info, IntoColumn, KeyColumn, KeyPart, KeyRules, Kind, Labels,
    LabelsBuilder, MISSING_KEY, NoEstimate, Numeric, OptionInfo, Options, Registry, Result, Role, RowPicker,
    Sample, Sampler, Value, by_reference, lowest_ranked, mix, ndarray, register,
};
#[cfg(feature = "tables")]
#[doc(inline)]
pub use mi_search as tables;
#[doc(inline)]
pub use {mi_estimators as estimators, mi_plugins as plugins, mi_sketch as sketch};

/// The traits and the types that most programs name. Its `Result` also takes any other error type.
pub mod prelude {
    pub use mi_core::{
        Aggregator, Column, Component, ConditionalSample, Described, Estimate, Estimator, Hasher, Info,
        IntoColumn, KeyColumn, KeyRules, Kind, NoEstimate, OptionInfo, Options, Registry, Result, RowPicker,
        Sample, Sampler, Value, register,
    };
    pub use mi_estimators::{AutoEstimator, DcKsg, Ksg, MillerMadow, MixedKsg, Mle};
    #[cfg(feature = "tables")]
    pub use mi_search::{Engine, Lake, Query, SearchOptions, Source};
    pub use mi_sketch::{Avg, CandidateSketch, Mode, Sketcher, TargetSketch, Tupsk, Xxh3};
}
