"""Which solver suits an array at one frequency.

Costs are in floating-point operations at the speed of a large matrix product. They depend on
sizes alone, never on a clock, so that a question always has the same answer.
"""

import math
from typing import NamedTuple

from wavefarm.evaluator.device.scatterer import Scatterer
from wavefarm.evaluator.interaction.dense import DenseSystem
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.lattice_fft import LatticeSystem, padded_shape
from wavefarm.evaluator.interaction.weak_modes import SplitSystem

System = DenseSystem | LatticeSystem | SplitSystem

_MAX_STEPS = 400
_CALL = 2e5  # the interpreter's share of a step
# The rest are fitted to timings of barges. A poor guess costs time, never accuracy.
_MIN_SIZE_TO_SPLIT = 300  # unknowns, at which copying them takes as long as the arithmetic
_MAX_CONTRACTION = 0.5  # of a sweep over the weak modes
_USUAL_STRENGTH, _MAX_STRENGTH = 0.2, 0.5  # the sum of a scatterer's singular values


class _Costs(NamedTuple):
    direct: float  # LU factors
    by_matrix: float  # GMRES with the matrix
    by_transform: float  # GMRES with Fourier transforms
    split: float  # LU factors of the strong modes, and sweeps over the others


def system_for(geometry: Geometry, scatterer: Scatterer, headings: int, tolerance: float) -> System:
    costs, strong = _costs(geometry, scatterer, headings, tolerance)
    least = min(costs)
    if least == costs.direct:
        return DenseSystem(geometry, scatterer, tolerance, 0)
    if least == costs.by_transform:
        return LatticeSystem(geometry, scatterer, tolerance, _MAX_STEPS)
    if least == costs.split:
        return SplitSystem(geometry, scatterer, strong)
    # Past this many steps, the factors would have been cheaper.
    expected = _expected_steps(geometry.count, scatterer, tolerance)
    max_steps = min(_MAX_STEPS, math.ceil(1.5 * expected * costs.direct / least))
    return DenseSystem(geometry, scatterer, tolerance, max_steps)


def cost_of(geometry: Geometry, scatterer: Scatterer, headings: int, tolerance: float) -> float:
    return min(_costs(geometry, scatterer, headings, tolerance)[0])


def _expected_steps(count: int, scatterer: Scatterer, tolerance: float) -> float:
    strength = min(sum(scatterer.strengths) or _USUAL_STRENGTH, _MAX_STRENGTH)
    return (1 + 1.1 * strength * math.sqrt(count)) * -math.log10(tolerance)


def _costs(
    geometry: Geometry, scatterer: Scatterer, headings: int, tolerance: float
) -> tuple[_Costs, int]:
    """With the number of strong modes that makes a split cheapest."""
    rank = scatterer.rank
    size = geometry.count * rank
    assembly = (100.0 if geometry.lattice else 300.0) * size**2
    direct = assembly + _factoring(size) + 10.0 * size**2 * headings
    steps = _expected_steps(geometry.count, scatterer, tolerance)
    orthogonalising = 16.0 * size * steps * headings
    by_matrix = assembly + (steps + 2) * (_product(size, headings) + orthogonalising + _CALL)
    split, strong = _cheapest_split(geometry.count, scatterer, headings)
    by_transform = math.inf
    if geometry.lattice is not None:
        transforms = math.prod(padded_shape(geometry.lattice)) * rank * (500.0 + 50.0 * rank)
        step = headings * transforms + orthogonalising + 25 * _CALL
        by_transform = rank * transforms + (steps + 2) * step
    return _Costs(direct, by_matrix, by_transform, assembly + split), strong


def _cheapest_split(count: int, scatterer: Scatterer, headings: int) -> tuple[float, int]:
    size, cheapest = count * scatterer.rank, (math.inf, 0)
    if size < _MIN_SIZE_TO_SPLIT:
        return cheapest
    for strong in range(len(scatterer.strengths) - 1, 0, -1):
        strength = scatterer.strengths[strong]
        contraction = 0.6 * math.sqrt(count) * strength
        if contraction > _MAX_CONTRACTION:
            break
        sweeps = max(1, math.ceil(math.log(scatterer.threshold / strength, contraction)))
        products = (sweeps + strong / scatterer.rank) * (_product(size, headings) + 20 * _CALL)
        cost = (_factoring(count * strong) + products) * (1 + _MIN_SIZE_TO_SPLIT / size)
        cheapest = min(cheapest, (cost, strong))
    return cheapest


def _factoring(size: int) -> float:
    return 1.7 * size**2 * (size + 450)


def _product(size: int, headings: int) -> float:
    """One is bound by memory, and several by arithmetic."""
    return size**2 * (12.0 if headings == 1 else 40.0 + 7.0 * headings)
