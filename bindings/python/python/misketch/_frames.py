"""A list of results as a data frame, typed by the fields of their class even if the list is empty."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import Field, asdict, fields
from typing import Any

# A field of any other type becomes JSON text.
_PLAIN = ("str", "float", "int", "bool", "list[str]")


def to_pandas(result: type, rows: Sequence[object]) -> Any:
    """A pandas DataFrame."""
    import pandas

    types = _types(result, object, "float64", "int64", "bool", object)
    nullable = {"int | None": "Int64", "bool | None": "boolean"}
    types |= {field.name: nullable[str(field.type)] for field in fields(result) if field.type in nullable}
    return pandas.DataFrame(_columns(result, rows)).astype(types)


def to_polars(result: type, rows: Sequence[object]) -> Any:
    """A Polars DataFrame."""
    import polars as pl

    types = _types(result, pl.String, pl.Float64, pl.Int64, pl.Boolean, pl.List(pl.String))
    return pl.DataFrame(_columns(result, rows), types)


def to_arrow(result: type, rows: Sequence[object]) -> Any:
    """A PyArrow Table."""
    import pyarrow as pa

    types = _types(result, pa.string(), pa.float64(), pa.int64(), pa.bool_(), pa.list_(pa.string()))
    return pa.table(_columns(result, rows), pa.schema(types))


def _kind(field: Field[Any]) -> str:
    return str(field.type).removesuffix(" | None")


def _types(result: type, *plain: Any) -> dict[str, Any]:
    types = dict(zip(_PLAIN, plain, strict=True))
    return {field.name: types.get(_kind(field), types["str"]) for field in fields(result)}


def _columns(result: type, rows: Sequence[object]) -> dict[str, list[Any]]:
    def column(field: Field[Any]) -> list[Any]:
        cells = [getattr(row, field.name) for row in rows]
        if _kind(field) in _PLAIN:
            return cells
        return [
            None if cell is None else json.dumps(cell, ensure_ascii=False, default=asdict) for cell in cells
        ]

    return {field.name: column(field) for field in fields(result)}
