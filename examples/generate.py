"""Writes the synthetic example lakes: python3 examples/generate.py [FOLDER]."""

import csv
import math
import random
import sys
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path

BOROUGHS = {"Harbour": 1.0, "Midtown": 2.2, "Northside": 0.55, "Old Town": 1.5}
CUISINES = ["bakery", "diner", "noodles", "pizza"]


def write(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    """Writes one table."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])


def taxi(folder: Path) -> None:
    """Writes taxi.csv and the lake beside it."""
    rng = random.Random(2024)
    days = [date(2023, 1, 1) + timedelta(day) for day in range(365)]
    season = {day: 14 - 13 * math.cos(2 * math.pi * (at - 20) / 365) for at, day in enumerate(days)}
    temperature = {day: season[day] + rng.gauss(0, 4) for day in days}
    rain = {day: rng.expovariate(0.4) if rng.random() < 0.3 else 0.0 for day in days}
    zips = [f"{code:05}" for code in rng.sample(range(100, 1000), 160)]
    borough = {code: rng.choice(list(BOROUGHS)) for code in zips}
    population = {code: round(rng.lognormvariate(10, 0.6)) for code in zips}

    def trips(day: date, code: str) -> int:
        # People take a taxi when it is cold and when it is hot, so a correlation sees nothing.
        discomfort = 1 + ((temperature[day] - 14) / 11) ** 2
        wet = 1.6 if rain[day] else 1.0
        demand = 0.8 * math.sqrt(population[code]) * BOROUGHS[borough[code]] * discomfort * wet
        return round(demand * rng.lognormvariate(0, 0.12))

    observed = sorted(rng.sample([(day, code) for day in days for code in zips], 4000))
    write(folder / "taxi.csv", "date,zip,trips", [(day, code, trips(day, code)) for day, code in observed])

    lake = folder / "lake"
    hours = [(day, hour) for day in days for hour in range(24)]
    readings = [
        (
            f"{day} {hour:02}:00",
            round(temperature[day] - 4 * math.cos(2 * math.pi * (hour - 3) / 24), 1),
            round(rain[day] * rng.expovariate(1), 1),
            round(rng.uniform(0, 30)),
        )
        for day, hour in hours
    ]
    write(lake / "weather.csv", "time,temperature,rain_mm,wind_kmh", readings)
    districts = [
        (code, f"District {at + 1}", borough[code], population[code]) for at, code in enumerate(zips)
    ]
    write(lake / "demographics.csv", "zip_code,district,borough,population", districts)
    write(lake / "lottery.csv", "draw_date,jackpot", [(day, round(rng.uniform(1, 90), 2)) for day in days])
    restaurants = [(code, rng.choice(CUISINES)) for code in zips for _ in range(rng.randint(1, 5))]
    write(lake / "restaurants.csv", "zip,cuisine", restaurants)


def grocer(folder: Path) -> None:
    """Writes what a grocer's customers spend after some cut-offs, and the records that foretell it."""
    rng, start = random.Random(2025), datetime(2024, 1, 1)
    orders, members, spending = [], [], []
    for customer in (f"C{number:03}" for number in range(200)):
        plan, appetite, own = rng.choice(["basic", "family"]), rng.gauss(0, 0.6), []
        for week in range(40):
            appetite = 0.95 * appetite + rng.gauss(0, 0.2)
            for _ in range(3):
                if rng.random() < 0.2 * math.exp(appetite):
                    at = start + timedelta(weeks=week, minutes=rng.randrange(7 * 24 * 60))
                    own.append((at, round(rng.uniform(10, 30) * (2 if plan == "family" else 1), 2)))
        orders += [(customer, f"{at:%Y-%m-%d %H:%M}", amount) for at, amount in own]
        joined = start - timedelta(rng.randrange(30, 900))
        members.append((customer, joined.date(), plan, max(at for at, _ in [(joined, 0), *own]).date()))
        for cutoff in (datetime(2024, month, 1) for month in range(5, 10)):
            spent = sum(amount for at, amount in own if cutoff <= at < cutoff + timedelta(28))
            spending.append((customer, cutoff.date(), round(spent, 2)))
    write(folder / "spending.csv", "customer,cutoff,next_28_days", spending)
    write(folder / "lake/orders.csv", "customer,ordered_at,amount", sorted(orders, key=lambda row: row[1]))
    write(folder / "lake/members.csv", "customer,joined,plan,last_order", members)


def cafes(folder: Path) -> None:
    """Writes the takings of some cafés, whose causes lie in tables that do not have their key."""
    rng = random.Random(2026)
    countries = {
        "Austria": "AUT",
        "Belgium": "BEL",
        "Czech Republic": "CZE",
        "Denmark": "DNK",
        "Estonia": "EST",
        "Finland": "FIN",
        "France": "FRA",
        "Germany": "DEU",
        "Ireland": "IRL",
        "Italy": "ITA",
        "Latvia": "LVA",
        "Lithuania": "LTU",
        "The Netherlands": "NLD",
        "Norway": "NOR",
        "Poland": "POL",
        "Portugal": "PRT",
        "Slovak Republic": "SVK",
        "Spain": "ESP",
        "Sweden": "SWE",
        "UK": "GBR",
    }
    coffee = {code: round(rng.uniform(2, 12), 1) for code in countries.values()}
    income = {f"Town {number}": round(rng.gauss(40, 8), 1) for number in range(1, 151)}
    stations = [(round(rng.uniform(48, 49), 4), round(rng.uniform(2, 3.5), 4)) for _ in range(150)]
    travellers = [round(rng.uniform(1000, 9000)) for _ in stations]
    shops, takings = [], []
    for shop in (f"S{number:03}" for number in range(600)):
        town, country = rng.choice(list(income)), rng.choice([*countries, "At sea"])
        station = rng.randrange(len(stations))
        lat, lon = (round(degrees + rng.gauss(0, 0.003), 4) for degrees in stations[station])
        taken = 12 * income[town] + 50 * coffee.get(countries.get(country, ""), 7) + travellers[station] / 20
        shops.append((shop, town))
        takings.append((shop, country, lat, lon, round(taken + rng.gauss(0, 30))))
    write(folder / "takings.csv", "shop,country,lat,lon,takings", takings)
    write(folder / "lake/shops.csv", "shop,town", shops)
    write(folder / "lake/towns.csv", "name,income", income.items())
    write(folder / "lake/coffee.csv", "iso3,kg_a_head", coffee.items())
    rows = [(*point, count) for point, count in zip(stations, travellers, strict=True)]
    write(folder / "lake/stations.csv", "latitude,longitude,travellers", rows)


if __name__ == "__main__":
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    taxi(root)
    grocer(root / "grocer")
    cafes(root / "cafes")
