"""The JSON and the report that C gets are those of the command."""

import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TAXI, LAKE = ROOT / "examples" / "taxi.csv", ROOT / "examples" / "lake"
PEOPLE = LAKE / "demographics.csv"


def test_c_gets_the_json_and_the_report_of_the_command(built: Path, tmp_path: Path) -> None:
    def run(*command: str | Path) -> str:
        env = {**os.environ, "LD_LIBRARY_PATH": str(tmp_path)}
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True)

    for name in ("libmisketch.so", "libmisketch.so.1"):
        (tmp_path / name).symlink_to(built / "libmisketch.so")
    run("cc", "-I", ROOT / "include", ROOT / "tests" / "c" / "json.c", "-L.", "-lmisketch", "-o", "json")
    asked = ["--key", "zip", "--target", "trips"]
    commands: list[list[str | Path]] = [
        ["search", TAXI, *asked, "--in", LAKE, "--report", "page.html"],
        ["estimate", TAXI, PEOPLE, *asked, "--feature", "population", "--right-key", "zip_code"],
        ["augment", TAXI, *asked, "--in", LAKE, "--out", "out.parquet", "--save-plan", "plan.json"],
        ["apply", "plan.json", TAXI, "--out", "out.parquet"],
        ["index", LAKE, "--out", "mi.index", "--threads", "1"],
        ["info", PEOPLE],
        ["info", "c.index"],
    ]
    *results, page = run("./json", TAXI, LAKE, PEOPLE).split("\n", len(commands))
    for result, command in zip(results, commands, strict=True):
        assert json.loads(result) == json.loads(run(built / "mi", *command, "--format", "json")), command[0]
    assert "SELECT" in page and page == (tmp_path / "page.html").read_text()
