import copy
import datetime
import decimal
import pickle
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import misketch
from misketch import CandidateSketch, Sketcher

RNG = np.random.default_rng(5)
RIGHT = pd.DataFrame({"id": RNG.integers(0, 900, 3000), "x": RNG.normal(size=3000)})
RIGHT["colour"] = np.array(["red", "green", "blue"])[RIGHT.id % 3]
LEFT = pd.DataFrame({"id": RNG.integers(0, 1000, 2000)})
LEFT["y"] = LEFT.id % 3 + RNG.normal(size=2000)


def candidate(rows, size=128):
    return Sketcher(size).candidate().push(rows.id, {"x": rows.x, "colour": rows.colour}).finish()


def test_sketches_that_keep_everything_join_as_pandas_does():
    target = Sketcher(4096).target().push(LEFT.id, LEFT.y).finish()
    joined = target.join(candidate(RIGHT, 4096), "x")
    expected = LEFT.join(RIGHT.groupby("id").x.mean(), on="id").dropna()
    np.testing.assert_allclose(joined.feature, expected.x)
    assert joined.target.tolist() == expected.y.tolist()
    assert joined.keys == expected.id.nunique() == len(set(joined.key_hashes))


def test_a_join_of_sketches_gives_the_estimate_of_the_tables():
    joined = Sketcher(128).target().push(LEFT.id, LEFT.y).finish().join(candidate(RIGHT), "colour")
    expected = misketch.estimate(LEFT, RIGHT, "id", "y", "colour", size=128, options={"k": 5})
    assert joined.mutual_info(k=5) == misketch.mutual_info(joined.feature, joined.target, k=5) == expected.mi
    score = joined.key_adjusted()
    assert (score.adjusted_mi, score.p_value) == (expected.adjusted_mi, expected.p_value)
    assert (score.rows, score.keys) == (len(joined), joined.keys)


def test_options_reach_the_aggregator():
    target = Sketcher().target().push([1], [0]).finish()

    def rows(**chosen):
        sketch = Sketcher().candidate(**chosen).push([1, 1], {"a": [1, 2], "b": [1, 2]}).finish()
        return [len(target.join(sketch, name)) for name in "ab"]

    assert rows(agg="mode") == [1, 1]
    assert rows(agg="mode", agg_options={"limit": 1}) == [0, 0]
    assert rows(agg={"a": "mode", "b": "mode"}, agg_options={"b": {"limit": 1}}) == [1, 0]

    found = misketch.estimate(LEFT, RIGHT, "id", "y", "x", agg="mode", agg_options={"limit": 1}, exact=True)
    assert found.rows == LEFT.id.map(RIGHT.id.value_counts()).eq(1).sum()


def test_merged_parts_equal_one_pass():
    merged = candidate(RIGHT[:1000]).merge(candidate(RIGHT[1000:]))
    assert merged.to_bytes() == candidate(RIGHT).to_bytes()
    assert (len(merged), merged.rows, merged.features) == (128, 3000, ["colour", "x"])


def test_sketches_and_the_sketcher_pickle():
    target = Sketcher().target().push(LEFT.id, LEFT.y).finish()
    for sketch in (target, candidate(RIGHT)):
        assert pickle.loads(pickle.dumps(sketch)) == copy.deepcopy(sketch) == sketch
    assert candidate(RIGHT) != candidate(RIGHT[1:])
    assert repr(pickle.loads(pickle.dumps(Sketcher(9, seed=4)))).startswith("Sketcher(9, seed=4,")


@pytest.mark.parametrize(
    "spellings",
    [
        [[7], [7.0], ["7"], [" 007"], np.array([7], "u8"), [decimal.Decimal("7.00")], pl.Series([7])],
        [[2**63 + 1], np.array([2**63 + 1], "u8"), [str(2**63 + 1)]],
        [[0.1], np.array([0.1], "f4"), ["0.1"], [decimal.Decimal("0.10")]],
        [["2024-03-01"], [datetime.date(2024, 3, 1)], np.array(["2024-03-01"], "M8[ns]")],
        [
            ["2024-03-01T10:30:00Z"],
            np.array(["2024-03-01T10:30"], "M8[m]"),
            pd.Series(pd.to_datetime(["2024-03-01T11:30+01:00"])),
            [datetime.datetime.fromisoformat("2024-03-01T11:30+01:00")],
        ],
        [[True], np.array([True]), ["true"]],
        [[None], [np.nan], pd.Series([None], dtype="Int64"), np.array(["NaT"], "M8[s]"), [""]],
        [([7], ["a"]), (np.array([7.0]), pd.Series(["A"]))],
    ],
)
def test_a_key_matches_whatever_stores_it(spellings):
    sketches = [Sketcher().target().push(key, [1.0]).finish() for key in [*spellings, ["other"]]]
    assert [sketch == sketches[0] for sketch in sketches] == [True] * len(spellings) + [False]


