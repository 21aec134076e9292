//! Keys and values from the arrays that hold one column of a batch.

use std::fmt::Write;

use arrow_array::{Array, ArrayRef};
use arrow_schema::{DataType, Field};
use jiff::tz::TimeZone;
use mi_core::ndarray::Array2;
use mi_core::{Column, KeyColumn, KeyRules, Kind, LabelsBuilder};

use super::scalar::{Family, Scalar, for_each};
use crate::cell::{self, Extra};
use crate::date::{EPOCH, NANOS_PER_DAY};
use crate::grid::{Grid, Span};
use crate::infer::{Declared, Reading, Syntax, Timing};
use crate::{Grain, Result, Stored, TableError, Time, number};

pub(crate) fn visit(arrays: &[ArrayRef], mut visit: impl FnMut(Scalar<'_>)) -> Result<()> {
    arrays.iter().try_for_each(|array| for_each(array, &mut visit))
}

/// Copies a column of text or of numbers, so that it is read as the cells of a text file are.
pub(crate) fn grid(arrays: &[ArrayRef]) -> Result<Grid> {
    let mut grid = Grid { width: 1, ..Grid::default() };
    visit(arrays, |cell| {
        let start = grid.text.len();
        match cell {
            Scalar::Text(text) => grid.text.push_str(text),
            Scalar::Null => {}
            number => grid.text.push_str(&number.number().to_string()),
        }
        grid.spans.push(Span::new(start, grid.text.len()));
    })?;
    if grid.text.len() >= Span::EDITED as usize {
        return Err(TableError::limit("one batch of a column holds more than the limit of 2 GiB of text"));
    }
    Ok(grid)
}

/// Whether some cell is a list with items. Lists in an encoding that cannot be read have none.
pub(crate) fn has_lists(arrays: &[ArrayRef]) -> bool {
    let mut any = false;
    visit(arrays, |cell| any |= matches!(cell, Scalar::List(list) if !list.is_empty())).is_ok() && any
}

/// Decides on a column that is not text from its first batch, and gives the width of its vectors.
/// `is_all` says that no batch follows.
pub(crate) fn decide(
    field: &Field,
    arrays: &[ArrayRef],
    declared: Declared,
    is_all: bool,
) -> Result<(Reading, usize)> {
    let reading = |kind, stored| Reading::new(Syntax::Text, kind, stored);
    let data_type = field.data_type();
    let family = Family::of(data_type);
    if matches!(family, Family::Other | Family::Null) {
        return Ok((reading(None, Stored::Other), 0));
    }
    let (mut any, mut fractions, mut width, mut regular) = (false, false, 0, true);
    // Positive if most whole numbers are too long for `f64`.
    let mut long = 0;
    let vote = |is_long| if is_long { 1 } else { -1 };
    visit(arrays, |cell| match cell {
        Scalar::List(list) if !list.is_empty() => {
            regular &= Family::of(list.data_type()) == Family::Number && (width == 0 || width == list.len());
            (any, width) = (true, list.len());
        }
        Scalar::Integer(value) => {
            (any, long) = (true, long + vote(value.unsigned_abs() > number::EXACT.into()))
        }
        Scalar::Instant(value) => (any, fractions) = (true, fractions || value % NANOS_PER_DAY != 0),
        Scalar::Decimal(digits) if !digits.contains('.') => {
            (any, long) = (true, long + vote(cell.number().abs() >= number::EXACT as f64));
        }
        _ if cell.number().is_finite() => {
            (any, fractions) = (true, fractions || !number::is_whole(cell.number()))
        }
        _ => {}
    })?;
    let decided = match family {
        Family::List if any && regular => reading(Some(Kind::Vectors), Stored::Vector),
        Family::List => reading(None, Stored::Other),
        _ if declared == Declared::Labels => reading(Some(Kind::Labels), Stored::Text),
        _ if !any && is_all => reading(None, Stored::Other),
        Family::Boolean if declared == Declared::Numbers => reading(Some(Kind::Numbers), Stored::Boolean),
        Family::Boolean => reading(Some(Kind::Labels), Stored::Boolean),
        Family::Instant => {
            reading(Some(Kind::Numbers), if fractions { Stored::Instant } else { Stored::Date })
        }
        _ if long > 0 && declared == Declared::Nothing => reading(Some(Kind::Labels), Stored::Text),
        _ if fractions || !(any || data_type.is_integer()) => reading(Some(Kind::Numbers), Stored::Decimal),
        _ => reading(Some(Kind::Numbers), Stored::Integer),
    };
    let timing = match plain_type(data_type) {
        _ if declared == Declared::Labels || decided.kind.is_none() => None,
        DataType::Timestamp(..) => Some(Timing::Dates(Grain::Exact)),
        DataType::Date32 | DataType::Date64 => Some(Timing::Dates(Grain::Day)),
        _ => super::pandas::grain(field).map(Timing::Counts),
    };
    Ok((Reading { timing, ..decided }, width))
}

/// A type without its encoding.
fn plain_type(data_type: &DataType) -> &DataType {
    match data_type {
        DataType::Dictionary(_, values) => plain_type(values),
        DataType::RunEndEncoded(_, values) => plain_type(values.data_type()),
        plain => plain,
    }
}

/// The zone of a column of instants, or the name of one that is not known.
pub(crate) fn zone(data_type: &DataType) -> Result<Option<TimeZone>, &str> {
    zone_name(data_type).map_or(Ok(None), crate::time::zone_named)
}

pub(crate) fn zone_name(data_type: &DataType) -> Option<&str> {
    if let DataType::Timestamp(_, name) = plain_type(data_type) { name.as_deref() } else { None }
}

/// Dates or instants, each on the clock of the column's zone. An unknown zone counts as UTC.
pub(crate) fn times(arrays: &[ArrayRef], spelled: Grain, extra: &Extra) -> Result<Vec<Option<Time>>> {
    let zone = arrays.first().and_then(|array| zone(array.data_type()).ok()?);
    let offset = |nanoseconds: i128| {
        let zone = zone.as_ref()?;
        let second = i64::try_from(nanoseconds.div_euclid(1_000_000_000)).ok()?;
        Some(zone.to_offset(jiff::Timestamp::from_second(second).ok()?).seconds())
    };
    let mut times = Vec::with_capacity(arrays.iter().map(|array| array.len()).sum());
    visit(arrays, |cell| {
        times.push(match cell {
            Scalar::Instant(at) if !extra.has_instant(at) => Time::new(at, offset(at).unwrap_or(0), spelled),
            _ => None,
        });
    })?;
    Ok(times)
}

/// Whether the user declared this number or date to be missing.
#[inline]
fn is_declared_missing(cell: &Scalar<'_>, extra: &Extra) -> bool {
    match *cell {
        Scalar::Instant(nanoseconds) => extra.has_instant(nanoseconds),
        Scalar::Single(value) => extra.has_single(value),
        _ => extra.has_number(cell.number()),
    }
}

pub(crate) fn keys(arrays: &[ArrayRef], rules: KeyRules, extra: &Extra) -> Result<KeyColumn> {
    let (mut keys, mut lists) = (KeyColumn::new(rules), false);
    visit(arrays, |cell| match cell {
        Scalar::Null => keys.push_missing(),
        Scalar::Text(text) => keys.push_text(text),
        Scalar::Boolean(value) => keys.push_text(cell::boolean_name(value)),
        Scalar::List(_) => lists = true,
        _ if is_declared_missing(&cell, extra) => keys.push_missing(),
        Scalar::Instant(nanoseconds) => keys.push_instant(nanoseconds),
        Scalar::Integer(value) => keys.push_integer(value),
        Scalar::Decimal(digits) if number::whole_digits(digits).is_some() => keys.push_text(digits),
        // Widening 0.1 would give 0.10000000149, which is not the key that was meant.
        Scalar::Single(value) if value.fract() != 0.0 => {
            keys.push_number(value.to_string().parse().unwrap_or(f64::NAN));
        }
        _ => keys.push_number(cell.number()),
    })?;
    if lists { Err(TableError::unsupported("a list cannot be a key")) } else { Ok(keys) }
}

pub(crate) fn labels(arrays: &[ArrayRef], extra: &Extra) -> Result<Column<'static>> {
    let keys = keys(arrays, KeyRules::Exact, extra)?;
    let mut labels = LabelsBuilder::new();
    (0..keys.len()).for_each(|row| labels.push(keys.get(row)));
    Ok(labels.finish().into())
}

