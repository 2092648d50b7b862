"""The tutorial's hull, hindcast, lease and soundings. All are made up, and the same on every run.

The numbers are chosen by judgement to look like a buoy on an Atlantic coast. They describe no real
machine or place.
"""

import json

import numpy as np
import pandas as pd
from scipy import signal, stats

from wavefarm.model.value import Reals

# Radius and height above the keel, mm: a cone under a cylinder, which floats 5 m deep.
_BUOY_OUTLINE_MM = ((0, 0), (3000, 0), (7000, 2500), (7000, 7500), (0, 7500))
_BUOY_SIDES = 48
_LEASE_CORNERS_DEG = (
    (-9.104, 41.0),
    (-9.098, 41.0),
    (-9.097, 41.003),
    (-9.1, 41.006),
    (-9.104, 41.005),
)


def buoy_stl() -> str:
    """As a CAD program would write it: in millimetres, from the keel, with its dry part too."""
    angles = np.linspace(0, 2 * np.pi, _BUOY_SIDES, endpoint=False)
    rings = [
        [f"{radius * np.cos(angle):.2f} {radius * np.sin(angle):.2f} {z}" for angle in angles]
        for radius, z in _BUOY_OUTLINE_MM
    ]
    lines = ["solid synthetic buoy of the wavefarm tutorial"]
    for level in range(len(rings) - 1):
        lower, upper = rings[level], rings[level + 1]
        for side in range(_BUOY_SIDES):
            # A ring on the axis is one point, so its band has one triangle to a side.
            if _BUOY_OUTLINE_MM[level][0]:
                lines += _facet(lower[side - 1], lower[side], upper[side])
            if _BUOY_OUTLINE_MM[level + 1][0]:
                lines += _facet(lower[side - 1], upper[side], upper[side - 1])
    return "\n".join([*lines, "endsolid", ""])


def _facet(*corners: str) -> list[str]:
    vertices = [f"vertex {corner}" for corner in corners]
    return ["facet normal 0 0 0", "outer loop", *vertices, "endloop", "endfacet"]


def hindcast_csv() -> str:
    """Ten years of six-hourly seas, with storms that last for days and winters that differ."""
    # NumPy promises that RandomState's numbers never change, and the tutorial quotes its results.
    random = np.random.RandomState(1)
    times = pd.date_range("2011-01-01", "2020-12-31 18:00", freq="6h")
    storm, swell, veer = (_weather(random, len(times)) for _ in range(3))
    winter = np.cos(2 * np.pi * (times.dayofyear.to_numpy() - 15) / 365.25)
    hs_m = 1.8 * np.exp(0.3 * winter + 0.38 * storm)
    records = {
        "time": times.strftime("%Y-%m-%d %H:%M"),
        "Hs (m)": hs_m.round(2),
        "Tp (s)": (7.6 * hs_m**0.28 * np.exp(0.08 * swell)).round(1),
        "Mean wave direction (deg from)": (265 + 50 * stats.norm.cdf(0.6 * veer)).round(),
    }
    title = "# Synthetic hindcast of the wavefarm tutorial: random numbers, not a record\n"
    return title + pd.DataFrame(records).to_csv(index=False, lineterminator="\n")


def _weather(random: np.random.RandomState, count: int) -> Reals:
    """Standard normal values that each keep 0.9 of the one before."""
    return signal.lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], random.standard_normal(count))


def lease_geojson() -> str:
    """One polygon, in longitude and latitude."""
    ring = [*_LEASE_CORNERS_DEG, _LEASE_CORNERS_DEG[0]]
    lease = {
        "type": "Feature",
        "properties": {"name": "Synthetic lease of the wavefarm tutorial"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    return json.dumps({"type": "FeatureCollection", "features": [lease]}) + "\n"


def soundings_csv() -> str:
    """A sea bed that rises evenly towards a coast in the east."""
    lines = ["# Synthetic soundings of the wavefarm tutorial", "longitude,latitude,depth (m)"]
    for east in range(10):
        for north in range(9):
            longitude, latitude = -9.105 + east / 1000, 40.999 + north / 1000
            lines.append(f"{longitude:.3f},{latitude:.3f},{54 - east + north / 10:.1f}")
    return "\n".join([*lines, ""])
