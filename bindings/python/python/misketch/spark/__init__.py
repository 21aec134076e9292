"""Index, search and apply plans with Apache Spark. The index and the plans are the ordinary ones."""

from ._apply import apply
from ._index import index
from ._search import search

__all__ = ["apply", "index", "search"]