/// The numbers, or the vectors end to end if `width` is not 0. `odd` is called with the row and the
/// text of each infinity and each list of another width, which are missing values.
pub(crate) fn numbers(
    arrays: &[ArrayRef],
    width: usize,
    extra: &Extra,
    mut odd: impl FnMut(usize, &str),
) -> Result<Vec<f64>> {
    let rows: usize = arrays.iter().map(|array| array.len()).sum();
    let (mut values, mut row) = (Vec::with_capacity(rows), 0);
    visit(arrays, |cell| {
        let start = values.len();
        match &cell {
            // The type of the items was checked by `decide`.
            Scalar::List(list) if list.len() == width => {
                drop(for_each(list, &mut |item| values.push(item.number())))
            }
            Scalar::List(list) if !list.is_empty() => odd(row, &format!("a list of {}", list.len())),
            _ if is_declared_missing(&cell, extra) => {}
            _ => values.push(cell.number()),
        }
        if let Some(infinity) = values[start..].iter().find(|value| value.is_infinite()) {
            odd(row, &infinity.to_string());
            values.truncate(start);
        }
        values.resize(start + width.max(1), f64::NAN);
        row += 1;
    })?;
    Ok(values)
}

pub(crate) fn vectors(values: &[f64], width: usize) -> Column<'static> {
    let matrix = Array2::from_shape_fn((values.len() / width, width), |(row, at)| values[row * width + at]);
    Column::Vectors(matrix.into())
}

