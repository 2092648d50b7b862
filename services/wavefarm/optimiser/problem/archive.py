"""The one door to the evaluators: it keeps the budget, and the best that a search has seen.

Where scores are dear, a layout first gets an estimate, and a score only if it might be the best.
Where they take minutes, estimates lead the whole search, and the final check scores the answer.
"""

import hashlib
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wavefarm.model.results.result import Improvement
from wavefarm.model.results.trial import Candidate, Outcome, ScoreBatch, Want
from wavefarm.model.value import Reals
from wavefarm.optimiser.problem.constraints import CHECK_DRAWS, ESTIMATE_DRAWS, SEARCH_DRAWS
from wavefarm.optimiser.problem.criteria import Scored
from wavefarm.optimiser.problem.feasible_region import FeasibleRegion
from wavefarm.optimiser.problem.record import Record, add_leader, caution_of
from wavefarm.optimiser.problem.search_problem import Merit, SearchProblem
from wavefarm.optimiser.problem.unconfirmed import Unconfirmed
from wavefarm.optimiser.problem.variables import Proposal

BATCH_SIZE = 512
"""The most candidates asked at once, which bounds what a study holds in memory."""

# The latest records, from which a surrogate learns what it cannot compute.
_RECENT = 100
# The accuracy of an estimate, and of one of a farm whose score takes minutes.
# `python -m benchmarks.against_release` holds them.
_ESTIMATE_ACCURACY, _LOOSEST_ACCURACY = 0.005, 0.02


class Summary(NamedTuple):
    """What is remembered of every layout that was scored."""

    q: float
    merit: Merit


