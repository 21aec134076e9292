//! The settings that builders start from.

use std::fmt;
use std::sync::Arc;

use mi_core::{Hasher, KeyColumn, KeyPart, KeyRules, Options, Registry, Sampler};

use crate::limits::{CHUNK, DEFAULT_SIZE, MAX_SIZE, UNBOUNDED};
use crate::shape::check_length;
use crate::{Error, Result, Scheme, Tupsk, Xxh3};

/// A hasher, a sampler, a size, a seed and key rules: all that it takes to start a sketch.
///
/// [`Sketcher::new`] takes the hasher and sampler by type, [`Sketcher::from_registry`] by name.
/// The sketches are the same either way. The default is `xxh3` with `tupsk`.
pub struct Sketcher<H: Hasher + ?Sized = dyn Hasher, S: Sampler + ?Sized = dyn Sampler> {
    hasher: Arc<H>,
    sampler: Arc<S>,
    /// The same two as trait objects, for the builders, which call them once per chunk of rows.
    erased: (Arc<dyn Hasher>, Arc<dyn Sampler>),
    pub(crate) size: usize,
    pub(crate) seed: u64,
    key_rules: KeyRules,
}

impl<H: Hasher + 'static, S: Sampler + 'static> Sketcher<H, S> {
    /// A sketcher of [`DEFAULT_SIZE`], with seed 0 and loose key rules.
    pub fn new(hasher: H, sampler: S) -> Self {
        let (hasher, sampler) = (Arc::new(hasher), Arc::new(sampler));
        Self::with_defaults(Arc::clone(&hasher), Arc::clone(&sampler), (hasher, sampler))
    }
}

impl Sketcher {
    /// As [`Sketcher::new`], with the hasher and sampler of these names.
    pub fn from_registry(registry: &Registry, hasher: &str, sampler: &str) -> Result<Self> {
        Self::from_registry_with(registry, (hasher, &Options::new()), (sampler, &Options::new()))
    }

    /// As [`Sketcher::from_registry`], with the options of each beside its name.
    pub fn from_registry_with(
        registry: &Registry,
        hasher: (&str, &Options),
        sampler: (&str, &Options),
    ) -> Result<Self> {
        let hasher = registry.hasher_with(hasher.0, hasher.1)?;
        let sampler = registry.sampler_with(sampler.0, sampler.1)?;
        Ok(Self::with_defaults(Arc::clone(&hasher), Arc::clone(&sampler), (hasher, sampler)))
    }

    /// A sketcher of [`DEFAULT_SIZE`] whose sketches join those of `scheme`.
    pub fn from_scheme(registry: &Registry, scheme: &Scheme) -> Result<Self> {
        let Scheme { hasher, hasher_options, sampler, sampler_options, .. } = scheme;
        let sketcher =
            Self::from_registry_with(registry, (hasher, hasher_options), (sampler, sampler_options))?;
        Ok(sketcher.seed(scheme.seed).key_rules(scheme.key_rules))
    }

    pub(crate) fn sampler(&self) -> &dyn Sampler {
        &*self.sampler
    }
}

impl Default for Sketcher {
    fn default() -> Self {
        Sketcher::new(Xxh3, Tupsk).to_dyn()
    }
}

impl<H: Hasher + ?Sized, S: Sampler + ?Sized> Sketcher<H, S> {
    fn with_defaults(hasher: Arc<H>, sampler: Arc<S>, erased: (Arc<dyn Hasher>, Arc<dyn Sampler>)) -> Self {
        Self { hasher, sampler, erased, size: DEFAULT_SIZE, seed: 0, key_rules: KeyRules::default() }
    }

    /// The same sketcher with its hasher and sampler as trait objects.
    pub fn to_dyn(&self) -> Sketcher {
        let (Self { size, seed, key_rules, .. }, (hasher, sampler)) = (self, self.erased.clone());
        Sketcher {
            hasher,
            sampler,
            erased: self.erased.clone(),
            size: *size,
            seed: *seed,
            key_rules: *key_rules,
        }
    }

    /// Sets how many rows a target sketch keeps, and how many keys a candidate sketch keeps: from 1
    /// to [`MAX_SIZE`].
    pub fn size(self, size: usize) -> Result<Self> {
        if !(1..=MAX_SIZE).contains(&size) {
            return Err(Error::InvalidSize { found: size });
        }
        Ok(Self { size, ..self })
    }

