import json
import os
import subprocess
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
from pyspark import TaskContext

import misketch
import misketch.spark

pytestmark = pytest.mark.filterwarnings("ignore::misketch.TableWarning")

ROWS = 70_000


def candidate(spark, partitions):
    """More rows than a head and more keys than a sketch, in columns that a part alone would misread."""
    return spark.range(0, ROWS, 1, partitions).selectExpr(
        "concat('k', id % 5000) as site",
        "sin(id % 5000) + sin(id * 7.1) / 3 as level",
        "concat('g', floor(2 * sin(id % 5000) + sin(id * 3.3))) as grade",
        "if(id < 30000, null, sin(id % 5000) * 1e6 + id / 7d) as late",
        "if(id < 5000, concat('c', floor(sin(id) * 2)), string(floor(sin(id % 5000) * 3))) as code",
    )


def query(spark, rows, partitions=3):
    """A fifth of the sites are not the candidate's, and a tenth of the rows have none."""
    return spark.range(0, rows, 1, partitions).selectExpr(
        "if(pmod(hash(id), 10) = 0, null, concat('k', id % 6250)) as site",
        "pmod(hash(id, 1), 200) as `shop.id`",
        "sin(id % 6250) + pmod(hash(id, 1), 200) / 100 + sin(id * 1.3) / 4 as y",
        "array(id) as unused",
    )


@pytest.fixture(scope="module")
def local(spark, tmp_path_factory):
    """The index that one machine builds, a query, and its hits."""
    out, rows = tmp_path_factory.mktemp("local"), query(spark, 12_500).toArrow()
    misketch.index({"big": candidate(spark, 2).toArrow()}, out)
    found = misketch.search(rows, "site", "y", out, all=True)
    assert {"level", "grade", "late", "code"} <= {hit.column for hit in found if hit.q_value < 0.05}
    return out, rows, found


@contextmanager
def stages_of(spark, group):
    """Gives a list that afterwards holds Spark's own record of each stage that ran."""
    context, stages = spark.sparkContext, []
    context.setJobGroup(group, group)
    yield stages
    context._jsc.sc().listenerBus().waitUntilEmpty()
    tracker, store = context.statusTracker(), context._jsc.sc().statusStore()
    jobs = map(tracker.getJobInfo, tracker.getJobIdsForGroup(group))
    stages.extend(store.lastStageAttempt(stage) for job in jobs for stage in job.stageIds)


def test_executors_are_processes_of_their_own(spark):
    def executor(_):
        return os.environ["SPARK_EXECUTOR_DIRS"]

    assert len(set(spark.sparkContext.parallelize(range(4), 4).map(executor).collect())) == 2


@pytest.mark.parametrize("partitions", [1, 7, 64])
def test_a_frame_gives_the_hits_of_one_machine_and_its_rows_stay_put(spark, local, partitions, tmp_path):
    with stages_of(spark, f"index {partitions}") as stages:
        misketch.spark.index({"big": candidate(spark, partitions)}, tmp_path)
    assert misketch.search(local[1], "site", "y", tmp_path, all=True).hits == local[2].hits
    assert misketch.info(tmp_path, verify=True)["contents"][0]["rows"] == ROWS
    assert max(stage.numTasks() for stage in stages) == partitions
    assert sum(stage.shuffleWriteRecords() for stage in stages) <= 2 * partitions


def test_a_task_that_fails_halfway_and_is_retried_changes_nothing(spark, local, tmp_path):
    def fail_once(batches):
        task = TaskContext.get()
        for batch in batches:
            yield batch
            if task.partitionId() in (0, 3) and task.attemptNumber() == 0:
                raise RuntimeError("lost")

    frame = candidate(spark, 7)
    with stages_of(spark, "retry") as stages:
        misketch.spark.index({"big": frame.mapInArrow(fail_once, frame.schema)}, tmp_path)
    assert sum(stage.numFailedTasks() for stage in stages) >= 2
    assert misketch.search(local[1], "site", "y", tmp_path, all=True).hits == local[2].hits


