"""Runs a function on the partitions of a DataFrame, and brings back only the bytes that it returns."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Callable, Iterator
from typing import Any, ParamSpec, TypeVar

import pyarrow as pa
from pyspark.sql import DataFrame

from .. import _native

P = ParamSpec("P")
T = TypeVar("T")

# Takes a `pyarrow.RecordBatchReader`.
Work = Callable[[Any], bytes]

# The readers decide from 65,536 rows, and by whether any follow.
_HEAD_ROWS = 65_537
# The most results that one task, or the driver, merges.
_FAN_IN = 16


def with_plugins(work: Callable[P, T]) -> Callable[P, T]:
    """`work` for an executor, which first loads the driver's hashers and aggregators from the same paths."""
    plugins = _native.sketching_plugins()

    def run(*arguments: P.args, **keywords: P.kwargs) -> T:
        # One that is absent may not be needed. If it is, the error names what it offers.
        for plugin in filter(os.path.exists, plugins):
            _native.load_plugin(plugin)
        return work(*arguments, **keywords)

    return run


def project(frame: DataFrame, names: list[str]) -> DataFrame:
    """The columns of these names."""
    return frame.select(*map(_quoted, names))


def spread(frame: DataFrame, key: list[str]) -> DataFrame:
    """The same rows, with those of each key together in one partition."""
    # Left to itself, Spark would put a small frame in one task, however much work its rows cause.
    count = max(frame.rdd.getNumPartitions(), frame.sparkSession.sparkContext.defaultParallelism)
    return frame.repartition(count, *map(_quoted, key)).sortWithinPartitions(*map(_quoted, key))


def _quoted(name: str) -> str:
    # In backticks, a dot is part of the name.
    return f"`{name.replace('`', '``')}`"


def session_zone(frame: DataFrame) -> str:
    """The time zone in which Spark takes the dates and hours of a frame's instants."""
    return str(frame.sparkSession.conf.get("spark.sql.session.timeZone"))


def in_zone(rows: Any, zone: str) -> Any:
    """An Arrow table with its instants in `zone`."""
    fields = (
        it.with_type(pa.timestamp("us", zone)) if getattr(it.type, "tz", None) else it for it in rows.schema
    )
    return rows.cast(pa.schema(fields))


def collect(frame: DataFrame) -> Any:
    """The rows as an Arrow table, in the session's zone as executors get them. `toArrow` alone gives UTC."""
    return in_zone(frame.toArrow(), session_zone(frame))


def from_head(frame: DataFrame, work: Work) -> bytes:
    """What `work` makes of the first rows, on an executor."""
    # With one partition, the limit needs no shuffle and stops reading once it has its rows.
    found = _each_partition(frame.coalesce(1).limit(_HEAD_ROWS), work).collect()
    return bytes(found[0][0]) if found else work(_no_rows(frame))


def from_all(frame: DataFrame, work: Work, merge: Callable[[bytes, bytes], bytes]) -> bytes:
    """What `work` makes of each partition, merged in a tree."""

    @with_plugins
    def combine(one: bytes | None, other: bytes | None) -> bytes | None:
        return merge(one, other) if one and other else one or other

    parts = _each_partition(frame, work).rdd.map(lambda row: bytes(row[0]))
    depth = max(2, math.ceil(math.log(max(parts.getNumPartitions(), 1), _FAN_IN)))
    return parts.treeAggregate(None, combine, combine, depth) or work(_no_rows(frame))


def map_batches(frame: DataFrame, change: Callable[[Iterator[Any]], Iterator[Any]], schema: Any) -> DataFrame:
    """`frame.mapInArrow`, which by itself fails on a column name with a dot in it."""
    names, change = frame.columns, with_plugins(change)
    numbered = frame.toDF(*(f"c{at}" for at in range(len(names))))
    return numbered.mapInArrow(
        lambda batches: change(batch.rename_columns(names) for batch in batches), schema
    )


def _each_partition(frame: DataFrame, work: Work) -> DataFrame:
    def run(batches: Iterator[Any]) -> Iterator[Any]:
        for first in batches:
            stream = pa.RecordBatchReader.from_batches(first.schema, itertools.chain([first], batches))
            yield pa.record_batch({"result": pa.array([work(stream)], pa.binary())})
            return

    return map_batches(frame, run, "result binary")


def _no_rows(frame: DataFrame) -> Any:
    return collect(frame.limit(0)).to_reader()
