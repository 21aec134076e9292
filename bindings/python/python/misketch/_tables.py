"""Search, index, augment and estimate."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from . import _arguments, _native
from ._arguments import (
    Grain,
    Key,
    Keys,
    Lake,
    Names,
    Opener,
    Options,
    Path,
    Settings,
    Shape,
    Side,
    Table,
    keywords,
    names,
)
from ._results import AugmentReport, EstimateResult, IndexReport, SearchResult, parse

if TYPE_CHECKING:
    from typing_extensions import Unpack


def search(
    table: Table,
    key: Keys,
    target: str,
    lake: Lake,
    *,
    right_key: Keys | None = None,
    top: int | None = None,
    all: bool = False,
    exact: bool = False,
    sort: Literal["score", "mi"] = "score",
    estimator: str = "auto",
    options: Options | None = None,
    select: bool = False,
    grain: Grain | None = None,
    lag: int = 0,
    where: Options | None = None,
    given: Names | None = None,
    ignore_order: bool = False,
    all_keys: bool = False,
    agg: Names | None = None,
    agg_options: Options | None = None,
    shape: Shape | None = None,
    indicators: Names | None = None,
    apply_to: Side = "all",
    **settings: Unpack[Settings],
) -> SearchResult:
    """Rank the columns of `lake` by what they would say about `target` after a left join on `key`.

    `key=["a", "b"]` is one composite key, and `key=[["a"], ["b"]]` is two ways to join. `lake` is a
    folder, an index, or a mapping of names to tables. `top` is 20 by default. `all` returns everything
    scored, significant or not, or the first `top` of that. `exact` uses full joins in place of sketches.
    `options` go to the estimator. `apply_to` narrows `read` to the query or the candidates.

    `select` picks columns one at a time by what each adds, starting from the columns of `table` that are
    `given`, or `"*"` for all. Times join at the coarser grain, or at `grain`, and `lag` periods earlier.
    `where={"indicator": "GDP"}` picks the rows that have a target. `ignore_order` lets shared trends count,
    and `all_keys` joins whole numbers that may match by accident. Each aggregator of `agg` makes a feature
    of its own. `shape` and `indicators` override how the tables of `lake` are read; `indicators=[]` says
    that they have none.
    """
    native = _arguments.native(settings, right_key, apply_to, **keywords(search, locals()))
    opener = Opener(table, lake)
    query = opener.query(table, "query", key, target, [*names(given), *(where or ())])
    found = parse(SearchResult, _native.search(query, opener.lake(lake), native))
    return replace(found, hits=found.hits[:top])


def index(
    tables: Lake | Sequence[Path | Mapping[str, Table]],
    out: Path,
    *,
    key: Keys | None = None,
    prune: bool = False,
    agg: Names | None = None,
    agg_options: Options | None = None,
    shape: Shape | None = None,
    indicators: Names | None = None,
    **settings: Unpack[Settings],
) -> IndexReport:
    """Create the index at `out`, or bring it up to date with `tables`.

    `tables` is a folder, a file, an index to merge in, a mapping of names to tables, or a list of those.
    A table that has the columns of `key` is sketched on them, in place of the keys found. `prune` drops
    the tables that were not given. If the call fails or is interrupted, the index stays as it was.
    The other options are those of `search`.
    """
    given = list(tables) if isinstance(tables, list | tuple) else [tables]
    if not all(_arguments.is_path(item) or isinstance(item, Mapping) for item in given):
        raise TypeError("an index knows a table in memory by name; pass a mapping, as in {'weather': table}")
    native, opener = _arguments.native(settings, key, **keywords(index, locals())), Opener(*given)
    lakes = [opener.lake(item) for item in given]
    return parse(IndexReport, _native.index(lakes, os.path.expanduser(out), native))


def augment(
    table: Table,
    key: Keys,
    target: str,
    lake: Lake,
    *,
    out: Path | None = None,
    right_key: Keys | None = None,
    top: int | None = None,
    columns: str | Sequence[str] = (),
    exact: bool = False,
    escape_formulas: bool = False,
    all: bool = False,
    sort: Literal["score", "mi"] = "score",
    estimator: str = "auto",
    options: Options | None = None,
    select: bool = False,
    grain: Grain | None = None,
    lag: int = 0,
    where: Options | None = None,
    given: Names | None = None,
    ignore_order: bool = False,
    all_keys: bool = False,
    agg: Names | None = None,
    agg_options: Options | None = None,
    shape: Shape | None = None,
    indicators: Names | None = None,
    apply_to: Side = "all",
    **settings: Unpack[Settings],
) -> AugmentReport:
    """Join the best columns of `lake` onto `table`, keeping every row once and in order.

    `top` is 20 by default; `columns` instead names the ones to add, each as `COLUMN` or `TABLE:COLUMN`.
    The table is written to `out`, or else kept in the report for `to_pandas`, `to_polars` and `to_arrow`.
    The other options are those of `search`.
    """
    columns = names(columns)
    native = _arguments.native(settings, right_key, apply_to, **keywords(augment, locals()))
    opener = Opener(table, lake)
    query = (opener.source(table, "query"), _arguments.keys(key), target)
    if columns and top is not None:
        raise ValueError("top cannot be used with columns; give one of them")
    if escape_formulas and out is None:
        raise ValueError("escape_formulas applies to a text file; give one as out")
    path = None if out is None else os.path.expanduser(out)
    report, batches = _native.augment(query, opener.lake(lake), native, path)
    pandas: Any = table if batches and _arguments.library(table) == "pandas" else None
    return parse(AugmentReport, report)._holding(batches, None if pandas is None else pandas.copy())


def estimate(
    left: Table,
    right: Table,
    key: Key,
    target: str,
    feature: str,
    *,
    right_key: Key | None = None,
    agg: str = "auto",
    agg_options: Options | None = None,
    sampler: str = "tupsk",
    sampler_options: Options | None = None,
    exact: bool = False,
    estimator: str = "auto",
    options: Options | None = None,
    grain: Grain | None = None,
    lag: int = 0,
    where: Options | None = None,
    given: Names | None = None,
    ignore_order: bool = False,
    right_where: Options | None = None,
    apply_to: Side = "all",
    **settings: Unpack[Settings],
) -> EstimateResult:
    """Estimate what `feature`, a column of `right`, would say about `target`, a column of `left`.

    The feature `"*"` is the number of rows that a key has. `agg_options` go to the aggregator, and `options`
    to the estimator. With columns of `left` that are `given`, `mi` is what the feature says beyond them.
    `right_where` picks rows of `right` as `where` does of `left`. The other options are those of `search`.
    """
    native = _arguments.native(settings, right_key, apply_to, **keywords(estimate, locals()))
    opener = Opener(left, right)
    query = opener.query(left, "left", key, target, [*names(given), *(where or ())])
    return parse(EstimateResult, _native.estimate(query, opener.source(right, "right"), feature, native))


def info(
    table: Table,
    *,
    key: Keys | None = None,
    verify: bool = False,
    agg: Names | None = None,
    agg_options: Options | None = None,
    shape: Shape | None = None,
    indicators: Names | None = None,
    **settings: Unpack[Settings],
) -> dict[str, Any]:
    """What is inferred about a table, or what an index holds. `verify` checks all of an index.

    An index refuses `key`, `read`, and any setting that differs from its own.
    """
    path = os.path.expanduser(table) if isinstance(table, str | os.PathLike) else None
    source = Opener().source(table, "table")
    native = _arguments.native(settings, key, **keywords(info, locals()))
    return dict(json.loads(_native.info(source, path, native, verify)))


def implementations() -> list[dict[str, Any]]:
    """The role, name, description, accepted kinds and options of every entry, as in `mi list`."""
    return list(json.loads(_native.implementations()))
