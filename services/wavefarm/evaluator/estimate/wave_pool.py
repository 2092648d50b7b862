"""The year's waves as a pool of frequencies and headings, from which a few are drawn at a time.

A frequency's size is the yearly power that it gives a lone device, times ω², as a gradient goes
with the wavenumber. Draws are systematic: evenly spaced marks on the cumulative size, with one
random offset. Each drawn wave is weighted by the inverse of its chance, so a draw has no bias.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import diags_array

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.isolated import Response, mean_power, squared_amplitudes
from wavefarm.evaluator.device.sea_groups import SeaGroup
from wavefarm.evaluator.device.spreading import Fan, harmonics_of
from wavefarm.model.value import Reals

# Frequencies of equal size. They alias only paths of some hundreds of wavelengths, and
# tests/evaluator/test_estimates.py holds their sum to the exact score.
_FREQUENCIES = 384
# A spread sea is cut into this many sectors, and a heading is drawn anywhere within its sector.
_SECTORS = 256


@dataclass(frozen=True)
class PooledFrequency:
    """One frequency of one group of seas, with H headings or sectors."""

    group: SeaGroup
    omega: float  # rad/s
    angles: Reals  # (H,) rad
    sector_width: float  # rad; 0 for long-crested waves
    weights: Reals  # (H,) the year's squared amplitudes, m²

    def draw_headings(self, count: int, rng: np.random.Generator) -> tuple[Reals, Reals]:
        """The angles of at most `count` headings, and their weights in m²."""
        if not self.sector_width and len(self.angles) <= count:
            return self.angles, self.weights
        drawn, factors = systematic_draw(np.abs(self.weights), count, rng.random())
        within_sector = self.sector_width * (rng.random(len(drawn)) - 0.5)
        return self.angles[drawn] + within_sector, factors * self.weights[drawn]


class WavePool:
    """The frequencies of all groups, in rising order, so that a draw spans the band."""

    def __init__(self, problem: DeviceInClimate) -> None:
        weights = problem.yearly_weights
        pairs = list(zip(problem.groups, problem.responses, strict=True))
        powers_w = np.array([abs(weights[one.rows]) @ abs(its.mean_powers_w) for one, its in pairs])
        pooled = []
        for (group, response), power_w in zip(pairs, powers_w, strict=True):
            if power_w > 0:
                count = max(round(_FREQUENCIES * power_w / powers_w.sum()), _FREQUENCIES // 16)
                pooled += _frequencies_of(problem, replace(group, variants=()), response, count)
        pooled.sort(key=lambda pair: pair[0].omega)
        self.frequencies = [frequency for frequency, _ in pooled]
        self._sizes = np.array([size for _, size in pooled])

    @property
    def memory_bytes(self) -> int:
        return sum(200 + one.weights.nbytes for one in self.frequencies)

    def draw(self, count: int, offset: float) -> list[tuple[int, float]]:
        """The places of at most `count` frequencies, each with the factor on its weights."""
        if not self.frequencies:
            return []
        places, factors = systematic_draw(self._sizes, count, offset)
        return list(zip(places.tolist(), factors.tolist(), strict=True))


def systematic_draw(sizes: Reals, count: int, offset: float) -> tuple[NDArray[np.intp], Reals]:
    """Places drawn in proportion to `sizes`, and factors whose mean over `offset` in [0, 1) is 1.

    A place that is large enough to be drawn every time has a factor of exactly 1.
    """
    chances = np.zeros(len(sizes))
    is_certain = np.zeros(len(sizes), dtype=bool)
    while (rest := sizes[~is_certain].sum()) > 0:
        chances = np.where(is_certain, 1, sizes * (count - is_certain.sum()) / rest)
        if chances.max() <= 1:
            break
        is_certain = chances >= 1
    chances[is_certain] = 1
    marks = np.floor(np.concatenate([[0], np.cumsum(chances)]) + offset)
    drawn = np.flatnonzero(np.diff(marks) > 0)
    return drawn, 1 / chances[drawn]


def _frequencies_of(
    problem: DeviceInClimate, group: SeaGroup, response: Response, count: int
) -> list[tuple[PooledFrequency, float]]:
    """Each with its size."""
    if response.edges is None:  # regular waves, or pinned frequencies
        omega, amplitudes = response.omega, squared_amplitudes(group, response)
    else:
        omega, widths = _equal_cells(problem, group, response, count)
        amplitudes = group.squared_amplitudes(omega, diags_array(widths).tocsr())
    weights: Reals = group.direction_weights(problem.yearly_weights) @ amplitudes
    angles: Reals = group.angles
    sector_width = 0.0
    if group.is_spread:
        sector_width = 2 * np.pi / _SECTORS
        angles = np.arange(_SECTORS, dtype=np.float64) * sector_width
        weights = Fan(angles, harmonics_of(group, _SECTORS // 2 - 1), _SECTORS).by_heading(weights)
    powers_w = np.abs(weights).sum(axis=0) * mean_power(group, problem.transfer, omega)
    sizes = powers_w * omega**2
    return [
        (PooledFrequency(group, float(omega[f]), angles, sector_width, weights[:, f]), sizes[f])
        for f in np.flatnonzero(sizes > 0)
    ]


def _equal_cells(
    problem: DeviceInClimate, group: SeaGroup, response: Response, count: int
) -> tuple[Reals, Reals]:
    """The middle of each cell of equal size, and the width in rad/s that gives it that size."""

    def density(omega: Reals, power: Reals) -> Reals:
        return group.density(omega, np.abs(problem.yearly_weights)) * power * omega**2

    sizes = density(response.omega, response.mean_power) * response.weights
    cell_size = sizes.sum() / count
    middles = cell_size * (np.arange(count) + 0.5)
    omega = np.interp(middles, np.cumsum(sizes) - sizes / 2, response.omega)
    densities = density(omega, mean_power(group, problem.transfer, omega))
    return omega, np.divide(cell_size, densities, out=np.zeros(count), where=densities > 0)
