//! Stores a table's rows once, in place of the sketches that can be made from them.

use foldhash::HashMap;
use mi_core::{Column, MISSING_KEY};
use mi_sketch::{CandidateSketch, Feature, Sketcher};
use mi_tables::{Grain, Shape};

use super::pack::Packer;
use super::rows::{Coded, Grouped, built_in_aggregator, built_in_sketcher};
use super::{Block, CutHead, Form, Group};
use crate::sketching::{Cut, Sketched};

/// A listed key's hash takes the room of about so many values.
const HASH_CELLS: usize = 3;

/// The rows of a table that came in one batch, and which of them are stored so far.
pub(super) struct Rows<'a> {
    table: &'a Sketched,
    sketcher: Sketcher,
    /// `None` for a name that two columns have.
    positions: HashMap<&'a str, Option<usize>>,
    columns: HashMap<usize, Block>,
    parts: HashMap<(usize, Grain), ((Block, Form), Coded)>,
    /// Whether each aggregator is built in.
    aggregators: HashMap<&'a str, bool>,
}

impl<'a> Rows<'a> {
    /// `None` unless the rows are at hand, and take clearly less room than the sketches made of them.
    pub(super) fn if_smaller(table: &'a Sketched, cuts: &[(&'a Cut, &'a CandidateSketch)]) -> Option<Self> {
        let (names, _) = table.rows.as_ref()?;
        let (mut positions, columns, parts, aggregators) = <(HashMap<_, _>, _, _, _)>::default();
        for (at, name) in names.iter().enumerate() {
            positions.entry(name.as_str()).and_modify(|twin| *twin = None).or_insert(Some(at));
        }
        let sketcher = built_in_sketcher(cuts.first()?.1.scheme())?;
        let mut rows = Self { table, sketcher, positions, columns, parts, aggregators };
        let (mut listed, mut is_used) = (0, vec![false; names.len()]);
        for (cut, sketch) in cuts {
            let Some((key, features)) = rows.columns_of(cut, sketch) else { continue };
            let (keys, is_lone) =
                (sketch.key_hashes().len(), sketch.key_rows().iter().all(|&rows| rows == 1));
            let values =
                if is_lone { features.chunk_by(|a, b| a == b).count() } else { features.len() * 5 / 4 };
            listed += keys * (HASH_CELLS + values);
            key.into_iter().chain(features).for_each(|at| is_used[at] = true);
        }
        let cells = table.record.rows as usize * is_used.into_iter().filter(|&is_used| is_used).count();
        (5 * cells < 4 * listed).then_some(rows)
    }

    /// The positions of a cut's key and features, if it could be made from the rows.
    fn columns_of(&mut self, cut: &Cut, sketch: &'a CandidateSketch) -> Option<(Vec<usize>, Vec<usize>)> {
        let (_, decoded) = self.table.rows.as_ref()?;
        if cut.shape != Shape::Stored || !cut.filter.is_empty() || sketch.rows() != self.table.record.rows {
            return None;
        }
        let position = |name: &str| *self.positions.get(name)?;
        let column = |feature: &'a Feature| {
            let find = || built_in_aggregator(feature.agg(), feature.agg_options()).is_some();
            let is_built_in = *self.aggregators.entry(feature.agg()).or_insert_with(find);
            let is_there =
                |at: &usize| decoded.values.get(at).is_some_and(|all| all.len() as u64 == sketch.rows());
            position(feature.name()).filter(|at| is_built_in && is_there(at))
        };
        let features = sketch.features().iter().map(column).collect::<Option<_>>()?;
        Some((cut.key.iter().map(|name| position(name)).collect::<Option<_>>()?, features))
    }

    /// Stores what a cut needs, if that gives its keys again.
    pub(super) fn pack(
        &mut self,
        cut: &Cut,
        sketch: &'a CandidateSketch,
        packer: &mut Packer,
    ) -> Option<CutHead> {
        let (key, features) = self.columns_of(cut, sketch)?;
        let grain = |part| cut.time.as_ref().filter(|time| time.part == part).map(|time| time.serves[0]);
        let key: Vec<_> =
            key.into_iter().zip(0..).map(|(at, part)| (at, grain(part).unwrap_or(Grain::Exact))).collect();
        for &part in &key {
            if !self.parts.contains_key(&part) {
                let stored = self.part(part, packer)?;
                self.parts.insert(part, stored);
            }
        }
        let (stored, parts): (Vec<_>, Vec<_>) =
            key.iter().map(|part| &self.parts[part]).map(|(a, b)| (*a, b)).unzip();
        let grouped = Grouped::new(&parts, sketch.threshold(), &self.sketcher)?;
        if (&grouped.hashes[..], &grouped.rows[..]) != (sketch.key_hashes(), sketch.key_rows()) {
            return None;
        }
        let columns: Vec<Block> =
            features.into_iter().map(|at| self.column(at, packer)).collect::<Option<_>>()?;
        packer.group(Group::FromRows(stored), sketch.key_hashes());
        Some(packer.head(sketch, &columns, None))
    }

    fn column(&mut self, at: usize, packer: &mut Packer) -> Option<Block> {
        let values = self.table.rows.as_ref()?.1.values.get(&at)?;
        Some(*self.columns.entry(at).or_insert_with(|| packer.block(|output| output.column(values, None))))
    }

    /// Stores a part of a key in the first form that gives its hashes.
    fn part(&mut self, (at, grain): (usize, Grain), packer: &mut Packer) -> Option<((Block, Form), Coded)> {
        let (_, decoded) = self.table.rows.as_ref()?;
        let hashes = decoded.hashes.get(&(at, grain)).filter(|hashes| hashes.len() == packer.layout.rows)?;
        let gives = |column: &Column<'_>, form| {
            let coded = Coded::of_column(column, form, &self.sketcher)?;
            coded.by_row().eq(hashes.iter().copied()).then_some((form, coded))
        };
        // The value of a date is the number of its day.
        let forms = [Form::Values, Form::Periods(Grain::Day)];
        let values = decoded.values.get(&at).filter(|_| grain <= Grain::Day);
        let is_time = decoded.times.contains_key(&at);
        let of_values =
            |values| forms[..1 + usize::from(is_time)].iter().find_map(|&form| gives(values, form));
        if let Some((form, coded)) = values.and_then(of_values) {
            return Some(((self.column(at, packer)?, form), coded));
        }
        if let Some(times) = decoded.times.get(&at) {
            let periods =
                Column::optional_numbers(times.iter().map(|time| time.map(|time| time.period(grain))));
            if let Some((form, coded)) = gives(&periods, Form::Periods(grain)) {
                return Some(((packer.block(|output| output.column(&periods, None)), form), coded));
            }
        }
        let (mut known, mut coded) = (HashMap::default(), Coded { codes: Vec::new(), hashes: Vec::new() });
        for &hash in hashes {
            let new = || {
                coded.hashes.push(hash);
                coded.hashes.len() as u32 - 1
            };
            coded.codes.push(if hash == MISSING_KEY {
                u32::MAX
            } else {
                *known.entry(hash).or_insert_with(new)
            });
        }
        let block = packer.block(|output| {
            output.codes(&coded.codes, coded.hashes.len());
            output.integers(&coded.hashes);
        });
        Some(((block, Form::Hashes), coded))
    }
}
