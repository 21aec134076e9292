//! How an implementation names and describes itself.

use serde::Serialize;

use crate::{Error, Kind, Options, Result};

/// The name, description, accepted column kinds and options of an implementation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The name in the registry and in stored sketches.
    pub name: &'static str,
    /// One line for listings.
    pub description: &'static str,
    /// The columns that an aggregator accepts. All, unless narrowed by [`Info::kinds`].
    pub kinds: &'static [Kind],
    /// The pairs of columns that an estimator accepts, in either order. All, unless narrowed by
    /// [`Info::pairs`].
    pub pairs: &'static [(Kind, Kind)],
    /// The options that it takes.
    pub options: &'static [OptionInfo],
    /// Whether an estimator may be called from the library's worker threads. If not, it is only
    /// called on the thread that called into the library.
    pub thread_safe: bool,
}

impl Info {
    /// Describes an implementation that accepts every kind of column and has no options.
    pub const fn new(name: &'static str, description: &'static str) -> Self {
        use Kind::{Labels, Numbers, Vectors};
        Self {
            name,
            description,
            kinds: &[Labels, Numbers, Vectors],
            pairs: &[
                (Labels, Labels),
                (Labels, Numbers),
                (Labels, Vectors),
                (Numbers, Numbers),
                (Numbers, Vectors),
                (Vectors, Vectors),
            ],
            options: &[],
            thread_safe: true,
        }
    }

    /// Narrows the columns that an aggregator accepts.
    pub const fn kinds(self, kinds: &'static [Kind]) -> Self {
        Self { kinds, ..self }
    }

    /// Narrows the pairs of columns that an estimator accepts.
    pub const fn pairs(self, pairs: &'static [(Kind, Kind)]) -> Self {
        Self { pairs, ..self }
    }

    /// Declares the options.
    pub const fn options(self, options: &'static [OptionInfo]) -> Self {
        Self { options, ..self }
    }

    /// States whether an estimator may be called from worker threads.
    pub const fn thread_safe(self, thread_safe: bool) -> Self {
        Self { thread_safe, ..self }
    }

    /// Whether an estimator accepts these two kinds of column, in either order.
    pub fn accepts_pair(&self, x: Kind, y: Kind) -> bool {
        self.pairs.contains(&(x, y)) || self.pairs.contains(&(y, x))
    }

    /// `given` with the defaults filled in, or an error if it names an option not declared here.
    pub(crate) fn complete(&self, given: &Options) -> Result<Options> {
        let declared = |name: &str| self.options.iter().any(|option| option.name == name);
        if let Some((name, _)) = given.iter().find(|(name, _)| !declared(name)) {
            return Err(Error::UnknownOption {
                owner: self.name.to_owned(),
                name: name.to_owned(),
                known: self.options.iter().map(|option| option.name.to_owned()).collect(),
            });
        }
        Ok(self.options.iter().map(|o| (o.name, given.get(o.name).unwrap_or(o.default))).collect())
    }
}

/// One option of an implementation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The name, as in `-o NAME=VALUE`.
    pub name: &'static str,
    /// The value when none is given.
    pub default: &'static str,
    /// One line for listings.
    pub description: &'static str,
}

impl OptionInfo {
    /// Declares an option.
    pub const fn new(name: &'static str, default: &'static str, description: &'static str) -> Self {
        Self { name, default, description }
    }
}

/// A type that has a fixed description and can be built from options.
pub trait Component: Sized + Send + Sync + 'static {
    /// Its name, description, accepted kinds and options.
    const INFO: Info;

    /// Checks the options and builds the value. `options` holds every declared option and no
    /// other. Implement this; call [`Component::with_options`].
    fn from_options(options: &Options) -> Result<Self>;

    /// Builds the value from the given options and the defaults of the rest.
    fn with_options(options: &Options) -> Result<Self> {
        Self::from_options(&Self::INFO.complete(options)?)
    }
}

/// Anything that has an [`Info`]. Every [`Component`] does; implement this directly only when the
/// description is not known until run time.
pub trait Described: Send + Sync {
    /// The description.
    fn info(&self) -> &Info;
}

impl<T: Component> Described for T {
    fn info(&self) -> &Info {
        const { &T::INFO }
    }
}
