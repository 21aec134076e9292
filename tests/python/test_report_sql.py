"""The report's SQL, run in DuckDB on generated tables and compared with `mi augment`.

Each case says whether it is ordinary. An ordinary one must have SQL, and any SQL must be right.
"""

import html
import json
import re
import subprocess
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

N = 48
# Each key has three rows, but for the last ones, which only the query has.
ROWS = np.tile(np.arange(N - 4), 3)
WHOLE = np.random.default_rng(0).integers(1, 7, len(ROWS)) + ROWS % 9 * 10
X = WHOLE + 0.25
IDS = [f"id{key}" for key in range(N)]
STAMPS = pd.to_datetime(WHOLE * 31, unit="h", origin="2021-01-01")


def with_gaps(values, *gaps):
    """The values, with `gaps` in turn for every seventh row and for all rows of one key."""
    return [
        gaps[row % len(gaps)] if row % 7 == 0 or ROWS[row] == 5 else value for row, value in enumerate(values)
    ]


def spelled(pattern, values=X):
    return [pattern.format(value) for value in values]


def save(path, columns, **csv):
    """Writes Parquet or CSV. The columns of CSV are text."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".parquet":
        pq.write_table(pa.table(columns), path)
    else:
        pd.DataFrame(columns, dtype=object).to_csv(path, index=False, **csv)


def assert_same(found, expected, sql):
    """Times may differ by a microsecond, and numbers by the rounding of the type that `augment` writes."""
    assert found.is_null().to_pylist() == expected.is_null().to_pylist(), sql
    found, expected = found.drop_null(), expected.drop_null()
    if pa.types.is_temporal(expected.type):
        found, expected = (it.cast(pa.timestamp("us")).cast(pa.int64()) for it in (found, expected))
        np.testing.assert_allclose(found, expected, rtol=0, atol=1, err_msg=sql)
    elif pa.types.is_floating(found.type):
        tolerance = 1e-6 if expected.type == pa.float32() else 1e-12
        np.testing.assert_allclose(found, expected, rtol=tolerance, err_msg=sql)
    else:
        assert list(map(str, found.to_pylist())) == list(map(str, expected.to_pylist())), sql


@pytest.fixture
def check(built, tmp_path, monkeypatch):
    """Compares the SQL of each hit with `mi augment`, and returns the hits with `sql` set or `None`."""
    monkeypatch.chdir(tmp_path)
    database = duckdb.connect(config={"autoinstall_known_extensions": False})
    database.sql("SET TimeZone = 'Pacific/Auckland'")

    def mi(*arguments):
        done = subprocess.run([built / "mi", *arguments], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def run(query, *flags, key="k", lake="lake"):
        asked = [query, "--key", key, "--target", "y", "--in", lake, *flags]
        hits = json.loads(mi("search", *asked, "--all", "--report", "r.html", "--format", "json"))["hits"]
        codes = re.findall(r"<pre><code>(.*?)</code></pre>", Path("r.html").read_text(), re.S)
        for hit, code in zip(hits, map(html.unescape, codes), strict=False):
            assert code.startswith(("SELECT", "mi augment"))
            labels = ",".join(f"{column}={label}" for column, label in (hit["where"] or {}).items())
            feature = hit["column"] + (f"[{labels}]" if labels else "")
            hit.update(sql=code if code.startswith("SELECT") else None)
            hit.update(name=f"{hit['table']}:{hit['agg']}({feature})")
        given = [hit for hit in hits if hit["sql"]]
        if not given:
            return hits
        mi("augment", *asked, *(f"--column={hit['name']}" for hit in given), "--out", "out.parquet")
        written = pq.read_table("out.parquet").sort_by("y")
        for hit, expected in zip(given, written.columns[-len(given) :], strict=True):
            joined = pa.table(database.sql(hit["sql"]).arrow())
            found = joined.columns[-1].take(np.argsort(joined["y"].cast(pa.float64())))
            assert_same(found, expected, hit["sql"])
        return hits

    return run


def save_query(path, keys, **more):
    save(path, {"k": keys, **more, "y": np.random.default_rng(1).permutation(len(keys)) + 0.5})
    return path


def lacking_sql(hits, names, field):
    """Those of `names` that have no hit, or one without SQL."""
    lacking = {hit[field] for hit in hits if not hit["sql"]}
    return sorted(lacking.intersection(names) | set(names) - {hit[field] for hit in hits})


INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
TYPED_NUMBERS = {
    **{name: pa.array(with_gaps(WHOLE, None), name) for name in INTEGERS},
    **{name: pa.array(with_gaps(X + 0.1, None, np.nan, np.inf), name) for name in ("float32", "float64")},
    **{
        unit: pa.array(with_gaps((WHOLE * 7).tolist(), None), pa.duration(unit))
        for unit in ("s", "ms", "us", "ns")
    },
    "decimal": pa.array(with_gaps(map(Decimal, spelled("{}")), None), pa.decimal128(9, 2)),
    "wide decimal": pa.array(map(Decimal, spelled("{}")), pa.decimal128(38, 4)),
    # Parquet's statistics leave NaN out, so by them these hold only finite numbers.
    "nan": pa.array(with_gaps(X, np.nan)),
    "nan and placeholder": pa.array(with_gaps(X, np.nan, -9999.0), pa.float32()),
    "decimal placeholder": pa.array(with_gaps(map(Decimal, spelled("{}")), Decimal(-9999))),
    "placeholder": pa.array(with_gaps(WHOLE, -9999)),
    "single placeholder": pa.array(with_gaps(X, -999.9), pa.float32()),
    "amount as text": spelled("{}"),
}
TYPED_OTHERS = {
    "string": with_gaps(spelled("Größe {}", WHOLE % 5), None, "", "N/A"),
    "large": pa.array(spelled(" c{}", WHOLE % 5), pa.large_string()),
    "category": pa.array(spelled("c{}", WHOLE % 5)).dictionary_encode(),
    "boolean": with_gaps((WHOLE % 2 == 0).tolist(), None),
    "date": with_gaps(STAMPS.date, None),
    **{f"at {unit}": pa.array(STAMPS).cast(pa.timestamp(unit)) for unit in ("s", "ms", "us", "ns")},
}
TYPED_ODD = {
    "half": X.astype("float16"),
    "long": WHOLE + 2**60,
    "long decimal": pa.array([Decimal(f"{x}000000000000000001") for x in X], pa.decimal128(38, 20)),
    "zoned": STAMPS.tz_localize("UTC").tz_convert("Asia/Tokyo"),
    "nanoseconds": STAMPS.as_unit("ns") + pd.Timedelta(600, "ns"),
    "clock": STAMPS.time,
    "bytes": [text.encode() for text in spelled("b{}", WHOLE % 5)],
    "period": pa.array(pd.Series(STAMPS.to_period("D"))),
    "vector": [[x, x % 3] for x in X],
    "Twin": X,
    "twin": X * 7 % 11,
    "twin_1": X * 5 % 13,
}
TEXT_NUMBERS = {
    "plain": with_gaps(spelled("{}"), "", "NA", "NaN", "inf", "-"),
    "whole": spelled("{}", WHOLE),
    "padded": spelled(" {:+} "),
    "exponent": spelled("{:e}"),
    "thousands": spelled("{:,}", X * 1001),
    "money": spelled("${:,}", X * 1001),
    "percent": spelled("{}%"),
    "placeholder": with_gaps(spelled("{}"), "-9999", "-9999.0"),
}
TEXT_OTHERS = {
    "label": with_gaps(spelled('it\'s "{}", so', WHOLE % 5), "", "NULL", "#N/A"),
    "code": spelled("{:04}", WHOLE % 5),
    "boolean": with_gaps(np.where(WHOLE % 2, "TRUE", "False"), "", "NA"),
    "date": with_gaps(STAMPS.strftime("%Y-%m-%d"), "", "NaT"),
    "instant": STAMPS.strftime("%Y-%m-%d %H:%M:%S.25"),
    "day first": STAMPS.strftime("%d/%m/%Y"),
}
TEXT_ODD = {
    "brackets": with_gaps(spelled("{}"), "(12)"),
    "unit": spelled("{} kg"),
    "scale": spelled("{}k"),
    "marks": with_gaps(spelled("{}"), "<5", "7.5 p"),
    "stray": [{3: "1_000", 9: "0x10"}.get(row, str(x)) for row, x in enumerate(X)],
    "decomposed": spelled("e\u0301{}", WHOLE % 5),
    "offset": STAMPS.strftime("%Y-%m-%dT%H:%M:%S+09:00"),
    "short year": STAMPS.strftime("%d/%m/%y"),
    "Twin": spelled("{}"),
    "twin": spelled("{}", X * 7 % 11),
}


@pytest.mark.parametrize("agg", ["avg", "sum", "std", "median", "min", "max", "mode", "count", "distinct"])
@pytest.mark.parametrize(
    ("table", "numbers", "others", "odd"),
    [("t.parquet", TYPED_NUMBERS, TYPED_OTHERS, TYPED_ODD), ("t.csv", TEXT_NUMBERS, TEXT_OTHERS, TEXT_ODD)],
    ids=["parquet", "csv"],
)
def test_values_of_every_type_are_aggregated_as_augment_does(check, table, numbers, others, odd, agg):
    save(f"lake/{table}", {"k": np.take(IDS, ROWS), **numbers, **others, **odd})
    hits = check(save_query("q.csv", [*IDS, ""]), "--agg", agg)
    ordinary = [*numbers, *others] if agg in ("min", "max", "mode", "count", "distinct") else numbers
    assert not lacking_sql([hit for hit in hits if hit["agg"] == agg], ordinary, "column")


def test_an_index_gives_sql_for_each_default_aggregator_and_for_the_number_of_rows(check, built):
    columns = pa.table({"k": np.take(IDS, ROWS), **TYPED_NUMBERS, **TYPED_OTHERS})
    save("lake/t.parquet", columns.slice(20))
    subprocess.run([built / "mi", "index", "lake", "--out", "index"], check=True, capture_output=True)
    hits = check(save_query("q.parquet", [*IDS, None, "N/A"]), lake="index")
    assert not lacking_sql(hits, [*TYPED_NUMBERS, *TYPED_OTHERS, "*"], "column")


@pytest.mark.parametrize("flags", [["--agg", "first"], ["--agg", "last"], ["--no-quotes"]], ids=" ".join)
def test_what_is_not_on_the_whitelist_gets_the_command(check, flags):
    save("lake/t.csv", {"k": np.take(IDS, ROWS), "x": X})
    assert [hit["sql"] for hit in check(save_query("q.csv", IDS), *flags) if hit["column"] == "x"] == [None]


NUMBERS = np.arange(N) * 3 + 5
NAMES = spelled("Zürich {}", NUMBERS)
DAYS = pd.date_range("2020-12-01", periods=N, freq="3D") + pd.to_timedelta(np.arange(N) // 2, "D")
HOURS = pd.date_range("2021-03-27 09:00", periods=N, freq="h")
INSTANTS = HOURS + pd.to_timedelta(np.arange(N) * 61, "s")
MONTHS = pd.date_range("2018-01-01", periods=N, freq="MS")
QUARTERS = pd.period_range("2001Q1", periods=N, freq="Q")
YEARS = np.arange(N) + 1970


def times(values, *patterns):
    """The times in each of Parquet's units, and as text."""
    typed = {f"{unit}.parquet": pa.array(values).cast(pa.timestamp(unit)) for unit in ("s", "ms", "us", "ns")}
    text = {f"text{at}.csv": values.strftime(pattern) for at, pattern in enumerate(patterns)}
    utc = {f"utc {unit}.parquet": values.as_unit(unit).tz_localize("UTC") for unit in ("us", "ns")}
    return {**typed, **utc, **text, "text.parquet": values.strftime(patterns[0])}


