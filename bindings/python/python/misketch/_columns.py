"""Brings lists, Series and unusual arrays into the few forms that the native module reads.

pandas, Polars and PyArrow are recognised by their objects and never imported.
"""

from __future__ import annotations

import datetime
import decimal
import numbers
import sys
from collections.abc import Iterator, Mapping, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._validate import library as _library
from ._validate import validate, validate_arrow

Array = NDArray[Any]

# Above this, neighbouring integers are the same float.
_EXACT = 2**53
# One Polars string is shorter than this.
_POLARS_TEXT_BYTES = 2**31


class Coded(NamedTuple):
    """Labels as positions among their distinct values, with -1 for a missing one."""

    codes: NDArray[np.int64]
    distinct: list[Any] | None


class Packed(NamedTuple):
    """UTF-8 text end to end, and where each row begins and the last one ends."""

    text: NDArray[np.uint8]
    offsets: NDArray[np.int64]


def column(values: Any, as_labels: bool, named: bool) -> Array | Coded:
    """Numbers or vectors as an array, or labels as codes, with their text if `named`."""
    found = _unwrap(values)
    if isinstance(found, np.ndarray):
        found = _classify(found, as_labels)
    if isinstance(found, np.ndarray):
        return found
    return Coded(found.codes, [_name(cell) for cell in found.distinct or ()] if named else None)


def key_parts(key: Any) -> list[Array | Packed | list[str | float | None]]:
    """Each part of a key as an array of int64, as packed text, or as a list of text, floats and None."""
    return [_key_part(part) for part in split_key(key)]


def split_key(key: Any) -> tuple[Any, ...]:
    """The columns of a key."""
    return key if isinstance(key, tuple) and any(_is_column(part) for part in key[:1]) else (key,)


def given_columns(given: Any, rows: int) -> list[Any]:
    """The columns of a data frame, of a list of columns with so many rows, or else the one column."""
    if isinstance(given, list | tuple) and all(_is_column(one) and len(one) == rows for one in given[:1]):
        return list(given)
    if _library(given) == "pandas" and given.ndim == 2:
        return [series for _, series in given.items()]
    if hasattr(given, "get_columns"):
        return list(given.get_columns())
    return list(given.columns) if _library(given) == "pyarrow" and hasattr(given, "columns") else [given]


def _is_column(part: Any) -> bool:
    # NumPy would count the dimensions of an Arrow array by converting it, before it has been checked.
    return (_library(part) in ("pyarrow", "polars") and hasattr(part, "null_count")) or np.ndim(part) > 0


def _packed(values: Any) -> Packed | None:
    """Text that Polars or Arrow holds, without a Python object for each row. Missing text is empty."""
    library, dtype = _library(values), getattr(values, "dtype", None)
    if library == "polars" and str(dtype) == "String":
        return _pack_polars(values)
    if library == "pandas" and getattr(dtype, "storage", None) == "pyarrow":
        return _pack_arrow(getattr(values, "array", values).__arrow_array__())
    if library == "pyarrow" and hasattr(values, "null_count"):
        return _pack_arrow(values)
    return None


def _pack_polars(series: Any) -> Packed | None:
    if series.estimated_size() >= _POLARS_TEXT_BYTES:
        return None
    validate(series)
    ends = np.cumsum(series.str.len_bytes().fill_null(0).to_numpy(), dtype=np.int64)
    return Packed(np.frombuffer(series.str.join("").item().encode(), np.uint8), np.concatenate([[0], ends]))


def _pack_arrow(array: Any) -> Packed | None:
    if str(array.type) not in ("string", "large_string") or not len(array):
        return None
    # The native module checks the offsets and the text, but filling the nulls would follow them first.
    validate_arrow(array, contents=False)
    if array.null_count:
        validate_arrow(array)
    array = array.cast("large_string")
    array = array.fill_null("") if array.null_count else array
    array = array.combine_chunks() if hasattr(array, "chunks") else array
    _, bounds, data = array.buffers()
    offsets = np.frombuffer(bounds, np.int64, len(array) + 1, 8 * array.offset)
    return Packed(np.frombuffer(data or b"", np.uint8)[offsets[0] : offsets[-1]], offsets - offsets[0])


