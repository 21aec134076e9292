"""`mi apply` against the same joins in DuckDB, for one row and for five million.

Usage: python bench/apply.py FOLDER   The tables are written to FOLDER once, and kept.
"""

import sys
from functools import partial
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
from common import duration, machine, mi, require, side_by_side, table, verdict

SHOPS, ITEMS, DAYS, SALES = 5000, 50_000, 1500, 1_000_000
COLUMNS = ["kind", "area", "rain", "price"]
SQL = """
COPY (
    SELECT q.* EXCLUDE (row), kind, area, rain, price
    FROM (SELECT *, {row} AS row FROM '{rows}') q
    LEFT JOIN '{lake}/shops.csv' s ON q.shop = s.code
    LEFT JOIN (SELECT time::DATE AS day, avg(rain) AS rain FROM '{lake}/weather.csv' GROUP BY 1) w
        ON q.day - 1 = w.day
    LEFT JOIN (SELECT item, avg(price) AS price FROM '{lake}/sales.csv' GROUP BY 1) p ON q.item = p.item
    {order}
) TO '{out}'
"""


def rows(count: int) -> pl.DataFrame:
    """Rows with three keys and a number."""
    rng = np.random.default_rng(count)
    return pl.DataFrame(
        {
            "shop": rng.integers(SHOPS, size=count),
            "item": rng.integers(ITEMS, size=count),
            "day": np.datetime64("2020-01-02") + rng.integers(DAYS - 1, size=count),
            "amount": rng.random(count).round(2),
        }
    ).with_columns(shop=pl.format("S{}", "shop"))


def write_tables(folder: Path) -> None:
    """A table of shops, hourly weather, a log of sales, and the rows to join them to."""
    rng, lake = np.random.default_rng(0), folder / "lake"
    lake.mkdir(parents=True)
    kinds, areas = rng.choice(["mall", "street", "airport"], SHOPS), rng.integers(20, 900, SHOPS)
    codes = [f"S{shop}" for shop in range(SHOPS)]
    pl.DataFrame({"code": codes, "kind": kinds, "area": areas}).write_csv(lake / "shops.csv")
    hours = np.datetime64("2020-01-01", "ms") + np.arange(24 * DAYS).astype("timedelta64[h]")
    weather = pl.DataFrame({"time": hours, "rain": rng.random(len(hours)).round(1)})
    weather.write_csv(lake / "weather.csv", datetime_format="%F %T")
    sales = {"item": rng.integers(ITEMS, size=SALES), "price": (100 * rng.random(SALES)).round(2)}
    pl.DataFrame(sales).write_csv(lake / "sales.csv")
    for count in (1, 20_000, 5_000_000):
        rows(count).write_csv(folder / f"{count}.csv")
        rows(count).write_parquet(folder / f"{count}.parquet")


def in_duckdb(source: Path, out: Path, *, ordered: bool) -> None:
    """The joins, from the same files. SQL keeps the order of the rows only if it sorts them."""
    row, order = ("row_number() OVER ()", "ORDER BY row") if ordered else ("0", "")
    with duckdb.connect(config={"threads": 2}) as db:
        db.execute("SET enable_progress_bar = false")
        db.execute(SQL.format(rows=source, lake=source.parent / "lake", out=out, row=row, order=order))


def compare(folder: Path, count: int, extension: str) -> list[str]:
    """One line of the table."""
    source = folder / f"{count}.{extension}"
    ours, theirs, unordered = (folder / f"{name}.{extension}" for name in ("ours", "theirs", "unordered"))
    works = [
        partial(mi, "apply", folder / "plan.json", source, "--out", ours),
        partial(in_duckdb, source, theirs, ordered=True),
        partial(in_duckdb, source, unordered, ordered=False),
    ]
    own, peer, loose = side_by_side(works, 15 if count == 1 else 5)
    got, expected = (
        pl.read_csv(path) if extension == "csv" else pl.read_parquet(path) for path in (ours, theirs)
    )
    require(got["kind"].equals(expected["kind"]), "both give the same labels")
    numbers = [frame.select(COLUMNS[1:]).to_numpy() for frame in (got, expected)]
    require(np.allclose(numbers[0], numbers[1], equal_nan=True), "both give the same numbers")
    ratios = [f"{peer / own:.2f}", f"{loose / own:.2f}"]
    return [f"{count:,}", extension, duration(own), duration(peer), *ratios, verdict(own <= peer)]


def main() -> None:
    """Makes the plan, and times both sides."""
    folder = Path(sys.argv[1])
    if not (folder / "lake").exists():
        write_tables(folder)
    flags = ["--key=shop", "--key=item", "--key=day", "--lag=1", "--target=amount", "--in", folder / "lake"]
    flags += [f"--column={column}" for column in COLUMNS]
    mi(
        "augment",
        folder / "20000.csv",
        *flags,
        "--out",
        folder / "ours.csv",
        "--save-plan",
        folder / "plan.json",
    )
    machine("duckdb")
    header = ["rows", "in and out", "`mi apply`", "DuckDB", "ratio", "ratio, DuckDB in any order", "target"]
    table(header, (compare(folder, count, kind) for count in (1, 5_000_000) for kind in ("csv", "parquet")))


if __name__ == "__main__":
    main()
