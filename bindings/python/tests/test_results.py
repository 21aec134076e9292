from __future__ import annotations

import json
from dataclasses import dataclass, field

from misketch import Skipped, _frames, _results


@dataclass(frozen=True, kw_only=True)
class Grown(Skipped):
    where: dict[str, str] | None = None
    lag: int | None = None
    pooled: bool = False


@dataclass(frozen=True, kw_only=True)
class Report:
    warnings: list[str]
    rows: list[Grown] = field(default_factory=list)
    best: Grown | None = None


PLAIN = {"table": "a", "reason": "b", "kind": "keys", "option": None}
FULL = PLAIN | {"where": {"unit": "é"}, "lag": 2, "pooled": True}


def test_a_declared_field_is_built_and_any_other_is_passed_over():
    text = json.dumps({"warnings": [], "rows": [FULL | {"later": 1}, PLAIN], "best": FULL, "later": [{}]})
    expected = Report(warnings=[], rows=[Grown(**FULL), Grown(**PLAIN)], best=Grown(**FULL))
    assert _results.parse(Report, text) == expected


def test_a_field_of_any_type_has_a_column():
    rows = [Grown(**FULL), Grown(**PLAIN)]
    expected = [FULL | {"where": '{"unit": "é"}'}, PLAIN | {"where": None, "lag": None, "pooled": False}]
    assert _frames.to_arrow(Grown, rows).to_pylist() == _frames.to_polars(Grown, rows).to_dicts() == expected
    frame = _frames.to_pandas(Grown, rows)
    assert frame.lag.isna().tolist() == [False, True] and frame["where"][0] == expected[0]["where"]
    assert frame.dtypes.equals(_frames.to_pandas(Grown, []).dtypes)
