"""The array at one frequency on a lattice, where a product with K is a convolution."""

import numpy as np
from scipy import fft

from wavefarm.evaluator.device.scatterer import Scatterer, Series, blocks_at
from wavefarm.evaluator.interaction.dense import DenseSystem
from wavefarm.evaluator.interaction.geometry import Geometry, Lattice
from wavefarm.evaluator.interaction.gradient_blocks import by_device
from wavefarm.evaluator.numerics.gmres import ROWS_AT_ONCE, Block, gmres
from wavefarm.model.value import Reals


def padded_shape(lattice: Lattice) -> tuple[int, int]:
    rows, columns = lattice.shape
    return fft.next_fast_len(2 * rows - 1), fft.next_fast_len(2 * columns - 1)


class LatticeSystem:
    """A DenseSystem's operations in O(N log N), with that system to fall back on."""

    def __init__(
        self, geometry: Geometry, scatterer: Scatterer, tolerance: float, max_steps: int
    ) -> None:
        assert geometry.lattice is not None
        self._geometry, self._lattice, self._scatterer = geometry, geometry.lattice, scatterer
        self._tolerance, self._max_steps = tolerance, max_steps
        self._shape = padded_shape(self._lattice)
        self._places = self._lattice.cells @ [self._shape[1], 1]
        spectra = self._spectra(scatterer.series)
        self._square, self._outputs = spectra[: scatterer.rank], spectra[scatterer.rank :]
        self.memory_bytes = spectra.nbytes

    def solve(self, right_hand_sides: Block, transposed: bool = False) -> Block:
        def product(rows: Block, out: Block) -> None:
            np.subtract(rows, self._convolve(self._square, rows, transposed), out)

        solved = gmres(product, right_hand_sides, self._tolerance, self._max_steps)
        if solved is None:
            direct = DenseSystem(self._geometry, self._scatterer, self._tolerance, 0)
            return direct.solve(right_hand_sides, transposed)
        return solved

    def outputs(self, unknowns: Block) -> Block:
        return self._convolve(self._outputs, unknowns, False)

    def outputs_transposed(self, weights: Block) -> Block:
        return self._convolve(self._outputs, weights, True)

    def gradient(self, multipliers: Block, unknowns: Block) -> Reals:
        count, rank = self._geometry.count, self._scatterer.rank
        multipliers = by_device(multipliers, count, rank).reshape(len(unknowns), -1)
        gradient = np.empty((count, 2))
        for axis, spectra in enumerate(np.split(self._spectra(self._scatterer.derivatives), 2)):
            # A device moves the offsets at which it receives one way, and the others back.
            received = (multipliers * self._convolve(spectra, unknowns, False)).real.sum(axis=0)
            sent = (unknowns * self._convolve(spectra, multipliers, True)).real.sum(axis=0)
            gradient[:, axis] = received.reshape(count, -1).sum(1) - sent.reshape(count, -1).sum(1)
        return gradient

    def _spectra(self, series: list[Series]) -> Block:
        """(rows, r, cells) the Fourier transform of each entry of the blocks."""
        even, odd = blocks_at(series, self._lattice.offsets)
        rows, columns = self._lattice.differences.T
        kernels = np.zeros((even.shape[1], *self._shape), even.dtype)
        kernels[:, rows, columns] = (even + odd).T
        kernels[:, -rows, -columns] = (even - odd).T
        spectra = fft.fft2(kernels, overwrite_x=True)
        return spectra.reshape(-1, self._scatterer.rank, spectra[0].size)

    def _convolve(self, spectra: Block, rows: Block, transposed: bool) -> Block:
        if len(rows) > ROWS_AT_ONCE:
            parts = np.split(rows, range(ROWS_AT_ONCE, len(rows), ROWS_AT_ONCE))
            return np.vstack([self._convolve(spectra, part, transposed) for part in parts])
        forward, back = (fft.ifft2, fft.fft2) if transposed else (fft.fft2, fft.ifft2)
        if transposed:
            spectra = spectra.transpose(1, 0, 2)
        headings, (outer, inner, cells) = len(rows), spectra.shape
        grid = np.zeros((headings, inner, cells), rows.dtype)
        grid[:, :, self._places] = rows.reshape(headings, -1, inner).transpose(0, 2, 1)
        grid = forward(grid.reshape(headings, inner, *self._shape), overwrite_x=True)
        grid = grid.reshape(headings, inner, 1, cells)
        total = spectra[:, 0] * grid[:, 0]
        for part in range(1, inner):
            total += spectra[:, part] * grid[:, part]
        total = back(total.reshape(headings, outer, *self._shape), overwrite_x=True)
        found = total.reshape(headings, outer, cells).take(self._places, axis=2)
        return found.transpose(0, 2, 1).reshape(headings, -1)
