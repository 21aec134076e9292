//! Reads a table once for all the joins that want something of it, and only in the columns that they want.

use mi_core::{AnyAggregator, Column, ColumnBuilder, Groups, Kind, MISSING_KEY};
use mi_sketch::Sketcher;
use mi_tables::{Batch, Formats, Grain, Scan, Source, SourceType, Table, Time, Warning};

use super::joined::{DAY, Joined};
use super::keys::Keys;
use super::large_integers::{Exact, LargeIntegers};
use super::types::{Dating, Join, KeyPair, Reading};
use crate::engine::Tracker;
use crate::reading::{
    BatchKeys, Filter, Frame, FrameReader, KeyPart, NO_KEY, NO_TIME, Side, for_each_batch, kind_of,
};
use crate::{Error, Result};

/// A column of values.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Values<'a> {
    pub(super) column: &'a str,
    pub(super) form: Form<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form<'a> {
    Cells,
    /// Its times as days since 1970, whatever their spelling.
    Days {
        is_zoned: bool,
    },
    /// The microsecond from which a row of each of its times is known.
    Known(&'a Dating),
}

/// What one join wants of its table, for some keys.
pub(super) struct Request<'a> {
    pub(super) join: &'a Join,
    pub(super) read: Reading,
    pub(super) keys: &'a Keys,
    /// What is aggregated for each key as the rows come. `None` is the number of rows.
    pub(super) folded: Vec<Option<(Values<'a>, &'a AnyAggregator)>>,
    /// The values and the keys that are kept of each row that joins.
    pub(super) kept: Vec<Values<'a>>,
    lent: Vec<&'a str>,
}

pub(super) struct Response {
    pub(super) folded: Vec<Joined>,
    pub(super) rows: KeptRows,
}

#[derive(Default)]
pub(super) struct KeptRows {
    /// The number of each one's key, and the time from which it was known if its table says that.
    pub(super) keys: Vec<u32>,
    pub(super) known: Vec<i64>,
    pub(super) values: Vec<(Column<'static>, SourceType)>,
    /// The keys that they lend.
    pub(super) frame: Frame,
}

impl<'a> Request<'a> {
    pub(super) fn new(join: &'a Join, read: Reading, keys: &'a Keys) -> Self {
        let lent = join.lent_to(join.through().map_or(&[], std::slice::from_ref)).collect();
        Self { join, read, keys, folded: Vec::new(), kept: Vec::new(), lent }
    }

    pub(super) fn lend(&mut self, columns: impl Iterator<Item = &'a str>) {
        columns.for_each(|column| self.lent.extend((!self.lent.contains(&column)).then_some(column)));
    }

    fn columns(&self) -> impl Iterator<Item = &str> {
        let values = self.folded.iter().flatten().map(|(values, _)| values).chain(&self.kept);
        self.join.columns().chain(values.map(|values| values.column)).chain(self.lent.iter().copied())
    }

    /// Whether two requests read one table in one way.
    pub(super) fn can_share(&self, other: &Self) -> bool {
        (&self.join.table, self.join.shape) == (&other.join.table, other.join.shape)
            && self.read.agrees_with(&other.read)
    }
}

/// Serves requests that [can share](Request::can_share) a scan of `source`, and says how their columns were read.
pub(super) fn scan(
    source: &Source,
    requests: &[&Request<'_>],
    sketcher: &Sketcher,
    tracker: &Tracker,
) -> Result<(Vec<Response>, Formats, Vec<Warning>)> {
    let formats: Formats = requests.iter().flat_map(|it| it.read.columns.clone()).collect();
    let columns: Vec<String> = requests.iter().flat_map(|it| it.columns()).map(str::to_owned).collect();
    let source = source.clone().shaped(requests[0].join.shape);
    let scan = Scan::new(&source, &requests[0].read.options).formats(&formats).only(&columns);
    let ((responses, formats), warnings) = scan.run(|table| {
        let mut joins: Vec<OpenJoin<'_>> =
            requests.iter().map(|request| OpenJoin::new(table, &source, request)).collect::<Result<_>>()?;
        for_each_batch(table, |batch| {
            let mut keys = BatchKeys::new(batch, sketcher);
            joins.iter_mut().try_for_each(|join| join.push(batch, &mut keys))?;
            tracker.rows_read(batch.len())
        })?;
        sketcher.health()?;
        let all = table.formats();
        let format =
            |name: &String| Ok((name.clone(), all[&table.columns()[table.find(name)?].name].clone()));
        let responses = joins.into_iter().map(|join| join.finish(table)).collect::<Result<_>>()?;
        Ok::<_, crate::Error>((responses, columns.iter().map(format).collect::<Result<_>>()?))
    })?;
    Ok((responses, formats, warnings))
}

/// A column of an open table.
#[derive(Clone, Copy)]
struct Input<'a> {
    column: usize,
    kind: Kind,
    form: Form<'a>,
}

impl<'a> Input<'a> {
    fn new(table: &Table, source: &Source, Values { column, form }: Values<'a>) -> Result<Self> {
        if form != Form::Cells {
            return Ok(Self { column: time_column(table, source, column)?, kind: Kind::Numbers, form });
        }
        let column = table.find(column)?;
        Ok(Self { column, kind: kind_of(table, source, column)?, form })
    }

