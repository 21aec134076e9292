"""What the benchmarks share: the binary, timing, and Markdown output."""

import json
import os
import platform
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"


def mi(*arguments: object, threads: int = 2) -> Any:
    """Runs the release binary, and returns its JSON."""
    command: list[str | Path] = [
        RELEASE / "mi",
        *map(str, arguments),
        "--threads",
        str(threads),
        "--format",
        "json",
    ]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def seconds(work: Callable[[], object]) -> float:
    """The wall time of one call."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(works: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The median time of each piece of work. They take turns, so a slow spell costs them alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def peak_megabytes(*command: object) -> tuple[float, float, str]:
    """The wall time, the peak resident memory and the output of a command.

    A small intermediate process starts it, because a child inherits its parent's peak.
    """
    timed, start = ["/usr/bin/time", "-f", "%M", *map(str, command)], time.perf_counter()
    done = subprocess.run(timed, check=True, capture_output=True, text=True)
    return time.perf_counter() - start, int(done.stderr.split()[-1]) * 1024 / 1e6, done.stdout


def require(holds: object, claim: str) -> None:
    """Stops the benchmark if one of its answers is wrong: a fast wrong answer is no result."""
    if not holds:
        raise SystemExit(f"wrong answer: expected that {claim}")


def duration(value: float) -> str:
    """A time with three significant digits and a fitting unit."""
    unit, scale = next((unit, scale) for unit, scale in (("s", 1), ("ms", 1e-3), ("µs", 0)) if value >= scale)
    return f"{float(f'{value / (scale or 1e-6):.3g}'):g} {unit}"


def verdict(met: bool) -> str:
    """The word for a target."""
    return "met" if met else "**missed**"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, row by row."""
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header), flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def machine(*packages: str) -> None:
    """Prints the hardware and the versions of the peers."""
    from importlib.metadata import version

    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    peers = ", ".join(f"{package} {version(package)}" for package in packages)
    print(f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores; {peers}\n")
