"""Gives a `LakeFeatures` that was pickled before there were plans the state that it has now.

Such a pickle has `_plan`: JSON of its `hits`, and of the `readings` of its keys. It took the rest of each
join from its `search_options`.
"""

from __future__ import annotations

import json
import os
from typing import Any

from . import _arguments
from ._labels import Categories
from ._plan import Plan

_FINEST_FIRST = ("exact", "hour", "day", "month", "quarter", "year")
_SYNTAX = {"Text": "plain", "DayNumbers": "day_numbers"}


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """The attributes of today's transformer."""
    state = dict(state)
    old, labels = json.loads(state.pop("_plan")), state.pop("_labels")
    options, lake = state["search_options"] or {}, state["lake"]
    keys = {column["name"]: column for columns in old["readings"].values() for column in columns}
    features = [
        {"name": name, "path": [_join(hit, keys, options.get("lag") or 0)]}
        # The coverage of a count of rows does not say how often a key was found.
        | {
            "column": hit["column"],
            "agg": hit["agg"],
            "filled": 0 if hit["column"] == "*" else found.coverage,
        }
        for name, hit, found in zip(state["added_"], old["hits"], state["result_"], strict=True)
    ]
    path = os.path.expanduser(lake) if _arguments.is_path(lake) else None
    plan = Plan.from_json(
        json.dumps({"version": 1, "lake": path, "query": _query(keys), "features": features})
    )
    given: Any = {name: options.get(name) for name in ("key_rules", "read")}
    side, agg_options = options.get("apply_to", "all"), options.get("agg_options")
    settings = _arguments.native(given, None, side, agg_options=agg_options)
    return state | {
        "plan_": Plan(plan._native.with_settings(settings, path)),
        "_categories": [None if own is None else Categories(own) for own in labels],
        "_absolute": {},
    }


def _join(hit: dict[str, Any], keys: dict[str, Any], lag: int) -> dict[str, Any]:
    on = [{"left": left, "right": right} for left, right in zip(hit["query_key"], hit["key"], strict=True)]
    grains = [_variant(keys[pair["left"]]["reading"]["timing"])[1] for pair in on]
    times = [(_FINEST_FIRST.index(grain), at) for at, grain in enumerate(grains) if grain]
    if times and (hit["grain"] or lag):
        at = min(times)[1]
        # A lag also moves a time that is not joined by periods.
        grain = grains[at] if lag and hit["grain"] in (None, "exact") else hit["grain"]
        on[at]["match"] = {"period": {"grain": grain, "lag": lag}}
    return {"table": hit["table"], "on": on, "shape": hit["shape"], "where": hit["where"]}


def _query(keys: dict[str, Any]) -> dict[str, Any]:
    """How the keys are read.

    A format also says which zone its times are in, which the pickle does not know. So times get none, and
    keep only their calendar, as an option, if no other key contradicts it.
    """
    formats = {name: _format(column) for name, column in keys.items()}
    calendars = {(it["date_order"], it["first_year"]) for it in formats.values() if "date_order" in it}
    options = {}
    for name, column in keys.items():
        if column["family"] == "Instant" or column["reading"]["stored"] == "instant":
            if "date_order" in (dropped := formats.pop(name)) and len(calendars) == 1:
                options = {field: dropped[field] for field in ("date_order", "first_year")}
    return {"options": options, "columns": formats}


def _format(column: dict[str, Any]) -> dict[str, Any]:
    reading = column["reading"]
    (syntax, detail), (timing, grain) = _variant(reading["syntax"]), _variant(reading["timing"])
    periods = timing in ("Periods", "Counts")
    found = {"type": reading["stored"], "time": grain, "periods": periods}
    found |= {"marks": reading["marks"], "placeholders": reading["placeholders"]}
    if column["family"] == "Text" or periods:
        found["text"] = _SYNTAX.get(syntax, syntax.lower())
        if syntax == "Dates":
            return found | {"date_order": detail["order"], "first_year": detail["first_year"]}
        found["decimal"] = detail
    return found


def _variant(value: Any) -> tuple[Any, Any]:
    """The name of a Rust enum's variant, and what it holds."""
    return next(iter(value.items())) if isinstance(value, dict) else (value, None)
