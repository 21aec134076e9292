"""scikit-learn's own checks of its conventions."""

import numpy as np
import pandas as pd
import pytest
from sklearn.utils import estimator_checks as checks

from misketch.sklearn import ForwardSelector, LakeFeatures

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# `parametrize_with_checks` leaves these to scikit-learn's own estimators.
OF_FRAMES = [
    checks.check_dataframe_column_names_consistency,
    checks.check_get_feature_names_out_error,
    checks.check_set_output_transform_pandas,
    checks.check_transformer_get_feature_names_out_pandas,
]
# `LakeFeatures` takes only frames, and hands on the columns of `X` without reading them.
OF_ARRAYS = {
    "check_complex_data",
    "check_dtype_object",
    "check_estimator_sparse_array",
    "check_estimator_sparse_matrix",
    "check_estimator_sparse_tag",
    "check_estimators_empty_data_messages",
    "check_fit1d",
    "check_fit2d_predict1d",
}


class OnArrays(LakeFeatures):
    """Takes the arrays that the checks bring, as frames whose first column is the key."""

    def fit(self, X, y):
        return super().fit(keyed(X), y)

    def fit_transform(self, X, y=None):
        return super().fit_transform(keyed(X), y).to_numpy()

    def transform(self, X):
        return super().transform(keyed(X)).to_numpy()


def keyed(X):
    frame = pd.DataFrame(np.asarray(X)).add_prefix("x")
    return frame.assign(x0=[f"at {cell:.1f}" for cell in frame.x0])


@checks.parametrize_with_checks([ForwardSelector()])
def test_the_selector_passes(estimator, check):
    check(estimator)


@pytest.mark.parametrize("check", OF_FRAMES)
def test_the_selector_passes_with_frames(check):
    check("ForwardSelector", ForwardSelector())


@pytest.fixture(scope="module")
def places(tmp_path_factory):
    """A lake that gives back the number in each key."""
    path, numbers = tmp_path_factory.mktemp("lake") / "places.csv", np.arange(-200, 1200) / 10
    keyed(numbers).assign(number=numbers).to_csv(path, index=False)
    return str(path)


def test_the_transformer_passes(places):
    results = checks.check_estimator(OnArrays(places, "x0"), on_fail=None)
    failed = {it["check_name"]: it["exception"] for it in results if it["status"] == "failed"}
    assert len(results) > 40 and {name: failed[name] for name in failed.keys() - OF_ARRAYS} == {}


def test_the_transformer_passes_with_frames(places):
    checks.check_dataframe_column_names_consistency("LakeFeatures", LakeFeatures(places, "col_0"))
    checks.check_get_feature_names_out_error("LakeFeatures", LakeFeatures(places, "col_0"))
    checks.check_transformer_get_feature_names_out_pandas("LakeFeatures", LakeFeatures(places, "col0"))
