"""The paper's Table II on Gapminder, sketches against full joins: python bench/gapminder.py GAPMINDER."""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import polars as pl
from common import require, table, verdict
from numpy.typing import NDArray
from scipy.stats import spearmanr

import misketch

SIZE, TARGETS, KEY = 1024, 20, ["geo", "time"]
LARGER_SIZES = [2048, 4096]
SAMPLERS = ["lv2sk", "prisk", "tupsk"]
# As in the paper, an estimate from this many joined rows or fewer is left out.
FEWEST_ROWS = 100
Estimates = dict[str, tuple[float, int]]
Pairs = NDArray[np.float64]


def indicators(folder: Path) -> dict[str, pl.DataFrame]:
    """The tables by country and year whose one value is a number."""
    frames = {file.stem: pl.read_csv(file, infer_schema_length=None) for file in sorted(folder.glob("*.csv"))}
    return {
        name: frame
        for name, frame in frames.items()
        if frame.columns == [*KEY, name] and frame[name].dtype.is_numeric()
    }


def draw_targets(frames: dict[str, pl.DataFrame], count: int, seed: int) -> list[str]:
    """Indicators with more rows than a sketch keeps, so that sampling has something to do."""
    large = [name for name, frame in frames.items() if len(frame) > SIZE]
    return [large[at] for at in np.random.default_rng(seed).choice(len(large), count, replace=False)]


def searched(query: Path, lake: Path, exact: bool) -> tuple[Estimates, Estimates, dict[str, float]]:
    """Each column's `mi` and `score` from a search, with the rows behind them, and its coverage."""
    result = misketch.search(query, KEY, query.stem, lake, all=True, exact=exact)
    hits = [hit for hit in result if hit.key == KEY and hit.table == f"{hit.column}.csv"]
    mi = {hit.column: (hit.mi, hit.rows) for hit in hits if hit.mi is not None}
    score = {hit.column: (hit.score, hit.rows) for hit in hits}
    return mi, score, {hit.column: hit.coverage for hit in hits}


def paired(found: Estimates, full: Estimates) -> Pairs:
    """For each column that counts, a row of its estimate, that from the full join, and its join size."""
    return np.array(
        [
            (value, full[name][0], rows)
            for name, (value, rows) in found.items()
            if rows > FEWEST_ROWS and name in full
        ]
    )


def rank_correlations(
    target: misketch.TargetSketch, candidates: dict[str, misketch.CandidateSketch], coverage: dict[str, float]
) -> Estimates:
    """Each column's squared rank correlation, less its mean under chance, times its coverage.

    It has one parameter where the score has a table of them, so sampling disturbs it less.
    """
    found = {}
    for name in coverage.keys() & candidates.keys():
        join = target.join(candidates[name], name)
        correlation = (
            spearmanr(join.feature, join.target)[0] if np.ptp(join.feature) * np.ptp(join.target) else 0.0
        )
        found[name] = max(correlation**2 - 1 / (len(join) - 1), 0) * coverage[name], len(join)
    return found


def uniform_sample(frames: dict[str, pl.DataFrame], target: str) -> Estimates:
    """Each column's `mi` on as many rows of its full join as a sketch can hold: the best a sample can do."""
    found = {}
    for name in set(frames) - {target}:
        joined = frames[target].join(frames[name], on=KEY, maintain_order="left").drop_nulls()
        rows = joined.sample(min(SIZE, len(joined)), seed=0)
        if len(rows) > FEWEST_ROWS:
            found[name] = misketch.mutual_info(rows[name], rows[target]), len(rows)
    return found


