"""Scores of a device with drag, force limits or a PTO setting of its own in each place."""

from dataclasses import dataclass, replace

import numpy as np

from wavefarm.evaluator.device.linearised_device import LinearisedDevice
from wavefarm.evaluator.device.pto_settings import PtoValues
from wavefarm.evaluator.device.year import Year, solve_year
from wavefarm.evaluator.interaction.dense import TOO_LARGE, matrix_mebibytes
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.solver_choice import cost_of
from wavefarm.evaluator.numerics.progress import stage
from wavefarm.evaluator.numerics.shares import shareable
from wavefarm.evaluator.quadrature.discretisation import (
    Discretisation,
    Node,
    Part,
    Scope,
    discretise,
)
from wavefarm.evaluator.response.array_network import ArrayNetwork
from wavefarm.evaluator.response.over_nodes import over_nodes
from wavefarm.evaluator.response.planner import Planner, Question
from wavefarm.evaluator.response.port_waves import PortWaves, port_waves
from wavefarm.evaluator.response.power import (
    Powers,
    add_to_entries,
    check_cost,
    check_finite,
    entry_weights,
)
from wavefarm.evaluator.response.sampling_noise import sampling_variance
from wavefarm.evaluator.response.solution import Solution
from wavefarm.model import limits
from wavefarm.model.value import Reals

_ITERATION_SHARE = 0.3  # of the tolerance. benchmarks/nonlinear_accuracy.py measures what results
_USUAL_SWEEPS = 6  # for the estimate of a score's cost; benchmarks/nonlinear_speed.py


@dataclass(frozen=True)
class _Plan(Discretisation):
    waves: PortWaves
    rest: Reals  # (2, S, E, 1) of the device with the middle setting


class LinearisedPlanner(Planner):
    """Its Powers hold each device's year, with the motions of its ports."""

    problem: LinearisedDevice

    def _discretise(self, scope: Scope) -> Discretisation:
        plan = discretise(self.problem, scope)
        if self.problem.is_fixed:
            return plan
        waves = port_waves(self.problem, plan, scope)
        fields = vars(plan) | {"memory_bytes": plan.memory_bytes + waves.memory_bytes}
        return _Plan(**fields, waves=waves, rest=waves.rest(self.problem.lone))

    def _lone_powers(self, question: Question) -> Powers:
        alone = self._alone(question, stroke=True)
        return self._powers(alone, alone, np.zeros((1, 2)) if question.gradient else None, 0.0)

    def _array_powers(self, plan: Discretisation, geometry: Geometry, question: Question) -> Powers:
        if not isinstance(plan, _Plan):
            return self._fixed_powers(plan, geometry)
        _check_cost(self.problem, plan, geometry, question.gradient)
        alone = self._alone(question, stroke=False)
        if question.settings is None:
            guess, rest = replace(alone, dampers=alone.dampers.repeated(geometry.count)), plan.rest
        else:
            guess, rest = alone, plan.waves.rest(alone)
        unit_w = self.problem.isolated_power_w if question.gradient else None
        with stage(0.5 if question.gradient else 1.0):
            array = ArrayNetwork(plan, plan.waves, geometry, unit_w)
        year = solve_year(
            array.network,
            plan.waves.batches,
            guess,
            rest,
            plan.waves.shares,
            _ITERATION_SHARE * plan.tolerance,
            on_gradient=array.add_multipliers if question.gradient else None,
            stroke_gradient=question.gradient and question.settings is not None,
        )
        gradient_w_m = array.gradient_w_m() if question.gradient else None
        return self._powers(year, alone, gradient_w_m, array.sampling_variance)

    def _alone(self, question: Question, stroke: bool) -> Year:
        if question.settings is None:
            return self.problem.lone
        by_element = PtoValues(*(part.T for part in question.settings))
        return self.problem.alone(by_element, question.gradient, stroke)

    def _fixed_powers(self, plan: Discretisation, geometry: Geometry) -> Powers:
        """Every device is at the reference, so seas add up as they do for the power."""
        lone, count = self.problem.lone, geometry.count
        width = lone.variances[:, 0].size * count
        check_cost(self.problem, plan, geometry, values_by_sea=width, gradient=False)
        changes, variance = np.zeros((len(self.problem.seas), width)), 0.0
        with over_nodes(_port_changes, plan, geometry, more=_frequency) as solved:
            for part in plan.parts:
                by_entry = np.zeros((len(part.group.rows), width))
                yearly = np.zeros(len(part.grid.omega))
                for node in part.nodes:
                    by_direction, yearly[node.column] = next(solved)
                    weights = entry_weights(part, node)
                    add_to_entries(by_entry, by_direction, part.group.direction_of, weights)
                np.add.at(changes, part.group.rows, by_entry)
                variance += sampling_variance(yearly, part, geometry)
        variances = lone.variances + changes.reshape(len(changes), 2, -1, count).swapaxes(0, 1)
        year = Year(lone.dampers.repeated(count), lone.accounting, np.maximum(variances, 0))
        return self._powers(year, lone, None, variance)

    def _powers(
        self, year: Year, alone: Year, gradient_w_m: Reals | None, variance: float
    ) -> Powers:
        probability, rating_w = self.problem.seas.probability, self.problem.rating_w
        unrated_w = year.powers_w()
        check_finite(unrated_w, year.variances, gradient_w_m, *(year.pto_gradient or ()))
        by_sea_w = np.minimum(unrated_w, rating_w)
        by_device_w = probability @ by_sea_w
        noise = variance**0.5 / max(by_device_w.mean(), 1e-300)
        return Powers(by_device_w, by_sea_w, gradient_w_m, noise, unrated_w, year, alone)


