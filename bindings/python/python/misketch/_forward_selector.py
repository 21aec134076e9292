"""Selects among the columns of an ordinary `X`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted

from . import _arguments, _columns, _fitting, _native, _results


class ForwardSelector(SelectorMixin, BaseEstimator):  # type: ignore[misc]
    """Picks columns one at a time by what each adds on held-out rows, until none adds more than chance.

    Rows are taken as independent. Columns may hold numbers, labels and missing values. `max_features` stops
    it earlier. `discrete_features` declares numbers to be labels, as in `mutual_info_classif`, and
    `discrete_target` does so for `y`: by default it is of labels unless it is floats, or integers with over
    20 values. `seed` draws the held-out rows. With `fill` it goes on past the sure columns, up to
    `max_features`, with those above chance that are least like the others.

    After `fit`, `order_` has the positions of the chosen columns in the order of choice, `gains_` what each
    added in nats, and `explained_` the share of the target that was explained after each. A column that
    only fills has a gain of 0.
    """

    def __init__(
        self,
        max_features: int | None = None,
        *,
        fill: bool = False,
        discrete_features: Any = "auto",
        discrete_target: bool | str = "auto",
        seed: int = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.max_features = max_features
        self.fill = fill
        self.discrete_features = discrete_features
        self.discrete_target = discrete_target
        self.seed = seed
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any) -> ForwardSelector:
        """Choose the columns."""
        most = self.max_features
        if most is not None and (not isinstance(most, int | np.integer) or most < 1):
            raise ValueError(f"max_features must be None or a whole number, at least 1, not {most!r}")
        if issparse(X):
            raise TypeError("a sparse X is not supported; pass X.toarray()")
        names = list(getattr(X, "column_names", getattr(X, "columns", ())))
        if names:
            columns = _columns.given_columns(X, len(X))
        else:
            X = _fitting.matrix(X)
            columns = list(X.T)
        discrete = _fitting.discrete_mask(self.discrete_features, X)
        settings = _arguments.native(
            {"seed": self.seed, "threads": _fitting.jobs(self.n_jobs)}, None, top=most, fill=self.fill
        )
        cells = [_fitting.cells(column, discrete[at]) for at, column in enumerate(columns)]
        target = _fitting.target(y, len(X), self.discrete_target)
        steps = _results.load(_native.forward_select(cells, target, settings))["steps"]
        self.order_ = np.array([step["column"] for step in steps], np.intp)
        self.gains_ = np.array([step["gain"] for step in steps], np.float64)
        self.explained_ = np.array([step["explained"] for step in steps], np.float64)
        self.n_features_in_ = len(columns)
        if names and all(isinstance(name, str) for name in names):
            self.feature_names_in_ = np.array(names, object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        return self

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A released pickle lacks the parameters that came later.
        super().__setstate__((ForwardSelector.__init__.__kwdefaults__ or {}) | state)

    def _get_support_mask(self) -> NDArray[np.bool_]:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.order_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.target_tags.required = True
        return tags

    def _more_tags(self) -> dict[str, bool]:
        """The tags, as scikit-learn reads them before 1.6."""
        return {"allow_nan": True, "requires_y": True}
