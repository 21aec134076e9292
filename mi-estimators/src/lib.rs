//! Estimators of mutual information and entropy, and the key-adjusted score.
//!
//! | Estimator | Name | Columns |
//! |---|---|---|
//! | [`AutoEstimator`] | `auto` | any: it chooses one of the others |
//! | [`Mle`], [`MillerMadow`] | `mle`, `miller-madow` | labels, or numbers taken as labels |
//! | [`Ksg`], [`MixedKsg`] | `ksg`, `mixed-ksg` | numbers or vectors on both sides |
//! | [`DcKsg`] | `dc-ksg` | labels against numbers or vectors |
//!
//! ```
//! use mi_core::{Column, Estimator};
//! use mi_estimators::AutoEstimator;
//!
//! let sky = Column::labels(["sun", "rain"].repeat(50));
//! let rides = Column::numbers((0..100).map(|day| day + 1000 * (day % 2)));
//! let estimate = AutoEstimator::default().mutual_info(&sky, &rides)?;
//! assert_eq!(estimate.estimator(), "dc-ksg");
//! assert!((estimate.mi() - 2f64.ln()).abs() < 0.01);
//! # Ok::<(), mi_core::Error>(())
//! ```
//!
//! Each also estimates conditional information, I(X; Y | Z), given any mix of columns:
//!
//! ```
//! use mi_core::{Column, Estimator};
//! use mi_estimators::Mle;
//!
//! // Either switch says nothing of the lamp, until the other is known.
//! let bits = |bit: fn(u32) -> u32| Column::categories((0..100).map(|row| bit(row) % 2));
//! let (upstairs, downstairs, lamp) = (bits(|row| row), bits(|row| row / 2), bits(|row| row ^ (row / 2)));
//! assert!(Mle.mutual_info(&upstairs, &lamp)?.mi() < 1e-12);
//! let given = Mle.conditional_mutual_info(&upstairs, &lamp, &[downstairs])?;
//! assert!((given.mi() - 2f64.ln()).abs() < 1e-12);
//! # Ok::<(), mi_core::Error>(())
//! ```
//!
//! With any estimator, [`mutual_info_interval`] says how sure an estimate is, [`independence_test`]
//! whether it is more than chance, and [`mutual_info_matrix`] estimates every pair of some columns.
//!
//! To rank the columns of a many-to-one join, use [`KeyedTarget`] instead: raw mutual information
//! rewards every column that tells keys apart.
//!
//! Results are in nats and have the same bits for any number of threads and any
//! instruction set. Large samples run on the current `rayon` pool; small ones
//! never touch it.

mod auto;
mod codes;
mod contingency;
mod dc_ksg;
mod entropy;
mod histogram;
mod inference;
mod ksg;
mod linear;
mod matrix;
mod miller_madow;
mod mixed_ksg;
mod mle;
mod neighbours;
mod parallel;
mod score;
mod simd;
mod sort;
mod tables;

pub use auto::AutoEstimator;
pub use dc_ksg::{DcKsg, Singletons};
pub use entropy::{entropy, normalized_mi};
pub use inference::{
    IndependenceTest, Interval, IntervalOptions, TestOptions, independence_test, mutual_info_interval,
};
pub use ksg::Ksg;
pub use matrix::mutual_info_matrix;
/// The crate of the traits, columns and options that this one takes and returns.
pub use mi_core;
pub use miller_madow::MillerMadow;
pub use mixed_ksg::MixedKsg;
pub use mle::Mle;
pub use neighbours::{Scale, Ties};
pub use score::{
    KeyAdjusted, KeyOrder, KeyedTarget, MIN_KEYS, OnKeys, key_adjusted, key_adjusted_in_order, q_values,
};
pub use simd::instruction_set;

use mi_core::{Described, Error, NoEstimate, Result, Sample};

/// Checks what `Estimator::estimate` relies on, because it can be called with any sample.
fn check(estimator: &impl Described, sample: &Sample<'_>) -> Result<()> {
    let (info, x, y) = (estimator.info(), sample.x().kind(), sample.y().kind());
    if !info.accepts_pair(x, y) {
        return Err(Error::UnsupportedPair { name: info.name.to_owned(), x, y });
    }
    check_rows(sample.len())
}

/// Rows are numbered and counted in 32 bits.
fn check_rows(rows: usize) -> Result<()> {
    const MOST: usize = i32::MAX as usize;
    if rows > MOST {
        return Err(NoEstimate::Other(format!(
            "too many rows: {rows}, and at most {MOST} fit; take a sample"
        ))
        .into());
    }
    Ok(())
}