def test_a_job_that_fails_leaves_the_index_as_it_was_and_unlocked(spark, lake, tmp_path):
    misketch.index(lake, tmp_path)
    broken = spark.range(1).selectExpr("id", "string(raise_error('no such luck')) as x")
    with pytest.raises(Exception, match="no such luck"):
        misketch.spark.index({"broken": broken}, tmp_path, prune=True)
    assert misketch.index(lake, tmp_path).tables_unchanged == 4


def test_files_and_frames_are_indexed_together_and_the_command_opens_the_result(
    spark, taxi, lake, built, tmp_path
):
    (tmp_path / "bad.parquet").write_text("not a table")
    sparse = spark.range(0, 3, 1, 5).selectExpr("id", "id / 2 as half")
    tables = [lake, tmp_path / "bad.parquet", {"sparse": sparse, "empty": sparse.where("id < 0")}]
    report = misketch.spark.index(tables, tmp_path / "spark")
    assert (report.tables_added, [skip.table for skip in report.skipped]) == (7, ["bad.parquet"])
    assert misketch.spark.index(lake, tmp_path / "spark").tables_unchanged == 4

    def printed(where):
        flags = ["--key", "zip", "--key", "date", "--target", "trips", "--in", where, "--format", "csv"]
        return subprocess.run([built("mi"), "search", taxi, *flags], capture_output=True, check=True).stdout

    assert b"borough" in printed(lake) and printed(tmp_path / "spark") == printed(lake)


def test_a_query_that_fits_is_not_reduced(spark, local):
    assert misketch.spark.search(query(spark, 12_500), "site", "y", local[0], all=True) == local[2]


def test_dropping_keys_that_no_sketch_holds_keeps_the_joined_rows(spark, local):
    found = misketch.spark.search(query(spark, 12_500), "site", "y", local[0], max_rows=9000, max_keys=2000)
    assert "reduced from 12,500 rows" in found.warnings[0] and "2,000 keys" in found.warnings[0]
    reduced, whole = (next(hit for hit in hits if hit.column == "level") for hits in (found, local[2]))
    assert (reduced.rows, reduced.keys) == (whole.rows, whole.keys)
    assert reduced.coverage == pytest.approx(whole.coverage, abs=0.02)
    assert reduced.adjusted_mi == pytest.approx(whole.adjusted_mi, abs=0.03)


def test_only_a_collected_query_has_a_report(spark, local):
    asked = query(spark, 12_500), "site", "y", local[0]
    assert "<svg" in misketch.spark.search(*asked, report=True).to_html()
    with pytest.raises(ValueError, match="a report needs them all"):
        misketch.spark.search(*asked, report=True, max_rows=9000)


def test_each_key_of_a_thinned_query_keeps_its_own_coverage(spark, tmp_path):
    shops = spark.range(100).selectExpr("id * 2 as shop", "id / 3d as floor_area").toArrow()
    misketch.index({"big": candidate(spark, 1).toArrow(), "shops": shops}, tmp_path)
    keys = [["site"], ["shop.id"]]
    found = misketch.spark.search(query(spark, 100_000), keys, "y", tmp_path, max_rows=8000, max_keys=2000)
    # The area and the target both rise with the shop's number.
    assert [hit.column for hit in found.doubtful] == ["floor_area"]
    hits = {hit.column: hit for hit in [*found, *found.doubtful]}
    assert hits["level"].coverage == pytest.approx(0.9 * 0.8, abs=0.04)
    assert hits["floor_area"].coverage == pytest.approx(0.5, abs=0.04)
    assert hits["floor_area"].rows == pytest.approx(0.5 * 8000, rel=0.1)
    assert [hit.score for hit in found] == sorted((hit.score for hit in found), reverse=True)


def test_spark_and_local_tables_are_told_apart(spark, taxi, lake, tmp_path):
    with pytest.raises(TypeError, match="use misketch.spark"):
        misketch.search(spark.range(1), "id", "id", lake)
    with pytest.raises(TypeError, match="use misketch.search"):
        misketch.spark.search(taxi, "zip", "trips", lake)
    with pytest.raises(TypeError, match="a mapping"):
        misketch.spark.index(spark.range(1), tmp_path)


