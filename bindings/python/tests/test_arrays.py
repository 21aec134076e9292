import datetime
import decimal
import math
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy.stats import entropy as scipy_entropy
from sklearn.metrics import mutual_info_score, normalized_mutual_info_score

from misketch import NoEstimate, entropy, implementations, mutual_info, normalized_mi

RNG = np.random.default_rng(1)
CODES = RNG.integers(0, 4, 600)
OTHER = (CODES + RNG.integers(0, 2, 600)) % 4
NUMBERS = CODES + RNG.normal(size=600)
WORDS = np.array(["north", "east", "south", "west"])[CODES]
GAPS = RNG.random(600) < 0.2


def with_gaps(values, missing=None):
    return [missing if gap else value for value, gap in zip(values.tolist(), GAPS, strict=True)]


def test_gaussians_give_the_closed_form():
    x, y = np.random.default_rng(2).multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 20_000).T
    assert mutual_info(x, y) == pytest.approx(-0.5 * math.log(1 - 0.64), abs=0.02)
    assert mutual_info(x, y, threads=1) == mutual_info(x, y, threads=3) == mutual_info(x, y)


def test_the_rows_of_a_matrix_are_vectors():
    rng = np.random.default_rng(3)
    x = rng.normal(size=(3000, 2))
    y = x.sum(axis=1) + rng.normal(size=3000)
    found = mutual_info(x, y)
    assert found == pytest.approx(0.5 * math.log(3), abs=0.05)
    for same in (np.asfortranarray(x), x.tolist(), pd.DataFrame(x), pl.DataFrame(x), pl.Series(x.tolist())):
        assert mutual_info(same, y) == found


@pytest.mark.parametrize("scale", [1, -3, 1000, 2**40, 2**61])
@pytest.mark.parametrize("labels", [None, "both"])
def test_integers_of_any_range_count_as_scikit_learn_counts_them(scale, labels):
    found = mutual_info(CODES * scale, OTHER - 2, "mle", labels=labels)
    assert found == pytest.approx(mutual_info_score(CODES, OTHER), abs=1e-12)


def test_entropy_and_the_normalised_form_equal_their_peers():
    assert entropy(WORDS) == pytest.approx(scipy_entropy(np.bincount(CODES)))
    expected = normalized_mutual_info_score(CODES, OTHER, average_method="min")
    assert normalized_mi(WORDS, OTHER, labels="y") == pytest.approx(expected)


@pytest.mark.parametrize(
    "convert",
    [list, tuple, pd.Series, pd.Index, pl.Series, pa.array, lambda x: pa.chunked_array([x[:9], x[9:]])]
    + [lambda x: x.astype(">f8"), lambda x: np.repeat(x, 2)[::2], lambda x: x[:, None]]
    + [lambda x: x.astype(object), lambda x: [decimal.Decimal(value) for value in x]]
    + [lambda x: np.frombuffer(b"\0" + x.tobytes(), offset=1), lambda x: pd.Series(x, dtype="Float64")],
)
def test_numbers_are_the_same_in_any_container(convert):
    assert mutual_info(convert(NUMBERS), OTHER) == mutual_info(NUMBERS, OTHER.astype(float)) > 0


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "u8", ">i8", "f2", "f4"])
def test_every_numeric_type_is_read_as_numbers_or_declared_labels(dtype):
    assert mutual_info(CODES.astype(dtype), NUMBERS, "ksg") == mutual_info(CODES * 1.0, NUMBERS, "ksg")
    assert mutual_info(CODES.astype(dtype), NUMBERS, labels="x") == mutual_info(WORDS, NUMBERS, "dc-ksg")


@pytest.mark.parametrize(
    "labels",
    [
        with_gaps(WORDS),
        with_gaps(WORDS, math.nan),
        with_gaps(WORDS, pd.NA),
        with_gaps(WORDS.astype("S")),
        with_gaps(np.array([1, "1", 2.5, (1,)], object)[CODES]),
        np.ma.array(WORDS, mask=GAPS),
        pd.Series(with_gaps(WORDS), dtype="string"),
        pd.Series(with_gaps(WORDS), dtype=pd.ArrowDtype(pa.string())),
        pd.Series(with_gaps(CODES), dtype="category"),
        pd.Categorical(with_gaps(CODES)),
        pl.Series(with_gaps(WORDS)),
        pl.Series(with_gaps(WORDS), dtype=pl.Categorical),
        pa.array(with_gaps(CODES)).dictionary_encode(),
    ],
)
def test_labels_are_the_same_in_any_container_and_missing_ones_are_left_out(labels):
    assert mutual_info(labels, NUMBERS, "dc-ksg") == mutual_info(WORDS[~GAPS], NUMBERS[~GAPS])


@pytest.mark.parametrize("convert", [list, pl.Series, pa.array, lambda x: pd.Series(x, dtype="boolean")])
def test_booleans_are_labels(convert):
    expected = mutual_info((CODES > 1)[~GAPS], NUMBERS[~GAPS], "dc-ksg")
    assert mutual_info(convert(with_gaps(CODES > 1)), NUMBERS) == expected