def _key_part(values: Any) -> Array | Packed | list[str | float | None]:
    if packed := _packed(values):
        return packed
    found = _unwrap(values)
    if isinstance(found, np.ndarray):
        if found.ndim == 1 and np.can_cast(found.dtype, np.int64) and found.dtype != bool:
            if not np.ma.is_masked(found):
                return np.require(found, np.int64, ["A", "E"])
        found = _encode(found)
    cells = [cell if isinstance(cell, float) else _name(cell) for cell in found.distinct or ()]
    return np.array([*cells, None], object)[found.codes].tolist()  # type: ignore[no-any-return]


def _unwrap(values: Any) -> Array | Coded:
    """The values as an array of one or two dimensions, or as codes if their type says labels."""
    validate(values)
    library = _library(values)
    if library == "pandas" and getattr(values, "ndim", 0) == 1:
        values = _from_pandas(values)
    elif library == "polars" and hasattr(values, "dtype"):
        values = _from_polars(values)
    elif library == "pyarrow" and hasattr(values, "null_count"):
        values = _from_arrow(values)
    elif isinstance(values, str | bytes | Mapping | Set | Iterator):
        raise TypeError(f"expected an array, a list or a Series, found {type(values).__name__}")
    if isinstance(values, Coded):
        return values
    # Left to itself, NumPy turns [1, "a"] into text and [2**63, -1] into floats.
    array = np.array(values, object) if isinstance(values, list | tuple) else np.asanyarray(values)
    if array.ndim == 0:
        raise TypeError(f"expected an array, a list or a Series, found {type(values).__name__}")
    if array.ndim > 2:
        raise ValueError(f"expected one or two dimensions, found an array of shape {array.shape}")
    if not isinstance(array, np.ma.MaskedArray):
        array = np.asarray(array)
    return array[:, 0] if array.shape[1:] == (1,) else array


def _from_pandas(series: Any) -> Array | Coded:
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        return np.asarray(series)
    if hasattr(dtype, "pyarrow_dtype"):
        return _from_arrow(getattr(series, "array", series).__arrow_array__())
    if dtype.kind in "iuf":
        filled = series.to_numpy(getattr(dtype, "numpy_dtype", np.float64), na_value=0)
        return np.ma.array(filled, mask=np.asarray(series.isna()))
    if dtype.kind == "M":
        return np.asarray(series.to_numpy(f"datetime64[{dtype.unit}]"))
    codes, distinct = series.factorize()
    return Coded(np.asarray(codes, np.int64), list(distinct))


def _from_polars(series: Any) -> Array:
    if series.has_nulls() and series.dtype.is_integer():
        return np.ma.array(series.fill_null(0).to_numpy(), mask=series.is_null().to_numpy())
    return np.asarray(series.to_numpy())


def _from_arrow(array: Any) -> Array | Coded:
    types = sys.modules["pyarrow"].types
    if types.is_dictionary(array.type):
        return _encode(np.array(array.to_pylist(), object))
    if array.null_count and types.is_integer(array.type):
        return np.ma.array(np.asarray(array.fill_null(0)), mask=np.asarray(array.is_null()))
    return np.asarray(array)


def _classify(array: Array, as_labels: bool) -> Array | Coded:
    kind = array.dtype.kind
    if kind == "O" and not as_labels:
        return _from_objects(array)
    if as_labels or (array.ndim == 1 and (kind in "bUST" or (kind in "iu" and _too_long(array)))):
        return _encode(array)
    if kind in "mM":
        # In days, as the table readers give them.
        since = array - np.datetime64(0, "D") if kind == "M" else array
        array = np.ma.array(np.ma.getdata(since) / np.timedelta64(1, "D"), mask=np.ma.getmask(array))
    elif kind not in "biuf":
        raise TypeError(
            f"expected labels, real numbers or vectors of them, found {array.ndim}-D {array.dtype}"
        )
    if np.ma.isMaskedArray(array):
        array = np.ma.filled(array.astype(np.float64), np.nan)
    return np.require(array, np.float64, ["A", "E"])


def _too_long(integers: Array) -> bool:
    present = np.ma.compressed(integers)
    return present.size > 0 and max(int(present.max()), -int(present.min())) > _EXACT


