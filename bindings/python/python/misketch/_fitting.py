"""scikit-learn's arguments in misketch's terms."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse

from . import _columns

# A target of integers with at most so many values is taken for classes.
_MOST_CLASSES = 20


def cells(values: Any, as_labels: bool) -> NDArray[Any]:
    """A column as floats, or as text that a table reader cannot take for anything but labels."""
    found = _columns.column(values, as_labels, named=True)
    if isinstance(found, _columns.Coded):
        return np.array([*(f"c{code}" for code in range(len(found.distinct or ()))), None], object)[
            found.codes
        ]
    if found.ndim != 1:
        raise ValueError(f"expected one column, found an array of shape {found.shape}")
    return found


def matrix(X: Any) -> NDArray[Any]:
    """An `X` that is no frame, as an array with rows and columns. The errors are in scikit-learn's words."""
    found = np.array(X, object) if isinstance(X, list | tuple) else np.asarray(X)
    if found.ndim != 2 or not len(found):
        raise ValueError(f"expected X to have rows and columns, found an array of shape {found.shape}")
    if not found.size:
        raise ValueError(f"X has 0 feature(s) (shape={found.shape}) while a minimum of 1 is required.")
    if found.dtype.kind == "c":
        raise ValueError("Complex data not supported; pass the real and imaginary parts as columns")
    return found


def check_names(step: str, names: list[str], fitted: list[str]) -> None:
    """Fails, in scikit-learn's words, unless `X` has the columns that the step was `fitted` with."""
    if names == fitted:
        return
    lines = ["The feature names should match those that were passed during fit."]
    if unseen := sorted({*names} - {*fitted}):
        lines += ["Feature names unseen at fit time:", *(f"- {name}" for name in unseen)]
    if missing := sorted({*fitted} - {*names}):
        lines += ["Feature names seen at fit time, yet now missing:", *(f"- {name}" for name in missing)]
    if not unseen and not missing:
        lines += ["Feature names must be in the same order as they were in fit."]
    if len(names) != len(fitted):
        lines += [f"X has {len(names)} features, but {step} is expecting {len(fitted)} features as input."]
    raise ValueError("\n".join([*lines, f"X has the columns {names}, but in fit it had {fitted}"]))


def target(y: Any, rows: int, discrete: object) -> NDArray[Any]:
    """The `cells` of a target, given the argument `discrete_target`."""
    if y is None:
        raise ValueError("selecting columns requires y to be passed, but the target y is None")
    if discrete == "auto":
        given = np.asarray(y)
        discrete = given.dtype.kind in "iu" and len(np.unique(given)) <= _MOST_CLASSES
    elif not isinstance(discrete, bool | np.bool_):
        raise ValueError(f"discrete_target must be 'auto', True or False, not {discrete!r}")
    found = cells(y, bool(discrete))
    if len(found) != rows:
        raise ValueError(f"X has {rows} rows and y has {len(found)}")
    return found


def discrete_mask(given: Any, X: Any) -> NDArray[np.bool_]:
    """The columns that `discrete_features` declares discrete."""
    count = X.shape[1]
    if isinstance(given, str) and given != "auto":
        raise ValueError(f"discrete_features must be 'auto', a bool, a mask or positions, not {given!r}")
    if isinstance(given, str | bool | np.bool_):
        return np.full(count, issparse(X) if isinstance(given, str) else given)
    chosen, mask = np.asarray(given), np.zeros(count, bool)
    if chosen.dtype == bool and chosen.shape != (count,):
        raise ValueError(f"expected a mask of {count} discrete_features, found one of shape {chosen.shape}")
    if chosen.size:
        mask[chosen] = True
    return mask


def jobs(n_jobs: int | None) -> int:
    """The number of threads that `n_jobs` stands for."""
    if n_jobs == 0:
        raise ValueError("n_jobs must not be 0; use None for one thread and -1 for all cores")
    return 1 if n_jobs is None else n_jobs if n_jobs > 0 else max((os.cpu_count() or 1) + 1 + n_jobs, 1)