def readings(spark, partitions):
    """Two indicators for each hour of 400 days at 5 stations, of which only `rain` varies by day."""
    return spark.range(0, 96_000, 1, partitions).selectExpr(
        "concat('s', id div 2 % 5) as station",
        "timestamp_ntz '2020-01-01 00:00:00' + make_dt_interval(0, int(id div 10)) as time",
        "if(id % 2 = 0, 'rain', 'wind') as indicator",
        "pmod(if(id % 2 = 0, hash(id div 240, id div 2 % 5), hash(id)), 1000) / 7d as value",
    )


def rides(spark):
    """Ten rows for each station and day, which follow the rain of the day before, and ten of noise."""
    return spark.range(0, 40_000, 1, 3).selectExpr(
        "concat('s', id % 5) as Station_Name",
        "date_add(date '2020-01-02', int(id div 100)) as day",
        "if(id % 10 < 5, 'rides', 'noise') as series",
        "sin(id) as own",
        "pmod(if(id % 10 < 5, hash(id div 100, id % 5), hash(id)), 1000) / 7d + 9 * sin(id) as y",
    )


def test_grains_shapes_indicators_and_aggregators_are_those_of_one_machine(spark, tmp_path):
    years = [f"pmod(hash(id, {year}), 99) / 7d as `{year}`" for year in range(2020, 2024)]
    tables = {
        "readings": readings(spark, 3),
        "wide": spark.range(0, 5, 1, 2).selectExpr("concat('s', id) as station", *years),
    }
    options = {
        "agg": ["avg", "std"],
        "agg_options": {"ddof": 0},
        "key": [["station", "time"], ["station", "year"]],
    }
    misketch.spark.index(tables, tmp_path / "spark", **options)
    misketch.index({name: frame.toArrow() for name, frame in tables.items()}, tmp_path / "local", **options)
    asked = rides(spark).toArrow(), ["station name", "day"], "y"
    found, expected = (misketch.search(*asked, tmp_path / name, all=True) for name in ("spark", "local"))
    assert found.hits == expected.hits
    seen = {(hit.feature, hit.agg, hit.grain, hit.shape) for hit in found}
    assert {("value[indicator=wind]", "std", "day", "stored"), ("value", "avg", "year", "long")} <= seen


def test_an_aggregator_that_depends_on_row_order_is_refused(spark, lake, tmp_path):
    with pytest.raises(ValueError, match='"last" depends on the order of rows'):
        misketch.spark.index(lake, tmp_path / "new", agg=["max", "last"])
    assert not (tmp_path / "new").exists()
    misketch.index({"t": spark.range(20).toArrow()}, tmp_path / "old", agg="first")
    with pytest.raises(ValueError, match='"first" depends on the order of rows'):
        misketch.spark.index(lake, tmp_path / "old")


def test_a_reduced_query_keeps_the_periods_that_sketches_hold(spark, tmp_path):
    misketch.index({"readings": readings(spark, 1).toArrow()}, tmp_path, key=["station", "time"], size=128)
    asked = ["station name", "DAY"], "y", tmp_path
    options = {"lag": 1, "where": {"Series": "rides"}}
    whole = misketch.spark.search(rides(spark), *asked, **options)[0]
    found = misketch.spark.search(rides(spark), *asked, max_rows=9000, max_keys=500, **options)
    assert "reduced from 20,000 rows to 5,000" in found.warnings[0]
    assert (found[0].where, found[0].rows, found[0].keys) == ({"indicator": "rain"}, whole.rows, whole.keys)
    with pytest.raises(ValueError, match='did you mean "series"'):
        misketch.spark.search(rides(spark), "day", "seres", tmp_path)


def test_a_selection_on_several_keys_shares_one_sample(spark, tmp_path):
    sites = spark.range(6250).selectExpr("concat('k', id) as site", "sin(id) as level")
    shops = spark.range(200).selectExpr("id as shop", "id / 3d as floor_area")
    misketch.index({"sites": sites.toArrow(), "shops": shops.toArrow()}, tmp_path, size=8192)
    frame, keys = query(spark, 20_000).drop("unused"), [["site"], ["shop.id"]]
    found = misketch.spark.search(frame, keys, "y", tmp_path, select=True, max_rows=3000)
    assert "drawn at random" in found.warnings[0] and {hit.column for hit in found} == {"level", "floor_area"}
    # The area and the target both rise with the shop's number, which alone would be a shared trend.
    options = {"select": True, "given": "*", "ignore_order": True, "max_rows": 3000}
    found = misketch.spark.search(frame, "shop.id", "y", tmp_path, **options)
    assert [hit.column for hit in found] == ["floor_area"] and found[0].gain > 0


