"""Search, index, augment, apply and estimate."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from . import _arguments, _native
from ._arguments import (
    DatedBy,
    Grain,
    Key,
    Keys,
    Lake,
    Match,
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
    required,
)
from ._plan import Plan, as_plan, check_plan_path
from ._results import AugmentReport, EstimateResult, IndexReport, SearchResult, parse

if TYPE_CHECKING:
    from typing_extensions import Unpack


def search(
    table: Table,
    key: Keys | None = None,
    target: str | None = None,
    lake: Lake | None = None,
    *,
    right_key: Keys | None = None,
    top: int | None = None,
    all: bool = False,
    exact: bool = False,
    sort: Literal["score", "mi"] = "score",
    estimator: str = "auto",
    options: Options | None = None,
    select: bool = False,
    fill: bool = False,
    grain: Grain | None = None,
    lag: int = 0,
    where: Options | None = None,
    given: Names | None = None,
    ignore_order: bool = False,
    all_keys: bool = False,
    as_of: str | None = None,
    window: Names | None = None,
    dated_by: DatedBy | None = None,
    hops: int = 1,
    match: Match = "equal",
    near: str | None = None,
    agg: Names | None = None,
    agg_options: Options | None = None,
    shape: Shape | None = None,
    indicators: Names | None = None,
    exclude: Names | None = None,
    save_plan: Path | None = None,
    report: bool = False,
    apply_to: Side = "all",
    **settings: Unpack[Settings],
) -> SearchResult:
    """Rank the columns of `lake` by what they would say about `target` after a left join on `key`.

    `key=["a", "b"]` is one composite key, and `key=[["a"], ["b"]]` is two ways to join. Without a `key`,
    the keys are found, and `query_keys` lists them. `target` and `lake` are required. `lake` is a
    folder, an index, a `CachedIndex`, or a mapping of names to tables. `top` is 20 by default. `all` returns
    everything scored, significant or not, or the first `top` of that. `exact` uses full joins, not sketches.
    `options` go to the estimator. `apply_to` narrows `read` to the query or the candidates. `exclude` leaves
    out each `TABLE` or `TABLE:COLUMN`, with `*` and `?` as wildcards. `save_plan` is a file for the `plan`.
    With `report`, the result's `to_html()` gives a page with plots of each hit.

    `select` picks columns one at a time by what each adds, starting from the columns of `table` that are
    `given`, or `"*"` for all. `fill` then goes on up to `top` with the columns above chance that are least
    like those so far, and marks each as a `filler`.

    Times join at the coarser grain, or at `grain`, and `lag` periods earlier.
    `where={"indicator": "GDP"}` picks the rows that have a target. `ignore_order` lets shared trends count,
    and `all_keys` joins whole numbers that may match by accident. Each aggregator of `agg` makes a feature
    of its own. `shape` and `indicators` override how the tables of `lake` are read; `indicators=[]` says
    that they have none.

    With `as_of`, a column of times in `table`, each row gets only what was known before its own. `window`
    has the trailing spans to aggregate over, as in `"28d"` or `["36h", "6mo", "all"]`. `dated_by` names the
    columns that date the tables' rows, as `"at"`, `"orders:at"` or `{"orders": "at", "shops": None}`, where
    None says that a table is timeless. By default both are chosen from the data.

    `hops` is the most joins from `table` to a column: with more than 1, tables that join lend their other
    keys. `match="names"` also joins other spellings of a name, and the names and codes of countries and US
    states. `near`, such as `"500m"`, `"50km"` or `"30mi"`, takes the first two parts of the key for latitude
    and longitude, and joins the nearest point within that distance.
    """
    target, lake = required("target", target), required("lake", lake)
    native = _arguments.native(settings, right_key, apply_to, **keywords(search, locals()))
    opener = Opener(table, lake)
    query = opener.query(table, "query", key, target, [*names(given), *(where or ()), *names(as_of)])
    check_plan_path(save_plan)
    text, html, plans = _native.search(query, opener.lake(lake), native)
    found = parse(SearchResult, text)
    for hit, plan in zip([*found.hits, *found.doubtful], plans, strict=True):
        vars(hit).update(_plan=Plan(plan))
    found = replace(found, hits=found.hits[:top])._with_html(html)
    if save_plan is not None:
        found.plan.save(save_plan)
    return found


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
    key: Keys | None = None,
    target: str | None = None,
    lake: Lake | None = None,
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
    fill: bool = False,
    grain: Grain | None = None,
    lag: int = 0,
    where: Options | None = None,
    given: Names | None = None,
    ignore_order: bool = False,
    all_keys: bool = False,
    as_of: str | None = None,
    window: Names | None = None,
    dated_by: DatedBy | None = None,
    hops: int = 1,
    match: Match = "equal",
    near: str | None = None,
    agg: Names | None = None,
    agg_options: Options | None = None,
    shape: Shape | None = None,
    indicators: Names | None = None,
    exclude: Names | None = None,
    save_plan: Path | None = None,
    report: bool = False,
    apply_to: Side = "all",
    **settings: Unpack[Settings],
) -> AugmentReport:
    """Join the best columns of `lake` onto `table`, keeping every row once and in order.

    `top` is 20 by default; `columns` instead names the ones to add, each as `COLUMN` or `TABLE:COLUMN`.
    The table is written to `out`, or else kept in the report for `to_pandas`, `to_polars` and `to_arrow`.
    The other options are those of `search`.
    """
    target, lake, columns = required("target", target), required("lake", lake), names(columns)
    native = _arguments.native(settings, right_key, apply_to, **keywords(augment, locals()))
    opener = Opener(table, lake)
    query = (opener.source(table, "query"), [] if key is None else _arguments.keys(key), target)
    if columns and top is not None:
        raise ValueError("top cannot be used with columns; give one of them")
    path = _output(out, escape_formulas)
    check_plan_path(save_plan, path)
    text, html, plan, batches = _native.augment(query, opener.lake(lake), native, path)
    done = parse(AugmentReport, text)._holding(Plan(plan), batches, table)._with_html(html)
    if save_plan is not None:
        done.plan.save(save_plan)
    return done


def apply(
    plan: Plan | Path,
    table: Table,
    lake: Lake | None = None,
    *,
    out: Path | None = None,
    strict: bool = False,
    escape_formulas: bool = False,
    read: Mapping[str, object] | None = None,
    threads: int | None = None,
) -> AugmentReport:
    """Add the columns of `plan`, or of the plan in that file, to `table`, which needs no target.

    They come from `lake`, or by default from the plan's own, as its tables are now. A column that is filled
    far less often than when it was chosen gets a warning, or with `strict` is an error. `read` overrides how
    `table` is read. The result, `out` and `escape_formulas` are those of `augment`.
    """
    plan, path, opener = as_plan(plan), _output(out, escape_formulas), Opener(table, lake)
    native = _arguments.native({"read": read, "threads": threads}, None, **keywords(apply, locals()))
    source, opened = opener.source(table, "query"), None if lake is None else opener.lake(lake)
    text, batches = _native.apply(plan._native, source, opened, native, path)
    return parse(AugmentReport, text)._holding(plan, batches, table)


def _output(out: Path | None, escape_formulas: bool) -> str | None:
    if escape_formulas and out is None:
        raise ValueError("escape_formulas applies to a text file; give one as out")
    return None if out is None else os.path.expanduser(out)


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
    interval: bool = False,
    apply_to: Side = "all",
    **settings: Unpack[Settings],
) -> EstimateResult:
    """Estimate what `feature`, a column of `right`, would say about `target`, a column of `left`.

    The feature `"*"` is the number of rows that a key has. `agg_options` go to the aggregator, and `options`
    to the estimator. With columns of `left` that are `given`, `mi` is what the feature says beyond them.
    `right_where` picks rows of `right` as `where` does of `left`. `interval` adds a 95% confidence interval,
    for which the rows of a key stay together. The other options are those of `search`.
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
