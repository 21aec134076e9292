//! Decides which keys and features of a table to sketch.

use std::collections::BTreeSet;

use foldhash::HashMap;
use mi_core::Kind;
use mi_estimators::MIN_KEYS;
use mi_sketch::Sketcher;
use mi_tables::{Batch, Clock, ColumnInfo, Formats, Grain, Name, Shape, Stored, Table, Warning};
use serde::{Deserialize, Serialize};

use super::composites;
use super::grouping::{Bound, Grouping, by_grain};
use super::indicators::{Indicators, Split};
use super::keys::{FoundKeys, find_keys};
use super::notes;
use crate::Result;
use crate::lists::add_new;
use crate::options::Recipe;
use crate::reading::{collapsed, expanded};
use crate::sketching::cut::Cut;
use crate::sketching::decode::Decoded;
use crate::sketching::pooling::{KeySample, Watched};
use crate::sketching::record::Record;
use crate::sketching::wanted::WantedKeys;

/// The spec of each shape in which a table is sketched.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SketchSpec(pub(crate) Vec<ShapeSpec>);

/// The keys and features of a table in one shape, as positions of its columns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ShapeSpec {
    pub(crate) shape: Shape,
    /// The names of all columns.
    pub(crate) names: Vec<String>,
    pub(crate) groupings: Vec<Grouping>,
    pub(crate) key_kinds: Vec<(String, Stored)>,
    pub(crate) counters: Vec<String>,
    /// As in a [`Record`].
    pub(crate) composites: Vec<(String, Vec<String>)>,
    pub(crate) clocks: Vec<(String, Clock)>,
    /// The columns in which the rows of a key may differ.
    pub(crate) watched: Vec<Watched>,
    /// The number of columns that can be features.
    pub(crate) features: usize,
    /// What was guessed, and what was left out.
    pub(crate) notes: Vec<Warning>,
    pub(crate) formats: Formats,
}

/// The first batch of a table in one shape.
pub(crate) struct Head<'a> {
    pub(crate) table: &'a Table,
    pub(crate) batch: &'a Batch,
    pub(crate) shape: Shape,
    /// The hashes and values that have been worked out, to which planning adds.
    pub(crate) decoded: &'a mut Decoded,
}

impl ShapeSpec {
    /// Plans on those of the recipe's keys that the table has or, if none, on the keys that its head
    /// and its `indicators` show, and on the columns that are named like a key that is `wanted`.
    pub(crate) fn new(
        head: Head<'_>,
        indicators: Option<&Indicators>,
        recipe: &Recipe,
        wanted: Option<&WantedKeys>,
        sketcher: &Sketcher,
    ) -> Result<Self> {
        let Head { table, batch, shape, decoded } = head;
        let (columns, mut keys) = (table.columns(), named_keys(table, recipe));
        let (mut modeless, mut lacks_keys) = (Vec::new(), false);
        if keys.is_empty() {
            FoundKeys { keys, modeless } = find_keys(columns, batch, decoded, sketcher)?;
            modeless.retain(|&(_, at)| columns[at].kind == Some(Kind::Labels));
            modeless.sort_unstable();
            if let Some(indicators) = indicators {
                (keys, lacks_keys) = indicators.keys(keys);
            }
            let mut times = composites::needed(columns, batch)?;
            composites::add_keys(&mut keys, columns, &times);
            times.extend(
                (0..columns.len()).filter(|&at| columns[at].time.is_some() && columns[at].parts.is_empty()),
            );
            let find = |name: &str| {
                table
                    .find(name)
                    .ok()
                    .filter(|&at| matches!(columns[at].kind, Some(Kind::Labels | Kind::Numbers)))
            };
            for mut key in wanted.iter().flat_map(|it| &it.named).flat_map(|key| key.columns(find, &times)) {
                key.sort_unstable();
                add_new(&mut keys, &[key]);
            }
        }
        let with_kind = |at: usize| with_kind(columns, at);
        let features: Vec<(usize, Kind)> = (0..columns.len()).filter_map(with_kind).collect();
        let mut groupings = Vec::new();
        for key in &keys {
            let parts = expanded(columns, key);
            let has_mode = |at: usize| key.len() > 1 || modeless.binary_search(&(key[0], at)).is_err();
            let all = features
                .iter()
                .map(|&(at, _)| at)
                .filter(|&at| !parts.contains(&at) && has_mode(at))
                .collect();
            let holdings = match indicators {
                Some(indicators) => indicators.holdings(&parts, all),
                None => vec![(all, None)],
            };
            for time in by_grain(key, columns, batch, decoded, sketcher)? {
                groupings.extend(holdings.iter().map(|(held, split)| Grouping {
                    key: key.clone(),
                    time: time.clone(),
                    features: held.iter().copied().filter_map(with_kind).collect(),
                    split: split.clone(),
                }));
            }
        }
        let whole: Vec<_> =
            features.iter().copied().filter(|&(at, _)| columns[at].stored == Stored::Integer).collect();
        decoded.complete(batch, &[], &whole, sketcher)?;
        let counters =
            whole.iter().map(|&(at, _)| at).filter(|&at| decoded.numbers(at).is_some_and(counts_rows));
        let name = |at: usize| columns[at].name.clone();
        let parts = (0..columns.len()).filter(|at| keys.iter().any(|key| key.contains(at)));
        let composite = |at: usize| (name(at), columns[at].parts.iter().copied().map(name).collect());
        let names: Vec<String> = (0..columns.len()).map(name).collect();
        let notes = indicators.map(|found| notes::on_splits(found, &names, &groupings, lacks_keys));
        Ok(Self {
            shape,
            names,
            groupings,
            composites: parts.clone().filter(|&at| !columns[at].parts.is_empty()).map(composite).collect(),
            clocks: parts.clone().filter_map(|at| Some((name(at), table.clock(at)?))).collect(),
            watched: Watched::all(columns),
            key_kinds: parts.map(|at| (name(at), columns[at].stored)).collect(),
            // A table that is sorted by its ranks counts its rows with them, and they say something.
            counters: counters.map(name).filter(|name| !Name::new(name).is_rank()).collect(),
            features: features.len(),
            notes: notes.unwrap_or_default(),
            formats: Formats::new(),
        })
    }

