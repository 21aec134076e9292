"""The case of calibration.py in which columns lie beyond a bridge.

Each lake is one of hops.py: a bridge, near tables by shop, and far tables by the key that the bridge lends,
each with one column of noise. A target is noise; or noise plus a level for each far key, which is in no
table; or noise plus a far column. The bridge's own columns do tell those levels, so they are no false hits.
"""

import tempfile
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from common import mi, require, table, verdict
from cutoffs import percent
from hops import BRIDGE, SHOPS, Layout, far_column, labels, target, write_lake
from scipy.stats import binomtest

layout_with = partial(Layout, near=50, far=100, columns=1)
LAYOUTS = [
    layout_with(far_keys=200, near=999, far=1000),
    layout_with(far_keys=200),
    layout_with(far_keys=200, is_skewed=True),
    layout_with(far_keys=30),
    layout_with(far_keys=15),
    layout_with(far_keys=1000, rows_for_a_shop=5),
    layout_with(far_keys=1000, rows_for_a_shop=5, is_skewed=True),
    layout_with(far_keys=30, rows_for_a_shop=5),
]
# Listing every column is slow, so it is done only for enough targets to give so many p-values.
P_VALUES = 3000


@dataclass
class Alarms:
    """Whether each target had a false hit with one hop and with two, and the p-values of far columns."""

    one_hop: list[bool]
    two_hops: list[bool]
    p_values: list[float]

    def cells(self) -> list[str]:
        """Hops give more false hits if a sign test on the targets says so at 0.05."""
        pairs = list(zip(self.one_hop, self.two_hops, strict=True))
        gained, lost = pairs.count((False, True)), pairs.count((True, False))
        is_worse = gained > 0 and binomtest(gained, gained + lost, alternative="greater").pvalue < 0.05
        return [
            f"{percent(self.one_hop)} / {percent(self.two_hops)}",
            verdict(not is_worse),
            " / ".join(percent([p < level for p in self.p_values]) for level in (0.05, 0.001)),
        ]


def search(query: Path, lake: Path, column: str, *flags: str) -> list[dict[str, Any]]:
    """The hits outside the bridge."""
    hits = mi("search", query, "--key=shop", "--target", column, "--in", lake, *flags)["hits"]
    return [hit for hit in hits if hit["table"] != BRIDGE]


def alarms(queries: list[Path], index: Path, column: str, far_tables: int) -> Alarms:
    """Searches for a target that no near or far column has to do with."""
    one_hop, two_hops = (
        [bool(search(query, index, column, f"--hops={hops}")) for query in queries] for hops in (1, 2)
    )
    listed = queries[: P_VALUES // far_tables]
    far = [hit for query in listed for hit in search(query, index, column, "--hops=2", "--all") if hit["via"]]
    require(len({hit["table"] for hit in far}) == far_tables, "every far table is scored")
    return Alarms(one_hop, two_hops, [hit["p_value"] for hit in far])


def line(layout: Layout, targets: int) -> list[object]:
    """One line of the table. The far tables take turns to hold the cause."""
    rng = np.random.default_rng(astuple(layout))
    with tempfile.TemporaryDirectory() as scratch:
        lake, index = Path(scratch, "lake"), Path(scratch, "index")
        links = write_lake(rng, layout, lake)
        mi("index", lake, "--out", index)
        queries = [Path(scratch, f"query{number}.csv") for number in range(targets)]
        among_all: list[bool] = []
        alone: list[bool] = []
        for number, query in enumerate(queries):
            columns = {
                "shop": labels("shop", SHOPS),
                "noise": rng.standard_normal(SHOPS),
                "levels": target(rng, rng.standard_normal(layout.far_keys), links),
                "caused": target(rng, far_column(lake, number % layout.far), links),
            }
            pl.DataFrame(columns).write_csv(query)
            cause, pair = f"far{number % layout.far}.csv", Path(scratch, f"pair{number}")
            pair.mkdir()
            for name in (BRIDGE, cause):
                (pair / name).symlink_to(lake / name)
            for found, place in ((among_all, index), (alone, pair)):
                found.append(any(hit["table"] == cause for hit in search(query, place, "caused", "--hops=2")))
        noise, levels = (alarms(queries, index, column, layout.far) for column in ("noise", "levels"))
    keys = f"{layout.far_keys:,}{', skewed' if layout.is_skewed else ''}"
    power = f"{percent(among_all)} / {percent(alone)}"
    tables = f"{layout.near:,} / {layout.far:,}"
    return [tables, layout.rows_for_a_shop, keys, *noise.cells(), *levels.cells(), power]


def report(targets: int) -> None:
    """Prints the false alarms and the power, over so many targets of each kind for each layout."""
    print(f"Unrelated columns beyond a bridge, in percent of {targets} targets or of the far columns\n")
    figures = ["any false hit, 1 / 2 hops", "no more", "below 0.05 / 0.001"]
    header = [f"{kind}: {figure}" for kind in ("noise", "levels") for figure in figures]
    header = [
        "near / far tables",
        "rows for a shop",
        "far keys",
        *header,
        "a cause is found, among all / alone",
    ]
    table(header, (line(layout, targets) for layout in LAYOUTS))
