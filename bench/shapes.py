"""The time and peak memory of indexing a full download of indicators, and a very wide table.

Usage: python bench/shapes.py FOLDER [CASE]..   The tables are written to FOLDER once, and kept.
"""

import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from common import RELEASE, peak_megabytes

INDICATORS, COUNTRIES, YEARS = 1500, 260, range(1960, 2024)
ROWS, COLUMNS = 50_000, 2000


def wide() -> pl.DataFrame:
    """As the World Bank publishes it: sorted by country, with the years across. No cell is empty."""
    rng = np.random.default_rng(0)
    country, indicator = np.divmod(np.arange(COUNTRIES * INDICATORS), INDICATORS)
    names = pl.DataFrame({"c": country, "i": indicator}).select(
        pl.format("Country {}", "c").alias("Country Name"),
        pl.format("C{}", "c").alias("Country Code"),
        pl.format("Indicator number {}", "i").alias("Indicator Name"),
        pl.format("IN.{}", "i").alias("Indicator Code"),
    )
    scale = 10.0 ** (indicator % 5)
    return names.with_columns(pl.Series(str(y), (scale * rng.random(len(scale))).round(3)) for y in YEARS)


def write_long(path: Path) -> None:
    """The same with a row for each value, sorted by year."""
    table = wide()
    with path.open("wb") as file:
        for year in YEARS:
            rows = table.select(*table.columns[:4], Year=pl.lit(year), Value=pl.col(str(year)))
            rows.write_csv(file, include_header=year == YEARS[0])


def write_columns(path: Path, keys: int, labels: int | None) -> None:
    """Three columns of `keys` distinct keys each, then numbers or so many distinct `labels`."""
    rng = np.random.default_rng(0)
    with path.open("wb") as file:
        for first in range(0, ROWS, 5000):
            ids = pl.DataFrame(rng.integers(keys, size=(5000, 3)), schema=["id", "a_id", "b_id"])
            size = (5000, COLUMNS - 3)
            cells = pl.DataFrame(rng.integers(labels, size=size) if labels else rng.random(size).round(3))
            cells = cells.select(("w" + pl.all().cast(pl.String)).name.keep()) if labels else cells
            ids.hstack(cells).write_csv(file, include_header=first == 0)


CASES: dict[str, Callable[[Path], None]] = {
    "wide": lambda path: wide().write_csv(path),
    "long": write_long,
    "numbers": partial(write_columns, keys=ROWS, labels=None),
    "few-labels": partial(write_columns, keys=ROWS, labels=20),
    "many-labels": partial(write_columns, keys=1000, labels=10_000),
}


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    print("| Table | File, MB | Seconds | Peak memory, MB |\n|---|---|---|---|")
    for case in sys.argv[2:] or CASES:
        table, index = folder / f"{case}.csv", folder / f"{case}.index"
        if not table.exists():
            CASES[case](table)
        shutil.rmtree(index, ignore_errors=True)
        seconds, peak, _ = peak_megabytes(RELEASE / "mi", "index", table, "--out", index, "--threads", 2)
        print(f"| {case} | {table.stat().st_size / 1e6:.0f} | {seconds:.1f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
