"""Tables for a terminal and for a notebook. Names come from users' data, and stay text in both."""

from __future__ import annotations

import html
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

_WIDEST = 48
_MOST_ROWS = 60


class Grid(NamedTuple):
    """Rows under a header, then lines of notes. A heading that starts with > aligns its column right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]

    def text(self) -> str:
        """Aligned columns."""
        lines = [[_clip(cell) for cell in row] for row in self._shown()]
        widths = [max(map(_width, cells)) for cells in zip(*lines, strict=True)]

        def pad(cell: str, width: int, heading: str) -> str:
            room = " " * (width - _width(cell))
            return room + cell if heading.startswith(">") else cell + room

        table = ["  ".join(map(pad, line, widths, self.header)).rstrip() for line in lines]
        return "\n".join([*table, *([""] if table and self.notes else []), *map(printable, self.notes)])

    def html(self) -> str:
        """A table and paragraphs."""

        def row(tag: str, cells: Sequence[str]) -> str:
            sides = ("right" if heading.startswith(">") else "left" for heading in self.header)
            pairs = zip(sides, map(_escape, cells), strict=True)
            return (
                f"<tr>{''.join(f'<{tag} style={_ALIGN[side]}>{cell}</{tag}>' for side, cell in pairs)}</tr>"
            )

        table = ""
        if lines := self._shown():
            body = "".join(row("td", line) for line in lines[1:])
            table = f"<table><thead>{row('th', lines[0])}</thead><tbody>{body}</tbody></table>"
        notes = "".join(f"<p>{_escape(note)}</p>" for note in self.notes)
        # Without these classes, a notebook typesets whatever stands between two dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}{notes}</div>'

    def _shown(self) -> list[Sequence[str]]:
        if not self.rows:
            return []
        more = [["…"] * len(self.header)] if len(self.rows) > _MOST_ROWS else []
        return [[heading.lstrip(">") for heading in self.header], *self.rows[:_MOST_ROWS], *more]


class Shown:
    """Shows itself as a `Grid`."""

    def _grid(self) -> Grid:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._grid().text()

    def _repr_html_(self) -> str:
        return self._grid().html()


_ALIGN = {side: f'"text-align:{side}"' for side in ("left", "right")}


def counted(count: int, noun: str) -> str:
    """A count and its noun."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def probability(p: float) -> str:
    """A q-value. The far tail rests on a fitted curve, so it is shown as a bound."""
    return "<1e-9" if p < 1e-9 else f"{p:.0e}".replace("e-0", "e-") if p < 1e-3 else f"{p:.3f}"


def percent(share: float) -> str:
    """A share as a percentage that is 0 or 100 only when the share is."""
    return "<1%" if 0 < share < 0.01 else f"{min(share, 0.99):.0%}" if share < 1 - 1e-11 else "100%"


def some_of(names: Sequence[str]) -> str:
    """The first few names, and the number of the rest."""
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")


def join(query_key: Sequence[str], key: Sequence[str], grain: str | None) -> str:
    """The columns of a join, as `zip`, `dest=faa` or `date=time by day`."""
    pairs = zip(query_key, key, strict=True)
    return ",".join(own if own == their else f"{own}={their}" for own, their in pairs) + _by(grain)


def join_path(
    query_key: Sequence[str], via: Sequence[tuple[str, Sequence[str]]], table: str, grain: str | None
) -> str:
    """Joins through tables that each lend some columns, as `shop → shops.town → weather by day`."""
    bridges = (f"{_stem(bridge)}.{','.join(lent)}" for bridge, lent in via)
    return " → ".join([",".join(query_key), *bridges, _stem(table)]) + _by(grain)


def dated(on: str, dated_by: str | None) -> str:
    """A join with the column that dates its table's rows, as in `customer=who, dated by at`."""
    return on if dated_by is None else f"{on}, dated by {dated_by}" if on else f"dated by {dated_by}"


def aggregation(agg: str, window: str | None, age: bool) -> str:
    """How a column's rows become one value, as `avg`, `sum 28d` or `days since last`."""
    text = agg if window in (None, "all") else f"{agg} {window}"
    return text if not age else "days since" if window is None else f"days since {text}"


def labelled(column: str, where: Mapping[str, str] | None) -> str:
    """A column and the labels of its rows, as in `value[indicator=rain]`."""
    labels = ",".join(f"{name}={label}" for name, label in (where or {}).items())
    return f"{column}[{labels}]" if labels else column


def printable(text: str) -> str:
    """The text with control codes and direction overrides spelled out."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def _by(grain: str | None) -> str:
    return "" if grain in (None, "exact") else f" by {grain}"


def _stem(table: str) -> str:
    """A table's name without its folders and extensions."""
    name = table.rpartition("/")[2]
    return name.partition(".")[0] or name


def _escape(text: str) -> str:
    return html.escape(printable(text))


def _clip(text: str) -> str:
    text = printable(text)
    return text if len(text) <= _WIDEST else f"{text[: _WIDEST // 2]}…{text[1 - _WIDEST // 2 :]}"


def _width(text: str) -> int:
    marks = sum(unicodedata.category(char) in ("Mn", "Me") for char in text)
    return len(text) - marks + sum(unicodedata.east_asian_width(char) in "WF" for char in text)
