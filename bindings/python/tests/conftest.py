import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def taxi():
    return ROOT / "examples" / "taxi.csv"


@pytest.fixture(scope="session")
def lake():
    return ROOT / "examples" / "lake"


@pytest.fixture(scope="session")
def built():
    """Finds a product of `cargo build --workspace`, in MISKETCH_BUILT or else target/release."""

    def find(*names):
        folder = Path(os.environ.get("MISKETCH_BUILT", ROOT / "target" / "release"))
        found = [folder / name for name in names if (folder / name).exists()]
        assert found, f"{folder} has no {names[0]}; run cargo build --release --workspace"
        return found[0]

    return find


@pytest.fixture(scope="session")
def run_python():
    """Runs code in a fresh interpreter and returns what it printed."""

    def run(code, *arguments):
        command = [sys.executable, "-c", code, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run


@pytest.fixture(scope="session")
def c_plugin(tmp_path_factory):
    """Compiles a C plugin, given by its path in mi-plugins."""

    def compiled(source, *more):
        out = tmp_path_factory.mktemp("plugin") / "plugin.so"
        flags = ["-shared", "-fPIC", "-I", ROOT / "include", "-o", out, *more]
        subprocess.run(["cc", *flags, ROOT / "mi-plugins" / source, "-lm"], check=True)
        return out

    return compiled


@pytest.fixture(scope="session")
def spark():
    """One cluster for all files: the JVM outlives a cluster, and keeps the folders of the first."""
    from cluster import local_cluster

    with local_cluster() as session:
        yield session
