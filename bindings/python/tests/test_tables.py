import dataclasses
import inspect
import json
import pickle
import subprocess

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest

import misketch

KEYS = [["zip"], ["date"]]


def generated(path):
    table = pyarrow.csv.read_csv(path)
    return pa.RecordBatchReader.from_batches(table.schema, (batch for batch in table.to_batches(100)))


READERS = [
    str,
    pd.read_csv,
    pl.read_csv,
    pyarrow.csv.read_csv,
    lambda path: duckdb.read_csv(str(path)),
    generated,
]


@pytest.fixture(scope="module")
def found(taxi, lake):
    return misketch.search(taxi, KEYS, "trips", lake)


def figures(result):
    return [(hit.table, hit.column, hit.keys, pytest.approx(hit.score)) for hit in result]


def test_a_search_gives_the_hits_of_the_command_line(found, taxi, lake, built):
    flags = ["--key", "zip", "--key", "date", "--target", "trips", "--in", lake, "--format", "json"]
    printed = subprocess.run([built("mi", "mi.exe"), "search", taxi, *flags], capture_output=True, check=True)
    expected = json.loads(printed.stdout)["hits"]
    assert [dataclasses.asdict(hit) for hit in found] == expected
    assert {"borough", "temperature"} <= {hit.column for hit in found}


@pytest.mark.parametrize("read", READERS)
def test_tables_of_any_library_give_the_hits_of_their_files(read, found, taxi, lake, tmp_path):
    def tables():
        return {path.name: read(path) for path in lake.iterdir()}

    assert figures(misketch.search(read(taxi), KEYS, "trips", tables())) == figures(found)
    assert misketch.index(tables(), tmp_path / "index").tables_added == 4
    assert figures(misketch.search(read(taxi), KEYS, "trips", tmp_path / "index")) == figures(found)


@pytest.mark.parametrize("read", READERS)
def test_an_exact_estimate_is_that_of_the_pandas_join(read, taxi, lake):
    right = lake / "demographics.csv"
    joined = pd.read_csv(taxi).merge(pd.read_csv(right), left_on="zip", right_on="zip_code")
    result = misketch.estimate(
        read(taxi), read(right), "zip", "trips", "borough", right_key="zip_code", exact=True
    )
    assert (result.mi, result.rows) == (misketch.mutual_info(joined.borough, joined.trips), len(joined))


def test_a_named_pandas_index_is_a_column_and_an_unnamed_one_is_not():
    right = pd.DataFrame({"x": np.random.default_rng(0).normal(size=200)}, pd.RangeIndex(200, name="id"))
    left = pd.DataFrame({"id": range(200), "y": right.x.to_numpy(), "unconvertible": [1, "a"] * 100})
    assert misketch.search(left, "id", "y", right)[0].key == ["id"]
    assert [column["name"] for column in misketch.info(left[["y"]].sample(50))["columns"]] == ["y"]


def test_duckdb_may_call_back_into_python_while_it_is_read(found, taxi, lake):
    connection = duckdb.connect()
    connection.create_function("same", lambda trips: trips, ["BIGINT"], "BIGINT")
    connection.register("taxi", pd.read_csv(taxi, dtype={"date": object}))
    query = connection.sql("select date, zip, same(trips) as trips from taxi")
    assert figures(misketch.search(query, KEYS, "trips", lake)) == figures(found)


def test_an_index_is_updated_merged_and_described(lake, tmp_path):
    one, both = tmp_path / "one", tmp_path / "both"
    assert misketch.index(lake, one, size=64).tables_added == 4
    assert misketch.index(lake, one).tables_unchanged == 4
    assert misketch.index([one, {"more": pl.DataFrame({"id": range(50), "x": 1.5})}], both).tables == 5
    assert misketch.info(both, verify=True)["size"] == 64
    assert misketch.info(lake / "weather.csv")["rows"] == len(pd.read_csv(lake / "weather.csv"))


