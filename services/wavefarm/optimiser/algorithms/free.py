"""Free positions: many layouts climb the gradient at once, at the best count and those near it."""

import numpy as np

from wavefarm.model.result import StopReason
from wavefarm.model.search import Search
from wavefarm.optimiser.climb import Climb
from wavefarm.optimiser.ledger import Ledger, Proposal
from wavefarm.optimiser.pairs import PairTable
from wavefarm.optimiser.seeding import Seeder

_CLIMBS = 16
# Each climb holds a (2N, 2N) matrix.
_MOST_MATRIX_ENTRIES = 5e7
_STEPS_PER_CLIMB = 30
_PATIENCE = 4
# A climb ends when it could not catch the best of its count at several times its recent pace.
_RECENT_STEPS, _PACE_ALLOWED = 4, 5


class Free:
    """It starts from whatever the ledger has seen: the user's layouts and the best lattices."""

    def __init__(
        self, search: Search, ledger: Ledger, table: PairTable, rng: np.random.Generator
    ) -> None:
        self._ledger, self._rng = ledger, rng
        self._seeder = Seeder(ledger.ground, table, ledger.budget, rng)
        fitting = _MOST_MATRIX_ENTRIES / (2 * self._best_count()) ** 2
        affordable = min(_CLIMBS, ledger.remaining / _STEPS_PER_CLIMB)
        self._width = max(1, int(min(search.population or affordable, fitting)))
        self._patience = (search.stagnation_generations or _PATIENCE) * _CLIMBS

    def run(self, starts: list[Proposal]) -> StopReason:
        ledger = self._ledger
        waiting = [*starts, *self._best_lattices()]
        climbs: list[Climb] = []
        fruitless, merit = 0, ledger.safe_merit()
        while ledger.remaining > 0:
            while len(climbs) < self._width and (waiting or fruitless < self._patience):
                start = waiting.pop(0) if waiting else self._new_start()
                fruitless += 1
                if start is not None:
                    least_gain = ledger.goal.accuracy / 500
                    climbs.append(Climb(ledger.ground, start.points, start.stage, least_gain))
            if not climbs:
                return "stagnation"
            self._step(climbs[: ledger.remaining])
            climbs = [climb for climb in climbs if self._goes_on(climb)]
            if ledger.has_gained_on(merit):
                fruitless, merit = 0, ledger.safe_merit()
        return "budget"

    def _step(self, climbs: list[Climb]) -> None:
        # Of climbs that have met, one goes on.
        climbs = list({self._ledger.key(climb.trial): climb for climb in climbs}.values())
        proposals, candidates = [], []
        for climb in climbs:
            proposals.append(Proposal(climb.trial, climb.stage))
            pinned = {"extent_m": climb.extent_m, "spacing_m": climb.spacing_m}
            candidates.append(self._ledger.candidate(proposals[-1], want="gradient", **pinned))
        for climb, score in zip(climbs, self._ledger.scores(proposals, candidates), strict=True):
            climb.tell(score)

    def _goes_on(self, climb: Climb) -> bool:
        if climb.is_done or self._ledger.has_scored(climb.trial):
            return False
        if len(climb.history) <= 2 * _RECENT_STEPS:
            return True
        q, earlier_q = climb.history[-1], climb.history[-1 - _RECENT_STEPS]
        count = self._ledger.count(climb.trial)
        could_lead = q + _PACE_ALLOWED * (q - earlier_q) >= self._ledger.leaders[count][0].q
        return could_lead and count >= self._best_count()

    def _best_count(self) -> int:
        existing = len(self._ledger.ground.existing_m)
        return max(self._ledger.safe_count() or 0, existing + 1)

    def _best_lattices(self) -> list[Proposal]:
        best, leaders = self._best_count(), self._ledger.leaders
        counts = [count for count in (best, best + 1, best + 2, best - 1) if count in leaders]
        proposals = [leaders[count][0].proposal for count in counts]
        return [
            Proposal(proposal.points, "lattice")
            for proposal in proposals
            if proposal.parameters is not None and len(proposal.points)
        ]

    def _new_start(self) -> Proposal | None:
        """A random layout, or the best one shaken, with devices added or removed."""
        ledger, rng = self._ledger, self._rng
        best, existing = self._best_count(), len(ledger.ground.existing_m)
        count = max(best + self._count_change(best), ledger.goal.fewest, existing + 1)
        count = min(count, ledger.goal.most)
        parents = [ledger.leaders[near][0] for near in (best, count) if near in ledger.leaders]
        if parents and rng.random() < 0.6:
            parent = parents[rng.integers(len(parents))]
            stage = ("remove", "shake", "add")[np.sign(count - parent.count) + 1]
            points = self._seeder.resized(parent.proposal.points, count - existing)
            heat = 10 ** rng.uniform(-1.5, -0.3)
        else:
            stage, points, heat = "random", self._seeder.scattered(count - existing), 1.0
        points = self._seeder.annealed(points, heat)
        is_hopeless = ledger.count(points) < min(count, best) or ledger.has_scored(points)
        return None if is_hopeless else Proposal(points, stage)

    def _count_change(self, best: int) -> int:
        draw, leaders = self._rng.random(), self._ledger.leaders
        if draw < 0.4:
            return -1 if draw < 0.05 else 0
        # 1 - q grows about in step with N, which says how many more the spare q could carry.
        # Up to twice as many are tried, as the best layout is seldom as good as it could be.
        q = leaders[best][0].q if best in leaders else 0.0
        spare = (q - self._ledger.goal.min_q) * best / max(1 - q, 0.01)
        return 1 + int(self._rng.random() * np.clip(2 * spare, 1.25, max(best / 8, 1.25)))
