from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._results import KeyAdjusted

_Path: TypeAlias = str | PathLike[str]
_Column: TypeAlias = ArrayLike | Sequence[object]
_Key: TypeAlias = _Column | tuple[_Column, ...]
_Query: TypeAlias = tuple[Source, list[list[str]], str]
_Settings: TypeAlias = dict[str, object]
_Named: TypeAlias = tuple[str, dict[str, object]]

__version__: str

class NoEstimate(ValueError): ...

def mutual_info(
    x: _Column,
    y: _Column,
    estimator: str = "auto",
    *,
    options: Mapping[str, object] | None = None,
    labels: Literal["x", "y", "both"] | None = None,
    threads: int | None = None,
    **keywords: object,
) -> float: ...
def normalized_mi(
    x: _Column,
    y: _Column,
    estimator: str = "auto",
    *,
    options: Mapping[str, object] | None = None,
    labels: Literal["x", "y", "both"] | None = None,
    threads: int | None = None,
    **keywords: object,
) -> float: ...
def key_adjusted(
    key: _Key,
    feature: _Column,
    target: _Column,
    *,
    labels: Literal["feature", "target", "both"] | None = None,
    seed: int = 0,
    hasher: str = "xxh3",
    key_rules: Literal["loose", "exact"] = "loose",
    threads: int | None = None,
) -> KeyAdjusted: ...
def entropy(x: _Column) -> float: ...
def load_plugin(path: _Path) -> list[str]: ...
def implementations() -> str: ...

@final
class Sketcher:
    def __new__(
        cls,
        size: int = ...,
        *,
        seed: int = 0,
        hasher: str = "xxh3",
        sampler: str = "tupsk",
        key_rules: Literal["loose", "exact"] = "loose",
    ) -> Sketcher: ...
    def target(self, *, labels: bool = False) -> TargetBuilder: ...
    def candidate(
        self,
        *,
        agg: str | dict[str, str] | None = None,
        agg_options: dict[str, Any] | None = None,
        labels: str | Iterable[str] | None = None,
    ) -> CandidateBuilder: ...
    def __getnewargs_ex__(self) -> tuple[tuple[int], dict[str, object]]: ...

@final
class TargetBuilder:
    def push(self, key: _Key, target: _Column) -> TargetBuilder: ...
    def finish(self) -> TargetSketch: ...

@final
class CandidateBuilder:
    def push(self, key: _Key, features: Mapping[str, _Column]) -> CandidateBuilder: ...
    def finish(self) -> CandidateSketch: ...

@final
class TargetSketch:
    @property
    def rows(self) -> int: ...
    def join(self, candidate: CandidateSketch, feature: str) -> Joined: ...
    def to_bytes(self) -> bytes: ...
    @staticmethod
    def from_bytes(data: bytes) -> TargetSketch: ...
    def __len__(self) -> int: ...

@final
class CandidateSketch:
    @property
    def features(self) -> list[str]: ...
    @property
    def rows(self) -> int: ...
    @property
    def distinct_keys(self) -> float: ...
    def merge(self, later: CandidateSketch) -> CandidateSketch: ...
    def to_bytes(self) -> bytes: ...
    @staticmethod
    def from_bytes(data: bytes) -> CandidateSketch: ...
    def __len__(self) -> int: ...

@final
class Joined:
    @property
    def feature(self) -> NDArray[Any]: ...
    @property
    def target(self) -> NDArray[Any]: ...
    @property
    def key_hashes(self) -> NDArray[np.uint64]: ...
    @property
    def keys(self) -> int: ...
    def key_adjusted(self) -> KeyAdjusted: ...
    def mutual_info(
        self,
        estimator: str = "auto",
        *,
        options: Mapping[str, object] | None = None,
        threads: int | None = None,
        **keywords: object,
    ) -> float: ...
    def __len__(self) -> int: ...

# The rest serves the package's own modules.

@final
class Batches:
    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...

@final
class Source:
    @staticmethod
    def path(path: _Path, name: str | None = None) -> Source: ...
    @staticmethod
    def arrow(name: str, table: object, buffered: bool = False) -> Source: ...

@final
class Lake:
    @staticmethod
    def open(path: _Path) -> Lake: ...
    @staticmethod
    def from_tables(sources: list[Source]) -> Lake: ...

@final
class IndexWriter:
    def __new__(cls, out: _Path, settings: _Settings, prune: bool) -> IndexWriter: ...
    def jobs(self, path: _Path) -> list[bytes]: ...
    def job(self, name: str) -> bytes: ...
    def add(self, sketch: bytes) -> None: ...
    def commit(self) -> str: ...
    def close(self) -> None: ...

def search(
    query: _Query,
    lake: Lake,
    settings: _Settings,
    estimator: _Named,
    shown: tuple[int, bool, str],
    exact: bool,
) -> str: ...
def estimate(
    query: _Query,
    feature: tuple[Source, str, _Named],
    settings: _Settings,
    estimator: _Named,
    sampler: str,
    exact: bool,
) -> str: ...
def augment(
    query: _Query,
    lake: Lake,
    settings: _Settings,
    chosen: tuple[int, list[str]],
    output: tuple[_Path | None, bool],
    exact: bool,
) -> tuple[str, Batches | None]: ...
def index(lakes: list[Lake], out: _Path, settings: _Settings, prune: bool) -> str: ...
def info(table: Source, path: _Path | None, settings: _Settings, verify: bool) -> str: ...
def run_job(job: bytes) -> bytes: ...
def plan_job(job: bytes, head: Source) -> bytes: ...
def run_part(job: bytes, part: Source) -> bytes: ...
def merge_parts(one: bytes, other: bytes) -> bytes: ...
def key_ranker(key: list[str], lake: Lake, settings: _Settings) -> bytes: ...
def plan_ranker(ranker: bytes, head: Source, settings: _Settings) -> bytes: ...
def rank_keys(ranker: bytes, rows: Source) -> NDArray[np.float64]: ...