def test_executors_load_the_plugins_of_the_driver(spark, c_plugin, tmp_path):
    misketch.load_plugin(c_plugin("c/extras.c"))
    misketch.spark.index({"big": candidate(spark, 2).limit(5000)}, tmp_path, hasher="xxh64")
    assert "level" in {
        hit.column for hit in misketch.search(query(spark, 5000).toArrow(), "site", "y", tmp_path)
    }


def test_the_searches_on_several_keys_give_one_plan(spark, tmp_path):
    shops = spark.range(200).selectExpr("id as shop", "id / 100 + sin(id) / 50 as floor_area")
    (tmp_path / "lake").mkdir()
    candidate(spark, 2).select("site", "level").toArrow().to_pandas().to_csv(
        tmp_path / "lake/levels.csv", index=False
    )
    shops.toArrow().to_pandas().to_csv(tmp_path / "lake/shops.csv", index=False)
    rows, keys, path = query(spark, 12_500).drop("unused"), [["site"], ["shop.id"]], tmp_path / "plan.json"
    options = {"ignore_order": True, "all_keys": True, "max_rows": 5000, "save_plan": path}
    found = misketch.spark.search(rows, keys, "y", tmp_path / "lake", **options)
    assert found.query_keys == keys and list(map(str, found.notices)) == found.warnings
    assert found.plan == misketch.Plan.load(path) and found.notices[0].kind == "sampled"
    joined = misketch.spark.apply(path, rows).toArrow().to_pandas()
    levels = pd.read_csv(tmp_path / "lake/levels.csv").groupby("site")["level"].mean()
    expected = (
        rows.toArrow()
        .to_pandas()
        .join(levels, on="site")
        .join(shops.toArrow().to_pandas().set_index("shop"), on="shop.id")
    )
    pd.testing.assert_frame_equal(joined[expected.columns], expected)


def test_only_a_query_that_is_collected_can_do_without_a_key(spark, local):
    rows = query(spark, 12_500).select("site", "y")
    assert misketch.spark.search(rows, target="y", lake=local[0], all=True).hits == local[2].hits
    with pytest.raises(ValueError, match="so it needs one; give key"):
        misketch.spark.search(rows, target="y", lake=local[0], max_rows=100)


@pytest.fixture(scope="module")
def visits(tmp_path_factory):
    """A plan with a column of each type. Only the sites from 200 on have means with fractions."""
    lake, site = tmp_path_factory.mktemp("visits"), np.r_[np.arange(300), np.arange(200, 300)]
    number = np.r_[np.arange(300) * 7 % 31 * 2, np.ones(100, int)]
    day = pd.to_datetime(number, unit="D").date
    columns = {"number": number, "day": day, "kind": [f"k{it % 3}" for it in number], "open": number > 30}
    table = pd.DataFrame({"site": [f"k{it}" for it in site], **columns, "long": 2**60 + number % 4})
    table.to_parquet(lake / "visits.parquet")
    rows = pd.DataFrame({"site": table.site[:200], "y": number[:200] * 1.5})
    return misketch.augment(rows, "site", "y", lake, columns=[*columns, "long"]).plan


def test_a_plan_gives_each_partition_the_values_of_one_machine_in_one_type(spark, visits):
    edited = json.loads(visits.to_json())
    edited["features"].append(edited["features"][0] | {"name": "rows", "column": "*", "agg": "count"})
    plan = misketch.Plan.from_json(json.dumps(edited))
    rows = spark.range(0, 32_000, 1, 4).selectExpr(
        "id as `row.id`", "if(id % 99 = 0, null, concat('k', id div 100)) as site", "array(id) as kept"
    )
    rows = rows.union(rows.where("id < 0"))
    joined = misketch.spark.apply(plan, rows)
    types = ["double", "timestamp_ntz", "string", "boolean", "string", "bigint"]
    assert joined.dtypes == [*rows.dtypes, *zip((it["name"] for it in plan.features), types, strict=True)]
    found, expected = joined.toArrow(), misketch.apply(plan, rows.toArrow()).to_arrow()
    assert found.equals(expected.cast(found.schema)) and found["number"][20_001].as_py() == 5.5
    assert misketch.spark.apply(plan, rows.limit(0)).dtypes == joined.dtypes


