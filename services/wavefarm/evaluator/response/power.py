"""A layout's power and its gradient, summed over a plan."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.year import Year
from wavefarm.evaluator.interaction.dense import TOO_LARGE, matrix_mebibytes
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.solver_choice import cost_of
from wavefarm.evaluator.numerics.compiled import kernel
from wavefarm.evaluator.numerics.progress import stage
from wavefarm.evaluator.numerics.shares import shareable
from wavefarm.evaluator.quadrature.discretisation import Discretisation, Node, Part
from wavefarm.evaluator.response.over_nodes import KeptSolutions, over_nodes
from wavefarm.evaluator.response.sampling_noise import sampling_variance
from wavefarm.evaluator.response.solution import Solution
from wavefarm.model import limits
from wavefarm.model.errors import NumericalError
from wavefarm.model.value import Reals

KEPT_BYTES = 256 * 2**20  # of solutions, between the two passes of a gradient that needs two
_ALWAYS_AFFORDABLE = 1e10  # devices² times the bytes of the plan


@dataclass(frozen=True)
class Powers:
    by_device_w: Reals  # (N,) over the year
    by_sea_w: Reals | None  # (S, N)
    gradient_w_m: Reals | None  # (N, 2)
    noise: float  # relative standard error, where the plan only samples
    unrated_w: Reals | None = None  # (S, N) `by_sea_w` before the rating
    year: Year | None = None  # where the ports were solved for
    alone: Year | None = None  # likewise, of the same devices alone, or of one where all are alike


def array_powers(
    problem: DeviceInClimate, plan: Discretisation, geometry: Geometry, by_sea: bool, gradient: bool
) -> Powers:
    is_rated = problem.case.device.rated_power_w is not None
    count = geometry.count
    check_cost(problem, plan, geometry, count if by_sea or is_rated else 0, gradient)
    powers = np.full(count, problem.isolated_power_w)
    sea_powers = np.tile(problem.uncapped_w[:, None], count) if by_sea or is_rated else None
    gradient_w_m = np.zeros((count, 2)) if gradient else None
    kept, variance = KeptSolutions(KEPT_BYTES) if gradient and is_rated else None, 0.0
    wanted = _Wanted(sea_powers is not None, gradient and not is_rated, kept)
    with (
        stage(0.5 if kept else 1.0),
        over_nodes(_at_node, plan, geometry, wanted, more=lambda number, *_: (number,)) as solved,
    ):
        for part in plan.parts:
            yearly = np.zeros((len(part.grid.omega), count))
            by_entry = None if sea_powers is None else np.zeros((len(part.group.rows), count))
            for node in part.nodes:
                yearly[node.column], by_direction, node_gradient_w_m = next(solved)
                if by_entry is not None:
                    weights = entry_weights(part, node)
                    add_to_entries(by_entry, by_direction, part.group.direction_of, weights)
                if gradient_w_m is not None and node_gradient_w_m is not None:
                    gradient_w_m += node_gradient_w_m
            powers += yearly.sum(axis=0)
            if sea_powers is not None and by_entry is not None:
                np.add.at(sea_powers, part.group.rows, by_entry)
            variance += sampling_variance(yearly.mean(axis=1), part, geometry)
    unrated_w = sea_powers
    if sea_powers is not None:
        if kept:
            by_watt = problem.seas.probability[:, None] * (sea_powers < problem.rating_w)
            gradient_w_m = _rated_gradient(plan, geometry, by_watt, kept)
        sea_powers = sea_powers.clip(0, problem.rating_w)
        if is_rated:
            powers = problem.seas.probability @ sea_powers
    check_finite(powers, sea_powers, gradient_w_m)
    powers = np.maximum(powers, 0)
    noise = variance**0.5 / max(powers.mean(), 1e-300)
    return Powers(powers, sea_powers, gradient_w_m, noise, unrated_w)


class _Wanted(NamedTuple):
    by_direction: bool
    gradient: bool
    kept: KeptSolutions | None


@shareable
def _at_node(
    geometry: Geometry, wanted: _Wanted, node: Node, number: int
) -> tuple[Reals, Reals | None, Reals | None]:
    """The (N,) yearly change in W, the (D, N) changes by direction, and the (N, 2) gradient."""
    solution, by_direction, gradient_w_m = Solution(geometry, node), None, None
    if wanted.by_direction:
        by_direction = node.headings.by_direction(solution.changes)
    if wanted.gradient:
        gradient_w_m = solution.gradient(node.weights[:, None].repeat(geometry.count, axis=1))
    if wanted.kept:
        wanted.kept.keep(number, solution)
    return np.dot(node.weights, solution.changes), by_direction, gradient_w_m


def check_finite(*results: Reals | None) -> None:
    if not all(np.isfinite(part).all() for part in results if part is not None):
        raise NumericalError("The array's equations have no finite solution for this layout.")


def entry_weights(part: Part, node: Node) -> Reals:
    """(E,) W in each sea of the group, for each unit of the squared outputs."""
    amplitudes = part.grid.squared_amplitudes[:, node.column] * node.scatterer.power_w
    return part.group.scales * amplitudes[part.group.shape_of]


def _rated_gradient(
    plan: Discretisation, geometry: Geometry, by_watt: Reals, kept: KeptSolutions
) -> Reals:
    """`by_watt` (S, N) is what a watt more in each sea adds to the year: none at the rating."""
    by_entry = {id(part): by_watt[part.group.rows] for part in plan.parts}

    def weighed(number: int, part: Part, node: Node) -> tuple[int, Reals]:
        by_direction = np.zeros((len(part.group.angles), geometry.count))
        weights = entry_weights(part, node)
        add_to_directions(by_entry[id(part)], by_direction, part.group.direction_of, weights)
        return number, by_direction

    with over_nodes(_weighted_gradient, plan, geometry, kept, more=weighed) as gradients:
        return sum(gradients, np.zeros((geometry.count, 2)))


@shareable
def _weighted_gradient(
    geometry: Geometry, kept: KeptSolutions, node: Node, number: int, by_direction: Reals
) -> Reals:
    weights = np.ascontiguousarray(node.headings.by_heading(by_direction))
    return (kept.take(number) or Solution(geometry, node)).gradient(weights)


def check_cost(
    problem: DeviceInClimate,
    plan: Discretisation,
    geometry: Geometry,
    values_by_sea: int,
    gradient: bool,
) -> None:
    """Refuse a score that is over the limits. It keeps `values_by_sea` numbers for each sea."""
    count = geometry.count
    size = 32 * len(problem.seas.components) * values_by_sea / 2**20
    limits.SOLVE_MEBIBYTES.check("layout", size, "use fewer devices or sea states")
    if count**2 * plan.memory_bytes < _ALWAYS_AFFORDABLE:
        return
    operations = 0.0
    for node in plan.nodes():
        operations += cost_of(geometry, node.scatterer, len(node.weights), node.residual)
        size = 6 * count * node.unknowns.nbytes / 2**20
        if geometry.lattice is None:
            copies = 2 if gradient and len(node.weights) > 1 else 1
            size += copies * matrix_mebibytes(count, node.scatterer)
        limits.SOLVE_MEBIBYTES.check("layout", size, TOO_LARGE)
    limits.SCORE_GIGAFLOPS.check("layout", operations / 1e9, TOO_LARGE)


@kernel
def add_to_entries(
    by_entry: Reals, by_direction: Reals, directions: np.ndarray, weights: Reals
) -> None:
    for entry in range(len(directions)):
        weight, direction = weights[entry], directions[entry]
        for i in range(by_entry.shape[1]):
            by_entry[entry, i] += weight * by_direction[direction, i]


@kernel
def add_to_directions(
    by_entry: Reals, by_direction: Reals, directions: np.ndarray, weights: Reals
) -> None:
    for entry in range(len(directions)):
        weight, direction = weights[entry], directions[entry]
        for i in range(by_entry.shape[1]):
            by_direction[direction, i] += weight * by_entry[entry, i]
