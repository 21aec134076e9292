import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import misketch
from misketch.sklearn import ForwardSelector, LakeFeatures

pytestmark = pytest.mark.filterwarnings("ignore::misketch.TableWarning")


def test_the_selector_takes_what_adds_and_stops():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(800, 6))
    y = 2 * X[:, 1] + X[:, 4] ** 2 + rng.normal(size=800) / 5
    X[:, 0] = X[:, 1] + rng.normal(size=800) / 3
    X[::9, 2] = np.nan
    selector = clone(ForwardSelector()).fit(X, y)
    assert selector.order_.tolist() == [1, 4] and selector.explained_[-1] > 0.85
    assert np.array_equal(selector.transform(X), X[:, [1, 4]])
    assert ForwardSelector(1).fit(X, y).get_support(indices=True).tolist() == [1]
    assert not ForwardSelector().fit(X, rng.normal(size=800)).get_support().any()


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_the_selector_takes_labels_classes_and_sorted_rows(make):
    rng = np.random.default_rng(1)
    sky = rng.choice(["sun", "rain"], 600)
    X = make({"noise": rng.normal(size=600), "sky": sky, "2001": np.arange(600)})
    y = 2 * (np.arange(600) // 200) + (sky == "sun")
    assert ForwardSelector().fit(X, y).get_feature_names_out().tolist() == ["sky", "2001"]
    with pytest.raises(ValueError, match="600 rows and y has 599"):
        ForwardSelector().fit(X, y[1:])


def test_the_selector_warns_of_infinities_and_refuses_a_bad_seed():
    rng = np.random.default_rng(4)
    X = rng.normal(size=(300, 2))
    y = X[:, 1].copy()
    X[0, 1] = np.inf
    with pytest.warns(misketch.TableWarning, match='"x1".* at row 1;'):
        assert ForwardSelector().fit(X, y).order_.tolist() == [1]
    with pytest.raises(ValueError, match="seed must be"):
        ForwardSelector(seed=-1).fit(X, y)


@pytest.fixture(scope="module")
def task(tmp_path_factory):
    """Sales follow a shop's kind and the mean rain of the day before. Dates are written day first."""
    rng, lake = np.random.default_rng(2), tmp_path_factory.mktemp("lake")
    hourly = pd.DataFrame({"time": pd.date_range("2023-01-01", periods=24 * 150, freq="h")})
    hourly["rain"] = rng.normal(size=150).repeat(24) + rng.normal(size=len(hourly))
    shops = pd.DataFrame({"shop": range(100, 180), "kind": rng.choice(["big", "small"], 80)})
    hourly.to_csv(lake / "weather.csv", index=False)
    shops.to_csv(lake / "shops.csv", index=False)
    day, shop = rng.integers(1, 140, 900), rng.integers(0, 80, 900)
    rain = hourly.rain.to_numpy().reshape(150, 24).mean(axis=1)
    date = hourly.time[24 * day].dt.strftime("%d/%m/%Y").tolist()
    X = {"Date": date, "shop": 100 + shop, "own": rng.normal(size=900)}
    kind = shops.kind.to_numpy()[shop]
    y = 2 * rain[day - 1] + 2 * (kind == "big") + X["own"] / 2
    return lake, X, y, rain, day, kind


@pytest.mark.parametrize(("make", "indexed"), [(pd.DataFrame, False), (pl.DataFrame, True)])
def test_any_rows_are_joined_as_those_of_fit_were(task, make, indexed, tmp_path):
    lake, X, y, rain, day, kind = task
    if indexed:
        misketch.index(lake, lake := tmp_path)
    joiner = LakeFeatures(lake, [["date"], ["shop"]], search_options={"lag": 1})
    out = joiner.fit_transform(make(X), y)
    assert list(out.columns) == list(joiner.get_feature_names_out()) == ["own", "rain", "kind"]
    assert out["rain"].to_numpy() == pytest.approx(rain[day - 1]) and list(out["kind"]) == list(kind)
    joiner = pickle.loads(pickle.dumps(joiner))
    assert joiner.transform(make(X)).equals(out)

    def one(date, shop):
        row = joiner.transform(make({"Date": [date], "shop": [shop], "own": [0.5]}))
        assert list(row.columns) == list(out.columns) and list(row.dtypes) == list(out.dtypes)
        return [None if pd.isna(row[name][0]) else row[name][0] for name in ("rain", "kind")]

    # Alone, the first of February could be a month, or the second of January.
    assert one("01/02/2023", int(X["shop"][0])) == [pytest.approx(rain[30]), kind[0]]
    assert one("28/05/2023", 7) == [pytest.approx(rain[146]), None]
    assert one("01/02/2023", float(X["shop"][0])) == [pytest.approx(rain[30]), kind[0]]
    assert one("01/01/1999", None) == one(None, 7) == [None, None]
    with pytest.raises(ValueError, match="but in fit it had"):
        joiner.transform(make({"shop": [1]}))


def test_the_transformer_is_cross_validated_in_a_pipeline(task):
    lake, X, y, *_ = task
    X = pd.DataFrame(X).drop(columns="shop")
    joiner = LakeFeatures({"w": pd.read_csv(lake / "weather.csv")}, "Date", search_options={"lag": 1})
    assert cross_val_score(make_pipeline(joiner, LinearRegression()), X, y, cv=3).min() > 0.7


def test_counts_and_indicators_are_joined_as_augment_joins_them():
    rng = np.random.default_rng(3)
    town = np.array([f"town {at}" for at in range(400)])
    visits, (a, b) = rng.integers(0, 6, 400), rng.normal(size=(2, 400))
    lake = {
        "visits": pd.DataFrame({"town": town.repeat(visits)}),
        "long": pd.DataFrame({"town": town, "a": a, "b": b}).melt("town", var_name="indicator"),
    }
    X = pd.DataFrame(index=pd.Index(town, name="town"))
    out = LakeFeatures(lake, "town").fit(X, visits + b).transform(X)
    pd.testing.assert_frame_equal(out, X.assign(visits_rows=visits * 1.0, b_value=b), check_column_type=False)
    with pytest.warns(UserWarning, match="no column was selected"):
        assert LakeFeatures(lake, "town").fit_transform(X.rename(index="old {}".format), b).shape == (400, 0)
