import pickle

import pandas as pd
import pytest
from sklearn.base import clone

import misketch
from misketch.sklearn import LakeFeatures


def test_a_cached_index_gives_each_target_the_hits_of_the_index(taxi, lake, tmp_path):
    query = pd.read_csv(taxi).assign(busy=lambda rows: rows.trips > 500)
    misketch.index(lake, tmp_path)
    cached = misketch.CachedIndex(tmp_path)
    for opened in (cached, pickle.loads(pickle.dumps(cached))):
        for target in ("trips", "busy"):
            found = misketch.search(query, "zip", target, opened)
            assert found.hits and found.hits == misketch.search(query, "zip", target, tmp_path).hits
    joiner = clone(LakeFeatures(cached, "zip"))
    assert joiner.lake is cached and "borough" in joiner.fit_transform(query[["zip"]], query.trips)


def test_a_folder_of_tables_cannot_be_cached(lake):
    with pytest.raises((ValueError, OSError), match="index"):
        misketch.CachedIndex(lake)
