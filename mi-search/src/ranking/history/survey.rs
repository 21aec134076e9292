//! Looks at a table for the columns that date its rows, and for what its other columns hold.

use foldhash::HashSet;
use mi_core::Kind;
use mi_tables::{Batch, Clock, ColumnInfo, Grain, GrainFinder, Name, Stored, Table, folded};

use crate::Result;
use crate::engine::Tracker;
use crate::reading::for_each_batch;

/// A column dates a table only if this share of the rows has a time there.
const NEARLY_ALL: f64 = 0.95;

pub(in crate::ranking) struct Survey {
    pub(super) times: Vec<TimeColumn>,
    pub(super) others: Vec<ValueColumn>,
    /// Whether periods stand across its header, so that only its long shape has them as times.
    pub(super) is_wide: bool,
    rows: u64,
}

pub(super) struct TimeColumn {
    pub(super) name: String,
    pub(super) clock: Option<Clock>,
    at: usize,
    spelled: Grain,
    finder: GrainFinder,
    /// The rows that have a time, and the sums of where their periods start and end.
    filled: u64,
    starts: f64,
    ends: f64,
}

pub(super) struct ValueColumn {
    pub(super) name: String,
    pub(super) kind: Kind,
    /// Whether it names things, though it may hold numbers.
    pub(super) is_id: bool,
    /// Of labels or IDs, how many different ones the first rows have, and the share of those rows that this is.
    pub(super) distinct: usize,
    pub(super) uniqueness: f64,
}

impl TimeColumn {
    /// The grain of the periods at whose ends its rows are known.
    pub(super) fn grain(&self) -> Grain {
        self.finder.grain().unwrap_or(self.spelled)
    }

    /// In microseconds since 1970.
    pub(super) fn mean(&self) -> f64 {
        self.starts / self.filled as f64
    }

    fn see(&mut self, batch: &Batch) -> Result<()> {
        let times = batch.times(self.at)?;
        self.finder.see(&times);
        for time in times.into_iter().flatten() {
            self.filled += 1;
            self.starts += time.start(false) as f64;
            self.ends += time.end(Grain::Exact, false) as f64;
        }
        Ok(())
    }
}

impl Survey {
    /// A column that was `named` as the table's time counts as one, whatever it is called.
    pub(super) fn new(table: &mut Table, named: Option<&str>, tracker: &Tracker) -> Result<Self> {
        let (columns, named) = (table.columns().to_vec(), named.and_then(|name| table.find(name).ok()));
        // Any count may lie between 1750 and 2100.
        let is_time = |at: usize, ColumnInfo { name, stored, time, .. }: &ColumnInfo| match time {
            Some(Grain::Year) if *stored == Stored::Integer => {
                named == Some(at) || Name::new(name).time().is_some()
            }
            other => other.is_some(),
        };
        let (mut survey, head) = (
            Self { times: Vec::new(), others: Vec::new(), is_wide: table.has_long_shape(), rows: 0 },
            table.next_batch()?,
        );
        let Some(head) = head else { return Ok(survey) };
        for (at, column) in columns.iter().enumerate() {
            let is_part = named != Some(at) && columns.iter().any(|other| other.parts.contains(&at));
            match (column.time.filter(|_| is_time(at, column)), column.kind) {
                _ if is_part => {}
                (Some(spelled), _) => survey.times.push(TimeColumn {
                    name: column.name.clone(),
                    clock: table.clock(at),
                    at,
                    spelled,
                    finder: GrainFinder::default(),
                    filled: 0,
                    starts: 0.0,
                    ends: 0.0,
                }),
                (None, Some(kind)) => survey.others.push(ValueColumn::new(column, kind, &head, at)?),
                (None, None) => {}
            }
        }
        // A column that is empty so far may yet get values, which starts the scan again.
        let late = (0..columns.len()).filter(|&at| columns[at].is_empty());
        table.select(&Vec::from_iter(survey.times.iter().map(|time| time.at).chain(late)));
        let mut see = |batch: &Batch| {
            survey.rows += batch.len() as u64;
            survey.times.iter_mut().try_for_each(|time| time.see(batch))?;
            tracker.rows_read(batch.len())
        };
        see(&head)?;
        drop(head);
        for_each_batch(table, see)?;
        survey.times.retain(|time| time.filled > 0);
        Ok(survey)
    }

    /// The times that nearly every row has.
    pub(super) fn full_times(&self) -> impl Iterator<Item = &TimeColumn> {
        self.times.iter().filter(|time| time.filled as f64 >= NEARLY_ALL * self.rows as f64)
    }

    /// A time that most rows have, or else a column of numbers that is named as a moment is.
    pub(super) fn unused_time(&self) -> Option<&String> {
        let is_moment =
            |name: &&String| ["timestamp", "datetime", "time", "date", "epoch"].contains(&&*folded(name));
        let numbers = self.others.iter().filter(|it| it.kind == Kind::Numbers).map(|it| &it.name);
        let partial = self.times.iter().filter(|time| 2 * time.filled > self.rows).map(|time| &time.name);
        partial.chain(numbers.filter(is_moment)).next()
    }

    /// The time that dates the rows. A row of a log is complete at its latest time, and where a key has
    /// one row, that begins to exist at its earliest. A year is neither, beside a date within it.
    pub(super) fn dating(&self, repeats: bool) -> Option<&TimeColumn> {
        let rank = |time: &TimeColumn| if repeats { -time.starts } else { time.ends } / time.filled as f64;
        self.full_times().min_by(|a, b| rank(a).total_cmp(&rank(b)))
    }
}

impl ValueColumn {
    /// The latest year that its name mentions, as `income_2021` does.
    pub(super) fn year(&self) -> Option<i16> {
        let numbers =
            self.name.split(|letter: char| !letter.is_ascii_digit()).filter(|digits| digits.len() == 4);
        numbers.filter_map(|digits| digits.parse().ok()).filter(|year| (1900..=2100).contains(year)).max()
    }

    fn new(column: &ColumnInfo, kind: Kind, head: &Batch, at: usize) -> Result<Self> {
        let is_id = column.stored == Stored::Integer && Name::new(&column.name).is_id();
        let distinct = match (is_id || kind == Kind::Labels).then(|| head.values(at)).transpose()? {
            Some(mi_core::Column::Labels(labels)) => labels.codes().iter().collect::<HashSet<_>>().len(),
            Some(ids) => ids.try_numbers()?.iter().map(|id| id.to_bits()).collect::<HashSet<_>>().len(),
            None => 0,
        };
        Ok(Self {
            name: column.name.clone(),
            kind,
            is_id,
            distinct,
            uniqueness: distinct as f64 / head.len() as f64,
        })
    }
}