def _frequency(_: int, part: Part, node: Node) -> tuple[float]:
    return (float(part.grid.omega[node.column]),)


@shareable
def _port_changes(geometry: Geometry, node: Node, omega: float) -> tuple[Reals, float]:
    """The (D, 2·E·N) changes in squared velocity and stroke, and a device's yearly change in W."""
    solution, headings = Solution(geometry, node), len(node.weights)
    squares = np.abs(solution.outputs).reshape(headings, geometry.count, -1) ** 2
    by_port = (squares - np.abs(node.outputs[:, None]) ** 2).transpose(0, 2, 1)
    both = np.hstack([by_port, by_port / np.float64(omega) ** 2]).reshape(headings, -1)
    return node.headings.by_direction(both), float(node.weights @ solution.changes.mean(axis=1))


def _check_cost(device: LinearisedDevice, plan: _Plan, geometry: Geometry, gradient: bool) -> None:
    count, waves = geometry.count, plan.waves
    width, copies = count * len(device.ports), 2 if gradient else 1
    held = (len(waves.lone.omega) * width + len(waves.lone.incident)) * width * copies
    size = (held * plan.dtype.itemsize + 200 * len(device.seas) * width) / 2**20
    sweeping = 6 * width * max(len(batch.weights) for batch in waves.batches) * plan.dtype.itemsize
    limits.SOLVE_MEBIBYTES.check("layout", size + sweeping / 2**20, TOO_LARGE)
    operations = 8.0 * _USUAL_SWEEPS * waves.count * width**2
    if (
        count**2 * width * plan.memory_bytes > 1e11
    ):  # or else the solves are small beside the limits
        for node in plan.nodes():
            columns = len(node.weights) + width
            operations += cost_of(geometry, node.scatterer, columns, node.residual)
            solving = 6 * columns * count * len(node.scatterer.receivers) * plan.dtype.itemsize
            solving_size = solving / 2**20 + copies * matrix_mebibytes(count, node.scatterer)
            limits.SOLVE_MEBIBYTES.check("layout", size + solving_size, TOO_LARGE)
    limits.SCORE_GIGAFLOPS.check("layout", operations / 1e9, TOO_LARGE)
