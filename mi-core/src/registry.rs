//! Implementations by name.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::pointers::Built;
use crate::{
    Aggregator, AnyAggregator, Component, Error, Estimator, Hasher, Info, Kind, Options, Result, Role,
    Sampler,
};

type Build<T> = Arc<dyn Fn(&Options) -> Result<T> + Send + Sync>;

#[derive(Clone)]
enum Factory {
    Aggregator(Build<AnyAggregator>),
    Estimator(Build<Arc<dyn Estimator>>),
    Hasher(Build<Arc<dyn Hasher>>),
    Sampler(Build<Arc<dyn Sampler>>),
}

/// A description, and the means to build what it describes.
#[derive(Clone)]
pub struct Entry {
    info: Info,
    factory: Factory,
}

impl Entry {
    /// The entry of an aggregator.
    pub fn aggregator<T: Aggregator + Component>() -> Self {
        Self::aggregator_from_fn(T::INFO, |options| Ok(Built::<T>::new(options)?.into()))
    }

    /// As [`Entry::estimator_from_fn`]. What is built must report its
    /// [options](crate::Described::chosen_options).
    pub fn aggregator_from_fn(
        info: Info,
        build: impl Fn(&Options) -> Result<AnyAggregator> + Send + Sync + 'static,
    ) -> Self {
        Self { info, factory: Factory::Aggregator(Arc::new(build)) }
    }

    /// The entry of an estimator.
    pub fn estimator<T: Estimator + Component>() -> Self {
        Self::estimator_from_fn(T::INFO, |options| Ok(Arc::new(T::from_options(options)?)))
    }

    /// The entry of an estimator that is only known at run time. `build` is given every declared
    /// option and no other.
    pub fn estimator_from_fn(
        info: Info,
        build: impl Fn(&Options) -> Result<Arc<dyn Estimator>> + Send + Sync + 'static,
    ) -> Self {
        Self { info, factory: Factory::Estimator(Arc::new(build)) }
    }

    /// The entry of a hasher.
    pub fn hasher<T: Hasher + Component>() -> Self {
        Self::hasher_from_fn(T::INFO, |options| Ok(Arc::new(Built::<T>::new(options)?)))
    }

    /// As [`Entry::aggregator_from_fn`], for a hasher.
    pub fn hasher_from_fn(
        info: Info,
        build: impl Fn(&Options) -> Result<Arc<dyn Hasher>> + Send + Sync + 'static,
    ) -> Self {
        Self { info, factory: Factory::Hasher(Arc::new(build)) }
    }

    /// The entry of a sampler.
    pub fn sampler<T: Sampler + Component>() -> Self {
        Self::sampler_from_fn(T::INFO, |options| Ok(Arc::new(Built::<T>::new(options)?)))
    }

    /// As [`Entry::aggregator_from_fn`], for a sampler.
    pub fn sampler_from_fn(
        info: Info,
        build: impl Fn(&Options) -> Result<Arc<dyn Sampler>> + Send + Sync + 'static,
    ) -> Self {
        Self { info, factory: Factory::Sampler(Arc::new(build)) }
    }

    /// Its name, description, accepted kinds and options.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// The trait that it implements.
    pub fn role(&self) -> Role {
        match self.factory {
            Factory::Aggregator(_) => Role::Aggregator,
            Factory::Estimator(_) => Role::Estimator,
            Factory::Hasher(_) => Role::Hasher,
            Factory::Sampler(_) => Role::Sampler,
        }
    }

    /// The inputs that it accepts: each a pair of kinds for an estimator, and one kind for an aggregator.
    #[doc(hidden)]
    pub fn accepts(&self) -> Vec<Vec<Kind>> {
        match self.role() {
            Role::Estimator => {
                let pairs = self.info.pairs.iter().filter(|&&(x, y)| self.info.accepts_pair(x, y));
                pairs.map(|&(x, y)| vec![x, y]).collect()
            }
            Role::Aggregator => self.info.kinds.iter().map(|&kind| vec![kind]).collect(),
            Role::Hasher | Role::Sampler => Vec::new(),
        }
    }
}

/// As in a listing: `role`, `name`, `description`, `accepts` and `options`.
impl Serialize for Entry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entry = serializer.serialize_struct("Entry", 5)?;
        entry.serialize_field("role", &self.role().to_string())?;
        entry.serialize_field("name", self.info.name)?;
        entry.serialize_field("description", self.info.description)?;
        entry.serialize_field("accepts", &self.accepts())?;
        entry.serialize_field("options", self.info.options)?;
        entry.end()
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.role(), self.info.name)
    }
}

/// An entry that [`register!`](crate::register) left for [`Registry::linked`] to find.
pub struct Linked(pub fn() -> Entry);

inventory::collect!(Linked);

