"""Finds the order of a key that is given as arrays."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ._columns import Array, Coded, column, split_key

_WHOLE = re.compile(r"[+-]?\d{1,18}")
_TIME = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d(:\d\d(:\d\d(\.\d+)?)?)?)?)?")
_UNITS = ("Y", "3M", "M", "D", "h", "m", "s", "ms", "us")


def key_positions(key: Any) -> list[tuple[bool, list[float]] | None]:
    """For each part that has an order, whether it is a time, and each row's position."""
    parts = [_positions(part) for part in split_key(key)]
    if not any(parts):
        raise ValueError(
            "in_order needs a key with a part that holds whole numbers, times, or dates written as 2024-01-31"
        )
    return parts


def _positions(values: Any) -> tuple[bool, list[float]] | None:
    coded = column(values, as_labels=True, named=True)
    assert isinstance(coded, Coded)
    names = [name.strip() for name in coded.distinct or ()]
    for is_time, pattern in ((False, _WHOLE), (True, _TIME)):
        fits = np.array([bool(pattern.fullmatch(name)) for name in names])
        # As in a table, a few stray keys do not cost the others their order.
        if names and fits.mean() >= 0.9:
            kept = np.array(names)[fits]
            # The last is that of a missing key.
            positions = np.full(len(names) + 1, np.nan)
            positions[:-1][fits] = _periods(kept.astype("datetime64[us]")) if is_time else kept.astype(float)
            return is_time, positions[coded.codes].tolist()
    return None


def _periods(times: Array) -> Array:
    """Times as counts of the longest period that keeps them apart."""
    distinct = len(np.unique(times))
    counts = (times.astype(f"datetime64[{unit}]").astype(np.int64) for unit in _UNITS)
    return next(periods for periods in counts if len(np.unique(periods)) == distinct)
