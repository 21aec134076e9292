"""The columns that a plan adds, apart from the table that they are added to. It needs PyArrow."""

from __future__ import annotations

from typing import Any, NamedTuple

from . import _arguments, _native
from ._arguments import Lake, Opener, Options
from ._plan import Plan
from ._records import Notice
from ._results import notices_of


class NewColumns(NamedTuple):
    """A PyArrow column for each feature of a plan, and what was noticed in joining them."""

    columns: list[Any]
    notices: list[Notice]


def new_columns(
    plan: Plan,
    keys: Any,
    lake: Lake | None,
    *,
    name: str,
    strict: bool = False,
    read: Options | None = None,
    threads: int | None = None,
) -> NewColumns:
    """Applies a plan to `keys`, a table that messages call `name`. Labels that are integers come as text."""
    import pyarrow as pa

    opener, native = Opener(lake), _arguments.native({"read": read, "threads": threads}, None, strict=strict)
    opened = None if lake is None else opener.lake(lake)
    report, batches = _native.apply(plan._native, opener.source(keys, name), opened, native, None)
    table, holds_labels = pa.table(batches), plan._native.holds_labels()
    columns = table.columns[table.num_columns - len(holds_labels) :]
    typed = [it.cast(pa.string()) if labels else it for it, labels in zip(columns, holds_labels, strict=True)]
    return NewColumns(typed, notices_of(report))
