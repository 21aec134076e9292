"""Index and search with Apache Spark. The index is the ordinary one, and only the driver touches it."""

from ._index import index
from ._search import search

__all__ = ["index", "search"]
