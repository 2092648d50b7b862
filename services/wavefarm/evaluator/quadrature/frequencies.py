"""The frequencies at which the array is solved, and their weights.

Only the interaction, the array's power less that of isolated devices, is summed on this grid. A
node's weight is the integral of each spectrum times that node's interpolating polynomial, so a
narrow or jagged spectrum needs no nodes of its own.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from wavefarm.evaluator.device.isolated import Response, mean_power, sharpness
from wavefarm.evaluator.device.sea_groups import SeaGroup
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.numerics.interpolation import gauss_rule, lagrange_weights
from wavefarm.model import limits
from wavefarm.model.value import Reals

_MIN_NODES = 8
_GRADING = 0.2  # the most that one step may exceed the one before
_PROBE_PATHS = np.sqrt((np.arange(40) + 1) / 40)  # as fractions of the longest
_RIPPLE = 0.25  # from one path, against the isolated power: two rows that face the waves
_TAIL_SHARE = 6.0  # in tolerances: what √(nodes) unresolved nodes may carry
# Neighbours shift a resonance, and narrow it by cancelling radiated waves.
_COUPLINGS = (0.4 - 0.6j, 0.4, 0.4 + 0.6j)
_NODES_A_WIDTH = 1.8
_LEAST_SAVING = 1.3  # that makes a sample worth trying, though it may be refused. By judgement
_AFFORDABLE_AMONG_MANY = 250  # frequencies, above which any real saving is taken. By judgement
_REMEDY = "loosen numerics.accuracy, or make the layout smaller"


@dataclass(frozen=True)
class FrequencyGrid:
    """F frequencies for the J spectra of a group."""

    omega: Reals  # (F,) rad/s
    squared_amplitudes: Reals  # (J, F) m²
    # (F,) where the longest paths may alias, in a grid that only samples. Its noise is checked.
    is_unresolved: np.ndarray | None = None


def frequency_grid(
    group: SeaGroup,
    response: Response,
    transfer: TransferMatrices,
    importance: Reals,
    extent_m: float,
    tolerance: float,
    samples: float,
    has_many_devices: bool,
) -> FrequencyGrid:
    """Nodes that resolve the interference across `extent_m`, or about `samples` if far fewer."""
    omega = response.omega
    if group.is_regular:
        return FrequencyGrid(omega, np.diag((group.components.hs_m[group.shape_rows] / 2) ** 2))
    if response.edges is None:
        return FrequencyGrid(
            omega, group.squared_amplitudes(omega, diags_array(response.weights).tocsr())
        )
    chooser = _Chooser(group, response, transfer, importance, extent_m, tolerance)
    # As more samples are asked for, they save less and less, and the grid that resolves is taken.
    if has_many_devices:
        density = chooser.lean_density(samples)
        affordable = min(0.65 * samples, _AFFORDABLE_AMONG_MANY)
    else:
        density, affordable = chooser.density(1.0, samples), 2 * samples
    resolving = chooser.count(chooser.density(1.0))
    if resolving > max(affordable, _LEAST_SAVING * chooser.count(density)):
        nodes = chooser.nodes(density)
        amplitudes = group.squared_amplitudes(*chooser.rule(nodes))
        return FrequencyGrid(nodes, amplitudes, chooser.is_unresolved(density, nodes))
    margin = 1.0
    while True:
        nodes = chooser.nodes(chooser.density(margin))
        points, weights = chooser.rule(nodes)
        if chooser.aliasing(nodes, points, weights) * _RIPPLE <= tolerance:
            return FrequencyGrid(nodes, group.squared_amplitudes(points, weights))
        margin *= 1.08


class _Chooser:
    """Densities are nodes per rad/s, at the points of the isolated device's quadrature."""

    def __init__(
        self,
        group: SeaGroup,
        response: Response,
        transfer: TransferMatrices,
        importance: Reals,
        extent_m: float,
        tolerance: float,
    ) -> None:
        assert response.edges is not None
        self._group, self._transfer, self._importance = group, transfer, importance
        self._tolerance = tolerance
        share = group.density(response.omega, importance) * response.mean_power
        share /= share @ response.weights
        # The ends of the band that hold a small part of the tolerance are left out.
        below = np.cumsum((share * response.weights).reshape(-1, 3).sum(axis=1))
        first, last = np.searchsorted(below, [0.05 * tolerance, below[-1] - 0.1 * tolerance])
        self._edges = response.edges[first : last + 2]
        inside = slice(3 * first, 3 * last + 3)
        self._omega = np.concatenate([self._edges[:1], response.omega[inside], self._edges[-1:]])
        self._share = np.pad(share[inside], 1, mode="edge")
        digits = max(0.0, math.log10(1e-3 / tolerance))
        # One scattering lengthens a path by up to twice the extent. Tighter bounds see more.
        self._longest_path_m = 2 * extent_m * (1 + 0.3 * digits)
        self._wavenumbers = k = transfer.wavenumbers(self._omega)[:, 0].real
        slowness = transfer.wavenumbers(self._omega * (1 + 1e-6))[:, 0].real - k
        self._against_aliasing = self._longest_path_m * slowness / (2e-6 * np.pi * self._omega)
        sharpest = np.max([sharpness(group, transfer, self._omega, f) for f in _COUPLINGS], axis=0)
        resonance = np.minimum(sharpest, 1e4 / self._omega)
        self._through_resonance = _NODES_A_WIDTH * resonance + 6 / self._omega
        self._against_resonance = (1 + 0.5 * digits) * self._through_resonance

    def density(self, margin: float, samples: float | None = None) -> Reals:
        """Where there is little power, errors that do not add up allow fewer nodes."""
        resolved = margin * self._against_aliasing
        if samples is None:
            typical = self._share @ resolved / self._share.sum() * np.ptp(self._omega)
            maximum = (
                margin**3 * math.sqrt(typical + 10) / (_TAIL_SHARE * self._tolerance) * self._share
            )
        else:
            root = np.sqrt(self._share)
            maximum = samples * root / self.count(root)
        return self._graded(
            margin * self._against_resonance + np.minimum(resolved, maximum), margin
        )

    def lean_density(self, samples: float) -> Reals:
        """For many devices. Long waves get more nodes, as echoes fade with distance as 1/√(kL)."""
        root = np.sqrt(self._share / self._wavenumbers)
        resolved = self._against_aliasing + self._against_resonance
        sampled = np.minimum(resolved, samples * root / self.count(root))
        return self._graded(np.maximum(sampled, self._through_resonance), 1.0)

    def is_unresolved(self, density: Reals, nodes: Reals) -> np.ndarray:
        """At which nodes the longest paths may alias."""
        spare = density - self._against_aliasing - self._through_resonance
        return np.interp(nodes, self._omega, spare) < -1e-6

    def _graded(self, density: Reals, margin: float) -> Reals:
        """No less than `density`, with steps that grow gently."""
        step, slope = 1 / density, _GRADING * self._omega
        step = np.minimum.accumulate(step - slope) + slope
        step = np.minimum.accumulate((step + slope)[::-1])[::-1] - slope
        return np.maximum(1 / step, margin * _MIN_NODES / np.ptp(self._omega))

    def count(self, density: Reals) -> float:
        return float(np.trapezoid(density, self._omega))

    def nodes(self, density: Reals) -> Reals:
        position = np.cumsum([0, *(np.diff(self._omega) * (density[1:] + density[:-1]) / 2)])
        limits.FREQUENCIES.check("layout", position[-1] + 1, _REMEDY)
        marks = np.linspace(0, position[-1], math.ceil(position[-1]) + 1)
        return np.interp(marks, position, self._omega)

    def rule(self, nodes: Reals) -> tuple[Reals, csr_array]:
        """Gauss points, and the (points, nodes) weights of each node's polynomial, in rad/s."""
        points, weights = gauss_rule(np.union1d(self._edges, nodes))
        return points, diags_array(weights) @ lagrange_weights(nodes, points)

    def aliasing(self, nodes: Reals, points: Reals, weights: csr_array) -> float:
        """The worst relative error in the integral of the power times e^{ikd}, over paths d."""
        density = self._group.density(points, self._importance)
        exact = self._probes(points, density * weights.sum(axis=1))
        return float(np.abs(self._probes(nodes, density @ weights) - exact).max() / exact[0].real)

    def _probes(self, omega: Reals, weights: Reals) -> np.ndarray:
        paths = np.concatenate([[0.0], self._longest_path_m * _PROBE_PATHS])
        k = self._transfer.wavenumbers(omega)[:, 0].real
        power = weights * mean_power(self._group, self._transfer, omega)
        return power @ np.exp(1j * np.outer(k, paths))
