"""One pass over a plan's nodes. A large one is shared with whoever can help."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, partial
from typing import Any, TypeVar

from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.solver_choice import cost_of
from wavefarm.evaluator.numerics.shares import shared_map
from wavefarm.evaluator.quadrature.discretisation import Discretisation, Node, Part
from wavefarm.evaluator.response.solution import Solution

R = TypeVar("R")

# Devices² times the bytes of the plan. Below it, a pass is too short for its cost to be counted.
_NEVER_SHARED = 1e9


def over_nodes(
    work: Callable[..., R],
    plan: Discretisation,
    geometry: Geometry,
    *common: Any,
    more: Callable[[int, Part, Node], tuple] | None = None,
    pushes: int = 0,
) -> AbstractContextManager[Iterator[R]]:
    """Gives `work(geometry, *common, node, *more(number, part, node))` for each node, in order.

    `work` is `shareable`, and should return no more than the caller needs: see `shared_map`.
    `pushes` is how many right-hand sides each node has beside its headings.
    """
    bound = partial(work, geometry, *common)
    nodes = [(part, node) for part in plan.parts for node in part.nodes]

    def arguments(number: int) -> tuple:
        part, node = nodes[number]
        return (node, *more(number, part, node)) if more else (node,)

    if geometry.count**2 * plan.memory_bytes < _NEVER_SHARED:
        return nullcontext(bound(*arguments(number)) for number in range(len(nodes)))
    costs = [
        cost_of(geometry, node.scatterer, len(node.weights) + pushes, node.residual)
        for _, node in nodes
    ]
    return shared_map(bound, arguments, costs)


class KeptSolutions:
    """Saves a second pass from solving again. Another evaluator gets one that keeps nothing."""

    def __init__(self, room_bytes: int) -> None:
        self._room_bytes = room_bytes

    @cached_property
    def _room_bytes(self) -> int:
        return 0

    @cached_property
    def _by_number(self) -> dict[int, Solution]:
        return {}

    def keep(self, number: int, solution: Solution) -> None:
        if solution.memory_bytes < self._room_bytes:
            self._room_bytes -= solution.memory_bytes
            self._by_number[number] = solution

    def take(self, number: int) -> Solution | None:
        return self._by_number.pop(number, None)