def test_augment_keeps_a_pandas_index_and_joins_as_pandas_does(taxi, lake):
    query = pd.read_csv(taxi, dtype={"date": "category"}).sample(frac=1, random_state=0)
    query.index = query.index // 2
    report = misketch.augment(query, "zip", "trips", lake, columns="population")
    population = pd.read_csv(lake / "demographics.csv").set_index("zip_code").population
    pd.testing.assert_frame_equal(report.to_pandas(), query.assign(population=query.zip.map(population)))
    assert report.to_polars()["population"].to_list() == report.to_arrow()["population"].to_pylist()
    assert duckdb.sql("select count(population) from report").fetchall() == [(report.added[0].filled,)]


def test_augment_writes_a_file(taxi, lake, tmp_path):
    report = misketch.augment(taxi, KEYS, "trips", lake, top=2, out=tmp_path / "out.parquet")
    assert pl.read_parquet(tmp_path / "out.parquet").columns[3:] == [added.name for added in report.added]
    assert len(report.added) == 2
    with pytest.raises(ValueError, match="written to a file"):
        report.to_arrow()


def test_a_result_prints_pickles_and_becomes_a_data_frame(found):
    columns = [hit.column for hit in found]
    assert [line.split()[2] for line in repr(found).splitlines()[1 : 1 + len(found)]] == columns
    assert found._repr_html_().count("<tr>") == 1 + len(found)
    assert found.to_pandas().column.tolist() == found.to_polars()["column"].to_list() == columns
    assert found.to_arrow().to_pylist() == [dataclasses.asdict(hit) for hit in found]
    assert pickle.loads(pickle.dumps(found)) == found


def test_top_limits_the_list_of_everything_scored(taxi, lake):
    everything = misketch.search(taxi, KEYS, "trips", lake, all=True)
    assert (
        misketch.search(taxi, KEYS, "trips", lake, all=True, top=len(everything) - 1).hits == everything[:-1]
    )


def test_an_empty_result_says_why_and_keeps_its_columns(found, lake):
    nothing = misketch.search(pl.DataFrame({"k": ["a", "b"], "y": [1, 2]}), "k", "y", lake)
    assert not nothing and "Nothing found; no shared keys" in repr(nothing)
    assert nothing.to_polars().schema == found.to_polars().schema
    assert nothing.to_pandas().dtypes.equals(found.to_pandas().dtypes)


@pytest.mark.parametrize("ignore_order", [True, False])
def test_names_stay_text_in_a_notebook_and_a_terminal(ignore_order):
    name = "<script>$x$\x1b[2J\u202e\n."
    ids = np.arange(200)
    tables = {
        name: pa.table({"id": ids, name: ids // 50 + 0.5}),
        f"{name}2": pa.table({"id": ids[:3], "x": ids[:3]}),
    }
    result = misketch.search(
        pa.table({"id": ids, "y": ids * 2.5}), "id", "y", tables, ignore_order=ignore_order
    )
    assert [*result, *result.doubtful][0].column == name and bool(result) == ignore_order
    assert "<script" not in result._repr_html_() and "&lt;script&gt;" in result._repr_html_()
    assert not set("\x1b\u202e") & set(repr(result)) and r"\x1b[2J\u202e\n." in repr(result)


def test_reading_options_reach_the_side_that_they_apply_to(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("id,x\n" + "".join(f"{at},{at % 4}\n" for at in range(99)))

    def estimator(side):
        return misketch.estimate(path, path, "id", "x", "x", read={"labels": ["x"]}, apply_to=side).estimator

    assert [estimator(side) for side in ("all", "query")] == ["mle", "dc-ksg"]


def test_what_a_reader_notices_is_a_warning_at_the_callers_line():
    table = pa.table({"id": range(50), "x": [np.inf, *range(49)]})
    with pytest.warns(misketch.TableWarning, match="inf") as caught:
        misketch.estimate(table, table, "id", "id", "x")
    assert caught[0].filename == __file__


def test_a_stream_that_fails_raises_its_message(lake):
    def batches():
        yield pa.record_batch({"zip": [1], "trips": [2]})
        raise KeyError("the source went away")

    stream = pa.RecordBatchReader.from_batches(pa.schema({"zip": pa.int64(), "trips": pa.int64()}), batches())
    with pytest.raises(ValueError, match="the source went away"):
        misketch.search(stream, "zip", "trips", lake)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"target": "trip"}, ValueError, 'did you mean "trips"'),
        ({"table": "absent.csv"}, FileNotFoundError, "absent.csv"),
        ({"lake": "absent"}, FileNotFoundError, "absent"),
        ({"table": [1, 2]}, TypeError, "found list"),
        ({"table": pl.LazyFrame({"a": [1]})}, TypeError, "collect"),
        ({"table": pl.Series([1])}, ValueError, "as an Arrow table"),
        ({"key": 3}, TypeError, "a key is"),
        ({"key": []}, ValueError, "at least one column"),
        ({"top": -1}, ValueError, "top must be"),
        ({"size": -1}, ValueError, "size must be"),
        ({"sort": "best"}, ValueError, "`sort` takes .*score"),
        ({"sise": 3}, TypeError, "sise"),
        ({"read": {"delimter": ";"}}, ValueError, 'did you mean "delimiter"'),
    ],
)
def test_bad_arguments_raise_ordinary_exceptions(taxi, lake, change, error, message):
    with pytest.raises(error, match=message):
        misketch.search(**{"table": taxi, "key": "zip", "target": "trips", "lake": lake} | change)


