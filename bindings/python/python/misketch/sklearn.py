"""For scikit-learn: a selector, a transformer that joins from a lake, and its two mutual information scores.

The scores take its arguments, for `SelectKBest` and its kin. Ties are counted, not broken with noise,
so a score depends on the data alone.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse
from sklearn.utils import check_random_state, check_X_y
from sklearn.utils.multiclass import check_classification_targets

from ._fitting import discrete_mask, jobs
from ._forward_selector import ForwardSelector
from ._lake_features import LakeFeatures
from ._native import NoEstimate, mutual_info

__all__ = ["ForwardSelector", "LakeFeatures", "mutual_info_classif", "mutual_info_regression"]


def mutual_info_regression(
    X: Any,
    y: Any,
    *,
    discrete_features: Any = "auto",
    n_neighbors: int = 3,
    copy: bool = True,
    random_state: Any = None,
    n_jobs: int | None = None,
) -> NDArray[np.float64]:
    """The mutual information of each column of `X` with a continuous target, in nats.

    `copy` and `random_state` have no effect: `X` is never changed, and nothing is random.
    """
    X, y = check_X_y(X, y, accept_sparse="csc", y_numeric=True)
    return _scores(X, y.astype(np.float64), False, discrete_features, n_neighbors, random_state, n_jobs)


def mutual_info_classif(
    X: Any,
    y: Any,
    *,
    discrete_features: Any = "auto",
    n_neighbors: int = 3,
    copy: bool = True,
    random_state: Any = None,
    n_jobs: int | None = None,
) -> NDArray[np.float64]:
    """The mutual information of each column of `X` with a target of classes, in nats.

    `copy` and `random_state` have no effect: `X` is never changed, and nothing is random.
    """
    check_classification_targets(y)
    X, y = check_X_y(X, y, accept_sparse="csc")
    classes = np.unique(y, return_inverse=True)[1]
    return _scores(X, classes, True, discrete_features, n_neighbors, random_state, n_jobs)


def _scores(
    X: Any, y: Any, classes: bool, discrete_features: Any, k: int, random_state: Any, n_jobs: int | None
) -> NDArray[np.float64]:
    check_random_state(random_state)
    if not isinstance(k, int | np.integer) or k < 1:
        raise ValueError(f"n_neighbors must be a whole number, at least 1, not {k!r}")
    discrete, sparse = discrete_mask(discrete_features, X), issparse(X)
    if sparse and not discrete.all():
        raise ValueError("a sparse X cannot have continuous features; pass X.toarray()")
    workers = min(jobs(n_jobs), len(discrete))
    threads = jobs(n_jobs) // workers

    def score(at: int) -> float:
        x = X[:, [at]].toarray()[:, 0] if sparse else X[:, at]
        if discrete[at] and classes:
            return mutual_info(x, y, "mle", labels="both", threads=threads)
        if not discrete[at] and not classes:
            return mutual_info(np.asarray(x, np.float64), y, "ksg", k=k, threads=threads)
        labels, values = (x, y) if discrete[at] else (y, np.asarray(x, np.float64))
        try:
            return mutual_info(labels, values, "dc-ksg", labels="x", k=k, threads=threads)
        except NoEstimate:
            # A column of IDs must not stop a selection among the others.
            if len(y) <= k:
                raise
            return 0.0

    if workers == 1:
        return np.array([score(at) for at in range(len(discrete))])
    with ThreadPoolExecutor(workers) as pool:
        return np.array(list(pool.map(score, range(len(discrete)))))
