//! The four plug points, as a value.

use std::fmt;

/// Which of the four traits an entry implements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    /// An [`Aggregator`](crate::Aggregator).
    Aggregator,
    /// An [`Estimator`](crate::Estimator).
    Estimator,
    /// A [`Hasher`](crate::Hasher).
    Hasher,
    /// A [`Sampler`](crate::Sampler).
    Sampler,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Aggregator => "aggregator",
            Self::Estimator => "estimator",
            Self::Hasher => "hasher",
            Self::Sampler => "sampler",
        })
    }
}
