"""The arguments that search, index, augment and estimate share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, Literal, Protocol, TypedDict, TypeVar

from . import _native
from ._cached_index import CachedIndex
from ._handover import flatten, narrow
from ._validate import validate


class ArrowStream(Protocol):
    """A table of pandas, Polars, PyArrow, DuckDB or any other library with the Arrow PyCapsule interface."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Path = str | os.PathLike[str]
Table = Path | ArrowStream
Lake = Table | Mapping[str, Table]
Key = str | Sequence[str]
Keys = Key | Sequence[Key]
Side = Literal["all", "query", "candidates"]
Names = str | Sequence[str]
Options = Mapping[str, object]
DatedBy = Names | Mapping[str, str | None]
Grain = Literal["year", "quarter", "month", "week", "day", "hour", "exact", "fiscal_year"]
Match = Literal["equal", "names"]
Shape = Literal["auto", "stored", "long"]

T = TypeVar("T")

TOP = 20
# Any other keyword sets the engine's option of that name.
_NOT_OPTIONS = {"apply_to", "key", "out", "read", "right_key", "save_plan", "threads", "verify"}


class Settings(TypedDict, total=False):
    """How tables are read and sketched. A search keeps the settings of its index."""

    size: int | None
    seed: int | None
    hasher: str | None
    hasher_options: Options | None
    key_rules: Literal["loose", "exact"] | None
    read: Mapping[str, object] | None
    threads: int | None


def keywords(function: Callable[..., object], arguments: Mapping[str, object]) -> dict[str, object]:
    """The keyword-only arguments of a call that are options of the engine, given its `locals()`."""
    return {name: arguments[name] for name in function.__kwdefaults__ or () if name not in _NOT_OPTIONS}


def native(
    settings: Settings, candidate_keys: Keys | None, side: Side = "all", /, **options: object
) -> dict[str, object]:
    """The settings and options as the native module takes them. `side` is where `read` applies."""
    known = list(Settings.__annotations__)
    for name in settings.keys() - known:
        raise TypeError(f"unexpected keyword argument {name!r}; the settings are {', '.join(known)}")
    for name in ("size", "seed"):
        if isinstance(value := settings.get(name), int) and not 0 <= value < 2**64:
            raise ValueError(f"{name} must be a whole number from 0 to 2**64 - 1, not {value}")
    if isinstance(top := options.get("top"), int) and top < 1:
        raise ValueError(f"top must be at least 1, not {top}")
    if side not in ("all", "query", "candidates"):
        raise ValueError(f"apply_to must be 'all', 'query' or 'candidates', not {side!r}")
    options |= {name: value for name, value in settings.items() if name not in _NOT_OPTIONS}
    for name in ("given", "indicators"):
        options[name] = _quoted(name, options.get(name))
    for name in ("where", "right_where"):
        options[name] = _labels(name, options.get(name))
    if not isinstance(as_of := options.get("as_of"), str | None):
        raise TypeError(f"as_of is the name of a column that has each row's cut-off, not {as_of!r}")
    if isinstance(dated_by := options.get("dated_by"), Mapping):
        options["dated_by"] = [f"{table}:{'none' if it is None else it}" for table, it in dated_by.items()]
    read = _pairs(settings.get("read") or {})
    return {
        "options": _pairs(options),
        "keys": [] if candidate_keys is None else keys(candidate_keys),
        "query_read": [] if side == "candidates" else read,
        "candidate_read": [] if side == "query" else read,
        "threads": settings.get("threads"),
    }


def required(name: str, given: T | None) -> T:
    """An argument that has a default only because it follows `key`, which may be left out."""
    if given is None:
        raise TypeError(f"the argument {name!r} is required; without a key, give target and lake by name")
    return given


def names(given: Names | None) -> list[str]:
    """One name, several or none, as a list."""
    return [] if given is None else [given] if isinstance(given, str) else list(given)


def _quoted(option: str, given: Any) -> list[str] | None:
    """Columns as their flag takes them, so that a comma is part of a name."""
    if given is None:
        return None
    columns = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(name, str) for name in columns):
        raise TypeError(f"{option} is a column's name or a list of names, not {given!r}")
    if option == "indicators" and (not columns or (isinstance(given, str) and given == "none")):
        return ["none"]
    return ['"' + name.replace('"', '""') + '"' for name in columns]


def _labels(option: str, given: Any) -> dict[str, object] | None:
    """The label that each column must have. None stands for a missing cell."""
    if given is None:
        return None
    if not isinstance(given, Mapping):
        raise TypeError(f"{option} maps columns to labels, as in {{'indicator': 'GDP'}}, not {given!r}")
    for column in (column for column in given if "=" in str(column)):
        raise ValueError(f"{option} cannot name the column {column!r}, which has an = in it; rename it")
    return {column: "" if label is None else label for column, label in given.items()}


