"""The array solved at one frequency, and the gradient of its outputs by the adjoint method.

With g = weights · conj(z) and (I - K)ᵀ μ = K_zᵀ g, the multipliers λ = (μ, g) give the gradient
from one more solve: dP = 2 Re λᵀ (d(y⁰, z⁰) + d(K; K_z) y).
"""

import numpy as np

from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.solver_choice import system_for
from wavefarm.evaluator.numerics.compiled import kernel
from wavefarm.evaluator.numerics.gmres import Block
from wavefarm.evaluator.numerics.partial_waves import plane_phases
from wavefarm.evaluator.quadrature.discretisation import Node
from wavefarm.model.cancellation import stop_if_cancelled
from wavefarm.model.value import Complexes, Reals


class Solution:
    """The array solved at one node: for each heading and, if `pushed`, for a force on each port.

    Those forces follow the headings in every array's rows, by port and then by device.
    """

    def __init__(self, geometry: Geometry, node: Node, pushed: bool = False) -> None:
        stop_if_cancelled()
        self._node = node
        self._phases = plane_phases(node.wave_vectors, geometry.columns, node.scatterer.dtype)
        right_hand_sides = _incident(self._phases, node.unknowns)
        if pushed:
            right_hand_sides = _with_pushes(right_hand_sides, node.scatterer.pushes)
        self._system = system_for(geometry, node.scatterer, len(right_hand_sides), node.residual)
        self.unknowns = self._system.solve(right_hand_sides)
        self.outputs = self._system.outputs(self.unknowns)
        """(rows, N·outputs). Those of a force hold only what comes back through the water."""
        self.changes = _complete_outputs(self.outputs, self._phases, node.outputs, node.alone)
        """(H, N) the squared outputs of each device, less those of one alone."""

    @property
    def memory_bytes(self) -> int:
        return self._system.memory_bytes + 4 * self.unknowns.nbytes

    def gradient(self, weights: Reals) -> Reals:
        """(N, 2) of the sum of `changes` times (H, N) weights."""
        drive, scale = _weighted_conjugates(self.outputs, weights)
        return 2 * scale * self.gradient_of(drive)

    def gradient_of(self, drive: Block) -> Reals:
        """(N, 2) of the real part of the sum of `outputs` times `drive`."""
        node = self._node
        adjoint = self._system.solve(self._system.outputs_transposed(drive), transposed=True)
        gradient = self._system.gradient(np.concatenate([adjoint, drive], axis=1), self.unknowns)
        _add_incident_gradient(adjoint, self._phases, node.unknowns, node.wave_vectors, gradient)
        _add_incident_gradient(drive, self._phases, node.outputs, node.wave_vectors, gradient)
        return gradient


@kernel
def _incident(phases: Block, received: Block) -> Block:
    """(H, N·r) y⁰."""
    headings, count, rank = len(phases), phases.shape[1], received.shape[1]
    right_hand_sides = np.empty((headings, count * rank), phases.dtype)
    for h in range(headings):
        for a in range(rank):
            factor = received[h, a]
            for i in range(count):
                right_hand_sides[h, np.uintp(i * rank + a)] = phases[h, i] * factor
    return right_hand_sides


@kernel
def _with_pushes(incident: Block, pushes: Complexes) -> Block:
    """(H + ports·N, N·r) y⁰ of the headings, then of the forces."""
    (headings, size), (ports, rank) = incident.shape, pushes.shape
    count = size // rank
    right_hand_sides = np.zeros((headings + ports * count, size), incident.dtype)
    for h in range(headings):
        for place in range(size):
            right_hand_sides[h, place] = incident[h, place]
    for port in range(ports):
        for i in range(count):
            for a in range(rank):
                right_hand_sides[headings + port * count + i, i * rank + a] = pushes[port, a]
    return right_hand_sides


@kernel
def _complete_outputs(outputs: Block, phases: Block, received: Block, alone: Reals) -> Reals:
    """Add z⁰ to the scattered outputs. Returns (H, N) |z|² - |z⁰|²."""
    changes, width = np.empty(phases.shape), received.shape[1]
    for h in range(len(phases)):
        for i in range(phases.shape[1]):
            change = -alone[h, 0]
            for a in range(width):
                output = outputs[h, np.uintp(i * width + a)] + phases[h, i] * received[h, a]
                outputs[h, np.uintp(i * width + a)] = output
                change += output.real * output.real + output.imag * output.imag
            changes[h, i] = change
    return changes


@kernel
def _weighted_conjugates(outputs: Block, weights: Reals) -> tuple[Block, float]:
    """g over a scale, and that scale: weights in watts could overflow single precision."""
    scale = 1e-300
    for weight in weights.flat:
        scale = max(scale, abs(weight))
    drive, width = np.empty(outputs.shape, outputs.dtype), outputs.shape[1] // weights.shape[1]
    for h in range(len(weights)):
        for i in range(weights.shape[1]):
            weight = weights[h, i] / scale
            for a in range(width):
                drive[h, i * width + a] = weight * outputs[h, i * width + a].conjugate()
    return drive, scale


@kernel
def _add_incident_gradient(
    multipliers: Block, phases: Block, received: Block, wave_vectors: Reals, gradient: Reals
) -> None:
    """Moving a device by dx multiplies its incident wave by e^{ik·dx}."""
    width = received.shape[1]
    for h in range(len(phases)):
        for i in range(phases.shape[1]):
            change = 0.0
            for a in range(width):
                change -= (multipliers[h, i * width + a] * received[h, a] * phases[h, i]).imag
            gradient[i, 0] += change * wave_vectors[h, 0]
            gradient[i, 1] += change * wave_vectors[h, 1]
