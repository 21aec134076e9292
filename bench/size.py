"""The size of an index against its lake, and a search that meets most tables.

python bench/size.py generates a lake. With --rdatasets FOLDER it takes the CSV files of Rdatasets.
"""

import argparse
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from common import duration, machine, mi, require, side_by_side, table

TABLES = 2293
SYLLABLES = [
    consonant + vowel for consonant in "bcdfghklmnprstvw" for vowel in ("a", "e", "i", "o", "un", "er")
]
Maker = Callable[[np.random.Generator, int], pl.Series]


def words(rng: np.random.Generator, count: int) -> pl.Series:
    """Names of one or two words."""
    parts = [pl.Series(SYLLABLES).gather(rng.integers(len(SYLLABLES), size=count)) for _ in range(5)]
    first = (parts[0] + parts[1] + parts[2]).str.to_titlecase()
    return first.zip_with(pl.Series(rng.random(count) < 0.5), first + " " + parts[3] + parts[4])


def category(rng: np.random.Generator, rows: int) -> pl.Series:
    """From 2 to 300 labels, of which a few are common."""
    count = int(np.exp(rng.uniform(np.log(2), np.log(300))))
    weights = 1 / np.arange(1, count + 1)
    return words(rng, count).gather(rng.choice(count, rows, p=weights / weights.sum()))


def code(rng: np.random.Generator, rows: int) -> pl.Series:
    """Identifiers such as `DE-48213`, which now and then repeat."""
    return (
        rng.choice(SYLLABLES).upper()
        + "-"
        + pl.Series(rng.integers(10_000, 10_000 + 4 * rows, rows)).cast(str)
    )


def date(rng: np.random.Generator, rows: int) -> pl.Series:
    """Days over up to ten years, in order or not."""
    days = rng.integers(15_000, 15_000 + rng.integers(200, 3650), rows)
    return pl.Series(np.sort(days) if rng.random() < 0.5 else days).cast(pl.Date)


def count(rng: np.random.Generator, rows: int) -> pl.Series:
    """Skewed whole numbers, typically from a few to a hundred thousand."""
    return pl.Series(rng.lognormal(rng.uniform(1, 11), 1, rows).astype(np.int64))


def decimal(rng: np.random.Generator, rows: int) -> pl.Series:
    """Measurements with one to four decimals or, in one column of ten, with all their digits."""
    size = rng.uniform(0, 6)
    values = rng.lognormal(size, 0.8, rows) if rng.random() < 0.6 else rng.normal(0, np.exp(size), rows)
    return pl.Series(values if rng.random() < 0.1 else values.round(rng.choice([1, 2, 2, 3, 4])))


KINDS: list[tuple[Maker, float]] = [
    (category, 0.22),
    (words, 0.04),
    (code, 0.04),
    (date, 0.04),
    (count, 0.22),
    (decimal, 0.44),
]


def write_lake(folder: Path, tables: int) -> None:
    """Four tables in five have under 1,024 rows, and most begin with a row number.

    At full scale they have about ten keys each, and 512 MB in all.
    """
    rng = np.random.default_rng(1)
    # Sizes are spread evenly over their distribution, so that a smaller lake has the same mix.
    places = rng.permutation((np.arange(tables) + 0.5) / tables)
    sizes = np.exp(np.interp(places, [0, 0.8, 0.95, 0.99, 1], np.log([30, 1024, 6000, 40_000, 450_000])))
    folder.mkdir(parents=True)
    for number, rows in enumerate(sizes.astype(int).tolist()):
        columns = {"id": pl.Series(np.arange(1, rows + 1))} if rng.random() < 0.7 else {}
        for at, kind in enumerate(
            rng.choice(len(KINDS), rng.integers(4, 19), p=[share for _, share in KINDS])
        ):
            make = KINDS[kind][0]
            values = make(rng, rows)
            if rng.random() < 0.2:
                values = values.scatter(np.flatnonzero(rng.random(rows) < rng.uniform(0, 0.2)), None)
            columns[f"{make.__name__}_{at}"] = values
        pl.DataFrame(columns).write_csv(folder / f"t{number}.csv")


