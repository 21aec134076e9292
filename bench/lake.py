"""Speed and memory of `mi index` and `mi search`, on two threads: python bench/lake.py GAPMINDER."""

import os

os.environ["POLARS_MAX_THREADS"] = "2"

import argparse
import json
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
from common import (
    RELEASE,
    duration,
    machine,
    mi,
    peak_megabytes,
    require,
    seconds,
    side_by_side,
    table,
)
from scipy.stats import spearmanr
from sklearn.feature_selection import mutual_info_regression

TARGET = "life_expectancy_female"
Row = Sequence[object]
# Seconds, and megabytes at the peak.
Cost = tuple[float, float]


def gapminder_index(folder: Path, scratch: Path) -> Iterator[Row]:
    """Indexing against two ways in which DuckDB can scan the same files."""
    files, index = sorted(folder.glob("*.csv")), scratch / "gapminder.index"
    database = duckdb.connect(config={"threads": 2})
    scanned = []

    def scan_each() -> None:
        counts = (
            database.execute("SELECT count(*) FROM read_csv(?)", [str(file)]).fetchall() for file in files
        )
        scanned.append(sum(count[0][0] for count in counts))

    def scan_together(options: str) -> None:
        # The indicators' last columns differ in name and type, so one query has to override both.
        indicators = [str(file) for file in files if file.name != "countries.csv"]
        database.execute(f"SELECT count(COLUMNS(*)) FROM read_csv(?, {options})", [indicators]).fetchall()

    def build(threads: int) -> None:
        shutil.rmtree(index, ignore_errors=True)
        mi("index", folder, "--out", index, threads=threads)

    scans: dict[str, Callable[[], None]] = {
        "each file by itself": scan_each,
        "one query, all text, columns given": partial(
            scan_together,
            "auto_detect = false, header = true, columns = {a: 'VARCHAR', b: 'VARCHAR', c: 'VARCHAR'}",
        ),
    }
    alone, ours, *theirs = side_by_side([partial(build, 1), partial(build, 2), *scans.values()], rounds=9)
    require(
        sum(entry["rows"] for entry in mi("info", index)["contents"]) == scanned[0], "both read the same rows"
    )
    for how, peer in zip(scans, theirs, strict=True):
        against, ratio = f"DuckDB, {how}: {duration(peer)}", f"{peer / ours:.2f}x as fast"
        yield "index Gapminder", duration(ours), against, ratio
    yield "index Gapminder", duration(ours), f"one thread: {duration(alone)}", f"{alone / ours:.2f}x as fast"


def gapminder_search(folder: Path, scratch: Path) -> Iterator[Row]:
    """Searching an index, as a whole process, against joins and scikit-learn on tables in memory."""
    files, index = sorted(folder.glob("*.csv")), scratch / "gapminder.index"
    mi("index", folder, "--out", index)
    frames = {
        file.stem: pl.read_csv(file, infer_schema_length=None)
        for file in files
        if file.name != "countries.csv"
    }
    query, theirs = frames.pop(TARGET), {}

    def join_and_estimate() -> None:
        for name, frame in frames.items():
            joined = query.join(frame, on=["geo", "time"]).drop_nulls()
            if len(joined) > 100 and joined[name].dtype.is_numeric():
                x, y = joined[name].to_numpy().astype(float), joined[TARGET].to_numpy()
                theirs[name] = mutual_info_regression(x[:, None], y, random_state=0)[0]

    search = ["search", folder / f"{TARGET}.csv", "--key", "geo,time", "--target", TARGET, "--in", index]
    rounds = [
        (seconds(join_and_estimate), side_by_side([lambda: mi(*search)], rounds=11)[0]) for _ in range(3)
    ]
    peer, ours = np.median(rounds, axis=0)
    found = {hit["column"]: hit["mi"] for hit in mi(*search, "--all")["hits"] if hit["mi"] is not None}
    both = sorted(set(found) & set(theirs))
    require(
        spearmanr([found[name] for name in both], [theirs[name] for name in both])[0] > 0.8,
        "the rankings agree",
    )
    ratio, against = f"{peer / ours:.0f}x as fast", f"Polars and scikit-learn: {duration(peer)}"
    yield "search that index", duration(ours), against, ratio