/// Appends a cell as text. An instant of a column that is not `Date` keeps its time at midnight.
pub(crate) fn spell(cell: &Scalar<'_>, data_type: &DataType, out: &mut String) -> Result<()> {
    // Writing to a `String` cannot fail.
    let _ = match cell {
        Scalar::Null => Ok(()),
        Scalar::Text(text) | Scalar::Decimal(text) => out.write_str(text),
        Scalar::Boolean(value) => write!(out, "{value}"),
        Scalar::Integer(value) => write!(out, "{value}"),
        Scalar::Single(value) => write!(out, "{value:?}"),
        Scalar::Double(value) => write!(out, "{value:?}"),
        Scalar::Instant(nanoseconds) => {
            let since = jiff::SignedDuration::try_from_nanos_i128(*nanoseconds);
            let at = since.and_then(|since| EPOCH.at(0, 0, 0, 0).checked_add(since).ok());
            let at =
                at.ok_or_else(|| TableError::unsupported("a date is outside the years -9999 to 9999"))?;
            match data_type {
                DataType::Date32 | DataType::Date64 => write!(out, "{}", at.date()),
                DataType::Timestamp(_, Some(_)) => write!(out, "{at}Z"),
                _ => write!(out, "{at}"),
            }
        }
        Scalar::List(list) => {
            let (mut outcome, mut separator) = (Ok(()), "");
            out.push('[');
            for_each(list, &mut |item| {
                out.push_str(std::mem::replace(&mut separator, ", "));
                match item {
                    Scalar::Null => out.push_str("null"),
                    Scalar::Text(text) => out.push_str(&format!("{text:?}")),
                    _ => outcome = outcome.clone().and(spell(&item, list.data_type(), out)),
                }
            })?;
            outcome?;
            out.write_char(']')
        }
    };
    Ok(())
}
