//! Python's arrays as columns. Plain NumPy arrays are taken here; `misketch._columns` first brings
//! anything else into that form.

use std::borrow::Cow;
use std::hash::Hash;

use foldhash::HashMap;
use mi_core::{Column, KeyColumn, KeyRules, Labels, LabelsBuilder};
use numpy::prelude::*;
use numpy::{Element, PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArray};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyList, PyString, PyTuple};

use crate::errors::{Error, Result};

/// What a [`Column`] borrows from.
pub(crate) enum Held<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Vectors(PyReadonlyArray2<'py, f64>),
    /// Codes of labels without names, and a number above every code.
    Codes(Vec<u32>, usize),
    Owned(Column<'static>),
}

impl<'py> Held<'py> {
    /// A column to estimate from, whose labels need no names. `as_labels` makes labels of numbers.
    pub(crate) fn new(values: &Bound<'py, PyAny>, as_labels: bool) -> Result<Self> {
        match Self::plain(values, as_labels)? {
            Some(held) => Ok(held),
            None => Self::prepared(values, as_labels, false),
        }
    }

    /// A column to sketch, whose labels must match those of other batches by name.
    pub(crate) fn named(values: &Bound<'py, PyAny>, as_labels: bool) -> Result<Self> {
        Self::prepared(values, as_labels, true)
    }

    fn plain(values: &Bound<'py, PyAny>, as_labels: bool) -> Result<Option<Self>> {
        // A subclass, such as a masked array, may mean something else by its buffer.
        let Ok(array) = values.cast_exact::<PyUntypedArray>() else { return Ok(None) };
        if array.ndim() != 1 || !array.is_aligned() {
            return Ok(None);
        }
        let dtype = array.dtype();
        match (dtype.kind(), dtype.itemsize()) {
            (b'f', 8) if !as_labels => Ok(borrow(values)?.map(Self::Numbers)),
            (b'i', 8) => Self::integers::<i64>(values, as_labels),
            (b'i', 4) => Self::integers::<i32>(values, as_labels),
            (b'u', 1) => Self::integers::<u8>(values, as_labels),
            _ => Ok(None),
        }
    }

    fn integers<T>(values: &Bound<'py, PyAny>, as_labels: bool) -> Result<Option<Self>>
    where
        T: Element + Copy + Hash + Eq + Into<i64>,
    {
        let Some(array) = borrow::<T>(values)? else { return Ok(None) };
        let integers = contiguous(&array);
        let numbers = if as_labels { None } else { exact_numbers(&integers) };
        Ok(Some(numbers.map_or_else(|| codes(&integers), |numbers| Self::Owned(numbers.into()))))
    }

    fn prepared(values: &Bound<'py, PyAny>, as_labels: bool, named: bool) -> Result<Self> {
        static PREPARE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let prepare = PREPARE.import(values.py(), "misketch._columns", "column")?;
        let prepared = prepare.call1((values, as_labels, named))?;
        if prepared.is_instance_of::<PyTuple>() {
            let (codes, names): (PyReadonlyArray1<'_, i64>, Option<Vec<String>>) = prepared.extract()?;
            return Ok(labels(&contiguous(&codes), names));
        }
        match Self::plain(&prepared, as_labels)? {
            Some(held) => Ok(held),
            None => Ok(Self::Vectors(prepared.extract()?)),
        }
    }

    pub(crate) fn column(&self) -> Column<'_> {
        match self {
            Self::Numbers(array) => Column::Numbers(contiguous(array)),
            Self::Vectors(array) => array.as_array().into(),
            Self::Codes(codes, count) => Labels::numbered(codes, *count).into(),
            Self::Owned(column) => column.view(),
        }
    }
}

/// `None` if the array is of another type or byte order.
fn borrow<'py, T: Element>(values: &Bound<'py, PyAny>) -> Result<Option<PyReadonlyArray1<'py, T>>> {
    values.cast::<PyArray1<T>>().ok().map(|array| array.try_readonly().map_err(Error::value)).transpose()
}

fn contiguous<'a, T: Element + Clone>(array: &'a PyReadonlyArray1<'_, T>) -> Cow<'a, [T]> {
    array.as_slice().map_or_else(|_| array.as_array().to_vec().into(), Cow::Borrowed)
}

/// The integers as numbers, unless one is beyond 2^53, where neighbours would become equal.
fn exact_numbers<T: Copy + Into<i64>>(integers: &[T]) -> Option<Vec<f64>> {
    // An integer below 2^51 added to the bits of this number is added to its value. Unlike a cast,
    // that vectorises without AVX-512.
    const SHIFT: f64 = (3_u64 << 51) as f64;
    let (mut numbers, mut seen) = (vec![0.0; integers.len()], 0);
    for (number, &integer) in numbers.iter_mut().zip(integers) {
        let bits = integer.into() as u64;
        seen |= bits.wrapping_add(1 << 51);
        *number = f64::from_bits(SHIFT.to_bits().wrapping_add(bits)) - SHIFT;
    }
    if seen >> 52 == 0 {
        return Some(numbers);
    }
    let exact = |integer: i64| (integer.unsigned_abs() <= 1 << 53).then_some(integer as f64);
    integers.iter().map(|&integer| exact(integer.into())).collect()
}

