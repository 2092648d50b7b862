"""The waves for which an array with drag, limits or its own PTO settings is solved.

Seas no longer add up to one weight for each heading, since each has its own dampers. So there is
one wave for each sea, frequency and heading, less those that together carry a little of the power.
What those would add to a device's variances is taken from the device alone. That remainder also
makes up for the grid's error in the lone response, so that q tends to 1 far apart.

Many devices in spread seas have millions of waves. Each sea then keeps an evenly spaced sample of
its own, by their power, and each of those is weighted by the inverse of its chance.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from wavefarm.evaluator.device.balance import variances_with
from wavefarm.evaluator.device.isolated import mean_power
from wavefarm.evaluator.device.linearised_device import LinearisedDevice
from wavefarm.evaluator.device.network import Network, Waves
from wavefarm.evaluator.device.sea_groups import Indices
from wavefarm.evaluator.device.spreading import Headings
from wavefarm.evaluator.device.year import Year
from wavefarm.evaluator.numerics.gmres import Block
from wavefarm.evaluator.quadrature.discretisation import Discretisation, Node, Part, Scope
from wavefarm.evaluator.response.power import entry_weights
from wavefarm.model import limits
from wavefarm.model.cancellation import stop_if_cancelled
from wavefarm.model.value import Reals

_LEFT_OUT_SHARE = 0.4  # of the tolerance. benchmarks/nonlinear_accuracy.py measures what results
# A sample has (this / the noise allowed)² waves, and at least so many in each sea.
# tests/evaluator/test_large_farms.py holds them to the sum over all waves.
_WAVE_NOISE, _LEAST_WAVES_A_SEA = 0.3, 600
_GOLDEN_RATIO = (5**0.5 - 1) / 2
_FEWER_SEAS = "bin the sea states, or loosen numerics.accuracy"


@dataclass(frozen=True)
class Incidence:
    """The incident waves of one node. They are its headings, or the seas' own directions.

    A long-crested sea thus takes one wave, even where it lies between the headings. Those are
    enough to interpolate the power, so they are enough for the velocities.
    """

    headings: Headings
    directions: Indices | None  # which of the group's. None for a spread sea
    direction_count: int
    rows: slice  # among those of all nodes

    def from_headings(self, values: Block) -> Block:
        """(rows, K) from (H, K) complex values."""
        if self.directions is None:
            return values
        parts = self.headings.by_direction(values.view(values.real.dtype))
        return parts[self.directions].view(np.complex128)

    def to_headings(self, values: Block) -> Block:
        """The transpose of `from_headings`."""
        if self.directions is None:
            return values
        by_direction = np.zeros((self.direction_count, values.shape[1]), np.complex128)
        by_direction[self.directions] = values
        return self.headings.by_heading(by_direction.view(np.float64)).view(np.complex128)


@dataclass(frozen=True)
class PortWaves:
    """For one plan. Its nodes, in order, are the frequencies."""

    incidences: tuple[Incidence, ...]
    batches: tuple[Waves, ...]
    lone: Network  # one device at the origin
    shares: Reals  # (S,) how much each sea counts

    @property
    def count(self) -> int:
        return sum(len(waves.weights) for waves in self.batches)

    @property
    def memory_bytes(self) -> int:
        return sum(waves.memory_bytes for waves in self.batches) + 3 * self.lone.incident.nbytes

    def rest(self, alone: Year) -> Reals:
        """(2, S, E, N) what these waves leave out of the variances of devices that are alone."""
        network = self.lone.repeated(alone.dampers.count)
        departures = alone.departures
        held = [variances_with(network, waves, departures[:, waves.seas]) for waves in self.batches]
        return alone.variances - np.concatenate(held, axis=1)


def port_waves(device: LinearisedDevice, plan: Discretisation, scope: Scope) -> PortWaves:
    importance, ports = device.importance(every_sea=scope.is_fine), len(device.ports)
    nodes = list(plan.nodes())
    allowed = _LEFT_OUT_SHARE * plan.tolerance / max(len(nodes), 1)
    shares = importance * device.sizes_w
    sampler = _WaveSampler(shares, plan.allowed_noise)
    incidences: list[Incidence] = []
    omega: list[float] = []
    labels, weights, first_row, memory_bytes = [], [], 0, 0
    for part in plan.parts:
        unit_sizes_w = mean_power(part.group, device.transfer, part.grid.omega)
        for node in part.nodes:
            stop_if_cancelled()
            seas, rows, by_wave = _waves_at(part, node)
            unit_size = unit_sizes_w[node.column] / node.scatterer.power_w
            sizes = importance[seas] * np.abs(by_wave) * unit_size
            kept = _significant(sizes, allowed)
            if part.is_smoothed:
                is_drawn, chances = sampler.draw(seas[kept], sizes[kept])
                kept = kept[is_drawn]
                by_wave[kept] /= chances[is_drawn]
            seas, rows, directions, count = seas[kept], rows[kept], None, len(node.weights)
            if not part.group.is_spread:
                directions, rows = np.unique(rows, return_inverse=True)
                count = len(directions)
            own_rows = slice(first_row, first_row + count)
            incidences.append(
                Incidence(node.headings, directions, len(part.group.angles), own_rows)
            )
            labels.append(np.column_stack([seas, np.full(len(seas), len(omega)), first_row + rows]))
            weights.append(by_wave[kept])
            omega.append(part.grid.omega[node.column])
            first_row += count
            memory_bytes += 100 * len(kept)
            limits.SOLVE_MEBIBYTES.check("climate", memory_bytes / 2**20, _FEWER_SEAS)
    incident = np.empty((first_row, ports, 1), plan.dtype)
    for node, incidence in zip(nodes, incidences, strict=True):
        incident[incidence.rows, :, 0] = incidence.from_headings(node.outputs)
    own = np.array([node.scatterer.admittance for node in nodes], plan.dtype)
    waves = Waves.joined(len(device.seas), labels, weights)
    return PortWaves(
        tuple(incidences),
        tuple(batch.by_frequency() for batch in waves.batches(scope.count * ports)),
        Network(np.array(omega), incident, own.reshape(-1, ports, ports, 1)),
        shares + 1e-3 * shares.mean(),
    )


class _WaveSampler:
    """Systematic sampling, which runs on from one node to the next in each sea.

    `shares` (S,) are the sums of the sizes of each sea's waves.
    """

    def __init__(self, shares: Reals, noise: float) -> None:
        in_all = (_WAVE_NOISE / noise) ** 2 / shares.sum()
        self._rates = np.maximum(in_all, _LEAST_WAVES_A_SEA / (shares + 1e-300))
        self._marks = np.arange(len(shares)) * _GOLDEN_RATIO % 1

    def draw(self, seas: Indices, sizes: Reals) -> tuple[np.ndarray, Reals]:
        """Whether each wave is drawn, and the chance that it had. Seas come in order."""
        chances = np.minimum(sizes * self._rates[seas], 1)
        by_sea = np.bincount(seas, chances, len(self._marks))
        ends = np.cumsum(chances) + (self._marks + by_sea - np.cumsum(by_sea))[seas]
        self._marks += by_sea
        return (np.floor(ends) > np.floor(ends - chances)) | (chances == 1), chances


def _waves_at(part: Part, node: Node) -> tuple[Indices, Indices, Reals]:
    """The sea of each wave, its heading or direction, and its weight. Seas come in order."""
    group = part.group
    seas, places = np.unique(group.rows, return_inverse=True)
    shape = (len(seas), len(group.angles))
    table = csr_array((entry_weights(part, node), (places, group.direction_of)), shape=shape)
    if group.is_spread:
        by_heading = table @ node.headings.by_direction(np.eye(len(node.weights)))
        places, headings = np.nonzero(by_heading)
        return seas[places], headings, by_heading[places, headings]
    return seas.repeat(np.diff(table.indptr)), table.indices, table.data


def _significant(sizes: Reals, allowed: float) -> Indices:
    """The places of all but the smallest sizes, whose sum is within `allowed`."""
    order = np.argsort(sizes, kind="stable")
    return np.sort(order[np.cumsum(sizes[order]) > allowed])
