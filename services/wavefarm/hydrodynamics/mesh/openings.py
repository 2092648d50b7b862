"""Refusing a surface that does not hold water, with the likely cause."""

import numpy as np

from wavefarm.hydrodynamics.mesh.seams import Stitched
from wavefarm.hydrodynamics.mesh.surface import Surface, length, place
from wavefarm.model.errors import InputError
from wavefarm.model.value import Reals

_WIDEST_SEAMS = 0.01  # share of the wetted area
_PINHOLES = 1e-3  # total length of their rims, as a share of the hull's size
_FLAT = 1e-3


def check_closed(surface: Surface, seams: Stitched) -> None:
    edges = seams.edges
    odd = (edges.count % 2 == 1) & seams.off_levels()
    rims = seams.points[edges.ends[odd]]  # (E, 2, 3) m
    spans = length(rims[:, 0] - rims[:, 1])
    if spans.sum() > _PINHOLES * surface.size:
        branches = edges.count[odd] > 1
        if branches.any():
            raise InputError(
                "",
                f"has three faces on the edge at {place(rims[branches][0].mean(axis=0))}: remove "
                "inner walls, and give each plate a thickness",
            )
        raise InputError("", _cause(surface, rims, spans))
    share = seams.gap_area / surface.areas.sum()
    if share > _WIDEST_SEAMS:
        cause = f"has gaps between its panels of {share:.1%} of its area; mesh it as one surface"
        raise InputError("", cause)


def _cause(surface: Surface, rims: Reals, spans: Reals) -> str:
    low, high = surface.corners.min(axis=(0, 1)), surface.corners.max(axis=(0, 1))
    # (E, 3) whether each edge lies in the bounding box's lower, and upper, side on each axis
    at_low, at_high = (
        np.abs(rims - bound).max(axis=1) <= _FLAT * surface.size for bound in (low, high)
    )
    at_bound, wide = at_low | at_high, spans.sum() > surface.size
    if wide and at_bound.any(axis=1).all():
        if at_high[:, 2].all() and high[2] < 0:
            return (
                f"is open at its top, {-high[2]:.6g} m under the water. If that is its waterline, "
                f"add {-high[2]:.6g} to the z of offset_m"
            )
        if at_low[:, 2].all():
            return (
                f"is open at its bottom, z = {low[2]:.6g} m, which is not the sea bed. Close it "
                f"or, if it stands on the bed, set water.depth_m to {-low[2]:.6g}"
            )
        cuts = {
            "xy"[axis]: bound[axis]
            for axis in (0, 1)
            for bound, at in ((low, at_low), (high, at_high))
            if (at[:, axis] & (at_bound.sum(axis=1) == 1)).any()
        }
        if cuts:
            planes = " and ".join(f"{axis} = {round(at, 4) + 0.0:g}" for axis, at in cuts.items())
            return (
                f"is open along {planes}: it looks like {'half' if len(cuts) == 1 else 'a quarter'}"
                f" of a hull with no symmetry flag. If so, set mirror: {''.join(cuts)} "
                f"(--mirror {''.join(cuts)}) to add the rest"
            )
    return (
        f"has a hole under the water: {len(rims)} edges have a face on one side only, the longest "
        f"at {place(rims[spans.argmax()].mean(axis=0))}. Close it, and give each plate a thickness"
    )
