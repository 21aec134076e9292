"""Applying a plan: each task joins its own rows, shuffled only to bring a key's cut-offs together."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.pandas.types import from_arrow_type
from pyspark.sql.types import StructField, StructType

from .. import _arguments
from .._arguments import Options, Path
from .._joining import NewColumns, new_columns
from .._plan import Plan, as_plan, by_history, query_columns
from .._results import warn
from ._frames import collect, in_zone, map_batches, project, session_zone, spread

_NAME = "query"
_SAMPLE_ROWS = 10_000
# The lake's tables are read once for each chunk, so a chunk is as large as a task can safely hold.
_CHUNK_BYTES = 128 << 20
_COUNTING = ("count", "distinct")


def apply(
    plan: Plan | Path,
    table: DataFrame,
    lake: Path | None = None,
    *,
    strict: bool = False,
    read: Options | None = None,
) -> DataFrame:
    """`table` with the columns of `plan` after its own, as `misketch.apply` gives them.

    The plan's lake, or `lake`, is a folder, file or index that every executor sees at the same path. The
    first 10,000 rows are joined at once on the driver, which gives the errors, the warnings, and the check
    of how often each column is filled that `strict` makes an error. Numbers come as doubles, but for counts.

    If the plan aggregates dated rows by a key, the rows are partitioned by that key, and so lose their order.
    """
    plan = as_plan(plan)
    if not isinstance(table, DataFrame):
        raise TypeError(f"expected a Spark DataFrame, found {type(table).__name__}; use misketch.apply")
    if lake is not None and not _arguments.is_path(lake):
        raise TypeError(f"expected the path of an index or a folder, found {type(lake).__name__}")
    if not (features := plan.features):
        return table
    keys = _arguments.spelled_as(table.columns, query_columns(plan))
    if keys is None:
        raise ValueError(f"{_NAME} is wide, and the plan joins its long shape; unpivot it")
    # Spark does not tell names apart by their case.
    present = {name.lower() for name in table.columns}
    for name in (feature["name"] for feature in features if feature["name"].lower() in present):
        raise ValueError(f"{_NAME} has a column {name!r}, and the plan adds one of that name; rename either")
    # An executor has a working directory of its own.
    place = plan.lake if lake is None else os.path.expanduser(lake)
    place = None if place is None else os.path.join(os.getcwd(), place)
    head = collect(project(table, keys).limit(_SAMPLE_ROWS))
    sample = new_columns(plan, head, lake, name=_NAME, read=read, strict=strict)
    for notice in sample.notices:
        warn(str(notice))
    types = {
        feature["name"]: pa.int64() if feature["agg"] in _COUNTING else _signed(column.type)
        for feature, column in zip(features, sample.to_arrow(), strict=True)
    }
    richer = table
    for key, part in by_history(plan):
        # A task keeps the dated rows of every key that it has, so no two tasks should have the same.
        rows = spread(richer, _arguments.spelled_as(keys, key) or key) if key else richer
        # Spark gives each task one core.
        join = partial(new_columns, part, lake=place, name=_NAME, read=read, threads=1)
        added = [pa.field(feature["name"], types[feature["name"]]) for feature in part.features]
        richer = _with_columns(rows, keys, join, added)
    ordered = [*table.columns, *types]
    return richer if richer.columns == ordered else project(richer, ordered)


def _with_columns(
    table: DataFrame, keys: list[str], join: Callable[[Any], NewColumns], added: list[Any]
) -> DataFrame:
    """`table` with the `added` Arrow fields, which `join` fills from the columns `keys`."""
    zone = session_zone(table)

    def add(batches: Iterator[Any]) -> Iterator[Any]:
        for rows in _chunks(batches):
            joined = join(in_zone(rows.select(keys), zone))
            for field, column in zip(added, joined.to_arrow(), strict=True):
                rows = rows.append_column(field, column.cast(field.type))
            yield from rows.to_batches()

    fields = [StructField(it.name, from_arrow_type(it.type, prefer_timestamp_ntz=True)) for it in added]
    return map_batches(table, add, StructType([*table.schema.fields, *fields]))


def _signed(kind: Any) -> Any:
    """A type that holds the same values. Spark has no unsigned integers."""
    return pa.decimal128(20, 0) if kind == pa.uint64() else kind


def _chunks(batches: Iterator[Any]) -> Iterator[Any]:
    """The batches, gathered into tables."""
    held, size = [], 0
    for batch in batches:
        held.append(batch)
        size += batch.nbytes
        if size >= _CHUNK_BYTES:
            yield pa.Table.from_batches(held)
            held, size = [], 0
    if held:
        yield pa.Table.from_batches(held)
