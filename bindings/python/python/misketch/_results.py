"""What search, index, augment, apply and estimate return. Information is in nats.

A field of the JSON is offered by declaring it here, with a default so that callers' constructors still work.
"""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints, overload

from . import _frames, _native, _views
from ._arguments import library
from ._display import Grid, Shown, printable
from ._plan import Plan
from ._records import Added, Growing, Hit, Notice, PassedOver, Planned, Skipped

T = TypeVar("T")

_MOST_WARNINGS = 5


class TableWarning(UserWarning):
    """Something that was noticed in a table, such as dates whose order is in doubt."""


@dataclass(frozen=True, kw_only=True)
class EstimateResult(Growing):
    """One estimate. Where a figure is None, `reason`, `adjusted_reason` or `interval_reason` says why.

    `mi_low` and `mi_high` are the ends of a 95% confidence interval, if one was asked for.
    """

    mi: float | None
    reason: str | None
    mi_raw: float | None
    estimator: str
    rows: int
    rows_used: int
    rows_missing: int
    keys: int
    adjusted_mi: float | None
    p_value: float | None
    adjusted_reason: str | None
    warnings: list[str]
    grain: str | None = None
    notices: list[Notice] = field(default_factory=list)
    mi_low: float | None = None
    mi_high: float | None = None
    interval_reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class IndependenceTest:
    """`p_value` is the chance that unrelated columns give an estimate as high as `mi`, from so many `rows`.

    `permutations` counts those that were tried before the answer was clear.
    """

    p_value: float
    mi: float
    rows: int
    permutations: int


@dataclass(frozen=True, kw_only=True)
class KeyAdjusted:
    """What a feature says about a target beyond a column dealt to the same keys at random.

    `adjusted_mi` is in nats, and `p_value` is the chance that such a column would say as much. `rows` have
    a key and both values, and `keys` counts the distinct keys among them. `steady_mi` is the part of
    `adjusted_mi` that is not owed to a shared trend or cycle, and `p_unordered` the p-value that takes no
    account of those. They differ from the first two only with `in_order=True`.
    """

    adjusted_mi: float
    p_value: float
    rows: int
    keys: int
    steady_mi: float | None = None
    p_unordered: float | None = None


@dataclass(frozen=True, kw_only=True)
class IndexReport(Growing):
    """What indexing did. `tables` and `bytes` describe the index as it now is."""

    tables: int
    tables_added: int
    tables_updated: int
    tables_unchanged: int
    tables_removed: int
    bytes: int
    skipped: list[Skipped]
    warnings: list[str]
    notices: list[Notice] = field(default_factory=list)


class _Reported:
    """May have a page. Declared here, it is not a field, and does not count for equality."""

    _html: str | None = None

    def _with_html(self: T, html: str | None) -> T:
        if html is not None:
            vars(self).update(_html=html)
        return self

    def to_html(self) -> str:
        """A self-contained page with plots of each hit of the search, as `mi search --report` writes it."""
        if self._html is None:
            raise ValueError("this result has no report; pass report=True to search or augment")
        return self._html


