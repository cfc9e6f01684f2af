"""Write the made-up files that the guides read. Run it only to change them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

_SAMPLES = Path(__file__).resolve().parents[1] / "samples"


def shop() -> pd.DataFrame:
    """Return a year of visits with a rise, a closure, late growth, a spike and two gaps."""
    rng, day = np.random.default_rng(0), np.arange(365)
    dates = pd.date_range("2025-01-01", periods=365)
    level = 200 + 30 * (day >= 61) - 60 * ((day >= 152) & (day < 173))
    level = level + 0.5 * np.maximum(day - 243, 0) - 25 * (dates.day_of_week >= 5)
    visits = rng.normal(level, 7)
    visits[110] += 90
    visits[[40, 41]] = np.nan
    # The refunds fall a little on 1 July, which only a test of that date can confirm.
    refunds = rng.normal(40 - 2.5 * (dates >= "2025-07-01"), 6)
    table = pd.DataFrame({"Visits": visits, "Refunds": refunds}, dates.rename("Date"))
    return table.round().astype("Int64")


def branches() -> pd.DataFrame:
    """Return a long table of weekly sales. Three of six branches rise together, and one falls."""
    rng, week = np.random.default_rng(0), np.arange(104)
    launch, closure = week >= 60, week >= 30
    levels = {
        "Airport": 520 + 70 * launch,
        "Centre": 900 + 110 * launch,
        "Harbour": 310 + 45 * launch,
        "Hill": 450 - 80 * closure,
        "Market": np.full(104, 640),
        "Station": np.full(104, 730),
    }
    weeks = pd.date_range("2024-01-01", periods=104, freq="7D", name="week")
    sales = {name: rng.normal(level, 0.04 * level[0]).round() for name, level in levels.items()}
    wide = pd.DataFrame(sales, weeks).astype(int).rename_axis(columns="branch")
    return wide.stack().rename("sales").to_frame()


def districts() -> dict[str, object]:
    """Return a map of 120 districts. Rents have three levels, and the rate of cases two."""
    rng = np.random.default_rng(0)
    grid = np.stack(np.meshgrid(np.arange(12), np.arange(10)), axis=-1).reshape(-1, 2)
    centres = grid + 0.5 + rng.uniform(-0.35, 0.35, grid.shape)
    frame = shapely.box(0, 0, 12, 10)
    cells = shapely.voronoi_polygons(shapely.MultiPoint(centres), extend_to=frame, ordered=True)
    features = []
    for number, (cell, (east, north)) in enumerate(zip(cells.geoms, centres, strict=True), 1):
        dear, cheap = np.hypot(east - 10, north - 8) < 3.6, np.hypot(east - 1, north - 1) < 4
        ill = np.hypot(east - 4, north - 6) < 2.7
        population = int(rng.lognormal(9.5, 0.7))
        properties = {
            "name": f"District {number}",
            "rent": round(rng.normal(900 + 300 * dear - 250 * cheap, 50)),
            "population": population,
            "cases": int(rng.poisson(population * (0.002 + 0.003 * ill))),
        }
        # A twentieth of a degree to a cell, on the open sea, so that it is no real place.
        polygon = shapely.transform(cell & frame, lambda points: (points / 20).round(4))
        geometry = polygon.__geo_interface__
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}


if __name__ == "__main__":
    shop().to_csv(_SAMPLES / "shop.csv")
    branches().to_csv(_SAMPLES / "branches.csv")
    (_SAMPLES / "districts.geojson").write_text(json.dumps(districts()) + "\n", encoding="utf-8")
