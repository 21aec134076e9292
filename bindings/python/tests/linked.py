"""Lakes that do not share the query's key, and what pandas makes of each link."""

import numpy as np
import pandas as pd
from conftest import ROOT

CAFES = ROOT / "examples" / "cafes"
LAKE = CAFES / "lake"
TAKINGS = pd.read_csv(CAFES / "takings.csv")
TABLES = {path.stem: pd.read_csv(path) for path in LAKE.iterdir()}
CODES = {
    "Austria": "AUT",
    "Belgium": "BEL",
    "Czech Republic": "CZE",
    "Spain": "ESP",
    "UK": "GBR",
    "At sea": None,
}
# The cafés whose countries are among those.
KNOWN = TAKINGS[TAKINGS.country.isin(CODES)].reset_index(drop=True)


def incomes(rows):
    towns = TABLES["shops"].merge(TABLES["towns"], left_on="town", right_on="name")
    return rows.merge(towns, "left", "shop").income.to_numpy()


def coffee(rows):
    return rows.country.map(CODES).map(TABLES["coffee"].set_index("iso3").kg_a_head).to_numpy(float)


def nearest(rows):
    """The travellers of the nearest station within 2 km, and its kilometres, by the haversine formula."""
    stations = TABLES["stations"]
    north, east = np.radians(rows[["lat", "lon"]].to_numpy()).T[:, :, None]
    other_north, other_east = np.radians(stations[["latitude", "longitude"]].to_numpy()).T
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    kilometres = 2 * 6371.0088 * np.arcsin(np.sqrt(np.sin((north - other_north) / 2) ** 2 + across))
    found = stations.travellers.to_numpy()[kilometres.argmin(axis=1)], kilometres.min(axis=1)
    return np.where(found[1] <= 2, found, np.nan)


# For each kind of link: its key, its arguments, the column that it reaches, and the values of that.
LINKS = {
    "hops": (["shop"], {"hops": 2}, "income", incomes),
    "match": (["country"], {"match": "names"}, "kg_a_head", coffee),
    "near": (["lat", "lon"], {"near": "2km"}, "travellers", lambda rows: nearest(rows)[0]),
}
NOWHERE = pd.DataFrame({"shop": ["gone"], "country": ["At sea"], "lat": [0.5], "lon": [0.5]})
NEW_ROWS = pd.concat([NOWHERE, KNOWN.drop(columns="takings")], ignore_index=True)


def weather():
    """A query of shops and days, a lake with the weather of their towns, and the query merged with that.

    The target follows the day's rain, and `before` that of the seven days before it.
    """
    rng = np.random.default_rng(0)
    towns, days = [f"town {at}" for at in range(30)], pd.date_range("2023-01-01", periods=60)
    shops = pd.DataFrame({"shop": [f"s{at}" for at in range(90)], "town": towns * 3})
    daily = pd.MultiIndex.from_product([towns, days], names=["town", "date"]).to_frame(index=False)
    daily["rain"] = rng.exponential(size=len(daily))
    week = daily.groupby("town").rain.transform(lambda own: own.rolling(7).sum().shift())
    query = pd.DataFrame({"shop": rng.choice(shops.shop, 900), "day": rng.choice(days[10:], 900)})
    merged = query.merge(shops).merge(daily.assign(week=week).rename(columns={"date": "day"}))
    noise = rng.normal(size=len(merged)) / 5
    query = merged[["shop", "day"]].assign(y=merged.rain + noise, before=merged.week + noise)
    return query, {"shops": shops, "weather": daily}, merged