@pytest.mark.parametrize(
    "keys", [[f"Key{n}" for n in range(600)] + [None, " É ", "007", ""], [None, None], []]
)
def test_text_that_arrow_or_polars_holds_gives_the_sketch_of_a_list(keys):
    def sketch(key):
        return Sketcher().target().push(key, np.arange(len(keys), dtype=float)).finish()

    held = [
        pl.Series(keys, dtype=pl.String),
        pa.array(["cut off", *keys], pa.string())[1:],
        pa.chunked_array([keys[:1], keys[1:]], pa.large_string()),
        pd.Series(keys, dtype="string[pyarrow]"),
        pd.Index(keys, dtype=pd.ArrowDtype(pa.string())),
    ]
    assert [sketch(key) == sketch(keys) for key in held] == [True] * len(held)


def test_aggregators_and_labels_are_chosen_by_feature():
    builder = Sketcher().candidate(agg={"a": "max"}, labels=["b"])
    builder.push([1, 1], {"a": [1, 5], "b": [3, 3], "c": ["u", "u"]})
    sketch = builder.push([1], {"c": [None], "b": [4.0], "a": [None]}).finish()
    target = Sketcher().target().push([1], [0]).finish()
    assert [target.join(sketch, name).feature[0] for name in "abc"] == [5, "3", "u"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Sketcher(0), "size must be"),
        (lambda: Sketcher().candidate(agg={"a": "mode"}, agg_options={"limit": 1}), "features to dicts"),
        (lambda: Sketcher().candidate(agg={}, agg_options={"z": {}}).push([1], {"a": [1]}), '"z"'),
        (lambda: Sketcher().target().finish(), "no batch"),
        (lambda: Sketcher().target().push([1, 2], [1]), "expected 2 rows"),
        (lambda: Sketcher().candidate(labels=["z"]).push([1], {"a": [1]}), '"z"'),
        (lambda: Sketcher().candidate().push([1], {"a": [1]}).push([1], {"b": [1]}), "expected the features"),
        (lambda: Sketcher(seed=1).target().push([1], [1]).finish().join(candidate(RIGHT), "x"), "seed"),
        (lambda: CandidateSketch.from_bytes(candidate(RIGHT).to_bytes()[:-1]), "checksum"),
    ],
)
def test_misuse_is_a_value_error(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_options_come_as_a_mapping_or_as_keywords():
    joined = Sketcher().target().push(LEFT.id, LEFT.y).finish().join(candidate(RIGHT), "x")
    columns = (joined.feature, joined.target)
    for estimate in (
        joined.mutual_info,
        partial(misketch.mutual_info, *columns),
        partial(misketch.normalized_mi, *columns),
    ):
        assert estimate(options={"k": 9}) == estimate(k=9) == estimate(options={}, k=9) != estimate()
        with pytest.raises(TypeError, match="both in options and as a keyword"):
            estimate(options={"k": 9}, k=9)
        with pytest.raises(TypeError, match="mapping"):
            estimate(options="k=9")


@pytest.mark.parametrize("key", [["id"], ["high", "low"]])
def test_own_rows_get_the_score_of_an_exact_estimate(key):
    left, right = (rows.assign(high=rows.id // 30, low=rows.id % 30) for rows in (LEFT, RIGHT))
    rows = left.merge(right.drop_duplicates("id"), on=["id", "high", "low"], how="left")
    score = misketch.key_adjusted(tuple(rows[part] for part in key), rows.colour, rows.y, seed=2)
    expected = misketch.estimate(left, right, key, "y", "colour", exact=True, seed=2, ignore_order=True)
    assert (score.rows, score.keys) == (expected.rows, expected.keys)
    # The two number a composite key differently, so their shuffles differ.
    assert score.adjusted_mi == pytest.approx(expected.adjusted_mi, rel=0.01) and score.adjusted_mi > 0.1


def test_own_rows_follow_the_key_rules():
    key, values = [f"{'kK'[row % 2]}{row // 2}" for row in range(40)], np.arange(40) // 2
    assert misketch.key_adjusted(key, values, values).keys == 20
    assert misketch.key_adjusted(key, values, values, key_rules="exact").keys == 40
    with pytest.raises(ValueError, match="share a key"):
        misketch.key_adjusted(key, range(40), values)


def test_labels_is_one_name_or_several_and_only_the_size_is_positional():
    def sketch(labels):
        return Sketcher().candidate(labels=labels).push([1], {"rain": [1]}).finish()

    assert sketch("rain") == sketch(["rain"]) == sketch({"rain"}) != sketch(None)
    with pytest.raises(TypeError, match="a feature's name or a list"):
        sketch(True)
    with pytest.raises(TypeError, match="positional"):
        Sketcher(8, 1)
