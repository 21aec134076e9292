"""The cost of indexing with Spark, per row of one large DataFrame and per table of a folder.

    python bench/spark.py

Each cost is the slope of wall time between a small and a large input, which leaves out the fixed cost of a
job, times the cores in use. The same files are also indexed without Spark, and the large one is also passed
through Arrow with no sketching, so that Spark's share shows. Needs a release build of misketch[spark].
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyspark

import misketch
import misketch.spark

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "bindings" / "python" / "tests"))
from cluster import local_cluster  # noqa: E402

CORES = 2
TABLE_ROWS = 10_000
PARTS = 8
GROUPS = np.array([f"group {number}" for number in range(20)])


def write_tables(folder: Path, count: int, rows: int, keys: int) -> Path:
    """Parquet files of an integer key, eight columns of numbers and one of labels."""
    folder.mkdir()
    random = np.random.default_rng(0)
    for number in range(count):
        columns = {"id": random.integers(0, keys, rows), "group": random.choice(GROUPS, rows)}
        columns |= {f"x{at}": random.normal(size=rows) for at in range(8)}
        pq.write_table(pa.table(columns), folder / f"t{number}.parquet", use_dictionary=["group"])
    return folder


def slope(run: Callable[[Any, str], Any], inputs: dict[int, Any], repeats: int) -> tuple[float, str]:
    """Core-seconds for each further unit of input, and the median times behind that."""
    times: dict[int, list[float]] = {size: [] for size in inputs}
    for _ in range(repeats + 1):
        for size, given in inputs.items():
            with tempfile.TemporaryDirectory() as out:
                start = time.perf_counter()
                run(given, out)
                times[size].append(time.perf_counter() - start)
    # The first round warms up the JVM and the page cache.
    (small, fast), (large, slow) = ((size, statistics.median(taken[1:])) for size, taken in times.items())
    return CORES * (slow - fast) / (large - small), f"{fast:.2f} s for {small:,}; {slow:.2f} s for {large:,}"


def drain(batches: Iterator[Any]) -> Iterator[Any]:
    yield pa.record_batch({"rows": [sum(batch.num_rows for batch in batches)]})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rows", type=int, default=8_000_000, help="rows of the large DataFrame")
    parser.add_argument("--tables", type=int, default=1000, help="tables in the large folder")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, local_cluster(CORES) as spark:
        root = Path(scratch)
        parts = {
            rows: write_tables(root / f"rows{rows}", PARTS, rows // PARTS, 1_000_000)
            for rows in (options.rows // 8, options.rows)
        }
        folders = {
            count: write_tables(root / f"tables{count}", count, TABLE_ROWS, 5000)
            for count in (options.tables // 10, options.tables)
        }
        frames = {rows: spark.read.parquet(str(folder)) for rows, folder in parts.items()}

        def frame(given: Any, out: str) -> None:
            assert misketch.spark.index({"large": given}, out, key="id").tables_added == 1

        def only_arrow(given: Any, _: str) -> None:
            given.mapInArrow(drain, "rows long").collect()

        def with_spark(folder: Path, out: str) -> None:
            assert not misketch.spark.index(folder, out).skipped

        def without_spark(folder: Path, out: str) -> None:
            assert not misketch.index(folder, out, threads=CORES).skipped

        print(f"Spark {pyspark.__version__}, {CORES} executors of one core, {os.cpu_count()} cores in all.\n")
        print("| Work | Core time | Median wall times |\n|---|---|---|")
        run: Callable[[Any, str], None]
        for name, run in (("misketch.spark.index", frame), ("Spark to Arrow alone", only_arrow)):
            cost, times = slope(run, frames, options.repeats)
            print(f"| One DataFrame, {name} | {cost * 1e9:,.0f} ns a row | {times} |", flush=True)
        for name, run in (("misketch.index", without_spark), ("misketch.spark.index", with_spark)):
            cost, times = slope(run, folders, options.repeats)
            print(
                f"| {TABLE_ROWS:,}-row tables, {name} | {cost * 1e3:.1f} ms a table | {times} |",
                flush=True,
            )

        with tempfile.TemporaryDirectory() as out:
            start = time.process_time()
            report = misketch.spark.index(folders[options.tables], out)
            driver, size = (time.process_time() - start) / report.tables, report.bytes / report.tables
        print(f"\nThe driver's Python process uses {driver * 1e3:.2f} ms of CPU a table.")
        print(f"The index takes {size / 1e3:.0f} kB a table.\n")
        print(
            f"Estimate, not measured, for a million such tables: {cost * 1e6 / 3600:.1f} core-hours, "
            f"of which {driver * 1e6 / 60:.0f} minutes are on the driver, "
            f"and an index of {size / 1e3:.0f} GB."
        )


if __name__ == "__main__":
    main()
