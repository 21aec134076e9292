//! The plugin's side of a call: C function pointers over the four traits.

mod aggregator;
mod common;
mod estimator;
mod hasher;
mod sampler;

use std::ptr;
use std::sync::OnceLock;

use mi_core::{Aggregator, Component, Estimator, Hasher, Sampler};

use crate::abi::{
    MISKETCH_PLUGIN_ABI, misketch_aggregator_def, misketch_estimator_def, misketch_exports,
    misketch_hasher_def, misketch_plugin, misketch_sampler_def,
};

/// Makes a `cdylib` crate a plugin that offers the given types.
///
/// Write `export!(Hasher: A, Sampler: B, Aggregator: C, Estimator: D);`, with any number of each. A type
/// implements [`Component`] and its trait, just as for static linking. Use the macro once in a library. It
/// needs no unsafe code in your crate, and it turns a panic into an error unless the crate is built with
/// `panic = "abort"`.
///
/// An estimator sees labels as codes: a label's name is its code in decimal. An aggregator sees their
/// text. Of a hasher, only [`Hasher::hash`] is called.
///
/// ```
/// #![forbid(unsafe_code)]
/// use mi_core::{Component, Estimate, Estimator, Info, Options, Result, Sample};
///
/// struct Sceptic;
///
/// impl Component for Sceptic {
///     const INFO: Info = Info::new("sceptic", "Finds nothing anywhere");
///     fn from_options(_: &Options) -> Result<Self> {
///         Ok(Sceptic)
///     }
/// }
///
/// impl Estimator for Sceptic {
///     fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
///         Estimate::new(self, 0.0, sample.len())
///     }
/// }
///
/// mi_plugins::export!(Estimator: Sceptic);
/// ```
#[macro_export]
macro_rules! export {
    ($($role:ident: $type:ty),+ $(,)?) => {
        const _: () = {
            #[unsafe(no_mangle)]
            extern "C" fn misketch_plugin_entry() -> *const $crate::abi::misketch_plugin {
                static TABLE: $crate::__private::Table = $crate::__private::Table::empty();
                TABLE.get(&[$($crate::__private::Offers::$role::<$type>),+])
            }
        };
    };
}

/// As [`export!`], for a plugin of estimators alone: `export_estimators!(A, B);`.
#[macro_export]
macro_rules! export_estimators {
    ($($type:ty),+ $(,)?) => { $crate::export!($(Estimator: $type),+); };
}

/// The definitions of a plugin, which are never freed.
#[derive(Default)]
pub struct Offers {
    estimators: Vec<*const misketch_estimator_def>,
    hashers: Vec<*const misketch_hasher_def>,
    samplers: Vec<*const misketch_sampler_def>,
    aggregators: Vec<*const misketch_aggregator_def>,
}

#[expect(non_snake_case, reason = "`export!` calls the method that is named as the trait is")]
impl Offers {
    /// Adds an estimator.
    pub fn Estimator<T: Estimator + Component>(&mut self) {
        self.estimators.push(Box::into_raw(Box::new(estimator::define::<T>())));
    }

    /// Adds a hasher.
    pub fn Hasher<T: Hasher + Component>(&mut self) {
        self.hashers.push(Box::into_raw(Box::new(hasher::define::<T>())));
    }

    /// Adds a sampler.
    pub fn Sampler<T: Sampler + Component>(&mut self) {
        self.samplers.push(Box::into_raw(Box::new(sampler::define::<T>())));
    }

    /// Adds an aggregator.
    pub fn Aggregator<T: Aggregator + Component>(&mut self) {
        self.aggregators.push(Box::into_raw(Box::new(aggregator::define::<T>())));
    }
}

/// A plugin's table, built on first use and never freed.
pub struct Table(OnceLock<misketch_exports>);

// SAFETY: what the table points to is never changed or freed.
unsafe impl Sync for Table {}

impl Table {
    /// A table that is not built yet.
    pub const fn empty() -> Self {
        Self(OnceLock::new())
    }

    /// The table of what these functions offer.
    pub fn get(&'static self, functions: &[fn(&mut Offers)]) -> *const misketch_plugin {
        let table = self.0.get_or_init(|| {
            let mut offers = Offers::default();
            functions.iter().for_each(|offer| offer(&mut offers));
            misketch_exports {
                plugin: misketch_plugin {
                    abi_version: MISKETCH_PLUGIN_ABI,
                    struct_size: size_of::<misketch_exports>() as u32,
                    estimator_count: offers.estimators.len(),
                    estimators: offers.estimators.leak().as_ptr(),
                },
                hasher_count: offers.hashers.len(),
                hashers: offers.hashers.leak().as_ptr(),
                sampler_count: offers.samplers.len(),
                samplers: offers.samplers.leak().as_ptr(),
                aggregator_count: offers.aggregators.len(),
                aggregators: offers.aggregators.leak().as_ptr(),
            }
        });
        ptr::from_ref(table).cast()
    }
}
