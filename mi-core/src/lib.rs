//! The four plug points of misketch and the data that flows between them.
//!
//! | Trait | Decides |
//! |---|---|
//! | [`Hasher`] | how a key becomes a number |
//! | [`Sampler`] | which rows and keys a sketch keeps |
//! | [`Aggregator`] | how a key's many values become one |
//! | [`Estimator`] | how a sample becomes mutual information |
//!
//! An implementation is a type with two `impl` blocks: [`Component`], which names it, and one of
//! the four. It can then be passed by value to anything generic. One more line, [`register!`],
//! makes it available by name in a [`Registry`].
//!
//! ```
//! use mi_core::{Column, Component, Estimate, Estimator, Info, Kind, NoEstimate, Options};
//! use mi_core::{Registry, Result, Sample};
//!
//! /// The information that two numbers share if they are jointly Gaussian.
//! struct Gaussian;
//!
//! impl Component for Gaussian {
//!     const INFO: Info = Info::new("gaussian", "From Pearson's correlation").kinds(&[Kind::Numbers]);
//!     fn from_options(_: &Options) -> Result<Self> {
//!         Ok(Gaussian)
//!     }
//! }
//!
//! impl Estimator for Gaussian {
//!     fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
//!         let (x, y) = (sample.x().try_numbers()?, sample.y().try_numbers()?);
//!         let n = sample.len() as f64;
//!         let mean = |a: &[f64]| a.iter().sum::<f64>() / n;
//!         let covariance = |a: &[f64], b: &[f64]| {
//!             let (centre_a, centre_b) = (mean(a), mean(b));
//!             a.iter().zip(b).map(|(a, b)| (a - centre_a) * (b - centre_b)).sum::<f64>()
//!         };
//!         let r2 = covariance(x, y).powi(2) / (covariance(x, x) * covariance(y, y));
//!         if r2.is_nan() || r2 >= 1.0 {
//!             return Err(NoEstimate::Other("a column is constant, or a line in the other".into()).into());
//!         }
//!         Estimate::new(self, -0.5 * (1.0 - r2).ln(), sample.len())
//!     }
//! }
//!
//! mi_core::register!(Estimator: Gaussian);
//!
//! let (x, y) = (Column::numbers([-1, 0, 1]), Column::numbers([-1, 1, 0]));
//! let by_name = Registry::linked()?.estimator("gaussian", &Options::new())?;
//! assert_eq!(by_name.mutual_info(&x, &y)?, Gaussian.mutual_info(&x, &y)?);
//!
//! // It is never given labels, so a search passes over them.
//! assert!(!by_name.info().accepts_pair(Kind::Labels, Kind::Numbers));
//! # Ok::<(), mi_core::Error>(())
//! ```

mod aggregator;
mod column;
mod component;
mod error;
mod estimator;
mod groups;
mod hasher;
mod key;
mod kind;
mod options;
mod pointers;
mod registry;
mod role;
mod sampler;
mod suggest;
mod windows;

pub use aggregator::Aggregator;
#[doc(hidden)]
pub use column::ColumnBuilder;
pub use column::{Column, Element, IntoColumn, Labels, LabelsBuilder, Numeric, Value};
pub use component::{Component, Described, Info, OptionInfo};
pub use error::{Error, NoEstimate, Result};
#[doc(hidden)]
pub use estimator::Memo;
pub use estimator::{ConditionalSample, Estimate, Estimator, Sample};
pub use groups::AnyAggregator;
#[doc(hidden)]
pub use groups::{ErasedAggregator, Groups, SavedStates, Store};
pub use hasher::{Hasher, MISSING_KEY, mix};
pub use key::{CompositeKey, KeyColumn, KeyPart, KeyRules};
pub use kind::Kind;
/// The version of `ndarray` in which vectors are held. Name its types through this path.
pub use ndarray;
pub use options::Options;
pub use registry::{Entry, Registry};
pub use role::Role;
pub use sampler::{RowPicker, Sampler, lowest_ranked};
#[doc(hidden)]
pub use suggest::suggest;

/// What [`register!`] expands to. Not part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::registry::Linked;
    pub use inventory;
}