/// Makes a type available by name in every [`Registry::linked`].
///
/// Write `register!(Estimator: MyType);`, or the same with `Aggregator`, `Hasher` or `Sampler`.
/// The linker drops a crate that is never named, so a program that wants only the registrations
/// of a crate must say `use that_crate as _;`.
#[macro_export]
macro_rules! register {
    (Aggregator: $type:ty) => { $crate::register!(@submit aggregator $type); };
    (Estimator: $type:ty) => { $crate::register!(@submit estimator $type); };
    (Hasher: $type:ty) => { $crate::register!(@submit hasher $type); };
    (Sampler: $type:ty) => { $crate::register!(@submit sampler $type); };
    (@submit $entry:ident $type:ty) => {
        $crate::__private::inventory::submit!($crate::__private::Linked($crate::Entry::$entry::<$type>));
    };
}

/// Implementations by name. It is a value: what is added to one registry is not seen by another.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    entries: BTreeMap<Role, BTreeMap<&'static str, Entry>>,
}

impl Registry {
    /// Everything that the crates in this program have [registered](crate::register). Fails if two
    /// of them claim one name.
    ///
    /// The linker drops a dependency that the program never names. If you use the built-ins only by
    /// name, add `use mi_estimators as _;` for the estimators and `use mi_sketch as _;` for the rest.
    pub fn linked() -> Result<Self> {
        let mut registry = Self::default();
        registry.add(inventory::iter::<Linked>().map(|linked| linked.0()))?;
        Ok(registry)
    }

    /// Adds all of the entries or, if a name is invalid or taken, none.
    pub fn add(&mut self, entries: impl IntoIterator<Item = Entry>) -> Result<()> {
        let mut grown = self.entries.clone();
        for entry in entries {
            let (role, name) = (entry.role(), entry.info.name);
            check_name(name)?;
            entry.info.options.iter().try_for_each(|option| check_name(option.name))?;
            if grown.entry(role).or_default().insert(name, entry).is_some() {
                return Err(Error::DuplicateName { role, name: name.to_owned() });
            }
        }
        self.entries = grown;
        Ok(())
    }

    /// Every entry, sorted by role and then by name.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values().flat_map(BTreeMap::values)
    }

    /// The entry that this name would build, without building it. `mean` gives the entry of `avg`.
    /// An unknown name gives [`Error::UnknownName`].
    pub fn entry(&self, role: Role, name: &str) -> Result<&Entry> {
        let found = self.entries.get(&role).and_then(|entries| {
            entries.get(name).or_else(|| entries.values().find(|entry| entry.info.aliases.contains(&name)))
        });
        found.ok_or_else(|| self.unknown(role, name))
    }

    /// Builds the aggregator of this name.
    pub fn aggregator(&self, name: &str, options: &Options) -> Result<AnyAggregator> {
        match self.entry(Role::Aggregator, name)? {
            Entry { info, factory: Factory::Aggregator(build) } => build(&info.complete(options)?),
            _ => Err(self.unknown(Role::Aggregator, name)),
        }
    }

    /// Builds the estimator of this name.
    pub fn estimator(&self, name: &str, options: &Options) -> Result<Arc<dyn Estimator>> {
        match self.entry(Role::Estimator, name)? {
            Entry { info, factory: Factory::Estimator(build) } => build(&info.complete(options)?),
            _ => Err(self.unknown(Role::Estimator, name)),
        }
    }

    /// Builds the hasher of this name, with its default options.
    pub fn hasher(&self, name: &str) -> Result<Arc<dyn Hasher>> {
        self.hasher_with(name, &Options::new())
    }

    /// Builds the hasher of this name.
    pub fn hasher_with(&self, name: &str, options: &Options) -> Result<Arc<dyn Hasher>> {
        match self.entry(Role::Hasher, name)? {
            Entry { info, factory: Factory::Hasher(build) } => build(&info.complete(options)?),
            _ => Err(self.unknown(Role::Hasher, name)),
        }
    }

    /// Builds the sampler of this name, with its default options.
    pub fn sampler(&self, name: &str) -> Result<Arc<dyn Sampler>> {
        self.sampler_with(name, &Options::new())
    }

    /// Builds the sampler of this name.
    pub fn sampler_with(&self, name: &str, options: &Options) -> Result<Arc<dyn Sampler>> {
        match self.entry(Role::Sampler, name)? {
            Entry { info, factory: Factory::Sampler(build) } => build(&info.complete(options)?),
            _ => Err(self.unknown(Role::Sampler, name)),
        }
    }

    fn unknown(&self, role: Role, name: &str) -> Error {
        let known = self.entries.get(&role).into_iter().flat_map(BTreeMap::keys);
        Error::UnknownName {
            role,
            name: name.to_owned(),
            known: known.map(|&name| name.to_owned()).collect(),
        }
    }
}

fn check_name(name: &str) -> Result<()> {
    let plain = name.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(&b));
    if plain && (1..=64).contains(&name.len()) {
        Ok(())
    } else {
        Err(Error::InvalidName { name: name.to_owned() })
    }
}
