"""The gradient of a dense system, from the derivative of each pair's block."""

import itertools
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from wavefarm.evaluator.device.scatterer import Scatterer, blocks_at
from wavefarm.evaluator.interaction.geometry import Geometry, Members
from wavefarm.evaluator.interaction.gradient_sums import summed_gradient
from wavefarm.evaluator.numerics.compiled import kernel
from wavefarm.evaluator.numerics.gmres import Block
from wavefarm.model.value import Reals

_MIN_TO_SUM = 40


def by_device(multipliers: Block, count: int, rank: int) -> Block:
    """(H, N, r + outputs) from rows that hold every unknown's multiplier, then every output's."""
    parts = np.split(multipliers, [count * rank], axis=1)
    return np.dstack([part.reshape(len(part), count, -1) for part in parts])


def block_gradient(
    geometry: Geometry, scatterer: Scatterer, multipliers: Block, unknowns: Block
) -> Reals:
    """(N, 2) Re λᵀ ∂(K; K_z)/∂x y, summed over the headings."""
    if len(unknowns) == 1 and geometry.lattice is None and geometry.count >= _MIN_TO_SUM:
        return _gradient_by_sums(geometry, scatterer, multipliers, unknowns)
    gradient = np.zeros((geometry.count, 2))
    places = _places(geometry.count, scatterer.rank, len(scatterer.receivers))
    if len(unknowns) > 1:
        multipliers, unknowns = np.dot(multipliers.T, unknowns), unknowns[:0]
    for pairs in geometry.pairs:
        blocks = blocks_at(scatterer.derivatives, pairs.offsets)
        _add_gradients(blocks, pairs.members, places, multipliers, unknowns, gradient)
    return gradient


def _gradient_by_sums(
    geometry: Geometry, scatterer: Scatterer, multipliers: Block, unknowns: Block
) -> Reals:
    count, (progressive, *evanescent) = geometry.count, scatterer.derivatives
    [grouped] = by_device(multipliers, count, scatterer.rank)
    gradient = summed_gradient(geometry, progressive, grouped, unknowns.reshape(count, -1))
    places = _places(count, scatterer.rank, len(scatterer.receivers))
    for series, pairs in itertools.product(evanescent, geometry.pairs):
        near, offsets = pairs.offsets.within(series.reach_m)
        if len(near):
            members = pairs.members[near]
            members[:, 2] = np.arange(len(near))
            _add_gradients(series.at(offsets), members, places, multipliers, unknowns, gradient)
    return gradient


@lru_cache(maxsize=256)
def _places(count: int, rank: int, parts: int) -> NDArray[np.uintp]:
    """(4, parts·r) where each entry of a block goes. Unsigned, which spares numba a check.

    For device i's block from j, the row is places[0] + i·places[1], and the column places[2] +
    j·places[3].
    """
    part, column = np.divmod(np.arange(parts * rank), rank)
    is_unknown = part < rank
    first_row = np.where(is_unknown, part, (count - 1) * rank + part)
    row_step = np.where(is_unknown, rank, parts - rank)
    return np.array([first_row, row_step, column, np.full(len(part), rank)], dtype=np.uintp)


@kernel
def _add_gradients(
    blocks: Block,
    members: Members,
    places: NDArray[np.uintp],
    left: Block,
    right: Block,
    gradient: Reals,
) -> None:
    """The gradient of the block at offset d is even + odd, and of that at -d, odd - even.

    They are weighted by Σ λ yᵀ over the headings. That is `left`, where `right` is empty.
    """
    size, rank, is_summed = places.shape[1], places[3, 0], len(right) == 0
    for pair in range(len(members)):
        first, second, offset = members[pair, 0], members[pair, 1], members[pair, 2]
        by_x = by_y = left.real.dtype.type(0)
        for entry in range(size):
            row, step, column = places[0, entry], places[1, entry], places[2, entry]
            if is_summed:
                forth = left[row + first * step, column + second * rank]
                back = left[row + second * step, column + first * rank]
            else:
                forth = left[0, row + first * step] * right[0, column + second * rank]
                back = left[0, row + second * step] * right[0, column + first * rank]
            even, odd, y = forth - back, forth + back, np.uintp(size + entry)
            by_x += (even * blocks[0, offset, entry] + odd * blocks[1, offset, entry]).real
            by_y += (even * blocks[0, offset, y] + odd * blocks[1, offset, y]).real
        gradient[first, 0] += by_x
        gradient[first, 1] += by_y
        gradient[second, 0] -= by_x
        gradient[second, 1] -= by_y
