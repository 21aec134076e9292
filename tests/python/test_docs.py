"""The `console` blocks of the docs are real: each command is run, and must print what the page shows.

With UPDATE_DOCS=1 the pages are rewritten to what the commands print.
"""

import os
import re
import subprocess
import sys

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "examples" / "README.md"]
BLOCK = re.compile(r"^```console\n(.*?)^```$", re.DOTALL | re.MULTILINE)
# The size of an index depends on the paths that it records, and far digits on the C library.
UNSTABLE = re.compile(r"[\d.]+ [KM]iB|(?<=\.\d{6})\d+")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console\n$ " in page.read_text()], ids=lambda page: page.name
)
def test_commands_print_what_the_page_shows(page, tmp_path, built, shell_env):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "target").mkdir()
    (tmp_path / "target" / "release").symlink_to(built)

    def output(command):
        command = command.replace("cargo run -q --bin mi --", "mi")
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command], cwd=tmp_path, env=shell_env, check=False, **pipes
        )
        assert done.returncode == 0, done.stdout
        return done.stdout

    def rerun(block):
        commands = [line for line in block[1].splitlines() if line.startswith("$ ")]
        return "```console\n" + "".join(f"{line}\n{output(line[2:])}" for line in commands) + "```"

    shown = page.read_text()
    printed = BLOCK.sub(rerun, shown)
    if os.environ.get("UPDATE_DOCS"):
        page.write_text(printed)
    else:
        assert UNSTABLE.sub("", printed) == UNSTABLE.sub("", shown)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"^```.*?^```$|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)$", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_example_lake_is_what_its_generator_writes(tmp_path):
    subprocess.run([sys.executable, ROOT / "examples" / "generate.py", tmp_path], check=True)
    written = {path.relative_to(tmp_path): path.read_bytes() for path in tmp_path.rglob("*.csv")}
    assert written == {
        path.relative_to(ROOT / "examples"): path.read_bytes() for path in (ROOT / "examples").rglob("*.csv")
    }