/// Integers as labels: by their distance from the first if they lie close together, else by hashing.
fn codes<'py, T: Copy + Hash + Eq + Into<i64>>(integers: &[T]) -> Held<'py> {
    const REACH: i64 = 1 << 30;
    let origin = integers.first().map_or(0, |&first| first.into()).wrapping_sub(REACH);
    let (mut codes, mut seen) = (vec![0; integers.len()], 0);
    for (code, &integer) in codes.iter_mut().zip(integers) {
        let distance = integer.into().wrapping_sub(origin) as u64;
        (*code, seen) = (distance as u32, seen | distance);
    }
    let ends = |(low, high): (i32, i32), &code: &u32| (low.min(code as i32), high.max(code as i32));
    let (low, high) = codes.iter().fold((REACH as i32, REACH as i32), ends);
    let span = high.abs_diff(low) as usize;
    if seen >> 31 == 0 && span < integers.len().max(256) {
        for code in &mut codes {
            *code = code.wrapping_sub(low as u32);
        }
        return Held::Codes(codes, span + 1);
    }
    let mut numbers = HashMap::default();
    for (code, &integer) in codes.iter_mut().zip(integers) {
        let next = numbers.len() as u32;
        *code = *numbers.entry(integer).or_insert(next);
    }
    Held::Codes(codes, numbers.len())
}

/// Labels from codes that are negative where one is missing.
fn labels<'py>(codes: &[i64], names: Option<Vec<String>>) -> Held<'py> {
    let codes = codes.iter().map(|&code| u32::try_from(code).unwrap_or(Labels::MISSING));
    let Some(names) = names else {
        let codes: Vec<u32> = codes.collect();
        let count = codes.iter().map(|code| code.wrapping_add(1)).max().unwrap_or(0);
        return Held::Codes(codes, count as usize);
    };
    let mut builder = LabelsBuilder::new();
    let known: Vec<u32> = names.iter().map(|name| builder.code(name)).collect();
    builder.extend_codes(codes.map(|code| known.get(code as usize).copied().unwrap_or(Labels::MISSING)));
    Held::Owned(builder.finish().into())
}

/// The parts of a key, given as one column or as a tuple of columns.
pub(crate) fn key_parts(key: &Bound<'_, PyAny>, rules: KeyRules) -> Result<Vec<KeyColumn>> {
    let parts = key.py().import("misketch._columns")?.call_method1("key_parts", (key,))?;
    parts.try_iter()?.map(|part| key_part(&part?, rules)).collect()
}

fn key_part(part: &Bound<'_, PyAny>, rules: KeyRules) -> Result<KeyColumn> {
    if let Some(integers) = borrow::<i64>(part)? {
        return Ok(KeyColumn::from_integers(rules, integers.as_array().iter().copied()));
    }
    let mut keys = KeyColumn::new(rules);
    if part.is_instance_of::<PyTuple>() {
        let (text, offsets): (PyReadonlyArray1<'_, u8>, PyReadonlyArray1<'_, i64>) = part.extract()?;
        let text = str::from_utf8(text.as_slice().map_err(PyErr::from)?)
            .map_err(|cause| Error::value(format!("the text of a key is not UTF-8: {cause}")))?;
        keys.push_packed(text, offsets.as_slice().map_err(PyErr::from)?)?;
        return Ok(keys);
    }
    for cell in part.cast::<PyList>().map_err(PyErr::from)? {
        if let Ok(text) = cell.cast::<PyString>() {
            keys.push_text(text.to_str()?);
        } else if let Ok(number) = cell.cast::<PyFloat>() {
            keys.push_number(number.value());
        } else {
            keys.push_missing();
        }
    }
    Ok(keys)
}

/// A column as a NumPy array: of objects for labels, of two dimensions for vectors.
pub(crate) fn to_numpy<'py>(py: Python<'py>, column: &Column<'_>) -> PyResult<Bound<'py, PyAny>> {
    Ok(match column {
        Column::Numbers(numbers) => numbers.to_pyarray(py).into_any(),
        Column::Vectors(vectors) => vectors.to_pyarray(py).into_any(),
        Column::Labels(labels) => {
            let name = |&code: &u32| Ok(labels.name(code).into_pyobject(py)?.unbind());
            let names: Vec<Py<PyAny>> = labels.codes().iter().map(name).collect::<PyResult<_>>()?;
            names.into_pyarray(py).into_any()
        }
    })
}
