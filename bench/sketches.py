"""Speed and memory of the sketch builders, on one thread: python bench/sketches.py."""

import os

os.environ["POLARS_MAX_THREADS"] = "1"

import subprocess
from functools import partial

import numpy as np
import polars as pl
from common import RELEASE, duration, machine, require, seconds, table, verdict

ROWS, SIZE = 5_000_000, 1024


def ours(side: str, rows: int, keys: int) -> list[float]:
    """The seconds of hashing alone, of a sketch from canonical keys and from raw text; and its megabytes."""
    done = subprocess.run([RELEASE / "mi-speed", side, str(rows), str(keys)], check=True, capture_output=True)
    return [float(figure) for figure in done.stdout.split()]


def polars_tupsk(frame: pl.DataFrame) -> None:
    """Numbers each key's rows, hashes key and number, and takes the lowest."""
    numbered = frame.with_columns(occurrence=pl.col("key").cum_count().over("key"))
    lowest = numbered.with_columns(rank=pl.struct("key", "occurrence").hash()).bottom_k(SIZE, by="rank")
    require(len(lowest) == SIZE, "Polars keeps as many rows")


def main() -> None:
    """Prints the ratios, and what ten times the rows cost."""
    machine("polars")
    speeds, scales = [], []
    for side, keys, goal in (("candidate", ROWS, 0.5), ("target", 10_000, 10), ("target", ROWS, 20)):
        name = f"{'candidate with `avg`' if side == 'candidate' else '`tupsk` target'}, {keys:,} keys"
        numbers = pl.Series(np.arange(ROWS) * 2_654_435_761 % keys)
        frame = pl.DataFrame(
            {"key": "key-" + numbers.cast(pl.String).str.zfill(8), "y": np.arange(ROWS, dtype=float)}
        )
        runs = [
            [*ours(side, ROWS, keys), seconds(partial(polars_tupsk, frame)) if side == "target" else 0]
            for _ in range(3)
        ]
        hashing, ready, raw, memory, polars = np.median(runs, axis=0)
        peer, label = (polars, "Polars") if side == "target" else (hashing, "hashing alone")
        cells = [
            f"{duration(time)}, {peer / time:.{2 if goal < 1 else 1}f}x: {verdict(peer / time >= goal)}"
            for time in (ready, raw)
        ]
        speeds.append([name, f"{label}: {duration(peer)}", f"{goal}x", *cells])
        _, _, more_time, more_memory = ours(side, 10 * ROWS, keys if keys < ROWS else 10 * ROWS)
        scales.append(
            [
                name,
                duration(raw),
                duration(more_time),
                f"{more_time / raw:.1f}x",
                f"{memory:.0f} MB",
                f"{more_memory:.0f} MB",
            ]
        )
    table(["5 million rows", "peer", "target", "from canonical keys", "from raw text"], speeds)
    table(
        ["from raw text", "time", "at ten times the rows", "ratio", "memory", "at ten times the rows"], scales
    )


if __name__ == "__main__":
    main()
