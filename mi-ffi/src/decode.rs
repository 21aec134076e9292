//! From a caller's column to the library's. Doubles and small codes are borrowed, not copied.

use std::borrow::Cow;
use std::ffi::c_char;

use mi_core::ndarray::{Array2, ArrayView2};
use mi_core::{Column, KeyColumn, KeyRules, Kind, Labels, LabelsBuilder};
use mi_plugins::abi::{MISKETCH_LABELS, MISKETCH_NUMBERS, MISKETCH_VECTORS, misketch_kind};

use crate::column::{
    MISKETCH_F32, MISKETCH_F64, MISKETCH_I32, MISKETCH_I64, MISKETCH_TEXT, MISKETCH_U32, MISKETCH_U64,
    misketch_column,
};
use crate::error::{Result, invalid, need};
use crate::pointers::{array, bytes, utf8};

pub(crate) fn kind(code: misketch_kind, name: &str) -> Result<Kind> {
    match code {
        MISKETCH_LABELS => Ok(Kind::Labels),
        MISKETCH_NUMBERS => Ok(Kind::Numbers),
        MISKETCH_VECTORS => Ok(Kind::Vectors),
        _ => Err(invalid(format!(
            "the kind of {name} is {code}; expected MISKETCH_LABELS, MISKETCH_NUMBERS or MISKETCH_VECTORS"
        ))),
    }
}

/// A column of values.
///
/// # Safety
///
/// The column's arrays are as it describes them, and last for `'a`.
#[inline]
pub(crate) unsafe fn values<'a>(column: Option<&'a misketch_column>, name: &str) -> Result<Column<'a>> {
    // SAFETY: the caller's promise.
    let view = unsafe { View::new(need(column, name)?, name) }?;
    match view.kind {
        Kind::Labels => view.labels().map(Column::Labels),
        Kind::Numbers => view.numbers().map(Column::Numbers),
        Kind::Vectors => {
            let shape = (view.rows, view.width);
            match view.numbers()? {
                Cow::Borrowed(numbers) => ArrayView2::from_shape(shape, numbers).map(Column::from),
                Cow::Owned(numbers) => {
                    Array2::from_shape_vec(shape, numbers).map(|own| Column::Vectors(own.into()))
                }
            }
            .map_err(|_| invalid(format!("{name} cannot have a width of {}", view.width)))
        }
    }
}

/// An array of columns of values.
///
/// # Safety
///
/// `columns` points to `count` columns, each as for [`values`].
pub(crate) unsafe fn columns<'a>(
    columns: *const misketch_column,
    count: usize,
    name: &str,
) -> Result<Vec<Column<'a>>> {
    // SAFETY: the caller's promise.
    unsafe {
        let columns = array(columns, count, name)?.iter().enumerate();
        columns.map(|(at, column)| values(Some(column), &format!("{name}[{at}]"))).collect()
    }
}

/// A copy of a column for a table. Its elements keep their type.
///
/// # Safety
///
/// As for [`values`].
#[cfg(feature = "tables")]
pub(crate) unsafe fn table_column(column: &misketch_column, name: &str) -> Result<mi_search::TableColumn> {
    // SAFETY: the caller's promise.
    let view = unsafe { View::new(column, name) }?;
    let cells: mi_search::TableColumn = match (view.kind, view.elements) {
        (Kind::Labels, Elements::Text(..)) => {
            let text = |row| Ok(if let Some(Cell::Text(text)) = view.cell(row)? { Some(text) } else { None });
            return Ok((0..view.rows).map(text).collect::<Result<Vec<_>>>()?.into());
        }
        (Kind::Labels | Kind::Numbers, Elements::I64(values)) => view.masked(values).into(),
        (Kind::Labels | Kind::Numbers, Elements::I32(values)) => view.masked(values).into(),
        (Kind::Labels | Kind::Numbers, Elements::U64(values)) => view.masked(values).into(),
        (Kind::Labels | Kind::Numbers, Elements::U32(values)) => view.masked(values).into(),
        (Kind::Numbers, Elements::F32(values)) => view.masked(values).into(),
        // SAFETY: the caller's promise.
        _ => unsafe { values(Some(column), name) }?.into(),
    };
    Ok(if view.kind == Kind::Labels { cells.into_labels() } else { cells })
}

