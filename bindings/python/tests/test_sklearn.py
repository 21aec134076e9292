import inspect

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn import feature_selection as theirs

from misketch import sklearn as ours

RNG = np.random.default_rng(4)
X = RNG.normal(size=(800, 5)) * [1, 1e3, 1e-3, 1, 1]
Y = X[:, 0] ** 2 + X[:, 1] / 1e3 + RNG.normal(size=800) / 2
CLASSES = np.array(["low", "middle", "high"])[np.digitize(Y, [0, 1.5])]
# With a class of a few rows, scikit-learn's own score moves by more than 1e-3 from seed to seed.
COUNTS = np.floor(np.abs(X / X.std(axis=0)) * 2).clip(max=4)
BOTH = pytest.mark.parametrize(
    ("name", "y"), [("mutual_info_regression", Y), ("mutual_info_classif", CLASSES)]
)


@BOTH
def test_the_arguments_are_scikit_learns(name, y):
    def arguments(module):
        return [
            (p.name, p.kind, p.default) for p in inspect.signature(getattr(module, name)).parameters.values()
        ]

    assert arguments(ours) == arguments(theirs)


@BOTH
@pytest.mark.parametrize(
    ("x", "options"),
    [
        (X, {}),
        (pd.DataFrame(X), {"n_neighbors": 7, "n_jobs": 1}),
        (np.c_[X, COUNTS], {"discrete_features": [5, 6, 7, 8, -1]}),
        (np.c_[X, COUNTS], {"discrete_features": np.arange(10) >= 5}),
        (COUNTS, {"discrete_features": True}),
        (sparse.csr_matrix(COUNTS), {}),
    ],
)
@pytest.mark.filterwarnings("ignore:Clustering metrics")
def test_scores_agree_with_scikit_learn(name, y, x, options):
    expected = getattr(theirs, name)(x, y, random_state=0, **options)
    assert expected.max() > 0.1
    np.testing.assert_allclose(getattr(ours, name)(x, y, **options), expected, rtol=0, atol=1e-3)


@BOTH
def test_select_k_best_keeps_the_informative_columns(name, y):
    assert theirs.SelectKBest(getattr(ours, name), k=2).fit(X, y).get_support(indices=True).tolist() == [0, 1]


@BOTH
def test_tied_data_scores_the_same_for_any_seed_and_any_jobs(name, y):
    score = getattr(ours, name)
    assert score(COUNTS, y, random_state=1).tolist() == score(COUNTS, y, random_state=2, n_jobs=-1).tolist()


def test_constants_and_ids_score_zero():
    assert (
        ours.mutual_info_regression(np.c_[np.ones(800), np.arange(800)], Y, discrete_features=[1]).max()
        < 1e-9
    )


@pytest.mark.parametrize(
    ("x", "options"),
    [
        (X, {"n_neighbors": 0}),
        (X, {"discrete_features": "yes"}),
        (X, {"discrete_features": [True]}),
        (X, {"n_jobs": 0}),
        (X * np.nan, {}),
        (sparse.csr_matrix(X), {"discrete_features": False}),
    ],
)
def test_bad_arguments_are_value_errors(x, options):
    with pytest.raises(ValueError):
        ours.mutual_info_regression(x, Y, **options)
