"""Moves of all devices at once that keep the site's rules.

Near a layout, each rule is replaced by a half-plane that lies wholly on its safe side, so any move
that keeps these linear limits keeps the rules themselves. A move is a flat (2N,) array.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls
from scipy.sparse import csr_array, vstack
from scipy.spatial import KDTree

from wavefarm.model.value import Reals
from wavefarm.optimiser.problem.feasible_region import SLACK, FeasibleRegion

# Of adding the limits that a move breaks. Past this the step is given up. Set by judgement.
_MAX_ROUNDS = 12
_ROUNDING = SLACK / 100
# Of `nearly_nearest_move`: its iterations, and how far inside the limits it aims, in reaches.
_DUAL_STEPS, _INSIDE = 60, 0.005


@dataclass(frozen=True)
class Limits:
    """normals @ move + gaps ≥ 0."""

    normals: csr_array  # (M, 2N)
    gaps: Reals  # (M,)

    def __add__(self, other: "Limits") -> "Limits":
        normals = vstack([self.normals, other.normals], format="csr")
        return Limits(normals, np.concatenate([self.gaps, other.gaps]))


def limits_near(region: FeasibleRegion, points: Reals, reach: float, wish: Reals) -> Limits:
    """The limits on a move of no device by more than `reach`. `wish` (N, 2) settles choices."""
    pairs = KDTree(points).query_pairs(region.spacing + 2 * reach, output_type="ndarray")
    pairs = pairs[np.lexsort(pairs.T)]
    apart = points[pairs[:, 0]] - points[pairs[:, 1]]
    distances = np.hypot(*apart.T)
    apart /= np.maximum(distances, 1e-300)[:, None]
    devices, inward, clearances = _edge_limits(region, points, reach, wish)
    rows = np.concatenate([np.arange(len(pairs))] * 2 + [len(pairs) + np.arange(len(devices))])
    columns = 2 * np.concatenate([pairs[:, 0], pairs[:, 1], devices])[:, None] + [0, 1]
    normals = csr_array(
        (np.vstack([apart, -apart, inward]).ravel(), (rows.repeat(2), columns.ravel())),
        shape=(len(pairs) + len(devices), points.size),
    )
    return Limits(normals, np.concatenate([distances - region.spacing, clearances]))


def nearest_move(limits: Limits, wish: Reals, factor: Reals | None = None) -> Reals | None:
    """The move within the limits that is nearest to `wish`, or None if there is none.

    Distance is |z|, where move = wish + factor @ z. Limits join in as they are broken.
    """
    move, held = wish, np.zeros(len(limits.gaps), dtype=bool)
    at_wish = limits.normals @ wish + limits.gaps
    for _ in range(_MAX_ROUNDS):
        broken = limits.normals @ move + limits.gaps < -_ROUNDING
        if not broken.any():
            return move
        if not (broken & ~held).any():
            return None
        held |= broken | (limits.gaps < 1e-3)
        normals = limits.normals[np.flatnonzero(held)]
        z = _least_distance(
            normals.toarray() if factor is None else normals @ factor, at_wish[held]
        )
        if z is None:
            return None
        move = wish + (z if factor is None else factor @ z)
    return None


def nearly_nearest_move(limits: Limits, wish: Reals, reach: float) -> Reals:
    """(N, 2) a move within the limits and the reach that is near to `wish`, in time linear in N.

    The limits must allow standing still. Their multipliers are found by projected gradient ascent
    with Nesterov's momentum, aiming a little inside. Devices that still break a limit stay put.
    """
    normals, transposed, flat = limits.normals, limits.normals.T.tocsr(), wish.ravel()
    gaps = np.maximum(limits.gaps, 0)
    lacking = _INSIDE * reach - gaps - normals @ flat
    # By Gershgorin's theorem, steps of this length cannot diverge.
    lengths = 1 / (abs(normals) @ (abs(transposed) @ np.ones(len(gaps))))
    pushes = ahead = np.zeros(len(gaps))
    for number in range(_DUAL_STEPS):
        latest = np.maximum(ahead + lengths * (lacking - normals @ (transposed @ ahead)), 0)
        pushes, ahead = latest, latest + number / (number + 3) * (latest - pushes)
    move = (flat + transposed @ pushes).reshape(-1, 2)
    move[np.hypot(*move.T) > reach] = 0
    while (is_broken := normals @ move.ravel() + gaps < 0).any():
        move[normals[np.flatnonzero(is_broken)].indices // 2] = 0
    return move


def multipliers_of(limits: Limits, wish: Reals, move: Reals, factor: Reals) -> Reals:
    """(M,) how hard each limit pushed `nearest_move`'s move: move - wish = J Jᵀ normalsᵀ λ."""
    multipliers = np.zeros(len(limits.gaps))
    active = np.flatnonzero(limits.normals @ move + limits.gaps < SLACK)
    if len(active):
        pushes = (limits.normals[active] @ factor).T
        multipliers[active] = np.linalg.lstsq(pushes, np.linalg.solve(factor, move - wish))[0]
    return np.maximum(multipliers, 0)


