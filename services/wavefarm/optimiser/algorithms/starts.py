"""Where `free` climbs from: the best lattices, annealed layouts, and the best layout shaken.

`python -m benchmarks.against_release` holds the constants.
"""

import numpy as np

from wavefarm.optimiser.algorithms.annealing import Annealer
from wavefarm.optimiser.algorithms.interface import SearchRun
from wavefarm.optimiser.problem.record import Record
from wavefarm.optimiser.problem.variables import Proposal

ANNEALED_STAGES = ("remove", "shake", "add", "random")

_SHAKEN_SHARE = 0.5  # of new starts. The rest are annealed from random places
_MELTING_HEAT = 0.5
_PROBES = 4  # starts that are scored at once, to see whether more devices fit
_Q_IN_REACH = 0.006  # about what an ascent adds to an annealed layout's q


class Starts:
    """They follow the best that the archive has seen so far."""

    def __init__(self, run: SearchRun) -> None:
        self._run, self._archive, self._rng = run, run.archive, run.rng
        self._annealer: tuple[Record | None, Annealer] | None = None

    @property
    def best_count(self) -> int:
        existing, safest = len(self._archive.region.existing_m), self._archive.safest
        return max(safest.count if safest else 0, existing + 1)

    @property
    def might_fit_one_more(self) -> bool:
        """A device more is worth far more than a better layout, if q can be kept at all."""
        problem, fuller = self._archive.problem, self._archive.leaders.get(self.best_count + 1)
        is_in_reach = fuller is None or fuller[0].q > problem.min_q - _Q_IN_REACH
        return is_in_reach and self.best_count < problem.max_count

    def best_layouts(self) -> list[Proposal]:
        """Of the best count and those beside it, where they are lattices or annealed."""
        best, leaders = self.best_count, self._archive.leaders
        counts = [count for count in (best, best + 1, best + 2, best - 1) if count in leaders]
        proposals = [leaders[count][0].proposal for count in counts]
        return [
            Proposal(proposal.points, proposal.stage if proposal.parameters is None else "lattice")
            for proposal in proposals
            if proposal not in self._run.starts and len(proposal.points)
        ]

    def find_count(self, moves: int, max_scores: int) -> None:
        """Score annealed layouts for as long as they raise the best count, before any ascent."""
        archive, before = self._archive, 0
        while before < self.best_count < archive.problem.max_count and max_scores >= _PROBES:
            before, max_scores = self.best_count, max_scores - _PROBES
            probes = [self.new(self.next_count(), moves) for _ in range(_PROBES)]
            archive.summaries([probe for probe in probes if probe is not None])

    def next_count(self) -> int:
        """The best count, or one near it that is worth a try."""
        problem, best = self._archive.problem, self.best_count
        existing = len(self._archive.region.existing_m)
        count = max(best + self._count_change(best), problem.min_count, existing + 1)
        return min(count, problem.max_count)

    def new(self, count: int, moves: int, may_shake: bool = True) -> Proposal | None:
        """A layout of about that count, annealed for so many moves. None if it is no use."""
        archive, rng, annealer = self._archive, self._rng, self._current_annealer()
        best, new_devices = self.best_count, count - len(archive.region.existing_m)
        parents = [archive.leaders[near][0] for near in (best, count) if near in archive.leaders]
        if parents and may_shake and rng.random() < _SHAKEN_SHARE:
            parent = parents[rng.integers(len(parents))]
            stage = ANNEALED_STAGES[np.sign(count - parent.count) + 1]
            points = annealer.resized(parent.proposal.points, new_devices)
            heat = 10 ** rng.uniform(-1.5, -0.3)
        else:
            stage, points, heat = "random", annealer.scattered(new_devices), _MELTING_HEAT
        start = Proposal(annealer.annealed(points, heat, moves), stage)
        is_hopeless = archive.count(start.points) < min(count, best) or archive.has_scored(start)
        return None if is_hopeless else start

    def _current_annealer(self) -> Annealer:
        """Annealing seeks only q. Where the place matters too, it keeps close to the best farm."""
        archive, region = self._archive, self._archive.region
        best = archive.safest if archive.problem.depends_on_place else None
        if self._annealer is None or self._annealer[0] is not best:
            if best is not None and len(best.proposal.points):
                region = region.around(best.proposal.points, region.spacing / 2)
            self._annealer = best, Annealer(region, self._run.table, self._rng)
        return self._annealer[1]

    def _count_change(self, best: int) -> int:
        archive, problem = self._archive, self._archive.problem
        if problem.depends_on_place:
            share_of_more, share_of_fewer = 0.6, 0.2
        else:
            share_of_more, share_of_fewer = 0.9 if self.might_fit_one_more else 0.5, 0.02
        draw = self._rng.random()
        if draw >= share_of_more:
            return -1 if draw > 1 - share_of_fewer else 0
        # 1 - q grows about in step with N, which says how many more the spare q could carry.
        # Up to twice as many are tried, as the best layout is seldom as good as it could be.
        q = archive.leaders[best][0].q if best in archive.leaders else 0.0
        spare = (q - problem.min_q) * best / max(1 - q, 0.01)
        return 1 + int(self._rng.random() * np.clip(2 * spare, 1.05, max(best / 8, 1.05)))
