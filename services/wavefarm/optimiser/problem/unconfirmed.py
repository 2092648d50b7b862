"""The layouts that have only an estimate, and which of them deserve a score."""

import math
from itertools import chain

from wavefarm.optimiser.problem.record import Record, add_leader, caution_of, hope_of
from wavefarm.optimiser.problem.search_problem import Merit

_LAST_RIVALS = 3  # scored at the end of a search, since estimates cannot tell close ones apart


class Unconfirmed:
    """What it hands out, it forgets."""

    def __init__(self) -> None:
        self._by_count: dict[int, list[Record]] = {}

    def add(self, estimate: Record) -> None:
        add_leader(self._by_count, estimate)

    def of_count(self, count: int) -> list[Record]:
        return self._by_count.get(count, [])

    def take_rivals(self, best: Record | None, is_last: bool) -> list[Record]:
        """Those that promise most, if they beat `best`: clearly, or with `is_last` at all."""
        waiting = sorted(chain(*self._by_count.values()), key=hope_of, reverse=True)
        if not waiting:
            return []
        to_beat = Merit(-math.inf, 0)
        if best is not None:
            error = 0 if is_last else (waiting[0].scored.candidate.accuracy or 0) / 2
            feasibility, value = caution_of(best)
            to_beat = Merit(feasibility, value + best.value_of_power(error))
        first_few = waiting[: _LAST_RIVALS if is_last else 1]
        rivals = [one for one in first_few if hope_of(one) > to_beat]
        # A hope may rest on a constraint that its score then breaks, so a safe one joins it.
        safest = max(waiting, key=caution_of)
        if caution_of(safest) > to_beat and safest not in rivals:
            rivals.append(safest)
        return self._taken(rivals)

    def take_best_of(self, counts: range, leaders: dict[int, list[Record]]) -> list[Record]:
        """The best of each count, where it beats that count's leader."""
        best = [self._by_count[count][0] for count in counts if self._by_count.get(count)]
        return self._taken(
            [
                one
                for one in best
                if one.count not in leaders or one.merit > leaders[one.count][0].merit
            ]
        )

    def _taken(self, estimates: list[Record]) -> list[Record]:
        for estimate in estimates:
            self._by_count[estimate.count].remove(estimate)
        return estimates
