"""What the package does to the interpreter: threads, signals, forks, imports and plugins."""

import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import misketch

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")

ENDLESS_INDEX = """
import itertools, signal, sys
import pyarrow as pa, misketch

signal.signal(signal.SIGINT, signal.default_int_handler)
batch = pa.record_batch({"id": range(70_000), "x": [0.5] * 70_000})

def batches():
    yield from [batch] * 2
    print("reading", flush=True)
    yield from itertools.repeat(batch)

try:
    endless = pa.RecordBatchReader.from_batches(batch.schema, batches())
    misketch.index({"endless": endless}, sys.argv[1], prune=True)
except KeyboardInterrupt:
    print("interrupted")
"""

FORK = """
import multiprocessing, sys
import numpy as np, misketch

def work(_):
    x = np.random.default_rng(0).normal(size=(17_000, 3))
    sizes = [misketch.mutual_info(x[:rows, 0], x[:rows, :2].sum(1)) for rows in (11_999, 17_000)]
    return [
        sizes,
        misketch.mutual_info(x[:, 0], x[:, :2].sum(1), threads=2),
        misketch.mutual_info(x[:1500, :2], x[:1500, 1:]),
        misketch.search(sys.argv[1], "zip", "trips", sys.argv[2]),
    ]

expected = work(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map_async(work, [0]).get(60) == [expected])
"""


@posix
def test_ctrl_c_stops_an_index_and_leaves_the_old_one(taxi, lake, tmp_path):
    out = tmp_path / "index"
    misketch.index(lake, out)
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS_INDEX, out], stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            assert child.stdout.readline() == "reading\n"
            with pytest.raises(BlockingIOError, match="another process"):
                misketch.index(lake, out)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0] == "interrupted\n"
        finally:
            child.kill()
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before
    assert misketch.search(taxi, "zip", "trips", out) == misketch.search(taxi, "zip", "trips", lake)


@posix
def test_a_forked_child_has_threads_of_its_own(run_python, taxi, lake):
    assert run_python(FORK, taxi, lake) == "True"


@pytest.mark.parametrize("call", ["mutual_info", "search"])
def test_other_threads_run_during_work(call, taxi, lake):
    x = np.random.default_rng(0).normal(size=(2, 100_000))
    arguments = tuple(x) if call == "mutual_info" else (taxi, "zip", "trips", lake)
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: (go.wait(), ran.append(True)))
    interval = sys.getswitchinterval()
    # With so long an interval, the other thread runs only if this one gives up the GIL.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        getattr(misketch, call)(*arguments)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_importing_needs_only_numpy(run_python):
    others = {"pandas", "pyarrow", "polars", "sklearn", "pyspark"}
    code = f"import sys, misketch; print({others} & set(sys.modules))"
    assert run_python(code) == "set()"


def test_a_plugin_loads_and_serves_arrays_and_searches(built, taxi, lake):
    library = built("libmi_laplace.so", "libmi_laplace.dylib", "mi_laplace.dll")
    assert misketch.load_plugin(library) == misketch.load_plugin(library) == ["laplace"]
    x = list("aaabbb")
    cells = np.array([3.5, 0.5, 0.5, 3.5]) / 8
    assert misketch.mutual_info(x, x, "laplace", alpha=0.5) == pytest.approx(cells @ np.log(4 * cells))
    assert misketch.search(taxi, "zip", "trips", lake, estimator="laplace")[0].estimator == "laplace"


def test_a_panic_in_a_plugin_is_a_runtime_error(built, run_python):
    code = """
import sys, misketch
misketch.load_plugin(sys.argv[1])
try:
    misketch.mutual_info([1, 2, 3], [1, 2, 3], "faulty", mode="panic")
except RuntimeError as error:
    print(error)
"""
    assert "lost at row 3" in run_python(code, built("libmi_test_plugin.so", "libmi_test_plugin.dylib"))


def test_a_file_that_is_no_plugin_is_an_os_error(taxi):
    with pytest.raises(OSError, match="not a shared library"):
        misketch.load_plugin(taxi)
    with pytest.raises(FileNotFoundError):
        misketch.load_plugin("absent.so")
