"""What ten times the work costs in indexing, search and selection: python bench/scaling.py."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl
from common import RELEASE, duration, machine, peak_megabytes, require, table

ROUNDS = 3


@dataclass(frozen=True)
class Size:
    """A lake whose tables all have the query's kind of key, and a query."""

    rows: int = 20_000
    tables: int = 20
    columns: int = 20
    keys: int = 20_000


def write(folder: Path, size: Size) -> None:
    """The target is the sum of the first column of each of two tables, and noise."""
    rng = np.random.default_rng(1)
    count = max(size.rows, size.keys)
    causes, names = rng.normal(size=(2, count)), pl.select(key=pl.format("k{}", pl.int_range(count)))
    (folder / "lake").mkdir(parents=True)
    for number in range(size.tables):
        columns = {f"x{at}": pl.Series(rng.normal(size=size.rows)) for at in range(size.columns)}
        columns[f"x{size.columns - 1}"] = "l" + pl.Series(rng.integers(12, size=size.rows)).cast(pl.String)
        if number < 2:
            columns["x0"] = pl.Series(causes[number, : size.rows])
        frame = names.head(size.rows).with_columns(**columns)
        frame.write_csv(folder / "lake" / f"t{number}.csv", float_precision=3)
    target = causes.sum(axis=0) + rng.normal(size=count) / 2
    names.with_columns(y=target).head(size.keys).write_csv(folder / "query.csv")


def measure(size: Size) -> list[tuple[float, float]]:
    """The least time and the peak memory of indexing, of a search of the index, and of a selection."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write(folder, size)
        search = ["search", folder / "query.csv", "--key", "key", "--target", "y", "--in", folder / "index"]
        runs = []
        for _ in range(ROUNDS):
            shutil.rmtree(folder / "index", ignore_errors=True)
            # A sketch of the longest tables shares 100 keys with the query, which rank the causes but
            # do not put them above chance.
            searches = [[*search, "--all", "--top", 10], [*search, "--select"]]
            commands = [["index", folder / "lake", "--out", folder / "index"], *searches]
            runs.append(
                [peak_megabytes(RELEASE / "mi", *it, "--threads", 2, "--format", "json") for it in commands]
            )
            for _, _, output in runs[-1][1:]:
                best = {(hit["table"], hit["column"]) for hit in json.loads(output)["hits"][:2]}
                require(best == {("t0.csv", "x0"), ("t1.csv", "x0")}, "the two causes come first")
    return [(min(run[0] for run in work), max(run[1] for run in work)) for work in zip(*runs, strict=True)]


def rows() -> Iterator[list[str]]:
    """The base, and then each kind of growth as multiples of it."""
    size = Size()
    base = measure(size)
    yield ["the base", *(f"{duration(time)}, {memory:.0f} MB" for time, memory in base)]
    for name, larger in {
        "rows": replace(size, rows=10 * size.rows),
        "tables": replace(size, tables=10 * size.tables),
        "columns": replace(size, columns=10 * size.columns),
        "keys of the query": replace(size, keys=10 * size.keys),
    }.items():
        pairs = zip(measure(larger), base, strict=True)
        yield [f"ten times the {name}", *(f"{a[0] / b[0]:.1f}x, {a[1] / b[1]:.1f}x" for a, b in pairs)]


if __name__ == "__main__":
    machine()
    table(["time, memory", "index", "search", "selection"], rows())