def _pairs(options: Mapping[str, object]) -> list[tuple[str, str]]:
    """Options as flags take them: a list repeats its flag, and so does a mapping, as NAME=VALUE."""

    def values(given: object) -> Iterable[object]:
        if isinstance(given, Mapping):
            return (f"{name}={str(it).lower() if isinstance(it, bool) else it}" for name, it in given.items())
        return given if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]

    return [(name, str(it)) for name, given in options.items() for it in values(given) if it is not None]


def keys(given: Keys) -> list[list[str]]:
    """A name or a list of names is one key. A list that holds a list is several."""
    items = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    several = any(isinstance(item, list | tuple) for item in items)
    found = [list(key) if isinstance(key, list | tuple) else [key] for key in (items if several else [items])]
    for name in (name for key in found for name in key):
        if not isinstance(name, str):
            raise TypeError(f"a key is a column's name or a list of names, not {name!r}")
    return found  # type: ignore[return-value]


def spelled_as(columns: Sequence[str], wanted: Sequence[str]) -> list[str] | None:
    """The `wanted` names, each once, as `columns` spells them. None if only a long shape can have them.

    A time in several columns, such as `year+month`, comes as those.
    """
    folded = {name.casefold() for name in columns}

    def parts(name: str) -> list[str]:
        is_split = name.casefold() not in folded and set(name.casefold().split("+")) <= folded
        return name.split("+") if is_split else [name]

    wanted = [part for name in wanted for part in parts(name)]
    if not set(wanted) <= set(columns):
        import pyarrow as pa

        header = pa.table([pa.array(["x"])] * len(columns), list(columns))
        if (found := _native.Source.arrow("query", header).find(list(wanted))) is None:
            return None
        wanted = [columns[at] for at in found]
    return list(dict.fromkeys(wanted))


def is_path(given: object) -> bool:
    """Whether a table or a lake is given by its path."""
    return isinstance(given, str | os.PathLike)


def library(table: object) -> str:
    """The package that a table's class, or the nearest known base of it, comes from."""
    names = [base.__module__.partition(".")[0].lstrip("_") for base in type(table).__mro__]
    return next((name for name in names if name in ("duckdb", "pandas", "polars", "pyspark")), names[0])


class Opener:
    """Opens the tables of one call."""

    def __init__(self, *given: Any) -> None:
        tables = [
            table for item in given for table in (item.values() if isinstance(item, Mapping) else [item])
        ]
        # A DuckDB connection ends one stream, without an error, when it starts the next.
        self._buffer_duckdb = sum(library(table) == "duckdb" for table in tables) > 1

    def source(
        self, table: Any, name: str, *, rename: bool = False, needed: Sequence[str] = ()
    ) -> _native.Source:
        """A file, known by its path unless `rename`, or an Arrow stream known as `name`."""
        if is_path(table):
            return _native.Source.path(os.path.expanduser(table), name if rename else None)
        if library(table) == "pyspark":
            raise TypeError(
                f"{name} is a Spark DataFrame; use misketch.spark, which does not collect its rows"
            )
        if not hasattr(table, "__arrow_c_stream__"):
            hint = "; call collect() on it" if hasattr(table, "collect") else ""
            raise TypeError(
                f"expected {name} to be a path or a pandas, Polars, PyArrow or DuckDB table, "
                f"found {type(table).__name__}{hint}"
            )
        if library(table) == "pandas" and table.ndim == 2:
            table = flatten(table, list(dict.fromkeys(needed)))
        if library(table) == "polars" and hasattr(table, "get_columns"):
            table = narrow(table)
        try:
            # The readers check the contents, but a stream does not tell them the sizes of its buffers.
            validate(table, contents=False)
        except ValueError as cause:
            raise ValueError(f"{name}: {cause}") from None
        # What is in memory anyway is held, so that later rows can overturn what the first ones suggest.
        in_memory = library(table) in ("pandas", "polars", "pyarrow") and hasattr(table, "shape")
        buffered = in_memory or (self._buffer_duckdb and library(table) == "duckdb")
        return _native.Source.arrow(name, table, buffered)

    def query(
        self, table: Any, name: str, key: Keys | None, target: str, others: Iterable[str] = ()
    ) -> tuple[_native.Source, list[list[str]], str]:
        """A query of which only the keys, the target and some `others` will be read.

        Without a `key` any column may be one.
        """
        if key is None:
            return self.source(table, name), [], target
        parts = keys(key)
        return self.source(table, name, needed=[*chain(*parts), target, *others]), parts, target

    def lake(self, given: Any) -> _native.Lake:
        """A folder, a file, an index, one table in memory, or a mapping of names to tables."""
        if isinstance(given, CachedIndex):
            return given._opened()
        if is_path(given):
            return _native.Lake.open(os.path.expanduser(given))
        if isinstance(given, list | tuple):
            raise TypeError("give the tables of a lake names, as in {'weather': table}")
        tables = given if isinstance(given, Mapping) else {"candidate": given}
        return _native.Lake.from_tables(
            [self.source(table, name, rename=True) for name, table in tables.items()]
        )
