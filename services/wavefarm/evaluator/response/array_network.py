"""An array as a network between its devices' ports, and the way back from it to the positions."""

import numpy as np
from scipy.sparse import csc_array

from wavefarm.evaluator.device.balance import Balance
from wavefarm.evaluator.device.network import Network
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.numerics.gmres import Block
from wavefarm.evaluator.numerics.shares import shareable
from wavefarm.evaluator.quadrature.discretisation import Discretisation, Node, Part
from wavefarm.evaluator.response.over_nodes import KeptSolutions, over_nodes
from wavefarm.evaluator.response.port_waves import PortWaves
from wavefarm.evaluator.response.power import KEPT_BYTES
from wavefarm.evaluator.response.sampling_noise import sampling_variance
from wavefarm.evaluator.response.solution import Solution
from wavefarm.model.value import Reals


class ArrayNetwork:
    """One solve at each node, with a unit force on each port as further right-hand sides.

    Args:
        plan: The nodes.
        waves: Their waves.
        geometry: The layout.
        gradient_unit_w: About the size of the power, if its gradient is to follow.
    """

    def __init__(
        self,
        plan: Discretisation,
        waves: PortWaves,
        geometry: Geometry,
        gradient_unit_w: float | None,
    ) -> None:
        self._plan, self._incidences, self._geometry = plan, waves.incidences, geometry
        self._unit_w = gradient_unit_w or 1.0
        lone, count = waves.lone, geometry.count
        frequencies, ports = lone.own.shape[:2]
        incident = np.empty((len(lone.incident), ports, count), plan.dtype)
        transposed = np.empty((frequencies, ports * count, ports, count), plan.dtype)
        self._kept = KeptSolutions(KEPT_BYTES)
        self.sampling_variance = 0.0
        """Of the mean power of a device, W², as it is at the reference."""
        kept, number = self._kept if gradient_unit_w else None, 0
        with over_nodes(
            _pushed, plan, geometry, kept, more=lambda number, *_: (number,), pushes=ports * count
        ) as solved:
            for part in plan.parts:
                yearly = np.zeros(len(part.grid.omega))
                for node in part.nodes:
                    (outputs, yearly[node.column]), incidence = (
                        next(solved),
                        waves.incidences[number],
                    )
                    in_waves, pushed = np.split(outputs, [len(node.weights)])
                    incident[incidence.rows] = self._by_port(incidence.from_headings(in_waves))
                    np.negative(self._by_port(pushed), transposed[number])
                    number += 1
                self.sampling_variance += sampling_variance(yearly, part, geometry)
        own_blocks = np.einsum("fbiai->fabi", transposed.reshape(-1, ports, count, ports, count))
        own = np.ascontiguousarray(own_blocks + lone.own)
        own_blocks[:] = 0
        mutual = transposed.reshape(frequencies, ports * count, ports * count)
        self.network = Network(lone.omega, incident, own, mutual)
        if gradient_unit_w:
            self._by_incident, self._by_admittance = np.zeros_like(incident), np.zeros_like(mutual)

    def add_multipliers(self, balance: Balance) -> None:
        """Those of one batch of seas, after its power's gradient."""
        waves, width = balance.waves, self._by_admittance.shape[1]
        weights = (balance.multiplier_weights / self._unit_w).astype(balance.forces.real.dtype)
        multipliers = balance.multipliers.reshape(-1, width) * weights[:, None]
        forces = balance.forces.reshape(-1, width)
        for frequency, part in waves.frequencies:
            self._by_admittance[frequency] += forces[part].T @ multipliers[part]
        entries = np.ones_like(weights), waves.labels[:, 2], np.arange(len(weights) + 1)
        adding = csc_array(entries, shape=(len(self._by_incident), len(weights)))
        summed = adding @ multipliers.view(weights.dtype)
        self._by_incident += summed.view(multipliers.dtype).reshape(self._by_incident.shape)

    def gradient_w_m(self) -> Reals:
        """(N, 2), once every batch has been added."""
        count, width = self._geometry.count, self._by_admittance.shape[1]

        def driven(number: int, _: Part, __: Node) -> tuple[int, Block]:
            incidence = self._incidences[number]
            in_waves = incidence.to_headings(self._by_incident[incidence.rows].reshape(-1, width))
            drive = np.vstack([in_waves, self._by_admittance[number]], dtype=self._plan.dtype)
            by_device = drive.reshape(len(drive), -1, count).transpose(0, 2, 1)
            return number, by_device.reshape(drive.shape)

        with over_nodes(
            _pushed_gradient, self._plan, self._geometry, self._kept, more=driven, pushes=width
        ) as gradients:
            return 2 * self._unit_w * sum(gradients, np.zeros((count, 2)))

    def _by_port(self, outputs: Block) -> Block:
        """(rows, E, N) from a Solution's order, which is by device."""
        count = self._geometry.count
        return outputs.reshape(len(outputs), count, outputs.shape[1] // count).transpose(0, 2, 1)


@shareable
def _pushed(
    geometry: Geometry, kept: KeptSolutions | None, node: Node, number: int
) -> tuple[Block, float]:
    """The outputs for each heading and each force, and a device's yearly change in W."""
    solution = Solution(geometry, node, pushed=True)
    if kept:
        kept.keep(number, solution)
    return solution.outputs, float(node.weights @ solution.changes.mean(axis=1))


@shareable
def _pushed_gradient(
    geometry: Geometry, kept: KeptSolutions, node: Node, number: int, drive: Block
) -> Reals:
    return (kept.take(number) or Solution(geometry, node, pushed=True)).gradient_of(drive)
