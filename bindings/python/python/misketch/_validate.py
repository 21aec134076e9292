"""Checks Arrow memory before its own library reads it. PyArrow, pandas and Polars trust it, and can crash."""

from __future__ import annotations

import re
import sys
from typing import Any

from . import _native

# The types that Polars takes over without reading their offsets or text.
_POLARS_UNCHECKED = re.compile(r"String|Binary|List\((Float|U?Int)(8|16|32|64)\)")


def library(values: Any) -> str:
    """The package that the class of `values` comes from."""
    return type(values).__module__.partition(".")[0]


def validate(values: Any, *, contents: bool = True) -> None:
    """Raises ValueError if a column, or one of a frame, holds an array that `validate_arrow` refuses."""
    source = library(values)
    if source == "pyarrow":
        for array in getattr(values, "columns", [values] if hasattr(values, "null_count") else []):
            validate_arrow(array, contents=contents)
    elif source == "pandas":
        for series in (
            [series for _, series in values.items()] if getattr(values, "ndim", 0) == 2 else [values]
        ):
            dtype = getattr(series, "dtype", None)
            if getattr(dtype, "storage", None) == "pyarrow":
                validate_arrow(getattr(series, "array", series).__arrow_array__(), contents=contents)
    elif source == "polars" and contents:
        for series in values.get_columns() if hasattr(values, "get_columns") else [values]:
            if _POLARS_UNCHECKED.fullmatch(str(getattr(series, "dtype", None))):
                _native.validate(series.to_frame())


def validate_arrow(array: Any, *, contents: bool = True) -> None:
    """Checks the sizes of a PyArrow array's buffers, and with `contents` its offsets, keys and text."""
    pa = sys.modules["pyarrow"]
    # Values of a fixed width point nowhere, and a date or decimal that is out of range does no harm.
    fixed = pa.types.is_primitive(array.type) or pa.types.is_decimal(array.type)
    try:
        array.validate(full=contents and not fixed)
    except pa.ArrowException as cause:
        raise ValueError(f"the Arrow array is not valid: {cause}") from None
