"""Writes the synthetic tables of docs/pitfalls.md: python3 examples/pitfalls.py FOLDER."""

import math
import random
import sys
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

from generate import write


def generate(folder: Path) -> None:
    """Writes one table with targets and one with features for each pitfall."""
    rng = random.Random(5)

    def noise(count: int) -> list[float]:
        return [round(rng.gauss(0, 1), 4) for _ in range(count)]

    def columns(name: str, **values: Sequence[object]) -> None:
        rows = [(f"k{at}", *row) for at, row in enumerate(zip(*values.values(), strict=True))]
        write(folder / f"{name}.csv", ",".join(["k", *values]), rows)

    def rounded(values: list[float]) -> list[int]:
        return [round(10 * value) for value in values]

    columns("unrelated", x=noise(1000), y=noise(1000), i=rounded(noise(1000)), j=rounded(noise(1000)))

    x = noise(1000)
    columns("outlier", x=[1e9, *x[1:]], y=[round(a + b / 2, 4) for a, b in zip(x, noise(1000), strict=True)])

    for name in ("sales", "sunspots"):
        steps = noise(1000)
        days = [date(2020, 1, 1) + timedelta(day) for day in range(1000)]
        write(
            folder / f"{name}.csv",
            "day,level",
            zip(days, (round(level, 4) for level in accumulate(steps)), strict=True),
        )

    codes, effects = [rng.randrange(60) for _ in range(600)], noise(60)
    columns("shops", y=[round(effects[code] + rng.gauss(0, 0.3), 4) for code in codes])
    columns("chains", chain=codes)

    x = noise(100_000)
    columns("everyone", x=x)
    columns("few", y=[round(value + rng.gauss(0, 0.5), 4) for value in x[:200]])

    columns("tags", **{name: [rng.choice("abcdefghij") for _ in range(2000)] for name in "xyz"})

    wealth = noise(2000)
    follow = {name: [round(a + b / 2, 4) for a, b in zip(wealth, noise(2000), strict=True)] for name in "xy"}
    columns("towns", income=[round(math.exp(2 * level), 4) for level in wealth], **follow)

    drift = {name: accumulate(noise(2000), lambda level, step: 0.99 * level + step) for name in "xy"}
    columns("series", **{name: [round(level, 4) for level in levels] for name, levels in drift.items()})


if __name__ == "__main__":
    generate(Path(sys.argv[1]))
