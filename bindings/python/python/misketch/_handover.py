"""Readies a pandas or Polars frame to be handed over as an Arrow stream."""

from __future__ import annotations

import sys
from typing import Any


def flatten(frame: Any, needed: list[str]) -> Any:
    """A pandas frame with its named index levels as columns, and without the others.

    Handing a frame over converts it, which takes time and fails on mixed objects, so only the `needed`
    columns stay, and those of text, which may name indicators. If one is absent all do, for the error to
    suggest from.
    """
    named = [level for level in frame.index.names if level is not None and level not in frame.columns]
    frame = (frame.reset_index(named) if named else frame).reset_index(drop=True)
    if not needed or not set(needed) <= set(frame.columns):
        return frame
    others = frame.columns[~frame.columns.duplicated(keep=False)].difference(needed, sort=False)
    return frame[[*needed, *(name for name in others if isinstance(name, str) and _is_text(frame[name]))]]


def _is_text(series: Any) -> bool:
    values = series.cat.categories if series.dtype == "category" else series
    return bool(sys.modules["pandas"].api.types.infer_dtype(values) == "string")


def narrow(frame: Any) -> Any:
    """A Polars frame without the types that Arrow cannot take from it.

    Integers of 128 bits get 64 if they fit, and else become text, as does a column that has no type.
    """
    pl = sys.modules["polars"]

    def retyped(dtype: Any, to: Any) -> Any:
        if isinstance(dtype, pl.Struct):
            return pl.Struct({field.name: retyped(field.dtype, to) for field in dtype.fields})
        if isinstance(dtype, pl.Array):
            return pl.Array(retyped(dtype.inner, to), dtype.size)
        if isinstance(dtype, pl.List):
            return pl.List(retyped(dtype.inner, to))
        if dtype == pl.Null:
            return pl.String
        return to if str(dtype) in ("Int128", "UInt128") else dtype

    def narrowed(series: Any) -> Any:
        try:
            return series.cast(retyped(series.dtype, pl.Int64))
        except pl.exceptions.InvalidOperationError:
            return series.cast(retyped(series.dtype, pl.String))

    odd = [narrowed(frame[name]) for name, dtype in frame.schema.items() if retyped(dtype, pl.Int64) != dtype]
    return frame.with_columns(odd) if odd else frame
