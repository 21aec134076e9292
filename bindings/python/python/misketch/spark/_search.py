"""Searching with a query that Spark first reduces to what one machine can hold."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark import TaskContext
from pyspark.sql import DataFrame

from .. import _arguments, _native, _tables
from .._arguments import Keys, Path
from .._results import SearchResult
from ._frames import from_all, from_head, map_batches

_NAME = "query"
_NO_KEY = 1.0


def search(
    table: DataFrame,
    key: Keys,
    target: str,
    lake: Path,
    *,
    max_rows: int = 4_000_000,
    max_keys: int = 100_000,
    **arguments: Any,
) -> SearchResult:
    """Search `lake`, an index or folder of the driver, as `misketch.search` does with `arguments`.

    A query of at most `max_rows` rows is collected, in its key and target columns. Of a larger one, each
    key is searched with a sample of at most `max_keys` of its values and about `max_rows` rows, and the
    result's `warnings` say so.
    """
    if not isinstance(table, DataFrame):
        raise TypeError(f"expected a Spark DataFrame, found {type(table).__name__}; use misketch.search")
    if not _arguments.is_path(lake):
        raise TypeError(f"expected the path of an index or a folder, found {type(lake).__name__}")
    if min(max_rows, max_keys) < 1:
        raise ValueError(f"max_rows and max_keys must be at least 1, not {max_rows} and {max_keys}")
    keys: dict[frozenset[str], list[str]] = {}
    for parts in _arguments.keys(key):
        keys.setdefault(frozenset(parts), parts)
    settings: Any = {name: arguments[name] for name in arguments.keys() & _arguments.Settings.__annotations__}
    native = _arguments.native(settings, None, arguments.get("apply_to", "all"))
    opened = _arguments.Opener().lake(lake)
    rankers = [_native.key_ranker(parts, opened, native) for parts in keys.values()]

    whole = _project(table, [name for parts in keys.values() for name in parts] + [target])
    if whole.count() <= max_rows:
        return _tables.search(whole.toArrow(), key, target, lake, **arguments)
    results, seed = [], settings.get("seed") or 0
    for parts, ranker in zip(keys.values(), rankers, strict=True):
        rows, note = _reduce(_project(table, [*parts, target]), ranker, native, seed, max_rows, max_keys)
        result = _tables.search(rows, parts, target, lake, **arguments)
        results.append(replace(result, warnings=[f"{_NAME}: on {','.join(parts)}, {note}", *result.warnings]))
    return _combine(results, arguments)


def _project(table: DataFrame, names: list[str]) -> DataFrame:
    # In backticks, a dot is part of the name.
    return table.select(*(f"`{name.replace('`', '``')}`" for name in dict.fromkeys(names)))


class _Census(NamedTuple):
    """The lowest distinct ranks with the rows of each, and counts of all rows and of those without a key."""

    ranks: NDArray[np.float64]
    rows: NDArray[Any]
    total: int
    keyless: int

    def merge(self, other: _Census, most: int) -> _Census:
        ranks, at = np.unique(np.concatenate([self.ranks, other.ranks]), return_inverse=True)
        rows = np.bincount(at, np.concatenate([self.rows, other.rows]), len(ranks))
        return _Census(ranks[:most], rows[:most], self.total + other.total, self.keyless + other.keyless)


def _census(ranker: bytes, most: int, batches: Any) -> bytes:
    census = _Census(np.empty(0), np.empty(0), 0, 0)
    for batch in batches:
        ranks = _ranks(ranker, batch)
        low = ranks[ranks <= census.ranks[-1] if len(census.ranks) == most else ranks < _NO_KEY]
        census = census.merge(
            _Census(low, np.ones(len(low)), len(ranks), int((ranks == _NO_KEY).sum())), most
        )
    return pickle.dumps(census)


def _ranks(ranker: bytes, batch: Any) -> NDArray[np.float64]:
    return _native.rank_keys(ranker, _native.Source.arrow(_NAME, batch))


def _reduce(
    frame: DataFrame, ranker: bytes, native: Any, seed: int, max_rows: int, max_keys: int
) -> tuple[Any, str]:
    """The rows of the keys of lowest rank, thinned if they are too many, and a note on what was kept."""
    ranker = from_head(
        frame, lambda head: _native.plan_ranker(ranker, _native.Source.arrow(_NAME, head), native)
    )

    def merge(one: bytes, other: bytes) -> bytes:
        return pickle.dumps(pickle.loads(one).merge(pickle.loads(other), max_keys))

    census: _Census = pickle.loads(from_all(frame, partial(_census, ranker, max_keys), merge))
    keyed = census.total - census.keyless
    cut, chosen = (census.ranks[-1], census.rows.sum() / keyed) if keyed else (0.0, 1.0)
    share = min(1.0, max_rows / (chosen * census.total))

    def keep(batches: Iterator[Any]) -> Iterator[Any]:
        random = np.random.default_rng([seed, TaskContext.get().partitionId()])
        for batch in batches:
            ranks = _ranks(ranker, batch)
            # Rows without a key keep their proportion, because they count against coverage.
            chance = share * np.where(ranks == _NO_KEY, chosen, ranks <= cut)
            yield batch.filter(pa.array(random.random(len(ranks)) < chance))

    rows = map_batches(frame, keep, frame.schema).toArrow()
    return rows, f"reduced from {census.total:,} rows to {len(rows):,}, drawn from {len(census.ranks):,} keys"


def _combine(results: list[SearchResult], arguments: dict[str, Any]) -> SearchResult:
    """One ranking from the searches on each key."""
    hits = [hit for result in results for hit in result]
    hits.sort(key=lambda hit: (-hit.score, hit.table, hit.column, hit.agg, hit.key, hit.query_key))
    if arguments.get("sort") == "mi":
        hits.sort(key=lambda hit: 1.0 if hit.mi is None else -hit.mi)
    found = {hit.table for hit in hits}
    skipped = {skip.table: skip for result in results for skip in result.skipped if skip.table not in found}
    return replace(
        results[0],
        hits=hits[: arguments.get("top") or (None if arguments.get("all") else _arguments.TOP)],
        skipped=[skipped[table] for table in sorted(skipped)],
        reason=None if hits else "; ".join(dict.fromkeys(result.reason or "" for result in results)),
        scored=sum(result.scored for result in results),
        warnings=list(dict.fromkeys(warning for result in results for warning in result.warnings)),
    )
