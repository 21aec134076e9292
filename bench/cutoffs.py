"""The case of calibration.py in which rows have cut-offs, and features are windows over events.

A target is the sum of a level for each key, a persistent series for each key, a trend that all share, and
noise. Each of three tables of events has keys with rates of their own, and these columns: noise, a level for
each key, a level with a random walk and a trend, a label that each key has its own taste for, and a number
and a label that merely identify the key. None has anything to do with the target.
"""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from common import mi, require, table, verdict
from numpy.typing import NDArray
from scipy.signal import lfilter

START, LEAD_DAYS = pd.Timestamp("2020-01-01"), 180
TABLES, EVENTS = 3, 6000
IDENTIFIERS = ("serial", "owner")


@dataclass
class Panel:
    """How many keys there are, and their cut-offs. With one key, the query's key is only the cut-off."""

    name: str
    keys: int
    cutoffs: int
    step_days: int

    @property
    def days(self) -> int:
        """The days that the events cover."""
        return LEAD_DAYS + self.cutoffs * self.step_days


PANELS = [
    Panel("200 keys, 12 monthly", 200, 12, 30),
    Panel("20 keys, 100 weekly", 20, 100, 7),
    Panel("no key, 500 daily", 1, 500, 1),
]


def events(rng: np.random.Generator, panel: Panel) -> pd.DataFrame:
    """One table. Its events grow more frequent over time."""
    key = rng.choice(panel.keys, EVENTS, p=rng.dirichlet(np.full(panel.keys, 3)))
    elapsed = rng.random(EVENTS) ** 0.8
    day = (elapsed * panel.days).astype(int)

    def level() -> NDArray[np.float64]:
        return rng.standard_normal(panel.keys)[key]

    walks = rng.standard_normal((panel.keys, panel.days)).cumsum(axis=1) / np.sqrt(panel.days)
    noise = rng.standard_normal((4, EVENTS))
    columns = {
        "who": [f"k{number}x" for number in key],
        "at": START + pd.to_timedelta(elapsed * panel.days, "D").floor("s"),
        "noise": noise[0],
        "level": 5 + level() + noise[1],
        "drift": level() + 2 * walks[key, day] + rng.choice([-2, 2]) * elapsed + 0.5 * noise[2],
        "kind": np.array(list("abcd"))[np.digitize(level() + noise[3], [-1, 0, 1])],
        "serial": level(),
        "owner": [f"owner {number}" for number in rng.permutation(panel.keys)[key]],
    }
    return pd.DataFrame(columns).drop(columns=[] if panel.keys > 1 else ["who", *IDENTIFIERS])


def query(rng: np.random.Generator, panel: Panel, cause: pd.DataFrame) -> pd.DataFrame:
    """Rows with the target `y`, and with `caused`, which adds the 28 days' sum of the `cause`'s noise."""
    shape, steps = (panel.keys, panel.cutoffs), np.arange(panel.cutoffs)
    persistent = lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], rng.standard_normal(shape))
    trend = rng.choice([-3, 3]) * steps / panel.cutoffs
    y = np.ravel(rng.standard_normal((panel.keys, 1)) + persistent + trend + 0.5 * rng.standard_normal(shape))

    days, daily = LEAD_DAYS + steps * panel.step_days, np.zeros((panel.keys, panel.days))
    key = cause.who.str[1:-1].astype(int) if panel.keys > 1 else 0
    np.add.at(daily, (key, (cause["at"] - START).dt.days), cause.noise)
    recent = np.column_stack([daily[:, day - 28 : day].sum(axis=1) for day in days]).ravel()
    columns = {
        "who": np.repeat([f"k{number}x" for number in range(panel.keys)], panel.cutoffs),
        "cutoff": START + pd.to_timedelta(np.tile(days, panel.keys), "D"),
        "y": y,
        "caused": y + recent / recent.std(),
    }
    return pd.DataFrame(columns)


@dataclass
class Trial:
    """What the commands said of one lake."""

    scored: list[dict[str, Any]]
    hits: list[dict[str, Any]]
    selected: list[dict[str, Any]]
    finds_cause: bool


def trial(panel: Panel, seed: int) -> Trial:
    """Generates a lake and a query, and runs the commands with the default windows and aggregators."""
    rng = np.random.default_rng([panel.keys, seed])
    logs = [events(rng, panel) for _ in range(TABLES)]
    with tempfile.TemporaryDirectory() as folder:
        rows, lake = Path(folder) / "rows.parquet", Path(folder) / "lake"
        lake.mkdir()
        for number, log in enumerate(logs):
            log.to_parquet(lake / f"log{number}.parquet")
        query(rng, panel, logs[0]).to_parquet(rows)
        search = [
            "search",
            rows,
            "--in",
            lake,
            "--as-of=cutoff",
            "--key",
            "who" if panel.keys > 1 else "cutoff",
        ]
        scored, hits, selected = (
            mi(*search, "--target=y", *flags)["hits"] for flags in (["--all"], [], ["--select"])
        )
        caused = mi(*search, "--target=caused")["hits"]
    require(len({hit["table"] for hit in scored}) == TABLES, "every table is scored")
    finds_cause = any((hit["table"], hit["column"]) == ("log0.parquet", "noise") for hit in caused)
    return Trial(scored, hits, selected, finds_cause)


def percent(flags: list[bool]) -> str:
    """The share that is true."""
    return f"{100 * np.mean(flags):.1f}"


def line(panel: Panel, lakes: int) -> list[object]:
    """One line of the table."""
    trials = [trial(panel, seed) for seed in range(lakes)]
    p_values = [hit["p_value"] for one in trials for hit in one.scored]
    named = [any(hit["column"] in IDENTIFIERS for hit in one.hits + one.selected) for one in trials]
    return [
        panel.name,
        len(p_values) // lakes,
        " / ".join(percent([p < level for p in p_values]) for level in (0.05, 0.01)),
        verdict(bool(np.mean(np.array(p_values) < 0.05) <= 0.07)),
        percent([bool(one.hits) for one in trials]),
        percent([bool(one.selected) for one in trials]),
        percent([any(not hit["doubtful"] for hit in one.selected) for one in trials]),
        percent(named) if panel.keys > 1 else "",
        percent([one.finds_cause for one in trials]),
    ]


def report(lakes: int) -> None:
    """Prints the false alarms and the power, over so many lakes for each panel."""
    print(f"Unrelated events before cut-offs, in percent of the features or of {lakes} lakes\n")
    header = ["cut-offs", "features", "below 0.05 / 0.01", "at most 7", "any hit", "any selected"]
    header += ["not in doubt", "an identifier", "a cause is found"]
    table(header, (line(panel, lakes) for panel in PANELS))
