"""Dated records, and what pandas makes of them one row at a time."""

import numpy as np
import pandas as pd

START = pd.Timestamp("2023-01-01")


def records(customers=80, orders=4000, rows=800, zone=None):
    """Orders, and a query whose target follows a customer's spending in the 28 days before the cut-off.

    Times are whole hours, so that some orders fall on a cut-off and some on the start of a window.
    """
    rng = np.random.default_rng(0)

    def some(count, time, first):
        times = START + pd.to_timedelta(rng.integers(24 * first, 24 * 360, count), "h")
        times = times if zone is None else times.tz_localize("UTC").tz_convert(zone)
        return pd.DataFrame({"customer": [f"c{at}" for at in rng.integers(0, customers, count)], time: times})

    events = some(orders, "at", 0).drop_duplicates().assign(amount=lambda it: rng.exponential(20, len(it)))
    query = some(rows, "cutoff", 60)
    query.loc[:19, ["customer", "cutoff"]] = events[["customer", "at"]][:20].rename(columns={"at": "cutoff"})
    spent = naive(query, events, "amount", "sum", "28d")
    return query.assign(y=spent + 20 * rng.normal(size=rows)), events


def naive(query, events, column, agg, window, age=False, key="customer"):
    """A feature for each row of the query, from the events in its window. `key` is None for all events."""
    span = None if window == "all" else pd.Timedelta(window.replace("d", "D").replace("w", "W"))
    events = events.sort_values("at", kind="stable")
    groups = dict(list(events.groupby(key))) if key else {}

    def value(row):
        own = groups.get(row[key], events[:0]) if key else events
        known = own["at"] < row["cutoff"]
        own = own[known if span is None else known & (own["at"] >= row["cutoff"] - span)]
        if column == "*" or (agg == "sum" and own.empty):
            return len(own)
        if own.empty:
            return np.nan
        cells = own[column]
        found = cells.iloc[-1] if agg == "last" else cells.iloc[0] if agg == "first" else None
        found = cells.agg({"avg": "mean"}.get(agg, agg)) if found is None else found
        return (row["cutoff"] - found) / pd.Timedelta(days=1) if age else found

    return np.array([value(row) for row in query.to_dict("records")], float)


def months():
    """A query with its time in two columns, and a table with dates whose `level` its target follows."""
    rng = np.random.default_rng(1)
    dates, level = pd.date_range("2000-01-01", periods=240, freq="MS"), rng.normal(size=240)
    query = pd.DataFrame({"year": dates.year, "month": dates.month, "y": level + rng.normal(size=240) / 2})
    return query, pd.DataFrame({"date": dates, "level": level})
