"""What ten times the work costs in indexing and in each kind of search: python bench/scaling.py."""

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
WORKS = ["index", "search", "selection", "`--hops 2`", "`--as-of`, of a folder"]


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
    names = names.with_columns(y=target, shop="shop " + pl.col("key")).head(size.keys)
    names.select("key", "y").write_csv(folder / "query.csv")
    names.select("shop", "y").write_csv(folder / "shops.csv")
    names.select("shop", "key").write_csv(folder / "lake" / "bridge.csv")


def write_events(folder: Path, size: Size) -> None:
    """Tables with ten dated rows for each key, and a query of cut-offs that follows the same two causes."""
    rng, keys = np.random.default_rng(2), size.rows // 10
    causes = rng.normal(size=(2, keys))

    def dated(rows: int, first_day: int) -> pl.DataFrame:
        days = pl.Series(rng.integers(19_000 + first_day, 19_365, rows)).cast(pl.Date)
        return pl.select(key=pl.format("k{}", pl.int_range(rows) % keys), day=days)

    (folder / "events").mkdir()
    for number in range(size.tables):
        columns = {f"x{at}": rng.normal(size=size.rows) for at in range(size.columns)}
        if number < 2:
            columns["x0"] += 3 * np.resize(causes[number], size.rows)
        dated(size.rows, 0).with_columns(**columns).write_csv(
            folder / "events" / f"t{number}.csv", float_precision=3
        )
    target = np.resize(causes.sum(axis=0), size.keys) + rng.normal(size=size.keys) / 2
    dated(size.keys, 300).with_columns(y=target).write_csv(folder / "cutoffs.csv")


def measure(size: Size) -> list[tuple[float, float]]:
    """The least time and the peak memory of each of WORKS."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write(folder, size)
        write_events(folder, size)

        def run(*arguments: object) -> tuple[float, float, str]:
            return peak_megabytes(RELEASE / "mi", *arguments, "--threads=2", "--format=json")

        def index() -> tuple[float, float, str]:
            shutil.rmtree(folder / "index", ignore_errors=True)
            return run("index", folder / "lake", "--out", folder / "index")

        def search(query: str, key: str, lake: str, *flags: str) -> tuple[float, float, str]:
            done = run("search", folder / query, "--key", key, "--target=y", "--in", folder / lake, *flags)
            best = [(hit["table"], hit["column"]) for hit in json.loads(done[2])["hits"]]
            # With cut-offs, a column comes in several windows.
            best = list(dict.fromkeys(best)) if lake == "events" else best
            require(set(best[:2]) == {("t0.csv", "x0"), ("t1.csv", "x0")}, "the two causes come first")
            return done

        # A sketch of the longest tables shares 100 keys with the query, which rank the causes but need
        # not put them above chance.
        ranked = ["--all", "--top=40"]
        runs = [
            [index() for _ in range(ROUNDS)],
            [search("query.csv", "key", "index", *ranked) for _ in range(ROUNDS)],
            [search("query.csv", "key", "index", "--select") for _ in range(ROUNDS)],
            [search("shops.csv", "shop", "index", "--hops=2", *ranked) for _ in range(ROUNDS)],
            [search("cutoffs.csv", "key", "events", "--as-of=day")],
        ]
    return [(min(run[0] for run in work), max(run[1] for run in work)) for work in runs]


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
    table(["time, memory", *WORKS], rows())
