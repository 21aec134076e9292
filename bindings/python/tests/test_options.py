"""Grains, shapes, aggregators and selection, against joins made by pandas and against the command."""

import dataclasses
import json
import subprocess

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import misketch

pytestmark = pytest.mark.filterwarnings("ignore::misketch.TableWarning")


@pytest.fixture(scope="module")
def days():
    """Rides follow the most rain in an hour of the day before."""
    rng = np.random.default_rng(0)
    hourly = pd.DataFrame({"time": pd.date_range("2023-01-01", periods=24 * 200, freq="h")})
    hourly["rain"] = rng.exponential(size=len(hourly))
    peak = hourly.groupby(hourly.time.dt.date).rain.max()
    rides = pd.DataFrame({"date": peak.index[1:], "rides": peak.to_numpy()[:-1] + rng.normal(size=199) / 9})
    return rides, hourly, peak.to_numpy()[:-1]


@pytest.fixture(scope="module")
def towns():
    """`y` is the sum of `a` and `b`, and `twin` says what `a` does."""
    rng = np.random.default_rng(1)
    a, b, noise = rng.normal(size=(3, 600))
    town = [f"town {at}" for at in range(600)]
    query = pd.DataFrame({"town": town, "a, known": a, "y": 2 * a + b + noise / 9})
    return query, pd.DataFrame({"town": town, "a": a, "twin": np.exp(a), "b": b})


def test_a_lag_and_an_aggregator_reach_every_function(days, tmp_path):
    rides, hourly, peak = days
    options = {"lag": 1, "agg": ["avg", "max"]}
    found = misketch.search(rides, "date", "rides", hourly, **options)
    assert (found[0].agg, found[0].grain) == ("max", "day") and "date=time by day" in repr(found)
    assert not misketch.search(rides, "date", "rides", hourly, agg="max")
    report = misketch.augment(rides, "date", "rides", hourly, top=1, **options)
    assert report.to_pandas().rain.tolist() == peak.tolist() and report.added[0].grain == "day"
    one = misketch.estimate(rides, hourly, "date", "rides", "rain", right_key="time", agg="max", lag=1)
    assert (one.grain, one.mi) == ("day", pytest.approx(misketch.mutual_info(peak, rides.rides)))
    misketch.index({"candidate": hourly}, tmp_path, agg=["avg", "max"])
    assert misketch.info(tmp_path)["aggs"] == ["avg", "max"]
    assert misketch.search(rides, "date", "rides", tmp_path, lag=1)[0].score == found[0].score
    assert misketch.info(hourly)["grains"] == {"time": "hour"}
    by_month = misketch.estimate(rides, hourly, "date", "rides", "rain", right_key="time", grain="month")
    assert (by_month.grain, by_month.keys) == ("month", 7)


def test_a_selection_takes_what_adds_and_starts_from_what_is_given(towns):
    query, table = towns
    assert "`select=True`" in misketch.search(query, "town", "y", table, top=2).advice
    found = misketch.search(query, "town", "y", table, select=True)
    assert [hit.column for hit in found][1:] == ["b"] and found[1].explained > 0.9
    assert len(found[0].stand_ins) == 1 and "#1 stands for candidate:" in repr(found)
    assert found.to_polars()["gain"].to_list() == [hit.gain for hit in found]
    for given in ("a, known", ["*"]):
        report = misketch.augment(query, "town", "y", table, select=True, given=given)
        assert [new.name for new in report.added] == ["b"] and report.added[0].gain > 0.5
        assert [
            hit.column for hit in misketch.search(query, "town", "y", table, select=True, given=given)
        ] == ["b"]
    with pytest.raises(ValueError, match="add `select=True`"):
        misketch.search(query, "town", "y", table, given="*")
    beyond = misketch.estimate(query, table, "town", "y", "b", given="a, known", exact=True).mi
    assert beyond == pytest.approx(misketch.mutual_info(table.b, query.y, given=table.a))


def test_indicators_are_features_and_where_picks_one(towns):
    query, table = towns
    long = table.melt("town", var_name="indicator")
    hit = misketch.search(query, "town", "y", long)[-1]
    assert (hit.where, hit.feature) == ({"indicator": "b"}, "value[indicator=b]")
    assert [hit.where for hit in misketch.search(query, "town", "y", long, indicators=[])] == [None]
    picked = {"where": {"indicator": "b"}}
    assert [hit.column for hit in misketch.search(long, "town", "value", table, **picked)] == ["b"]
    assert any("`where`" in line for line in misketch.search(long, "town", "value", table).warnings)
    one = misketch.estimate(query, long, "town", "y", "value", right_where={"indicator": "b"})
    assert one.mi == pytest.approx(misketch.mutual_info(table.b, query.y))
    with pytest.raises(TypeError, match="where maps columns"):
        misketch.search(long, "town", "value", table, where="b")


