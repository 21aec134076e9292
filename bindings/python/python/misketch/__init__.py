"""Find the columns of other tables that would say something about a target after a left join."""

from ._native import (
    CandidateBuilder,
    CandidateSketch,
    Joined,
    NoEstimate,
    Sketcher,
    TargetBuilder,
    TargetSketch,
    __version__,
    entropy,
    key_adjusted,
    load_plugin,
    mutual_info,
    normalized_mi,
)
from ._plan import Plan
from ._records import Added, Hit, Notice, PassedOver, Skipped
from ._results import AugmentReport, EstimateResult, IndexReport, KeyAdjusted, SearchResult, TableWarning
from ._tables import apply, augment, estimate, implementations, index, info, search

__all__ = [
    "Added",
    "AugmentReport",
    "CandidateBuilder",
    "CandidateSketch",
    "EstimateResult",
    "Hit",
    "IndexReport",
    "Joined",
    "KeyAdjusted",
    "NoEstimate",
    "Notice",
    "PassedOver",
    "Plan",
    "SearchResult",
    "Sketcher",
    "Skipped",
    "TableWarning",
    "TargetBuilder",
    "TargetSketch",
    "__version__",
    "apply",
    "augment",
    "entropy",
    "estimate",
    "implementations",
    "index",
    "info",
    "key_adjusted",
    "load_plugin",
    "mutual_info",
    "normalized_mi",
    "search",
]
