"""A long loop whose turns may be computed by helpers, with the same results in the same order.

Each turn is a pure function of its arguments, and the caller adds up the results in order, as it
would alone. So no sum depends on who computed its terms. The caller computes whatever no helper
has delivered in time, so a helper that fails costs time only.
"""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from wavefarm.evaluator.numerics.progress import pass_reporter
from wavefarm.model.cancellation import stop_if_cancelled

R = TypeVar("R")
Work = TypeVar("Work", bound=Callable[..., Any])

# Costs are in operations, as interaction/solver_choice.py counts them. These two were set by
# judgement: a share takes a few milliseconds to hand over, and must be worth it.
LEAST_SHARED_COST = 2e10
_LEAST_SHARE_COST = 2e9
# A helper waits some 50 ms for each share while the lender computes. So shares start at about a
# second, and shrink to this part of what is left. `benchmarks.scaling shared` holds both.
_LARGEST_SHARE_COST, _PART_OF_THE_REST = 4e10, 1 / 5
_FIRST_PACE_S = 5e-11  # for each operation, until the caller has timed a share of its own
# A helper's share is overdue after this many times what the caller would take, and this much more.
_PATIENCE, _SLACK_S = 2.0, 0.5
_BUSY_PATIENCE = 8.0  # while the caller has other shares to get on with
_POLL_S = 0.05

SHAREABLE: dict[str, Callable[..., Any]] = {}
"""All that another evaluator may be asked to run, by name."""


def shareable(work: Work) -> Work:
    """Marks a function whose result depends on its arguments alone, and which changes none."""
    SHAREABLE[f"{work.__module__}.{work.__qualname__}"] = work
    return work


class Shares:
    """The turns of one loop, in runs that the caller and its helpers take. Safe in any thread."""

    def __init__(
        self, work: partial[Any], arguments: Callable[[int], tuple], costs: Sequence[float]
    ) -> None:
        self.work, self._arguments = work, arguments
        self._turns = _runs(costs)
        self._costs = [sum(costs[turn] for turn in run) for run in self._turns]
        self._changed = threading.Condition()
        self._untaken = list(reversed(range(len(self._turns))))
        self._lent_at: dict[int, float] = {}
        self._results: dict[int, list[Any] | Exception] = {}
        self._own_s = self._own_cost = self._done_cost = 0.0

    @property
    def has_untaken(self) -> bool:
        return bool(self._untaken)

    def lend(self) -> int | None:
        """The next share, for a helper, if any is left."""
        with self._changed:
            if not self._untaken:
                return None
            share = self._untaken.pop()
            self._lent_at[share] = time.monotonic()
            return share

    def is_lent(self, share: int) -> bool:
        """Whether a helper's results for it are still wanted."""
        return share in self._lent_at

    def calls(self, share: int) -> list[tuple]:
        """The arguments of `work` for each of its turns."""
        return [self._arguments(turn) for turn in self._turns[share]]

    def deliver(self, share: int, results: list[Any] | None) -> None:
        """None says that the helper failed. The caller then meets any error for itself."""
        with self._changed:
            if share not in self._lent_at:
                return
            if results is None or len(results) != len(self._turns[share]):
                self._lent_at[share] = -float("inf")
            else:
                del self._lent_at[share]
                self._finish(share, results)
            self._changed.notify()

    def results(self) -> Iterator[Any]:
        """Of every turn, in order. The calling thread works while it waits for them."""
        report, whole_cost = pass_reporter(), sum(self._costs)
        for wanted in range(len(self._turns)):
            while wanted not in self._results:
                stop_if_cancelled()
                if (share := self._take(wanted)) is not None:
                    self._compute(share)
            report(self._done_cost / whole_cost)
            results = self._results.pop(wanted)
            if isinstance(results, Exception):
                raise results
            yield from results

    def _take(self, wanted: int) -> int | None:
        """Overdue shares come first, since all later results are held until they are done."""
        with self._changed:
            if wanted in self._results:
                return None
            for share in self._lent_at:
                if self._is_overdue(share):
                    del self._lent_at[share]
                    return share
            if self._untaken:
                return self._untaken.pop()
            self._changed.wait(_POLL_S)
            return None

    def _is_overdue(self, share: int) -> bool:
        pace_s = self._own_s / self._own_cost if self._own_cost else _FIRST_PACE_S
        patience = _BUSY_PATIENCE if self._untaken else _PATIENCE
        allowed_s = patience * pace_s * self._costs[share] + _SLACK_S
        return time.monotonic() - self._lent_at[share] > allowed_s

    def _compute(self, share: int) -> None:
        started = time.monotonic()
        results: list[Any] | Exception
        try:
            results = [self.work(*self._arguments(turn)) for turn in self._turns[share]]
        except Exception as error:
            results = error  # raised in its turn, since an earlier share may fail too
        with self._changed:
            self._own_s += time.monotonic() - started
            self._own_cost += self._costs[share]
            self._finish(share, results)

    def _finish(self, share: int, results: list[Any] | Exception) -> None:
        self._results[share] = results
        self._done_cost += self._costs[share]


Helpers = Callable[[Shares], AbstractContextManager[object]]
"""They borrow shares while the context is open, and stop when it closes."""

HELPERS: ContextVar[Helpers] = ContextVar("helpers", default=nullcontext)


@contextmanager
def shared_map(
    work: partial[R], arguments: Callable[[int], tuple], costs: Sequence[float]
) -> Iterator[Iterator[R]]:
    """Gives `work(*arguments(turn))` for each turn, in order.

    Args:
        work: A `shareable` function, with the arguments that are the same in every turn. Its
            arguments and results are numbers, arrays, and the evaluator's own objects made of
            those. A `cached_property` stays behind when an object goes to another evaluator.
        arguments: The rest of them, for a turn. Any thread may call it, and more than once.
        costs: About how many operations each turn takes. They affect no result.
    """
    if sum(costs) < LEAST_SHARED_COST:
        yield (work(*arguments(turn)) for turn in range(len(costs)))
        return
    shares = Shares(work, arguments, costs)
    with HELPERS.get()(shares):
        yield shares.results()


def _runs(costs: Sequence[float]) -> list[range]:
    runs, start, cost, rest = [], 0, 0.0, sum(costs)
    for end, more in enumerate(costs, start=1):
        cost += more
        enough = max(_LEAST_SHARE_COST, min(_LARGEST_SHARE_COST, _PART_OF_THE_REST * rest))
        if cost >= enough or end == len(costs):
            runs.append(range(start, end))
            start, cost, rest = end, 0.0, rest - cost
    return runs
