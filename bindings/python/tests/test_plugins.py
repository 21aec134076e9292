"""Hashers, samplers and aggregators from plugins. Each test has its own process, as loading is for good."""


def test_a_plugin_hashes_samples_and_aggregates(c_plugin, run_python, tmp_path):
    code = """
import sys, numpy as np, pyarrow as pa, pytest, misketch
assert set(misketch.load_plugin(sys.argv[1])) >= {"xxh64", "whole-keys", "ewma"}
y = np.random.default_rng(0).normal(size=100)
query = pa.table({"id": range(100), "y": y})
table = pa.table({"id": [*range(100)] * 2, "x": [*y, *2 * y]})
chosen = {"agg": "ewma", "agg_options": {"half-life": 1}}
expected = pytest.approx((y / 2 + 2 * y) / 1.5)

sketcher = misketch.Sketcher(hasher="xxh64", sampler="whole-keys")
candidate = sketcher.candidate(**chosen).push(table["id"], {"x": table["x"]}).finish()
joined = sketcher.target().push(query["id"], y).finish().join(candidate, "x")
assert len(joined) == 100 and joined.feature == pytest.approx(joined.target * 2.5 / 1.5)
report = misketch.augment(query, "id", "y", table, columns="x", hasher="xxh64", **chosen)
assert report.to_arrow()["x"].to_numpy() == expected
misketch.index({"table": table}, sys.argv[2], **chosen)
"""
    run_python(code, c_plugin("c/extras.c"), tmp_path)
    code = """
import sys, pyarrow as pa, pytest, misketch
with pytest.raises(ValueError, match="ewma.*load its plugin"):
    misketch.search(pa.table({"id": [1], "y": [2]}), "id", "y", sys.argv[1])
"""
    run_python(code, tmp_path)


def test_the_options_of_hashers_and_samplers_are_set_kept_and_checked(c_plugin, run_python):
    code = """
import pickle, sys, pyarrow as pa, pytest, misketch
misketch.load_plugin(sys.argv[1])
table = pa.table({"id": range(50), "x": range(50)})
for role in ("hasher", "sampler"):
    own = {role: "flawed", f"{role}_options": {"flaw": "other"}}
    sketcher = pickle.loads(pickle.dumps(misketch.Sketcher(**own)))
    assert f'{role}_options={{"flaw": "other"}}' in repr(sketcher)
    target = sketcher.target().push(table["id"], table["x"]).finish()
    usual = misketch.Sketcher(**{role: "flawed"}).candidate().push(table["id"], {"x": table["x"]}).finish()
    with pytest.raises(ValueError, match="flaw=?.*other"):
        target.join(usual, "x")
    assert misketch.estimate(table, table, "id", "x", "x", size=10_000, **own).rows == 50
    with pytest.raises(ValueError, match="flew"):
        misketch.estimate(table, table, "id", "x", "x", **own | {f"{role}_options": {"flew": 1}})
"""
    run_python(code, c_plugin("tests/plugins/flawed.c", "-DSPOIL="))
