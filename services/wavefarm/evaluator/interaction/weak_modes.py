"""The array at one frequency, with LU factors for each device's strong modes only.

A device's unknowns are the amplitudes of its scattering modes, in falling order of strength. The
weak ones barely act on each other, so block Gauss-Seidel sweeps settle them:

    y_s = A_ss⁻¹ (b_s - A_sw y_w)        y_w += b_w - A_ws y_s - A_ww y_w

That change in y_w is the true residual. The sweeps end when it leaves less error than a mode at the
scatterer's threshold would, and modes that weak have been left out altogether.
"""

import numpy as np

from wavefarm.evaluator.device.scatterer import Scatterer
from wavefarm.evaluator.interaction.dense import DenseSystem, Factors, assemble
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.gradient_blocks import block_gradient
from wavefarm.evaluator.numerics.gmres import Block
from wavefarm.model.cancellation import stop_if_cancelled
from wavefarm.model.value import Reals

_SLOWEST = 0.7  # the most that a sweep may leave of the last one's change. By judgement


class SplitSystem:
    """A DenseSystem's operations, with that system to fall back on where sweeps converge slowly.

    Args:
        geometry: The layout.
        scatterer: The device.
        strong: How many of its modes are factored.
    """

    def __init__(self, geometry: Geometry, scatterer: Scatterer, strong: int) -> None:
        self._geometry, self._scatterer, self._strong = geometry, scatterer, strong
        self._allowed_change = scatterer.threshold / scatterer.strengths[strong]
        by_strong, by_weak = assemble(geometry, scatterer, (strong, scatterer.rank - strong))
        self.memory_bytes = by_strong.nbytes + by_weak.nbytes
        ends = [geometry.count * strong, geometry.count * scatterer.rank]
        ss, ws, zs = np.split(by_strong, ends)
        sw, ww, zw = np.split(by_weak, ends)
        self._blocks = {"sw": sw, "ws": ws, "ww": ww, "zs": zs, "zw": zw}
        self._factors: Factors | None = Factors(ss)
        self._whole: DenseSystem | None = None

    def solve(self, right_hand_sides: Block, transposed: bool = False) -> Block:
        if self._whole is None:
            if (solved := self._swept(right_hand_sides, transposed)) is not None:
                return solved
            self._blocks, self._factors = {}, None  # before the whole matrix takes as much memory
            self._whole = DenseSystem(self._geometry, self._scatterer, 0.0, 0)
        return self._whole.solve(right_hand_sides, transposed)

    def outputs(self, unknowns: Block) -> Block:
        if self._whole is not None:
            return self._whole.outputs(unknowns)
        strong, weak = self._split(unknowns)
        return -(strong @ self._blocks["zs"].T + weak @ self._blocks["zw"].T)

    def outputs_transposed(self, weights: Block) -> Block:
        if self._whole is not None:
            return self._whole.outputs_transposed(weights)
        return -self._joined(weights @ self._blocks["zs"], weights @ self._blocks["zw"])

    def gradient(self, multipliers: Block, unknowns: Block) -> Reals:
        return block_gradient(self._geometry, self._scatterer, multipliers, unknowns)

    def _swept(self, right_hand_sides: Block, transposed: bool) -> Block | None:
        assert self._factors is not None
        sw, ws, ww = (self._blocks[key] for key in ("sw", "ws", "ww"))
        to_strong, to_weak, among_weak = (ws, sw, ww) if transposed else (sw.T, ws.T, ww.T)
        of_strong, of_weak = self._split(right_hand_sides)
        weak = of_weak - self._factors.solve(of_strong.copy(), transposed) @ to_weak
        last_change = 1.0
        while True:
            stop_if_cancelled()
            strong = self._factors.solve(of_strong - weak @ to_strong, transposed)
            residual = of_weak - strong @ to_weak - weak @ among_weak
            weak += residual
            sizes = np.linalg.norm(weak, axis=1)
            change = (np.linalg.norm(residual, axis=1) / np.where(sizes > 0, sizes, 1)).max()
            if change <= self._allowed_change:
                return self._joined(strong, weak)
            if not change <= _SLOWEST * last_change:  # true of NaN too
                return None
            last_change = change

    def _split(self, rows: Block) -> list[Block]:
        by_device = rows.reshape(len(rows), self._geometry.count, -1)
        parts = np.split(by_device, [self._strong], axis=2)
        return [np.ascontiguousarray(part).reshape(len(rows), -1) for part in parts]

    def _joined(self, strong: Block, weak: Block) -> Block:
        shape = len(strong), self._geometry.count, -1
        return np.dstack([strong.reshape(shape), weak.reshape(shape)]).reshape(len(strong), -1)