CLOCKS = ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S+00:00", "%m/%d/%Y %I:%M:%S %p"]
DATES = ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%-m/%-d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d %b %Y", "%d-%b-%Y"]
# For each kind of key, the same keys in ordinary spellings and in odd ones, by the names of their files.
KEYS = {
    "numbers": (
        {
            **{
                f"{name}.parquet": pa.array(NUMBERS, name) for name in ("uint8", "int32", "uint64", "float64")
            },
            "decimal.parquet": pa.array(map(Decimal, NUMBERS.tolist()), pa.decimal128(9, 1)),
            "nan.parquet": pa.array(np.r_[np.nan, NUMBERS[1:]]),
            "text.parquet": spelled("{}", NUMBERS),
            "plain.csv": spelled("{}", NUMBERS),
            "zeros.csv": spelled("{:05}", NUMBERS),
            "floats.csv": spelled("{}.0", NUMBERS),
            "stray.csv": ["total", *spelled("{}", NUMBERS[1:])],
        },
        {"guarded.csv": spelled('="{:05}"', NUMBERS), "fraction.parquet": np.r_[5.4, NUMBERS[1:]]},
    ),
    "names": (
        {
            "plain.parquet": NAMES,
            "category.parquet": pa.array(NAMES).dictionary_encode(),
            "upper.csv": [f" {name.upper()} " for name in NAMES],
            "gaps.csv": ["", "NULL", *NAMES[2:]],
        },
        {
            "decomposed.csv": [name.replace("ü", "u\u0308") for name in NAMES],
            "spaces.csv": [name.replace(" ", "\xa0") for name in NAMES],
            "bytes.parquet": [name.encode() for name in NAMES],
        },
    ),
    "days": (
        {**times(DAYS, *DATES), "date.parquet": DAYS.date},
        {
            "tokyo.parquet": DAYS.tz_localize("Asia/Tokyo"),
            "period.parquet": pa.array(pd.Series(DAYS.to_period("D"))),
            "words.csv": DAYS.strftime("%B %d, %Y"),
            "digits.csv": DAYS.strftime("%Y%m%d"),
            "digits.parquet": DAYS.strftime("%Y%m%d").astype(int),
        },
    ),
    "hours": (
        times(HOURS, *CLOCKS, "%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%d.%m.%Y %H:%M"),
        {
            "india.parquet": HOURS.tz_localize("UTC").tz_convert("Asia/Kolkata"),
            "offset.csv": HOURS.strftime("%Y-%m-%dT%H:%M:%S+01:00"),
        },
    ),
    "instants": (times(INSTANTS, *CLOCKS, "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %H:%M:%S", "%d.%m.%Y %H:%M:%S"), {}),
    "months": (
        {"month.csv": MONTHS.strftime("%Y-%m"), "first.parquet": MONTHS},
        {
            "digits.csv": MONTHS.strftime("%Y%m"),
            "words.csv": MONTHS.strftime("%b %Y"),
            "period.parquet": pa.array(pd.Series(MONTHS.to_period("M"))),
        },
    ),
    "quarters": (
        {"dash.csv": QUARTERS.strftime("%Y-Q%q"), "bare.csv": QUARTERS.strftime("%YQ%q")},
        {"after.csv": QUARTERS.strftime("Q%q %Y"), "first.parquet": QUARTERS.to_timestamp()},
    ),
    "years": (
        {"year.csv": spelled("{}", YEARS), "year.parquet": YEARS},
        {"prefixed.csv": spelled("YR{}", YEARS), "floats.parquet": YEARS * 1.0},
    ),
}


