"""What search, index, augment and estimate return. Information is in nats.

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
from ._display import Grid, printable

T = TypeVar("T")

_MOST_WARNINGS = 5


class TableWarning(UserWarning):
    """Something that a reader noticed in a table, such as dates whose order is in doubt."""


@dataclass(frozen=True, kw_only=True)
class Hit:
    """A column that can be joined to the query, and what it would say about the target.

    `where` has the labels of the rows that it comes from. `gain`, `explained` and `stand_ins` belong to a
    selection. A `doubtful` column is above chance only while the order of the keys is ignored.
    """

    table: str
    query_key: list[str]
    key: list[str]
    column: str
    agg: str
    score: float
    adjusted_mi: float
    coverage: float
    p_value: float
    q_value: float
    mi: float | None
    estimator: str
    rows: int
    keys: int
    reason: str | None
    grain: str | None = None
    shape: str = "stored"
    where: dict[str, str] | None = None
    doubtful: bool = False
    gain: float | None = None
    explained: float | None = None
    stand_ins: list[str] = field(default_factory=list)

    @property
    def feature(self) -> str:
        """Its column and the labels of its rows, as in `value[indicator=rain]`."""
        labels = ",".join(f"{column}={label}" for column, label in (self.where or {}).items())
        return f"{self.column}[{labels}]" if labels else self.column


@dataclass(frozen=True, kw_only=True)
class Skipped:
    """A table that could not be read, or that shares too few keys."""

    table: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Added:
    """A column that was joined on as `name`, with a value in `filled` rows."""

    name: str
    table: str
    query_key: list[str]
    key: list[str]
    column: str
    agg: str
    score: float
    filled: int
    grain: str | None = None
    where: dict[str, str] | None = None
    gain: float | None = None
    explained: float | None = None
    doubtful: bool = False


@dataclass(frozen=True, kw_only=True)
class PassedOver:
    """A hit that was not added because it `repeats` another column."""

    table: str
    column: str
    repeats: str


@dataclass(frozen=True, kw_only=True)
class EstimateResult:
    """One estimate. Where a figure is None, `reason` or `adjusted_reason` says why."""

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
class IndexReport:
    """What indexing did. `tables` and `bytes` describe the index as it now is."""

    tables: int
    tables_added: int
    tables_updated: int
    tables_unchanged: int
    tables_removed: int
    bytes: int
    skipped: list[Skipped]
    warnings: list[str]


class _Shown:
    def _grid(self) -> Grid:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._grid().text()

    def _repr_html_(self) -> str:
        return self._grid().html()


@dataclass(frozen=True, kw_only=True, repr=False)
class SearchResult(_Shown):
    """A sequence of the hits of a search, best first. `reason` says why there are none.

    `doubtful` holds the best columns that only share a trend or a cycle with the target.
    """

    hits: list[Hit]
    skipped: list[Skipped]
    reason: str | None
    tables: int
    scored: int
    warnings: list[str]
    doubtful: list[Hit] = field(default_factory=list)
    advice: str | None = None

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
        return _views.search(self)


class _HeldTable:
    """The augmented table, and the query if it came from pandas. Declared here, they are not fields."""

    _batches: _native.Batches | None = None
    _frame: Any = None


@dataclass(frozen=True, kw_only=True, repr=False)
class AugmentReport(_Shown, _HeldTable):
    """What was added to a table. Unless it went to a file, this is also the table, for any Arrow library."""

    rows: int
    added: list[Added]
    passed_over: list[PassedOver]
    skipped: list[Skipped]
    reason: str | None
    warnings: list[str]

    def _holding(self, batches: _native.Batches | None, frame: Any) -> AugmentReport:
        vars(self).update(_batches=batches, _frame=frame)
        return self

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object:
        if self._batches is None:
            raise ValueError("the table was written to a file; read it from there, or leave out `out`")
        return self._batches.__arrow_c_stream__(requested_schema)

    def to_pandas(self) -> Any:
        """The table as a pandas DataFrame. A query that was one keeps its index and types."""
        table = self.to_arrow()
        if self._frame is None:
            return table.to_pandas()
        frame = self._frame.copy()
        for added in self.added:
            frame[added.name] = table[added.name].to_pandas().array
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
        return _views.augmented(self)


def parse(result: type[T], text: str) -> T:
    """A result from its JSON. Its first warnings are also issued as `TableWarning`."""
    found = json.loads(text)
    noticed = found["warnings"][:_MOST_WARNINGS]
    if rest := len(found["warnings"]) - len(noticed):
        noticed.append(f"{rest:,} more warnings are in the result's `warnings`")
    for message in noticed:
        warnings.warn(printable(message), TableWarning, stacklevel=_caller_level())
    built: T = _build(result, found)
    return built


def _caller_level() -> int:
    """The stack level, as seen from `parse`, of the first frame outside this package."""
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
