"""What results list: hits, added columns, skipped tables and notices. Their fields are those of the JSON."""

from __future__ import annotations

from dataclasses import MISSING, dataclass, field, fields
from typing import Any, cast

from ._display import labelled
from ._plan import Plan


class Growing:
    """A dataclass to which a release may add fields."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Gives the pickle of an earlier release the fields that it lacks."""
        for own in fields(cast(Any, self)):
            if own.default_factory is not MISSING:
                vars(self)[own.name] = own.default_factory()
        vars(self).update(state)


class Planned:
    """Has a plan. Declared here, it is not a field, and does not count for equality."""

    _plan: Plan | None = None

    @property
    def plan(self) -> Plan:
        """The plan with which `misketch.apply` adds the same to other rows."""
        if self._plan is None:
            raise ValueError(
                f"this {type(self).__name__} has no plan, because it was built by hand or pickled "
                "by a release without plans; search again"
            )
        return self._plan


@dataclass(frozen=True, kw_only=True)
class Via:
    """A join on the way to a column: to `table` on its `key`. Later joins start from what it `lends`."""

    table: str
    key: list[str]
    lends: list[str]


@dataclass(frozen=True, kw_only=True)
class MatchedName:
    """Two spellings that were taken for one name."""

    query: str
    lake: str


@dataclass(frozen=True, kw_only=True)
class Hit(Planned, Growing):
    """A column that can be joined to the query, and what it would say about the target.

    `where` has the labels of the rows that it comes from. `gain`, `explained` and `stand_ins` belong to a
    selection. A `filler` has none of them: it is above chance by itself, but not sure to add to the others.
    A `doubtful` column is above chance only while the order of the keys is ignored.

    With `as_of`, `dated_by` is the column that dates the table's rows, and `window` the span before the
    cut-off that is aggregated. An `age` is the days from a time to the cut-off.

    With `hops`, `via` has the joins that come before that to its table.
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
    dated_by: str | None = None
    window: str | None = None
    age: bool = False
    via: list[Via] = field(default_factory=list)
    filler: bool = False

    @property
    def feature(self) -> str:
        """Its column and the labels of its rows, as in `value[indicator=rain]`."""
        return labelled(self.column, self.where)


@dataclass(frozen=True, kw_only=True)
class Skipped:
    """A table that could not be read, or shares too few keys. `kind` and `option` are as in `Notice`."""

    table: str
    reason: str
    kind: str | None = None
    option: str | None = None


@dataclass(frozen=True, kw_only=True)
class Added(Growing):
    """A column that was joined on as `name`, with a value in `filled` rows.

    `matched` has the names that joined unequal ones, and `unmatched` up to 100 of the query's keys that found
    nothing, commonest first. The rest is as in `Hit`.
    """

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
    dated_by: str | None = None
    window: str | None = None
    age: bool = False
    via: list[Via] = field(default_factory=list)
    matched: list[MatchedName] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    filler: bool = False


@dataclass(frozen=True, kw_only=True)
class PassedOver:
    """A hit that was not added because it `repeats` another column."""

    table: str
    column: str
    repeats: str


@dataclass(frozen=True, kw_only=True)
class Notice:
    """A line of a result's `warnings`, for programs.

    Act on its `kind`, such as `"unmatched"`, since the wording of `message` may change. `option` names the
    argument, or the entry of `read`, that would settle it.
    """

    kind: str
    message: str
    table: str | None = None
    column: str | None = None
    option: str | None = None

    def __str__(self) -> str:
        return self.message if self.table is None else f"{self.table}: {self.message}"
