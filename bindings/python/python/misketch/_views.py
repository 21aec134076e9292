"""How results are shown, which is as the command shows them."""

from __future__ import annotations

from collections.abc import Sequence

from ._display import Grid, aggregation, counted, dated, join, join_path, percent, probability, some_of
from ._records import Added, Hit, PassedOver, Skipped

_LISTED = 3
_MOST_REASONS = 5
_NAMES = [">#", "table", "column", "join", "agg"]
_DOUBT = "Each moves with the target over the long run, as any two trends do, and no more closely than that."
_FILLERS = 'Those marked "fill" are above chance by themselves, but not sure to add to the others.'


def summary(shown: int, scored: int, tables: int) -> str:
    """How much a search scored, and how much of that is shown."""
    verb = "is" if shown == 1 else "are"
    return f"{counted(scored, 'column')} scored, from {counted(tables, 'table')}; {shown:,} {verb} shown."


def search(
    hits: list[Hit], outcome: str, advice: str | None, doubtful: list[Hit], skipped: list[Skipped]
) -> Grid:
    """The hits, or the steps of a selection, then a sentence on the `outcome`, and what is in doubt."""
    is_selection = _is_selection(hits)
    figures, show = [">score", ">coverage", ">q_value", ">mi", ">keys"], _ranked
    meaning = "The score is the information beyond chance, in nats, times coverage."
    if is_selection:
        figures, show = [">gain", ">explained", ">score", ">coverage"], _selected
        meaning = "The gain is what each adds on held-out keys, in nats."
    rows, notes = [], []
    for rank, hit in enumerate(hits, 1):
        rows.append([str(rank), hit.table, hit.feature, _joined(hit), _aggregated(hit), *show(hit)])
        if hit.stand_ins:
            notes.append(f"#{rank} stands for {some_of(hit.stand_ins)}.")
        if is_selection and hit.doubtful:
            notes.append(
                f"#{rank} is in doubt: it predicts, but by itself it only shares a trend with the target."
            )
    notes += [_FILLERS] if any(hit.filler for hit in hits) else []
    notes.append(f"{outcome} {meaning}" if hits else outcome)
    notes += [f"{advice}."] if advice else []
    reasons = dict.fromkeys(f"No mi: {hit.reason}" for hit in hits if hit.reason)
    notes += [*_doubts(doubtful), *list(reasons)[:_MOST_REASONS], *_skips(skipped)]
    return Grid([*_NAMES, *figures], rows, notes)


def augmented(
    total: int, added: list[Added], passed_over: list[PassedOver], reason: str | None, skipped: list[Skipped]
) -> Grid:
    """The columns that were added to a `total` of rows, and those that were passed over."""
    size = ">gain" if _is_selection(added) else ">score"
    rows = [
        [
            new.name,
            new.table,
            _joined(new),
            _aggregated(new),
            _worth(new),
            percent(new.filled / max(total, 1)),
        ]
        for new in added
    ]
    notes = [
        f"{new.name} is in doubt: by itself it only shares a trend with the target."
        for new in added
        if new.doubtful
    ]
    notes += [_FILLERS] if any(new.filler for new in added) else []
    notes += _names(added)
    notes += [f"Passed over {hit.table}:{hit.column}, which repeats {hit.repeats}." for hit in passed_over]
    outcome = f"{counted(total, 'row')} with {counted(len(rows), 'new column')}."
    notes += [outcome if rows else f"Nothing added; {reason}.", *_skips(skipped)]
    return Grid(["added", "table", "join", "agg", size, ">filled"], rows, notes)


def _is_selection(columns: Sequence[Hit | Added]) -> bool:
    return any(column.gain is not None or column.filler for column in columns)


def _worth(column: Hit | Added) -> str:
    """Its gain, the mark of a filler, or outside a selection its score."""
    return "fill" if column.filler else _nats(column.score if column.gain is None else column.gain)


def _nats(figure: float | None) -> str:
    return "-" if figure is None else f"{figure:.3f}"


def _joined(column: Hit | Added) -> str:
    if via := [(step.table, step.lends) for step in column.via]:
        return dated(join_path(column.query_key, via, column.table, column.grain), column.dated_by)
    return dated(join(column.query_key, column.key, column.grain), column.dated_by)


def _aggregated(column: Hit | Added) -> str:
    return aggregation(column.agg, column.window, column.age)


def _ranked(hit: Hit) -> list[str]:
    return [_nats(hit.score), percent(hit.coverage), probability(hit.q_value), _nats(hit.mi), f"{hit.keys:,}"]


def _selected(hit: Hit) -> list[str]:
    explained = "" if hit.explained is None else percent(hit.explained)
    return [_worth(hit), explained, _nats(hit.score), percent(hit.coverage)]


def _names(added: list[Added]) -> list[str]:
    """What was matched and what was missed, each for the first column of which it is true."""
    lines: dict[tuple[object, ...], str] = {}
    for new in added:
        if pairs := [f'"{pair.query}" with "{pair.lake}"' for pair in new.matched]:
            lines.setdefault(tuple(pairs), f"Matched {some_of(pairs)} for {new.name}.")
        # A window is often empty for a key that the table has.
        if (missed := [f'"{key}"' for key in new.unmatched[:_LISTED]]) and new.window is None:
            more = " and others" if len(new.unmatched) > _LISTED else ""
            lines.setdefault(tuple(missed), f"Found no {new.name} for {', '.join(missed)}{more}.")
    return list(lines.values())


def _doubts(hits: list[Hit]) -> list[str]:
    if not hits:
        return []
    rows = [[hit.table, hit.feature, _joined(hit), _nats(hit.score)] for hit in hits[:_LISTED]]
    lines = Grid(["", "", "", ">"], rows, []).text().splitlines()[1:]
    more = ["and more, in `doubtful`"] if len(hits) > _LISTED else []
    return ["", f"In doubt. {_DOUBT}", *(f"  {line}" for line in [*lines, *more])]


def _skips(skipped: list[Skipped]) -> list[str]:
    lines = [f"Skipped {skip.table}: {skip.reason}" for skip in skipped[:_LISTED]]
    rest = len(skipped) - _LISTED
    return lines + ([f"{rest:,} more tables are in `skipped`."] if rest > 0 else [])
