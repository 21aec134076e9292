//! A candidate sketch as bytes.

use foldhash::HashSet;
use mi_core::{MISSING_KEY, SavedStates};

use super::{CandidateSketch, Feature, Keys};
use crate::Result;
use crate::format::{Reader, Side, Writer, require, serde_as_bytes};

impl CandidateSketch {
    /// The sketch in its versioned, checksummed format. Equal sketches give equal bytes on every
    /// platform.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut names = HashSet::default();
        let plain =
            self.features.iter().all(|feature| feature.options.is_empty() && names.insert(&feature.name));
        let mut out = Writer::new(Side::Candidate, &self.scheme, self.size, self.key_parts, plain);
        out.flag(self.aggregated);
        out.varint(self.rows);
        out.varint(self.missing_keys);
        out.words([self.keys.threshold]);
        out.count(self.keys.hashes.len());
        out.words(self.keys.hashes.iter().copied());
        out.flag(self.keys.ranks.is_some());
        out.words(self.keys.ranks.iter().flatten().copied());
        self.keys.rows.iter().for_each(|&rows| out.varint(rows));
        out.count(self.features.len());
        for feature in &self.features {
            out.text(&feature.name);
            out.text(&feature.aggregator);
            out.options(&feature.options);
            out.kind(feature.input);
            out.column(&feature.values);
            out.flag(feature.states.is_some());
            feature.states.iter().flat_map(SavedStates::iter).for_each(|state| out.blob(state));
        }
        out.finish()
    }

    /// Reads what [`CandidateSketch::to_bytes`] wrote. Bytes that are cut short, changed or
    /// inconsistent give an error.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (mut input, scheme, size, key_parts) = Reader::open(bytes, Side::Candidate)?;
        let (aggregated, rows, missing_keys) = (input.flag()?, input.varint()?, input.varint()?);
        let keys = read_keys(&mut input)?;
        let features = (0..input.count()?).map(|_| read_feature(&mut input, keys.hashes.len()));
        let features = features.collect::<Result<_>>()?;
        input.finish()?;
        Self { scheme, size, key_parts, aggregated, rows, missing_keys, keys, features }.validated()
    }

    /// The sketch, if a builder could have made it.
    pub(super) fn validated(self) -> Result<Self> {
        let Self { keys, rows, features, .. } = &self;
        require(keys.hashes.is_sorted_by(|a, b| a < b), "its keys are out of order")?;
        require(keys.hashes.last() != Some(&MISSING_KEY), "it holds a missing key")?;
        require(keys.ranks().iter().all(|&rank| rank <= keys.threshold), "a key is above its threshold")?;
        require(keys.rows.len() == keys.hashes.len() && !keys.rows.contains(&0), "a key has no rows")?;
        require(keys.hashes.len() <= self.size, "it has more keys than its size")?;
        let counted = keys.rows.iter().try_fold(self.missing_keys, |sum, &rows| sum.checked_add(rows));
        let adds_up = |counted| if keys.threshold == u64::MAX { counted == *rows } else { counted < *rows };
        require(counted.is_some_and(adds_up), "its row counts do not add up")?;
        let is_full = |feature: &Feature| feature.values.len() == keys.hashes.len();
        require(features.iter().all(is_full), "a feature does not have one value for each key")?;
        let names: HashSet<_> = features.iter().map(|feature| (feature.name(), feature.agg())).collect();
        require(names.len() == features.len(), "two features have one name")?;
        drop(names);
        Ok(self)
    }
}

serde_as_bytes!(CandidateSketch);

fn read_keys(input: &mut Reader<'_>) -> Result<Keys> {
    let (threshold, count) = (input.word()?, input.count()?);
    let hashes: Vec<u64> = input.words(count)?.collect();
    let ranks = if input.flag()? { Some(input.words(count)?.collect()) } else { None };
    Ok(Keys { threshold, hashes, ranks, rows: input.varints(count)? })
}

fn read_feature(input: &mut Reader<'_>, keys: usize) -> Result<Feature> {
    let (name, aggregator, options) = (input.text()?.to_owned(), input.name()?, input.options()?);
    let (kind, values) = (input.kind()?, input.column(keys)?);
    let mut states = input.flag()?.then(SavedStates::default);
    if let Some(states) = &mut states {
        for _ in 0..keys {
            states.push(input.blob()?);
        }
    }
    Ok(Feature { name, aggregator, options, input: kind, values, states })
}