    /// The spec by which an open table was sketched in this shape, from the cuts that an index has of it
    /// and the `features` of each.
    pub(crate) fn of_cuts(table: &Table, shape: Shape, cuts: &[Cut], features: &[Vec<String>]) -> Self {
        let names: Vec<String> = table.columns().iter().map(|column| column.name.clone()).collect();
        let places: HashMap<&String, usize> = names.iter().zip(0..).collect();
        let find = |names: &mut dyn Iterator<Item = &String>| -> Vec<usize> {
            names.filter_map(|name| places.get(name).copied()).collect()
        };
        let mut groupings: Vec<Grouping> = Vec::new();
        for (cut, features) in cuts.iter().zip(features).filter(|(cut, _)| cut.shape == shape) {
            let (key, by) =
                (find(&mut cut.key.iter()), find(&mut cut.filter.iter().map(|(column, _)| column)));
            let is_same = |last: &&mut Grouping| (&last.key, &last.time) == (&key, &cut.time);
            match groupings.last_mut().filter(is_same).and_then(|last| last.split.as_mut()) {
                Some(split) if split.by == by => split.most += 1,
                _ if key.len() < cut.key.len() => {}
                _ => groupings.push(Grouping {
                    key,
                    time: cut.time.clone(),
                    features: find(&mut features.iter())
                        .into_iter()
                        .filter_map(|at| with_kind(table.columns(), at))
                        .collect(),
                    split: (!by.is_empty()).then_some(Split { by, most: 1, is_optional: false }),
                }),
            }
        }
        Self { shape, names: names.clone(), groupings, ..Self::default() }
    }

    /// Adds a remark for the table's record.
    pub(crate) fn note(&mut self, note: Option<Warning>) {
        self.notes.splice(..0, note);
    }

    /// Leaves out what a query cannot join.
    pub(crate) fn narrow(&mut self, wanted: &WantedKeys) {
        let is_wanted = |grain: &Grain| *grain == Grain::Exact || wanted.grains.contains(grain);
        self.groupings.retain(|by| {
            (wanted.named.iter().any(|key| key.names.len() == by.key.len())
                || (wanted.lends && by.key.len() == 1))
                && by.time.as_ref().is_none_or(|time| time.serves.iter().any(is_wanted))
        });
    }

