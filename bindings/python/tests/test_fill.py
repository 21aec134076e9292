import numpy as np
import pandas as pd
import pytest

import misketch
from misketch.sklearn import ForwardSelector, LakeFeatures

VIEWS = [f"view{at}" for at in range(8)]


@pytest.fixture(scope="module")
def views():
    """Eight noisy views of a weak cause, of which few are sure to add anything, and a column of noise."""
    rng = np.random.default_rng(0)
    cause = rng.normal(size=400)
    frame = pd.DataFrame({name: cause + rng.normal(size=400) / 2 for name in VIEWS})
    frame = frame.assign(noise=rng.normal(size=400), shop=[f"s{at}" for at in range(400)])
    return frame, frame[["shop"]].assign(y=cause + 1.5 * rng.normal(size=400))


def test_fillers_follow_the_sure_columns_and_are_marked(views):
    frame, query = views
    sure = misketch.search(query, "shop", "y", {"views": frame}, select=True)
    filled = misketch.search(query, "shop", "y", {"views": frame}, select=True, fill=True)
    assert 0 < len(sure) < 5 and sorted(hit.column for hit in filled) == VIEWS
    assert [hit.filler for hit in filled] == [at >= len(sure) for at in range(8)]
    assert filled[-1].gain is None and 'marked "fill"' in str(filled) and "fill" not in str(sure)
    done = misketch.augment(query, "shop", "y", {"views": frame}, select=True, fill=True, top=6)
    assert [new.filler for new in done.added] == [hit.filler for hit in filled[:6]]
    with pytest.raises(ValueError, match="select"):
        misketch.search(query, "shop", "y", {"views": frame}, fill=True)


def test_both_steps_fill_up_to_their_limit(views):
    frame, query = views
    X = frame.drop(columns="shop")
    sure, filled = (ForwardSelector(6, fill=fill).fit(X, query.y) for fill in (False, True))
    assert len(sure.order_) < 5 and len(filled.order_) == 6 and set(filled.order_) < set(range(8))
    assert list(filled.gains_) == [*sure.gains_, *[0] * (6 - len(sure.order_))]
    joiner = LakeFeatures({"views": frame}, "shop", max_features=6, fill=True)
    names = set(joiner.fit_transform(query[["shop"]], query.y))
    assert len(names) == 6 and names < set(VIEWS)
