"""Indexing: executors sketch, and the driver writes."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from multiprocessing.pool import ThreadPool
from typing import TYPE_CHECKING, Any

from pyspark import StorageLevel, inheritable_thread_target
from pyspark.sql import DataFrame, SparkSession

from .. import _arguments, _native
from .._arguments import Keys, Names, Options, Path, Settings, Shape
from .._results import IndexReport, parse
from ._frames import from_all, from_head, with_plugins

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The driver holds the sketches of two tasks at a time.
_MOST_FILES_A_TASK = 256
_TASKS_A_CORE = 2
_FRAMES_AT_ONCE = 8


def index(
    tables: Path | Mapping[str, DataFrame] | Sequence[Path | Mapping[str, DataFrame]],
    out: Path,
    *,
    key: Keys | None = None,
    prune: bool = False,
    agg: Names | None = None,
    agg_options: Options | None = None,
    shape: Shape | None = None,
    indicators: Names | None = None,
    spark: SparkSession | None = None,
    **settings: Unpack[Settings],
) -> IndexReport:
    """Create or update the index at `out`, a folder of the driver, as `misketch.index` does.

    `tables` is a folder or file that every executor sees at the same path, a mapping of names to Spark
    DataFrames, or a list of those. `spark` is by default the active session. An aggregator that depends on
    the order of rows, such as `first`, is refused.
    """
    paths, frames = _split(tables)
    native = _arguments.native(
        settings, key, prune=prune, agg=agg, agg_options=agg_options, shape=shape, indicators=indicators
    )
    spark = spark or next((frame.sparkSession for frame in frames.values()), None) or SparkSession.active()
    with closing(_native.IndexWriter(os.path.expanduser(out), native)) as writer:
        jobs = [job for path in paths for job in writer.jobs(os.path.expanduser(path))]
        for sketch in _sketch_files(spark, jobs):
            writer.add(sketch)
        for sketch in _sketch_frames(spark, [(name, frames[name], writer.job(name)) for name in frames]):
            writer.add(sketch)
        return parse(IndexReport, writer.commit())


def _split(tables: Any) -> tuple[list[Path], dict[str, DataFrame]]:
    paths, frames = [], {}
    for item in tables if isinstance(tables, list | tuple) else [tables]:
        if _arguments.is_path(item):
            if "://" in os.fspath(item):
                raise ValueError(f"{item} is a URL; mount it, or pass {{'name': spark.read.parquet(url)}}")
            paths.append(item)
            continue
        if not isinstance(item, Mapping):
            raise TypeError(
                f"expected a path or a mapping such as {{'name': frame}}, found {type(item).__name__}"
            )
        for name, frame in item.items():
            if not isinstance(frame, DataFrame):
                raise TypeError(f"expected {name!r} to be a Spark DataFrame, found {type(frame).__name__}")
            if name in frames:
                raise ValueError(f"two tables are named {name!r}; give each its own name")
            frames[name] = frame
    return paths, frames


def _sketch_files(spark: SparkSession, jobs: list[bytes]) -> Iterator[bytes]:
    if not jobs:
        return
    context = spark.sparkContext
    tasks = min(
        len(jobs), max(_TASKS_A_CORE * context.defaultParallelism, len(jobs) // _MOST_FILES_A_TASK + 1)
    )
    # Neighbouring files tend to be of one size, so they are dealt out in turn.
    dealt = context.parallelize([jobs[task::tasks] for task in range(tasks)], tasks)
    run = with_plugins(_native.run_job)
    sketches = dealt.flatMap(lambda share: map(run, share)).persist(StorageLevel.DISK_ONLY)
    try:
        # The iterator alone would compute one partition at a time.
        sketches.count()
        yield from sketches.toLocalIterator(prefetchPartitions=True)
    finally:
        sketches.unpersist()


def _sketch_frames(spark: SparkSession, frames: list[tuple[str, DataFrame, bytes]]) -> Iterator[bytes]:
    if len(frames) < 2:
        yield from map(_sketch_frame, frames)
        return
    # One small DataFrame cannot fill a cluster, so several are submitted together.
    with ThreadPool(min(len(frames), _FRAMES_AT_ONCE)) as pool:
        yield from pool.imap(inheritable_thread_target(spark)(_sketch_frame), frames)


def _sketch_frame(named: tuple[str, DataFrame, bytes]) -> bytes:
    name, frame, job = named
    planned = from_head(frame, lambda head: _native.plan_job(job, _native.Source.arrow(name, head)))
    return from_all(
        frame, lambda part: _native.run_part(planned, _native.Source.arrow(name, part)), _native.merge_parts
    )