def second_target(folder: Path, scratch: Path) -> Iterator[Row]:
    """From Python, a search of an index that has served another target, against one that opens it anew."""
    import misketch

    index, first, second = scratch / "gapminder.index", "life_expectancy_male", TARGET
    mi("index", folder, "--out", index)
    frames = (pl.read_csv(folder / f"{name}.csv", infer_schema_length=None) for name in (first, second))
    query = next(frames).join(next(frames), on=["geo", "time"], maintain_order="left")

    def search(target: str, lake: os.PathLike[str]) -> misketch.SearchResult:
        own = [f"{first}.csv", f"{second}.csv"]
        return misketch.search(query, ["geo", "time"], target, lake, exclude=own, threads=2)

    def one_round() -> tuple[float, float]:
        # Each round opens it again, so that the timed search finds only what the first target left.
        cached = misketch.CachedIndex(index)
        search(first, cached)
        found = []
        kept = seconds(lambda: found.append(search(second, cached)))
        anew = seconds(lambda: found.append(search(second, index)))
        require(found[0] and found[0] == found[1], "both give the same hits")
        return kept, anew

    kept, anew = np.median([one_round() for _ in range(21)], axis=0)
    ratio, against = f"{anew / kept:.2f}x as fast", f"opening it anew: {duration(anew)}"
    yield "a second target on a cached index, from Python", duration(kept), against, ratio


def wide_lake(scratch: Path) -> Iterator[Row]:
    """A search among 100,000 columns, against one among only the 1,000 that join."""
    rng, rows = np.random.default_rng(1), 2000
    level = rng.normal(size=rows)
    for number in range(10_000):
        joinable = number < 100
        columns = {f"x{at}": rng.normal(size=rows).round(3) for at in range(10)}
        columns["x0"] += level.round(3) * joinable
        keys = pl.select(key=pl.format("k{}_{}", 0 if joinable else number, pl.int_range(rows)))
        folder = scratch / "lake" / ("joinable" if joinable else "other")
        folder.mkdir(parents=True, exist_ok=True)
        keys.with_columns(**columns).write_csv(folder / f"t{number}.csv", float_precision=3)
    query = scratch / "query.csv"
    pl.DataFrame({"key": [f"k0_{row}" for row in range(rows)], "y": level + rng.normal(size=rows)}).write_csv(
        query
    )
    mi("index", scratch / "lake" / "joinable", "--out", scratch / "small")
    mi("index", scratch / "lake", "--out", scratch / "large")
    shutil.rmtree(scratch / "lake")

    def search(index: str) -> list[tuple[str, float]]:
        result = mi("search", query, "--key", "key", "--target", "y", "--in", scratch / index)
        require(result["scored"] == 1000, "1,000 columns join")
        return [(hit["column"], hit["score"]) for hit in result["hits"]]

    require(search("small") == search("large"), "both indexes give the same hits")
    small, large = side_by_side([lambda: search("small"), lambda: search("large")], rounds=21)
    ratio, against = f"{large / small:.2f}x the time", f"the 1,000 alone: {duration(small)}"
    yield "search 100,000 columns, 1,000 joinable", duration(large), against, ratio


def index_alone(file: Path, index: Path) -> Cost:
    """The median time and the peak memory of indexing one file."""
    runs = []
    for _ in range(3):
        shutil.rmtree(index, ignore_errors=True)
        runs.append(peak_megabytes(RELEASE / "mi", "index", file, "--out", index, "--threads", 2))
    return sorted(run[0] for run in runs)[1], max(run[1] for run in runs)


