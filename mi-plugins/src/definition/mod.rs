//! Checks definitions that come from C and adds them to a registry.

mod roles;

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::sync::Arc;

use mi_core::{Entry, Info, OptionInfo, Registry, Role};

use crate::abi::{
    self, MISKETCH_THREAD_SAFE, misketch_aggregator_def, misketch_estimator_def, misketch_hasher_def,
    misketch_option_info, misketch_sampler_def,
};
use crate::foreign::{Foreign, Lifecycle};
use crate::intern::{self, Lists};

static OPTIONS: Lists<OptionInfo> = Lists::new();

/// The fields that every definition has.
pub(crate) struct Head {
    name: *const c_char,
    description: *const c_char,
    flags: u32,
    options: *const misketch_option_info,
    option_count: usize,
    lifecycle: Lifecycle,
}

/// One of the ABI's definitions. Each begins with its size, and is valid when all its bytes are zero.
pub(crate) trait Definition: Copy + 'static {
    const ROLE: Role;
    /// Its size in the release that brought it. Fields that were added since are optional.
    const FIRST_SIZE: usize;

    fn head(&self) -> Head;

    /// Checks its own fields, and adds what they say to `info`.
    fn complete(&self, info: Info) -> Result<Info, String>;

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry;
}

/// Checked definitions, to be added all or none.
#[derive(Default)]
pub(crate) struct Pending {
    entries: Vec<Entry>,
    acceptances: Vec<Box<dyn FnOnce()>>,
}

impl Pending {
    /// # Safety
    ///
    /// Each pointer is NULL or points to a definition that keeps the promises of the ABI, and whose
    /// functions can be called until its `release` is.
    pub(crate) unsafe fn read<D: Definition>(&mut self, definitions: &[*const D]) -> Result<(), String> {
        for &definition in definitions {
            // SAFETY: the caller's promise.
            let foreign = Arc::new(unsafe { read(definition) }?);
            self.entries.push(D::entry(Arc::clone(&foreign)));
            self.acceptances.push(Box::new(move || foreign.accept()));
        }
        Ok(())
    }

    /// Adds them, and says what they are.
    pub(crate) fn add(self, registry: &mut Registry) -> Result<Vec<(Role, &'static str)>, String> {
        let added = self.entries.iter().map(|entry| (entry.role(), entry.info().name)).collect();
        registry.add(self.entries).map_err(|error| error.to_string())?;
        self.acceptances.into_iter().for_each(|accept| accept());
        Ok(added)
    }
}

/// Adds all of the estimators and returns their names, or adds none and says why.
///
/// # Safety
///
/// As for `Pending::read`.
pub unsafe fn add(
    registry: &mut Registry,
    definitions: &[*const misketch_estimator_def],
) -> Result<Vec<&'static str>, String> {
    let mut pending = Pending::default();
    // SAFETY: the caller's promise.
    unsafe { pending.read(definitions) }?;
    Ok(pending.add(registry)?.into_iter().map(|(_, name)| name).collect())
}

macro_rules! add_one {
    ($($name:ident: $definition:ty),+) => {$(
        /// Adds the definition, or says why not.
        ///
        /// # Safety
        ///
        /// As for [`add`].
        pub unsafe fn $name(registry: &mut Registry, definition: *const $definition) -> Result<(), String> {
            let mut pending = Pending::default();
            // SAFETY: the caller's promise.
            unsafe { pending.read(&[definition]) }?;
            pending.add(registry).map(drop)
        }
    )+};
}

add_one!(add_hasher: misketch_hasher_def, add_sampler: misketch_sampler_def, add_aggregator: misketch_aggregator_def);

/// # Safety
///
/// As for [`Pending::read`].
unsafe fn read<D: Definition>(given: *const D) -> Result<Foreign<D>, String> {
    let (role, needed) = (D::ROLE, D::FIRST_SIZE);
    let whose = format!("{} {role}'s", if matches!(role, Role::Hasher | Role::Sampler) { "a" } else { "an" });
    if given.is_null() {
        return Err(format!("{whose} definition is NULL"));
    }
    // SAFETY: a definition of any size begins with its size.
    let size = unsafe { given.cast::<usize>().read() };
    if size < needed {
        return Err(format!(
            "{whose} definition has {size} bytes, and at least {needed} are expected; \
             set struct_size to sizeof(misketch_{role}_def)"
        ));
    }
    let (mut definition, known) =
        (MaybeUninit::<D>::zeroed(), if size < size_of::<D>() { needed } else { size_of::<D>() });
    // SAFETY: both have that many bytes, which end at a field, and zero is valid for the fields that follow.
    let definition = unsafe {
        definition.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(given.cast(), known);
        definition.assume_init()
    };
    let head = definition.head();
    // SAFETY: the caller promises that the definition's strings are NULL or terminated.
    let name = unsafe { text(head.name, &format!("{whose} name")) }?;
    // SAFETY: the caller's promise.
    let info = unsafe { describe(name, &head) }.and_then(|info| definition.complete(info));
    let info = info.map_err(|fault| format!("in {name:?}, {fault}"))?;
    // SAFETY: the caller's promise.
    Ok(unsafe { Foreign::new(info, head.lifecycle, definition) })
}

/// # Safety
///
/// As for [`Pending::read`].
unsafe fn describe(name: &'static str, definition: &Head) -> Result<Info, String> {
    let count = definition.option_count;
    if count > 0 && (definition.options.is_null() || definition.lifecycle.create.is_none()) {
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
