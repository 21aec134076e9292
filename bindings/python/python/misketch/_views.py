"""How results are shown, which is as the command shows them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._display import Grid, counted, join, percent, probability, some_of

if TYPE_CHECKING:
    from ._results import AugmentReport, Hit, SearchResult, Skipped

_LISTED = 3
_MOST_REASONS = 5
_NAMES = [">#", "table", "column", "join", "agg"]
_DOUBT = "Each moves with the target over the long run, as any two trends do, and no more closely than that."


def search(result: SearchResult) -> Grid:
    """The hits, or the steps of a selection, and then what is in doubt."""
    is_selection = any(hit.gain is not None for hit in result)
    figures, show = [">score", ">coverage", ">q_value", ">mi", ">keys"], _ranked
    meaning = "The score is the information beyond chance, in nats, times coverage."
    if is_selection:
        figures, show = [">gain", ">explained", ">score", ">coverage"], _selected
        meaning = "The gain is what each adds on held-out keys, in nats."
    rows, notes = [], []
    for rank, hit in enumerate(result, 1):
        rows.append([str(rank), hit.table, hit.feature, _joined(hit), hit.agg, *show(hit)])
        if hit.stand_ins:
            notes.append(f"#{rank} stands for {some_of(hit.stand_ins)}.")
        if is_selection and hit.doubtful:
            notes.append(
                f"#{rank} is in doubt: it predicts, but by itself it only shares a trend with the target."
            )
    scored = f"{counted(result.scored, 'column')} scored, from {counted(result.tables, 'table')}"
    notes.append(f"{len(rows):,} of {scored}. {meaning}" if rows else f"Nothing found; {result.reason}.")
    notes += [f"{result.advice}."] if result.advice else []
    reasons = dict.fromkeys(f"No mi: {hit.reason}" for hit in result if hit.reason)
    notes += [*_doubts(result.doubtful), *list(reasons)[:_MOST_REASONS], *_skips(result.skipped)]
    return Grid([*_NAMES, *figures], rows, notes)


def augmented(report: AugmentReport) -> Grid:
    """The columns that were added, and those that were passed over."""
    size = ">gain" if any(new.gain is not None for new in report.added) else ">score"
    rows = [
        [new.name, new.table, join(new.query_key, new.key, new.grain), new.agg]
        + [_nats(new.score if new.gain is None else new.gain), percent(new.filled / report.rows)]
        for new in report.added
    ]
    notes = [
        f"{new.name} is in doubt: by itself it only shares a trend with the target."
        for new in report.added
        if new.doubtful
    ]
    notes += [
        f"Passed over {hit.table}:{hit.column}, which repeats {hit.repeats}." for hit in report.passed_over
    ]
    summary = f"{counted(report.rows, 'row')} with {counted(len(rows), 'new column')}."
    notes += [summary if rows else f"Nothing added; {report.reason}.", *_skips(report.skipped)]
    return Grid(["added", "table", "join", "agg", size, ">filled"], rows, notes)


def _nats(figure: float | None) -> str:
    return "-" if figure is None else f"{figure:.3f}"


def _joined(hit: Hit) -> str:
    return join(hit.query_key, hit.key, hit.grain)


def _ranked(hit: Hit) -> list[str]:
    return [_nats(hit.score), percent(hit.coverage), probability(hit.q_value), _nats(hit.mi), f"{hit.keys:,}"]


def _selected(hit: Hit) -> list[str]:
    return [_nats(hit.gain), percent(hit.explained or 0), _nats(hit.score), percent(hit.coverage)]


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
