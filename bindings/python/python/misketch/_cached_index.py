"""An index that stays open between searches."""

from __future__ import annotations

import os
from typing import Any

from . import _native


class CachedIndex(os.PathLike[str]):
    """The index at `path`, held open as the `lake` of many searches, which threads may run at once.

    It keeps in memory the sketches that they read, so that later ones on the same keys, as for another
    target, take less time. They see the index as it was when it was opened.

    Anywhere else it stands for its absolute path. Only that is pickled, and the index is opened again when it
    is first used. A copy, such as scikit-learn's `clone` makes, is the same object.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = os.path.join(os.getcwd(), os.path.expanduser(path))
        self._lake: _native.Lake | None = None
        self._opened()

    def _opened(self) -> _native.Lake:
        if self._lake is None:
            self._lake = _native.Lake.open_cached(self._path)
        return self._lake

    def __fspath__(self) -> str:
        return self._path

    def __repr__(self) -> str:
        return f"CachedIndex({self._path!r})"

    def __getstate__(self) -> str:
        return self._path

    def __setstate__(self, path: str) -> None:
        # A model must load even if its index has moved, so that it can be given another.
        self._path, self._lake = path, None

    def __copy__(self) -> CachedIndex:
        return self

    def __deepcopy__(self, memo: Any) -> CachedIndex:
        return self