def test_printed_tables_and_the_listing_are_those_of_the_command_line(
    taxi, lake, built, run_python, tmp_path
):
    def mi(*words):
        return subprocess.run(
            [built("mi", "mi.exe"), *words], capture_output=True, check=True, text=True
        ).stdout

    flags = [taxi, "--key", "zip", "--key", "date", "--target", "trips", "--in", lake]
    assert f"{misketch.search(taxi, KEYS, 'trips', lake, all=True)}\n" == mi("search", *flags, "--all")
    printed = mi("augment", *flags, "--out", tmp_path / "out.csv")
    assert repr(misketch.augment(taxi, KEYS, "trips", lake)).splitlines()[:-1] == printed.splitlines()[:-1]
    # Another test may have loaded a plugin into this process.
    assert (
        json.loads(run_python("import json, misketch; print(json.dumps(misketch.implementations()))"))
        == json.loads(mi("list", "--format", "json"))["entries"]
    )


def test_no_argument_is_ignored(taxi, lake, tmp_path):
    index, table = tmp_path / "index", pa.table({"id": range(20)})
    misketch.index(lake, index, size=64)
    assert misketch.info(index, size=64)["size"] == 64
    for call, error, message in [
        (lambda: misketch.index(lake, index, apply_to="query"), TypeError, "apply_to"),
        (lambda: misketch.info(taxi, apply_to="query"), TypeError, "apply_to"),
        (lambda: misketch.info(index, size=65), ValueError, "size 64"),
        (lambda: misketch.info(index, key="zip"), ValueError, "keys of an index"),
        (lambda: misketch.info(index, read={"labels": "zip"}), ValueError, "reading options"),
        (lambda: misketch.info(table, verify=True), ValueError, "not an index"),
        (lambda: misketch.augment(taxi, "zip", "trips", lake, columns="borough", top=1), ValueError, "top"),
        (lambda: misketch.augment(taxi, "zip", "trips", lake, escape_formulas=True), ValueError, "out"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_a_misspelt_column_of_a_table_in_memory_is_a_warning(taxi, lake):
    tables = {"zones": pd.read_csv(lake / "demographics.csv")}
    with pytest.warns(misketch.TableWarning, match='did you mean "population"'):
        misketch.search(pd.read_csv(taxi), "zip", "trips", tables, read={"labels": "populaton"})


def test_results_are_built_from_public_keywords_only():
    results = [item for item in vars(misketch).values() if dataclasses.is_dataclass(item)]
    assert len(results) >= 10
    for result in results:
        for name, parameter in inspect.signature(result).parameters.items():
            assert parameter.kind == parameter.KEYWORD_ONLY and not name.startswith("_")
