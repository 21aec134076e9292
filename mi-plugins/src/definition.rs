//! Checks estimator definitions that come from C and adds them to a registry.

use std::ffi::{CStr, c_char};
use std::sync::Arc;

use mi_core::{Entry, Info, Kind, OptionInfo, Registry};

use crate::abi::{self, MISKETCH_THREAD_SAFE, misketch_estimator_def};
use crate::foreign::Foreign;
use crate::intern::{self, Lists};

static PAIRS: Lists<(Kind, Kind)> = Lists::new();
static OPTIONS: Lists<OptionInfo> = Lists::new();

/// Adds all of the definitions and returns their names, or adds none and says why.
///
/// # Safety
///
/// Each pointer is NULL or points to a definition that keeps the promises of the ABI, and whose
/// functions can be called until its `release` is.
pub unsafe fn add(
    registry: &mut Registry,
    definitions: &[*const misketch_estimator_def],
) -> Result<Vec<&'static str>, String> {
    // SAFETY: the caller's promise.
    let read = definitions.iter().map(|&definition| unsafe { read(definition) }.map(Arc::new));
    let estimators = read.collect::<Result<Vec<_>, _>>()?;
    let entries = estimators.iter().cloned().map(|foreign| {
        Entry::estimator_from_fn(*foreign.info(), move |options| Ok(Arc::new(foreign.create(options)?)))
    });
    registry.add(entries).map_err(|error| error.to_string())?;
    estimators.iter().for_each(|foreign| foreign.accept());
    Ok(estimators.iter().map(|foreign| foreign.info().name).collect())
}

/// # Safety
///
/// As for [`add`].
unsafe fn read(definition: *const misketch_estimator_def) -> Result<Foreign, String> {
    if definition.is_null() {
        return Err("an estimator's definition is NULL".to_owned());
    }
    // When the struct grows, `needed` must stay at the size that it has in this first release.
    // SAFETY: a definition of any size begins with its size.
    let (size, needed) =
        (unsafe { definition.cast::<usize>().read() }, std::mem::offset_of!(misketch_estimator_def, kinds));
    if size < needed {
        return Err(format!(
            "an estimator's definition has {size} bytes, and at least {needed} are expected; \
             set struct_size to sizeof(misketch_estimator_def)"
        ));
    }
    // SAFETY: it is at least as large as this struct. Fields that later versions add are optional.
    let definition = unsafe {
        let mut whole = std::mem::MaybeUninit::<misketch_estimator_def>::zeroed();
        whole
            .as_mut_ptr()
            .cast::<u8>()
            .copy_from(definition.cast(), size.min(size_of::<misketch_estimator_def>()));
        whole.assume_init()
    };
    // SAFETY: the caller promises that the definition's strings are NULL or terminated.
    let name = unsafe { text(definition.name, "an estimator's name") }?;
    // SAFETY: the caller's promise.
    let info = unsafe { describe(name, &definition) }.map_err(|fault| format!("in {name:?}, {fault}"))?;
    // SAFETY: the caller's promise.
    unsafe { Foreign::new(info, definition) }.ok_or_else(|| format!("in {name:?}, estimate is NULL"))
}

/// # Safety
///
/// As for [`add`].
unsafe fn describe(name: &'static str, definition: &misketch_estimator_def) -> Result<Info, String> {
    let pairs = abi::pairs_in(definition.pairs);
    if pairs.is_empty() {
        return Err("pairs names no kinds; set it to MISKETCH_NUMBERS_NUMBERS, for example".to_owned());
    }
    let count = definition.option_count;
    if count > 0 && (definition.options.is_null() || definition.create.is_none()) {
        return Err(format!("option_count is {count}, so neither options nor create may be NULL"));
    }
    let mut options: Vec<OptionInfo> = Vec::new();
    for at in 0..count {
        // SAFETY: the caller promises `count` options, whose strings are NULL or terminated.
        let option = unsafe {
            let option = definition.options.add(at).read();
            OptionInfo::new(
                text(option.name, "an option's name")?,
                text(option.default_value, "an option's default_value")?,
                line(text(option.description, "an option's description")?),
            )
        };
        if options.iter().any(|earlier| earlier.name == option.name) {
            return Err(format!("the option {:?} is declared twice", option.name));
        }
        options.push(option);
    }
    // SAFETY: the caller promises that the definition's strings are NULL or terminated.
    let description = line(unsafe { text(definition.description, "the description") }?);
    Ok(Info::new(name, description)
        .pairs(PAIRS.intern(pairs))
        .options(OPTIONS.intern(options))
        .thread_safe(definition.flags & MISKETCH_THREAD_SAFE != 0))
}

fn line(text: &str) -> &'static str {
    intern::text(&abi::one_line(text))
}

/// # Safety
///
/// `text` is NULL or a NUL-terminated string.
unsafe fn text(text: *const c_char, what: &str) -> Result<&'static str, String> {
    if text.is_null() {
        return Err(format!("{what} is NULL"));
    }
    // SAFETY: the caller's promise.
    let text = unsafe { CStr::from_ptr(text) };
    text.to_str().map(intern::text).map_err(|_| format!("{what}, {text:?}, is not valid UTF-8"))
}
