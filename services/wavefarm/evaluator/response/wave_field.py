"""Wave height round the farm, from a fixed budget of waves that stand for the year's seas.

The elevation is the incident wave plus each device's outgoing progressive waves. Its variance is
summed over frequencies and headings that stand at even quantiles of the year's wave variance.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.scatterer import fold, modes_within_reach, scatterer_of
from wavefarm.evaluator.device.sea_groups import SeaGroup
from wavefarm.evaluator.device.spreading import Rays
from wavefarm.evaluator.device.year import Year
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.solver_choice import cost_of
from wavefarm.evaluator.numerics.partial_waves import (
    Offsets,
    by_parity,
    log_hankel_moduli,
    plane_phases,
    wave_table,
)
from wavefarm.evaluator.numerics.progress import stage
from wavefarm.evaluator.numerics.quantiles import quantiles
from wavefarm.evaluator.numerics.shares import shareable, shared_map
from wavefarm.evaluator.quadrature.discretisation import Node, make_node
from wavefarm.evaluator.response.mean_dampers import mean_departures, unknowns_at
from wavefarm.model.cancellation import stop_if_cancelled
from wavefarm.model.results.score import WaveField
from wavefarm.model.value import Points, Reals

# The picture's budgets bound its time, and were set by judgement.
_BUDGET = 1.2e7  # points times devices times frequencies
_MAX_POINTS, _MIN_POINTS = 14_400, 2_500
_MAX_FREQUENCIES, _MIN_FREQUENCIES = 48, 6
_HEADINGS = 12
_THRESHOLD = 3e-3
_LARGEST_THRESHOLD, _DEVICES_AT_THE_THRESHOLD = 0.03, 100  # a picture of more has fewer waves too
_OFFSETS_AT_ONCE = 8192
_TERM_COST = 5e3  # operations for a point, a device and a frequency, as timed at 300 devices
_DTYPE = np.dtype(np.complex64)
# Chosen points get more waves. tests/exports/test_wave_heights.py holds them to a direct sum.
_POINTS_BUDGET = 1e8
_SAMPLES, _SAMPLE_HEADINGS = 4, 64
_MAX_SAMPLE_FREQUENCIES, _MIN_SAMPLE_FREQUENCIES = 128, 8
_CANDIDATE_FREQUENCIES = 4000


class _Sample(NamedTuple):
    """How many waves stand for the year's, and which."""

    frequencies: int
    headings: int
    threshold: float
    shift: float | None = None  # from 0 to 1, in each quantile. Unset, the scoring grid's middle


def wave_field(problem: DeviceInClimate, geometry: Geometry, year: Year | None = None) -> WaveField:
    """Of the progressive waves. The evanescent ones matter only beside a hull.

    `year` holds each device's dampers, where drag, limits or its own PTO setting make them differ.
    """
    radius_m = problem.transfer.model.radius_m
    point_count = np.clip(_BUDGET / (24 * geometry.count), _MIN_POINTS, _MAX_POINTS)
    frequencies = _BUDGET / (point_count * geometry.count)
    frequencies = int(np.clip(frequencies, _MIN_FREQUENCIES, _MAX_FREQUENCIES))
    x_m, y_m = _axes(geometry.points, radius_m, point_count)
    points = np.stack(np.meshgrid(x_m, y_m), axis=-1).reshape(-1, 2)
    is_water = KDTree(geometry.points).query(points)[0] > radius_m
    ratios = np.full(len(is_water), -1.0)
    crowding = max(1, geometry.count / _DEVICES_AT_THE_THRESHOLD)
    sample = _Sample(frequencies, _HEADINGS, min(crowding * _THRESHOLD, _LARGEST_THRESHOLD))
    changes = _changes(problem, geometry, points[is_water], sample, year)
    ratios[is_water] = np.sqrt(np.maximum(1 + changes, 0))
    return WaveField(
        x_m=x_m + geometry.centre[0],
        y_m=y_m + geometry.centre[1],
        height_ratios=ratios.reshape(len(y_m), len(x_m)),
    )


