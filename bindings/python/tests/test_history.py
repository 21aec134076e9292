"""Cut-offs and windows, against what pandas computes for one row at a time."""

import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
from dated import months, naive, records
from sklearn.base import clone

import misketch
from misketch.sklearn import LakeFeatures

pytestmark = pytest.mark.filterwarnings("ignore::misketch.TableWarning")


@pytest.fixture(scope="module")
def shop():
    return records()


def assert_naive(report, query, events, key="customer"):
    table = report.to_pandas()
    for new in report.added:
        expected = naive(query, events, new.column, new.agg, new.window, new.age, key)
        np.testing.assert_allclose(table[new.name].astype(float), expected, 1e-9, 1e-9, err_msg=new.name)


@pytest.mark.parametrize("window", ["7d,28d", ["7d", "28d"]])
def test_a_hit_says_its_window_and_what_dates_it(shop, window):
    query, orders = shop
    found = misketch.search(
        query, "customer", "y", {"orders": orders}, as_of="cutoff", window=window, all=True
    )
    best = found[0]
    assert (best.column, best.agg, best.window, best.dated_by, best.age) == (
        "amount",
        "sum",
        "28d",
        "at",
        False,
    )
    assert {hit.window for hit in found} - {"all"} == {"7d", "28d"}
    for shown in (repr(found), repr(found.plan), found._repr_html_()):
        assert "customer, dated by at" in shown and "sum 28d" in shown and "days since last" in shown
    for frame in (found.to_pandas(), found.to_polars(), found.to_arrow().to_pandas()):
        assert list(frame["window"]) == [hit.window for hit in found]
        assert list(frame["age"]) == [hit.column == "at" for hit in found]
    assert found.plan.as_of == "cutoff"
    assert_naive(misketch.apply(found.plan, query[:150], {"orders": orders}), query[:150], orders)


def test_augment_adds_what_was_known(shop):
    query, orders = shop
    report = misketch.augment(query, "customer", "y", {"orders": orders}, as_of="cutoff", window="28d", top=2)
    assert (report.added[0].name, report.added[0].dated_by) == ("amount_sum_28d", "at")
    assert "sum 28d" in repr(report)
    assert_naive(report, query, orders)


def test_a_key_that_is_only_the_cut_off_takes_the_history_of_the_whole_table(shop):
    query, orders = shop
    query = query.assign(y=naive(query, orders, "amount", "sum", "36h", key=None))
    found = misketch.search(
        query, "cutoff", "y", orders, as_of="cutoff", window="36h", all=True, exclude="*:customer"
    )
    assert (found[0].query_key, found[0].agg, found[0].window) == ([], "sum", "36h")
    assert " dated by at" in repr(found.plan) and ", dated" not in repr(found.plan)
    assert_naive(misketch.apply(found.plan, query[["cutoff"]][:150], orders), query[:150], orders, key=None)
    features = LakeFeatures(orders, "cutoff", as_of="cutoff", window="36h", max_features=1)
    joined = features.fit_transform(query[["cutoff"]], query.y)
    assert list(joined) == ["amount_sum_36h"] and np.allclose(joined.amount_sum_36h, query.y)


def test_times_in_different_zones_are_compared_as_instants():
    query, orders = records(zone="Asia/Tokyo")
    orders["at"] = orders["at"].dt.tz_convert("America/New_York")
    found = misketch.search(query, "customer", "y", orders, as_of="cutoff", window="28d", all=True)
    for zone in ("Asia/Tokyo", "Europe/Berlin"):
        rows = query[:150].assign(cutoff=query.cutoff.dt.tz_convert(zone))
        assert_naive(misketch.apply(found.plan, rows, orders), query[:150], orders)


@pytest.mark.parametrize("dated_by", ["at", ["orders:at"], {"orders": "at"}])
def test_dated_by_overrides_the_latest_time(shop, dated_by):
    query, orders = shop
    lake = {"orders": orders.assign(shipped=orders["at"] + pd.Timedelta(days=9))}
    search = {"as_of": "cutoff", "window": "28d"}
    assert misketch.search(query, "customer", "y", lake, **search)[0].dated_by == "shipped"
    assert misketch.search(query, "customer", "y", lake, **search, dated_by=dated_by)[0].dated_by == "at"


def test_a_table_that_is_dated_by_none_is_timeless(shop):
    query, orders = shop
    lake = {"orders": orders}
    found = misketch.search(query, "customer", "y", lake, as_of="cutoff", dated_by={"orders": None}, all=True)
    assert found and {hit.dated_by for hit in found} == {None}


def test_a_wrong_cut_off_or_window_is_named_in_python_s_words(shop):
    query, orders = shop
    with pytest.raises(ValueError, match="`window` needs a cut-off.*`as_of`"):
        misketch.search(query, "customer", "y", orders, window="28d")
    with pytest.raises(ValueError, match="28d"):
        misketch.search(query, "customer", "y", orders, as_of="cutoff", window=28)
    with pytest.raises(TypeError, match="as_of is the name of a column"):
        misketch.search(query, "customer", "y", orders, as_of=pd.Timestamp("2023-06-01"))
    plan = misketch.search(query, "customer", "y", orders, as_of="cutoff").plan
    with pytest.raises(ValueError, match='no column "cutoff"'):
        misketch.apply(plan, query[["customer"]], orders)


@pytest.mark.parametrize("library", ["pandas", "polars", "index"])
def test_lake_features_give_new_rows_what_was_known_at_their_cut_offs(shop, library):
    query, orders = shop
    convert = {"pandas": lambda X: X, "polars": pl.from_pandas, "index": lambda X: X.set_index("cutoff")}
    X = query[["customer", "cutoff"]]
    old, new = convert[library](X[:600]), convert[library](X[600:])
    features = LakeFeatures(
        {"orders": orders}, "customer", as_of="cutoff", window=["7d", "28d"], max_features=1
    )
    fitted = pickle.loads(pickle.dumps(clone(features).fit(old, query.y[:600])))
    joined = fitted.transform(new)
    assert list(joined.columns) == list(fitted.get_feature_names_out()) == ["amount_sum_28d"]
    np.testing.assert_allclose(joined["amount_sum_28d"], naive(X[600:], orders, "amount", "sum", "28d"), 1e-9)
    kept = clone(features).set_params(keep_keys=True).fit_transform(old, query.y[:600])
    assert list(kept.columns) == [*old.columns, "amount_sum_28d"]


def test_windows_that_are_as_often_empty_as_in_fit_give_no_warning():
    query, orders = records(orders=500)
    X = query[["customer", "cutoff"]]
    fitted = LakeFeatures(orders, "customer", as_of="cutoff", window="28d").fit(X, query.y)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert (fitted.transform(X).amount_sum_28d == 0).mean() > 0.5


def test_a_transformer_that_was_pickled_without_cut_offs_can_be_cloned():
    state = {name: value for name, value in vars(LakeFeatures("lake")).items() if name != "as_of"}
    old = LakeFeatures.__new__(LakeFeatures)
    old.__setstate__(state | {"_sklearn_version": sklearn.__version__})
    assert clone(old).get_params() == LakeFeatures("lake").get_params()


def test_a_cut_off_may_stand_in_several_columns():
    query, table = months()
    query["y"] = table.level.shift(1).fillna(0)
    features = LakeFeatures(table, ["year", "month"], as_of="year+month", max_features=1)
    joined = features.fit(query[["year", "month"]], query.y).transform(query[["year", "month"]][5:9])
    assert joined.to_dict("list") == {"level_last": table.level[4:8].tolist()}