def _from_objects(array: Array) -> Array | Coded:
    """Decides by the types of the cells that are not missing."""
    cells = _cells(array.ravel())
    if set(map(type, cells)) <= {float}:
        return np.array(cells, np.float64).reshape(array.shape)
    cells = [None if _is_missing(cell) else cell for cell in cells]
    types = set(map(type, cells)) - {type(None)}

    def all_are(*wanted: type) -> bool:
        return all(issubclass(found, wanted) for found in types)

    if all_are(numbers.Real, decimal.Decimal, np.bool_):
        long = any(isinstance(cell, int | np.integer) and abs(int(cell)) > _EXACT for cell in cells)
        if array.ndim == 2 or not (long or (types and all_are(bool, np.bool_))):
            return np.array(cells, np.float64).reshape(array.shape)
    elif array.ndim == 2:
        raise TypeError(
            "the rows of a 2-D array are vectors and must hold numbers; pass labels as one column"
        )
    elif all_are(list, np.ndarray):
        return _stack(cells)
    elif all_are(datetime.date, np.datetime64):
        return _classify(np.array([_instant(cell) for cell in cells], "datetime64[us]"), False)
    elif all_are(datetime.timedelta, np.timedelta64):
        return _classify(np.array(cells, "timedelta64[us]"), False)
    return _encode_cells(cells)


def _stack(vectors: list[Any]) -> Array:
    widths = {len(vector) for vector in vectors if vector is not None}
    if len(widths) > 1:
        raise ValueError(f"expected vectors of one width, found widths from {min(widths)} to {max(widths)}")
    missing = [np.nan] * widths.pop()
    return np.array([missing if vector is None else vector for vector in vectors], np.float64)


def _encode(array: Array) -> Coded:
    """Each distinct value as a label."""
    if array.ndim != 1:
        raise ValueError(f"expected labels or keys in one dimension, found an array of shape {array.shape}")
    kind = array.dtype.kind
    if kind in "OUST":
        return _encode_cells(_cells(array))
    data = np.ma.getdata(array)
    present = ~np.ma.getmaskarray(array) & (data == data)
    distinct, inverse = np.unique(data[present], return_inverse=True)
    codes = np.full(len(data), -1, np.int64)
    codes[present] = inverse
    if kind == "f" and distinct.itemsize < 8:
        # Widening 0.1 would give 0.10000000149, which is not the value that was meant.
        distinct = np.where(distinct % 1 == 0, distinct, distinct.astype(str).astype(np.float64))
    return Coded(codes, list(distinct) if kind in "mM" else distinct.tolist())


def _encode_cells(cells: list[Any]) -> Coded:
    distinct = [cell for cell in dict.fromkeys(cells) if not _is_missing(cell)]
    code = {cell: at for at, cell in enumerate(distinct)}.get
    return Coded(np.array([code(cell, -1) for cell in cells], np.int64), distinct)


def _cells(array: Array) -> list[Any]:
    """The cells of a 1-D array, with None for a masked one."""
    return list(array.tolist())


def _is_missing(cell: Any) -> bool:
    if isinstance(cell, str):
        return False
    if isinstance(cell, float | np.floating | decimal.Decimal | np.datetime64 | np.timedelta64):
        return bool(cell != cell)
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def _instant(cell: Any) -> Any:
    if getattr(cell, "tzinfo", None) is None:
        return cell
    return cell.astimezone(datetime.timezone.utc).replace(tzinfo=None)


def _name(cell: Any) -> str:
    """The text that stands for a value in a sketch, whichever type stores it."""
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace")
    if isinstance(cell, bool | np.bool_):
        return "true" if cell else "false"
    if isinstance(cell, float | np.floating | decimal.Decimal):
        return str(int(cell)) if abs(float(cell)) < 2**127 and cell == int(cell) else str(float(cell))
    if isinstance(cell, datetime.date):
        cell = np.datetime64(_instant(cell).isoformat())
    if isinstance(cell, np.datetime64):
        days, text = cell.astype("datetime64[D]"), str(cell.astype(np.result_type(cell, "datetime64[s]")))
        return str(days) if days == cell else text.rstrip("0").rstrip(".") if "." in text else text
    return str(cell)
