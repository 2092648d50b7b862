"""Between longitude and latitude and the metres that the work is done in.

The map is a transverse Mercator of scale 1, centred on the site, so that y is true north there.
"""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavefarm.model.errors import InputError
from wavefarm.model.site import Projection
from wavefarm.model.value import Reals

if TYPE_CHECKING:
    from pyproj import Proj

# At this distance east or west the map's scale is 0.3 % too large.
FARTHEST_M = 500e3


def projection_about(lon_lat: Reals) -> Projection:
    """The projection centred on (n, 2) points, which may lie either side of the antimeridian."""
    first = lon_lat[0, 0]
    longitudes = (lon_lat[:, 0] - first + 180) % 360 - 180 + first
    middle = (longitudes.min() + longitudes.max()) / 2
    return Projection(
        longitude_deg=round(float((middle + 180) % 360 - 180), 6),
        latitude_deg=round(float(lon_lat[:, 1].min() + lon_lat[:, 1].max()) / 2, 6),
    )


def to_metres(projection: Projection, lon_lat: ArrayLike) -> Reals:
    """(n, 2) x and y, m, of (n, 2) WGS 84 longitudes and latitudes, degrees."""
    degrees = np.asarray(lon_lat, dtype=float).reshape(-1, 2)
    points_m = np.column_stack(_map(projection)(degrees[:, 0], degrees[:, 1]))
    too_far = ~(np.hypot(*points_m.T) <= FARTHEST_M)
    if too_far.any():
        longitude, latitude = degrees[too_far.argmax()]
        raise InputError(
            "",
            f"longitude {longitude:g}, latitude {latitude:g} is over {FARTHEST_M / 1e3:g} km from "
            f"the centre of the site (longitude {projection.longitude_deg:g}, latitude "
            f"{projection.latitude_deg:g}); check the signs, that longitude comes first, "
            "and that the numbers are degrees",
        )
    return points_m


def to_degrees(projection: Projection, points_m: ArrayLike) -> Reals:
    """(n, 2) WGS 84 longitudes and latitudes, degrees, of (n, 2) x and y, m."""
    metres = np.asarray(points_m, dtype=float).reshape(-1, 2)
    return np.column_stack(_map(projection)(metres[:, 0], metres[:, 1], inverse=True))


@lru_cache(maxsize=16)
def _map(projection: Projection) -> "Proj":
    from pyproj import Proj

    return Proj(
        proj="tmerc",
        lon_0=projection.longitude_deg,
        lat_0=projection.latitude_deg,
        k=1,
        ellps="WGS84",
    )
