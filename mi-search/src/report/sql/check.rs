//! Reads each file once, both as misketch does and as DuckDB does, and keeps for each column an expression
//! on which the two agree in every row. It holds one batch at a time.

use jiff::civil::DateTime;
use mi_core::{Column, KeyColumn, Value};
use mi_tables::{Batch, Formats, Grain, Scan, Source, Table, TableError, Time};

use super::file::{self, Cell, Type};
use super::quoting::{literal, quoted};
use super::steps::{self, EPOCH, Outcome, Step};
use super::whitelist::{self, KnownFormat, Role, Use};

/// A larger file is not read again for the sake of its SQL.
const MOST_BYTES: u64 = 64 << 20;
/// The most spellings of a missing value that an expression lists.
const MOST_MISSING: usize = 8;

/// The columns that DuckDB can be made to read as misketch does.
pub(super) struct Checks<'a>(Vec<(Use<'a>, Expression)>);

/// How DuckDB reads one column.
pub(super) struct Expression {
    /// What follows `FROM`.
    pub(super) from: String,
    pub(super) step: Step,
    name: String,
    stored: Type,
    missing: Missing,
}

/// The cells of a column that are missing to misketch and not to DuckDB.
#[derive(Default)]
struct Missing {
    /// Such as `NA` and -999.
    listed: Vec<String>,
    /// Whether typed numbers include NaN or an infinity.
    has_non_finite: bool,
}

impl Missing {
    /// `None` if SQL cannot name the cell too.
    fn add(&mut self, cell: Cell<'_>) -> Option<()> {
        let text = match cell {
            Cell::Null => return Some(()),
            Cell::Number(number) if !number.is_finite() => {
                self.has_non_finite = true;
                return Some(());
            }
            Cell::Number(number) => number.to_string().into(),
            _ => cell.text()?,
        };
        if !self.listed.iter().any(|known| *known == text) {
            self.listed.push(text.into_owned());
        }
        (self.listed.len() <= MOST_MISSING).then_some(())
    }
}

impl Expression {
    /// The SQL, if the file goes by the name `table`.
    pub(super) fn sql(&self, table: &str) -> String {
        let cell = format!("{table}.{}", quoted(&self.name));
        let listed = Vec::from_iter(self.missing.listed.iter().map(|text| literal(text)));
        let mut tests = Vec::new();
        // DuckDB takes `= 'NaN'` for false from the statistics of Parquet, which leave NaN out.
        tests.extend(self.missing.has_non_finite.then(|| format!("isfinite({cell})")));
        tests.extend((!listed.is_empty()).then(|| format!("{cell} NOT IN ({})", listed.join(", "))));
        let present = match (&tests[..], &listed[..]) {
            ([], _) => cell,
            ([_], [one]) => format!("nullif({cell}, {one})"),
            _ => format!("(CASE WHEN {} THEN {cell} END)", tests.join(" AND ")),
        };
        self.step.sql(&present, self.stored)
    }
}

impl<'a> Checks<'a> {
    pub(super) fn run(uses: impl Iterator<Item = Use<'a>>) -> Self {
        let mut scans: Vec<Vec<Use<'a>>> = Vec::new();
        for new in uses {
            match scans.iter_mut().find(|scan| scan.iter().all(|old| can_share(old, &new))) {
                Some(scan) if scan.contains(&new) => {}
                Some(scan) => scan.push(new),
                None => scans.push(vec![new]),
            }
        }
        Self(scans.iter().filter_map(|uses| scan(uses)).flatten().collect())
    }

    pub(super) fn get(&self, wanted: Use<'_>) -> Option<&Expression> {
        self.0.iter().find(|(checked, _)| *checked == wanted).map(|(_, expression)| expression)
    }
}

/// Whether two uses read one file in one way.
fn can_share(one: &Use<'_>, other: &Use<'_>) -> bool {
    (one.path, one.options) == (other.path, other.options)
        && (one.column != other.column || one.format == other.format)
}

fn scan<'a>(uses: &[Use<'a>]) -> Option<Vec<(Use<'a>, Expression)>> {
    let Use { path, options, .. } = *uses.first()?;
    path.metadata().ok().filter(|found| found.is_file() && found.len() <= MOST_BYTES)?;
    let formats: Formats =
        uses.iter().filter_map(|it| Some((it.column.to_owned(), it.format?.clone()))).collect();
    let (source, names) = (Source::path(path), Vec::from_iter(uses.iter().map(|it| it.column.to_owned())));
    let scan = Scan::new(&source, options).formats(&formats).only(&names);
    scan.run(|table| Ok::<_, TableError>(compare(table, uses))).ok()?.0
}