def wave_heights(
    problem: DeviceInClimate, geometry: Geometry, points_m: Points, year: Year | None = None
) -> tuple[Reals, Reals]:
    """(P,) the height with the farm over that without it, and (P,) its standard error.

    Both are -1 within a device's circle. The error is that of the mean of a few samples of waves.
    """
    points = points_m - geometry.centre
    is_water = KDTree(geometry.points).query(points)[0] > problem.transfer.model.radius_m
    affordable = _POINTS_BUDGET / (_SAMPLES * len(points) * geometry.count)
    frequencies = int(np.clip(affordable, _MIN_SAMPLE_FREQUENCIES, _MAX_SAMPLE_FREQUENCIES))
    samples = [
        _Sample(frequencies, _SAMPLE_HEADINGS, _THRESHOLD, (n + 0.5) / _SAMPLES)
        for n in range(_SAMPLES)
    ]
    changes = np.array(
        [_changes(problem, geometry, points[is_water], one, year) for one in samples]
    )
    ratios, errors = np.full((2, len(points)), -1.0)
    ratios[is_water] = np.sqrt(np.maximum(1 + changes.mean(axis=0), 0))
    errors[is_water] = np.sqrt(np.maximum(1 + changes, 0)).std(axis=0, ddof=1) / np.sqrt(_SAMPLES)
    return ratios, errors


