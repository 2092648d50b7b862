"""`free` where scores are dear: estimates rank, sampled gradients climb, and scores only choose.

Each round anneals starts, ranks them by estimates, and climbs from the best by sampled gradients.
`python -m benchmarks.against_release` holds the constants.
"""

from wavefarm.model.results.result import StopReason
from wavefarm.optimiser.algorithms.interface import SearchRun
from wavefarm.optimiser.algorithms.sampled_ascent import SampledAscent, climb_together
from wavefarm.optimiser.algorithms.starts import Starts
from wavefarm.optimiser.problem.archive import Record
from wavefarm.optimiser.problem.variables import Proposal

_CLIMBS = 4  # in a round. Fewer climbs take more samples each, so that a batch is no smaller
_STARTS_A_CLIMB = 3  # of which the best is climbed
_STEPS = 80
_PATIENCE = 2  # rounds without a gain that end the search
# These two bound one annealing: in moves for each device, and in look-ups in the table.
_MAX_MOVES, _MAX_LOOKUPS = 50_000, 5e9


class LargeFarmSearch:
    """It leaves `reserve` evaluations of the budget unspent."""

    def __init__(self, run: SearchRun, starts: Starts, reserve: int) -> None:
        self._run, self._archive, self._starts, self._reserve = run, run.archive, starts, reserve
        count = starts.best_count
        is_very_dear = run.archive.problem.effort.is_very_dear(count)
        self._climbs = run.search.population or (1 if is_very_dear else _CLIMBS)
        self._patience = run.search.stagnation_generations or _PATIENCE
        # One round of such a farm takes minutes, so only a user who asks for more gets them.
        self._is_one_round = is_very_dear and not run.search.stagnation_generations
        self._moves = int(min(_MAX_MOVES, 50 * run.archive.budget, _MAX_LOOKUPS / count**2))

    def run(self) -> StopReason:
        archive, fruitless = self._archive, 0
        waiting = [*self._run.starts[: self._climbs], *self._starts.best_lattices()[:1]]
        if self._is_one_round:
            waiting = waiting[: len(self._run.starts[:1])]
        while fruitless < self._patience:
            if self._remaining <= 0:
                return "budget"
            before = archive.safest
            self._climb([*self._estimated(waiting), *self._best_new_starts()])
            if self._is_one_round:
                return "converged"
            waiting, fruitless = [], 0 if archive.has_gained_on(before) else fruitless + 1
        return "stagnation"

    @property
    def _remaining(self) -> int:
        return self._archive.remaining - self._reserve

    def _best_new_starts(self) -> list[Record]:
        """Starts compete only with others of their count, since a climb may make one feasible."""
        climbs = min(self._climbs, max(self._remaining // (_STARTS_A_CLIMB + 1), 1))
        rivals: dict[Proposal, int] = {}
        for climb in range(climbs):
            count = self._starts.next_count()
            for rival in range(_STARTS_A_CLIMB):
                # A shaken layout starts out better, but only a random one finds another basin.
                start = self._starts.new(count, self._moves, may_shake=climb % 2 == 1 or rival == 2)
                if start is not None:
                    rivals[start] = climb
        records = sorted(self._estimated(list(rivals)), key=lambda record: record.merit)
        return list({rivals[record.proposal]: record for record in records}.values())

    def _climb(self, starts: list[Record]) -> None:
        archive, rng = self._archive, self._run.rng
        ascents = [
            SampledAscent(
                archive,
                start.proposal,
                climbs_q=start.q < archive.problem.min_q,
                first_seed=int(rng.integers(2**31)),
            )
            for start in starts[: max(self._remaining, 0)]
        ]
        if ascents:
            climb_together(archive, ascents, _STEPS, samples=max(_CLIMBS // len(ascents), 1))
            self._estimated([ascent.proposal for ascent in ascents])
        archive.confirm_estimates()

    def _estimated(self, proposals: list[Proposal]) -> list[Record]:
        archive, proposals = self._archive, proposals[: max(self._remaining, 0)]
        records = archive.spend(proposals, [archive.cheapest_candidate(one) for one in proposals])
        return [record for record in records if record is not None]