/// `None` if the two see other rows.
fn compare<'a>(table: &mut Table, uses: &[Use<'a>]) -> Option<Vec<(Use<'a>, Expression)>> {
    let (path, storage) = (uses.first()?.path, whitelist::storage(table.dialect())?);
    let from = file::call(path, storage)?;
    let mut rows = file::open(path, storage, &Vec::from_iter(uses.iter().map(|it| it.column)))?;
    let trial = |(place, used): (usize, &Use<'_>)| {
        let (column, stored) = (table.find(used.column).ok()?, rows.type_of(place)?);
        let format = KnownFormat::of(used.format.unwrap_or(&table.format(column)))?;
        let steps = steps::candidates(used.role, &format, stored);
        Some(Trial { place, column, role: used.role, stored, steps, missing: Missing::default() })
    };
    let mut trials: Vec<Trial> = uses.iter().enumerate().filter_map(trial).collect();
    while let Some(batch) = table.next_batch().ok()? {
        let mut read = Vec::new();
        trials.retain(|trial| trial.read(&batch).map(|column| read.push(column)).is_some());
        (!trials.is_empty()).then_some(())?;
        for row in 0..batch.len() {
            rows.advance()?.then_some(())?;
            for (trial, read) in trials.iter_mut().zip(&read) {
                trial.see(rows.cell(trial.place), read, row);
            }
        }
    }
    let passed = |Trial { place, stored, steps, missing, .. }| {
        let (name, from) = (uses[place].column.to_owned(), from.clone());
        Some((uses[place], Expression { from, step: *steps.first()?, name, stored, missing }))
    };
    (!rows.advance()?).then(|| trials.into_iter().filter_map(passed).collect())
}

/// One use of a column, with the steps that have been right so far.
struct Trial {
    /// Its place among the uses, and that of its column in misketch's table.
    place: usize,
    column: usize,
    role: Role,
    stored: Type,
    steps: Vec<Step>,
    missing: Missing,
}

/// What misketch made of a column of a batch.
enum Read {
    Keys(KeyColumn),
    Periods(Vec<Option<Time>>, Grain),
    Values(Column<'static>),
}

impl Trial {
    /// `None` once no step is left.
    fn read(&self, batch: &Batch) -> Option<Read> {
        match self.role {
            _ if self.steps.is_empty() => None,
            Role::Key(rules) => batch.keys(self.column, rules).ok().map(Read::Keys),
            Role::Period(grain) => batch.times(self.column).ok().map(|times| Read::Periods(times, grain)),
            Role::Value => batch.values(self.column).ok().map(Read::Values),
        }
    }

    fn see(&mut self, cell: Cell<'_>, read: &Read, row: usize) {
        if !read.is_missing(row) {
            self.steps.retain(|step| step.apply(cell).is_some_and(|outcome| read.equals(row, outcome)));
        } else if !self.steps.is_empty() && self.missing.add(cell).is_none() {
            self.steps.clear();
        }
    }
}

impl Read {
    fn is_missing(&self, row: usize) -> bool {
        match self {
            Self::Keys(keys) => keys.get(row).is_none(),
            Self::Periods(times, _) => times[row].is_none(),
            Self::Values(values) => values.get(row).is_none(),
        }
    }

    fn equals(&self, row: usize, outcome: Outcome<'_>) -> bool {
        // The two round a duration or a time of day at different points.
        let is_close = |one: f64, other: f64| (one - other).abs() <= 2.0 * f64::EPSILON * one.abs();
        match (self, outcome) {
            (Self::Keys(keys), Outcome::Text(text)) => keys.get(row) == Some(&text),
            (Self::Keys(keys), Outcome::Time(time)) => {
                let mut key = KeyColumn::new(keys.rules());
                key.push_instant(time.duration_since(EPOCH).as_nanos());
                keys.get(row) == key.get(0)
            }
            (Self::Periods(times, grain), Outcome::Time(time)) => {
                times[row].map(|time| time.period(*grain)) == period(time, *grain)
            }
            (Self::Values(values), outcome) => match (values.get(row), outcome) {
                (Some(Value::Label(label)), Outcome::Text(text)) => label == text,
                (Some(Value::Number(read)), Outcome::Number(number)) => is_close(read, number),
                (Some(Value::Number(days)), Outcome::Time(time)) => {
                    is_close(days, time.duration_since(EPOCH).as_secs_f64() / 86_400.0)
                }
                _ => false,
            },
            _ => false,
        }
    }
}

/// The period that `date_trunc` puts a time in, numbered as by [`Time::period`].
fn period(time: DateTime, grain: Grain) -> Option<i64> {
    let day = || time.date().duration_since(EPOCH.date()).as_hours() / 24;
    let month = 12 * i64::from(time.year()) + i64::from(time.month()) - 1;
    Some(match grain {
        Grain::Hour => 24 * day() + i64::from(time.hour()),
        Grain::Day => day(),
        Grain::Month => month,
        Grain::Quarter => month.div_euclid(3),
        Grain::Year => month.div_euclid(12),
        _ => return None,
    })
}
