//! Brings the tables of a lake before the scorer: from an index, or by reading them.

use std::sync::{Arc, OnceLock};

use mi_tables::Stored;
use rayon::prelude::*;

use super::exclusions::Exclusions;
use super::links::lendable;
use super::overlap::Sampled;
use super::score::{Scored, Scorer};
use super::table::Outcome;
use crate::engine::Tracker;
use crate::index::{Opened, Selected};
use crate::lake::passed_over;
use crate::lists::add_new;
use crate::notice::{Note, NoticeKind};
use crate::options::{Recipe, same_key};
use crate::query::ProbeKey;
use crate::reading::{Declared, Listed, SameFile};
use crate::sketching::{Cut, Known, Record, TableSketcher, TableSketches, WantedKeys};
use crate::{Error, Index, Lake, Result, Source};

/// Only among so few tables of an index is it worth reading other keys, to tell whether a hop would help.
const FEW_TABLES: usize = 32;

/// What came of a whole lake.
#[derive(Default)]
pub(crate) struct Gathered {
    /// By name. An index gives only the tables that may share keys, and those with a problem.
    pub(crate) outcomes: Vec<Outcome>,
    /// What could not even be listed.
    pub(super) unlisted: Vec<Note>,
    /// What is said of the files that are no tables.
    pub(super) passed_over: Option<Note>,
    pub(crate) tables: usize,
    /// Whether some table may share keys that its sketch does not show.
    pub(super) could_miss: bool,
    /// The oldest format of an index's tables, if that is not today's.
    pub(super) old_format: Option<u32>,
    /// The name under which the lake has the query's own file, which was left out.
    pub(super) own_file: Option<String>,
}

impl Gathered {
    fn place(&self, table: &str) -> Result<usize, usize> {
        self.outcomes.binary_search_by(|outcome| (*outcome.record.name).cmp(table))
    }

    pub(super) fn outcome(&self, table: &str) -> Option<&Outcome> {
        self.place(table).ok().map(|at| &self.outcomes[at])
    }

    /// Adds what came of the tables that join further keys.
    pub(super) fn absorb(&mut self, other: Self) {
        for outcome in other.outcomes.into_iter().filter(|outcome| outcome.joins) {
            match self.place(&outcome.record.name) {
                Ok(at) => self.outcomes[at].absorb(outcome),
                Err(at) => self.outcomes.insert(at, Outcome { accidents: Vec::new(), ..outcome }),
            }
        }
    }

    /// Adds columns to the outcomes of their tables.
    pub(super) fn add_scored(&mut self, all: Vec<Scored>) {
        for scored in all {
            self.place(&scored.hit.table)
                .into_iter()
                .for_each(|at| self.outcomes[at].scored.push(scored.clone()));
        }
    }

    /// Leaves out the joins of these keys of the probe to one column of a table.
    pub(super) fn forget(&mut self, table: &str, keys: &[usize], column: &String) {
        if let Ok(at) = self.place(table) {
            self.outcomes[at].drop_joins(|key, columns| keys.contains(&key) && columns.contains(column));
        }
    }

    /// The tables that were not scored, and why.
    pub(crate) fn skipped(&self) -> impl Iterator<Item = Note> {
        let reason = |outcome: &Outcome| Some(outcome.skip_reason.clone()?.of(&outcome.record.name));
        self.outcomes.iter().filter_map(reason).chain(self.unlisted.iter().cloned())
    }
}

pub(super) struct Gatherer<'a> {
    pub(super) scorer: Scorer<'a>,
    /// Whether a table of an index is read again, if it can be, when its sketches are too thin to score.
    pub(super) reads_thin: bool,
    pub(super) query_file: &'a SameFile,
    pub(super) exclusions: &'a Exclusions,
    pub(super) declared: &'a Declared,
    pub(super) tracker: &'a Tracker,
}

