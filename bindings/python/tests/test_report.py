import html
import pickle
import re
import subprocess

import pandas as pd
import pytest

import misketch


def test_the_report_is_the_page_of_the_command(taxi, lake, built, tmp_path):
    page = tmp_path / "page.html"
    flags = ["--key", "zip", "--target", "trips", "--in", lake, "--report", page]
    subprocess.run([built("mi"), "search", taxi, *flags], check=True, capture_output=True)
    found = misketch.search(taxi, "zip", "trips", lake, report=True)
    assert found.to_html() == pickle.loads(pickle.dumps(found)).to_html() == page.read_text()
    assert misketch.augment(taxi, "zip", "trips", lake, report=True).to_html() == page.read_text()


def test_a_frame_gets_plots_and_a_name_that_augment_takes_in_place_of_sql(taxi, lake):
    asked = pd.read_csv(taxi), "zip", "trips", lake
    found = misketch.search(*asked, report=True)
    names = re.findall(r"name the column\n(.*)</code>", found.to_html())
    assert found.to_html().count("<svg") == len(names) == len(found) > 0
    added = misketch.augment(*asked, columns=[html.unescape(name) for name in names]).added
    assert [column.column for column in added] == [hit.column for hit in found]


def test_a_report_must_be_asked_for_and_changes_no_result(taxi, lake):
    found = misketch.search(taxi, "zip", "trips", lake)
    assert found == misketch.search(taxi, "zip", "trips", lake, report=True)
    with pytest.raises(ValueError, match="pass report=True"):
        found.to_html()
    with pytest.raises(ValueError, match="report.* takes true or false"):
        misketch.search(taxi, "zip", "trips", lake, report="page.html")
