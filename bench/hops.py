"""The time of `--hops 2` over that of a plain search, in generated indexes of 2,000 tables.

Usage: python bench/hops.py [LAYOUT..]         The layouts are numbered from 1.
       python bench/hops.py hints [LAYOUT..]   What the hints of links cost a plain search. It needs `perf`.

The query is by shop. Near tables are by shop too, far tables are by a key that a bridge lends, and each of
the rest has keys of its own. Every number in the lake is noise.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from common import RELEASE, duration, machine, mi, require, side_by_side, table, verdict
from numpy.typing import NDArray

TABLES, SHOPS, ROUNDS = 2000, 1000, 3
BRIDGE = "bridge0.csv"
# No flag turns the hints off, so a profile counts the samples in these functions.
HINT_FUNCTIONS, SAMPLES = ("links::hints::", "table::key_samples"), 2000


@dataclass
class Layout:
    """How many tables there are of each kind, and what a bridge is like."""

    near: int
    far: int
    far_keys: int
    rows_for_a_shop: int = 1
    bridges: int = 1
    columns: int = 5
    # Whether the far keys' shares of a bridge's rows follow Zipf's law.
    is_skewed: bool = False

    def cells(self) -> list[str]:
        """The start of a line of figures."""
        return [
            f"{self.near:,} / {self.bridges} / {self.far:,}",
            f"{self.rows_for_a_shop} / {self.far_keys:,}",
        ]


LAYOUTS = [
    Layout(near=20, far=20, far_keys=200),
    Layout(near=20, far=20, far_keys=3000, rows_for_a_shop=100),
    Layout(near=999, far=1000, far_keys=200),
    Layout(near=999, far=1000, far_keys=3000, rows_for_a_shop=100),
    Layout(near=968, far=1000, far_keys=200, bridges=32),
    Layout(near=0, far=1000, far_keys=200),
    Layout(near=0, far=1000, far_keys=3000, rows_for_a_shop=100),
]


def labels(kind: str, count: int) -> pl.Series:
    """Keys of text, in a column that is named after them."""
    return pl.Series(kind, [f"{kind}{number}x" for number in range(count)])


def write_lake(rng: np.random.Generator, layout: Layout, lake: Path) -> NDArray[np.int64]:
    """Writes the tables. Returns the far keys that the first bridge gives each shop, as a row of numbers."""
    shops, items = labels("shop", SHOPS), labels("item", layout.far_keys)
    others = TABLES - layout.near - layout.far - layout.bridges
    keys = {f"near{number}": shops for number in range(layout.near)}
    keys |= {f"far{number}": items for number in range(layout.far)}
    keys |= {f"other{number}": labels(f"thing{number}k", 200) for number in range(others)}
    lake.mkdir()
    for name, key in keys.items():
        values = rng.standard_normal((layout.columns, len(key))).round(3)
        columns = [pl.Series(f"x{number}", column) for number, column in enumerate(values)]
        pl.DataFrame([key, *columns]).write_csv(lake / f"{name}.csv")

    shares = 1 / np.arange(1, len(items) + 1) if layout.is_skewed else np.ones(len(items))
    links = rng.choice(len(items), (layout.bridges, SHOPS, layout.rows_for_a_shop), p=shares / shares.sum())
    owners = shops.gather(np.repeat(np.arange(SHOPS), layout.rows_for_a_shop))
    for number, linked in enumerate(links):
        pl.DataFrame([owners, items.gather(linked.ravel())]).write_csv(lake / f"bridge{number}.csv")
    return np.asarray(links[0])


def target(rng: np.random.Generator, levels: NDArray[np.float64], links: NDArray[np.int64]) -> pl.Series:
    """The mean of the levels of each shop's far keys, plus noise of the same variance."""
    mean = levels[links].mean(axis=1)
    return pl.Series(mean / mean.std() + rng.standard_normal(SHOPS))


def far_column(lake: Path, number: int) -> NDArray[np.float64]:
    """The column `x0` of a far table."""
    return np.asarray(pl.read_csv(lake / f"far{number}.csv")["x0"])


@contextmanager
def indexed(layout: Layout) -> Iterator[list[str | Path]]:
    """The arguments of a plain search of an index, for a target that follows the first far column."""
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as scratch:
        lake, index, query = (Path(scratch, name) for name in ("lake", "index", "query.csv"))
        links = write_lake(rng, layout, lake)
        y = target(rng, far_column(lake, 0), links)
        pl.DataFrame({"shop": labels("shop", SHOPS), "y": y}).write_csv(query)
        require(mi("index", lake, "--out", index)["tables"] == TABLES, "every table is indexed")
        yield ["search", query, "--key=shop", "--target=y", "--in", index]


def times(layout: Layout) -> list[object]:
    """The line of one hop against two."""
    with indexed(layout) as search:
        plain, linked = partial(mi, *search), partial(mi, *search, "--hops=2")
        near, far = plain(), linked()
        one_hop, two_hops = side_by_side([plain, linked], ROUNDS)
    best = far["hits"][0]
    path = [*(step["table"] for step in best["via"]), best["table"], best["column"]]
    require(path == [BRIDGE, "far0.csv", "x0"], "the planted column comes first, by its bridge")
    require(far["scored"] - near["scored"] >= layout.far * layout.columns, "every far column is scored")
    return [
        *layout.cells(),
        f"{near['scored']:,} / {far['scored']:,}",
        duration(one_hop),
        duration(two_hops),
        f"{two_hops / one_hop:.1f}",
        verdict(two_hops <= 10 * one_hop),
    ]


def hints(layout: Layout) -> list[object]:
    """The line of the time in the hints over all other time, on one thread, so that stacks are whole."""
    stacks: list[str] = []
    run = partial(subprocess.run, check=True, capture_output=True, text=True)
    with indexed(layout) as search, tempfile.TemporaryDirectory() as scratch:
        is_given = any(notice["kind"] == "link" for notice in mi(*search)["notices"])
        profile = Path(scratch, "perf.data")
        record = ["perf", "record", "-N", "-B", "-F2000", "--call-graph=dwarf,32000", f"--output={profile}"]
        while len(stacks) < SAMPLES:
            run([*record, RELEASE / "mi", *search, "--threads=1"])
            listing = run(["perf", "script", "--no-inline", "-Fip,sym", "-i", profile]).stdout
            stacks += listing.strip().split("\n\n")
    inside = sum(any(name in stack for name in HINT_FUNCTIONS) for stack in stacks)
    require(inside or not is_given, "the profile names the functions that gave the hint")
    cost = inside / (len(stacks) - inside)
    return [*layout.cells(), "yes" if is_given else "no", f"{cost:.1%}", verdict(cost <= 0.05)]


def main() -> None:
    """Prints the table that the arguments name."""
    machine()
    layouts = [LAYOUTS[int(number) - 1] for number in sys.argv[1:] if number != "hints"] or LAYOUTS
    header = ["near tables / bridges / far tables", "rows for a shop / far keys"]
    if "hints" in sys.argv[1:]:
        table([*header, "a hint is given", "cost", "at most 5%"], map(hints, layouts))
    else:
        table([*header, "columns scored", "one hop", "two hops", "ratio", "at most 10"], map(times, layouts))


if __name__ == "__main__":
    main()
