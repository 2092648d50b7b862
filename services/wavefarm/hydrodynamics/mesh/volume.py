"""Flat faces cut inside a curved hull. This moves them out until they straddle it."""

from collections.abc import Callable

import numpy as np

from wavefarm.hydrodynamics.mesh.reference import ReferenceSurface
from wavefarm.hydrodynamics.mesh.surface import area_vectors, dot, length, signed_volumes, unit
from wavefarm.hydrodynamics.mesh.triangulation import Triangulation
from wavefarm.model.value import Reals

_LARGEST_FACTOR = 2.0


def restore_volume(mesh: Triangulation, reference: ReferenceSurface, original: Reals) -> None:
    """Give `mesh` the waterplane area and volume of the (T, 3, 3) `original` triangles."""
    lowest = float(original[:, :, 2].min())
    shift = _outward_shifts(mesh, reference, lowest)
    # From here on, a move need only not fold the mesh as it now stands.
    mesh.true_normals = unit(area_vectors(mesh.corners))
    on_waterline = mesh.points[:, [2]] == 0
    # Where a vertex cannot move, later rounds make up for it with the others.
    for _ in range(3):
        _shift_to_match(mesh, shift * on_waterline, _waterplane_area, original)
        _shift_to_match(mesh, shift * ~on_waterline, lambda x: signed_volumes(x).sum(), original)


def _outward_shifts(mesh: Triangulation, reference: ReferenceSurface, lowest: float) -> Reals:
    """(V, 3) for each vertex, the d of least Σ area (n·d - gap)² over its triangles, m."""
    corners = mesh.corners
    areas, normals = length(area_vectors(corners)), unit(area_vectors(corners))
    # The mean at the middles of its sides is a triangle's mean gap to a quadratic surface.
    middles = ((corners + np.roll(corners, 1, axis=1)) / 2).reshape(-1, 3)
    found, facing = reference.nearest(middles, np.repeat(normals, 3, axis=0))
    gaps = dot(found - middles, facing).reshape(-1, 3).mean(axis=1)

    # Rims stay in their planes: the waterline, the sea bed and the mirrors.
    rim = mesh.edges.ends[mesh.edges.count == 1]
    start, end = mesh.points[rim[:, 0]], mesh.points[rim[:, 1]]
    edge, axis = np.nonzero((start == end) & np.isin(start, (0.0, lowest)))
    may_move = np.ones_like(mesh.points)
    may_move[rim[edge], axis[:, None]] = 0

    spread = mesh.sum_at_vertices(areas[:, None, None] * normals[:, :, None] * normals[:, None])
    spread *= may_move[:, :, None] * may_move[:, None]
    spread += (0.02 * mesh.sum_at_vertices(areas) + 1e-300)[:, None, None] * np.eye(3)
    push = may_move * mesh.sum_at_vertices((areas * gaps)[:, None] * normals)
    return may_move * np.linalg.solve(spread, push[:, :, None])[:, :, 0]


def _shift_to_match(
    mesh: Triangulation, shift: Reals, measure: Callable[[Reals], float], original: Reals
) -> None:
    def moved(factor: float) -> Reals:
        points = mesh.points + factor * shift
        points[:, 2] = points[:, 2].clip(original[:, :, 2].min(), 0.0)
        return points

    wanted, now, then = measure(original), measure(mesh.corners), measure(moved(1)[mesh.triangles])
    if abs(then - now) > 1e-9 * abs(wanted):
        mesh.move(moved(float(np.clip((wanted - now) / (then - now), -1, _LARGEST_FACTOR))))


def _waterplane_area(corners: Reals) -> float:
    """∮ x dy - y dx over 2, to which a mirror plane adds nothing."""
    ahead = np.roll(corners, -1, axis=1)
    level = (corners[:, :, 2] == 0) & (ahead[:, :, 2] == 0)
    return float(np.cross(ahead[level], corners[level])[:, 2].sum() / 2)
