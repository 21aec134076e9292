"""Runs `mi` with the laplace plugin and the C example plugin, and compares with closed forms.

Usage: check_cli_plugins.py BUILD_FOLDER, in a scratch folder that holds libgaussian.so.
"""

import json
import math
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

BUILT = Path(sys.argv[1])
LAPLACE = f"--plugin={BUILT / 'libmi_laplace.so'}"


def mi(words: str, *more: str, status: int = 0) -> Any:
    """The JSON that a command prints, or its standard error if it is to fail."""
    command = [str(BUILT / "mi"), *words.split(), *more, "--format=json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status, (command, done.returncode, done.stderr)
    return done.stdout + done.stderr if status else json.loads(done.stdout)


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


if __name__ == "__main__":
    main()
