"""A plan: the columns that were chosen, and how each is joined."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Iterator
from itertools import chain
from typing import Any

from . import _native
from ._arguments import Path
from ._display import Grid, Shown, aggregation, counted, dated, join, join_path, labelled, percent


class Plan(Shown):
    """Columns of a lake, and how each is joined. `misketch.apply` adds them to any rows.

    It comes from the `plan` of a hit, a search or an augmentation, or from `Plan.load`. It cannot be
    changed, but its JSON can. Plans are equal if their JSON is.
    """

    def __init__(self, native: _native.Plan) -> None:
        if not isinstance(native, _native.Plan):
            raise TypeError("a Plan comes from the `plan` of a result, `Plan.load` or `Plan.from_json`")
        self._native = native

    @classmethod
    def load(cls, path: Path) -> Plan:
        """Read a plan from a file, to which the path of its lake is relative."""
        return cls(_native.Plan.load(os.path.expanduser(path)))

    def save(self, path: Path) -> None:
        """Write the plan to a file, whole or not at all. It replaces no file but another plan."""
        self._native.save(os.path.expanduser(path))

    @classmethod
    def from_json(cls, text: str) -> Plan:
        """The plan that `to_json` gave. A relative path of its lake starts at the working directory."""
        return cls(_native.Plan.from_json(text))

    def to_json(self) -> str:
        """The plan as `save` writes it, but with the path of its lake as it is in `lake`."""
        return self._native.to_json()

    @property
    def lake(self) -> pathlib.Path | None:
        """The folder, file or index that has the tables. None if they were given as a mapping or a frame."""
        return self._native.lake

    @property
    def as_of(self) -> str | None:
        """The column of cut-offs that new rows need, if any feature looks back from them."""
        column: str | None = json.loads(self.to_json()).get("as_of")
        return column

    @property
    def features(self) -> list[dict[str, Any]]:
        """The columns to add, as the JSON has them: each with its `name`, `path`, `column` and `agg`."""
        return list(json.loads(self.to_json())["features"])

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Plan) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return Plan.from_json, (self.to_json(),)

    def _grid(self) -> Grid:
        rows = [_row(feature) for feature in self.features]
        note = f"A plan of {counted(len(rows), 'column')}" + (f", from {self.lake}." if self.lake else ".")
        return Grid(["name", "table", "column", "join", "agg", ">filled"], rows, [note])


def as_plan(given: Plan | Path) -> Plan:
    """A plan, or the one in a file."""
    if isinstance(given, str | os.PathLike):
        return Plan.load(given)
    if not isinstance(given, Plan):
        hint = "; pass its `plan`" if hasattr(type(given), "plan") else ""
        raise TypeError(f"expected a Plan or the path of one, found {type(given).__name__}{hint}")
    return given


def check_plan_path(path: Path | None, out: str | None = None) -> None:
    """Fails before a search if its plan could not be saved at `path`, beside the table `out`."""
    if path is None:
        return
    path = os.path.expanduser(path)
    if out is not None and os.path.abspath(out) == os.path.abspath(path):
        raise ValueError(f"save_plan and out are both {out}; the plan needs a file of its own")
    _native.Plan.check_path(path)


def query_columns(plan: Plan) -> list[str]:
    """The query's columns that a plan reads, each once: its keys and its cut-off."""
    keys = [name for feature in plan.features for name in _query_key(feature)]
    return _stored(plan, keys if plan.as_of is None else [*keys, plan.as_of])


def by_history(plan: Plan) -> list[tuple[list[str], Plan]]:
    """The plan in parts: one for each key that leads to dated rows, with the columns of that key.

    Any other features are in the first part. If there are only such, its key has no columns.
    """
    parts: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for feature in plan.features:
        is_dated = any(step.get("dated") for step in feature["path"])
        key = _stored(plan, _query_key(feature)) if is_dated else []
        parts.setdefault(tuple(sorted(key)), []).append(feature)
    if () in parts and len(parts) > 1:
        others = parts.pop(())
        next(iter(parts.values())).extend(others)
    whole = json.loads(plan.to_json())
    return [(list(key), Plan.from_json(json.dumps(whole | {"features": own}))) for key, own in parts.items()]


def is_zero_without_rows(feature: dict[str, Any]) -> bool:
    """Whether a key that joins no rows gets 0, and not a missing value."""
    is_total = feature["agg"] in ("count", "distinct", "sum")
    return is_total and (feature["column"] == "*" or bool(_aggregated(feature).get("dated")))


def _aggregated(feature: dict[str, Any]) -> dict[str, Any]:
    """The join whose rows are aggregated."""
    steps: list[dict[str, Any]] = feature["path"]
    return next(step for step in steps if not step.get("lends"))


def _left(steps: list[dict[str, Any]]) -> list[str]:
    """The columns from which these joins start. That of an earlier join is named `TABLE:COLUMN`."""
    return [pair["left"] for step in steps for pair in step.get("on", ())]


def _query_key(feature: dict[str, Any]) -> list[str]:
    """The query's columns in a feature's joins, each once."""
    steps, key = feature["path"], list[str]()
    for at, step in enumerate(steps):
        lent = tuple(f"{earlier['table']}:" for earlier in steps[:at])
        key += (name for name in _left([step]) if not name.startswith(lent))
    return list(dict.fromkeys(key))


def _via(steps: list[dict[str, Any]]) -> Iterator[tuple[str, list[str]]]:
    """Each table before the last, with the columns that it lends."""
    for at, step in enumerate(steps[:-1]):
        own, later = f"{step['table']}:", _left(steps[at + 1 :])
        yield step["table"], [name.removeprefix(own) for name in later if name.startswith(own)]


def _stored(plan: Plan, names: list[str]) -> list[str]:
    """The columns of the query that hold these, each once. A time such as `year+month` stands in several."""
    formats = json.loads(plan.to_json()).get("query", {}).get("columns", {})
    parts = (formats.get(name, {}).get("parts", {}).values() or [name] for name in names)
    return list(dict.fromkeys(chain(*parts)))


def _dated_by(step: dict[str, Any]) -> str | None:
    """The column that dates a join's rows, as `TABLE:COLUMN` if it is another table's."""
    dating = step.get("dated", {})
    column: str | None = dating.get("column")
    return f"{dating['through']['table']}:{column}" if dating.get("through") else column


def _row(feature: dict[str, Any]) -> list[str]:
    step = feature["path"][-1]
    pairs = step.get("on", ())
    period: dict[str, Any] = next((it["match"]["period"] for it in pairs if "period" in it["match"]), {})
    if via := list(_via(feature["path"])):
        on = join_path(_query_key(feature), via, step["table"], period.get("grain"))
    else:
        on = join(_left([step]), [pair["right"] for pair in pairs], period.get("grain"))
    on += f", lag {period['lag']}" if period.get("lag") else ""
    return [
        feature["name"],
        step["table"],
        labelled(feature["column"], step.get("where")),
        dated(on, _dated_by(_aggregated(feature))),
        aggregation(feature["agg"], feature.get("window"), feature.get("age", False)),
        percent(feature["filled"]),
    ]
