"""The wave headings at one frequency, and their weights for each direction of the seas.

An array's power, as a function of heading β, has no harmonic above B ≈ k·extent + 2M. So
B + P + 1 even headings integrate it exactly against a spread whose harmonics end at P.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wavefarm.evaluator.regimes import Regime
from wavefarm.model import limits
from wavefarm.model.value import Reals

_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
_FEWER_DIRECTIONS = "bin the climate's directions, or make the layout smaller"


@dataclass(frozen=True)
class Rays:
    """H headings that are the long-crested seas' own."""

    angles: Reals  # (H,) rad
    groups: NDArray[np.intp]  # (H,) the direction that each is
    group_count: int

    def by_group(self, values: Reals) -> Reals:
        """(G, ...) the mean over each direction's headings of (H, ...) values."""
        spread = np.zeros((self.group_count, *values.shape[1:]))
        spread[self.groups] = values
        return spread

    def by_heading(self, weights: Reals) -> Reals:
        """(H, ...) the transpose of `by_group`."""
        return weights[self.groups]

    def keep(self, kept: NDArray[np.intp]) -> "Rays":
        return Rays(self.angles[kept], self.groups[kept], self.group_count)


@dataclass(frozen=True)
class Fan:
    """H of `count` even headings, with weights Σ_p c_p cos p(β - β_g) / count."""

    angles: Reals  # (H,) rad
    harmonics: Reals  # (G, 2(P + 1)) c_p cos pβ_g and c_p sin pβ_g, in turn
    count: int

    def by_group(self, values: Reals) -> Reals:
        return self.harmonics @ (self._basis().T @ values)

    def by_heading(self, weights: Reals) -> Reals:
        return self._basis() @ (self.harmonics.T @ weights)

    def keep(self, kept: NDArray[np.intp]) -> "Fan":
        return Fan(self.angles[kept], self.harmonics, self.count)

    def _basis(self) -> Reals:
        powers = np.vander(np.exp(1j * self.angles), self.harmonics.shape[1] // 2, increasing=True)
        return powers.view(np.float64) / self.count


Headings = Rays | Fan


def spread_coefficients(spreadings: Reals, top: int) -> Reals:
    """(G, P + 1) the mean of cos pθ under cos^2s(θ/2): c_p = c_{p-1} (s - p + 1)/(s + p)."""
    orders = np.arange(1, top + 1)
    ratios = 1 - (2 * orders - 1) / (spreadings[:, None] + orders)
    return np.hstack([np.ones((len(spreadings), 1)), np.cumprod(ratios, axis=1)])


def harmonics_of(regime: Regime, top: int) -> Reals:
    """A Fan's harmonics up to order `top`."""
    size = 48 * len(regime.angles) * (top + 1) / 2**20
    limits.SOLVE_MEBIBYTES.check("climate", size, _FEWER_DIRECTIONS)
    coefficients = spread_coefficients(regime.spreadings, top)
    coefficients[:, 1:] *= 2
    waves = np.exp(1j * np.outer(regime.angles, np.arange(top + 1)))
    return (coefficients * waves).view(np.float64)


class HeadingChooser:
    """Chooses the headings of one regime, frequency by frequency."""

    def __init__(self, regime: Regime, pinned_step_deg: float | None) -> None:
        self._regime = regime
        self._pinned = round(360 / pinned_step_deg) if pinned_step_deg else None
        self._harmonics = harmonics_of(regime, 0)
        groups = len(regime.angles)
        self._rays = Rays(regime.angles, np.arange(groups), groups)
        if regime.is_spread:
            extremes = np.array([regime.spreadings.min(), regime.spreadings.max()])
            sizes = np.abs(spread_coefficients(extremes, limits.HEADINGS.most)).max(axis=0)
            self._tails = np.maximum.accumulate(sizes[::-1])[::-1]

    def choose(
        self, number: int, bandwidth: int, importance: Reals, tolerance: float, most: float
    ) -> Headings:
        """Headings for the `number`th frequency.

        `importance` (G,) weighs the directions, and `most` caps the count for a spread sea.
        """
        if not self._regime.is_spread:
            rays = _significant(self._rays, importance, tolerance)
            if len(rays.angles) <= 2 * bandwidth + 1:
                limits.HEADINGS.check("climate", len(rays.angles), _FEWER_DIRECTIONS)
                return rays
            return self._fan(2 * bandwidth + 1, bandwidth, 0.0)
        if self._pinned is not None:
            top = min(self._pinned - 1, int((self._tails > 1e-12).sum()))
            fan = self._fan(self._pinned, top, self._regime.angles[0])
            return _significant(fan, importance, tolerance)
        top = min(bandwidth, int((self._tails[1:] > tolerance).sum()))
        exact = bandwidth + top + 1
        count = int(min(exact, max(most, 2 * top + 12)))
        # Turning the fan from one frequency to the next keeps sampling errors from adding up.
        fan = self._fan(count, top, 2 * np.pi * (number * _GOLDEN_RATIO % 1) / count)
        return _significant(fan, importance, tolerance)

    def _fan(self, count: int, top: int, first_angle: float) -> Fan:
        remedy = "loosen numerics.accuracy, or make the layout smaller"
        limits.HEADINGS.check("layout", count, remedy)
        if self._harmonics.shape[1] < 2 * (top + 1):
            self._harmonics = harmonics_of(self._regime, 2 ** math.ceil(math.log2(top + 1)))
        angles = first_angle + 2 * np.pi * np.arange(count) / count
        return Fan(angles, self._harmonics[:, : 2 * (top + 1)], count)


def _significant(headings: Headings, importance: Reals, tolerance: float) -> Headings:
    """Without those whose weights together come to a fraction of the tolerance."""
    if len(headings.angles) == 1:
        return headings
    weights = np.abs(headings.by_heading(importance))
    order = np.argsort(weights, kind="stable")
    negligible = np.cumsum(weights[order]) < 0.2 * min(tolerance, 0.5) * weights.sum()
    return headings.keep(np.sort(order[~negligible]))
