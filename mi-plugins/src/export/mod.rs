//! The plugin's side of a call: C function pointers over the four traits.

mod aggregator;
mod estimator;
mod hasher;
mod sampler;

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::{ptr, slice};

use mi_core::{Aggregator, Component, Error, Estimator, Hasher, Info, Result, Sampler};

use crate::abi::{
    MISKETCH_FAILED, MISKETCH_INVALID_OPTION, MISKETCH_NO_ESTIMATE, MISKETCH_OK, MISKETCH_PLUGIN_ABI,
    misketch_aggregator_def, misketch_estimator_def, misketch_exports, misketch_hasher_def,
    misketch_option_info, misketch_plugin, misketch_reply, misketch_sampler_def, misketch_sink,
    misketch_status,
};
use crate::error::panic_message;
use crate::intern::c_text;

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

/// The C definition of a type, from the fields that are peculiar to its trait.
macro_rules! definition {
    ($definition:ident, $type:ident, $($field:ident: $value:expr),+) => {
        $definition {
            struct_size: size_of::<$definition>(),
            name: $crate::intern::c_text($type::INFO.name).as_ptr(),
            description: $crate::intern::c_text($type::INFO.description).as_ptr(),
            flags: $crate::abi::flag_mask(&$type::INFO),
            options: $crate::export::options(&$type::INFO),
            option_count: $type::INFO.options.len(),
            user_data: std::ptr::null_mut(),
            create: Some($crate::export::create::<$type>),
            destroy: Some($crate::export::destroy::<$type>),
            release: None,
            $($field: $value),+
        }
    };
}
use definition;

fn options(info: &Info) -> *const misketch_option_info {
    let options = info.options.iter().map(|option| misketch_option_info {
        name: c_text(option.name).as_ptr(),
        default_value: c_text(option.default).as_ptr(),
        description: c_text(option.description).as_ptr(),
    });
    options.collect::<Vec<_>>().leak().as_ptr()
}

unsafe extern "C" fn create<T: Component>(
    _: *mut c_void,
    values: *const *const c_char,
    state: *mut *mut c_void,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the host lends a reply to this call alone.
    answer(&T::INFO, unsafe { &mut *reply }, |_| {
        let options = T::INFO.options.iter().enumerate().map(|(at, option)| {
            // SAFETY: the host passes a terminated string for each declared option.
            (option.name, unsafe { CStr::from_ptr(*values.add(at)) }.to_string_lossy())
        });
        let value = Box::new(T::from_options(&options.collect())?);
        // SAFETY: the host passes a place for the state.
        unsafe { state.write(Box::into_raw(value).cast()) };
        Ok(())
    })
}

unsafe extern "C" fn destroy<T>(state: *mut c_void) {
    // SAFETY: the state is a boxed `T` of this library's making, and the host is done with it.
    let value = unsafe { Box::from_raw(state.cast::<T>()) };
    // There is nobody to tell, and the panic hook has printed the message.
    let _ = catch_unwind(AssertUnwindSafe(|| drop(value)));
}

/// # Safety
///
/// `start` points to `count` values that stay as they are until the call returns, unless `count` is 0.
unsafe fn lent<'a, T>(start: *const T, count: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    if count == 0 { &[] } else { unsafe { slice::from_raw_parts(start, count) } }
}

/// # Safety
///
/// As for [`lent`], and nothing else uses the values.
unsafe fn lent_mut<'a, T>(start: *mut T, count: usize) -> &'a mut [T] {
    // SAFETY: the caller's promise.
    if count == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(start, count) } }
}

/// Gives the host one result of plain numbers or bytes, or NULL.
fn put<T: Copy>(sink: &misketch_sink, result: Option<&[T]>) {
    let (data, size) =
        result.map_or((ptr::null(), 0), |result| (result.as_ptr().cast(), size_of_val(result)));
    // SAFETY: every sink here is the host's, and the bytes outlive the call.
    unsafe { (sink.put)(sink.host, data, size) }
}

/// Runs an author's code, and turns its error or panic into a status and a message.
#[inline]
fn answer(
    info: &Info,
    reply: &mut misketch_reply,
    run: impl FnOnce(&mut misketch_reply) -> Result<()>,
) -> misketch_status {
    let position = |name: &str| info.options.iter().position(|option| option.name == name);
    let (status, message) = match catch_unwind(AssertUnwindSafe(|| run(reply))) {
        Ok(Ok(())) => return MISKETCH_OK,
        Ok(Err(Error::NoEstimate(reason))) => (MISKETCH_NO_ESTIMATE, reason.to_string()),
        Ok(Err(Error::InvalidOption { name, expected, .. })) if position(&name).is_some() => {
            reply.option = position(&name).unwrap_or_default();
            (MISKETCH_INVALID_OPTION, expected)
        }
        Ok(Err(Error::Failed { name, message })) if name == info.name => (MISKETCH_FAILED, message),
        Ok(Err(other)) => (MISKETCH_FAILED, other.to_string()),
        Err(panic) => (MISKETCH_FAILED, format!("it panicked: {}", panic_message(panic))),
    };
    reply.set_text(&message);
    status
}
