"""Bridges, names and nearness, against joins made by pandas and against the command."""

import dataclasses
import json
import pickle
import subprocess
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from dated import records
from linked import CAFES, KNOWN, LAKE, LINKS, NEW_ROWS, NOWHERE, TABLES, TAKINGS, coffee, nearest, weather
from sklearn.base import clone

import misketch
from misketch.sklearn import LakeFeatures

pytestmark = pytest.mark.filterwarnings("ignore::misketch.TableWarning")


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("lake", [LAKE, TABLES], ids=["folder", "frames"])
def test_a_link_adds_what_pandas_joins(link, lake):
    key, arguments, column, expected = LINKS[link]
    assert column not in [hit.column for hit in misketch.search(TAKINGS, key, "takings", lake, all=True)]
    report = misketch.augment(TAKINGS, key, "takings", lake, top=1, **arguments)
    added = report.to_pandas()[column][TAKINGS.shop.isin(KNOWN.shop)]
    np.testing.assert_allclose(added, expected(KNOWN))
    again = misketch.apply(pickle.loads(pickle.dumps(report.plan)), NEW_ROWS, lake)
    np.testing.assert_allclose(again.to_pandas()[column], expected(NEW_ROWS))
    assert again.added[0].unmatched == [",".join(map(str, NOWHERE[key].iloc[0]))]


@pytest.mark.parametrize("link", LINKS)
def test_results_have_the_fields_and_the_text_of_the_command(link, built, tmp_path):
    key, arguments, _, _ = LINKS[link]
    ((name, value),), query = arguments.items(), CAFES / "takings.csv"
    flags = ["--key", ",".join(key), "--target", "takings", "--in", LAKE, f"--{name}", str(value)]

    def mi(command, *more):
        words = [built("mi"), command, query, *flags, *more]
        return subprocess.run(words, capture_output=True, check=True, text=True).stdout

    assert repr(misketch.search(query, key, "takings", LAKE, **arguments)) == mi("search").rstrip()
    report, out = misketch.augment(query, key, "takings", LAKE, **arguments), ["--out", tmp_path / "o.csv"]
    assert repr(report).splitlines()[:-1] == mi("augment", *out).splitlines()[:-1]
    printed = json.loads(mi("augment", *out, "--format", "json"))
    assert printed["added"] == [dataclasses.asdict(new) for new in report.added]


def test_a_hit_has_the_joins_that_lead_to_it():
    found = misketch.search(TAKINGS, "shop", "takings", LAKE, hops=2)
    assert [hit.via for hit in found] == [[misketch.Via(table="shops.csv", key=["shop"], lends=["town"])], []]
    for shown in (repr(found), repr(found.plan), found._repr_html_()):
        assert "shop → shops.town → towns" in shown
    cells = [[{"table": "shops.csv", "key": ["shop"], "lends": ["town"]}], []]
    assert found.to_pandas().via.tolist() == found.to_polars()["via"].to_list() == cells
    assert found.to_arrow()["via"].to_pylist() == cells


def test_a_matched_name_is_listed_and_can_be_corrected():
    report = misketch.augment(TAKINGS, "country", "takings", LAKE, match="names")
    assert misketch.MatchedName(query="UK", lake="GBR") in report.added[0].matched
    edited = json.loads(report.plan.to_json())
    edited["features"][0]["path"][0]["on"][0]["matched"] |= {"UK": "ESP", "Austria": None}
    plan = pickle.loads(pickle.dumps(misketch.Plan.from_json(json.dumps(edited))))
    found = misketch.apply(plan, pd.DataFrame({"country": ["UK", "Austria", "Kingdom of Belgium"]}))
    expected = coffee(pd.DataFrame({"country": ["Spain", "At sea", "Belgium"]}))
    np.testing.assert_allclose(found.to_pandas().kg_a_head, expected)


def test_the_distance_is_a_feature():
    plan = misketch.augment(TAKINGS, ["lat", "lon"], "takings", LAKE, near="2km", columns="distance_km").plan
    found = misketch.apply(plan, NEW_ROWS).to_pandas().stations_distance_km
    np.testing.assert_allclose(found, nearest(NEW_ROWS)[1], 1e-6)


def test_hints_and_errors_are_in_python_s_words():
    def hint(key):
        notices = misketch.search(TAKINGS, key, "takings", LAKE).notices
        return next(notice.message for notice in notices if notice.kind == "link")

    assert "`hops=2`" in hint("shop") and '`match="names"`' in hint("country")
    assert '`near="50km"`' in hint(["lat", "lon"])
    for wrong, said in [({"hops": 0}, "at least 1"), ({"match": "fuzzy"}, "names"), ({"near": 2}, "50km")]:
        with pytest.raises(ValueError, match=said):
            misketch.search(TAKINGS, ["lat", "lon"], "takings", LAKE, **wrong)


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas], ids=["pandas", "polars"])
def test_lake_features_keep_a_link_through_a_clone_and_a_pickle(link, convert):
    key, arguments, column, expected = LINKS[link]
    features = clone(LakeFeatures(LAKE, key, max_features=1, **arguments))
    assert features.get_params().items() >= arguments.items()
    fitted = pickle.loads(pickle.dumps(features.fit(convert(TAKINGS[key]), TAKINGS.takings)))
    for rows in (NEW_ROWS, NOWHERE, NEW_ROWS[1:2]):
        joined = fitted.transform(convert(rows[key]))
        assert list(joined.columns) == list(fitted.get_feature_names_out()) == [column]
        np.testing.assert_allclose(joined[column].to_numpy(), expected(rows))


def test_a_later_join_takes_the_rest_of_the_key_or_the_cut_off():
    query, lake, merged = weather()
    X = query[["shop", "day"]]
    same_day = LakeFeatures(lake, ["shop", "day"], hops=2, max_features=1).fit(X, query.y)
    np.testing.assert_allclose(same_day.transform(X).rain, merged.rain)
    assert "shop,day → shops.town → weather by day" in repr(same_day.plan_)
    before = LakeFeatures(lake, "shop", as_of="day", window="7d", hops=2, search_options={"agg": "sum"})
    np.testing.assert_allclose(before.fit_transform(X, query.before).rain_sum_7d, merged.week)
    for shown in (before.plan_, before.result_):
        assert "shop → shops.town → weather, dated by date" in repr(shown)


def test_a_dated_total_counts_as_filled_where_it_is_not_zero():
    query, orders = records(orders=500)
    X, orders = query[["customer", "cutoff"]], orders.assign(amount=-orders.amount)
    features = LakeFeatures(orders, "customer", as_of="cutoff", window="28d", max_features=1)
    totals = features.fit_transform(X, query.y).amount_sum_28d
    assert 0.2 < features.plan_.features[0]["filled"] == (totals != 0).mean() < 0.5
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        features.transform(X)
    with pytest.warns(misketch.TableWarning, match="filled in 0 of"):
        features.transform(X.assign(customer="gone"))


def test_a_record_that_was_pickled_without_links_has_none():
    report = misketch.augment(TAKINGS, "shop", "takings", LAKE)
    for record in (report.added[0], misketch.search(TAKINGS, "shop", "takings", LAKE)[0]):
        old = object.__new__(type(record))
        vars(old).update({name: it for name, it in vars(record).items() if it != []})
        assert pickle.loads(pickle.dumps(old)) == record