impl Gatherer<'_> {
    pub(super) fn gather(&self, lake: &Lake, recipe: &Recipe) -> Result<Gathered> {
        let mut gathered = match lake.index() {
            Some(index) => self.gather_index(index)?,
            None => self.gather_tables(lake, recipe)?,
        };
        gathered.outcomes.sort_by(|a, b| a.record.name.cmp(&b.record.name));
        Ok(gathered)
    }

    /// Reads some tables of the lake, also if that is an index.
    pub(super) fn gather_again(&self, lake: &Lake, records: &[Arc<Record>]) -> Result<Gathered> {
        let wanted = self.scorer.probe.wanted(self.scorer.options);
        self.tracker.expect_tables(records.len());
        let read = |record: &Arc<Record>| {
            let in_memory = |source: &Source| {
                let listed = Listed { name: record.name.clone(), source: source.clone(), file: None };
                (listed, Recipe::from_text(&record.recipe).unwrap_or_default())
            };
            match record.reopen().ok().or_else(|| lake.source(&record.name).map(in_memory)) {
                Some((listed, recipe)) => self.read(&listed, &recipe, &wanted, Known::Nothing),
                None => Ok(Outcome::skipped(Arc::clone(record), None)),
            }
        };
        Ok(Gathered {
            outcomes: records.par_iter().with_max_len(1).map(read).collect::<Result<_>>()?,
            ..Gathered::default()
        })
    }

    fn gather_tables(&self, lake: &Lake, recipe: &Recipe) -> Result<Gathered> {
        let (mut listed, mut unlisted, mut unread) = lake.list();
        unread.retain(|file| {
            !self.exclusions.has_table(&file.name) && !self.query_file.is_in(Some(&file.path))
        });
        let wanted = self.scorer.probe.wanted(self.scorer.options);
        let tables = listed.len();
        listed.retain(|table| !self.exclusions.has_table(&table.name));
        unlisted.retain(|note| !note.table.as_ref().is_some_and(|table| self.exclusions.has_table(table)));
        let (own, listed): (Vec<_>, Vec<_>) = listed
            .into_iter()
            .partition(|table| self.query_file.is_in(table.file.as_ref().map(|(path, _)| path.as_path())));
        self.tracker.expect_tables(listed.len());
        let read =
            listed.par_iter().with_max_len(1).map(|table| self.read(table, recipe, &wanted, Known::Nothing));
        let outcomes: Vec<Outcome> = read.collect::<Result<_>>()?;
        let could_miss = outcomes.iter().any(|outcome| outcome.could_miss);
        Ok(Gathered {
            outcomes,
            unlisted,
            passed_over: passed_over::note(&unread),
            tables,
            could_miss,
            old_format: None,
            own_file: own.into_iter().next().map(|table| table.name),
        })
    }

    fn read(
        &self,
        table: &Listed,
        recipe: &Recipe,
        wanted: &WantedKeys,
        known: Known<'_>,
    ) -> Result<Outcome> {
        let sketcher =
            TableSketcher { kit: self.scorer.kit, recipe, wanted: Some(wanted), tracker: self.tracker };
        let sketched = sketcher.sketch_or_skip(table, known)?;
        self.declared.see(&recipe.read, sketched.used_columns());
        let mut keys: Vec<_> = sketched.small().map(|(small, cut)| small.keys(cut)).collect::<Result<_>>()?;
        let TableSketches { record, sketches, wanted, small, .. } = sketched;
        keys.extend(sketches.into_iter().zip(wanted.into_iter().map(Some)));
        let cuts: Vec<_> =
            keys.into_iter().enumerate().map(|(cut, (all, wanted))| Sampled { cut, all, wanted }).collect();
        let touched = cuts.iter().filter(|sampled| !sampled.matched().key_hashes().is_empty());
        let touched: Vec<usize> = touched.map(|sampled| sampled.cut).collect();
        let with_features = |cut: usize, sketch| {
            small.as_ref().and_then(|small| Some(small.sketch(small.cuts.get(cut)?))).unwrap_or(Ok(sketch))
        };
        let named = has_named_keys(&record, recipe);
        let outcome = self.scorer.table(Arc::new(record), cuts, named, &with_features)?;
        Ok(outcome.touched_by(self.scorer.probe, &touched))
    }

    /// Scores a table of an index by its sketches or, if `wanted` is given and they will not do, by reading it.
    /// If it is one of `few`, the keys that it could lend are looked at too.
    fn stored(&self, table: &Opened<'_>, wanted: Option<&WantedKeys>, few: bool) -> Result<Outcome> {
        let (probe, record) = (self.scorer.probe, &table.record);
        let mut outcome = if self.scorer.options.exact && record.problem.is_none() {
            None
        } else {
            let meets = |cut: &Cut| {
                probe.sought().iter().any(|key| key.meets(cut, &probe.options).is_some())
                    || (probe.way_without_columns().is_some() && cut.is_of_time())
            };
            let mut cuts = Vec::from_iter(
                table.cuts.iter().copied().filter(|&cut| record.cuts.get(cut).is_none_or(meets)),
            );
            let joined = cuts.first().and_then(|&cut| record.cuts.get(cut)).filter(|_| few);
            add_new(
                &mut cuts,
                &Vec::from_iter(joined.iter().flat_map(|cut| lendable(record, cut, &[])).map(|it| it.cut)),
            );
            let cuts = cuts
                .into_iter()
                .map(|cut| Ok(Sampled { cut, all: table.keys(cut)?, wanted: None }))
                .collect::<Result<_>>()?;
            let named =
                Recipe::from_text(&record.recipe).is_some_and(|recipe| has_named_keys(record, &recipe));
            let outcome = self
                .scorer
                .table(Arc::clone(record), cuts, named, &|cut, keys| table.with_features(cut, keys))?;
            Some(outcome.touched_by(probe, &table.cuts))
        };
        let is_open =
            outcome.as_ref().is_none_or(|outcome| !outcome.joins && (outcome.could_miss || outcome.is_thin));
        let problem = match wanted.filter(|_| is_open).map(|wanted| (wanted, record.reopen())) {
            Some((wanted, Ok((listed, recipe)))) => {
                let features = table.features()?.filter(|_| record.problem.is_none());
                let is_unseen = features.is_some() && outcome.as_ref().is_some_and(|it| !it.is_thin);
                if !is_unseen || self.hides_keys(table, (&listed, &recipe), wanted)? {
                    let known = features.as_ref().map_or(Known::Nothing, |it| Known::Indexed(record, it));
                    return self.read(&listed, &recipe, wanted, known);
                }
                outcome.iter_mut().for_each(|outcome| outcome.could_miss = false);
                None
            }
            other => {
                other.and_then(|(_, reopened)| reopened.err()).map(|why| NoticeKind::Unreadable.note(why))
            }
        };
        self.tracker.table_done()?;
        Ok(outcome.unwrap_or_else(|| Outcome::skipped(Arc::clone(record), problem)))
    }

    /// Whether a table has any of the query's keys where its sketches could not show that. It reads only those columns.
    fn hides_keys(
        &self,
        table: &Opened<'_>,
        (listed, recipe): (&Listed, &Recipe),
        wanted: &WantedKeys,
    ) -> Result<bool> {
        let (probe, mut record) =
            (self.scorer.probe, Record { cuts: Vec::new(), ..Record::clone(&table.record) });
        for &at in &table.cuts {
            let cut = Cut { filter: Vec::new(), ..table.record.cuts[at].clone() };
            let texts = cut
                .key
                .iter()
                .filter(|name| record.key_kinds.contains(&((*name).clone(), Stored::Text)))
                .count();
            let fits =
                |key: &ProbeKey| key.meets(&cut, &probe.options).is_some() && key.text_parts() <= texts;
            if probe.sought().iter().any(fits) && probe.could_miss(cut.key.len(), table.keys(at)?.threshold())
            {
                add_new(&mut record.cuts, &[cut]);
            }
        }
        if record.cuts.is_empty() {
            return Ok(false);
        }
        let sketcher =
            TableSketcher { kit: self.scorer.kit, recipe, wanted: Some(wanted), tracker: self.tracker };
        let no_features = vec![Vec::new(); record.cuts.len()];
        match sketcher.sketch(listed, Known::Indexed(&record, &no_features)) {
            // Reading it in full will say what is wrong.
            Err(Error::Table(_)) => Ok(true),
            sketched => Ok(sketched?.has_wanted_keys()),
        }
    }

    fn gather_index(&self, index: &Index) -> Result<Gathered> {
        let (probe, exact) = (self.scorer.probe, self.scorer.options.exact);
        let could_miss = |arity, threshold| probe.could_miss(arity, threshold);
        // A full join also reads the tables that are too large for their sketches to rule them out.
        let also = |arity, threshold| {
            ((exact || self.reads_thin) && could_miss(arity, threshold))
                || (arity == 1 && probe.way_without_columns().is_some())
        };
        // A table that is selected by chance would be read in vain, or named because its source is gone.
        let selected = if exact {
            index.select_strictly(&probe.hashes(), also)
        } else {
            index.select(&probe.hashes(), also)
        }?;
        let wanted = (exact || self.reads_thin).then(|| probe.wanted(self.scorer.options));
        self.tracker.expect_tables(selected.len());
        let own_file = OnceLock::new();
        let score = |table: &Selected| {
            let (place, table) = (Some(table.place()), table.open()?);
            let is_own = self.query_file.is_in(table.record.path().as_deref());
            if is_own {
                own_file.get_or_init(|| table.record.name.clone());
            }
            if is_own || self.exclusions.has_table(&table.record.name) {
                return self.tracker.table_done().map(|()| None);
            }
            Ok(Some(Outcome { place, ..self.stored(&table, wanted.as_ref(), selected.len() <= FEW_TABLES)? }))
        };
        let outcomes: Vec<_> = selected.par_iter().with_max_len(4).map(score).collect::<Result<_>>()?;
        Ok(Gathered {
            outcomes: outcomes.into_iter().flatten().collect(),
            unlisted: Vec::new(),
            passed_over: None,
            tables: index.len(),
            could_miss: !exact && index.any_sketch(could_miss),
            old_format: index.old_format().filter(|&format| !exact || format > 1),
            own_file: own_file.into_inner(),
        })
    }
}

/// Whether a table was sketched on keys that someone named.
fn has_named_keys(record: &Record, recipe: &Recipe) -> bool {
    record.cuts.first().is_some_and(|cut| recipe.keys.iter().any(|named| same_key(named, &cut.key)))
}