class Archive:
    """`on_improvement` hears of each new best feasible layout."""

    def __init__(
        self,
        region: FeasibleRegion,
        problem: SearchProblem,
        budget: int,
        score_batch: ScoreBatch,
        on_improvement: Callable[[Improvement], object] | None = None,
    ) -> None:
        self.region, self.problem, self.budget = region, problem, budget
        self.evaluations = 0
        self.failures = 0
        self.last_failure = ""
        self.leaders: dict[int, list[Record]] = {}  # by count, the best first
        self.recent: deque[Record] = deque(maxlen=_RECENT)
        self.best: Record | None = None
        self.safest: Record | None = None  # the best that the final check is unlikely to refuse
        self.convergence: list[Improvement] = []
        self.fullest: Proposal | None = None  # of those with too few devices to be worth a score
        self.isolated_power_w = 1.0  # of the latest score. Before any, only ratios are known
        # (P, 2) the PTO settings of a proposal that has none of its own, where they are variables.
        self.shared_settings = np.full((problem.pto.pto_count if problem.pto else 0, 2), 0.5)
        self.lone_settings = self.shared_settings  # the best for one device alone
        self.observers: list[Callable[[Record], object]] = []  # hear of each score in the budget
        self._score_batch, self._on_improvement = score_batch, on_improvement
        self._summaries: dict[bytes, Summary | None] = {}
        self._unconfirmed = Unconfirmed()
        self._has_estimates = problem.accuracy <= _ESTIMATE_ACCURACY / 2

    @property
    def remaining(self) -> int:
        return self.budget - self.evaluations

    def count(self, points: Reals) -> int:
        return len(self.region.existing_m) + len(points)

    def has_gained_on(self, earlier: Record | None) -> bool:
        """Whether `safest` beats an earlier one by more than a tenth of a score's error."""
        if self.safest is None or earlier is None:
            return self.safest is not None
        now, before = self.safest.assessment.cautious_merit, earlier.assessment.cautious_merit
        min_gain = self.problem.accuracy / 10
        if before.is_feasible:
            return now.value > before.value + earlier.value_of_power(min_gain)
        return now.is_feasible or now.feasibility > before.feasibility + min_gain

    def key(self, proposal: Proposal) -> bytes:
        """The same for layouts that differ only in order or, where it is harmless, by a shift."""
        points = proposal.points
        if len(points) and not (len(self.region.existing_m) or self.problem.depends_on_place):
            points = points - points.min(axis=0)
        millimetres = np.sort(np.rint(points * 1e3) @ [1, 1j]) + 0.0
        settings = b"" if proposal.settings is None else proposal.settings.tobytes()
        return hashlib.blake2b(millimetres.tobytes() + settings, digest_size=16).digest()

    def has_scored(self, proposal: Proposal) -> bool:
        return self.key(proposal) in self._summaries

    def set_aside(self, proposal: Proposal) -> None:
        """Note a layout with too few devices, in case none has enough."""
        if self.fullest is None or len(proposal.points) > len(self.fullest.points):
            self.fullest = proposal

    def estimates_for(self, count: int) -> bool:
        """Whether layouts of that count are ranked by estimates."""
        return self._has_estimates and self.problem.effort.is_dear(count)

    def summaries(
        self, proposals: Sequence[Proposal], may_estimate: bool = True
    ) -> list[Summary | None]:
        """Of each one, scoring none twice. None where it failed or the budget ran out."""
        keys = [self.key(proposal) for proposal in proposals]
        fresh: dict[bytes, Proposal] = {}
        for key, proposal in zip(keys, proposals, strict=True):
            if key not in self._summaries and len(fresh) < self.remaining:
                fresh.setdefault(key, proposal)
        candidate_of = self.cheapest_candidate if may_estimate else self.candidate
        self.spend(list(fresh.values()), [candidate_of(one) for one in fresh.values()])
        self.confirm_estimates()
        return [self._summaries.get(key) if self.best else None for key in keys]

    def confirm_estimates(self, is_last: bool = False) -> None:
        """Score the estimated layouts that might be the best."""
        self._confirm([one.proposal for one in self._unconfirmed.take_rivals(self.safest, is_last)])

    def confirm_nearby_counts(self, count: int, reach: int) -> None:
        """Score the best estimate of each count near that one, for the trade-off."""
        counts = range(max(count - reach, self.problem.min_count), count + reach + 1)
        self._confirm(
            [one.proposal for one in self._unconfirmed.take_best_of(counts, self.leaders)]
        )

    def is_outdone(self, record: Record) -> bool:
        """Whether a layout of its count that has only an estimate is clearly better."""
        rivals = [*self.leaders.get(record.count, []), *self._unconfirmed.of_count(record.count)]
        feasibility, value = record.merit
        error = self._estimate_accuracy(record.count) / 2
        to_beat = Merit(min(feasibility + error, 0), value + record.value_of_power(error))
        return any(one.is_estimate and one.merit > to_beat for one in rivals)

    def cheapest_candidate(self, proposal: Proposal) -> Candidate:
        count = self.count(proposal.points)
        if not self.estimates_for(count):
            return self.candidate(proposal)
        return self.candidate(proposal, want="estimate", accuracy=self._estimate_accuracy(count))

    def candidate(self, proposal: Proposal, **fields: Any) -> Candidate:
        layout = self.region.layout_m(proposal.points)
        described: dict[str, Any] = {"stage": proposal.stage, "parameters": proposal.parameters}
        settings = self.with_settings(proposal).settings
        return self.question(layout, settings=settings, **(described | fields))

    def question(
        self, layout: Reals, settings: Reals | None, want: Want = "score", **fields: Any
    ) -> Candidate:
        """A candidate, with the PTO settings and the draws that the problem asks for."""
        problem = self.problem
        if problem.pto is not None and settings is not None:
            fields["pto"] = problem.pto.design(settings)
        if problem.draw_seed is not None and want == "fine_score":
            # Draws of its own, because the search has favoured layouts that suit the others.
            fields |= {"draws": CHECK_DRAWS, "seed": problem.draw_seed ^ 1}
        elif problem.draw_seed is not None and want == "estimate":
            fields |= {"draws": ESTIMATE_DRAWS, "seed": problem.draw_seed}
        elif problem.draw_seed is not None and want not in ("evaluation", "sampled_gradient"):
            fields |= {"draws": SEARCH_DRAWS, "seed": problem.draw_seed}
        return Candidate(layout=layout, want=want, **fields)

    def with_settings(self, proposal: Proposal) -> Proposal:
        """With the shared PTO settings, where the problem has any and the proposal has none."""
        if self.problem.pto is None or proposal.settings is not None:
            return proposal
        count = self.count(proposal.points)
        return replace(proposal, settings=np.tile(self.shared_settings, (count, 1, 1)))

    def spend(
        self, proposals: Sequence[Proposal], candidates: Sequence[Candidate]
    ) -> list[Record | None]:
        """Spend one evaluation on each proposal's candidate, and keep what is worth keeping."""
        assert len(candidates) <= self.remaining
        records = self.assess(proposals, candidates)
        for proposal, record in zip(proposals, records, strict=True):
            self.evaluations += 1
            self._remember(proposal, record)
        estimated = [
            one
            for one, asked in zip(proposals, candidates, strict=True)
            if asked.want == "estimate"
        ]
        if estimated and not any(records):
            self._do_without_estimates(estimated)
        return records

    def assess(
        self, proposals: Sequence[Proposal], candidates: Sequence[Candidate]
    ) -> list[Record | None]:
        """Outside the budget, and without keeping them. None where a trial failed."""
        records: list[Record | None] = []
        outcomes = self.ask(candidates)
        for proposal, candidate, outcome in zip(proposals, candidates, outcomes, strict=True):
            score = outcome.score or outcome.estimate
            if outcome.failure or score is None:
                records.append(None)
                continue
            scored = Scored(candidate, score, outcome.verdict)
            self.isolated_power_w = score.isolated_power_w
            records.append(Record(proposal, scored, self.problem.assess(scored)))
        return records

    def ask(self, candidates: Sequence[Candidate]) -> list[Outcome]:
        outcomes: list[Outcome] = []
        for start in range(0, len(candidates), BATCH_SIZE):
            outcomes.extend(self._score_batch(candidates[start : start + BATCH_SIZE]))
        for outcome in outcomes:
            if outcome.failure:
                self.failures += 1
                self.last_failure = outcome.failure
        return outcomes

    def note_improvement(self, record: Record) -> None:
        improvement = Improvement(
            evaluations=self.evaluations,
            device_count=record.count,
            mean_power_w=record.scored.score.mean_power_w,
            q_factor=record.q,
            objective_value=self.problem.objective.reported(record.merit.value),
        )
        self.convergence.append(improvement)
        if self._on_improvement is not None:
            self._on_improvement(improvement)

    def _estimate_accuracy(self, count: int) -> float:
        return _LOOSEST_ACCURACY if self.problem.effort.is_very_dear(count) else _ESTIMATE_ACCURACY

    def _remember(self, proposal: Proposal, record: Record | None) -> None:
        summary = None if record is None else Summary(record.q, record.merit)
        self._summaries[self.key(proposal)] = summary
        if record is None:
            return
        if record.is_estimate and not self.problem.effort.is_very_dear(record.count):
            self._unconfirmed.add(record)
        else:
            self._keep(record)

    def _confirm(self, proposals: list[Proposal]) -> None:
        """Score them outside the budget, which their estimates have paid."""
        candidates = [self.candidate(proposal, stage="confirm") for proposal in proposals]
        for proposal, record in zip(proposals, self.assess(proposals, candidates), strict=True):
            self._remember(proposal, record)

    def _do_without_estimates(self, failed: list[Proposal]) -> None:
        """If the first can be scored, the evaluators are of a release that makes no estimates."""
        self._confirm(failed[:1])
        if self._summaries[self.key(failed[0])] is not None:
            self._has_estimates = False
            self._confirm(failed[1:])

    def _keep(self, record: Record) -> None:
        self.recent.append(record)
        for observe in () if record.is_estimate else self.observers:
            observe(record)
        add_leader(self.leaders, record)
        if self.safest is None or caution_of(record) > caution_of(self.safest):
            self.safest = record
        if self.best is None or record.merit > self.best.merit:
            self.best = record
            if record.merit.is_feasible and not record.is_estimate:
                self.note_improvement(record)
