"""Selects from a lake in `fit`, and joins in `transform`."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from . import _arguments, _fitting, _released_pickles, _tables
from ._arguments import DatedBy, Keys, Lake, Match, Names
from ._handover import flatten
from ._joining import new_columns
from ._labels import MOST_CATEGORIES, Categories, numbered
from ._plan import Plan, is_zero_without_rows
from ._records import Notice
from ._results import warn

# What messages call the rows that are transformed.
_NAME = "X"
# The parameters that are passed on to the search as they are.
_PASSED_ON = ("fill", "as_of", "window", "dated_by", "hops", "match", "near")


class LakeFeatures(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Adds to a pandas or Polars frame the columns of `lake` that say most about `y`.

    `fit` selects at most `max_features` by what each adds to the columns of `X` that are `given`, by default
    all but the keys. With `fill` it goes on past the sure columns, with those above chance that are least
    like the others. `search_options` are further arguments of `misketch.search`, such as `{"lag": 1}`.
    `discrete_target` is as in `ForwardSelector`. Without a `key`, the keys are found in `X`. With `as_of`, a
    column of times in `X`, each row gets only what was known before its own. That column counts as one of
    the keys. `window`, `dated_by`, `hops`, `match` and `near` are as in `misketch.search`.

    `transform` reads the chosen tables again, and gives `X` without its keys, unless `keep_keys`, and then
    the same new columns for any rows. Numbers come as floats, and labels as the categories seen in `fit`. A
    key that a table lacks gets a missing value, or 0 for a count of rows, and a column that is filled far
    less often than in `fit` gets a `TableWarning`. Of over 255 labels, the rarest are pooled as `"other"`.
    A column of vectors comes as one column for each axis, named `NAME_0`, `NAME_1` and so on.

    After `fit`, `result_` is the `SearchResult`, `plan_` the `Plan` that `transform` applies, and `added_`
    has the name of each hit's column.
    """

    def __init__(
        self,
        lake: Lake,
        key: Keys | None = None,
        *,
        max_features: int = _arguments.TOP,
        fill: bool = False,
        given: Names | None = "*",
        as_of: str | None = None,
        window: Names | None = None,
        dated_by: DatedBy | None = None,
        hops: int = 1,
        match: Match = "equal",
        near: str | None = None,
        keep_keys: bool = False,
        discrete_target: bool | str = "auto",
        search_options: Mapping[str, Any] | None = None,
    ) -> None:
        self.lake = lake
        self.key = key
        self.max_features = max_features
        self.fill = fill
        self.given = given
        self.as_of = as_of
        self.window = window
        self.dated_by = dated_by
        self.hops = hops
        self.match = match
        self.near = near
        self.keep_keys = keep_keys
        self.discrete_target = discrete_target
        self.search_options = search_options

    def fit(self, X: Any, y: Any) -> LakeFeatures:
        """Choose the columns, and fix how they are joined."""
        self._fit(X, y)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """`fit` and then `transform`, with one join."""
        return self._assemble(X, self._fit(X, y))

    def transform(self, X: Any) -> Any:
        """`X` with the chosen columns."""
        check_is_fitted(self)
        _fitting.check_names(type(self).__name__, _names(X), list(self.feature_names_in_))
        joined, notices = self._join(X)
        for notice in filter(_concerns_keys, notices):
            warn(str(notice))
        return self._assemble(X, joined)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names of the columns that `transform` gives."""
        check_is_fitted(self)
        if input_features is not None and list(input_features) != list(self.feature_names_in_):
            raise ValueError("input_features is not equal to feature_names_in_")
        added = (_axes(name, self._widths.get(name)) for name in self.added_)
        return np.array([*self._kept, *chain(*added)], object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.target_tags.required = True
        tags.transformer_tags.preserves_dtype = []
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "added_")

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _released_pickles.upgraded(state) if "_plan" in state else state
        # A released pickle lacks the parameters that came later.
        state = (LakeFeatures.__init__.__kwdefaults__ or {}) | state
        super().__setstate__({"_widths": {}} | state if "added_" in state else state)

    def _fit(self, X: Any, y: Any) -> list[NDArray[Any]]:
        names = _names(X)
        values = _fitting.target(y, len(X), self.discrete_target)
        target = next(name for name in numbered("target") if name not in names)
        options: dict[str, Any] = {"select": True, "top": self.max_features, "given": self.given}
        options |= {name: getattr(self, name) for name in _PASSED_ON} | dict(self.search_options or {})
        result = _tables.search(_beside(X, names, {target: values}), self.key, target, self.lake, **options)
        if not result:
            warnings.warn(f"no column was selected; {result.reason}", UserWarning, stacklevel=3)
        levels = [name for name in getattr(getattr(X, "index", None), "names", ()) if isinstance(name, str)]
        parts = list(dict.fromkeys(chain(*result.query_keys, _arguments.names(options["as_of"]))))
        self._keys = _arguments.spelled_as(list(dict.fromkeys([*names, *levels])), parts) or parts
        self._kept = [name for name in names if self.keep_keys or name not in self._keys]
        self._absolute = {path: os.path.join(os.getcwd(), path) for path in _relative_paths(self.lake)}
        self.plan_ = Plan(result.plan._native.named_for_transformer([*names, *self._keys]))
        joined, _ = self._join(X)
        # The search knows only from a sample how often each column is filled.
        shares = [_filled(new, feature) for new, feature in zip(joined, self.plan_.features, strict=True)]
        self.plan_ = Plan(self.plan_._native.filled_in(shares))
        self._categories = [Categories.of(new) if new.dtype == object else None for new in joined]
        self.result_, self.added_ = result, [feature["name"] for feature in self.plan_.features]
        self.feature_names_in_, self.n_features_in_ = np.array(names, object), len(names)
        self._widths = {
            name: new.shape[1] for name, new in zip(self.added_, joined, strict=True) if new.ndim == 2
        }
        for name, categories in zip(self.added_, self._categories, strict=True):
            if categories and categories.pool:
                warnings.warn(
                    f"{name!r} has over {MOST_CATEGORIES} labels, so all but the {MOST_CATEGORIES - 1} "
                    f"most frequent become {categories.pool!r}",
                    UserWarning,
                    stacklevel=3,
                )
        return joined

    def _join(self, X: Any) -> tuple[list[NDArray[Any]], list[Notice]]:
        if not self.plan_.features:
            return [], []
        # A key that is not a column is in a pandas index.
        keys = (flatten(X[X.columns.intersection(self._keys)], []) if _is_pandas(X) else X)[self._keys]
        threads = (self.search_options or {}).get("threads")
        new = new_columns(self.plan_, keys, self._located(self.lake), name=_NAME, threads=threads)
        return new.to_numpy(), new.notices

    def _located(self, lake: Any) -> Any:
        """The lake, in which a relative path that `fit` knew leads where it did then, unless that is gone."""
        if isinstance(lake, Mapping):
            return {name: self._located(table) for name, table in lake.items()}
        before = self._absolute.get(os.path.expanduser(lake)) if _arguments.is_path(lake) else None
        return before if before and os.path.exists(before) else lake

    def _assemble(self, X: Any, joined: list[NDArray[Any]]) -> Any:
        columns: dict[str, Any] = {}
        for name, values, categories in zip(self.added_, joined, self._categories, strict=True):
            if (width := self._widths.get(name)) or values.ndim == 2:
                columns |= zip(_axes(name, width), _matrix(name, values, width).T, strict=True)
                continue
            if (categories is None) == (values.dtype == object):
                raise ValueError(f"{name!r} held {'labels' if categories else 'numbers'} in fit; fit again")
            columns[name] = values if categories is None else _categorical(X, values, categories)
        return _beside(X, self._kept, columns)


def _axes(name: str, width: int | None) -> list[str]:
    """The names of the columns that one feature gives: itself, unless it holds vectors of some width."""
    return [f"{name}_{axis}" for axis in range(width)] if width else [name]


def _matrix(name: str, values: NDArray[Any], width: int | None) -> NDArray[Any]:
    """Vectors that are as wide as in `fit`. If no row has one, they have no width of their own."""
    if width and values.ndim == 2 and (values.shape[1] == width or np.isnan(values).all()):
        return values if values.shape[1] == width else np.full((len(values), width), np.nan)
    raise ValueError(f"{name!r} held {f'vectors of {width}' if width else 'no vectors'} in fit; fit again")


def _concerns_keys(notice: Notice) -> bool:
    """Whether it is news of the rows at hand. What there is to say of the lake, `fit` has said."""
    return notice.kind == "unmatched" or notice.table == _NAME


def _relative_paths(lake: Any) -> list[str]:
    tables = lake.values() if isinstance(lake, Mapping) else [lake]
    paths = (os.path.expanduser(table) for table in tables if _arguments.is_path(table))
    return [path for path in paths if not os.path.isabs(path)]


def _filled(values: NDArray[Any], feature: dict[str, Any]) -> float:
    """The share of the rows that found a value, as `apply` counts it: not the 0 that no rows give."""
    if values.dtype == object:
        return sum(cell is not None for cell in values) / len(values)
    return float(np.mean(np.abs(values) > 0 if is_zero_without_rows(feature) else ~np.isnan(values)))


def _is_pandas(X: Any) -> bool:
    return _arguments.library(X) == "pandas"


def _names(X: Any) -> list[str]:
    if _arguments.library(X) not in ("pandas", "polars") or len(getattr(X, "shape", ())) != 2:
        raise TypeError(
            f"expected X to be a pandas or Polars DataFrame with the key, found {type(X).__name__}"
        )
    names = list(X.columns)
    if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
        raise ValueError(f"the columns of X need names that are text and differ, not {names}")
    return names


def _beside(X: Any, kept: list[str], columns: Mapping[str, Any]) -> Any:
    """Some columns of a frame, followed by new ones."""
    if _is_pandas(X):
        pd = sys.modules["pandas"]
        return pd.concat([X[kept], pd.DataFrame(columns, X.index)], axis=1) if columns else X[kept]
    pl = sys.modules["polars"]

    def series(name: str, values: Any) -> Any:
        is_text = isinstance(values, np.ndarray) and values.dtype == object
        return pl.Series(name, values.tolist() if is_text else values, nan_to_null=True)

    parts = [*(X[name] for name in kept), *(series(*new) for new in columns.items())]
    # A frame that is made of no columns has no rows, whereas one that loses all of its own keeps them.
    return pl.DataFrame(parts) if parts else X.drop(pl.all())


def _categorical(X: Any, values: NDArray[Any], categories: Categories) -> Any:
    """Labels in the categorical type of the library of `X`."""
    cells = categories.restrict(values)
    if _is_pandas(X):
        return sys.modules["pandas"].Categorical(cells, categories.labels)
    return sys.modules["polars"].Series(cells, dtype=sys.modules["polars"].Enum(categories.labels))
