"""`frontier`: evolve lattices on the surrogate, and score only those that might be the best.

Lattices are chosen for scoring by their expected improvement, and each score corrects the
surrogate. The method is wavefarm's own, and `python -m benchmarks.search yeu frontier` holds its
constants.
"""

import numpy as np
from scipy.special import ndtr

from wavefarm.model.inputs.search import Search
from wavefarm.model.results.result import StopReason
from wavefarm.optimiser.algorithms.interface import Algorithm, SearchRun
from wavefarm.optimiser.algorithms.lattice_evolution import (
    NEARBY_COUNTS,
    Indices,
    LatticeEvolution,
    Members,
    ranks_within,
)
from wavefarm.optimiser.problem.variables import Proposal

_BATCH = 24  # lattices scored in a round
_BROOD = 2048  # children in a generation, or fewer, in step with a small budget
_PLACED_SHARE = 0.25  # of a brood, where each child's place and costs must be worked out
_FIRST_BROODS, _BROODS = 20, 6  # generations before the first round, and between rounds
_PATIENCE = 4  # rounds without a gain that end the search
_MIN_CHANCE = 0.02  # of beating the best, below which a lattice is not scored


class Frontier:
    """It spends no more than `budget` evaluations, with those that the archive has spent."""

    def __init__(self, run: SearchRun, search: Search, budget: int) -> None:
        self._run, self._archive, self._budget = run, run.archive, budget
        share = _PLACED_SHARE if run.archive.problem.depends_on_place else 1
        self._evolution = LatticeEvolution(run, round(share * min(_BROOD, 7 * (budget + 10))))
        # A small budget still has to pay for several rounds of learning.
        self._batch = search.population or min(_BATCH, max(1, budget // 6))
        self._patience = search.stagnation_generations or _PATIENCE

    def run(self) -> StopReason:
        evolution, trade_off_counts = self._evolution, 2 * NEARBY_COUNTS + 1
        evolution.adopt(self._run.start_boxes)
        if self._run.forecast.needs_samples:
            samples = evolution.random_members(self._batch)
            self._score(samples, min(self._batch, self._remaining), "sample")
        for _ in range(_FIRST_BROODS):
            evolution.breed(random_share=0.25)
        self._score(evolution.members[self._survey()], min(self._batch, self._remaining), "survey")
        reason = self._refine(reserve=min(trade_off_counts, self._budget // 10))
        champions = evolution.members[evolution.champions()[:trade_off_counts]]
        self._score(champions, self._remaining, "trade_off")
        return reason

    @property
    def _remaining(self) -> int:
        return self._budget - self._archive.evaluations

    def _refine(self, reserve: int) -> StopReason:
        stale = 0
        while self._remaining > reserve:
            before = self._archive.safest
            for _ in range(_BROODS):
                self._evolution.breed(random_share=0.1)
            wanted = min(self._batch, self._remaining - reserve)
            scored = self._score(self._evolution.members[self._hopefuls()], wanted, "refine")
            stale = 0 if self._archive.has_gained_on(before) else stale + 1
            if stale >= self._patience:
                return "stagnation" if scored == wanted else "converged"
        return "budget"

    def _survey(self) -> Indices:
        """The best of the counts near the predicted best one, and a few of the rest."""
        champions, near = self._evolution.champions(), 2 * self._batch // 3
        stride = max(1, (len(champions) - near) // max(1, self._batch - near))
        return np.append(champions[:near], champions[near::stride])

    def _hopefuls(self) -> Indices:
        """Those that might beat the best, by expected improvement."""
        members, safest = self._evolution.members, self._archive.safest
        if safest is None or len(members) == 0:
            return np.arange(len(members))
        best, outlook = safest.assessment.cautious_merit, self._evolution.outlook(members)
        gaps, deviations = outlook.gaps(best), self._evolution.deviations()
        chances = ndtr(-gaps / deviations)
        # If a lattice is the better, it is so by its forecast and half a deviation more.
        lucky_q = np.maximum(gaps, 0) + 0.5 * deviations
        if best.is_feasible:
            improvements = outlook.values + outlook.scales * lucky_q - best.value
        else:
            improvements = lucky_q - gaps
        order = np.argsort(-chances * improvements, kind="stable")
        # The likeliest few are scored whatever their chance, in case the correction is too sure.
        order = order[(chances[order] >= _MIN_CHANCE) | (np.arange(len(order)) < self._batch)]
        # Each count's best few go first: the table may be wrong about which count wins.
        is_late = ranks_within(members.counts[order]) >= self._batch / 4
        return order[np.argsort(is_late, kind="stable")]

    def _score(self, members: Members, max_count: int, stage: str) -> int:
        """Score the first few of these members that are new. Returns how many."""
        members, family = members[: 8 * max(max_count, 1)], self._run.family
        boxes = self._evolution.boxes(members.genes)
        proposals = [
            Proposal(points, stage, parameters)
            for points, parameters in zip(
                family.place(boxes), family.parameters(boxes), strict=True
            )
        ]
        new = [place for place, one in enumerate(proposals) if not self._archive.has_scored(one)]
        chosen = np.array(new[: max(max_count, 0)], dtype=np.intp)
        summaries = self._archive.summaries([proposals[place] for place in chosen])
        q_factors = np.array([np.nan if one is None else one.q for one in summaries])
        self._evolution.learn(members[chosen], q_factors)
        return len(chosen)


ALGORITHM = Algorithm(
    run=lambda run: Frontier(run, run.search, run.archive.budget).run(), default_budget=300
)