@dataclass(frozen=True, kw_only=True, repr=False)
class SearchResult(Shown, _Reported, Growing):
    """A sequence of the hits of a search, best first. `reason` says why there are none.

    `doubtful` holds the best columns that only share a trend or a cycle with the target. `query_keys` are
    the keys that were tried.
    """

    hits: list[Hit]
    skipped: list[Skipped]
    reason: str | None
    tables: int
    scored: int
    warnings: list[str]
    doubtful: list[Hit] = field(default_factory=list)
    advice: str | None = None
    query_keys: list[list[str]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @property
    def plan(self) -> Plan:
        """The plan with which `misketch.apply` adds all of the hits to any rows."""
        return Plan(_native.Plan.merged([hit.plan._native for hit in self.hits]))

    def __len__(self) -> int:
        return len(self.hits)

    def __iter__(self) -> Iterator[Hit]:
        return iter(self.hits)

    @overload
    def __getitem__(self, at: int) -> Hit: ...
    @overload
    def __getitem__(self, at: slice) -> list[Hit]: ...
    def __getitem__(self, at: int | slice) -> Hit | list[Hit]:
        return self.hits[at]

    def to_pandas(self) -> Any:
        """The hits as a pandas DataFrame."""
        return _frames.to_pandas(Hit, self.hits)

    def to_polars(self) -> Any:
        """The hits as a Polars DataFrame."""
        return _frames.to_polars(Hit, self.hits)

    def to_arrow(self) -> Any:
        """The hits as a PyArrow Table."""
        return _frames.to_arrow(Hit, self.hits)

    def _grid(self) -> Grid:
        summary = _views.summary(len(self), self.scored, self.tables)
        outcome = summary if self.hits else f"Nothing found; {self.reason}."
        return _views.search(self.hits, outcome, self.advice, self.doubtful, self.skipped)


class _HeldTable(Planned):
    """The augmented table, and the query if it came from pandas. Declared here, they are not fields."""

    _batches: _native.Batches | None = None
    _frame: Any = None


@dataclass(frozen=True, kw_only=True, repr=False)
class AugmentReport(Shown, _HeldTable, _Reported, Growing):
    """What was added to a table. Unless it went to a file, this is also the table, for any Arrow library."""

    rows: int
    added: list[Added]
    passed_over: list[PassedOver]
    skipped: list[Skipped]
    reason: str | None
    warnings: list[str]
    query_keys: list[list[str]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def _holding(self, plan: Plan, batches: _native.Batches | None, query: Any) -> AugmentReport:
        frame = query.copy() if batches and library(query) == "pandas" else None
        vars(self).update(_plan=plan, _batches=batches, _frame=frame)
        return self

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object:
        if self._batches is None:
            raise ValueError("the table was written to a file; read it from there, or leave out `out`")
        return self._batches.__arrow_c_stream__(requested_schema)

    def to_pandas(self) -> Any:
        """The table as a pandas DataFrame. A query that was one keeps its index and types."""
        table = self.to_arrow()
        frame = table.to_pandas() if self._frame is None else self._frame.copy()
        for added in self.added:
            frame[added.name] = _pandas_array(table[added.name])
        return frame

    def to_polars(self) -> Any:
        """The table as a Polars DataFrame."""
        import polars

        return polars.DataFrame(self)

    def to_arrow(self) -> Any:
        """The table as a PyArrow Table."""
        import pyarrow

        return pyarrow.table(self)

    def _grid(self) -> Grid:
        return _views.augmented(self.rows, self.added, self.passed_over, self.reason, self.skipped)


def parse(result: type[T], text: str) -> T:
    """A result from its JSON. Its first warnings are also issued as `TableWarning`."""
    built: T = _build(result, load(text))
    return built


def load(text: str) -> dict[str, Any]:
    """As `parse`, for a result that has no class."""
    found: dict[str, Any] = json.loads(text)
    noticed = found["warnings"][:_MOST_WARNINGS]
    if rest := len(found["warnings"]) - len(noticed):
        noticed.append(f"{rest:,} more warnings are in the result's `warnings`")
    for message in noticed:
        warn(message)
    return found


def notices_of(text: str) -> list[Notice]:
    """The notices in the JSON of a result, of which none is issued."""
    return list(_build(Notice, json.loads(text)["notices"]))


def warn(message: str) -> None:
    """Issues a `TableWarning` at the line that called this package."""
    warnings.warn(printable(message), TableWarning, stacklevel=_caller_level())


def _caller_level() -> int:
    """The stack level, as seen from `warn`, of the first frame outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        level, frame = level + 1, frame.f_back
    return level


def _build(result: Any, found: Any) -> Any:
    """A `result`, or a list of them, from the fields of the JSON that the class declares."""
    if result is None or found is None:
        return found
    if isinstance(found, list):
        return [_build(result, item) for item in found]
    declared = _nested(result)
    return result(**{name: _build(declared[name], found[name]) for name in found.keys() & declared})


@cache
def _nested(result: Any) -> dict[str, Any]:
    """For each field of a result, the class of the results that it holds, or None."""

    def held(hint: Any) -> Any:
        return hint if is_dataclass(hint) else next(filter(None, map(held, get_args(hint))), None)

    hints = get_type_hints(result)
    return {own.name: held(hints[own.name]) for own in fields(result)}


def _pandas_array(column: Any) -> Any:
    """An Arrow column for pandas. Integers with gaps are floats there, unless that would round them."""
    import pandas
    import pyarrow.compute

    nullable = {pyarrow.int64(): pandas.Int64Dtype(), pyarrow.uint64(): pandas.UInt64Dtype()}
    if column.type in nullable and column.null_count:
        ends = pyarrow.compute.min_max(column).as_py().values()
        if any(abs(end or 0) > 2**53 for end in ends):
            return column.to_pandas(types_mapper=nullable.get).array
    return column.to_pandas().array
