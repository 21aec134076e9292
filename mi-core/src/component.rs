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
    /// The columns that an aggregator or an estimator accepts. All, unless narrowed by [`Info::kinds`].
    pub kinds: &'static [Kind],
    /// The pairs of columns that an estimator accepts, in either order. All, unless narrowed by
    /// [`Info::pairs`].
    pub pairs: &'static [(Kind, Kind)],
    /// The options that it takes.
    pub options: &'static [OptionInfo],
    /// Whether it may be called from several threads at once. An estimator that may not is only
    /// called on the thread that called into the library.
    pub thread_safe: bool,
    /// Other names that the registry accepts for it, unless an entry has them.
    #[doc(hidden)]
    pub aliases: &'static [&'static str],
    /// Whether an aggregator promises the same result in any row order.
    pub order_free: bool,
    /// Whether an aggregator promises that the result of one value is that value, and that the
    /// result of none is missing.
    pub keeps_lone_value: bool,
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
            aliases: &[],
            order_free: false,
            keeps_lone_value: false,
        }
    }

    /// Narrows the columns that an aggregator or an estimator accepts.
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

    /// States whether it may be called from several threads at once.
    pub const fn thread_safe(self, thread_safe: bool) -> Self {
        Self { thread_safe, ..self }
    }

    /// Promises that an aggregator gives the same result in any row order.
    pub const fn order_free(self, order_free: bool) -> Self {
        Self { order_free, ..self }
    }

    /// Promises that an aggregator returns a lone value unchanged, and nothing for no value.
    pub const fn keeps_lone_value(self, keeps_lone_value: bool) -> Self {
        Self { keeps_lone_value, ..self }
    }

    /// The declared options of `given` that differ from their defaults, compared as text. It is what
    /// [`Described::chosen_options`] should give for a value that was built from `given`.
    pub fn without_defaults(&self, given: &Options) -> Options {
        let changed = |option: &OptionInfo| {
            given.get(option.name).filter(|&value| value != option.default).map(|value| (option.name, value))
        };
        self.options.iter().filter_map(changed).collect()
    }

    /// Whether an estimator accepts these two kinds of column, in either order.
    pub fn accepts_pair(&self, x: Kind, y: Kind) -> bool {
        let paired = self.pairs.contains(&(x, y)) || self.pairs.contains(&(y, x));
        paired && self.kinds.contains(&x) && self.kinds.contains(&y)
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

    /// The options from which [`Component::from_options`] would build this value.
    ///
    /// A sketch records the options of its hasher, sampler and aggregators. The registry knows those
    /// of what it builds; implement this so that a value that is passed by type is recorded too.
    /// Otherwise its sketches say that their options are not known, and refuse to merge.
    fn to_options(&self) -> Options {
        // A value of no size holds no option.
        let unknown = Self::INFO.options.iter().filter(|_| size_of::<Self>() > 0);
        unknown.map(|option| (option.name, Options::UNRECORDED)).collect()
    }
}

/// Anything that has an [`Info`]. Every [`Component`] does; implement this directly only when the
/// description is not known until run time.
pub trait Described: Send + Sync {
    /// The description.
    fn info(&self) -> &Info;

    /// The options that differ from their defaults, as a sketch records them.
    fn chosen_options(&self) -> Options {
        Options::new()
    }

    /// Fails if an earlier call failed in a method that cannot return an error, as [`Hasher::hash`] of
    /// a plugin may. The results of that call and of later ones mean nothing. By default it succeeds.
    ///
    /// [`Hasher::hash`]: crate::Hasher::hash
    fn health(&self) -> Result<()> {
        Ok(())
    }
}

impl<T: Component> Described for T {
    fn info(&self) -> &Info {
        const { &T::INFO }
    }

    fn chosen_options(&self) -> Options {
        T::INFO.without_defaults(&self.to_options())
    }
}
