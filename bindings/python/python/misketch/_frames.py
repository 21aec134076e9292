"""A list of results as a data frame, typed by the fields of their class even if the list is empty."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, is_dataclass
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints


def to_pandas(result: type, rows: Sequence[Any]) -> Any:
    """A pandas DataFrame."""
    import pandas

    types: dict[Any, str] = {float: "float64", int: "int64", bool: "bool"}
    types |= {float | None: "float64", int | None: "Int64", bool | None: "boolean"}
    frame = pandas.DataFrame(_columns(result, rows))
    return frame.astype({name: types.get(hint, object) for name, hint in _hints(result).items()})


def to_polars(result: type, rows: Sequence[Any]) -> Any:
    """A Polars DataFrame."""
    import polars as pl

    types = {str: pl.String, float: pl.Float64, int: pl.Int64, bool: pl.Boolean}
    return pl.DataFrame(_columns(result, rows), _schema(result, types, pl.List, pl.Struct))


def to_arrow(result: type, rows: Sequence[Any]) -> Any:
    """A PyArrow Table."""
    import pyarrow as pa

    types = {str: pa.string(), float: pa.float64(), int: pa.int64(), bool: pa.bool_()}
    return pa.table(_columns(result, rows), pa.schema(_schema(result, types, pa.list_, pa.struct)))


def _hints(result: Any) -> dict[str, Any]:
    hints = get_type_hints(result)
    return {field.name: hints[field.name] for field in fields(result)}


def _schema(result: Any, plain: Mapping[Any, Any], list_of: Any, struct_of: Any) -> dict[str, Any]:
    """The type of each field, made of a library's types for `plain` values, lists and structs."""

    def typed(hint: Any) -> Any:
        if isinstance(hint, UnionType):
            return typed(get_args(hint)[0])
        if get_origin(hint) is list:
            (item,) = get_args(hint)
            is_record = is_dataclass(item)
            return list_of(struct_of(_schema(item, plain, list_of, struct_of)) if is_record else typed(item))
        return plain[str if get_origin(hint) is dict else hint]

    return {name: typed(hint) for name, hint in _hints(result).items()}


def _columns(result: type, rows: Sequence[Any]) -> dict[str, list[Any]]:
    """A mapping has no fixed fields, and so becomes JSON text."""

    def cell(value: Any) -> Any:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else value

    records = [asdict(row) for row in rows]
    return {field.name: [cell(record[field.name]) for record in records] for field in fields(result)}
