"""A `LakeFeatures` that a release fitted and pickled keeps working. See tests/fixtures/v2/pickles."""

import json
import pickle
import shutil

import pandas as pd
import polars as pl
import pytest
from conftest import ROOT
from sklearn.base import clone

import misketch

pytestmark = pytest.mark.filterwarnings(
    "ignore::misketch.TableWarning", "ignore::sklearn.exceptions.InconsistentVersionWarning"
)
PICKLES = sorted((ROOT / "tests" / "fixtures").glob("v*/pickles/*.pickle"))
assert PICKLES, "tests/fixtures has no pickles"


@pytest.fixture(params=PICKLES, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
def released(request, tmp_path, monkeypatch):
    """The transformer, with its lake in the working directory, and what the release made with it."""
    path = request.param
    shutil.copytree(path.with_name("lake"), tmp_path / "lake")
    monkeypatch.chdir(tmp_path)
    if path.stem == "index":
        misketch.index("lake", "index")
    expected = json.loads(path.with_name("expected.json").read_text("utf-8"))[path.stem]
    return pickle.loads(path.read_bytes()), expected


def cells(frame):
    """The columns in their order, with None for a missing value."""
    return [(name, [None if pd.isna(cell) else cell for cell in frame[name]]) for name in frame.columns]


def categories(frame):
    if isinstance(frame, pl.DataFrame):
        return {it.name: list(it.dtype.categories) for it in frame if it.dtype == pl.Enum}
    return {name: list(it.cat.categories) for name, it in frame.select_dtypes("category").items()}


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"])
def test_a_released_pickle_transforms_to_the_same_values(released, make):
    model, expected = released
    out = model.transform(make(expected["rows"]))
    assert cells(out) == list(expected["columns"].items())
    assert categories(out) == expected["labels"]


def test_a_released_pickle_joins_a_single_row_as_it_does_among_others(released):
    model, expected = released
    for at, row in enumerate(expected["rows"]):
        alone = [(name, [values[at]]) for name, values in expected["columns"].items()]
        assert cells(model.transform(pd.DataFrame([row]))) == alone


def test_a_released_pickle_can_be_pickled_again(released):
    model, expected = released
    again = pickle.loads(pickle.dumps(model))
    assert cells(again.transform(pd.DataFrame(expected["rows"]))) == list(expected["columns"].items())


def test_a_released_pickle_keeps_its_attributes_and_parameters(released):
    model, expected = released
    inputs = list(expected["rows"][0])
    assert list(model.feature_names_in_) == inputs and model.n_features_in_ == len(inputs)
    assert list(model.get_feature_names_out()) == list(expected["columns"])
    assert model.added_ == [name for name in expected["columns"] if name not in inputs]
    assert [[it.table, it.feature, it.agg, it.grain, it.shape] for it in model.result_] == expected["hits"]
    # These read every field and parameter, also one that the release did not have.
    assert len(model.result_.to_pandas()) == len(expected["hits"]) and repr(model.result_)
    assert clone(model).get_params() == model.get_params()
    assert model.result_.notices == model.result_.query_keys == []


def test_a_released_pickle_has_a_plan_that_fills_the_same_rows(released):
    model, expected = released
    report = misketch.apply(model.plan_, pd.DataFrame(expected["rows"]), model.lake)
    filled = {name: sum(cell is not None for cell in expected["columns"][name]) for name in model.added_}
    assert {new.name: new.filled for new in report.added} == filled
