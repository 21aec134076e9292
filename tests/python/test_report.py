"""The HTML report in a real browser, and its SQL in a real database."""

import os
import shutil
import subprocess
from html.parser import HTMLParser

import duckdb
import pandas as pd
import pytest

NAME = "x\"); DROP TABLE q; --</code><script>document.title='ran'</script>"
LABEL = "<img src=x onerror=\"document.title='ran'\">"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), {}
        self.feed(html)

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
    written = pd.read_csv("out.csv").set_index("k").rename(columns={"it's <b>_rows": "rows"})
    queries = [
        text for text in Page((folder / "report.html").read_text()).texts["code"] if text.startswith("SELECT")
    ]
    assert len(queries) == 3
    for query in queries:
        joined = duckdb.sql(query).df().set_index("k").loc[written.index]
        assert joined.iloc[:, -1].dropna().to_dict() == written[joined.columns[-1]].dropna().to_dict()
