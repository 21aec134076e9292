"""The mutual information of every pair of a frame's columns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._columns import given_columns
from ._validate import library


def mutual_info_matrix(
    frame: Any,
    estimator: str = "auto",
    *,
    labels: str | Iterable[Hashable] = (),
    fill: float | None = None,
    options: Mapping[str, object] | None = None,
    threads: int | None = None,
    **keywords: object,
) -> Any:
    """`mutual_info` of every pair of columns, in parallel. The diagonal has each column against itself.

    `frame` is a data frame, a mapping of names to columns, or a 2-D array. The result is a pandas frame
    for a pandas frame, and otherwise an array in the order of the columns. `labels` names the columns whose
    numbers are codes. Each pair uses the rows that have both values. One that has no estimate raises
    `NoEstimate`, unless `fill` gives it a value. The other arguments are those of `mutual_info`.
    """
    names, columns = _named_columns(frame)
    coded = [labels] if isinstance(labels, str) else list(labels)
    for name in coded:
        if name not in names:
            raise ValueError(f"labels names {name!r}, which is not a column of the frame")
    named = [(repr(name), column, name in coded) for name, column in zip(names, columns, strict=True)]
    matrix = _native.matrix(named, estimator, {**(options or {}), **keywords}, fill, threads)
    if library(frame) == "pandas":
        return type(frame)(matrix, index=frame.columns, columns=frame.columns)
    return matrix


def _named_columns(frame: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(frame, Mapping):
        return list(frame), list(frame.values())
    if isinstance(frame, np.ndarray) and frame.ndim == 2:
        return list(range(frame.shape[1])), list(frame.T.copy())
    names = getattr(frame, "column_names" if library(frame) == "pyarrow" else "columns", None)
    if names is None or library(frame) not in ("pandas", "polars", "pyarrow"):
        expected = "a data frame, a mapping of names to columns, or a 2-D array"
        raise TypeError(f"expected {expected}, found {type(frame).__name__}")
    return list(names), given_columns(frame, len(frame))
