"""Times in several columns, zones, weeks and fiscal years, against joins made by pandas."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from dated import months

import misketch
from misketch.sklearn import LakeFeatures

pytestmark = pytest.mark.filterwarnings("ignore::misketch.TableWarning")


def noisy(values):
    return np.asarray(values) + np.random.default_rng(2).normal(0, np.std(values) / 2, len(values))


@pytest.mark.parametrize("key", [["year", "month"], "year+month", None])
@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas])
def test_a_plan_joins_a_time_that_stands_in_several_columns(key, convert):
    query, table = months()
    X = query[["year", "month"]]
    features = LakeFeatures(table, key).fit(convert(X), query.y)
    assert features.plan_.features[0]["path"][0]["on"][0]["left"] == "year+month"
    for rows in (slice(7, 8), slice(100, 140)):
        joined, expected = features.transform(convert(X[rows])), table.level[rows].tolist()
        assert list(joined.columns) == ["level"] and list(joined["level"]) == expected
        applied = misketch.apply(features.plan_, convert(X[rows]), table).to_arrow()
        assert applied.to_pydict() == X[rows].to_dict("list") | {"level": expected}


def test_the_zone_of_reading_decides_the_day_of_an_instant():
    days = pd.date_range("2023-01-01", periods=200)
    level = np.random.default_rng(0).normal(size=200)
    # In Tokyo it is five in the morning of the next day.
    table = pd.DataFrame({"time": days.tz_localize("UTC") - pd.Timedelta(hours=4), "level": level})
    query = pd.DataFrame({"date": days.date, "y": noisy(level)})
    assert not misketch.search(query, "date", "y", table)
    report = misketch.augment(query, "date", "y", table, read={"zone": "Asia/Tokyo"})
    assert report.to_pandas().level.tolist() == level.tolist()
    assert misketch.apply(report.plan, query[:3], table).to_pandas().level.tolist() == level[:3].tolist()


def test_the_zero_of_reading_is_a_number():
    counts = np.arange(300) % 5 / 2
    table = pd.DataFrame({"id": [f"k{at}" for at in range(300)], "count": [str(it or "-") for it in counts]})
    report = misketch.augment(table[["id"]].assign(y=noisy(counts)), "id", "y", table, read={"zero": ["-"]})
    assert report.to_pandas()["count"].tolist() == counts.tolist()


def test_days_join_by_week():
    days = pd.date_range("2021-01-04", periods=7 * 100)
    table = pd.DataFrame({"date": days.date, "rain": np.random.default_rng(0).normal(size=len(days))})
    weekly = table.groupby(days.to_period("W")).rain.transform("mean")
    report = misketch.augment(table[["date"]].assign(y=noisy(weekly)), "date", "y", table, grain="week")
    assert report.added[0].grain == "week" and np.allclose(report.to_pandas().rain, weekly)


def test_a_lag_of_fiscal_years_takes_the_one_before():
    years = [f"{year}-{(year + 1) % 100:02}" for year in range(1913, 1999)]
    table = pd.DataFrame({"year": years, "budget": np.random.default_rng(0).normal(size=len(years))})
    query = pd.DataFrame({"year": years[1:], "y": noisy(table.budget[:-1])})
    report = misketch.augment(query, "year", "y", table, grain="fiscal_year", lag=1)
    assert report.added[0].grain == "fiscal_year"
    assert report.to_pandas().budget.tolist() == table.budget[:-1].tolist()
