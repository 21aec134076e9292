import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def shell_env():
    """An environment in which `mi` is the release build and `python3` is this interpreter."""
    binary = Path(os.environ.get("MI", ROOT / "target" / "release" / "mi")).resolve()
    assert binary.exists(), "run cargo build --release first"
    path = os.pathsep.join([str(binary.parent), str(Path(sys.executable).parent), os.environ["PATH"]])
    return {**os.environ, "PATH": path, "PYTHONDONTWRITEBYTECODE": "1"}
