"""Columns several joins away, with no schema given: `mi augment --hops --select` against featuretools.

Usage: python bench/snowflakes.py FOLDER [NAME..]   The names are credit, steel and eyemove.

Each is an OpenML table that the authors of AutoFeat (ICDE 2024) cut into a snowflake. Its folder in FOLDER
holds `query.csv`, whose first column is the target, and the other tables in `lake`. A table's first column
is its key, and has the same name in the table that leads to it. Only featuretools is told so.
"""

import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import featuretools as ft  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
import pandas as pd
from common import duration, machine, mi, require, side_by_side, table, verdict
from history import held_out
from sklearn.model_selection import KFold

# The accuracies that AutoFeat's authors published.
AUTOFEAT = {"credit": 0.72, "steel": 0.94, "eyemove": 0.63}
KEY, HOPS, FOLDS = "Key_0_0", 3, 5


def with_featuretools(folder: Path) -> pd.DataFrame:
    """Every column of the lake but the keys, named as `TABLE.COLUMN`, in the order of the query's rows."""
    tables = {path.stem: pd.read_csv(path) for path in sorted((folder / "lake").glob("*.csv"))}
    keys = {name: frame.columns[0] for name, frame in tables.items()}
    query = pd.read_csv(folder / "query.csv", usecols=[KEY])
    entities = ft.EntitySet().add_dataframe(query, "query", "row", make_index=True)
    holders = {KEY: "query"}
    for name, frame in tables.items():
        holders |= {column: name for column in frame.columns[1:] if column.startswith("Key_")}
        labels = dict.fromkeys(frame.select_dtypes(object), "Categorical")
        entities.add_dataframe(frame, name, keys[name], labels)
    for name, key in keys.items():
        entities.add_relationship(name, key, holders[key], key)
    matrix, _ = ft.dfs(
        entityset=entities,
        target_dataframe_name="query",
        agg_primitives=[],
        trans_primitives=[],
        max_depth=HOPS,
        drop_contains=["Key_"],
    )
    columns = sum(not column.startswith("Key_") for frame in tables.values() for column in frame)
    require(matrix.shape[1] == columns, "featuretools reaches every column")
    matrix.columns = [name[name.rindex("table_") :] for name in matrix]
    return matrix.sort_index().reset_index(drop=True)


def with_misketch(folder: Path, work: Path, hops: int) -> list[dict[str, str]]:
    """Chooses columns on the training rows, and applies the plan to the others. Returns what was added."""
    query = [work / "train.csv", "--key", KEY, "--target=y", "--given=*", "--in", folder / "lake"]
    outputs = ["--out", work / "train.parquet", "--save-plan", work / "plan.json"]
    added: list[dict[str, str]] = mi("augment", *query, "--hops", hops, "--select", *outputs)["added"]
    if added:
        mi("apply", work / "plan.json", work / "test.csv", "--out", work / "test.parquet")
    return added


def chosen(folder: Path, work: Path, hops: int, rows: pd.DataFrame, joined: pd.DataFrame) -> pd.DataFrame:
    """The added columns for all the rows, each checked against the join that knows the schema."""
    added = with_misketch(folder, work, hops)
    if not added:
        return rows[[]]
    both = pd.concat(pd.read_parquet(work / f"{part}.parquet") for part in ("train", "test"))
    both = both.set_index(KEY).loc[rows[KEY]].reset_index()
    # A key may be chosen as a feature, and featuretools makes none of a key.
    for feature in (feature for feature in added if not feature["column"].startswith("Key_")):
        source = f"{Path(feature['table']).stem}.{feature['column']}"
        ours, theirs = both[feature["name"]], joined[source]
        is_number = pd.api.types.is_numeric_dtype(theirs)
        same = (
            np.allclose(ours.astype(float), theirs.astype(float)) if is_number else list(ours) == list(theirs)
        )
        require(same, f"both give the same values of {source}")
    return both[[feature["name"] for feature in added]]


def compare(folder: Path) -> list[object]:
    """One line of the table, with means over the folds. The times are medians over them."""
    query = pd.read_csv(folder / "query.csv")
    query = query.rename(columns={query.columns[0]: "y"})
    own, joined = query.drop(columns=["y", KEY]), with_featuretools(folder)
    scores, counts, times = [], [], []
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        for _, test in KFold(FOLDS, shuffle=True, random_state=0).split(query):
            rows = query.assign(test=query.index.isin(test))
            query[~rows.test].to_csv(work / "train.csv", index=False)
            query[rows.test].drop(columns="y").to_csv(work / "test.csv", index=False)
            near, far = (chosen(folder, work, hops, rows, joined) for hops in (1, HOPS))
            features = [own, *(pd.concat([own, added], axis=1) for added in (near, far, joined))]
            scores.append([held_out(columns, rows, "accuracy") for columns in features])
            counts.append(far.shape[1])
            works = [partial(with_misketch, folder, work, HOPS), partial(with_featuretools, folder)]
            times.append(side_by_side(works, 1))
    (alone, one_hop, ours, theirs), (took, peer) = np.mean(scores, axis=0), np.median(times, axis=0)
    return [
        folder.name,
        f"{len(query):,} / {len(list((folder / 'lake').glob('*.csv')))}",
        f"{alone:.3f}",
        f"{one_hop:.3f}",
        f"{ours:.3f} ± {np.std(scores, axis=0, ddof=1)[2] / np.sqrt(FOLDS):.3f}, {np.mean(counts):.1f}",
        f"{theirs:.3f}, {joined.shape[1]}",
        AUTOFEAT[folder.name],
        verdict(ours >= AUTOFEAT[folder.name]),
        duration(took),
        duration(peer),
        f"{peer / took:.1f}",
    ]


def main() -> None:
    """Prints the accuracies and the times."""
    warnings.simplefilter("ignore", FutureWarning)
    machine("featuretools", "pandas", "scikit-learn")
    scores = ["query alone", "one hop", f"`--hops {HOPS}`, columns", "featuretools", "AutoFeat", "target"]
    lines = (compare(Path(sys.argv[1], name)) for name in sys.argv[2:] or AUTOFEAT)
    table(["data", "rows / tables", *scores, "time", "featuretools", "ratio"], lines)


if __name__ == "__main__":
    main()
