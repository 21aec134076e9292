"""Searching with a query that Spark first reduces to what one machine can hold."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark import TaskContext
from pyspark.sql import DataFrame

from .. import _arguments, _native, _tables
from .._arguments import Keys, Path, required
from .._plan import check_plan_path
from .._records import Notice
from .._results import SearchResult
from ._frames import collect, from_all, from_head, map_batches, project

_NAME = "query"
_NO_KEY = 1.0


def search(
    table: DataFrame,
    key: Keys | None = None,
    target: str | None = None,
    lake: Path | None = None,
    *,
    max_rows: int = 4_000_000,
    max_keys: int = 100_000,
    save_plan: Path | None = None,
    **arguments: Any,
) -> SearchResult:
    """Search `lake`, an index or folder of the driver, as `misketch.search` does with `arguments`.

    A query of at most `max_rows` rows is collected, in the columns that the search names. Of a larger one,
    each key is searched with a sample of at most `max_keys` of its values and about `max_rows` rows, and the
    result's `warnings` say so. Only a query that is collected can do without a `key`, or have a `report`.
    With `as_of`, a key is sampled with all its cut-offs, and one that is only the cut-off samples rows.
    """
    target, lake = required("target", target), required("lake", lake)
    if not isinstance(table, DataFrame):
        raise TypeError(f"expected a Spark DataFrame, found {type(table).__name__}; use misketch.search")
    if not _arguments.is_path(lake):
        raise TypeError(f"expected the path of an index or a folder, found {type(lake).__name__}")
    if min(max_rows, max_keys) < 1:
        raise ValueError(f"max_rows and max_keys must be at least 1, not {max_rows} and {max_keys}")
    check_plan_path(save_plan)
    if key is not None:
        found = _search_on(table, key, target, lake, max_rows, max_keys, arguments)
    elif table.count() <= max_rows:
        found = _tables.search(collect(table), None, target, lake, **arguments)
    else:
        raise ValueError(
            f"{_NAME} has over {max_rows:,} rows and is sampled by its key, so it needs one; give key, "
            "or raise max_rows"
        )
    if save_plan is not None:
        found.plan.save(save_plan)
    return found


def _search_on(
    table: DataFrame,
    key: Keys,
    target: str,
    lake: Path,
    max_rows: int,
    max_keys: int,
    arguments: dict[str, Any],
) -> SearchResult:
    settings: Any = {name: arguments[name] for name in arguments.keys() & _arguments.Settings.__annotations__}
    joining = {name: arguments.get(name) for name in ("grain", "lag", "where", "as_of")}
    native = _arguments.native(settings, None, arguments.get("apply_to", "all"), **joining)
    opened, ways = _arguments.Opener().lake(lake), _arguments.keys(key)
    given = _arguments.names(arguments.get("given"))
    if "*" in given and "*" not in table.columns:
        given = [*(name for name in given if name != "*"), *table.columns]
    as_of = _arguments.names(arguments.get("as_of"))
    others = [target, *given, *(arguments.get("where") or ()), *as_of]

    needed = _arguments.spelled_as(table.columns, [*chain(*ways), *others])
    whole = table if needed is None else project(table, needed)
    if (total := whole.count()) <= max_rows:
        return _tables.search(collect(whole), key, target, lake, **arguments)
    if arguments.get("report"):
        raise ValueError(f"{_NAME} has over {max_rows:,} rows, and a report needs them all; raise max_rows")
    if needed is None:
        raise ValueError(f"{_NAME} is wide and has over {max_rows:,} rows; unpivot it, or raise max_rows")
    cutoff = _arguments.spelled_as(needed, as_of) or ()
    # Each way to join once, by its columns but for the cut-off, which must not decide whether a key is kept.
    keys: dict[frozenset[str], tuple[list[str], list[str]]] = {}
    for parts in ways:
        ranked = [name for name in _arguments.spelled_as(needed, parts) or parts if name not in cutoff]
        keys.setdefault(frozenset(ranked), (parts, ranked))
    seed = settings.get("seed") or 0

    def noted(result: SearchResult, note: str) -> SearchResult:
        notice = Notice(kind="sampled", table=_NAME, option="max_rows", message=note)
        return replace(result, warnings=[str(notice), *result.warnings], notices=[notice, *result.notices])

    def at_random(frame: DataFrame) -> tuple[Any, str]:
        rows = collect(frame.sample(max_rows / total, seed % 2**63))
        return rows, f"reduced from {total:,} rows to {len(rows):,}, drawn at random"

    if arguments.get("select") and len(keys) > 1:
        # A selection weighs all keys on the same rows, and only a sample of rows is fair to each.
        rows, note = at_random(whole)
        return noted(_tables.search(rows, key, target, lake, **arguments), note)
    results = []
    for parts, ranked in keys.values():
        frame = project(whole, _arguments.spelled_as(needed, [*parts, *others]) or needed)
        if ranked:
            ranker = _native.key_ranker(ranked, opened, native)
            rows, note = _reduce(frame, ranker, native, seed, max_rows, max_keys)
        else:
            rows, note = at_random(frame)
        results.append(
            noted(_tables.search(rows, parts, target, lake, **arguments), f"on {','.join(parts)}, {note}")
        )
    return results[0] if len(results) == 1 else _combine(results, arguments)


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
        # The others are the rows that `where` leaves out.
        ranks = ranks[np.isfinite(ranks)]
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
    if not census.total:
        # The search says which label no row has.
        return collect(frame.limit(min(max_rows, 65_536))), "reduced to its first rows"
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

    rows = collect(map_batches(frame, keep, frame.schema))
    return rows, f"reduced from {census.total:,} rows to {len(rows):,}, drawn from {len(census.ranks):,} keys"


def _combine(results: list[SearchResult], arguments: dict[str, Any]) -> SearchResult:
    """One ranking from the searches on each key."""
    hits = [hit for result in results for hit in result]
    hits.sort(key=lambda hit: (-hit.score, hit.table, hit.column, hit.agg, hit.key, hit.query_key))
    if arguments.get("sort") == "mi":
        hits.sort(key=lambda hit: 1.0 if hit.mi is None else -hit.mi)
    doubtful = sorted((hit for result in results for hit in result.doubtful), key=lambda hit: -hit.score)
    top = arguments.get("top") or (None if arguments.get("all") else _arguments.TOP)
    found = {hit.table for hit in hits}
    skipped = {skip.table: skip for result in results for skip in result.skipped if skip.table not in found}
    return replace(
        results[0],
        hits=hits[:top],
        doubtful=doubtful[:top],
        # Each search counts the repeats among its own hits alone.
        advice=next(
            (f"on {','.join(own.query_keys[0])}, {own.advice}" for own in results if own.advice), None
        ),
        skipped=[skipped[table] for table in sorted(skipped)],
        reason=None if hits else "; ".join(dict.fromkeys(result.reason or "" for result in results)),
        scored=sum(result.scored for result in results),
        warnings=list(dict.fromkeys(warning for result in results for warning in result.warnings)),
        notices=list(dict.fromkeys(notice for result in results for notice in result.notices)),
        query_keys=[key for result in results for key in result.query_keys],
    )
