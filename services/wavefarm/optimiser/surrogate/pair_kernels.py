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

# In devices' worth of power: breaking the spacing never pays, and less of it is better.
_OVERLAP_COST = 2.0
MOVES_A_TURN = 8
_JUMP_SHARE = 0.3  # of the annealing's moves, which go anywhere
_HOPELESS_LOSS = 12  # in temperatures


@njit(cache=True, nogil=True, error_model="numpy")
def _effects(
    table: Reals, first_root: float, root_step: float, x: float, y: float
) -> tuple[float, float]:
    """ln q of a device, and of its neighbour at (x, y) from it."""
    is_below = y < 0
    if is_below:
        x, y = -x, -y
    ring = max((math.sqrt(math.sqrt(x * x + y * y)) - first_root) / root_step, 0.0)
    turn = (x / (abs(x) + y + 1e-300) + 1) * (0.4999999 * (table.shape[1] - 1))
    last, fade = table.shape[0] - 1.000001, 1.0
    if ring > last:
        # The power that a device takes from the sea is spread over a circumference.
        fade = ((first_root + last * root_step) / (first_root + ring * root_step)) ** 2
        ring = last
    i, j = np.uint32(ring), np.uint32(turn)
    outward, onward = ring - i, turn - j
    own = other = 0.0
    for out, on, weight in (
        (i, j, (1 - outward) * (1 - onward)),
        (i, np.uint32(j + 1), (1 - outward) * onward),
        (np.uint32(i + 1), j, outward * (1 - onward)),
        (np.uint32(i + 1), np.uint32(j + 1), outward * onward),
    ):
        own += weight * table[out, on, 0]
        other += weight * table[out, on, 1]
    return (fade * other, fade * own) if is_below else (fade * own, fade * other)


@njit(cache=True, nogil=True, error_model="numpy")
def device_estimates(
    table: Reals, first_root: float, root_step: float, points: Reals, ends: NDArray[np.int64]
) -> Reals:
    """Σ ln q₂ over each device's neighbours, for layouts laid end to end."""
    sums, start = np.zeros(len(points)), 0
    for end in ends:
        for one in range(start, end):
            for other in range(one + 1, end):
                x, y = points[other, 0] - points[one, 0], points[other, 1] - points[one, 1]
                on_one, on_other = _effects(table, first_root, root_step, x, y)
                sums[one] += on_one
                sums[other] += on_other
        start = end
    return sums


@njit(cache=True, nogil=True, error_model="numpy")
def offset_worths(
    table: Reals, first_root: float, root_step: float, columns: int, rows: int, step: float
) -> NDArray[np.float32]:
    """(2·columns + 1, 2·rows + 1) what two devices add to Σ ln q₂, by their offset on a grid."""
    spacing = first_root**2
    worths = np.empty((2 * columns + 1, 2 * rows + 1), np.float32)
    for column in range(-columns, columns + 1):
        for row in range(rows + 1):
            x, y = column * step, row * step
            distance = math.sqrt(x * x + y * y)
            if distance < spacing - 1e-6:
                worth = -_OVERLAP_COST * (1.25 - distance / spacing)
            else:
                on_one, on_other = _effects(table, first_root, root_step, x, y)
                worth = on_one + on_other
            worths[columns + column, rows + row] = worths[columns - column, rows - row] = worth
    return worths


@njit(cache=True, nogil=True, error_model="numpy", fastmath=True)
def anneal(
    worths: NDArray[np.float32],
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
def _worth_at(flat: NDArray[np.float32], cell: int, cells: NDArray[np.int32], device: int) -> float:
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
