"""`free`: gradient ascents from many starts at once, at the best count and those near it.

It begins with `frontier`, whose lattices are its first starts. The method is wavefarm's own, and
`python -m benchmarks.against_release` holds its constants.
"""

import bisect
from collections import defaultdict

from wavefarm.model.results.result import StopReason
from wavefarm.optimiser.algorithms import frontier
from wavefarm.optimiser.algorithms.interface import Algorithm, SearchRun
from wavefarm.optimiser.algorithms.large_farm import LargeFarmSearch
from wavefarm.optimiser.algorithms.sqp import SqpAscent, step_together
from wavefarm.optimiser.algorithms.starts import ANNEALED_STAGES, Starts
from wavefarm.optimiser.problem.pto_settings import PtoSettings
from wavefarm.optimiser.problem.search_problem import Merit
from wavefarm.optimiser.problem.variables import DesignVariables, Joined, Positions, Proposal

_ASCENTS = 16  # under way at once
# Each ascent holds a (2N, 2N) matrix. This bounds them all at 400 MB.
_MAX_MATRIX_ENTRIES = 5e7
_STEPS_PER_ASCENT = 30  # that the budget must allow for each
_PATIENCE = 4  # sets of starts without a gain that end the search
# An ascent ends when it could not catch the best of its count at several times its recent pace.
_RECENT_STEPS, _PACE_ALLOWED = 3, 4
_CHECKED_STEPS = (1, 3)  # after which the worse half of the annealed starts is dropped
# These two bound one annealing: in moves for each device, and in look-ups in the table.
_MAX_MOVES, _MAX_LOOKUPS = 15_000, 2e7
# What a large farm may spend on lattices, and on its last ascent, in a ScoreEffort's unit.
_LATTICE_EFFORT, _POLISH_EFFORT = 10_000, 3000
_MIN_LATTICES, _MIN_POLISH = 16, 4
_LATTICE_PATIENCE = 2  # rounds of `frontier`, whose lattices are only starts here


class Free:
    """It starts from whatever the archive has seen: the user's layouts and the best lattices."""

    def __init__(self, run: SearchRun, starts: Starts) -> None:
        self._run, self._archive, self._starts = run, run.archive, starts
        fitting = _MAX_MATRIX_ENTRIES / (2 * starts.best_count) ** 2
        affordable = min(_ASCENTS, run.archive.remaining / _STEPS_PER_ASCENT)
        self._width = max(1, int(min(run.search.population or affordable, fitting)))
        self._patience = (run.search.stagnation_generations or _PATIENCE) * _ASCENTS
        # Screening takes its time in step with the scoring that it serves.
        moves = min(_MAX_MOVES, 15 * run.archive.budget, _MAX_LOOKUPS / starts.best_count**2)
        self._moves = int(moves)
        # In rising order, by the count, the kind of start and the step.
        self._merits: defaultdict[tuple[int, str, int], list[Merit]] = defaultdict(list)

    def run(self) -> StopReason:
        archive, starts = self._archive, self._starts
        starts.find_count(self._moves, archive.remaining // 4)
        waiting = [*self._run.starts, *starts.best_layouts()]
        ascents: list[SqpAscent] = []
        fruitless, best = 0, archive.safest
        while archive.remaining > 0:
            while len(ascents) < self._width and (waiting or fruitless < self._patience):
                start = waiting.pop(0) if waiting else starts.new(starts.next_count(), self._moves)
                if start is None:
                    fruitless += 1
                else:
                    ascents.append(self._ascent(start))
            if not ascents:
                return "stagnation"
            step_together(archive, ascents)
            ahead = [ascent for ascent in ascents if not self._lags(ascent)]
            # While a device more might fit, the starts that were dropped early cost no patience.
            counted = len(ahead if starts.might_fit_one_more else ascents)
            ascents = [ascent for ascent in ahead if self._goes_on(ascent)]
            fruitless += counted - len(ascents)
            if archive.has_gained_on(best):
                fruitless, best = 0, archive.safest
        return "budget"

    def polish(self, max_steps: int) -> None:
        """One ascent from the best layout, which also follows any constraint that binds there."""
        archive = self._archive
        if archive.safest is None or len(archive.safest.proposal.points) == 0:
            return
        ascent = self._ascent(Proposal(archive.safest.proposal.points, "polish"))
        for _ in range(min(max_steps, archive.remaining)):
            if not ascent.is_done:
                step_together(archive, [ascent])

    def _ascent(self, start: Proposal) -> SqpAscent:
        start = self._archive.with_settings(start)
        with_gradients = self._run.forecast.learned.with_gradients
        return SqpAscent(self._archive, start, self._variables(start), with_gradients)

    def _variables(self, start: Proposal) -> DesignVariables:
        region, pto = self._archive.region, self._archive.problem.pto
        if pto is None:
            return Positions(region)
        return Joined([Positions(region), PtoSettings(pto, region.wavelength_m)], start)

    def _lags(self, ascent: SqpAscent) -> bool:
        """The median stopping rule: whether it is behind most others of its kind at this step."""
        if len(ascent.history) not in _CHECKED_STEPS or ascent.trial.stage not in ANNEALED_STAGES:
            return False
        latest = ascent.history[-1]
        merits = self._merits[latest.count, ascent.trial.stage, len(ascent.history)]
        bisect.insort(merits, latest.merit)
        return len(merits) > 2 and latest.merit < merits[len(merits) // 2]

    def _goes_on(self, ascent: SqpAscent) -> bool:
        if ascent.is_done or self._archive.has_scored(ascent.trial):
            return False
        if len(ascent.history) <= 2 * _RECENT_STEPS:
            return True
        latest, earlier = ascent.history[-1], ascent.history[-1 - _RECENT_STEPS]
        feasibility, value = (
            now + _PACE_ALLOWED * (now - before)
            for now, before in zip(latest.merit, earlier.merit, strict=True)
        )
        # More devices are worth a try at a better q. Fewer must beat the best of all.
        is_fewer = latest.count < self._starts.best_count
        rival = self._archive.safest if is_fewer else self._archive.leaders[latest.count][0]
        return rival is None or Merit(min(feasibility, 0), value) >= rival.merit


def _run(run: SearchRun) -> StopReason:
    archive, effort, starts = run.archive, run.archive.problem.effort, Starts(run)
    share = min(frontier.ALGORITHM.default_budget, archive.remaining // 2)
    affordable = effort.affordable(archive.problem.min_count, _LATTICE_EFFORT, share)
    share = min(share, max(affordable, _MIN_LATTICES))
    defaults = run.search.replace(population=None, stagnation_generations=_LATTICE_PATIENCE)
    frontier.Frontier(run, defaults, archive.evaluations + share).run()
    if not archive.estimates_for(starts.best_count):
        archive.confirm_estimates(is_last=True)
        return Free(run, starts).run()
    max_steps = min(_STEPS_PER_ASCENT, archive.remaining // 3)
    steps = effort.affordable(starts.best_count, _POLISH_EFFORT, max_steps)
    steps = steps if steps >= _MIN_POLISH else 0
    stop_reason = LargeFarmSearch(run, starts, reserve=steps).run()
    if steps:
        Free(run, starts).polish(steps)
    return stop_reason


ALGORITHM = Algorithm(_run, default_budget=3000)
