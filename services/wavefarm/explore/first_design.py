"""The farm that the page opens on."""

import math

import numpy as np

from wavefarm.explore.design import Design
from wavefarm.model.case import Case
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.rules import device_caps, existing_devices_m, is_among
from wavefarm.model.inputs.site import Site
from wavefarm.model.physics.force_elements import pto_elements
from wavefarm.model.results.score import PtoDesign
from wavefarm.model.value import Reals
from wavefarm.optimiser.problem.feasible_region import feasible_region_of

# These were set by judgement, for a farm that is easy to take in and to rearrange.
_NEW_DEVICES = 9
_PITCH_SPACINGS, _PITCH_RADII = 1.6, 12
_OPEN_SEA = Site(boundary=1e4 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]))


def first_design(
    case: Case, radius_m: float, layout_m: Reals | None = None, pto: PtoDesign | None = None
) -> tuple[Design, list[Finding]]:
    """The given layout, or the case's first start layout, or else a plain one.

    Existing devices that it leaves out are added, with the case's own PTO setting and a note.
    """
    if layout_m is None:
        layout_m = next(iter(case.search.start_layouts), None)
    if layout_m is None:
        layout_m = _staggered_rows(case, radius_m)
    existing_m = existing_devices_m(case.site or _OPEN_SEA)
    missing_m = existing_m[~is_among(existing_m, layout_m)]
    if len(missing_m) == 0:
        return Design(layout=layout_m, pto=pto), []
    if pto is not None:
        own = {
            key: [[getattr(element, key) for element in pto_elements(case.device)]] * len(missing_m)
            for key in ("damping", "stiffness")
        }
        pto = PtoDesign(**{key: np.vstack([rows, own[key]]) for key, rows in pto})
    message = f"The layout left out {len(missing_m)} of the existing devices, which were added."
    added = Finding(code="existing_devices_added", message=message, severity="note")
    return Design(layout=np.vstack([layout_m, missing_m]), pto=pto), [added]


def _staggered_rows(case: Case, radius_m: float) -> Reals:
    """Rows across the waves, round the middle of the site. They close up until enough fit."""
    region = feasible_region_of(case, case.site or _OPEN_SEA, radius_m, math.inf)
    existing = len(region.existing_m)
    count = min([case.search.device_count or existing + _NEW_DEVICES, *device_caps(case).values()])
    wanted = max(count - existing, 0 if existing else 1)
    reach = min(wanted, 100)
    rows, places = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    nodes = np.column_stack([rows * math.sqrt(3) / 2, places + rows % 2 / 2])
    nodes = nodes[np.argsort(np.hypot(*nodes.T).round(6), kind="stable")]
    widest = max(_PITCH_SPACINGS * region.spacing, _PITCH_RADII * radius_m)
    for pitch in np.geomspace(widest, region.spacing, 8):
        points = region.centre + pitch * nodes
        points = points[region.feasible(points)][:wanted]
        if len(points) == wanted:
            break
    return region.layout_m(points[np.lexsort(points.T[::-1])])