@pytest.mark.parametrize(
    "numbers",
    [
        with_gaps(CODES),
        with_gaps(CODES, pd.NA),
        np.where(GAPS, np.nan, CODES),
        np.ma.array(CODES, mask=GAPS),
        np.ma.array(CODES * 1.0, mask=GAPS),
        pd.Series(with_gaps(CODES), dtype="Int64"),
        pd.Series(np.where(GAPS, np.nan, CODES), dtype="Sparse[float]"),
        pl.Series(with_gaps(CODES)),
        pa.array(with_gaps(CODES)),
        with_gaps(CODES.astype("datetime64[D]"), pd.NaT),
        pd.Series(pd.to_datetime(with_gaps(CODES), unit="D", utc=True)),
        pl.Series(with_gaps(CODES.astype("datetime64[D]"))),
        [None if gap else datetime.timedelta(int(days)) for days, gap in zip(CODES, GAPS, strict=True)],
    ],
)
def test_missing_numbers_and_dates_are_left_out(numbers):
    assert mutual_info(numbers, NUMBERS, "ksg") == mutual_info(CODES[~GAPS], NUMBERS[~GAPS], "ksg")
    assert mutual_info(numbers, NUMBERS, labels="x") == mutual_info(WORDS[~GAPS], NUMBERS[~GAPS])


@pytest.mark.parametrize(
    "long",
    [
        (CODES + 2**53)[~GAPS],
        (CODES.astype(np.uint64) + np.uint64(2**63))[~GAPS],
        with_gaps(CODES.astype(object) + 2**70),
        np.ma.array(CODES - 2**62, mask=GAPS),
        pd.Series(with_gaps(CODES + 2**60), dtype="Int64"),
        pl.Series(with_gaps(CODES + 2**60)),
        pa.array(with_gaps(CODES + 2**60)),
    ],
)
def test_integers_above_2_to_the_53_stay_distinct(long):
    assert entropy(long) == pytest.approx(scipy_entropy(np.bincount(CODES[~GAPS])))


def test_the_ends_of_int64_are_two_labels():
    ends = np.array([2**63 - 1, -(2**63), 0, 2**32] * 5)
    assert entropy(ends) == pytest.approx(math.log(4))


@pytest.mark.parametrize("convert", [np.asarray, pd.Series, pl.Series, pa.array])
def test_numpy_allocates_no_copy_of_contiguous_numbers(convert):
    values = convert(np.arange(200_000.0) % 7)
    mutual_info(values, values, "mle")
    tracemalloc.start()
    mutual_info(values, values, "mle")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50_000


def test_options_reach_the_estimator_and_do_not_stick():
    default = mutual_info(NUMBERS, OTHER)
    assert mutual_info(NUMBERS, OTHER, k=9) != default
    assert mutual_info(NUMBERS, OTHER, k=np.int64(3)) == mutual_info(NUMBERS, OTHER) == default
    options = next(entry for entry in implementations() if entry["name"] == "ksg")["options"]
    assert {option["name"]: option["default"] for option in options}["k"] == "3"


@pytest.mark.parametrize(
    ("x", "y", "options", "error", "message"),
    [
        (NUMBERS, OTHER[:5], {}, ValueError, "expected 600 rows"),
        (NUMBERS, OTHER, {"estimator": "kgs"}, ValueError, 'did you mean "ksg"'),
        (NUMBERS, OTHER, {"k": 0}, ValueError, '"k" must be a whole number'),
        (NUMBERS, OTHER, {"kk": 3}, ValueError, 'no option "kk"'),
        (NUMBERS, OTHER, {"labels": "z"}, ValueError, "labels must be"),
        (NUMBERS, OTHER, {"threads": -1}, ValueError, "threads must be"),
        (WORDS, OTHER, {"estimator": "ksg"}, ValueError, "does not accept labels"),
        ([], [], {}, NoEstimate, "too few rows"),
        (np.array([], int), np.array([], int), {"labels": "both"}, NoEstimate, "too few rows"),
        ([1, 2, 3, 4, math.inf], [1, 2, 3, 4, 5], {}, NoEstimate, "infinite"),
        ("abc", "abd", {}, TypeError, "found str"),
        (None, OTHER, {}, TypeError, "found NoneType"),
        (NUMBERS * 1j, OTHER, {}, TypeError, "complex"),
        (np.zeros((2, 2, 2)), [1, 2], {}, ValueError, "shape"),
        ([[1, 2], [3]], [1, 2], {}, ValueError, "one width"),
        ([["a", "b"], ["c", "d"]], [1, 2], {}, TypeError, "must hold numbers"),
    ],
)
def test_bad_input_raises_an_ordinary_exception_that_names_the_cause(x, y, options, error, message):
    with pytest.raises(error, match=message):
        mutual_info(x, y, **options)
