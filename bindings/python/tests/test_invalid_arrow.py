"""Arrow data that breaks the format's rules raises an error, wherever it enters."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import misketch

ROWS = 64
NUMBERS = np.arange(ROWS) / 3


def spoiled(array, buffer, dtype, at, value):
    """PyArrow checks some of what it builds, so the buffer is changed afterwards."""
    buffers = [part and pa.py_buffer(bytearray(part)) for part in array.buffers()]
    if pa.types.is_dictionary(array.type):
        array = pa.DictionaryArray.from_buffers(array.type, ROWS, buffers, array.dictionary)
    elif pa.types.is_list(array.type):
        array = pa.Array.from_buffers(array.type, ROWS, buffers[:2], children=[array.values])
    else:
        array = pa.Array.from_buffers(array.type, ROWS, buffers)
    np.frombuffer(buffers[buffer], dtype)[at] = value
    return array


def text(kind="string", first="first of the keys"):
    return pa.array([first, *(f"a rather long key {row}" for row in range(1, ROWS))], kind)


INVALID = {
    "utf8": lambda: spoiled(text(), 2, np.uint8, 40, 0xFF),
    "large_utf8": lambda: spoiled(text("large_string"), 2, np.uint8, 40, 0xFF),
    "view_utf8": lambda: spoiled(text("string_view"), 2, np.uint8, 45, 0xFF),
    "split_character": lambda: spoiled(text(first="é"), 1, np.int32, 1, 1),
    "far_offset": lambda: spoiled(text(), 1, np.int32, 5, 2**30),
    "far_offset_beside_null": lambda: spoiled(text(first=None), 1, np.int32, 5, 2**30),
    "negative_offset": lambda: spoiled(text("large_string"), 1, np.int64, 5, -(2**40)),
    "chunk": lambda: pa.chunked_array([text()[:0], spoiled(text(), 1, np.int32, 5, 2**30)]),
    "view_buffer": lambda: spoiled(text("string_view"), 1, np.int32, 6, 2**20),
    "dictionary_key": lambda: spoiled(text().dictionary_encode(), 1, np.int32, 5, 2**30),
    "dictionary_utf8": lambda: pa.DictionaryArray.from_arrays(np.arange(ROWS), INVALID["utf8"]()),
    "list_offset": lambda: spoiled(pa.array([[1.0, row] for row in range(ROWS)]), 1, np.int32, 5, 2**30),
}


def holders(fault):
    """The invalid column, and a table with it, in each library that takes it without looking."""
    array = INVALID[fault]()
    table = pa.table({"bad": array, "id": range(ROWS), "y": NUMBERS})
    yield array, table
    frame = table.to_pandas(types_mapper=pd.ArrowDtype)
    yield frame["bad"], frame
    if fault in ("large_utf8", "negative_offset"):
        series = pd.Series(pd.arrays.ArrowStringArray(array))
        yield series, frame.assign(bad=series)
    if fault in ("utf8", "view_utf8"):
        frame = pl.from_arrow(table)
        yield frame["bad"], frame


def calls(column, table, out):
    good = pa.table({"id": range(ROWS), "y": NUMBERS})
    sketcher = misketch.Sketcher()
    yield lambda: misketch.mutual_info(column, NUMBERS)
    yield lambda: misketch.mutual_info(table, NUMBERS)
    yield lambda: misketch.entropy(column)
    yield lambda: misketch.key_adjusted(column, NUMBERS, NUMBERS)
    yield lambda: misketch.key_adjusted((column, NUMBERS), NUMBERS, NUMBERS)
    yield lambda: sketcher.target().push(column, NUMBERS)
    yield lambda: sketcher.target().push(NUMBERS, column)
    yield lambda: sketcher.candidate().push(NUMBERS, {"x": column})
    yield lambda: misketch.search(table, "bad", "y", good)
    yield lambda: misketch.search(table, "id", "bad", good)
    yield lambda: misketch.estimate(good, table, "id", "y", "bad")
    yield lambda: misketch.augment(table, "id", "y", good, out=f"{out}/richer.parquet")


@pytest.mark.parametrize("fault", INVALID)
def test_an_invalid_array_is_an_error_by_every_path(fault, tmp_path):
    for column, table in holders(fault):
        for call in calls(column, table, tmp_path):
            with pytest.raises(ValueError, match="(?i)valid|UTF-8|offsets"):
                call()


def test_a_last_offset_beyond_the_text_is_an_error(tmp_path):
    array = spoiled(text("large_string"), 1, np.int64, 0, 0)
    table = pa.table({"bad": array, "id": range(ROWS), "y": NUMBERS})
    frame = table.to_pandas(types_mapper=pd.ArrowDtype)
    np.frombuffer(array.buffers()[1], np.int64)[ROWS] = 2**40
    for call in [*calls(array, table, tmp_path), *calls(frame["bad"], frame, tmp_path)]:
        with pytest.raises(ValueError, match="not valid"):
            call()


def test_an_invalid_table_of_a_lake_is_skipped(tmp_path):
    good = pa.table({"id": range(ROWS), "y": NUMBERS})
    lake = {"bad": pa.table({"id": range(ROWS), "x": INVALID["utf8"]()}), "good": good}
    for result in misketch.search(good, "id", "y", lake), misketch.index(lake, tmp_path / "index"):
        assert [skip.table for skip in result.skipped] == ["bad"]