    fn read(self, batch: &Batch, keys: &mut BatchKeys<'_>) -> Result<Column<'static>> {
        if self.form == Form::Cells {
            return Ok(batch.values(self.column)?);
        }
        let number = |time: &Option<Time>| match self.form {
            Form::Known(dating) => Some(dating.known_from((*time)?)? as f64),
            form => Some((*time)?.start(form == Form::Days { is_zoned: true }) as f64 / DAY),
        };
        let times = keys.times(self.column)?;
        Ok(times
            .with(times.values.iter().map(|time| number(time).unwrap_or(f64::NAN)).collect())
            .into_rows()
            .into())
    }
}

fn time_column(table: &Table, source: &Source, name: &str) -> Result<usize> {
    let column = table.find(name)?;
    table.columns()[column].time.map(|_| column).ok_or_else(|| Error::Column {
        table: source.name().to_owned(),
        column: name.to_owned(),
        problem: "no longer holds times, so it cannot say what was known when".to_owned(),
    })
}

/// The error for a column whose kind an aggregator does not take.
pub(super) fn wrong_kind(table: &str, column: &str, kind: Kind, aggregator: &AnyAggregator) -> Error {
    let problem = format!("has come to hold {kind}, which {:?} cannot aggregate", aggregator.info().name);
    Error::Column { table: table.to_owned(), column: column.to_owned(), problem }
}

struct Aggregate<'a> {
    input: Input<'a>,
    states: Groups,
    /// A count or a spread of dates is no date.
    keeps_type: bool,
    large: Option<LargeIntegers>,
}

impl<'a> Aggregate<'a> {
    fn new(table: &Table, source: &Source, input: Input<'a>, aggregator: &AnyAggregator) -> Result<Self> {
        let (info, name) = (aggregator.info(), &table.columns()[input.column].name);
        let states = aggregator
            .groups(input.kind)
            .map_err(|_| wrong_kind(source.name(), name, input.kind, aggregator))?;
        let keeps_type = info.keeps_lone_value && input.form == Form::Cells;
        let large = keeps_type
            .then(|| LargeIntegers::new(info.name, input.kind, &SourceType::of(table, input.column)));
        Ok(Self { input, states, keeps_type, large: large.flatten() })
    }
}

/// One way to join a table that is being read.
struct OpenJoin<'a> {
    request: &'a Request<'a>,
    key: Vec<KeyPart>,
    filter: Filter,
    /// For each wanted key, its group once the table has shown it; and the rows of each group.
    groups: Vec<u32>,
    sizes: Vec<u64>,
    folded: Vec<Option<Aggregate<'a>>>,
    time: Option<(usize, &'a Dating)>,
    kept: Vec<(Input<'a>, ColumnBuilder)>,
    lent: FrameReader,
    rows: KeptRows,
}

impl<'a> OpenJoin<'a> {
    fn new(table: &Table, source: &Source, request: &'a Request<'a>) -> Result<Self> {
        let join = request.join;
        let part = |pair: &KeyPair| {
            let column = table.find(&pair.right)?;
            // A lag also moves a time that is matched with what is not known for one.
            let period = pair.matching.period().filter(|_| table.columns()[column].time.is_some());
            Ok(KeyPart { column, grain: period.map_or(Grain::Exact, |(grain, _)| grain), side: Side::Lake })
        };
        let input = |values| Input::new(table, source, values);
        let folded = |wanted: &Option<_>| {
            wanted
                .map(|(values, aggregator)| Aggregate::new(table, source, input(values)?, aggregator))
                .transpose()
        };
        let kept = |&values| input(values).map(|input| (input, ColumnBuilder::new(input.kind, 0)));
        let time =
            |dating: &'a Dating| time_column(table, source, &dating.column).map(|column| (column, dating));
        let lent = |column: &&str| Ok((join.lent_name(column), table.find(column)?));
        Ok(Self {
            request,
            key: join.on.iter().map(part).collect::<Result<_>>()?,
            filter: Filter::new(table, &join.filter)?,
            groups: vec![NO_KEY; request.keys.count],
            sizes: Vec::new(),
            folded: request.folded.iter().map(folded).collect::<Result<_>>()?,
            time: join.dated.as_ref().filter(|dating| dating.through.is_none()).map(time).transpose()?,
            kept: request.kept.iter().map(kept).collect::<Result<_>>()?,
            lent: FrameReader::new(
                table,
                request.lent.iter().map(lent).collect::<Result<Vec<_>>>()?,
                usize::MAX,
            ),
            rows: KeptRows::default(),
        })
    }

    fn push(&mut self, batch: &Batch, keys: &mut BatchKeys<'_>) -> Result<()> {
        let rejected = self.filter.rejected(batch)?;
        if rejected.len() == batch.len() {
            return Ok(());
        }
        let mut hashes = if self.key.is_empty() { vec![0; batch.len()] } else { keys.key(&self.key)? };
        rejected.into_iter().for_each(|row| hashes[row] = MISSING_KEY);
        let number = |&hash: &u64| match self.key.is_empty() {
            true => (hash != MISSING_KEY).then_some(0),
            false => self.request.keys.numbers.get(&hash).copied(),
        };
        let members = Vec::from_iter((0..).zip(&hashes).filter_map(|(row, hash)| Some((row, number(hash)?))));
        if self.request.join.dated.is_some() || !self.request.lent.is_empty() {
            self.keep(batch, keys, &members)?;
        }
        if self.folded.is_empty() { Ok(()) } else { self.fold(batch, keys, members) }
    }

    /// `members` are rows, each with the number of its key.
    fn fold(&mut self, batch: &Batch, keys: &mut BatchKeys<'_>, mut members: Vec<(u32, u32)>) -> Result<()> {
        for (_, key) in &mut members {
            let group = &mut self.groups[*key as usize];
            if *group == NO_KEY {
                *group = self.sizes.len() as u32;
                self.sizes.push(0);
            }
            self.sizes[*group as usize] += 1;
            *key = *group;
        }
        for aggregate in self.folded.iter_mut().flatten() {
            let values = aggregate.input.read(batch, keys)?;
            aggregate.states.fold(&values, &members)?;
            if let Some(large) = &mut aggregate.large {
                large.fold((batch, aggregate.input.column), &values, &members)?;
            }
        }
        Ok(())
    }

    fn keep(&mut self, batch: &Batch, keys: &mut BatchKeys<'_>, members: &[(u32, u32)]) -> Result<()> {
        let rows = members.iter().map(|&(row, _)| row as usize);
        self.lent.push(batch, rows.clone(), keys.sketcher)?;
        self.rows.keys.extend(members.iter().map(|&(_, key)| key));
        if let Some((column, dating)) = self.time {
            let times = keys.times(column)?;
            let known = times
                .values
                .iter()
                .map(|time| time.and_then(|time| dating.known_from(time)).unwrap_or(NO_TIME));
            let known = times.with(known.collect()).into_rows();
            self.rows.known.extend(rows.clone().map(|row| known[row]));
        }
        self.kept
            .iter_mut()
            .try_for_each(|(input, kept)| Ok(kept.extend(&input.read(batch, keys)?, rows.clone())?))
    }

    fn finish(mut self, table: &Table) -> Result<Response> {
        let (groups, places) = (self.groups.iter().map(|&group| group as usize), &self.request.keys.of_row);
        let all = Vec::from_iter(0..self.sizes.len() as u32);
        let type_of = |input: Input<'_>, is_kept: bool| match is_kept && input.form == Form::Cells {
            true => SourceType::of(table, input.column),
            false => SourceType::COUNT,
        };
        let folded = |aggregate: Option<Aggregate<'_>>| {
            let Some(Aggregate { input, mut states, keeps_type, large }) = aggregate else {
                let sizes = groups.clone().map(|group| self.sizes.get(group).map_or(0, |&rows| rows));
                return Ok(Joined::of_numbers(Column::numbers(sizes), places));
            };
            let values = states.finish(&all)?.take(groups.clone());
            let (values, exact) = match large {
                Some(large) => large.finish(&self.groups, values),
                None => (values, Exact::default()),
            };
            Ok(Joined::new(values, places, type_of(input, keeps_type), exact))
        };
        let folded = self.folded.into_iter().map(folded).collect::<Result<_>>()?;
        for (input, kept) in self.kept {
            self.rows.values.push((kept.finish()?, type_of(input, true)));
        }
        Ok(Response { folded, rows: KeptRows { frame: self.lent.finish(), ..self.rows } })
    }
}
