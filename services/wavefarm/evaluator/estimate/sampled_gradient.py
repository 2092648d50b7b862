"""A layout's power and gradient, estimated from a few frequencies and headings.

Each seed draws other waves, so a search that climbs such gradients cannot alias a grid. The mean
of many misses only what a low rank and the pool's coarse tail leave out. Under a rating, drag or
force limits, each sea counts as it does for one device alone. Where positions or the direction are
uncertain, each sample has errors of its own, so the climb is of the expectation.
"""

import math

import numpy as np

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.scatterer import Scatterer, fold, modes_within_reach, scatterer_of
from wavefarm.evaluator.device.spreading import Rays
from wavefarm.evaluator.estimate.wave_pool import WavePool
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.quadrature.discretisation import make_node
from wavefarm.evaluator.response.power import check_finite
from wavefarm.evaluator.response.solution import Solution
from wavefarm.evaluator.uncertainty.draws import Separated
from wavefarm.model.inputs.uncertainty import Uncertainty
from wavefarm.model.results.score import Score
from wavefarm.model.value import Points

# The errors of these are far below the scatter of a sample. test_estimates.py holds them.
_HEADINGS = 32
# Singular values are dropped below this share of the largest, within these bounds.
_RANK_SHARE, _MIN_THRESHOLD, _MAX_THRESHOLD = 0.08, 0.001, 0.02
_RESIDUAL = 0.02
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


class GradientSampler:
    """Safe to call from several threads. An answer depends on its arguments alone."""

    def __init__(self, problem: DeviceInClimate) -> None:
        self._problem, self._pool = problem, WavePool(problem)
        self._diameter_m = 2 * problem.transfer.model.radius_m
        self._scatterers: dict[tuple[int, float], Scatterer | None] = {}

    @property
    def memory_bytes(self) -> int:
        return self._pool.memory_bytes + 20_000 * len(self._scatterers)

    def sample(self, layout: Points, frequencies: int, seed: int) -> Score:
        """From at most that many frequencies. Successive seeds cover the band evenly."""
        rng, count = np.random.default_rng(seed), len(layout)
        spread = self._problem.case.uncertainty or Uncertainty()
        turn = math.radians(spread.direction_deg or 0) * rng.standard_normal()
        shifts_m = (spread.position_m or 0) * rng.standard_normal(layout.shape)
        moved = Separated(layout + shifts_m, self._diameter_m if spread.position_m else 0)
        geometry = Geometry(moved.points_m)
        isolated_w = self._problem.isolated_power_w
        powers_w, gradient_w_m = np.full(count, isolated_w), np.zeros((count, 2))
        for place, factor in self._pool.draw(frequencies, seed * _GOLDEN_RATIO % 1):
            if count == 1 or (scatterer := self._scatterer(place, geometry.spacing_m)) is None:
                continue
            angles, weights = self._pool.frequencies[place].draw_headings(_HEADINGS, rng)
            headings = Rays(angles + turn, np.arange(len(angles)), len(angles))
            node = make_node(place, scatterer, headings, factor * weights, _RESIDUAL)
            solution = Solution(geometry, node)
            powers_w += node.weights @ solution.changes
            gradient_w_m += solution.gradient(node.weights[:, None].repeat(count, axis=1))
        check_finite(powers_w, gradient_w_m)
        return Score(
            mean_power_w=float(powers_w.sum()),
            isolated_power_w=isolated_w,
            q_factor=float(powers_w.mean()) / isolated_w,
            device_powers_w=powers_w,
            gradient_w_m=moved.gradient_before(gradient_w_m),
        )

    def _scatterer(self, place: int, spacing_m: float) -> Scatterer | None:
        """Truncated for a spacing that is rounded down, so that layouts share it."""
        half_octaves = min(math.floor(2 * math.log2(spacing_m / self._diameter_m)), 4)
        spacing_m = self._diameter_m * 2 ** (half_octaves / 2)
        if (place, spacing_m) not in self._scatterers:
            pooled, transfer = self._pool.frequencies[place], self._problem.transfer
            omega = np.array([pooled.omega])
            modes = modes_within_reach(transfer, omega, spacing_m, _MAX_THRESHOLD / 4)
            [folded] = fold(pooled.group, transfer, omega, modes, spacing_m)
            strength = np.linalg.norm(folded.scattering[0, :, 0], 2)
            threshold = float(np.clip(_RANK_SHARE * strength, _MIN_THRESHOLD, _MAX_THRESHOLD))
            self._scatterers[place, spacing_m] = scatterer_of(
                folded, threshold, spacing_m, False, np.dtype(np.complex64)
            )
        return self._scatterers[place, spacing_m]
