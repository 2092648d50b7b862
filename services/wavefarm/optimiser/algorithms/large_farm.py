"""`free` where scores are dear: estimates rank, sampled gradients climb, and scores only choose.

Each round anneals starts, ranks them by estimates, and climbs by sampled gradients from the best of
them and from the best layout so far.
`python -m benchmarks.against_release` holds the constants.
"""

from collections.abc import Callable
from itertools import cycle

import numpy as np

from wavefarm.model.results.result import StopReason
from wavefarm.model.results.trial import Candidate
from wavefarm.optimiser.algorithms.interface import SearchRun
from wavefarm.optimiser.algorithms.sampled_ascent import (
    MAX_FIRST_STEP,
    MIN_FIRST_STEP,
    SampledAscent,
    climb_together,
)
from wavefarm.optimiser.algorithms.starts import Starts
from wavefarm.optimiser.problem.record import Record, merit_of
from wavefarm.optimiser.problem.variables import Proposal

_CLIMBS = 4  # in a round. Fewer climbs take more samples each, so that a batch is no smaller
_STARTS_A_CLIMB = 2  # of which the best is climbed
# A climb's steps are this over the count squared, within these bounds.
_PAIR_STEPS, _MIN_STEPS, _MAX_STEPS = 1.2e6, 80, 600
# The climbs' first steps, as factors: on the least in the first round, and then on the best one's.
_FIRST_FACTORS, _LATER_FACTORS = (1, 1, 3, 9), (1, 1, 3, 1 / 3)
_PATIENCE = 2  # rounds without a gain that end the search
# These two bound one annealing: in moves for each device, and in look-ups in the table.
_MAX_MOVES, _MAX_LOOKUPS = 30_000, 5e9


class LargeFarmSearch:
    """It leaves `reserve` evaluations of the budget unspent."""

    def __init__(self, run: SearchRun, starts: Starts, reserve: int) -> None:
        self._run, self._archive, self._starts, self._reserve = run, run.archive, starts, reserve
        count = starts.best_count
        self._is_very_dear = is_very_dear = run.archive.problem.effort.is_very_dear(count)
        self._climbs = run.search.population or (1 if is_very_dear else _CLIMBS)
        self._patience = run.search.stagnation_generations or _PATIENCE
        # One round of such a farm takes minutes, so only a user who asks for more gets them.
        self._is_one_round = is_very_dear and not run.search.stagnation_generations
        steps = np.clip(_PAIR_STEPS / count**2, _MIN_STEPS, _MAX_STEPS)
        self._steps = int(min(steps, run.archive.budget))
        self._first_steps = MIN_FIRST_STEP * np.array(_FIRST_FACTORS)
        self._moves = int(min(_MAX_MOVES, 50 * run.archive.budget, _MAX_LOOKUPS / count**2))

    def run(self) -> StopReason:
        archive, starts = self._archive, self._starts
        starts.find_count(self._moves, self._remaining // 4)
        if self._is_one_round and self._remaining > 0:
            rivals = [*self._best_so_far(), *self._best_new_starts([starts.best_count])]
            self._climb(sorted(rivals, key=merit_of, reverse=True)[: self._climbs])
            return "converged" if self._remaining > 0 else "budget"
        fruitless, old_starts = 0, self._estimated(self._run.starts[:1])
        while fruitless < self._patience:
            if self._remaining <= 0:
                return "budget"
            before, old_starts = archive.safest, old_starts or self._best_so_far()
            climbs = min(self._climbs - len(old_starts), self._remaining // (_STARTS_A_CLIMB + 1))
            counts = [starts.next_count() for _ in range(max(climbs, 1))]
            self._climb([*old_starts, *self._best_new_starts(counts)])
            old_starts, fruitless = [], 0 if archive.has_gained_on(before) else fruitless + 1
        return "stagnation"

    @property
    def _remaining(self) -> int:
        return self._archive.remaining - self._reserve

    def _best_so_far(self) -> list[Record]:
        safest = self._archive.safest
        return [safest] if safest is not None and len(safest.proposal.points) else []

    def _best_new_starts(self, counts: list[int]) -> list[Record]:
        """One for each count. Counts do not compete, since a climb may make a start feasible."""
        rivals: dict[Proposal, int] = {}
        for climb, count in enumerate(counts):
            for _ in range(_STARTS_A_CLIMB):
                # A shaken layout starts out better, but only a random one finds another basin.
                start = self._starts.new(count, self._moves, may_shake=climb > 0)
                if start is not None:
                    rivals[start] = climb
        records = sorted(self._estimated(list(rivals)), key=merit_of)
        return list({rivals[record.proposal]: record for record in records}.values())

    def _climb(self, starts: list[Record]) -> None:
        """Whether long steps help depends on the case, so every round tries several lengths."""
        archive, rng = self._archive, self._run.rng
        starts, first_steps = starts[: max(self._remaining, 0)], self._first_steps
        if not self._is_one_round:
            first_steps = rng.permutation(first_steps)
        ascents = [
            SampledAscent(
                archive,
                start.proposal,
                climbs_q=start.q < archive.problem.min_q,
                first_step=np.clip(first_step, MIN_FIRST_STEP, MAX_FIRST_STEP),
                first_seed=int(rng.integers(2**31)),
            )
            for start, first_step in zip(starts, cycle(first_steps))
        ]
        if ascents:
            climb_together(archive, ascents, self._steps, samples=max(_CLIMBS // len(ascents), 1))
            step_of = {ascent.proposal: ascent.first_step for ascent in ascents}
            # Climbed layouts differ by less than an estimate's error, so scores are best.
            candidate_of = archive.cheapest_candidate if self._is_very_dear else archive.candidate
            if climbed := self._spent_on(list(step_of), candidate_of):
                best_step = step_of[max(climbed, key=merit_of).proposal]
                self._first_steps = best_step * np.array(_LATER_FACTORS)

    def _estimated(self, proposals: list[Proposal]) -> list[Record]:
        return self._spent_on(proposals, self._archive.cheapest_candidate)

    def _spent_on(
        self, proposals: list[Proposal], candidate_of: Callable[[Proposal], Candidate]
    ) -> list[Record]:
        proposals = proposals[: max(self._remaining, 0)]
        records = self._archive.spend(proposals, [candidate_of(one) for one in proposals])
        return [record for record in records if record is not None]
