"""A layout is an (N, 2) array of device centres: x east and y north, in metres."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from wavefarm.model import limits
from wavefarm.model.errors import InputError
from wavefarm.model.value import Reals, checked_points

# Beyond any map grid's coordinates.
FARTHEST_M = 1e8


def checked_layout(positions: Any, radius_m: float | None, field: str = "layout") -> Reals:
    """The layout as an array, unless the theory cannot handle it. A table is read by its names."""
    try:
        layout = checked_points(positions)
    except InputError as error:
        raise error.within(field) from None
    if len(layout) == 0:
        raise InputError(field, "holds no devices")
    limits.DEVICES.check(field, len(layout))
    if np.abs(layout).max() > FARTHEST_M:
        raise InputError(field, f"has a coordinate beyond {FARTHEST_M:g} m; check the unit")
    if radius_m is not None and len(layout) > 1:
        distances, neighbours = KDTree(layout).query(layout, k=2)
        first = int(distances[:, 1].argmin())
        if distances[first, 1] <= 2 * radius_m:
            second = int(next(other for other in neighbours[first] if other != first))
            raise InputError(
                field,
                f"devices {first + 1} and {second + 1} overlap: their centres are "
                f"{distances[first, 1]:.4g} m apart, and the theory needs more than "
                f"{2 * radius_m:.4g} m, the diameter of the circle round a hull",
            )
    return layout
