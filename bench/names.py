"""`--match names` against skrub's `Joiner` on hard public pairs, and its time on a million names.

Usage: python bench/names.py FOLDER

The pairs are the 50 datasets of Auto-FuzzyJoin (Li and others, SIGMOD 2021): titles of Wikipedia pages
before and after they were renamed. Clone github.com/chu-data-lab/AutomaticFuzzyJoin into FOLDER first.
The thresholds were chosen on the first, third, fifth dataset and so on, so only the others are scored.
The generated tables are written to FOLDER.
"""

import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from common import duration, machine, mi, require, seconds, table, verdict
from skrub import Joiner  # type: ignore[import-not-found, import-untyped, unused-ignore]

NAMES, CANDIDATES = 100_000, 1_000_000


@dataclass
class Task:
    """Names to find among candidates, and the place of each name's partner, or -1 if it has none."""

    names: list[str]
    candidates: list[str]
    partners: list[int]


# It takes a folder with query.csv and lake/names.csv, and writes out.csv, where x is a place plus a half.
Matcher = Callable[[Path], None]


def with_mi(folder: Path) -> None:
    """Joins with `mi augment`. It refuses a table with under ten of the names, and then all are missed."""
    flags = ["--key", "name", "--target", "y", "--in", folder / "lake", "--match", "names", "--column", "x"]
    try:
        mi("augment", folder / "query.csv", *flags, "--out", folder / "out.csv")
    except subprocess.CalledProcessError as error:
        if error.returncode != 1:
            raise
        print(f"counted as no matches: {error.stderr.decode().strip()}", file=sys.stderr)
        shutil.copy(folder / "query.csv", folder / "out.csv")


def with_skrub(folder: Path, max_dist: float = np.inf) -> None:
    """Joins with `Joiner`, from and to the same files."""
    query, lake = (
        pd.read_csv(folder / name, keep_default_na=False) for name in ("query.csv", "lake/names.csv")
    )
    joiner = Joiner(lake, main_key="name", aux_key="title", max_dist=max_dist, add_match_info=False)
    joiner.fit_transform(query).drop(columns="title").to_csv(folder / "out.csv", index=False)


def public_tasks(folder: Path) -> list[Task]:
    """The datasets that had no part in choosing the thresholds."""
    datasets = sorted(str(path.parent) for path in folder.glob("**/benchmark/*/gt.csv"))
    if not datasets:
        raise SystemExit(f"found no benchmark/*/gt.csv; clone chu-data-lab/AutomaticFuzzyJoin into {folder}")
    tasks = []
    for dataset in datasets[1::2]:
        left, right, truth = (
            pd.read_csv(Path(dataset, f"{name}.csv"), dtype=str, keep_default_na=False)
            for name in ("left", "right", "gt")
        )
        places = {title: place for place, title in enumerate(left.title.unique())}
        partners = dict(zip(truth.title_r, truth.title_l, strict=True))
        names = list(right.title)
        tasks.append(Task(names, list(places), [places.get(partners.get(name), -1) for name in names]))
    return tasks


def generated_task() -> Task:
    """Names of firms. A quarter each are in capitals, in another order, short of a letter, and absent."""
    rng = np.random.default_rng(0)
    syllables = [a + b + c for a in "bcdfghklmnprstvw" for b in "aeiou" for c in ("", "l", "n", "r", "s")]
    words = ["".join(parts).title() for parts in rng.choice(syllables, (50_000, 3))]
    kinds = rng.choice(["Bakery", "Foods", "Holdings", "Motors", "Trading"], 2 * CANDIDATES)
    pairs = rng.integers(len(words), size=(2 * CANDIDATES, 2)).tolist()
    firms = {tuple(sorted((words[a], words[b]))): kind for (a, b), kind in zip(pairs, kinds, strict=True)}
    everyone = [f"{first} {second} {kind}" for (first, second), kind in firms.items()]
    names, partners = [], []
    for row, place in enumerate(rng.choice(CANDIDATES, NAMES, replace=False).tolist()):
        name = everyone[place]
        first, second, kind = name.split()
        cut = rng.integers(len(name))
        slip = name[:cut] + name[cut + 1 :]
        names.append([name.upper(), f"{kind}, {first} {second}", slip, everyone[CANDIDATES + row]][row % 4])
        partners.append(-1 if row % 4 == 3 else place)
    return Task(names, everyone[:CANDIDATES], partners)


def score(matcher: Matcher, tasks: list[Task], folder: Path) -> tuple[float, float, float]:
    """The precision and the recall over all names, and the total time."""
    right = matched = wanted = 0
    took = 0.0
    (folder / "lake").mkdir(parents=True, exist_ok=True)
    for task in tasks:
        target = np.random.default_rng(0).normal(size=len(task.names))
        pd.DataFrame({"name": task.names, "y": target}).to_csv(folder / "query.csv", index=False)
        lake = pd.DataFrame({"title": task.candidates, "x": np.arange(len(task.candidates)) + 0.5})
        lake.to_csv(folder / "lake/names.csv", index=False)
        took += seconds(partial(matcher, folder))
        out = pd.read_csv(folder / "out.csv")
        require(len(out) == len(task.names), "each name keeps its one row")
        found = out.iloc[:, 2].to_numpy() - 0.5 if out.shape[1] > 2 else np.full(len(out), np.nan)
        right += int((found == task.partners).sum())
        matched += int(np.isfinite(found).sum())
        wanted += sum(partner >= 0 for partner in task.partners)
    return right / max(matched, 1), right / wanted, took


def main() -> None:
    """Scores both sides on the public pairs, and `mi` on the generated names."""
    folder = Path(sys.argv[1])
    tasks, work = public_tasks(folder), folder / "tables"
    machine("skrub")
    matchers: dict[str, Matcher] = {"`mi augment --match names`": with_mi, "`Joiner`": with_skrub}
    matchers |= {f"`Joiner(max_dist={most})`": partial(with_skrub, max_dist=most) for most in (0.3, 0.5, 0.7)}
    rows = []
    for name, matcher in matchers.items():
        precision, recall, took = score(matcher, tasks, work)
        target = verdict(precision >= 0.92 and recall >= 0.5) if matcher is with_mi else ""
        rows.append([name, f"{precision:.3f}", f"{recall:.3f}", duration(took), target])
    table([f"{len(tasks)} public datasets", "precision", "recall", "time", "target"], rows)

    precision, recall, took = score(with_mi, [generated_task()], work)
    row = [f"{NAMES:,}", f"{CANDIDATES:,}", f"{precision:.3f}", f"{recall:.3f}", duration(took)]
    table(["generated names", "candidates", "precision", "recall", "time"], [row])


if __name__ == "__main__":
    main()
