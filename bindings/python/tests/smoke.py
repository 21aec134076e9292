"""Searches the example lake, given its folder, from a fresh environment that has only NumPy."""

import importlib.util
import sys
from pathlib import Path

import misketch

package, examples = Path(misketch.__file__).parent, Path(sys.argv[1])
assert package.is_relative_to(sys.prefix), package
assert importlib.util.find_spec("pyarrow") is None
assert (package / "py.typed").exists() and (package / "_native.pyi").exists()

found = misketch.search(examples / "taxi.csv", "zip", "trips", examples / "lake")
print(found)
assert found[0].column == "borough"
assert misketch.mutual_info(list("aabb"), list("xxyy")) > 0.69
