"""The array at one frequency as a dense matrix.

Unknowns are ordered by device, then by rank. With K the blocks of the unknowns and K_z those of
the outputs, y = y⁰ + K y and z = z⁰ + K_z y. Arrays of vectors hold one heading in each row.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import get_lapack_funcs

from wavefarm.evaluator.device.scatterer import Scatterer, blocks_at
from wavefarm.evaluator.interaction.geometry import Geometry, Members
from wavefarm.evaluator.interaction.gradient_blocks import block_gradient
from wavefarm.evaluator.numerics.compiled import kernel
from wavefarm.evaluator.numerics.gmres import Block, gmres
from wavefarm.model import limits
from wavefarm.model.errors import NumericalError
from wavefarm.model.value import Reals

TOO_LARGE = "use fewer devices, space them wider, or loosen numerics.accuracy"

_LAPACK: dict[np.dtype, Any] = {
    np.dtype(kind): get_lapack_funcs(("getrf", "getrs"), dtype=kind)
    for kind in (np.complex64, np.complex128)
}


def matrix_mebibytes(count: int, scatterer: Scatterer) -> float:
    entries = count**2 * scatterer.rank * len(scatterer.receivers)
    return entries * scatterer.dtype.itemsize / 2**20


def assemble(geometry: Geometry, scatterer: Scatterer, widths: tuple[int, ...]) -> list[Block]:
    """The columns of I - K over -K_z, in one matrix for each run of a device's unknowns.

    `widths` are the lengths of those runs. Rows are ordered by run, then by device, and end with
    the outputs.
    """
    count, parts = geometry.count, len(scatterer.receivers)
    limits.SOLVE_MEBIBYTES.check("layout", matrix_mebibytes(count, scatterer), TOO_LARGE)
    entries = np.empty(count**2 * parts * scatterer.rank, scatterer.dtype)
    places = _places(count, widths, parts)
    _place_identity(places, count, scatterer.rank, entries)
    for pairs in geometry.pairs:
        _place_blocks(blocks_at(scatterer.series, pairs.offsets), pairs.members, places, entries)
    matrices = []
    for width in widths:
        size = count**2 * parts * width
        matrices.append(entries[:size].reshape(count * parts, -1))
        entries = entries[size:]
    return matrices


class Factors:
    """The LU factors of a square matrix, which take its place."""

    def __init__(self, square: Block) -> None:
        factorise, self._substitute = _LAPACK[square.dtype]
        # LAPACK reads by columns, so what it factors is the transpose.
        self._factors, self._pivots, failure = factorise(square.T, overwrite_a=True)
        if failure:
            raise NumericalError("The array's equations are singular at one frequency.")

    def solve(self, rows: Block, transposed: bool) -> Block:
        """A⁻¹ b, or A⁻ᵀ b, for each row b. It may overwrite them."""
        trans = 0 if transposed else 1
        return self._substitute(self._factors, self._pivots, rows.T, trans, overwrite_b=True)[0].T


class DenseSystem:
    """Solved by up to `max_steps` of GMRES, and by LU factors where that is 0 or too few."""

    def __init__(
        self, geometry: Geometry, scatterer: Scatterer, tolerance: float, max_steps: int
    ) -> None:
        self._geometry, self._scatterer = geometry, scatterer
        self._tolerance, self._max_steps = tolerance, max_steps
        [matrix] = assemble(geometry, scatterer, (scatterer.rank,))
        self._square, self._outputs = matrix[: matrix.shape[1]], matrix[matrix.shape[1] :]
        self._factors: Factors | None = None
        self.memory_bytes = matrix.nbytes

    def solve(self, right_hand_sides: Block, transposed: bool = False) -> Block:
        """(I - K)⁻¹ b, or (I - K)⁻ᵀ b. It may overwrite `right_hand_sides`."""
        if self._factors is None and self._max_steps:
            factor = self._square if transposed else self._square.T
            solved = gmres(
                lambda rows, out: np.dot(rows, factor, out),
                right_hand_sides,
                self._tolerance,
                self._max_steps,
            )
            if solved is not None:
                return solved
        self._factors = self._factors or Factors(self._square)
        return self._factors.solve(right_hand_sides, transposed)

    def outputs(self, unknowns: Block) -> Block:
        """K_z y."""
        return -np.dot(unknowns, self._outputs.T)

    def outputs_transposed(self, weights: Block) -> Block:
        """K_zᵀ g."""
        return -np.dot(weights, self._outputs)

    def gradient(self, multipliers: Block, unknowns: Block) -> Reals:
        """(N, 2) Re λᵀ ∂(K; K_z)/∂x y, summed over the headings."""
        return block_gradient(self._geometry, self._scatterer, multipliers, unknowns)


@lru_cache(maxsize=256)
def _places(count: int, widths: tuple[int, ...], parts: int) -> NDArray[np.uintp]:
    """(3, parts·r) where each entry of a block goes. Unsigned, which spares numba a check.

    For device i's block from j, it goes to places[0] + i·places[1] + j·places[2].
    """
    rank = sum(widths)
    runs = np.array([*widths, parts - rank])
    width, first = runs.repeat(runs), (runs.cumsum() - runs).repeat(runs)
    row, column = np.divmod(np.arange(parts * rank), rank)
    row_length = count * width[column]
    start = count**2 * parts * first[column] + column - first[column]
    start += (count * first[row] + row - first[row]) * row_length
    return np.array([start, width[row] * row_length, width[column]], dtype=np.uintp)


@kernel
def _place_blocks(
    blocks: Block, members: Members, places: NDArray[np.uintp], entries: Block
) -> None:
    starts, down, across = places[0], places[1], places[2]
    for pair in range(len(members)):
        first, second, offset = members[pair, 0], members[pair, 1], members[pair, 2]
        for entry in range(len(starts)):
            even, odd = blocks[0, offset, entry], blocks[1, offset, entry]
            entries[starts[entry] + first * down[entry] + second * across[entry]] = -(even + odd)
            entries[starts[entry] + second * down[entry] + first * across[entry]] = odd - even


@kernel
def _place_identity(places: NDArray[np.uintp], count: int, rank: int, entries: Block) -> None:
    for entry in range(places.shape[1]):
        start, step = places[0, entry], places[1, entry] + places[2, entry]
        for device in range(np.uintp(count)):
            entries[start + device * step] = entry // rank == entry % rank
