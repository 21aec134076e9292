"""Are p-values right on keys that have an order, and through other tables?

Usage: python bench/calibration.py                     Series, as described below.
       python bench/calibration.py cutoffs [LAKES]     Windows before cut-offs, as described in cutoffs.py.
       python bench/calibration.py bridges [TARGETS]   Columns two joins away, as described in bridges.py.

For the series, build first: cargo build --release -p mi-estimators --example score_stream.

Each target is the sum of three independent series of one kind: its own, a linear cause, and the
square of a curved cause. Unrelated columns are further series of that kind. All tests see the
same columns. scikit-learn's MI is taken on ranks, so that one set of permutations serves a size.
"""

import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import bridges
import cutoffs
import numpy as np
from common import RELEASE, machine, require, table, verdict
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import gaussian_filter
from scipy.signal import lfilter
from scipy.stats import pearsonr, rankdata
from sklearn.feature_selection import mutual_info_regression

Series = NDArray[np.float64]
NAMES, WHOLE, TIME = 0, 1, 2
UNRELATED, PEER_UNRELATED, PERMUTATIONS = 1000, 200, 1999
RNG = np.random.default_rng(0)


@dataclass
class Size:
    """How many keys a target has, how many of them match, and how strong its causes are."""

    name: str
    keys: int
    matched: int
    places: int
    targets: int
    strength: float


SIZES = [
    Size("100", 100, 100, places=10, targets=200, strength=1.0),
    Size("1,000", 1000, 1000, places=40, targets=200, strength=0.3),
    Size("1,024 of 100,000", 100_000, 1024, places=1000, targets=50, strength=0.3),
]


def noise(count: int) -> Series:
    """Independent normal numbers."""
    return RNG.standard_normal(count)


def cyclic(size: Size) -> Series:
    """Days, with a random pattern of weekdays and a yearly wave of random phase."""
    day = np.arange(size.keys)
    wave = 2 * np.sin(2 * np.pi * (day / 365 + RNG.random()))
    return np.asarray(noise(7)[day % 7] + wave + noise(size.keys))


def broken(size: Size) -> Series:
    """A level that changes at three random times."""
    stretch = np.searchsorted(np.sort(RNG.random(3)) * size.keys, np.arange(size.keys))
    return np.asarray(2 * noise(4)[stretch] + noise(size.keys))


def panel(size: Size) -> Series:
    """Each place has a level and a random walk, and all share a trend."""
    years = size.keys // size.places
    walks = noise(size.keys).reshape(size.places, years).cumsum(axis=1) / np.sqrt(years)
    return np.ravel(noise(size.places)[:, None] + walks + RNG.choice([-3, 3]) * np.arange(years) / years)


def places(size: Size) -> Series:
    """A smooth field on a square map, whose places are numbered row by row."""
    side = int(np.ceil(np.sqrt(size.keys)))
    coarse = min(side, 32)
    field = gaussian_filter(noise(coarse**2).reshape(coarse, coarse), coarse / 10)
    cell = np.arange(side) * coarse // side
    return np.ravel(field[np.ix_(cell, cell)] / field.std())[: size.keys] + 0.5 * noise(size.keys)


