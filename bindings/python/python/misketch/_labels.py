"""The categories that `LakeFeatures` gives a column of labels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import NamedTuple

# scikit-learn's HistGradientBoosting takes no more.
MOST_CATEGORIES = 255


class Categories(NamedTuple):
    """The labels that a column may have. Any other becomes `pool`, which is one of them, or else missing."""

    labels: list[str]
    pool: str | None = None

    @classmethod
    def of(cls, cells: Iterable[str | None]) -> Categories:
        """The labels of the cells, or if those are too many the most frequent and a pool."""
        counts = Counter(cell for cell in cells if cell is not None)
        labels = sorted(counts)
        if len(labels) <= MOST_CATEGORIES:
            return cls(labels)
        frequent = sorted(labels, key=lambda label: -counts[label])[: MOST_CATEGORIES - 1]
        pool = next(name for name in numbered("other") if name not in counts)
        return cls([*sorted(frequent), pool], pool)

    def restrict(self, cells: Iterable[str | None]) -> list[str | None]:
        """The cells, with none but these labels."""
        known = {None, *self.labels}
        return [cell if cell in known else self.pool for cell in cells]


def numbered(name: str) -> Iterator[str]:
    """A name, and then the same with 2, 3 and so on."""
    return chain([name], (f"{name}_{copy}" for copy in count(2)))
