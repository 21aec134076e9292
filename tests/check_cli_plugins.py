"""Runs `mi` with the example plugins and with faulty ones, and compares with closed forms.

Usage: check_cli_plugins.py BUILD_FOLDER, in a scratch folder that holds libgaussian.so.
"""

import json
import math
import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
BUILT = Path(sys.argv[1])
LAPLACE = f"--plugin={BUILT / 'libmi_laplace.so'}"


def mi(words: str, *more: str, status: int = 0) -> Any:
    """The JSON that a command prints, or its standard error if it is to fail."""
    command = [str(BUILT / "mi"), *words.split(), *more, "--format=json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status, (command, done.returncode, done.stderr)
    return done.stdout + done.stderr if status else json.loads(done.stdout)


def compiled(source: str, spoil: str = "") -> str:
    """The flag that loads a C plugin."""
    flags = ["-shared", "-fPIC", f"-I{ROOT / 'include'}", f"-DSPOIL={spoil}", "-lm", "-o", "compiled.so"]
    subprocess.run([os.environ.get("CC", "cc"), ROOT / "mi-plugins" / source, *flags], check=True)
    return "--plugin=compiled.so"


def check_all_roles() -> None:
    """`mi check` covers every role, and outlives a plugin that does not."""
    checks = mi("check -o half-life=10", compiled("c/extras.c"))["checks"]
    subjects = {(check["role"], check["subject"]) for check in checks if check["outcome"] == "passed"}
    assert subjects == {("hasher", "xxh64"), ("sampler", "whole-keys"), ("aggregator", "ewma")}, checks
    assert "at least 0.1" in mi("check -o half-life=0", compiled("c/extras.c"), status=2)

    flawed = compiled("tests/plugins/flawed.c")
    for flaw, end in [
        ("crashes", "it crashed"),
        ("exits", "it ended the process"),
        ("hangs", "did not finish"),
    ]:
        failed = mi(f"check --hasher flawed --agg flawed --timeout 2 -o flaw={flaw}", flawed, status=1)
        assert end in failed and "merged parts gave the result of one pass" in failed, failed
    mistaken = compiled("tests/plugins/flawed.c", "estimator.kinds = 0; estimator.pairs = MISKETCH_NUMBERS")
    assert "write .kinds = MISKETCH_NUMBERS" in mi("check --estimator flawed", mistaken, status=1)
    on_loading = compiled("tests/plugins/flawed.c", "raise(SIGKILL)")
    assert "while it was being loaded" in mi("check", on_loading, status=1)


def main() -> None:
    """Runs the check."""
    xs = [key + 7.5 * (key % 5) for key in range(100)]
    Path("lake").mkdir()
    Path("left.csv").write_text("id,side,y\n" + "".join(f"k{k},{'ab'[k % 2]},{k}.5\n" for k in range(100)))
    rows = (f"k{k},{'pq'[k % 2]},{'uv'[k % 2 or k < 30]},{xs[k]}\n" for k in range(100))
    Path("lake/right.csv").write_text("id,copy,blurred,x\n" + "".join(rows))

    # Two cells of 50 rows and two empty ones, each with 0.5 added.
    smoothed = sum(2 * cell / 102 * math.log(4 * cell / 102) for cell in (50.5, 0.5))
    estimate = "estimate left.csv lake/right.csv --key id"
    found = mi(f"{estimate} --target side --feature copy --estimator laplace -o alpha=0.5", LAPLACE)
    assert found["estimator"] == "laplace" and math.isclose(found["mi"], smoothed), found

    search = (
        "search left.csv --key id --target side --in lake --all --sort mi --estimator laplace -o alpha=0.5"
    )
    hits = mi(search, LAPLACE)["hits"]
    assert hits[0]["column"] == "copy" and math.isclose(hits[0]["mi"], smoothed), hits
    assert [hit["mi"] for hit in hits] == sorted((hit["mi"] for hit in hits), reverse=True), hits

    gaussian = "--plugin libgaussian.so --estimator gaussian"
    r = statistics.correlation(xs, range(100))
    assert math.isclose(mi(f"{estimate} --target y --feature x {gaussian}")["mi"], -0.5 * math.log(1 - r * r))

    assert "laplace" in str(mi("list", LAPLACE)) and "laplace" not in str(mi("list"))
    assert "passed" in str(mi(f"check {gaussian}"))
    pearson = f"--plugin={BUILT / 'libpearson.so'}"
    checks = mi("check --plugin libgaussian.so -o alpha=0.5", LAPLACE, pearson)["checks"]
    assert {check["estimator"] for check in checks} == {"gaussian", "laplace", "pearson"}, checks
    assert "alpha" in mi("check -o alpha=-1", pearson, LAPLACE, status=2)
    failed = mi("check", f"--plugin={BUILT / 'libmi_test_plugin.so'}", status=1)
    assert "panicked" in failed and '"plugin-ksg"' in failed and 'error: "faulty" failed' in failed, failed
    assert "not a shared library" in mi("list --plugin left.csv", status=1)
    check_all_roles()


if __name__ == "__main__":
    main()
