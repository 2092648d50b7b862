"""`grid`: direct discretisation of the box, the yardstick of the other algorithms."""

import math

import numpy as np

from wavefarm.model.results.result import StopReason
from wavefarm.model.value import Reals
from wavefarm.optimiser.algorithms.box_search import search_box
from wavefarm.optimiser.algorithms.interface import Algorithm, SearchRun
from wavefarm.optimiser.problem.archive import BATCH_SIZE

# Batches double from this, so a first best layout comes soon and evaluators then seldom wait.
_FIRST_BATCH = 64


class GridSearch:
    """The finest even grid of no more than `max_points`, with the box's faces."""

    def __init__(self, dimensions: int, max_points: int, batch_size: int) -> None:
        levels = [1] * dimensions
        for side in range(dimensions * max_points):
            levels[side % dimensions] += 1
            if math.prod(levels) > max_points:
                levels[side % dimensions] -= 1
                break
        self._levels, self._batch_size, self._next = levels, batch_size, 0

    def ask(self) -> Reals:
        numbers = np.arange(self._next, min(self._next + self._batch_size, math.prod(self._levels)))
        steps = np.array(self._levels) - 1
        indices = np.column_stack(np.unravel_index(numbers, self._levels))
        return np.where(steps > 0, indices / np.maximum(steps, 1), 0.5)

    def tell(self, points: Reals, fitness: Reals) -> None:
        self._next += len(points)
        self._batch_size = min(2 * self._batch_size, BATCH_SIZE)

    @property
    def is_done(self) -> bool:
        return self._next >= math.prod(self._levels)


def _run(run: SearchRun) -> StopReason:
    search_box(run, GridSearch(len(run.family.sides), run.archive.remaining, _FIRST_BATCH), None)
    return "exhausted"


ALGORITHM = Algorithm(_run, default_budget=10_000)