def write_query(path: Path, lake: Path) -> tuple[str, str]:
    """A target by row number that follows one column of the lake. Returns that table and column."""
    for file in sorted(lake.iterdir()):
        frame = pl.read_csv(file, infer_schema_length=None)
        followed = [name for name in frame.columns if name.startswith("decimal")]
        if "id" in frame.columns and followed and 800 <= len(frame) <= 2000:
            noise = np.random.default_rng(2).normal(0, len(frame) / 20, len(frame))
            frame.select("id", y=pl.col(followed[0]).rank() + noise).write_csv(path)
            return file.name, followed[0]
    raise SystemExit("the lake is too small; raise --scale")


def write_states(path: Path, lake: Path) -> None:
    """Adds a table of 51 states to the lake, and writes a query by their numbers that follows its income."""
    rng = np.random.default_rng(3)
    states = pl.DataFrame({"fips": np.sort(rng.choice(np.arange(1, 57), 51, replace=False))})
    states = states.with_columns(income=rng.normal(size=51).round(3))
    states.write_csv(lake / "states.csv")
    states.select("fips", y=pl.col("income") + rng.normal(size=51) / 3).write_csv(path)


def main() -> None:
    """Prints the figures."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--scale", type=float, default=1, help=f"the share of {TABLES} tables to generate")
    parser.add_argument("--keep", type=Path, help="a folder in which the lake is kept for another run")
    parser.add_argument("--rdatasets", type=Path, help="the folder csv of Rdatasets")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    machine()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        lake, index, query = folder / f"lake-{options.scale:g}", folder / "index", folder / "query.csv"
        if options.rdatasets:
            lake, planted = options.rdatasets, ("datasets/faithful.csv", "eruptions")
            pl.read_csv(lake / planted[0]).select(id="rownames", y=planted[1]).write_csv(query)
        else:
            if not lake.exists():
                write_lake(lake, round(TABLES * options.scale))
            planted = write_query(query, lake)
            write_states(folder / "states.csv", lake)
        search = ["search", query, "--key", "id", "--target", "y", "--in"]

        def build() -> None:
            shutil.rmtree(index, ignore_errors=True)
            mi("index", lake, "--out", index)

        works: list[Callable[[], object]] = [build, partial(mi, *search, index), partial(mi, *search, lake)]
        indexing, searching, reading = side_by_side(works, options.rounds)
        found, info = mi(*search, index), mi("info", index)
        best, read = found["hits"][0], mi(*search, lake)["hits"][0]
        require((best["table"], best["column"]) == planted, "the planted column comes first")
        same = all(best[field] == read[field] for field in ("table", "column", "score", "p_value"))
        require(same, "the index gives the folder's best hit")
        text, tables = sum(file.stat().st_size for file in lake.rglob("*.csv")), info["contents"]
        figures = {
            "tables": len(tables),
            "under 1,024 rows": f"{np.mean([entry['rows'] < 1024 for entry in tables]):.0%}",
            "keys to a table": f"{np.mean([len(entry['join_keys']) for entry in tables]):.1f}",
            "CSV": f"{text / 1e6:.1f} MB",
            "index": f"{info['bytes'] / 1e6:.1f} MB, {info['bytes'] / text:.1%} of the CSV",
            "indexing": duration(indexing),
            "search on a row number": f"{duration(searching)}, {searching / indexing:.1%} of indexing",
            "the same, of the folder": duration(reading),
            "columns scored": found["scored"],
            "hits": ", ".join(f"{hit['table']}:{hit['column']}" for hit in found["hits"]),
        }
        if not options.rdatasets:
            select = partial(mi, "search", folder / "states.csv", "--key=fips", "--target=y", "--in", index)
            (selecting,) = side_by_side([partial(select, "--select")], options.rounds)
            require(select("--select")["hits"][0]["column"] == "income", "the states' income is chosen first")
            figures["selection for 51 states"] = (
                f"{duration(selecting)}, {selecting / indexing:.1%} of indexing"
            )
        table(["Figure", "Value"], figures.items())


if __name__ == "__main__":
    main()
