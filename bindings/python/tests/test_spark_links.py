"""Bridges, names and nearness on a cluster."""

import numpy as np
import pytest
from linked import LAKE, LINKS, NEW_ROWS, NOWHERE, TABLES, TAKINGS, weather
from pyspark.sql import functions

import misketch
import misketch.spark

pytestmark = pytest.mark.filterwarnings("ignore::misketch.TableWarning")


def numbered(spark, rows):
    return spark.createDataFrame(rows.assign(row=range(len(rows)))).repartition(3)


def in_order(frame):
    return frame.toArrow().sort_by("row").to_pandas()


@pytest.mark.parametrize("link", LINKS)
def test_a_link_is_found_and_applied_as_pandas_joins_it(spark, link):
    key, arguments, column, expected = LINKS[link]
    found = misketch.spark.search(numbered(spark, TAKINGS), key, "takings", LAKE, top=1, **arguments)
    (local,) = misketch.search(TAKINGS, key, "takings", LAKE, top=1, **arguments)
    assert (found[0].column, found[0].via, found[0].score) == (column, local.via, pytest.approx(local.score))
    # The types of the new columns come from the first rows, even if those find nothing.
    for rows in (NEW_ROWS, NOWHERE):
        richer = misketch.spark.apply(found.plan, numbered(spark, rows))
        assert dict(richer.dtypes)[column] == "double"
        np.testing.assert_allclose(in_order(richer)[column], expected(rows))


@pytest.mark.parametrize("link", LINKS)
def test_a_query_that_is_reduced_keeps_its_link(spark, link):
    key, arguments, column, expected = LINKS[link]
    limits = {"max_rows": 500, "max_keys": 450, "top": 1}
    found = misketch.spark.search(numbered(spark, TAKINGS), key, "takings", LAKE, **limits, **arguments)
    assert found.notices[0].kind == "sampled" and found[0].rows < 550
    np.testing.assert_allclose(misketch.apply(found.plan, NEW_ROWS).to_pandas()[column], expected(NEW_ROWS))


def test_a_later_join_takes_the_rest_of_the_key_or_the_cut_off(spark, tmp_path):
    query, tables, merged = weather()
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    frame = numbered(spark, query.assign(day=query.day.dt.date))
    plan = misketch.spark.search(frame, ["shop", "day"], "y", tmp_path, hops=2, top=1).plan
    np.testing.assert_allclose(in_order(misketch.spark.apply(plan, frame)).rain, merged.rain)

    history = {"as_of": "day", "window": "7d", "agg": "sum", "hops": 2, "top": 1}
    plan = misketch.spark.search(frame, "shop", "before", tmp_path, **history).plan
    rows = in_order(misketch.spark.apply(plan, frame).withColumn("task", functions.spark_partition_id()))
    np.testing.assert_allclose(rows.rain_sum_7d, merged.week)
    assert rows.task.nunique() == 3 and rows.groupby("shop").task.nunique().max() == 1


@pytest.mark.parametrize("link", LINKS)
def test_a_link_says_that_it_needs_the_rows_of_an_indexed_frame(spark, link, tmp_path):
    key, arguments, column, _ = LINKS[link]
    misketch.spark.index({name: spark.createDataFrame(it) for name, it in TABLES.items()}, tmp_path)
    found = misketch.spark.search(numbered(spark, TAKINGS), key, "takings", tmp_path, **arguments)
    said = [*found.warnings, *(skip.reason for skip in found.skipped)]
    assert column not in [hit.column for hit in found] and any("must be read" in line for line in said)