def spread_out(region: FeasibleRegion, points: Reals, reach: float) -> Reals:
    """The devices moved by up to `reach` so that they keep the spacing, or as they were."""
    if len(points) < 2:
        return points
    limits = limits_near(region, points, reach, np.zeros_like(points))
    # Pairs that are far too close cannot be mended, and must not stop the rest.
    mendable = np.flatnonzero(limits.gaps > -reach)
    move = nearest_move(
        Limits(limits.normals[mendable], limits.gaps[mendable]), np.zeros(points.size)
    )
    if move is None or np.abs(move).max() > reach:
        return points
    return points + move.reshape(-1, 2)


def _least_distance(normals: Reals, gaps: Reals) -> Reals | None:
    """The shortest z with normals @ z + gaps ≥ 0, by Lawson and Hanson's reduction to NNLS."""
    lengths = np.linalg.norm(normals, axis=1)
    scale = max(np.max(-gaps / lengths), 1e-300)
    system = np.vstack([normals.T, -gaps / scale]) / lengths
    target = np.zeros(len(system))
    target[-1] = 1
    try:
        residual = system @ nnls(system, target)[0] - target
    except RuntimeError:
        return None
    return None if residual[-1] > -1e-9 else -scale * residual[:-1] / residual[-1]


def _edge_limits(
    region: FeasibleRegion, points: Reals, reach: float, wish: Reals
) -> tuple[np.ndarray, Reals, Reals]:
    """For each edge within reach of a device: the device, a unit normal and the clearance."""
    starts = region.edges.vertices
    spans = starts[region.edges.following] - starts
    lengths = np.maximum(np.hypot(*spans.T), 1e-300)
    along = spans / lengths[:, None]
    devices, edges = region.edges_near(points, reach + 2 * SLACK)
    offsets, along = points[devices] - starts[edges], along[edges]
    foot = np.clip((offsets * along).sum(axis=1), 0, lengths[edges])
    away = offsets - foot[:, None] * along
    distances = np.hypot(*away.T)
    away /= np.maximum(distances, 1e-300)[:, None]
    # Two lines part a device from an edge: the edge's own, and the one across the shortest way
    # to it. The first lets a device slide past a vertex; the second, walk round a corner.
    inward = along[:, ::-1] * [-1, 1]
    heights = (offsets * inward).sum(axis=1)
    freer = heights + (wish[devices] * inward).sum(axis=1) >= distances + (
        wish[devices] * away
    ).sum(axis=1)
    own = (heights > 0) & (freer | (heights > distances - _ROUNDING))
    # The edges are those of the area and its slack.
    clearances = np.maximum(np.where(own, heights, distances) - SLACK, 0)
    return devices, np.where(own[:, None], inward, away), clearances
