"""Errors, warnings and reasons name Python's arguments, and leave users' names alone."""

import re

import pyarrow as pa
import pytest

import misketch

ODD = "a --exact `mi index` b"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"read": {"decimal": "--all"}}, '`read["decimal"]` takes point or comma, not "--all"'),
        ({"key_rules": "strict"}, "`key_rules` takes loose or exact"),
        ({"columns": "absent"}, "`misketch.search(all=True)` lists"),
        ({"target": ODD}, f'has no column "{ODD}"'),
    ],
)
def test_an_error_names_keywords(taxi, lake, arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        misketch.augment(**{"table": taxi, "key": "zip", "target": "trips", "lake": lake} | arguments)


def test_an_error_keeps_its_path(tmp_path):
    with pytest.raises(FileNotFoundError, match=ODD):
        misketch.info(tmp_path / ODD)


def test_a_reason_names_keywords(lake):
    reason = misketch.search(pa.table({"k": ["a", "b"], "y": [1, 2]}), "k", "y", lake).reason
    assert "`misketch.info()`" in reason and "`right_key`" in reason and "--" not in reason


def test_a_warning_names_keywords_and_keeps_its_table_and_column(tmp_path):
    path = tmp_path / f"{ODD}.csv"
    path.write_text(
        f"id,{ODD}\n" + "".join(f"{row},0{row % 9 + 1}/0{row % 7 + 1}/2020\n" for row in range(63))
    )
    with pytest.warns(misketch.TableWarning, match='`read={"date_order": "dmy"}`') as caught:
        result = misketch.estimate(path, path, "id", "id", ODD)
    assert str(caught[0].message) in result.warnings and str(caught[0].message).count(ODD) == 2
    assert any("date_order" in warning for warning in misketch.info(path)["warnings"])
