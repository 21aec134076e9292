"""What `LakeFeatures` does with rows, lakes and labels that differ from those of `fit`."""

import pickle
import shutil
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.pipeline import make_pipeline

import misketch
from misketch.sklearn import LakeFeatures

# The targets here are columns of the lake, which is rightly taken for a leak.
pytestmark = pytest.mark.filterwarnings("error", "ignore:.*all but decides the target")

SHOPS = pd.DataFrame({"shop": [f"s{at}" for at in range(300)]})
AREA = np.random.default_rng(0).normal(size=300).round(3)
BOTH = pytest.mark.parametrize("make", [pd.DataFrame, pl.from_pandas], ids=["pandas", "polars"])


def write_lake(folder, area=AREA):
    folder.mkdir(parents=True)
    SHOPS.assign(area=area).to_csv(folder / "sites.csv", index=False)
    return folder


def test_the_plan_adds_what_transform_adds(tmp_path):
    X = SHOPS.assign(area=1.0)
    model = LakeFeatures(write_lake(tmp_path / "lake"), "shop", keep_keys=True).fit(X, AREA)
    expected = X.assign(sites_area_avg=AREA)
    pd.testing.assert_frame_equal(model.transform(X), expected)
    pd.testing.assert_frame_equal(misketch.apply(model.plan_, X).to_pandas(), expected)


def test_without_a_key_those_that_are_found_are_joined_and_dropped(tmp_path):
    with pytest.warns(misketch.TableWarning, match="its keys were taken to be"):
        out = LakeFeatures(write_lake(tmp_path / "lake")).fit(SHOPS, AREA).transform(SHOPS)
    assert out.to_dict("list") == {"area": AREA.tolist()}


def test_transform_warns_when_matches_fall_and_not_of_how_the_lake_is_read(tmp_path):
    area = np.where(np.arange(300) % 10 == 0, -9999, AREA)
    with pytest.warns(misketch.TableWarning, match="-9999"):
        model = LakeFeatures(write_lake(tmp_path / "lake", area), "shop").fit(SHOPS, AREA)
    assert model.transform(SHOPS).area.isna().sum() == 30 and model.plan_.features[0]["filled"] == 0.9
    assert model.transform(pd.DataFrame({"shop": ["new"]})).area.isna().all()
    with pytest.warns(misketch.TableWarning, match='"area" is filled in 0 of 300 rows'):
        model.transform("shop-" + SHOPS)


@pytest.mark.parametrize("lake", ["lake", {"sites": "lake/sites.csv"}], ids=["folder", "mapping"])
def test_the_lake_is_that_of_fit_until_it_is_gone_or_another_is_set(lake, tmp_path, monkeypatch):
    for times, name in enumerate(("first", "second", "third"), 1):
        write_lake(tmp_path / name / "lake", times * AREA)
    monkeypatch.chdir(tmp_path / "first")
    model = pickle.loads(pickle.dumps(LakeFeatures(lake, "shop").fit(SHOPS, AREA)))
    monkeypatch.chdir(tmp_path / "second")
    assert model.transform(SHOPS).area.to_numpy() == pytest.approx(AREA)
    third = tmp_path / "third" / "lake"
    model.set_params(lake=third if lake == "lake" else {"sites": third / "sites.csv"})
    assert model.transform(SHOPS).area.to_numpy() == pytest.approx(3 * AREA)
    shutil.rmtree(tmp_path / "first")
    assert model.set_params(lake=lake).transform(SHOPS).area.to_numpy() == pytest.approx(2 * AREA)


@BOTH
def test_times_are_read_in_the_zone_of_fit(make):
    hours = pd.date_range("2023-06-01", periods=600, freq="h", tz="UTC")
    heat = np.random.default_rng(1).normal(size=600)
    lake, local = (
        {"weather": pd.DataFrame({"time": hours, "heat": heat})},
        hours.tz_convert("America/Toronto"),
    )
    model = LakeFeatures(lake, "time").fit(make(pd.DataFrame({"time": local})), heat)
    for times in (local, local.tz_localize(None), hours, hours.tz_convert("Asia/Tokyo")):
        assert model.transform(make(pd.DataFrame({"time": times})))["heat"].to_list() == heat.tolist()


