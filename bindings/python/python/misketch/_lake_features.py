"""Selects from a lake in `fit`, and joins in `transform`."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from . import _arguments, _fitting, _native, _tables
from ._arguments import Keys, Lake, Names, Opener
from ._results import Hit

# The arguments of a search that also decide a join, besides its settings.
_JOINING = ("agg", "agg_options", "lag")


class LakeFeatures(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Adds to a pandas or Polars frame the columns of `lake` that say most about `y`.

    `fit` selects at most `max_features` by what each adds to the columns of `X` that are `given`, by default
    all but the keys. `search_options` are further arguments of `misketch.search`, such as `{"lag": 1}`.
    `discrete_target` is as in `ForwardSelector`.

    `transform` reads the chosen tables again, and gives `X` without its keys, unless `keep_keys`, and then
    the same new columns for any rows. Numbers come as floats, and labels as the categories seen in `fit`. A
    key that a table lacks gets a missing value, or 0 for a count of rows.

    After `fit`, `result_` is the `SearchResult`, and `added_` has the name of each hit's column.
    """

    def __init__(
        self,
        lake: Lake,
        key: Keys,
        *,
        max_features: int = _arguments.TOP,
        given: Names | None = "*",
        keep_keys: bool = False,
        discrete_target: bool | str = "auto",
        search_options: Mapping[str, Any] | None = None,
    ) -> None:
        self.lake = lake
        self.key = key
        self.max_features = max_features
        self.given = given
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
        if (names := _names(X)) != (fitted := list(self.feature_names_in_)):
            raise ValueError(f"X has the columns {names}, but in fit it had {fitted}")
        return self._assemble(X, self._join(X))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names of the columns that `transform` gives."""
        check_is_fitted(self)
        if input_features is not None and list(input_features) != list(self.feature_names_in_):
            raise ValueError("input_features is not equal to feature_names_in_")
        return np.array([*self._kept, *self.added_], object)

    def _fit(self, X: Any, y: Any) -> list[NDArray[Any]]:
        names = _names(X)
        values = _fitting.target(y, len(X), self.discrete_target)
        target = next(name for name in _numbered("target") if name not in names)
        options: dict[str, Any] = {"select": True, "top": self.max_features, "given": self.given}
        query = _beside(X, names, {target: values})
        result = _tables.search(
            query, self.key, target, self.lake, **options | dict(self.search_options or {})
        )
        if not result:
            warnings.warn(f"no column was selected; {result.reason}", UserWarning, stacklevel=3)
        parts = list(chain(*_arguments.keys(self.key)))
        levels = [name for name in getattr(getattr(X, "index", None), "names", ()) if isinstance(name, str)]
        known = list(dict.fromkeys([*names, *levels]))
        self._keys = _arguments.spelled_as(known, parts) or parts
        self._kept = [name for name in names if self.keep_keys or name not in self._keys]
        hits = json.dumps([asdict(hit) for hit in result])
        self._plan = _native.plan_rejoin(self._keys_of(X), hits, self._settings())
        joined = self._join(X)
        self._labels = [sorted(set(new) - {None}) if new.dtype == object else None for new in joined]
        self.result_, self.added_ = result, _new_names(result.hits, names)
        self.feature_names_in_, self.n_features_in_ = np.array(names, object), len(names)
        return joined

    def _settings(self) -> dict[str, object]:
        given = self.search_options or {}
        settings: Any = {name: given[name] for name in given.keys() & _arguments.Settings.__annotations__}
        joining = {name: given.get(name) for name in _JOINING}
        return _arguments.native(settings, None, given.get("apply_to", "all"), **joining)

    def _keys_of(self, X: Any) -> dict[str, _native.Source]:
        # A key that is not a column is in a pandas index, which comes along.
        return {name: Opener().source(X[[name] if name in X.columns else []], "X") for name in self._keys}

    def _join(self, X: Any) -> list[NDArray[Any]]:
        return _native.rejoin(
            self._plan, self._keys_of(X), Opener(self.lake).lake(self.lake), self._settings()
        )

    def _assemble(self, X: Any, joined: list[NDArray[Any]]) -> Any:
        columns = {}
        for name, values, labels in zip(self.added_, joined, self._labels, strict=True):
            if (labels is None) == (values.dtype == object):
                raise ValueError(f"{name!r} held {'labels' if labels else 'numbers'} in fit; fit again")
            columns[name] = values if labels is None else _categories(X, values, labels)
        return _beside(X, self._kept, columns)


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
    if _arguments.library(X) == "pandas":
        pd = sys.modules["pandas"]
        return pd.concat([X[kept], pd.DataFrame(columns, X.index)], axis=1) if columns else X[kept]
    pl = sys.modules["polars"]

    def series(name: str, values: Any) -> Any:
        is_text = isinstance(values, np.ndarray) and values.dtype == object
        return pl.Series(name, values.tolist() if is_text else values, nan_to_null=True)

    return pl.DataFrame([*(X[name] for name in kept), *(series(*new) for new in columns.items())])


def _categories(X: Any, values: NDArray[Any], labels: list[str]) -> Any:
    """Labels in the categorical type of the library of `X`. Any but those of `labels` is missing."""
    known = set(labels)
    cells = [cell if cell in known else None for cell in values]
    if _arguments.library(X) == "pandas":
        return sys.modules["pandas"].Categorical(cells, labels)
    return sys.modules["polars"].Series(cells, dtype=sys.modules["polars"].Enum(labels))


def _numbered(name: str) -> Iterator[str]:
    return chain([name], (f"{name}_{copy}" for copy in count(2)))


def _new_names(hits: list[Hit], present: list[str]) -> list[str]:
    """A name for each hit that no other column has."""
    taken = list(present)
    for hit in hits:
        table = hit.table.rpartition("/")[2].partition(".")[0]
        column = f"{table}_rows" if hit.column == "*" else hit.column
        plain = "_".join([*filter(None, (hit.where or {}).values()), column])
        tries = chain([plain], _numbered(f"{table}_{plain}_{hit.agg}"))
        taken.append(next(name for name in tries if name not in taken))
    return taken[len(present) :]
