//! References, boxes and shared pointers stand for what they point to.
//!
//! Another crate may implement [`Component`] for a reference to a type of its own, so Rust refuses
//! one `impl` of [`Described`] for every reference. [`by_reference!`](crate::by_reference) writes
//! it for one type.

use std::sync::Arc;

use crate::{
    Aggregator, Column, Component, Described, Estimator, Hasher, Info, KeyColumn, Kind, Options, Result,
    RowPicker, Sampler, Value,
};

/// Lets `&T` stand where one of the four traits is wanted, as it does for every built-in type.
///
/// `Box<T>`, `Arc<T>` and pointers to trait objects need no such line.
#[macro_export]
macro_rules! by_reference {
    ($($type:ty),+ $(,)?) => { $(impl $crate::Described for &$type { $crate::by_reference!(@methods); })+ };
    (@methods) => {
        fn info(&self) -> &$crate::Info {
            $crate::Described::info(&**self)
        }

        fn chosen_options(&self) -> $crate::Options {
            $crate::Described::chosen_options(&**self)
        }

        fn health(&self) -> $crate::Result<()> {
            $crate::Described::health(&**self)
        }
    };
}

macro_rules! described {
    ($([$($generics:tt)*] $type:ty),+ $(,)?) => {
        $(impl<$($generics)*> Described for $type { by_reference!(@methods); })+
    };
}

described!(
    [T: Described + ?Sized] Arc<T>,
    [T: Described + ?Sized] &Arc<T>,
    [] &(dyn Estimator + '_),
    [] &(dyn Hasher + '_),
    [] &(dyn Sampler + '_),
    [] Box<dyn Estimator + '_>,
    [] Box<dyn Hasher + '_>,
    [] Box<dyn Sampler + '_>,
    [S: serde::Serialize + serde::de::DeserializeOwned + Send + 'static] Box<dyn Aggregator<State = S>>,
);

impl<T: Component> Component for Box<T> {
    const INFO: Info = T::INFO;

    fn from_options(options: &Options) -> Result<Self> {
        T::from_options(options).map(Self::new)
    }

    fn to_options(&self) -> Options {
        T::to_options(self)
    }
}

/// A value that remembers the options that the registry built it from.
pub(crate) struct Built<T> {
    value: T,
    options: Options,
}

impl<T: Component> Built<T> {
    pub(crate) fn new(given: &Options) -> Result<Self> {
        let value = T::from_options(given)?;
        // The value's own spelling comes last and wins, so that "01" and "1" are one setting.
        let own = value.to_options();
        let own = own.iter().filter(|&(_, value)| value != Options::UNRECORDED);
        let options = T::INFO.without_defaults(&given.iter().chain(own).collect());
        Ok(Self { value, options })
    }
}

impl<T> std::ops::Deref for Built<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Described> Described for Built<T> {
    fn info(&self) -> &Info {
        self.value.info()
    }

    fn chosen_options(&self) -> Options {
        self.options.clone()
    }
}

macro_rules! forward {
    ($pointer:ty $(, ?$sized:ident)?) => {
        impl<T: Hasher $(+ ?$sized)?> Hasher for $pointer
        where
            Self: Described,
        {
            #[inline]
            fn hash(&self, bytes: &[u8], seed: u64) -> u64 {
                T::hash(self, bytes, seed)
            }

            fn hash_keys(&self, keys: &KeyColumn, first: usize, seed: u64, hashes: &mut [u64]) {
                T::hash_keys(self, keys, first, seed, hashes);
            }

            fn append_part(&self, hashes: &mut [u64], part: &[u64], seed: u64) {
                T::append_part(self, hashes, part, seed);
            }
        }

        impl<T: Sampler $(+ ?$sized)?> Sampler for $pointer
        where
            Self: Described,
        {
            fn pick_rows(&self, size: usize, seed: u64) -> Box<dyn RowPicker> {
                T::pick_rows(self, size, seed)
            }

            fn rank_keys(&self, hashes: &mut [u64], seed: u64) {
                T::rank_keys(self, hashes, seed);
            }

            fn aggregates(&self) -> bool {
                T::aggregates(self)
            }
        }

        impl<T: Aggregator $(+ ?$sized)?> Aggregator for $pointer
        where
            Self: Described + 'static,
        {
            type State = T::State;

            fn output(&self, input: Kind) -> Kind {
                T::output(self, input)
            }

            #[inline]
            fn start(&self) -> T::State {
                T::start(self)
            }

            #[inline]
            fn fold(&self, state: &mut T::State, value: Value<'_>) {
                T::fold(self, state, value);
            }

            fn combine(&self, state: &mut T::State, later: T::State) {
                T::combine(self, state, later);
            }

            fn finish<'s>(&self, state: &'s T::State) -> Option<Value<'s>> {
                T::finish(self, state)
            }

            fn at_once(&self, column: &Column<'_>, rows: &[(u32, u32)], groups: usize) -> Option<Column<'static>> {
                T::at_once(self, column, rows, groups)
            }

            fn retraction(&self) -> Option<fn(&mut T::State, Value<'_>)> {
                T::retraction(self)
            }

            fn of_empty_window(&self) -> Option<f64> {
                T::of_empty_window(self)
            }

            fn options_in(&self, state: &T::State) -> Options {
                T::options_in(self, state)
            }
        }
    };
}

forward!(&T, ?Sized);
forward!(Box<T>, ?Sized);
forward!(Arc<T>, ?Sized);
forward!(Built<T>);
