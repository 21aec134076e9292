"""The HTML report in a real browser, and its SQL in a real database."""

import html
import json
import os
import re
import shlex
import shutil
import subprocess
from html.parser import HTMLParser

import duckdb
import numpy as np
import pandas as pd
import pytest

NAME = "x\"); DROP TABLE q; --</code><script>document.title='ran'</script>"
LABEL = "<img src=x onerror=\"document.title='ran'\">"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), {}
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)
        self.texts.setdefault(tag, []).append("")

    def handle_endtag(self, tag):
        self.tags.append("/")

    def handle_data(self, data):
        if self.tags and self.tags[-1] != "/":
            self.texts[self.tags[-1]][-1] += data


@pytest.fixture
def world(tmp_path, shell_env):
    keys = pd.Series(range(300))
    sites = "k" + keys.astype(str)
    query = pd.DataFrame({"k": [*sites, "absent"], "y": [*(keys + keys % 7), 0]})
    query.to_csv(tmp_path / "q.csv", index=False)
    lake = pd.DataFrame(
        {"the site": sites, NAME: (keys - 150) ** 2 / 4, "kind": (keys // 100).astype(str) + LABEL}
    )
    lake.loc[7, NAME] = None
    (tmp_path / "lake").mkdir()
    lake.loc[keys.repeat(1 + keys // 60)].to_csv(tmp_path / "lake" / "it's <b>.csv", index=False, na_rep="NA")

    def mi(command, *flags):
        query = ["q.csv", "--key", "k", "--target", "y", "--in", "lake"]
        subprocess.run(
            ["mi", command, *query, *flags], cwd=tmp_path, env=shell_env, check=True, capture_output=True
        )

    mi("search", "--report", "report.html")
    return tmp_path, mi


def test_chromium_shows_every_hit_and_runs_none_of_the_text(world):
    folder, _ = world
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "install Chromium"
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    flags = [
        "--headless",
        "--no-first-run",
        f"--user-data-dir={folder / 'profile'}",
        *(f"--disable-{name}" for name in quiet),
    ]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    command = [chromium, *flags, "--dump-dom", (folder / "report.html").as_uri()]
    page = Page(subprocess.run(command, check=True, capture_output=True, text=True, timeout=120).stdout)

    assert page.texts["title"] == ["What explains y"]
    assert sorted(page.texts["a"]) == sorted([NAME, "kind", "number of rows"])
    assert (
        not {"script", "img", "b", "link", "iframe"} & set(page.tags)
        and not {"src", "onerror"} & page.attributes
    )
    assert (page.tags.count("svg"), page.tags.count("circle")) == (3, 900)
    assert any(text.startswith("0<img src=") for text in page.texts["text"])


def test_the_sql_of_each_hit_gives_the_column_that_augment_writes(world, monkeypatch):
    folder, mi = world
    monkeypatch.chdir(folder)
    mi("augment", "--column", NAME, "--column", "kind", "--column", "*", "--out", "out.csv")
    written = pd.read_csv("out.csv").set_index("k")
    queries = [
        text for text in Page((folder / "report.html").read_text()).texts["code"] if text.startswith("SELECT")
    ]
    assert len(queries) == 3
    for query in queries:
        joined = duckdb.sql(query).df().set_index("k").loc[written.index]
        assert joined.iloc[:, -1].dropna().to_dict() == written[joined.columns[-1]].dropna().to_dict()


def test_the_commands_of_a_filled_selection_run(world, shell_env):
    folder, mi = world
    # No SQL stands for an aggregator that depends on the order of the rows.
    mi("search", "--select", "--fill", "--agg", "first", "--report", "filled.html")
    page = Page((folder / "filled.html").read_text())
    commands = [text for text in page.texts["code"] if text.startswith("mi augment q")]
    assert commands
    for command in commands:
        subprocess.run(command, shell=True, cwd=folder, env=shell_env, check=True, capture_output=True)
        assert pd.read_csv(folder / "joined.csv").shape == (301, 3)


def test_each_snippet_gives_the_column_of_augment_with_dialect_grain_lag_and_indicator(
    tmp_path, shell_env, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(1)
    days = pd.date_range("2021-01-01", periods=200)
    x = rng.uniform(10, 30, 200).round(1)
    pd.DataFrame({"day": days.strftime("%d/%m/%Y"), "y": np.roll(x, 1)}).to_csv("q.csv", index=False)
    os.mkdir("lake")
    twice = pd.DataFrame({"at": days.repeat(2) + pd.to_timedelta([6, 18] * 200, "h"), "x": x.repeat(2)})
    twice.loc[::10, "x"] = -9999
    (tmp_path / "lake" / "titled.csv").write_text(
        "Table 1;\nSource: none;\n" + twice.to_csv(index=False, sep=";", decimal=",")
    )
    long = pd.DataFrame({"day": days, "rain": x + 1, "people": rng.uniform(1e3, 1e4, 200).round()})
    long.melt("day", var_name="indicator").to_csv("lake/long.csv", index=False)
    pd.DataFrame({"day": days.date, "typed": 2 * x}).to_parquet("lake/typed.parquet")
    marked = [f"{value}{' p' * (at % 3 == 0)}" for at, value in enumerate(x)]
    pd.DataFrame({"day": days, "it's": marked}).to_csv("lake/marked.csv", index=False)

    def run(command):
        return subprocess.run(command, shell=True, env=shell_env, check=True, capture_output=True).stdout

    flags = "q.csv --key day --target y --in lake --lag 1"
    hits = json.loads(run(f"mi search {flags} --report r.html --format json"))["hits"]
    page = Page((tmp_path / "r.html").read_text())
    snippets = [text for text in page.texts["code"] if text.startswith(("SELECT", "mi augment q"))]
    assert sorted(snippet[:2] for snippet in snippets) == ["SE", "SE", "SE", "mi"]
    assert page.tags.count("svg") == 8
    legends = re.findall(r'<g class="legend">(.*?)</g>', (tmp_path / "r.html").read_text())
    assert len(legends) == 4
    for hit, legend in zip(hits, legends, strict=True):
        (_, target), (_, column) = entries = re.findall(r'<path class="(\w+)".*?<text.*?>(.*?)<', legend)
        assert [line for line, _ in entries] == ["median", "series"]
        assert target == "y" and html.unescape(column).startswith(hit["column"])
    for hit, snippet in zip(hits, snippets, strict=True):
        column = f"{hit['table']}:{'rain' if hit['where'] else hit['column']}"
        run(f"mi augment {flags} --column {shlex.quote(column)} --out out.csv")
        written = pd.read_csv("out.csv").set_index("day")
        if snippet.startswith("mi"):
            run(snippet)
        joined = pd.read_csv("joined.csv") if snippet.startswith("mi") else duckdb.sql(snippet).df()
        got = joined.set_index("day").loc[written.index].iloc[:, -1]
        assert written.iloc[:, -1].count() == 199
        assert got.to_numpy() == pytest.approx(written.iloc[:, -1].to_numpy(), nan_ok=True)