def save_keyed(name, keys, key="k"):
    save(f"lake/{name}", {key: (keys if isinstance(keys, pa.Array) else pa.array(keys)).take(ROWS), "x": X})


@pytest.mark.parametrize("kind", KEYS)
def test_keys_of_every_type_join_as_augment_does_on_either_side(check, kind):
    ordinary, odd = KEYS[kind]
    key = "year" if kind == "years" else "k"
    for name, keys in {**ordinary, **odd}.items():
        save_keyed(name, keys, key)
    for at, (name, keys) in enumerate({**ordinary, **odd}.items()):
        save(f"q {name}", {key: keys, "y": np.random.default_rng(1).permutation(N) + 0.5})
        # The first query meets every table, and the others meet two of them.
        if at == 1:
            for other in list(Path("lake").iterdir()):
                if other.name not in [*ordinary][:: len(ordinary) - 1]:
                    other.unlink()
        hits = check(f"q {name}", key=key)
        if name in ordinary:
            tables = [path.name for path in Path("lake").iterdir() if path.name in ordinary]
            assert not lacking_sql(hits, tables, "table"), name


def test_exact_keys_keep_their_case_and_zeros(check):
    codes = [f"{'ab'[key % 2].upper() if key % 4 > 1 else 'ab'[key % 2]}{key // 4}" for key in range(N // 2)]
    codes += [f"{key // 2:0{2 + key % 2}}" for key in range(N // 2)]
    save_keyed("t.csv", codes)
    save_keyed("t.parquet", codes)
    assert not lacking_sql(
        check(save_query("q.csv", codes), "--keys", "exact"), ["t.csv", "t.parquet"], "table"
    )


@pytest.mark.parametrize("lag", ["0", "2"])
@pytest.mark.parametrize(
    ("grain", "step"),
    [("hour", "17min"), ("day", "7h"), ("month", "9D"), ("quarter", "29D"), ("year", "111D")],
)
def test_each_grain_and_lag_joins_as_augment_does_beside_another_key(check, grain, step, lag):
    # The times begin before 1970, where rounding towards zero would show.
    at = pd.date_range("1969-12-31 20:01", periods=len(X), freq=step)
    sites = np.take(["north", "south"], WHOLE % 2)
    save("lake/t.parquet", {"k": at, "site": sites, "x": X})
    save("lake/t.csv", {"k": at.astype(str), "site": sites, "x": X})
    for query, keys in [("q.csv", at.astype(str)), ("q.parquet", at)]:
        save_query(query, keys, site=np.roll(sites, 1))
        hits = check(query, "--grain", grain, "--lag", lag, key="k,site")
        assert not lacking_sql(hits, ["t.csv", "t.parquet"], "table")
        assert {hit["grain"] for hit in hits} == {grain}


def test_each_indicator_has_the_rows_of_its_label(check):
    long = {
        "k": IDS * 2,
        "indicator": ["Rain"] * N + ["It's Hot"] * N,
        "value": np.r_[X[:N], X[N : 2 * N] * 99],
    }
    save("lake/t.parquet", long)
    save("lake/t.csv", long)
    hits = check(save_query("q.csv", IDS))
    assert len([hit for hit in hits if hit["where"] and hit["sql"]]) == 4


def test_a_text_file_is_split_as_augment_splits_it(check):
    lines = ["k,x,note", *(f"{IDS[key]},{x},é" for key, x in zip(ROWS, X, strict=True))]
    text = "\n".join(lines) + "\n"
    ordinary = {
        "plain.csv": text,
        "unended.csv": text.strip(),
        "windows.csv": "\ufeff" + text.replace("\n", "\r\n").replace("k,x", '"k","x"'),
        "tabs.tsv": text.replace(",", "\t"),
        "pipes.csv": text.replace(",", "|"),
        "german.csv": text.replace(",", ";").replace(".", ","),
        "grouped.csv": text.replace(",", ";").replace(".", ".000,"),
        "latin.csv": text.encode("latin-1"),
        "titled.csv": "Table 1\n\nSource: none\n" + text,
        "blank lines.csv": text.replace("\nid7,", "\n\nid7,") + "\n",
        "quoted.csv": text.replace("é", '"a, ""b""\nc"'),
        "hashes.csv": "".join(f"{'#' * (row % 9 == 5)}n{row},{line}\n" for row, line in enumerate(lines)),
        "unnamed.csv": "".join(f"{row or ''},{line}\n" for row, line in enumerate(lines)),
        "k=1/partition.csv": text,
    }
    odd = {
        "mixed ends.csv": text.replace("\n", "\r\n", 9),
        "old mac.csv": text.replace("\n", "\r"),
        "inches.csv": text.replace("é", '5" pipe'),
        "spaced quotes.csv": text.replace(",é", ', "a"'),
        "ragged.csv": text.replace(",é", "", 3),
        "footnote.csv": text + "\nSource: none\n",
        "header again.csv": text + text,
        "padded names.csv": text.replace("k,x", "k, x"),
        "euro.csv": text.replace("é", "€").encode("cp1252"),
        "wide.csv": text.encode("utf-16"),
        "star[1].csv": text,
    }
    for name, content in {**ordinary, **odd}.items():
        path = Path("lake", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    hits = [hit for hit in check(save_query("q.csv", IDS)) if hit["column"] == "x"]
    assert not lacking_sql(hits, ordinary, "table")


@pytest.mark.parametrize("table", ["t.csv", "t.parquet"])
def test_a_cell_far_down_a_file_counts(check, table):
    rows = np.arange(70_000)
    cells = {"k": np.take(IDS, rows % N), "x": spelled("{}.5", rows % 97)}
    save(f"lake/{table}", {**cells, "gap": [*cells["x"][:-1], "NA"], "debt": [*cells["x"][:-1], "(12.5)"]})
    hits = check(save_query("q.csv", IDS))
    assert lacking_sql(hits, ["x", "gap", "debt"], "column") == ["debt"]