def _changes(
    problem: DeviceInClimate, geometry: Geometry, points: Points, sample: _Sample, year: Year | None
) -> Reals:
    """(P,) the relative change in the variance of the elevation, at points about the centre."""
    radius_m = problem.transfer.model.radius_m
    waves = list(_nodes(problem, sample, min(geometry.spacing_m, 3 * radius_m)))
    nodes = [node for node, _, _ in waves]

    def arguments(turn: int) -> tuple:
        node, group, omega = waves[turn]
        return node, mean_departures(year, group, omega)

    costs = [cost_of(geometry, node.scatterer, len(node.weights), node.residual) for node in nodes]
    with stage(0.35), shared_map(partial(unknowns_at, geometry), arguments, costs) as solved:
        sources = [_sources(next(solved), node, radius_m) for node in nodes]
    step = max(1, _OFFSETS_AT_ONCE // geometry.count)
    parts = [points[start : start + step] for start in range(0, len(points), step)]
    costs = [_TERM_COST * len(part) * geometry.count * len(nodes) for part in parts]
    summing = partial(_changes_at, geometry, nodes, sources)
    with shared_map(summing, lambda turn: (parts[turn],), costs) as summed:
        return np.concatenate([np.zeros(0), *summed])


@shareable
def _changes_at(
    geometry: Geometry, nodes: list[Node], sources: list[tuple[Reals, np.ndarray]], points: Points
) -> Reals:
    stop_if_cancelled()
    offsets = Offsets.of((points - geometry.points[:, None]).reshape(-1, 2))
    columns, changes = np.ascontiguousarray(points.T), np.zeros(len(points))
    for node, (scales, strengths) in zip(nodes, sources, strict=True):
        table = wave_table(node.scatterer.terms[0].wavenumber, offsets, scales, _DTYPE)
        elevation = plane_phases(node.wave_vectors, columns, _DTYPE)
        elevation += strengths @ table.reshape(-1, len(points))
        changes += node.weights / node.scatterer.power_w @ (np.abs(elevation) ** 2 - 1)
    return changes


def _axes(layout: Points, radius_m: float, point_count: float) -> tuple[Reals, Reals]:
    spans = np.ptp(layout, axis=0)
    sides = spans + 2 * max(0.35 * spans.max(), 12 * radius_m)
    counts = np.ceil(sides * np.sqrt(point_count / sides.prod())).astype(int)
    x_m, y_m = (np.linspace(-side / 2, side / 2, n) for side, n in zip(sides, counts, strict=True))
    return x_m, y_m


def _sources(unknowns: np.ndarray, node: Node, radius_m: float) -> tuple[Reals, np.ndarray]:
    """Scales for a wave table, and the (H, its rows · N) outgoing waves b = U y to multiply it."""
    emitters = node.scatterer.emitters
    orders = np.flatnonzero(np.abs(emitters).any(axis=1))
    emitters = emitters[orders[0] : len(emitters) - orders[0]]
    z = np.array(node.scatterer.wavenumber * radius_m, dtype=complex)
    scales = np.exp(log_hankel_moduli(z, len(emitters) // 2))
    emitters = by_parity(emitters * np.concatenate([scales[:0:-1], scales])[:, None])
    unknowns = unknowns.reshape(len(node.weights), -1, node.scatterer.rank)
    strengths = np.einsum("spr,hir->hspi", emitters, unknowns)
    return scales, strengths.reshape(len(unknowns), -1).astype(_DTYPE)


def _nodes(
    problem: DeviceInClimate, sample: _Sample, spacing_m: float
) -> Iterator[tuple[Node, SeaGroup, float]]:
    """Frequencies at even quantiles of the year's wave variance, with weights that sum to 1."""
    probability, transfer = problem.seas.probability, problem.transfer
    variances, grids = [], []
    for group, response in zip(problem.groups, problem.responses, strict=True):
        omega, widths = response.omega, response.weights
        if sample.shift is not None and not group.is_regular:
            # Far from the farm, interference varies faster than the scoring grid could follow.
            omega = np.linspace(omega[0], omega[-1], _CANDIDATE_FREQUENCIES)
            widths = np.gradient(omega)
        grids.append(omega)
        by_shape = group.direction_weights(probability, signed=False).sum(axis=0)
        if group.is_regular:
            variances.append(by_shape * (group.components.hs_m[group.shape_rows] / 2) ** 2)
        else:
            variances.append(group.density(omega, probability) * widths)
    shift = 0.5 if sample.shift is None else sample.shift
    chosen, shares = quantiles(np.concatenate(variances), sample.frequencies, shift)
    starts = np.cumsum([0, *map(len, variances)])
    for number, (place, share) in enumerate(zip(chosen, shares, strict=True)):
        which = int(np.searchsorted(starts, place, side="right")) - 1
        group, column = problem.groups[which], place - starts[which]
        omega = grids[which][column : column + 1]
        modes = modes_within_reach(transfer, omega, spacing_m, sample.threshold)
        folded = next(fold(group, transfer, omega, modes, spacing_m))
        scatterer = scatterer_of(folded, sample.threshold, spacing_m, False, _DTYPE)
        if scatterer is not None:
            turn = (number * 0.618 + (sample.shift or 0)) % 1
            angles, weights = _headings(group, omega, column, probability, sample.headings, turn)
            rays = Rays(angles, np.arange(len(angles)), len(angles))
            yield make_node(0, scatterer, rays, share * weights, _THRESHOLD), group, omega[0]


def _headings(
    group: SeaGroup, omega: Reals, column: int, probability: Reals, count: int, shift: float
) -> tuple[Reals, Reals]:
    if group.is_regular:
        by_shape = np.eye(1, len(group.shape_rows), column)[0]
    else:
        by_shape = group.squared_amplitudes(omega, np.ones((1, 1)))[:, 0]
    by_direction = group.direction_weights(probability, signed=False) @ by_shape
    if not group.is_spread:
        groups, weights = quantiles(by_direction, count, shift)
        return group.angles[groups], weights
    groups, weights = quantiles(by_direction, 20 * count, shift)
    angles = np.radians(np.arange(0, 360, 0.5))
    cosines = (1 + np.cos(angles - group.angles[groups, None])) / 2
    spreads = cosines ** group.spreadings[groups, None]
    chosen, weights = quantiles(weights / spreads.sum(axis=1) @ spreads, count, shift)
    return angles[chosen], weights