def test_a_wide_frame_is_read_long_unless_its_shape_is_given():
    values = np.random.default_rng(2).normal(size=(40, 10))
    wide = pd.DataFrame(values, pd.Index([f"land {at}" for at in range(40)], name="land"))
    wide.columns = [str(year) for year in range(2000, 2010)]
    query = wide.reset_index().melt("land", var_name="year", value_name="y")
    assert misketch.search(query, ["land", "year"], "y", wide)[0].shape == "long"
    assert not misketch.search(query, ["land", "year"], "y", wide, shape="stored")


def test_a_shared_trend_is_doubtful_and_every_field_of_the_command_is_there(built, tmp_path):
    rng, date = np.random.default_rng(3), pd.date_range("2020-01-01", periods=500)
    paths = tmp_path / "query.csv", tmp_path / "trend.csv"
    for path in paths:
        pd.DataFrame({"date": date, "y": np.arange(500) + 20 * rng.normal(size=500)}).to_csv(
            path, index=False
        )
    query = (paths[0], "date", "y", paths[1])
    found, plain = misketch.search(*query), misketch.augment(*query, ignore_order=True, all_keys=True)
    assert not found and found.doubtful[0].doubtful and len(plain.added) == 1

    def mi(command, *flags):
        words = [built("mi"), command, paths[0], "--key", "date", "--target", "y", *flags]
        return subprocess.run(words, capture_output=True, check=True, text=True).stdout

    assert repr(found).splitlines()[1:] == mi("search", "--in", paths[1]).splitlines()[1:]
    as_json = ["--format", "json"]
    printed = json.loads(mi("search", "--in", paths[1], *as_json))
    assert printed.keys() - {"unit"} == vars(found).keys()
    assert printed["doubtful"] == [dataclasses.asdict(hit) for hit in found.doubtful]
    printed = json.loads(
        mi("augment", "--in", paths[1], "--ignore-order", "--out", tmp_path / "o.csv", *as_json)
    )
    assert printed["added"] == [dataclasses.asdict(new) for new in plain.added]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_placeholder_far_down_a_frame_is_found_as_in_a_file(make, tmp_path):
    x = np.random.default_rng(4).uniform(1, 9, 70_000).round(3)
    x[66_000::2] = -9999
    columns = {"id": np.arange(len(x)), "x": x}
    pd.DataFrame(columns).to_parquet(tmp_path / "x.parquet")
    left = pa.table({"id": range(69_000, 69_400), "y": x[:400]})

    def rows(right, **read):
        return misketch.estimate(left, right, "id", "y", "x", exact=True, read=read).rows

    assert rows(make(columns)) == rows(tmp_path / "x.parquet") == 200
    assert rows(make(columns), keep_placeholders=True, no_marks=True) == 400


def test_polars_types_that_arrow_lacks_do_not_cost_the_table():
    small = pl.Series(range(200), dtype=pl.Int128)
    long = pl.Series([2**100 + at for at in range(200)], dtype=pl.Int128)
    table = pl.DataFrame({"id": long, "x": small * small, "nested": small.reshape((200, 1)), "none": None})
    query = pl.DataFrame({"id": long.cast(pl.String), "y": np.arange(200) / 7})
    report = misketch.augment(query, "id", "y", table, columns="x")
    assert report.to_polars()["x"].to_list() == [at * at for at in range(200)]


def test_conditional_information_has_its_closed_form():
    rng = np.random.default_rng(5)
    z, x, noise = rng.normal(size=(3, 3000))
    expected = pytest.approx(np.log(2) / 2, abs=0.05)
    assert misketch.mutual_info(x + z, x + noise + 2 * z, given=z) == expected
    assert misketch.mutual_info(x + z, noise + z, given=[z]) < 0.03
    a, b, c = np.indices((2, 2, 50)).reshape(3, -1) % 2 == 1
    for given in [(b, c), [b, c], pd.DataFrame({"b": b, "c": c}), pl.DataFrame({"b": b, "c": c})]:
        assert misketch.mutual_info(a, a ^ b ^ c, "mle", given=given) == pytest.approx(np.log(2))
    assert misketch.mutual_info(a, a ^ b, given=[]) == misketch.mutual_info(a, a ^ b)
    with pytest.raises(ValueError, match="199"):
        misketch.mutual_info(a, b, given=c[1:])


@pytest.mark.parametrize("freq", ["h", "D", "MS", "QS", None])
def test_the_score_in_order_is_that_of_an_estimate(freq):
    rng = np.random.default_rng(6)
    key = pd.Series(pd.date_range("1950-01-01", periods=300, freq=freq) if freq else range(5000, 5300))
    x, y = np.arange(300) + 20 * rng.normal(size=(2, 300))
    plain, ordered = (misketch.key_adjusted(key, x, y, in_order=flag) for flag in (False, True))
    assert plain.p_value == ordered.p_unordered < 1e-6 and ordered.p_value > 0.01
    table = pd.DataFrame({"key": key, "x": x, "y": y})
    expected = misketch.estimate(table, table, "key", "y", "x", exact=True)
    assert (ordered.steady_mi, ordered.p_value) == pytest.approx((expected.adjusted_mi, expected.p_value))


def test_names_have_no_order():
    with pytest.raises(ValueError, match="in_order needs"):
        misketch.key_adjusted(list("abcdefghijkl"), range(12), range(12), in_order=True)
