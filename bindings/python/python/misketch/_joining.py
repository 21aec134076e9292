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
    """Applies a plan to `keys`, a table that messages call `name`.

    A column's type does not depend on the rows: it is string or boolean for labels, a timestamp, or float64.
    """
    import pyarrow as pa

    def typed(column: Any) -> Any:
        # In a widened plan, only labels come as integers.
        if pa.types.is_integer(column.type):
            return column.cast(pa.string())
        return column.cast(pa.float64()) if pa.types.is_floating(column.type) else column

    opener, native = Opener(lake), _arguments.native({"read": read, "threads": threads}, None, strict=strict)
    source, opened = opener.source(keys, name), None if lake is None else opener.lake(lake)
    report, batches = _native.apply(plan._native.widened(), source, opened, native, None)
    table = pa.table(batches)
    added = table.columns[table.num_columns - len(plan.features) :]
    return NewColumns([typed(column) for column in added], notices_of(report))