    /// Adds to a record what the spec says of the whole table.
    pub(crate) fn describe(&self, record: &mut Record) {
        record.features = record.features.max(self.features);
        add_new(&mut record.key_kinds, &self.key_kinds);
        add_new(&mut record.counters, &self.counters);
        add_new(&mut record.composites, &self.composites);
        add_new(&mut record.clocks, &self.clocks);
        add_new(&mut record.warnings, &self.notes);
    }

    /// The cut of a grouping's rows that have these labels.
    pub(crate) fn cut(&self, by: &Grouping, labels: &[String]) -> Cut {
        let columns = by.split.iter().flat_map(|split| self.named(&split.by));
        let filter = columns.zip(labels.iter().cloned()).collect();
        Cut { shape: self.shape, key: self.named(&by.key), time: by.time.clone(), filter }
    }

    /// An empty sample for each way in which rows are grouped, whatever the grain, if any column could divide them.
    pub(crate) fn samples(&self) -> Vec<KeySample> {
        let mut keys: Vec<(Vec<usize>, bool)> = Vec::new();
        for by in self.groupings.iter().filter(|by| !by.features.is_empty()) {
            add_new(&mut keys, &[(by.matched_columns(), by.time.is_some())]);
        }
        keys.retain(|(key, _)| self.watched.iter().any(|column| column.may_divide(key)));
        let is_feature =
            |at: usize| self.groupings.iter().any(|by| by.features.iter().any(|feature| feature.0 == at));
        let sample = |(key, has_time): (Vec<usize>, bool)| {
            let key = key.into_iter().map(|at| (at, self.names[at].clone())).collect();
            KeySample::new(self.shape, (key, has_time), &self.watched, is_feature)
        };
        keys.into_iter().map(sample).collect()
    }

    /// How many sketches each split may give.
    pub(crate) fn bounds(&self) -> Vec<Bound> {
        let bound = |by: &Grouping| {
            let (split, cut) = (by.split.as_ref()?, self.cut(by, &[]));
            Some(Bound { cut, by: self.named(&split.by), most: split.most, is_optional: split.is_optional })
        };
        self.groupings.iter().filter_map(bound).collect()
    }

    /// The columns whose cells are compared as keys: the parts of keys, and those that split rows.
    pub(crate) fn matched_columns(&self) -> Vec<usize> {
        self.groupings
            .iter()
            .flat_map(Grouping::matched_columns)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The columns that any grouping reads, with repeats.
    pub(crate) fn used_columns(&self) -> impl Iterator<Item = usize> {
        let features = self.groupings.iter().flat_map(|by| &by.features).map(|&(at, _)| at);
        self.matched_columns().into_iter().chain(features)
    }

    fn named(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&at| self.names[at].clone()).collect()
    }

    /// The time columns whose values may show a coarser grain than their spelling does.
    pub(crate) fn open_grains(&self) -> impl Iterator<Item = usize> {
        let open = |by: &Grouping| Some(by.key[by.time.as_ref().filter(|time| time.own < Grain::Year)?.part]);
        self.groupings.iter().filter_map(open).collect::<BTreeSet<_>>().into_iter()
    }
}

/// A column with its kind, if it can be a feature.
fn with_kind(columns: &[ColumnInfo], at: usize) -> Option<(usize, Kind)> {
    Some((at, columns[at].kind?))
}

/// Those of the recipe's keys that the table has.
pub(crate) fn named_keys(table: &Table, recipe: &Recipe) -> Vec<Vec<usize>> {
    let positions = |key: &Vec<String>| key.iter().map(|name| table.find(name).ok()).collect();
    let mut keys: Vec<Vec<usize>> = Vec::new();
    recipe.keys.iter().filter_map(positions).for_each(|key| add_new(&mut keys, &[key]));
    let whole_times = Vec::from_iter(keys.iter().filter_map(|key| collapsed(table.columns(), key)));
    add_new(&mut keys, &whole_times);
    keys
}

/// Whether numbers go up by one from 0 or 1.
fn counts_rows(numbers: &[f64]) -> bool {
    numbers.len() >= MIN_KEYS
        && [0.0, 1.0].contains(&numbers[0])
        && numbers.windows(2).all(|two| two[1] == two[0] + 1.0)
}