def test_a_zone_that_fit_did_not_have_is_a_warning():
    hours = pd.date_range("2023-06-01", periods=600, freq="h")
    X, heat = pd.DataFrame({"time": hours}), np.random.default_rng(1).normal(size=600)
    model = LakeFeatures({"weather": X.assign(heat=heat)}, "time").fit(X, heat)
    with pytest.warns(misketch.TableWarning, match="had no time zone"):
        out = model.transform(X.assign(time=hours.tz_localize("Asia/Tokyo")))
    assert out.heat.tolist() == heat.tolist()


@BOTH
def test_the_rarest_of_many_labels_are_pooled_for_gradient_boosting(make):
    rng = np.random.default_rng(2)
    code = rng.permutation(np.r_[np.arange(873).repeat(3), np.arange(254).repeat(20)])
    X = pd.DataFrame({"shop": [f"s{at}" for at in range(len(code))]})
    y, lake = rng.normal(size=873)[code], {"sites": X.assign(town=[f"town {at}" for at in code])}
    model = make_pipeline(LakeFeatures(lake, "shop"), HistGradientBoostingRegressor(max_iter=30))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert model.fit(make(X), y).score(make(X), y) > 0.5
    assert [str(it.message)[:26] for it in caught] == ["'town' has over 255 labels"]
    expected = [f"town {at}" if at < 254 else "other" for at in code]
    assert list(model[0].transform(make(X))["town"]) == expected
    assert model[0].transform(pd.DataFrame({"shop": ["new"]})).town.isna().all()


@BOTH
def test_with_nothing_chosen_the_rows_are_kept(make):
    with pytest.warns(UserWarning, match="no column was selected"):
        model = LakeFeatures({"sites": SHOPS.assign(area=AREA[::-1])}, "shop").fit(make(SHOPS), AREA)
    assert model.transform(make(SHOPS)).shape == (300, 0)


GRADE = np.digitize(AREA, [-0.5, 0.5])


@pytest.mark.parametrize(
    ("column", "options", "expected"),
    [
        (GRADE, None, GRADE * 1.0),
        (GRADE, {"read": {"labels": "new"}}, GRADE.astype(str)),
        (GRADE + 2**60, None, (GRADE + 2**60).astype(str)),
        (GRADE > 0, None, np.where(GRADE > 0, "true", "false")),
        (pd.to_datetime(GRADE, unit="D").date, None, GRADE * 1.0),
        (pd.to_datetime(6 * GRADE, unit="h", utc=True), None, GRADE / 4),
    ],
    ids=["integers", "declared", "long", "booleans", "dates", "instants"],
)
@pytest.mark.filterwarnings("ignore::misketch.TableWarning")
@pytest.mark.parametrize("indexed", [False, True])
def test_labels_come_as_text_and_all_else_as_floats(column, options, expected, indexed, tmp_path):
    SHOPS.assign(new=column).to_parquet(lake := tmp_path / "sites.parquet")
    if indexed:
        misketch.index(lake, lake := tmp_path / "index", **options or {})
    model = LakeFeatures(lake, "shop", search_options=None if indexed else options).fit(SHOPS, AREA)
    new = model.transform(SHOPS).new
    assert list(new) == list(expected) and new.dtype == (float if expected.dtype == float else "category")
    assert model.transform(pd.DataFrame({"shop": ["unknown"]})).new.dtype == new.dtype


def test_polars_needs_no_pyarrow(tmp_path):
    program = f"""
import sys
sys.modules["pyarrow"] = sys.modules["pandas"] = None
import polars as pl
from misketch.sklearn import LakeFeatures
sites = pl.read_csv({str(write_lake(tmp_path / "lake") / "sites.csv")!r})
model = LakeFeatures({str(tmp_path / "lake")!r}, "shop").fit(sites[["shop"]], sites["area"])
assert model.transform(sites[["shop"]]).equals(sites[["area"]])
"""
    subprocess.run([sys.executable, "-c", program], check=True)
