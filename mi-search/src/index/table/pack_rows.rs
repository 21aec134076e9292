//! Stores a table's rows once, in place of the sketches that can be made from them.

use foldhash::HashMap;
use mi_core::{AnyAggregator, Column};
use mi_sketch::Sketcher;
use mi_tables::Grain;

use super::layout::{Block, CutHead, FeatureHead, Form, Group};
use super::packer::Packer;
use super::rows::{built_in_aggregator, built_in_sketcher, keys_of};
use crate::sketching::{GroupedCut, SmallTable};

/// A listed key's hash takes the room of about so many values.
const HASH_CELLS: usize = 3;

/// Stores the rows if they take clearly less room than the sketches. Gives the head of each cut that
/// is then made from them.
pub(super) fn where_smaller(small: &SmallTable, packer: &mut Packer) -> Vec<Option<CutHead>> {
    let mut built_in = HashMap::default();
    let mut is_built_in = |by: &AnyAggregator| {
        let find = || built_in_aggregator(by.info().name, &by.chosen_options()).is_some();
        *built_in.entry(by.info().name).or_insert_with(find)
    };
    let fits: Vec<bool> =
        small.cuts.iter().map(|cut| cut.features.iter().all(|(_, by)| is_built_in(by))).collect();
    let (mut listed, mut is_used) = (0, vec![false; small.names.len()]);
    for (GroupedCut { parts, features, grouped, .. }, _) in
        small.cuts.iter().zip(&fits).filter(|(_, fits)| **fits)
    {
        let values = if grouped.is_lone() {
            features.chunk_by(|a, b| a.0 == b.0).count()
        } else {
            features.len() * 5 / 4
        };
        listed += grouped.hashes.len() * (HASH_CELLS + values);
        parts
            .iter()
            .map(|part| part.0)
            .chain(features.iter().map(|feature| feature.0))
            .for_each(|at| is_used[at] = true);
    }
    let cells = small.rows * is_used.into_iter().filter(|&is_used| is_used).count();
    let is_smaller = 5 * cells < 4 * listed;
    let Some(sketcher) = is_smaller.then(|| built_in_sketcher(&small.kit.sketcher.scheme())).flatten() else {
        return vec![None; small.cuts.len()];
    };
    packer.layout.rows = small.rows;
    let (columns, parts, features) = Default::default();
    let mut rows = Rows { small, packer, sketcher, columns, parts, features };
    small.cuts.iter().zip(fits).map(|(cut, fits)| fits.then(|| rows.cut(cut))).collect()
}

/// The rows of a table, and which of them are stored so far.
struct Rows<'a> {
    small: &'a SmallTable,
    packer: &'a mut Packer,
    sketcher: Sketcher,
    columns: HashMap<usize, Block>,
    parts: HashMap<(usize, Grain), (Block, Form)>,
    /// The position in the layout of each column under each aggregator.
    features: HashMap<(usize, &'static str), usize>,
}

impl Rows<'_> {
    /// Stores what a cut needs.
    fn cut(&mut self, GroupedCut { parts, features, grouped, .. }: &GroupedCut) -> CutHead {
        let part = |&part: &(usize, Grain)| {
            let stored = self.parts.get(&part).copied().unwrap_or_else(|| self.part(part));
            *self.parts.entry(part).or_insert(stored)
        };
        let parts = parts.iter().map(part).collect();
        self.packer.group(Group::FromRows(parts), &grouped.hashes);
        CutHead {
            features: features.iter().map(|(at, by)| self.feature(*at, by)).collect(),
            group: self.packer.layout.groups.len() - 1,
            threshold: grouped.threshold,
            rows: self.small.rows as u64,
            missing_keys: grouped.missing,
            listed: None,
        }
    }

    fn feature(&mut self, at: usize, by: &AnyAggregator) -> usize {
        if let Some(&known) = self.features.get(&(at, by.info().name)) {
            return known;
        }
        let (name, agg, column) =
            (self.small.names[at].clone(), by.info().name.to_owned(), Some(self.column(at)));
        let number = self.packer.feature(FeatureHead { name, agg, options: by.chosen_options(), column });
        *self.features.entry((at, by.info().name)).or_insert(number)
    }

    fn column(&mut self, at: usize) -> Block {
        let store = || self.packer.block(|output| output.column(&self.small.decoded.values[&at], None));
        *self.columns.entry(at).or_insert_with(store)
    }

    /// Stores a part of a key in the first form that gives its hashes.
    fn part(&mut self, (at, grain): (usize, Grain)) -> (Block, Form) {
        let decoded = &self.small.decoded;
        let (coded, times) = (decoded.hashes[&(at, grain)].coded(), decoded.times.get(&at));
        let gives = |column: &Column<'_>, form| {
            keys_of(column, form, &self.sketcher).is_some_and(|keys| keys.by_row().eq(coded.by_row()))
        };
        // The value of a date is the number of its day.
        let forms = &[Form::Values, Form::Periods(Grain::Day)][..1 + usize::from(times.is_some())];
        let values = decoded.values.get(&at).filter(|_| grain <= Grain::Day);
        if let Some(&form) = values.and_then(|values| forms.iter().find(|&&form| gives(values, form))) {
            return (self.column(at), form);
        }
        if let Some(times) = times {
            let periods = times.values.iter().map(|time| {
                time.filter(|time| time.serves(grain)).map_or(f64::NAN, |time| time.period(grain) as f64)
            });
            let periods = Column::from(times.with(periods.collect()).into_rows());
            if gives(&periods, Form::Periods(grain)) {
                return (self.packer.block(|output| output.column(&periods, None)), Form::Periods(grain));
            }
        }
        let block = self.packer.block(|output| {
            output.codes(&coded.codes, coded.hashes.len());
            output.integers(&coded.hashes);
        });
        (block, Form::Hashes)
    }
}