/// Runs `work` on the parts of a key.
///
/// # Safety
///
/// `key` points to `count` columns, whose arrays are as they describe them.
pub(crate) unsafe fn with_key<T>(
    (key, count): (*const misketch_column, usize),
    rules: KeyRules,
    work: impl FnOnce(&[&KeyColumn]) -> mi_sketch::Result<T>,
) -> Result<T> {
    // SAFETY: the caller's promise.
    let parts = unsafe { array(key, count, "key") }?.iter().enumerate().map(|(at, part)| {
        let name = format!("key[{at}]");
        // SAFETY: the caller's promise.
        unsafe { View::new(part, &name) }?.keys(rules)
    });
    let parts = parts.collect::<Result<Vec<_>>>()?;
    Ok(work(&parts.iter().collect::<Vec<_>>())?)
}

#[derive(Clone, Copy)]
enum Elements<'a> {
    F64(&'a [f64]),
    F32(&'a [f32]),
    I64(&'a [i64]),
    I32(&'a [i32]),
    U64(&'a [u64]),
    U32(&'a [u32]),
    /// The strings, and their lengths unless they are terminated.
    Text(&'a [*const c_char], &'a [usize]),
}

/// One element that is not missing.
enum Cell<'a> {
    Number(f64),
    Integer(i128),
    Text(&'a str),
}

/// A column whose description has been checked.
struct View<'a, 'n> {
    name: &'n str,
    kind: Kind,
    rows: usize,
    width: usize,
    elements: Elements<'a>,
    /// Empty if there is no mask.
    missing: &'a [u8],
}

impl<'a, 'n> View<'a, 'n> {
    /// # Safety
    ///
    /// As for [`values`].
    #[inline]
    unsafe fn new(column: &'a misketch_column, name: &'n str) -> Result<Self> {
        let (kind, rows) = (kind(column.kind, name)?, column.rows);
        let width = match (kind, column.width) {
            (Kind::Vectors, 0) if rows > 0 => {
                return Err(invalid(format!("{name} holds vectors of width 0")));
            }
            (Kind::Vectors, width) => width,
            (_, 0 | 1) => 1,
            (_, width) => {
                return Err(invalid(format!("{name} holds {kind}, so its width cannot be {width}")));
            }
        };
        let (data, count) = (column.values, rows.saturating_mul(width));
        let rows_if = |present: bool| if present { rows } else { 0 };
        // SAFETY: the caller promises `count` elements of this type, and `rows` of each other array.
        let (elements, missing) = unsafe {
            let elements = match column.storage {
                MISKETCH_F64 => Elements::F64(array(data.cast(), count, name)?),
                MISKETCH_F32 => Elements::F32(array(data.cast(), count, name)?),
                MISKETCH_I64 => Elements::I64(array(data.cast(), count, name)?),
                MISKETCH_I32 => Elements::I32(array(data.cast(), count, name)?),
                MISKETCH_U64 => Elements::U64(array(data.cast(), count, name)?),
                MISKETCH_U32 => Elements::U32(array(data.cast(), count, name)?),
                MISKETCH_TEXT => Elements::Text(
                    array(data.cast(), count, name)?,
                    array(column.lengths, rows_if(!column.lengths.is_null()), name)?,
                ),
                other => {
                    return Err(invalid(format!("the storage of {name} is {other}, which is not known")));
                }
            };
            (elements, array(column.missing, rows_if(!column.missing.is_null()), name)?)
        };
        Ok(Self { name, kind, rows, width, elements, missing })
    }

    #[inline]
    fn is_masked(&self, row: usize) -> bool {
        self.missing.get(row).is_some_and(|&flag| flag != 0)
    }

    #[cfg(feature = "tables")]
    fn masked<T: Copy>(&self, values: &[T]) -> Vec<Option<T>> {
        (0..self.rows).map(|row| (!self.is_masked(row)).then(|| values[row])).collect()
    }

    /// The cell of a row of a column of width 1. A masked row is not read.
    #[inline]
    fn cell(&self, row: usize) -> Result<Option<Cell<'a>>> {
        if self.is_masked(row) {
            return Ok(None);
        }
        Ok(Some(match self.elements {
            Elements::F64(values) => Cell::Number(values[row]),
            // By way of its shortest decimal, so that 0.1f is the key 0.1.
            Elements::F32(values) if values[row].fract() != 0.0 => {
                Cell::Number(values[row].to_string().parse().unwrap_or(f64::NAN))
            }
            Elements::F32(values) => Cell::Number(values[row].into()),
            Elements::I64(values) => Cell::Integer(values[row].into()),
            Elements::I32(values) => Cell::Integer(values[row].into()),
            Elements::U64(values) => Cell::Integer(values[row].into()),
            Elements::U32(values) => Cell::Integer(values[row].into()),
            Elements::Text(strings, _) if strings[row].is_null() => return Ok(None),
            Elements::Text(strings, lengths) => {
                let place = format_args!("row {row} of {}", self.name);
                // SAFETY: the caller of `View::new` promised strings of these lengths, or terminated.
                let text = unsafe {
                    match lengths.get(row) {
                        Some(&length) => array(strings[row].cast(), length, place)?,
                        None => bytes(strings[row]).unwrap_or_default(),
                    }
                };
                Cell::Text(utf8(text, place)?)
            }
        }))
    }

    fn keys(&self, rules: KeyRules) -> Result<KeyColumn> {
        if self.kind == Kind::Vectors {
            return Err(invalid(format!(
                "{} holds vectors; give each part of a key its own column",
                self.name
            )));
        }
        let mut keys = KeyColumn::new(rules);
        for row in 0..self.rows {
            match self.cell(row)? {
                None => keys.push_missing(),
                Some(Cell::Number(number)) => keys.push_number(number),
                Some(Cell::Integer(integer)) => keys.push_integer(integer),
                Some(Cell::Text(text)) => keys.push_text(text),
            }
        }
        Ok(keys)
    }

    fn labels(&self) -> Result<Labels<'a>> {
        if let (Elements::U32(codes), []) = (self.elements, self.missing) {
            // No code exceeds the union of their bits, which is quicker to find than their maximum.
            let bound = codes.iter().fold(0, |bits, code| bits | code);
            if (bound as usize) < codes.len().clamp(256, 1 << 30) {
                return Ok(Labels::numbered(codes, bound as usize + 1));
            }
        }
        if let Elements::F64(_) | Elements::F32(_) = self.elements {
            return Err(invalid(format!("{} holds labels, which must be text or integers", self.name)));
        }
        let (mut labels, mut digits) = (LabelsBuilder::new(), itoa::Buffer::new());
        for row in 0..self.rows {
            labels.push(match self.cell(row)? {
                Some(Cell::Integer(integer)) => Some(digits.format(integer)),
                Some(Cell::Text(text)) => Some(text),
                _ => None,
            });
        }
        Ok(labels.finish())
    }

    #[inline]
    fn numbers(&self) -> Result<Cow<'a, [f64]>> {
        let mut numbers: Cow<'a, [f64]> = match self.elements {
            Elements::F64(values) => values.into(),
            Elements::F32(values) => values.iter().map(|&value| value.into()).collect(),
            Elements::I64(values) => values.iter().map(|&value| value as f64).collect(),
            Elements::I32(values) => values.iter().map(|&value| value.into()).collect(),
            Elements::U64(values) => values.iter().map(|&value| value as f64).collect(),
            Elements::U32(values) => values.iter().map(|&value| value.into()).collect(),
            Elements::Text(..) => {
                return Err(invalid(format!("{} holds {}, which cannot be text", self.name, self.kind)));
            }
        };
        for (row, _) in self.missing.iter().enumerate().filter(|(_, flag)| **flag != 0) {
            numbers.to_mut()[row * self.width..][..self.width].fill(f64::NAN);
        }
        Ok(numbers)
    }
}