def shared_jumps(size: Size) -> Series:
    """Twenty regions, each with its own level. All columns have the same borders."""
    return noise(20)[np.arange(size.keys) * 20 // size.keys] + 0.5 * noise(size.keys)


KINDS: dict[str, Callable[[Size], Series]] = {
    "independent": lambda size: noise(size.keys),
    "persistent": lambda size: lfilter([1], [1, -0.9], noise(size.keys)),
    "random walk": lambda size: noise(size.keys).cumsum(),
    "trending": lambda size: RNG.choice([-4, 4]) * np.arange(size.keys) / size.keys + noise(size.keys),
    "cyclic": cyclic,
    "broken": broken,
    "panel": panel,
    "neighbouring places": places,
    "shared jumps": shared_jumps,
}


class Scorer:
    """The example `score_stream`, whose header describes the exchange."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [RELEASE / "examples" / "score_stream"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )

    def p_values(
        self, parts: Sequence[tuple[int, ArrayLike]], target: Series, keys: ArrayLike, features: Series
    ) -> Series:
        """`p_value` and `p_unordered` of each feature."""
        arrays: list[ArrayLike] = [[len(parts), len(features), 0, 0], np.arange(len(target)), target]
        for kind, values in parts:
            arrays += [[kind], values]
        for feature in features:
            arrays += [keys, feature]
        assert self.process.stdin and self.process.stdout
        for array in arrays:
            self.process.stdin.write(np.append(np.size(array), array).astype("<f8").tobytes())
        self.process.stdin.flush()
        answer = np.frombuffer(self.process.stdout.read(8 + 40 * len(features)), "<f8")
        return answer[1:].reshape(-1, 5)[:, :2].T


def sklearn_mi(features: Series, target: Series) -> Series:
    """scikit-learn's estimate for the ranks of each feature."""
    return np.asarray(mutual_info_regression(rankdata(features, axis=1).T, rankdata(target), random_state=0))


def trials(scorer: Scorer, kind: str, size: Size, permuted: Series) -> Iterator[Series]:
    """For each target, the four tests' p-values of both causes and of some unrelated columns."""
    key = np.arange(size.keys)
    place, year = np.divmod(key, size.keys // size.places)
    order = WHOLE if kind in ("neighbouring places", "shared jumps") else TIME
    parts = [(NAMES, place), (TIME, year)] if kind == "panel" else [(order, key)]
    for trial in range(size.targets):
        own, linear, curved = ((x - x.mean()) / x.std() for x in (KINDS[kind](size) for _ in range(3)))
        target = own + size.strength * (linear + 0.8 * curved**2)
        keys = np.sort(RNG.choice(size.keys, size.matched, replace=False))
        unrelated = [KINDS[kind](size)[keys] for _ in range(UNRELATED // size.targets)]
        features = np.array([linear[keys], curved[keys], *unrelated])

        by_mi = np.full(len(features), np.nan)
        tried = np.arange(0 if trial < 50 else 2, 2 + PEER_UNRELATED // size.targets)
        reached = (permuted >= sklearn_mi(features[tried], target[keys])[:, None]).sum(axis=1)
        by_mi[tried] = (reached + 1) / (PERMUTATIONS + 1)
        by_pearson = pearsonr(features, target[keys], axis=1).pvalue
        yield np.vstack([scorer.p_values(parts, target, keys, features), by_pearson, by_mi])


def share(p_values: Series, level: float) -> float:
    """The percentage below a level, of those that were computed."""
    return 100 * float(np.mean(p_values[~np.isnan(p_values)] < level))


def report_series() -> None:
    """Prints a table of false alarms and a table of power."""
    machine("scikit-learn", "scipy")
    scorer, cells = Scorer(), {}
    for size in SIZES:
        permuted = sklearn_mi(RNG.random((PERMUTATIONS, size.matched)), RNG.random(size.matched))
        for kind in KINDS:
            cells[kind, size.name] = np.stack(list(trials(scorer, kind, size, permuted)), axis=1)
            require(not np.isnan(cells[kind, size.name][:2]).any(), "no p-value is NaN")
    tests = ["`p_value`", "`p_unordered`", "Pearson", "scikit-learn's MI"]
    order = [(kind, size.name) for kind in KINDS for size in SIZES]

    print("Unrelated columns below 0.05 / below 0.001, in percent\n")
    alarms = (
        [
            *cell,
            *(f"{share(p[:, 2:], 0.05):.1f} / {share(p[:, 2:], 0.001):.1f}" for p in cells[cell]),
            verdict(share(cells[cell][0, :, 2:], 0.05) <= 7),
        ]
        for cell in order
    )
    table(["series", "keys", *tests, "at most 7"], alarms)
    print("Linear / curved causes below 0.05, in percent\n")
    power = (
        [*cell, *(f"{share(p[:, 0], 0.05):.0f} / {share(p[:, 1], 0.05):.0f}" for p in cells[cell])]
        for cell in order
    )
    table(["series", "keys", *tests], power)
    independent = [cells["independent", size.name][:2, :, cause] for size in SIZES for cause in (0, 1)]
    kept = min(share(ordered, 0.05) / share(unordered, 0.05) for ordered, unordered in independent)
    print(
        f"On independent keys, at least {kept:.0%} of the power of shuffles is kept: {verdict(kept >= 0.9)}"
    )


def main() -> None:
    """Runs the case that the arguments name."""
    match sys.argv[1:]:
        case []:
            report_series()
        case ["cutoffs"]:
            cutoffs.report(100)
        case ["cutoffs", lakes]:
            cutoffs.report(int(lakes))
        case ["bridges"]:
            bridges.report(100)
        case ["bridges", targets]:
            bridges.report(int(targets))
        case _:
            raise SystemExit(__doc__)


if __name__ == "__main__":
    main()
