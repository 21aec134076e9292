"""Added integers that a float cannot hold."""

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import misketch


@pytest.mark.parametrize(("kind", "large"), [(pa.int64(), -(2**60) - 1), (pa.uint64(), 2**64 - 1)])
def test_a_row_without_a_match_does_not_round_the_others_in_pandas(tmp_path, kind, large):
    keys, values = [f"id{at}" for at in range(60)], [*range(58), large]
    pq.write_table(pa.table({"k": keys[:-1], "x": pa.array(values, kind)}), tmp_path / "t.parquet")
    query = pd.DataFrame({"k": keys, "y": [at % 7 + 0.5 for at in range(60)]})
    added = misketch.augment(query, "k", "y", tmp_path, columns=["x"]).to_pandas()["x"]
    assert added[:-1].tolist() == values
    assert pd.isna(added[59])
