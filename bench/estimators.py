"""Speed of the estimators: python bench/estimators.py peers|conditional|matrix|threads|simd|scaling."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import argparse
import json
import statistics
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import numpy as np
from common import ROOT, duration, machine, require, seconds, side_by_side, table, verdict

Pair = tuple[np.ndarray, np.ndarray]
Estimator = Callable[[np.ndarray, np.ndarray], Any]
# The estimator, its rows, and how many times as fast as the fastest peer it is to be.
WORK = [
    *(
        (name, rows, goal)
        for name in ("ksg", "mixed-ksg")
        for rows, goal in ((256, 25), (1024, 25), (100_000, 10))
    ),
    ("dc-ksg", 1024, 50),
    ("dc-ksg", 100_000, 20),
    ("mle", 1024, 50),
    ("mle", 100_000, 20),
]
DISTINCT_WORK = [(name, rows) for name, rows, _ in WORK if name != "ksg"]


def samples(estimator: str, rows: int, tied: bool) -> list[Pair]:
    """Gaussians with a correlation of 0.8. There are several, so that no branch predictor learns one.

    Tied numbers are rounded to about 20 values. Labels have about 10 values; for `mle`, about 100
    unless tied.
    """
    rng = np.random.default_rng(rows)
    pairs: list[tuple[Any, Any]] = []
    for _ in range(max(1, min(32, 200_000 // rows))):
        x = rng.normal(size=rows)
        y = 0.8 * x + 0.6 * rng.normal(size=rows)
        if estimator == "mle":
            pairs.append(
                (
                    np.round(x * (1.5 if tied else 15)).astype(np.int64),
                    np.round(y * (1.5 if tied else 15)).astype(np.int64),
                )
            )
            continue
        second = np.round(3 * y) if tied else y
        if estimator == "dc-ksg":
            pairs.append((np.round(1.5 * x).astype(np.int64), second))
        else:
            pairs.append((np.round(3 * x) if tied else x, second))
    return pairs


def ours(estimator: str, threads: int = 1) -> Estimator:
    """The call that a user makes."""
    import misketch

    labels: Any = "x" if estimator == "dc-ksg" else None
    return lambda x, y: misketch.mutual_info(x, y, estimator, labels=labels, threads=threads)


def peers(estimator: str) -> dict[str, Estimator]:
    """The same estimate in each peer that has it, scikit-learn first."""
    import ennemi
    import infomeasure
    from sklearn.feature_selection import mutual_info_classif, mutual_info_regression
    from sklearn.metrics import mutual_info_score

    if estimator == "mle":
        return {
            "scikit-learn": mutual_info_score,
            "infomeasure": partial(infomeasure.mutual_information, approach="discrete"),
        }
    if estimator == "dc-ksg":
        return {
            "scikit-learn": lambda x, y: mutual_info_classif(y[:, None], x, random_state=0)[0],
            "ennemi": lambda x, y: ennemi.estimate_mi(x, y, k=3, discrete_y=True, max_threads=1),
        }
    return {
        "scikit-learn": lambda x, y: mutual_info_regression(x[:, None], y, random_state=0)[0],
        "ennemi": lambda x, y: ennemi.estimate_mi(y, x, k=3, max_threads=1),
        "infomeasure": partial(infomeasure.mutual_information, approach="ksg", k=3),
    }


def per_call(estimators: Sequence[Estimator], pairs: list[Pair], rounds: int = 5) -> list[float]:
    """The median time of one call of each. A round gives each at least 40 ms."""

    def repeat(estimator: Estimator, calls: int) -> None:
        for x, y in islice(cycle(pairs), calls):
            estimator(x, y)

    calls = [
        max(1, round(0.04 / min(seconds(partial(repeat, each, 1)) for _ in range(2)))) for each in estimators
    ]
    works = [partial(repeat, *work) for work in zip(estimators, calls, strict=True)]
    return [time / count for time, count in zip(side_by_side(works, rounds), calls, strict=True)]


def against_peers() -> Iterator[Sequence[object]]:
    """Our time and that of the fastest peer, on continuous and on tied data."""
    for estimator, rows, goal in WORK:
        theirs, cells, ratios = peers(estimator), [], []
        for tied in (False, True):
            pairs = samples(estimator, rows, tied)
            found, expected = (
                np.mean([call(x, y) for x, y in pairs[:8]])
                for call in (ours(estimator), theirs["scikit-learn"])
            )
            # scikit-learn jitters ties where we count them, so there the two agree only roughly.
            require(
                abs(found - expected) < (0.1 if tied and estimator != "mle" else 1e-3),
                f"{estimator} agrees with scikit-learn",
            )
            own, *times = per_call(
                [ours(estimator), *theirs.values()], pairs, rounds=5 if rows < 10_000 else 3
            )
            best, peer = min(zip(times, theirs, strict=True))
            ratios.append(best / own)
            cells += [duration(own), f"{duration(best)} ({peer})", f"{best / own:.0f}x"]
        yield f"`{estimator}`", f"{rows:,}", *cells, f"{goal}x: {verdict(min(ratios) >= goal)}"


def native(sample: np.ndarray) -> tuple[float, float]:
    """The conditional estimate of three columns by `bench/native`, and the least time of a call."""
    manifest = ROOT / "bench" / "native" / "Cargo.toml"
    command = ["cargo", "run", "-q", "--release", "--manifest-path", str(manifest), "--", "time"]
    text = "\n".join(" ".join(map(repr, row)) for row in sample.T.tolist())
    done = subprocess.run(command, input=text, text=True, check=True, stdout=subprocess.PIPE)
    value, time = map(float, done.stdout.split())
    return value, time


def conditional() -> Iterator[Sequence[object]]:
    """I(X; Y | Z) of Gaussians, against the Python peers. `bench/native` times the Rust one."""
    import ennemi

    knn = import_module("tigramite.independence_tests.cmiknn").CMIknn(
        knn=3, transform="standardize", workers=1
    )
    theirs: dict[str, Callable[[np.ndarray], Any]] = {
        "ennemi": lambda xyz: ennemi.estimate_mi(xyz[1], xyz[0], cond=xyz[2], k=3, max_threads=1).item(),
        "tigramite": lambda xyz: knn.get_dependence_measure(xyz, np.arange(3)),
    }
    for rows in (1024, 100_000):
        z, a, b = np.random.default_rng(rows).normal(size=(3, rows))
        x = 0.6 * z + 0.8 * a
        sample = np.array([x, 0.8 * x + 0.6 * b, z])
        for peer, call in theirs.items():
            value, own = native(sample)
            require(abs(value - call(sample)) < 1e-3, f"the conditional estimate agrees with {peer}")
            best = min(seconds(partial(call, sample)) for _ in range(20 if rows < 10_000 else 2))
            yield (
                "conditional `ksg`",
                f"{rows:,}",
                duration(own),
                f"{duration(best)} ({peer})",
                f"{best / own:.0f}x",
            )


def all_pairs() -> Iterator[Sequence[object]]:
    """The matrix of 100 correlated Gaussians, against our own loop over pairs and against ennemi."""
    import ennemi

    import misketch

    rng = np.random.default_rng(0)
    table = rng.normal(size=(1024, 100)) + rng.normal(size=(1024, 1))
    columns, pairs = list(table.T.copy()), np.triu_indices(100, 1)

    def loop() -> list[float]:
        return [misketch.mutual_info(columns[a], columns[b]) for a, b in zip(*pairs, strict=True)]

    for threads in (1, 2):
        matrix = partial(misketch.mutual_info_matrix, table, threads=threads)
        peer = partial(ennemi.pairwise_mi, table, k=3, max_threads=threads)
        require(matrix()[pairs].tolist() == loop(), "the matrix holds the estimate of each pair")
        require(np.abs(matrix() - peer())[pairs].max() < 1e-3, "the matrix agrees with ennemi")
        own, looped, theirs = side_by_side([matrix, loop, peer], 3)
        ratios = f"{looped / own:.2f}x", f"{theirs / own:.0f}x"
        yield f"`auto`, {threads} of 2 threads", "1,024", duration(own), *ratios


def second_thread() -> Iterator[Sequence[object]]:
    """One thread against two, on large samples."""
    for estimator in ("mixed-ksg", "dc-ksg", "mle"):
        for rows in (100_000, 1_000_000):
            pairs, calls = samples(estimator, rows, tied=False), [ours(estimator, 1), ours(estimator, 2)]
            require(calls[0](*pairs[0]) == calls[1](*pairs[0]), "threads do not change the estimate")
            one, two = per_call(calls, pairs)
            yield f"`{estimator}`", f"{rows:,}", duration(one), duration(two), f"{one / two:.2f}x"


def resident(field: str) -> float:
    """A memory figure of this process, in MB."""
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(field))
    return int(line.split()[1]) * 1024 / 1e6


def measure(estimator: str, rows: int) -> dict[str, float]:
    """The time of a call, its answer, and how far the first call raises the peak of memory."""
    pairs, call = samples(estimator, rows, tied=False), ours(estimator)
    call(pairs[0][0][:200], pairs[0][1][:200])
    Path("/proc/self/clear_refs").write_text("5")
    before, value = resident("VmRSS"), call(*pairs[0])
    return {
        "value": value,
        "memory": max(0.0, resident("VmHWM") - before),
        "time": per_call([call], pairs, rounds=3)[0],
    }


def apart(estimator: str, rows: int, **environment: str) -> dict[str, float]:
    """`measure` in a process of its own."""
    command = [sys.executable, __file__, "measure", estimator, str(rows)]
    result: dict[str, float] = json.loads(
        subprocess.run(command, env=os.environ | environment, check=True, capture_output=True).stdout
    )
    return result


def instruction_sets() -> Iterator[Sequence[object]]:
    """The gain of each instruction set over portable code."""
    flags = Path("/proc/cpuinfo").read_text()
    for estimator, rows in DISTINCT_WORK:
        rounds = [
            [apart(estimator, rows, MISKETCH_SIMD=level) for level in ("portable", "avx2", "avx512")]
            for _ in range(3)
        ]
        require(
            len({run["value"] for runs in rounds for run in runs}) == 1,
            "instruction sets do not change the estimate",
        )
        portable, *vector = (
            statistics.median(run["time"] for run in runs) for runs in zip(*rounds, strict=True)
        )
        gains = [
            f"{portable / time:.2f}x" if flag in flags else "absent"
            for time, flag in zip(vector, ("avx2", "avx512f"), strict=True)
        ]
        yield f"`{estimator}`", f"{rows:,}", duration(portable), *gains


def scaling() -> Iterator[Sequence[object]]:
    """Time and memory at each size and at ten times that."""
    for estimator, rows in DISTINCT_WORK:
        small, large = apart(estimator, rows), apart(estimator, 10 * rows)
        times = duration(small["time"]), duration(large["time"]), f"{large['time'] / small['time']:.1f}x"
        yield f"`{estimator}`", f"{rows:,}", *times, f"{small['memory']:.1f} MB", f"{large['memory']:.1f} MB"


TABLES = {
    "peers": (
        ["continuous", "fastest peer", "ratio", "tied", "fastest peer", "ratio", "target"],
        against_peers,
    ),
    "conditional": (["misketch", "peer", "ratio"], conditional),
    "matrix": (["100 columns", "against our loop", "against ennemi"], all_pairs),
    "threads": (["one thread", "two", "gain"], second_thread),
    "simd": (["portable", "gain of AVX2", "gain of AVX-512"], instruction_sets),
    "scaling": (["time", "at ten times the rows", "ratio", "memory", "at ten times the rows"], scaling),
}


def main() -> None:
    """Prints one table."""
    if sys.argv[1:2] == ["measure"]:
        print(json.dumps(measure(sys.argv[2], int(sys.argv[3]))))
        return
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    name = parser.parse_args().table
    header, rows = TABLES[name]
    warnings.simplefilter("ignore")
    named = {"conditional": ("ennemi", "tigramite"), "matrix": ("ennemi",)}
    machine(*named.get(name, ("scikit-learn", "ennemi", "infomeasure")))
    table(["estimator", "rows", *header], rows())


if __name__ == "__main__":
    main()