    /// Keeps every row and aggregates every key, whatever the sampler, so that a join of the
    /// sketches is the full join. They report a size of `usize::MAX`.
    pub fn unbounded(self) -> Self {
        Self { size: UNBOUNDED, ..self }
    }

    /// Sets the seed of the hasher and the sampler.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the rules that key columns must have been made by.
    pub fn key_rules(self, key_rules: KeyRules) -> Self {
        Self { key_rules, ..self }
    }

    /// The scheme of the sketches that this builds.
    pub fn scheme(&self) -> Scheme {
        Scheme {
            hasher: self.hasher.info().name.to_owned(),
            seed: self.seed,
            sampler: self.sampler.info().name.to_owned(),
            key_rules: self.key_rules,
            hasher_options: self.hasher.chosen_options(),
            sampler_options: self.sampler.chosen_options(),
        }
    }

    /// Fails if a hasher or sampler from a plugin has failed in any call so far. Builders and
    /// [`Sketcher::hash_keys`] check this themselves; call it after [`Sketcher::rank_keys`], which cannot.
    pub fn health(&self) -> Result<()> {
        Ok(self.hasher.health().and_then(|()| self.sampler.health())?)
    }

    /// The hash of each row's key, which has one column or several. A row that lacks any part gets
    /// [`MISSING_KEY`](mi_core::MISSING_KEY).
    pub fn hash_keys(&self, keys: &[&KeyColumn]) -> Result<Vec<u64>> {
        let mut hashes = vec![0; self.check_keys(keys)?];
        for (chunk, first) in hashes.chunks_mut(CHUNK).zip((0..).step_by(CHUNK)) {
            self.hash_chunk(keys, first, chunk);
        }
        self.health().map(|()| hashes)
    }

    /// The hashes of a composite key from those of its parts. This equals [`Sketcher::hash_keys`]
    /// of the parts, and lets a column that is in several keys be hashed once.
    pub fn compose(&self, parts: &[&[u64]]) -> Result<Vec<u64>> {
        let (first, rest) = parts.split_first().ok_or(Error::NoKey)?;
        let mut hashes = first.to_vec();
        for part in rest {
            check_length(hashes.len(), part.len())?;
            self.hasher.append_part(&mut hashes, part, self.seed);
        }
        self.health().map(|()| hashes)
    }

    /// Replaces each key hash by the rank that is compared with a candidate sketch's
    /// [`threshold`](crate::CandidateSketch::threshold). The rank of a missing key means nothing.
    pub fn rank_keys(&self, hashes: &mut [u64]) {
        self.sampler.rank_keys(hashes, self.seed);
    }

    /// Keys made canonical by this sketcher's rules.
    pub(crate) fn key_column(&self, keys: impl IntoIterator<Item: KeyPart>) -> KeyColumn {
        KeyColumn::from_keys(self.key_rules, keys)
    }

    /// The number of rows of a key whose parts follow the rules and agree in length.
    pub(crate) fn check_keys(&self, keys: &[&KeyColumn]) -> Result<usize> {
        let rows = keys.first().ok_or(Error::NoKey)?.len();
        for part in keys {
            if part.rules() != self.key_rules {
                return Err(Error::KeyRulesMismatch { expected: self.key_rules, found: part.rules() });
            }
            check_length(rows, part.len())?;
        }
        Ok(rows)
    }

    /// Hashes up to [`CHUNK`] rows of checked keys, from row `first` on.
    pub(crate) fn hash_chunk(&self, keys: &[&KeyColumn], first: usize, hashes: &mut [u64]) {
        self.hasher.hash_keys(keys[0], first, self.seed, hashes);
        for part in &keys[1..] {
            let part_hashes = &mut [0; CHUNK][..hashes.len()];
            self.hasher.hash_keys(part, first, self.seed, part_hashes);
            self.hasher.append_part(hashes, part_hashes, self.seed);
        }
    }
}

impl<H: Hasher + ?Sized, S: Sampler + ?Sized> Clone for Sketcher<H, S> {
    fn clone(&self) -> Self {
        let (hasher, sampler) = (Arc::clone(&self.hasher), Arc::clone(&self.sampler));
        Self { hasher, sampler, erased: self.erased.clone(), ..*self }
    }
}

impl<H: Hasher + ?Sized, S: Sampler + ?Sized> fmt::Debug for Sketcher<H, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sketcher").field("scheme", &self.scheme()).field("size", &self.size).finish()
    }
}
