//! Checks definitions that come from C and adds them to a registry.

use std::ffi::{CStr, c_char};
use std::mem::{MaybeUninit, offset_of};
use std::sync::Arc;

use mi_core::{AnyAggregator, Entry, Info, Kind, OptionInfo, Registry, Role};

use crate::abi::{
    self, MISKETCH_KEEPS_LONE_VALUE, MISKETCH_ORDER_FREE, MISKETCH_THREAD_SAFE, misketch_aggregator_def,
    misketch_estimator_def, misketch_hasher_def, misketch_kind, misketch_option_info, misketch_sampler_def,
};
use crate::foreign::{Foreign, Lifecycle, SharedSampler};
use crate::intern::{self, Lists};

static KINDS: Lists<Kind> = Lists::new();
static PAIRS: Lists<(Kind, Kind)> = Lists::new();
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

macro_rules! head {
    () => {
        fn head(&self) -> Head {
            let Self {
                name,
                description,
                flags,
                options,
                option_count,
                user_data,
                create,
                destroy,
                release,
                ..
            } = *self;
            let lifecycle = Lifecycle { user_data, create, destroy, release };
            Head { name, description, flags, options, option_count, lifecycle }
        }
    };
}

impl Definition for misketch_estimator_def {
    const ROLE: Role = Role::Estimator;
    const FIRST_SIZE: usize = offset_of!(Self, kinds);
    head!();

    fn complete(&self, info: Info) -> Result<Info, String> {
        required("estimate", self.estimate)?;
        let mut pairs = abi::pairs_in(if self.pairs == 0 && self.kinds != 0 { u32::MAX } else { self.pairs });
        let paired = pairs.iter().fold(0, |kinds, &(x, y)| kinds | abi::kind_mask(&[x, y]));
        let kinds = if self.kinds == 0 { abi::kinds_in(paired) } else { kinds(self.kinds)? };
        pairs.retain(|(x, y)| kinds.contains(x) && kinds.contains(y));
        if pairs.is_empty() {
            return Err("pairs names no kinds that it accepts; leave it 0 and set kinds to MISKETCH_NUMBERS, for example".into());
        }
        Ok(info.pairs(PAIRS.intern(pairs)).kinds(KINDS.intern(kinds)))
    }

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry {
        Entry::estimator_from_fn(*foreign.info(), move |options| Ok(Arc::new(foreign.create(options)?)))
    }
}

impl Definition for misketch_hasher_def {
    const ROLE: Role = Role::Hasher;
    const FIRST_SIZE: usize = size_of::<Self>();
    head!();

    fn complete(&self, info: Info) -> Result<Info, String> {
        required("hash", self.hash).map(|()| info)
    }

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry {
        Entry::hasher_from_fn(*foreign.info(), move |options| Ok(Arc::new(foreign.create(options)?)))
    }
}

impl Definition for misketch_sampler_def {
    const ROLE: Role = Role::Sampler;
    const FIRST_SIZE: usize = size_of::<Self>();
    head!();

    fn complete(&self, info: Info) -> Result<Info, String> {
        match (self.rank_rows, self.offer, self.held) {
            (Some(_), None, None) | (None, Some(_), Some(_)) => Ok(info),
            _ => Err("expected either rank_rows, or both offer and held".to_owned()),
        }
    }

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry {
        Entry::sampler_from_fn(*foreign.info(), move |options| {
            Ok(Arc::new(SharedSampler(Arc::new(foreign.create(options)?))))
        })
    }
}

impl Definition for misketch_aggregator_def {
    const ROLE: Role = Role::Aggregator;
    const FIRST_SIZE: usize = size_of::<Self>();
    head!();

    fn complete(&self, info: Info) -> Result<Info, String> {
        required("fold", self.fold)?;
        required("combine", self.combine)?;
        required("finish", self.finish)?;
        if self.group_size == 0 {
            return Err("group_size is 0; set it to the size of your struct".to_owned());
        }
        if self.clear.is_some() && self.save.is_none() {
            return Err("save is NULL, but groups that need clear cannot be stored as they are".to_owned());
        }
        Ok(info
            .kinds(KINDS.intern(kinds(self.kinds)?))
            .order_free(self.flags & MISKETCH_ORDER_FREE != 0)
            .keeps_lone_value(self.flags & MISKETCH_KEEPS_LONE_VALUE != 0))
    }

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry {
        Entry::aggregator_from_fn(*foreign.info(), move |options| {
            Ok(AnyAggregator::from_erased(Arc::new(foreign.create(options)?)))
        })
    }
}

fn required<F>(name: &str, function: Option<F>) -> Result<(), String> {
    function.map(drop).ok_or_else(|| format!("{name} is NULL"))
}

/// The set of kinds is closed, so any other bit is a mistake, most likely one of the pairs.
fn kinds(mask: misketch_kind) -> Result<Vec<Kind>, String> {
    let kinds = abi::kinds_in(mask);
    if mask == 0 || abi::kind_mask(&kinds) != mask {
        return Err(format!(
            "kinds is {mask}; set it to MISKETCH_LABELS, MISKETCH_NUMBERS or MISKETCH_VECTORS, or several joined with |"
        ));
    }
    Ok(kinds)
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