def growth(work: str, tenth: str, small: Cost, large: Cost) -> Iterator[Row]:
    """The line that compares some work with a tenth of it."""
    ours, against = (f"{duration(time)}, {peak:,.0f} MB" for time, peak in (large, small))
    yield work, ours, f"{tenth}: {against}", f"{large[0] / small[0]:.1f}x the time"


def long_file(scratch: Path) -> Iterator[Row]:
    """Indexing 2 and 20 million rows with distinct keys."""
    runs = []
    for rows in (2_000_000, 20_000_000):
        file, index = scratch / "long.csv", scratch / "long.index"
        select = "SELECT 'key' || i AS id, 'g' || hash(i) % 50 AS kind"
        select += ", hash(i, 1) % 100000 / 100 AS x, hash(i, 2) % 1000 AS n"
        duckdb.execute(f"COPY ({select} FROM range({rows}) AS t(i)) TO '{file}'")
        runs.append(index_alone(file, index))
        require(mi("info", index)["contents"][0]["rows"] == rows, "every row was read")
    yield from growth("index 20 million distinct keys", "2 million", *runs)


def label_columns(scratch: Path) -> Iterator[Row]:
    """Indexing a table of 2,000 columns of 500 labels, against one of 200."""
    rng, runs = np.random.default_rng(2), []
    for count in (200, 2000):
        file, index = scratch / "labels.csv", scratch / "labels.index"
        columns = {f"c{at}": "l" + pl.Series(rng.integers(500, size=10_000)).cast(str) for at in range(count)}
        pl.select(key=pl.format("k{}", pl.int_range(10_000))).with_columns(**columns).write_csv(file)
        runs.append(index_alone(file, index))
        require(mi("info", index)["contents"][0]["features"] >= count, "every column is a feature")
    yield from growth("index 2,000 columns of 500 labels", "200 columns", *runs)


def long_query(scratch: Path) -> Iterator[Row]:
    """A query of 5 million rows by store and date, against a tenth of them. No two rows share a key."""
    lake, query, runs = scratch / "stores", scratch / "sales.parquet", []
    lake.mkdir()
    days = "SELECT 's' || i % 5000 AS store, DATE '2020-01-01' + (i // 5000)::INT AS date"
    days += ", hash(i) % 1000 / 10 AS price, price + hash(i, 1) % 50 AS y FROM range({}) AS t(i)"
    duckdb.execute(f"COPY (SELECT * EXCLUDE y FROM ({days.format(500_000)})) TO '{lake / 'prices.csv'}'")
    search = [RELEASE / "mi", "search", query, "--key=store,date", "--target=y", "--in", lake, "--threads=2"]
    for rows in (500_000, 5_000_000):
        duckdb.execute(f"COPY (SELECT * EXCLUDE price FROM ({days.format(rows)})) TO '{query}'")
        time, peak, output = peak_megabytes(*search, "--format=json")
        require(json.loads(output)["hits"][0]["column"] == "price", "the price comes first")
        runs.append((time, peak))
    yield from growth("search with 5 million rows by store and date", "500,000 rows", *runs)


def main() -> None:
    """Prints the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gapminder", type=Path, help="the folder of Gapminder's CSV files")
    names = ["index", "search", "cached", "wide", "long", "labels", "query"]
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="run some of the parts")
    arguments = parser.parse_args()
    machine("duckdb", "polars", "scikit-learn")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        parts = {
            "index": gapminder_index(arguments.gapminder, scratch),
            "search": gapminder_search(arguments.gapminder, scratch),
            "cached": second_target(arguments.gapminder, scratch),
            "wide": wide_lake(scratch),
            "long": long_file(scratch),
            "labels": label_columns(scratch),
            "query": long_query(scratch),
        }
        rows = (row for part in arguments.only for row in parts[part])
        table(["work", "misketch", "against", "ratio"], rows)


if __name__ == "__main__":
    main()
