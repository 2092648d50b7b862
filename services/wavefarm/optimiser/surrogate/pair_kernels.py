"""Compiled sums over the pair table.

`table` is (rings, turns, 2): ln q of a device and of its neighbour, for a neighbour in the upper
half plane. Rings are even in √r from `first_root` by `root_step`, and turns are even in
x / (|x| + |y|) from -1 to 1, which needs no trigonometry.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from wavefarm.model.value import Reals

Singles = NDArray[np.float32]

# In devices' worth of power: breaking the spacing never pays, and less of it is better.
_OVERLAP_COST = 2.0
MOVES_A_TURN = 8
_JUMP_SHARE = 0.3  # of the annealing's moves, which go anywhere
_HOPELESS_LOSS = 12  # in temperatures


@njit(cache=True, nogil=True, error_model="numpy", fastmath=True)
def _effects(
    table: Singles, first_root: float, root_step: float, offsets: Singles, effects: Singles
) -> None:
    """Fill (2, K) `effects` with ln q of a device, and of a neighbour at each of (2, K) `offsets`.

    The loop has no branch and is in single precision, so that it runs on vector instructions.
    """
    single, flat = np.float32, table.reshape(-1)
    first, step, one = single(first_root), single(root_step), single(1)
    last_ring, ring_width = single(table.shape[0] - 1.001), np.uint32(2 * table.shape[1])
    half_turns = single(0.49999 * (table.shape[1] - 1))
    # The power that a device takes from the sea is spread over a circumference.
    farthest = (first + last_ring * step) ** 2
    for k in range(offsets.shape[1]):
        x, y = offsets[0, k], offsets[1, k]
        distance = np.sqrt(x * x + y * y) + single(1e-9)
        ring = min(max((np.sqrt(distance) - first) / step, single(0)), last_ring)
        turn = ((-x if y < 0 else x) / (abs(x) + abs(y) + single(1e-9)) + one) * half_turns
        i, j = np.int32(ring), np.int32(turn)
        outward, onward, fade = ring - single(i), turn - single(j), min(farthest / distance, one)
        corner = np.uint32(i * ring_width + 2 * j)
        for which in range(2):
            at = np.uint32(corner + (which ^ (y < 0)))
            inner = flat[at] + onward * (flat[np.uint32(at + 2)] - flat[at])
            at = np.uint32(at + ring_width)
            outer = flat[at] + onward * (flat[np.uint32(at + 2)] - flat[at])
            effects[which, k] = fade * (inner + outward * (outer - inner))


@njit(cache=True, nogil=True, error_model="numpy", fastmath=True)
def device_estimates(
    table: Singles, first_root: float, root_step: float, points: Reals, ends: NDArray[np.int64]
) -> Reals:
    """Σ ln q₂ over each device's neighbours, for layouts laid end to end."""
    sums, start = np.zeros(len(points)), 0
    for end in ends:
        pairs = (end - start) * (end - start - 1) // 2
        offsets, effects = np.empty((2, pairs), np.float32), np.empty((2, pairs), np.float32)
        pair = 0
        for one in range(start, end):
            for other in range(one + 1, end):
                offsets[0, pair] = points[other, 0] - points[one, 0]
                offsets[1, pair] = points[other, 1] - points[one, 1]
                pair += 1
        _effects(table, first_root, root_step, offsets, effects)
        pair = 0
        for one in range(start, end):
            total = 0.0
            for other in range(one + 1, end):
                total += effects[0, pair]
                sums[other] += effects[1, pair]
                pair += 1
            sums[one] += total
        start = end
    return sums


@njit(cache=True, nogil=True, error_model="numpy")
def offset_worths(
    table: Singles, first_root: float, root_step: float, columns: int, rows: int, step: float
) -> Singles:
    """(2·columns + 1, 2·rows + 1) what two devices add to Σ ln q₂, by their offset on a grid."""
    spacing = first_root**2
    worths = np.empty((2 * columns + 1, 2 * rows + 1), np.float32)
    offsets, effects = np.empty((2, rows + 1), np.float32), np.empty((2, rows + 1), np.float32)
    for column in range(-columns, columns + 1):
        for row in range(rows + 1):
            offsets[0, row], offsets[1, row] = column * step, row * step
        _effects(table, first_root, root_step, offsets, effects)
        for row in range(rows + 1):
            distance, worth = step * math.hypot(column, row), effects[0, row] + effects[1, row]
            if distance < spacing - 1e-6:
                worth = -_OVERLAP_COST * (1.25 - distance / spacing)
            worths[columns + column, rows + row] = worths[columns - column, rows - row] = worth
    return worths


@njit(cache=True, nogil=True, error_model="numpy", fastmath=True)
def anneal(
    worths: Singles,
    open_cells: NDArray[np.int32],
    is_open: NDArray[np.bool_],
    cells: NDArray[np.int32],
    movable: int,
    temperatures: Reals,
    seed: int,
) -> None:
    """Move the first `movable` devices between open cells, in place, to raise Σ ln q₂ of all pairs.

    A cell's number is its column times the width of `worths`, plus its row, so the difference of
    two numbers is the place of their offset. At each temperature every device has one turn.
    """
    flat, stride, state = worths.reshape(-1), worths.shape[1], np.uint64(seed)
    for temperature in temperatures:
        for device in range(movable):
            cell = cells[device]
            held = _worth_at(flat, cell, cells, device) if is_open[cell] else -1e30
            for _ in range(MOVES_A_TURN):
                state, draw = _next_uniform(state)
                if draw < _JUMP_SHARE:
                    cell = open_cells[int(draw / _JUMP_SHARE * len(open_cells))]
                else:
                    # Any of the five by five cells round the device.
                    column, row = divmod(int(25 * (draw - _JUMP_SHARE) / (1 - _JUMP_SHARE)), 5)
                    cell = cells[device] + (column - 2) * stride + row - 2
                    if cell < 0 or cell >= len(is_open) or not is_open[cell]:
                        continue
                worth = _worth_at(flat, cell, cells, device)
                if worth < held:
                    if held - worth > _HOPELESS_LOSS * temperature:
                        continue
                    state, draw = _next_uniform(state)
                    if draw >= math.exp((worth - held) / temperature):
                        continue
                cells[device], held = cell, worth


@njit(cache=True, nogil=True, error_model="numpy", fastmath=True, inline="always")
def _worth_at(flat: Singles, cell: int, cells: NDArray[np.int32], device: int) -> float:
    """What the device and all the others would add to each other, were it in that cell."""
    origin, total = np.int32(len(flat) // 2 + cell), np.float32(0)
    for other in range(len(cells)):
        total += flat[np.uint32(origin - cells[other])]
    return total - flat[np.uint32(origin - cells[device])]


@njit(cache=True, nogil=True, inline="always")
def _next_uniform(state: np.uint64) -> tuple[np.uint64, float]:
    """Marsaglia's xorshift: the next state, and a number in [0, 1)."""
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    return state, (state >> np.uint64(11)) * 2.0**-53