def main() -> None:
    """Prints the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gapminder", type=Path, help="the folder of Gapminder's CSV files")
    parser.add_argument("--seed", type=int, default=0, help="draws the targets")
    arguments = parser.parse_args()
    frames = indicators(arguments.gapminder)
    keys = {name: (frame["geo"], frame["time"]) for name, frame in frames.items()}
    sketchers = {sampler: misketch.Sketcher(size=SIZE, sampler=sampler) for sampler in SAMPLERS}
    whole = misketch.Sketcher(size=max(map(len, frames.values())))

    def sketch_all(sketcher: misketch.Sketcher) -> dict[str, misketch.CandidateSketch]:
        return {
            name: sketcher.candidate().push(keys[name], {name: frame[name]}).finish()
            for name, frame in frames.items()
        }

    candidates, wholes = (
        {sampler: sketch_all(sketcher) for sampler, sketcher in sketchers.items()},
        sketch_all(whole),
    )
    results = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        index, larger = Path(scratch) / "index", {size: Path(scratch) / str(size) for size in LARGER_SIZES}
        for size, path in ({SIZE: index} | larger).items():
            misketch.index(arguments.gapminder, path, size=size)
        for target in draw_targets(frames, TARGETS, arguments.seed):
            query = arguments.gapminder / f"{target}.csv"
            full_mi, full_score, full_coverage = searched(query, index, True)
            mi, score, coverage = searched(query, index, False)
            check = max(set(full_mi) & set(frames), key=lambda name: (full_mi[name][1], name))
            joined = frames[target].join(frames[check], on=KEY).drop_nulls()
            direct = misketch.mutual_info(joined[check], joined[target])
            require(
                len(joined) == full_mi[check][1] and abs(direct - full_mi[check][0]) < 1e-6,
                "the full join is Polars's",
            )
            for sampler, sketcher in sketchers.items():
                sketch = sketcher.target().push(keys[target], frames[target][target]).finish()
                joins = {
                    name: sketch.join(other, name)
                    for name, other in candidates[sampler].items()
                    if name != target
                }
                found = {
                    name: (join.mutual_info(), len(join))
                    for name, join in joins.items()
                    if len(join) > FEWEST_ROWS
                }
                results[f"two `{sampler}` sketches", "`mi`"].append(paired(found, full_mi))
            results["probing", "`mi`"].append(paired(mi, full_mi))
            results["probing", "`score`"].append(paired(score, full_score))
            all_rows = whole.target().push(keys[target], frames[target][target]).finish()
            probed = rank_correlations(all_rows, candidates["tupsk"], coverage)
            require(
                all(rows == score[name][1] for name, (_, rows) in probed.items()), "the same rows are probed"
            )
            full = rank_correlations(all_rows, wholes, full_coverage)
            results["probing", "squared rank correlation"].append(paired(probed, full))
            for size, path in larger.items():
                mi, score, _ = searched(query, path, False)
                results[f"probing, size {size:,}", "`mi`"].append(paired(mi, full_mi))
                results[f"probing, size {size:,}", "`score`"].append(paired(score, full_score))
            results[f"{SIZE:,} rows of the full join", "`mi`"].append(
                paired(uniform_sample(frames, target), full_mi)
            )

    report(results)


def report(results: dict[tuple[str, str], list[Pairs]]) -> None:
    """Prints a row for each method, from its pairs for each target."""
    wanted = {("probing", "`mi`"): 0.95, ("probing", "`score`"): 0.98}
    rows = []
    for method, runs in results.items():
        each = [
            (len(run), run[:, 2].mean(), np.mean((run[:, 0] - run[:, 1]) ** 2), spearmanr(run[:, :2])[0])
            for run in runs
        ]
        columns, size, error, median = np.median(np.array(each, float), axis=0)
        spearmans = median, min(figures[3] for figures in each), spearmanr(np.concatenate(runs)[:, :2])[0]
        goal = f"{wanted[method]}: {verdict(median >= wanted[method])}" if method in wanted else ""
        rows.append(
            [*method, f"{columns:.0f}", f"{size:.0f}", f"{error:.4f}", *(f"{s:.3f}" for s in spearmans), goal]
        )
    table(
        ["method", "figure", "columns", "join size", "MSE", "Spearman", "worst", "all pairs", "target"], rows
    )


if __name__ == "__main__":
    main()
