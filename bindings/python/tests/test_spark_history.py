"""Cut-offs on a cluster."""

import numpy as np
import pytest
from dated import months, naive, records
from pyspark.sql import functions

import misketch
import misketch.spark

pytestmark = pytest.mark.filterwarnings("ignore::misketch.TableWarning")

ZONE = "Asia/Tokyo"


@pytest.fixture(scope="module")
def spark(spark):
    spark.conf.set("spark.sql.session.timeZone", ZONE)
    yield spark
    spark.conf.unset("spark.sql.session.timeZone")


@pytest.fixture(scope="module")
def shop(spark, tmp_path_factory):
    """The query in pandas and in Spark, the orders, and a lake that has them by Tokyo's clocks."""
    query, orders = records(zone=ZONE)
    query = query.assign(row=range(len(query)), till=[f"t{at % 31}" for at in range(len(query))])
    orders["till"] = [f"t{at % 31}" for at in range(len(orders))]
    lake = tmp_path_factory.mktemp("shop")
    orders.assign(at=orders["at"].dt.tz_localize(None)).to_parquet(lake / "orders.parquet", index=False)
    return query, spark.createDataFrame(query).repartition(3).cache(), orders, lake


def test_a_query_that_fits_keeps_its_cut_offs(shop):
    query, frame, _, lake = shop
    arguments = {"as_of": "cutoff", "window": "28d", "top": 1}
    (hit,) = misketch.spark.search(frame, "customer", "y", lake, **arguments)
    (local,) = misketch.search(
        query.iloc[frame.toArrow()["row"].to_numpy()], "customer", "y", lake, **arguments
    )
    assert (hit.agg, hit.window, hit.rows, hit.score) == ("sum", "28d", len(query), local.score)


def test_a_key_is_sampled_with_all_its_cut_offs(shop, monkeypatch):
    query, frame, _, lake = shop
    searched, collect = [], misketch.spark._search.collect

    def spy(frame):
        rows = collect(frame)
        searched.append(rows.to_pandas())
        return rows

    monkeypatch.setattr(misketch.spark._search, "collect", spy)
    limits = {"max_rows": 700, "max_keys": 40, "as_of": "cutoff", "window": "28d"}
    found = misketch.spark.search(frame, ["customer", "cutoff"], "y", lake, **limits)
    (rows,) = searched
    assert (found[0].agg, found[0].window) == ("sum", "28d") and rows.customer.nunique() == 40
    assert sorted(rows.cutoff) == sorted(query.cutoff[query.customer.isin(rows.customer)])

    found = misketch.spark.search(frame, "cutoff", "y", lake, **limits | {"max_rows": 400}, all=True)
    assert "drawn at random" in found.warnings[0] and found[0].query_key == []
    assert 300 < len(searched[1]) < 500


def test_a_plan_with_cut_offs_puts_each_key_in_one_task(shop):
    query, frame, orders, lake = shop
    plan = misketch.search(query, "customer", "y", lake, as_of="cutoff", window="28d", top=1).plan
    rows = (
        misketch.spark.apply(plan, frame)
        .withColumn("task", functions.spark_partition_id())
        .toArrow()
        .to_pandas()
    )
    assert rows.task.nunique() == 3 and rows.groupby("customer").task.nunique().max() == 1
    expected = naive(query, orders, "amount", "sum", "28d")
    np.testing.assert_allclose(rows.sort_values("row").amount_sum_28d, expected, 1e-9)


def test_the_histories_of_several_keys_and_of_none_are_those_of_one_machine(shop):
    query, frame, _, lake = shop
    keys = [["customer"], ["till"], ["cutoff"]]
    plan = misketch.search(query, keys, "y", lake, as_of="cutoff", window="7d", all=True).plan
    assert len({str(feature["path"][0].get("on")) for feature in plan.features}) == 3
    found = misketch.spark.apply(plan, frame).toArrow().sort_by("row")
    expected = misketch.apply(plan, query).to_arrow()
    assert found.column_names == expected.column_names
    for name in (feature["name"] for feature in plan.features):
        assert found[name].to_pylist() == pytest.approx(expected[name].to_pylist()), name


def test_a_time_in_several_columns_is_a_key_or_a_cut_off(spark, tmp_path):
    query, table = months()
    table.to_csv(tmp_path / "levels.csv", index=False)
    frame = spark.createDataFrame(query.assign(before=table.level.shift(1).fillna(0)))
    same = misketch.spark.search(frame, ["year", "month"], "y", tmp_path).plan
    last = misketch.spark.search(frame, "year+month", "before", tmp_path, as_of="year+month", top=1).plan
    rows = misketch.spark.apply(last, misketch.spark.apply(same, frame)).toArrow().to_pandas()
    np.testing.assert_allclose(rows.level, table.level)
    np.testing.assert_allclose(rows.level_last, table.level.shift(1))
