//! The plugin's side of a call: C function pointers over an [`Estimator`].

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::{ptr, slice};

use mi_core::ndarray::ArrayView2;
use mi_core::{Column, Component, Error, Estimator, Info, Labels, Result, Sample};

use crate::abi::{
    self, MISKETCH_FAILED, MISKETCH_INVALID_OPTION, MISKETCH_LABELS, MISKETCH_NO_ESTIMATE, MISKETCH_NUMBERS,
    MISKETCH_OK, MISKETCH_PLUGIN_ABI, MISKETCH_THREAD_SAFE, misketch_estimator_def, misketch_option_info,
    misketch_plugin, misketch_reply, misketch_sample, misketch_status, misketch_values,
};
use crate::error::panic_message;
use crate::intern::c_text;

/// Makes a `cdylib` crate a plugin that offers the given estimators.
///
/// Each type implements [`Component`] and [`Estimator`], just as for static linking. Use the macro
/// once in a library. It needs no unsafe code in your crate, and it turns a panic into an error
/// unless the crate is built with `panic = "abort"`.
///
/// The estimator sees labels as codes: a label's name is its code in decimal.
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
/// mi_plugins::export_estimators!(Sceptic);
/// ```
#[macro_export]
macro_rules! export_estimators {
    ($($type:ty),+ $(,)?) => {
        const _: () = {
            #[unsafe(no_mangle)]
            extern "C" fn misketch_plugin_entry() -> *const $crate::abi::misketch_plugin {
                static TABLE: $crate::__private::Table = $crate::__private::Table::empty();
                TABLE.get(&[$($crate::__private::define::<$type>),+])
            }
        };
    };
}

/// A plugin's table, built on first use and never freed.
pub struct Table(OnceLock<misketch_plugin>);

// SAFETY: what the table points to is never changed or freed.
unsafe impl Sync for Table {}

impl Table {
    /// A table that is not built yet.
    pub const fn empty() -> Self {
        Self(OnceLock::new())
    }

    /// The table of these definitions.
    pub fn get(&'static self, definitions: &[fn() -> misketch_estimator_def]) -> *const misketch_plugin {
        self.0.get_or_init(|| {
            let pointers = definitions.iter().map(|define| Box::into_raw(Box::new(define())).cast_const());
            misketch_plugin {
                abi_version: MISKETCH_PLUGIN_ABI,
                struct_size: size_of::<misketch_plugin>() as u32,
                estimators: pointers.collect::<Vec<_>>().leak().as_ptr(),
                estimator_count: definitions.len(),
            }
        })
    }
}

/// The C definition of a Rust estimator.
pub fn define<T: Estimator + Component>() -> misketch_estimator_def {
    let options = T::INFO.options.iter().map(|option| misketch_option_info {
        name: c_text(option.name).as_ptr(),
        default_value: c_text(option.default).as_ptr(),
        description: c_text(option.description).as_ptr(),
    });
    misketch_estimator_def {
        struct_size: size_of::<misketch_estimator_def>(),
        name: c_text(T::INFO.name).as_ptr(),
        description: c_text(T::INFO.description).as_ptr(),
        pairs: abi::pair_mask(&T::INFO),
        flags: if T::INFO.thread_safe { MISKETCH_THREAD_SAFE } else { 0 },
        options: options.collect::<Vec<_>>().leak().as_ptr(),
        option_count: T::INFO.options.len(),
        user_data: ptr::null_mut(),
        create: Some(create::<T>),
        estimate: Some(estimate::<T>),
        destroy: Some(destroy::<T>),
        release: None,
        kinds: 0,
        conditional: None,
    }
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
        let estimator = Box::new(T::from_options(&options.collect())?);
        // SAFETY: the host passes a place for the state.
        unsafe { state.write(Box::into_raw(estimator).cast()) };
        Ok(())
    })
}

unsafe extern "C" fn estimate<T: Estimator + Component>(
    state: *mut c_void,
    sample: *const misketch_sample,
    reply: *mut misketch_reply,
) -> misketch_status {
    // SAFETY: the state came from `create::<T>`, and the host lends the rest for the call.
    let (estimator, sample, reply) = unsafe { (&*state.cast::<T>(), &*sample, &mut *reply) };
    answer(&T::INFO, reply, |reply| {
        // SAFETY: the host lends two columns of that many rows.
        let (x, y) = unsafe { (column(&*sample.x, sample.rows), column(&*sample.y, sample.rows)) };
        let estimate = estimator.estimate(&Sample::assume_clean(x, y))?;
        (reply.mi_raw, reply.rows) = (estimate.mi_raw(), estimate.rows());
        Ok(())
    })
}

unsafe extern "C" fn destroy<T>(state: *mut c_void) {
    // SAFETY: the state came from `create::<T>`, and the host is done with it.
    let estimator = unsafe { Box::from_raw(state.cast::<T>()) };
    // There is nobody to tell, and the panic hook has printed the message.
    let _ = catch_unwind(AssertUnwindSafe(|| drop(estimator)));
}

/// # Safety
///
/// `values` describes `rows` rows, as the ABI requires.
#[inline(always)]
unsafe fn column(values: &misketch_values, rows: usize) -> Column<'_> {
    if values.kind == MISKETCH_LABELS {
        // SAFETY: labels come with one code a row.
        let codes = unsafe { slice::from_raw_parts(values.codes, rows) };
        return Labels::numbered(codes, values.code_count).into();
    }
    // SAFETY: the other kinds come with `width` numbers a row.
    let numbers = unsafe { slice::from_raw_parts(values.numbers, rows * values.width) };
    match values.kind {
        MISKETCH_NUMBERS => numbers.into(),
        _ => ArrayView2::from_shape((rows, values.width), numbers).expect("the lengths agree").into(),
    }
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
