//! The builders of one sketch, or of some of its columns, and the memory that they take.

use mi_core::{Column, Kind, MISSING_KEY};
use mi_sketch::{CandidateBuilder, CandidateSketch};

use crate::Result;
use crate::sketching::toolkit::{MODE_LIMIT, Toolkit};
use crate::sketching::wanted::WantedKeys;

/// About how many bytes a builder takes: in any case, for a key, for an aggregator's state, and for
/// each further label that a key has.
const BUILDER_BYTES: usize = 16 << 10;
const KEY_BYTES: usize = 64;
const STATE_BYTES: usize = 40;
const LABEL_BYTES: usize = 80;

/// A column that is to be a feature.
#[derive(Clone)]
pub(crate) struct FeatureColumn {
    pub(crate) at: usize,
    pub(crate) name: String,
    pub(crate) kind: Kind,
}

/// The keys of some rows and, for a query, the same with all but its own marked as missing.
pub(crate) struct Keys<'a> {
    pub(crate) all: &'a [u64],
    pub(crate) wanted: Option<&'a [u64]>,
}

pub(crate) struct Builders {
    /// It has the features, of all keys or of the wanted ones.
    features: CandidateBuilder,
    /// Of all keys, if `features` is not.
    keys: Option<CandidateBuilder>,
    states: usize,
    rows: usize,
    /// The estimate of its memory, and the number of rows when that was made.
    bytes: (usize, usize),
}

/// What [`Builders`] finish into.
pub(crate) struct Built {
    pub(crate) features: CandidateSketch,
    pub(crate) keys: Option<CandidateSketch>,
}

impl Builders {
    /// Of the builders that share a sketch, only the `first` counts the keys that are not wanted.
    pub(crate) fn new(
        kit: &Toolkit,
        wanted: Option<&WantedKeys>,
        columns: &[FeatureColumn],
        first: bool,
    ) -> Result<Self> {
        let (sketcher, exact) = (kit.sketcher.clone(), wanted.is_some_and(|wanted| wanted.exact));
        let keys = wanted.filter(|_| first).map(|_| sketcher.candidate());
        let sketcher = match wanted.map(|wanted| wanted.size(kit.settings.size)) {
            None => sketcher,
            Some(None) => sketcher.unbounded(),
            Some(Some(size)) => sketcher.size(size)?,
        };
        let (mut features, mut states) = (sketcher.candidate(), 0);
        for column in columns {
            for (number, aggregator) in kit.aggregators(column.kind, exact).enumerate() {
                features = match number {
                    0 => features.feature(&column.name, column.kind, aggregator),
                    _ => features.also(aggregator),
                }?;
                states += 1;
            }
        }
        Ok(Self { features, keys, states, rows: 0, bytes: (0, 0) })
    }

    pub(crate) fn push(&mut self, keys: &Keys<'_>, values: &[Column<'_>]) -> Result<()> {
        self.rows += keys.all.len();
        if let Some(builder) = &mut self.keys {
            builder.push_hashed(keys.all, &[])?;
        }
        if keys.wanted.is_none_or(|hashes| hashes.iter().any(|&hash| hash != MISSING_KEY)) {
            self.features.push_hashed(keys.wanted.unwrap_or(keys.all), values)?;
        }
        if 8 * self.rows > 9 * self.bytes.1 {
            self.bytes = (self.estimate(values), self.rows);
        }
        Ok(())
    }

    /// About how much memory the builders take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes.0
    }

    /// `values` are the latest, which show how many labels a column has.
    fn estimate(&self, values: &[Column<'_>]) -> usize {
        let (slots, rows) = self.features.held();
        let repeats = (rows as usize).saturating_sub(slots);
        let further = |column: &Column<'_>| {
            let labels = column.try_labels().map_or(0, |labels| labels.code_count());
            let most = if 2 * labels > column.len() { MODE_LIMIT } else { labels.min(MODE_LIMIT) };
            repeats.min(slots * most) + if labels > 0 { slots / 2 } else { 0 }
        };
        let key_bytes =
            |slots: usize| BUILDER_BYTES.min(1024 + 64 * slots) + slots.next_power_of_two() * KEY_BYTES;
        key_bytes(slots)
            + self.keys.as_ref().map_or(0, |keys| key_bytes(keys.held().0))
            + slots.next_power_of_two()
                * (self.states + values.iter().map(width).sum::<usize>())
                * STATE_BYTES
            + values.iter().map(further).sum::<usize>() * LABEL_BYTES
    }

    /// Sketches keep their states if they are to be merged.
    pub(crate) fn finish(self, with_states: bool) -> Result<Built> {
        let finish =
            if with_states { CandidateBuilder::finish } else { CandidateBuilder::finish_without_states };
        Ok(Built { features: finish(self.features)?, keys: self.keys.map(finish).transpose()? })
    }
}

impl Built {
    /// About how much memory the sketches take.
    pub(crate) fn bytes(&self) -> usize {
        let bytes = |sketch: &CandidateSketch| {
            let per_key = |values: &Column<'_>| {
                if values.kind() == Kind::Labels { 24 } else { 8 * width(values).max(1) }
            };
            let features = sketch.features().iter().map(|feature| per_key(feature.values()));
            sketch.key_hashes().len() * (16 + features.sum::<usize>())
        };
        bytes(&self.features) + self.keys.as_ref().map_or(0, bytes)
    }
}

/// The width of a column's vectors, or 0 if it holds none.
fn width(column: &Column<'_>) -> usize {
    if let Column::Vectors(vectors) = column { vectors.ncols() } else { 0 }
}
