//! Sketches of tables that estimate a left join without doing it, after Santos, Korn and Freire,
//! "Efficiently Estimating Mutual Information Between Attributes Across Tables" (ICDE 2024).
//!
//! A [`Sketcher`] starts a builder for either side of the join. The table with the target becomes
//! a [`TargetSketch`], a sample of its rows. A candidate table becomes a [`CandidateSketch`], a
//! sample of its keys with each feature aggregated to one value per key.
//!
//! ```
//! use mi_core::{Column, KeyColumn, KeyRules, Kind};
//! use mi_sketch::{Avg, Sketcher, Tupsk, Xxh3};
//!
//! let keys = |text: &str| KeyColumn::from_text(KeyRules::Loose, text.split(' '));
//! let sketcher = Sketcher::new(Xxh3, Tupsk).size(256)?;
//!
//! let mut trips = sketcher.target(Kind::Numbers);
//! trips.push(&[&keys("mon mon tue wed")], &Column::numbers([310, 290, 120, 450]))?;
//!
//! let mut weather = sketcher.candidate().feature("rain", Kind::Numbers, Avg)?;
//! weather.push(&[&keys("mon tue tue")], &[Column::numbers([0, 4, 8])])?;
//!
//! let joined = trips.finish()?.join(&weather.finish()?, "rain")?;
//! assert_eq!(joined.feature(), &Column::numbers([0, 0, 6]));
//! assert_eq!(joined.target(), &Column::numbers([310, 290, 120]));
//! # Ok::<(), mi_sketch::Error>(())
//! ```

/// Describes and registers a unit struct that has no options.
macro_rules! built_in {
    ($role:ident: $type:ident, $info:expr) => {
        impl mi_core::Component for $type {
            const INFO: mi_core::Info = $info;

            fn from_options(_: &mi_core::Options) -> mi_core::Result<Self> {
                Ok(Self)
            }
        }

        mi_core::register!($role: $type);
        mi_core::by_reference!($type);
    };
}

mod aggregators;
mod candidate;
mod error;
mod format;
mod hashers;
mod limits;
mod parts;
mod samplers;
mod scan;
mod scheme;
mod shape;
mod sketcher;
mod target;

pub use aggregators::{AutoAggregator, Avg, Count, Distinct, First, Last, Max, Median, Min, Mode, Std, Sum};
#[doc(hidden)]
pub use candidate::CandidateParts;
pub use candidate::{CandidateBuilder, CandidateSketch, Feature};
pub use error::{Error, Result};
pub use hashers::{Murmur3, Xxh3};
pub use limits::{DEFAULT_SIZE, MAX_SIZE};
/// The crate of the traits, columns and options that this one takes and returns.
pub use mi_core;
pub use samplers::{Csk, Indsk, Lv2sk, Prisk, Tupsk};
pub use scheme::Scheme;
pub use sketcher::Sketcher;
pub use target::{Joined, TargetBuilder, TargetSketch};

/// Runs the example in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/sketches.md")]
struct Manual;
