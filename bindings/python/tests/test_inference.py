import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import misketch
from misketch.sklearn import LakeFeatures

rng = np.random.default_rng(0)
z = rng.normal(size=1024)
x, y = z + rng.normal(size=(2, 1024)) / 2


def test_an_interval_holds_the_closed_form_and_widens_for_groups():
    low, high = misketch.mutual_info_interval(x, y)
    assert low < -np.log(1 - 0.8**2) / 2 < high < low + 0.2
    assert misketch.mutual_info_interval(x, y, given=z, k=5)[0] == 0
    signs = np.repeat(x[:100] > 0, 10), np.repeat(y[:100] > 0, 10)
    alone = np.diff(misketch.mutual_info_interval(*signs))
    assert np.diff(misketch.mutual_info_interval(*signs, groups=np.arange(1000) // 10)) > 2 * alone
    with pytest.raises(ValueError, match="level"):
        misketch.mutual_info_interval(x, y, level=95)


def test_a_common_cause_makes_columns_dependent_until_it_is_given():
    plain, beyond = misketch.independence_test(x, y), misketch.independence_test(x, y, given=[z])
    assert (plain.p_value, plain.mi, plain.rows) == (0.001, misketch.mutual_info(x, y), 1024)
    assert beyond.p_value > 0.05 and beyond.permutations < 999
    assert beyond == misketch.independence_test(x, y, given=[z], threads=1)
    assert beyond != misketch.independence_test(x, y, given=[z], seed=1)
    with pytest.raises(ValueError, match="at least 1"):
        misketch.independence_test(x, y, permutations=-1)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table, dict])
def test_the_matrix_is_a_loop_over_pairs(make):
    columns = {"x": x, "y": np.where(z > 1, np.nan, y), "sign": z > 0, "code": np.digitize(x, [-1, 1])}
    matrix = misketch.mutual_info_matrix(make(columns), labels="code", k=5)
    columns["code"] = columns["code"].astype(str)
    expected = [[misketch.mutual_info(a, b, k=5) for a in columns.values()] for b in columns.values()]
    np.testing.assert_allclose(matrix, expected, atol=1e-12)
    assert make is not pd.DataFrame or matrix.loc["x", "sign"] == expected[0][2]


def test_a_pair_without_an_estimate_is_named_or_filled():
    columns = np.column_stack([x, np.full(1024, np.nan)])
    with pytest.raises(misketch.NoEstimate, match="0 against 1: too few rows"):
        misketch.mutual_info_matrix(columns)
    assert (misketch.mutual_info_matrix(columns, fill=-1) == -1).tolist() == [[False, True], [True, True]]
    with pytest.raises(TypeError, match="a data frame"):
        misketch.mutual_info_matrix(x)


def test_too_few_rows_for_the_labels_are_pointed_out():
    a, b, c = rng.integers(10, size=(3, 2000)).astype(str)
    with pytest.warns(misketch.SparseWarning, match="fewer than 5 rows"):
        assert misketch.mutual_info(a, b, given=c) > 0.2


def test_an_estimate_across_a_join_has_an_interval_if_asked():
    table = pa.table({"k": [f"k{row}" for row in range(1024)], "x": x, "y": y})
    found = misketch.estimate(table, table, "k", "y", "x", interval=True)
    assert found.mi_low < -np.log(1 - 0.8**2) / 2 < found.mi_high
    assert misketch.estimate(table, table, "k", "y", "x").mi_low is None
    few = misketch.estimate(table.slice(0, 15), table, "k", "y", "x", interval=True)
    assert few.mi is not None and few.mi_low is None and "20" in few.interval_reason


def test_a_transformer_gives_a_column_for_each_axis_of_a_vector():
    keys = [f"k{row}" for row in range(1024)]
    lake = {"sites": pa.table({"k": keys, "place": np.column_stack([x, y]).tolist()})}
    features = LakeFeatures(lake, "k").fit(pd.DataFrame({"k": keys}), x - y)
    assert features.get_feature_names_out().tolist() == ["place_0", "place_1"]
    np.testing.assert_array_equal(
        features.transform(pd.DataFrame({"k": ["k3", "new"]})), [[x[3], y[3]], [np.nan] * 2]
    )
    assert features.transform(pl.DataFrame({"k": ["new"]})).row(0) == (None, None)
