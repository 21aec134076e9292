import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def built() -> Path:
    """The folder of the release build, or of the command that MI names."""
    binary = Path(os.environ.get("MI", ROOT / "target" / "release" / "mi")).resolve()
    assert binary.exists(), "run cargo build --release first"
    return binary.parent


@pytest.fixture
def shell_env(built):
    """An environment in which `mi` is the release build and `python3` is this interpreter."""
    path = os.pathsep.join([str(built), str(Path(sys.executable).parent), os.environ["PATH"]])
    return {**os.environ, "PATH": path, "PYTHONDONTWRITEBYTECODE": "1"}
