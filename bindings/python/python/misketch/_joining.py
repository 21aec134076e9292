"""The columns that a plan adds, apart from the table that they are added to."""

from __future__ import annotations

from typing import Any, NamedTuple

from numpy.typing import NDArray

from . import _arguments, _native
from ._arguments import Lake, Opener, Options
from ._plan import Plan
from ._records import Notice
from ._results import notices_of


class NewColumns(NamedTuple):
    """A table that ends in a column for each of a plan's `features`, and what was noticed in joining them."""

    table: Any
    features: int
    notices: list[Notice]

    def to_numpy(self) -> list[NDArray[Any]]:
        """Labels as objects, vectors as a matrix, and all else as floats, with times in days since 1970."""
        return _native.added_arrays(self.table, self.features)

    def to_arrow(self) -> list[Any]:
        """PyArrow columns: string or boolean for labels, a timestamp, a list for vectors, or float64."""
        import pyarrow as pa

        def typed(column: Any) -> Any:
            # In a widened plan, only labels come as integers.
            if pa.types.is_integer(column.type):
                return column.cast(pa.string())
            return column.cast(pa.float64()) if pa.types.is_floating(column.type) else column

        columns = pa.table(self.table).columns
        return [typed(column) for column in columns[len(columns) - self.features :]]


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
    """Applies a plan to `keys`, a table that messages call `name`. No column's type depends on the rows."""
    opener, native = Opener(lake), _arguments.native({"read": read, "threads": threads}, None, strict=strict)
    source, opened = opener.source(keys, name), None if lake is None else opener.lake(lake)
    report, batches = _native.apply(plan._native.widened(), source, opened, native, None)
    return NewColumns(batches, len(plan.features), notices_of(report))
