"""`mi apply` of 20 features over trailing windows, against a range join in DuckDB.

Usage: python bench/windows.py FOLDER [ROWS]   The tables are written to FOLDER once, and kept.

There are a million rows unless ROWS says otherwise, and ten events for a row. The work of a range join
grows with the events that a key has, so that number is varied.
"""

import json
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from common import RELEASE, duration, machine, peak_megabytes, require, table, verdict
from numpy.typing import NDArray

START, DAY, DAYS = np.datetime64("2022-01-01", "us"), 86_400_000_000, 730
WINDOW_DAYS = [7, 28, 90, 365]
# Each aggregator's column, and its SQL.
AGGREGATES = {
    "sum": ("amount", "sum(amount)"),
    "avg": ("items", "avg(items)"),
    "max": ("amount", "max(amount)"),
    "last": ("amount", "arg_max(amount, time)"),
    "count": ("*", "count(time)"),
}
FEATURES = {f"{agg}_{days}d": (agg, days) for days in WINDOW_DAYS for agg in AGGREGATES}
# One join over the widest window serves them all. The rows may come in any order.
SQL = """
COPY (
    SELECT row, q.customer, cutoff, {aggregates}
    FROM '{folder}/rows.parquet' q LEFT JOIN '{folder}/lake/events.parquet' e
        ON q.customer = e.customer AND time < cutoff AND time >= cutoff - INTERVAL {widest} DAY
    GROUP BY ALL
) TO '{folder}/theirs.parquet'
"""
DUCKDB = "import duckdb, sys; duckdb.connect(config={'threads': 2}).execute(sys.argv[1])"


@dataclass
class Cost:
    """The wall time and the peak memory of a process."""

    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.megabytes:,.0f} MB"


def write_tables(folder: Path, rows: int, keys: int, hot_share: float) -> None:
    """Events in no order and at distinct times. Key 0 has a further `hot_share` of them, and of the rows."""
    rng, events = np.random.default_rng(0), 10 * rows

    def customers(count: int) -> NDArray[np.int64]:
        return np.where(rng.random(count) < hot_share, 0, rng.integers(keys, size=count))

    (folder / "lake").mkdir(parents=True)
    log = {
        "customer": customers(events),
        "time": START + rng.choice(DAYS * DAY, events, replace=False),
        "amount": rng.gamma(2, 10, events).round(2),
        "items": rng.integers(1, 20, events),
    }
    pl.DataFrame(log).write_parquet(folder / "lake" / "events.parquet")
    cutoffs = START + rng.integers(DAYS * DAY, size=rows)
    query = {"row": np.arange(rows), "customer": customers(rows), "cutoff": cutoffs}
    pl.DataFrame(query).write_parquet(folder / "rows.parquet")


def write_plan(path: Path) -> None:
    """The plan of the 20 features."""
    on, dated = [{"left": "customer", "right": "customer"}], {"column": "time", "grain": "exact"}
    join = {"table": "events.parquet", "on": on, "dated": dated}
    features = [
        {"name": name, "path": [join], "column": AGGREGATES[agg][0], "agg": agg, "window": f"{days}d"}
        for name, (agg, days) in FEATURES.items()
    ]
    path.write_text(json.dumps({"version": 1, "as_of": "cutoff", "features": features}))


def with_misketch(folder: Path) -> Cost:
    """The median time and the highest peak of three runs."""
    write_plan(folder / "plan.json")
    command = [RELEASE / "mi", "apply", folder / "plan.json", folder / "rows.parquet", "--threads=2"]
    command += ["--in", folder / "lake", "--out", folder / "ours.parquet"]
    times, peaks, _ = zip(*(peak_megabytes(*command) for _ in range(3)), strict=True)
    return Cost(statistics.median(times), max(peaks))


def with_duckdb(folder: Path) -> Cost:
    """One run, whose every value must equal ours. An empty sum is 0 for us, and null in SQL."""
    aggregates = ", ".join(
        f"{AGGREGATES[agg][1]} FILTER (time >= cutoff - INTERVAL {days} DAY) AS {name}"
        for name, (agg, days) in FEATURES.items()
    )
    sql = SQL.format(aggregates=aggregates, folder=folder, widest=max(WINDOW_DAYS))
    seconds, megabytes, _ = peak_megabytes(sys.executable, "-c", DUCKDB, sql)
    theirs = pl.read_parquet(folder / "theirs.parquet").sort("row")
    theirs = theirs.with_columns(pl.col("^sum_.*$").fill_null(0))
    got, expected = (
        frame.select(*FEATURES).to_numpy() for frame in (pl.read_parquet(folder / "ours.parquet"), theirs)
    )
    require(np.allclose(got, expected, rtol=1e-9, atol=0, equal_nan=True), "both give the same values")
    return Cost(seconds, megabytes)


def check_sample(folder: Path) -> None:
    """Works out 100 rows from the definition of a window."""
    events = pl.read_parquet(folder / "lake" / "events.parquet")
    sample = pl.read_parquet(folder / "ours.parquet").sample(100, seed=0)
    for (customer,), rows in sample.group_by("customer"):
        own = events.filter(customer=customer).sort("time")
        times, amounts, items = (own[name].to_numpy() for name in ("time", "amount", "items"))
        for row in rows.iter_rows(named=True):
            cutoff = np.datetime64(row["cutoff"], "us")
            for days in WINDOW_DAYS:
                inside = (times >= cutoff - days * DAY) & (times < cutoff)
                paid = amounts[inside]
                rest = [items[inside].mean(), paid.max(), paid[-1]] if paid.size else [np.nan] * 3
                got = np.array([row[f"{agg}_{days}d"] for agg in AGGREGATES], float)
                agree = np.allclose(got, [paid.sum(), *rest, paid.size], rtol=1e-9, atol=0, equal_nan=True)
                require(agree, f"row {row['row']} has the values of its last {days} days")


def compare(parent: Path, rows: int, keys: int, hot_share: float) -> list[object]:
    """One line of the table."""
    folder = parent / f"{rows}-{keys}-{hot_share}"
    if not folder.exists():
        write_tables(folder, rows, keys, hot_share)
    own = with_misketch(folder)
    check_sample(folder)
    sizes = [
        f"{rows:,}",
        f"{10 * rows:,}",
        f"{keys:,}" + (f", one with {hot_share:.0%}" if hot_share else ""),
    ]
    line = [*sizes, own, verdict(own.megabytes < 1500)]
    if hot_share:
        # A range join would pair each of that key's rows with each of its events.
        return [*line, "not run", "", ""]
    peer = with_duckdb(folder)
    return [*line, peer, f"{peer.seconds / own.seconds:.1f}", verdict(peer.seconds >= 5 * own.seconds)]


def main() -> None:
    """Times the whole size, that with one key that has half of it, a tenth, and that with fewer keys."""
    folder, rows = Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 1_000_000
    machine("duckdb")
    cases = [(rows, rows // 10, 0.0), (rows, rows // 10, 0.5)]
    cases += [(rows // 10, rows // 100, 0.0), (rows // 10, rows // 1000, 0.0)]
    header = ["rows", "events", "keys", "`mi apply`", "under 1.5 GB", "DuckDB", "ratio", "at least 5"]
    table(header, (compare(folder, *case) for case in cases))


if __name__ == "__main__":
    main()