def test_a_plan_is_checked_before_any_partition_is_joined(spark, visits, tmp_path):
    rows = spark.range(500).selectExpr("concat('site-', id) as site")
    with pytest.warns(misketch.TableWarning, match="is filled in 0 of 500 rows"):
        misketch.spark.apply(visits, rows)
    for frame, options, message in [
        (rows, {"strict": True}, "is filled in 0 of 500 rows"),
        (rows, {"lake": tmp_path}, "has no such table"),
        (rows.toDF("place"), {}, 'no column "site"'),
        (rows.selectExpr("site", "1 as KIND"), {}, "rename either"),
    ]:
        with pytest.raises(ValueError, match=message):
            misketch.spark.apply(visits, frame, **options)


@pytest.fixture
def tokyo(spark):
    spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo")
    yield spark
    spark.conf.unset("spark.sql.session.timeZone")


def test_instants_join_a_plan_of_plain_times_by_the_clock_of_the_session(tokyo, tmp_path, monkeypatch):
    hours = pd.DataFrame({"time": pd.date_range("2023-06-01", periods=500, freq="h")})
    heat = np.random.default_rng(0).normal(size=500)
    hours.assign(heat=heat).to_csv(tmp_path / "weather.csv", index=False)
    plan = misketch.search(hours.assign(y=heat), "time", "y", tmp_path).plan
    monkeypatch.chdir(tmp_path)
    rows = tokyo.range(0, 500, 1, 2).selectExpr("timestampadd(HOUR, id, timestamp'2023-06-01') as time")
    joined = misketch.spark.apply(plan, rows, ".", strict=True)
    assert joined.toArrow()["heat"].to_pylist() == heat.tolist()


@pytest.mark.parametrize(
    "options",
    [
        {"key": "at"},
        {},
        {"key": "at", "max_rows": 300},
        {"key": [["at"], ["shop"]], "max_rows": 300, "select": True},
    ],
    ids=["collected", "without a key", "reduced", "reduced for a selection"],
)
def test_a_search_takes_the_days_of_instants_in_the_zone_of_the_session(tokyo, tmp_path, options):
    """At three in the morning in Tokyo it is still the day before in UTC."""
    rows = tokyo.range(0, 400, 1, 2).selectExpr(
        "timestampadd(DAY, id, timestamp'2023-01-01 03:00:00') as at",
        "concat('s', id % 40) as shop",
        "pmod(hash(id), 1000) / 7d as y",
    )
    days = rows.selectExpr("to_date(at) as day", "y as x").toArrow()
    misketch.index({"days": days}, tmp_path)
    in_tokyo = rows.toArrow().to_pandas().assign(at=lambda it: it["at"].dt.tz_convert("Asia/Tokyo"))
    expected = misketch.search(in_tokyo, "at", "y", tmp_path)[0]
    found = misketch.spark.search(rows, target="y", lake=tmp_path, **options)[0]
    assert (found.column, found.coverage) == ("x", 1) and expected.score > 1
    assert found.score == pytest.approx(expected.score, rel=0.25 if "max_rows" in options else 1e-9)


def test_an_empty_frame_with_a_timestamp_is_answered_as_any_empty_table(spark, lake, tmp_path):
    empty = spark.range(0).selectExpr("timestamp_seconds(id) as at", "id / 2 as y")
    found = misketch.spark.index({"empty": empty}, tmp_path / "spark")
    expected = misketch.index({"empty": empty.toArrow()}, tmp_path / "local")
    assert (found.tables_added, found.skipped) == (expected.tables_added, expected.skipped)
    assert found.warnings == expected.warnings
    with pytest.raises(ValueError) as local:
        misketch.search(empty.toArrow(), "at", "y", lake)
    with pytest.raises(ValueError) as distributed:
        misketch.spark.search(empty, "at", "y", lake)
    assert str(distributed.value) == str(local.value)
