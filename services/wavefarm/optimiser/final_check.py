"""From what a search saw to its answer, which must keep its place on the finer grid."""

from typing import NamedTuple

import numpy as np

from wavefarm.model.results.certainty import Sensitivity
from wavefarm.model.results.result import TradeOff
from wavefarm.model.results.score import Evaluation, Score
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.criteria import Scored
from wavefarm.optimiser.problem.record import Record, caution_of, hope_of, merit_of
from wavefarm.optimiser.problem.search_problem import Merit
from wavefarm.optimiser.problem.variables import Proposal

# Near-twins fail together, so the fall-back strides down each count's leaders.
_RANKS_TRIED = (0, 1, 2, 4, 8, 16)
# These two bound the cost of the check where the finer grid keeps disagreeing. Set by judgement.
_RESCORED_AT_ONCE = 8
_EVALUATIONS_TRIED = 8


class Answer(NamedTuple):
    record: Record  # on the finer grid
    evaluation: Evaluation
    sensitivity: Sensitivity | None  # where the case has no uncertainty of its own


class FinalCheck:
    """Re-scores the leaders until the best of them is also the best on the finer grid."""

    def __init__(self, archive: Archive) -> None:
        self._archive, self._evaluation_suffices = archive, archive.problem.evaluation_suffices
        shortlist = [
            leaders[rank]
            for leaders in archive.leaders.values()
            for rank in _RANKS_TRIED
            if rank < len(leaders)
        ]
        if archive.safest is not None and archive.safest not in shortlist:
            shortlist.append(archive.safest)
        self._bold = _bold_estimates(archive)
        others = [record for record in shortlist if record not in self._bold]
        self._waiting = [*self._bold, *sorted(others, key=_hope, reverse=True)]
        self._rescored: list[Record] = []
        self._answers: dict[Record, Answer] = {}

    def answer(self) -> Answer | None:
        """The best feasible layout or else the nearest miss. None if nothing can be evaluated."""
        if not self._waiting:
            return self._unscored_answer()
        # A feasible favourite goes straight to a whole evaluation, as it nearly always wins.
        first = self._waiting[0]
        is_favourite = self._evaluation_suffices and (first.merit.is_feasible or first.is_estimate)
        leader = self._waiting.pop(0) if is_favourite else self._leader()
        for _ in range(_EVALUATIONS_TRIED):
            if leader is None or leader in self._answers:
                break
            self._rescored = [record for record in self._rescored if record is not leader]
            self._evaluate(leader.proposal, leader)
            leader = self._leader()
        return self._best_evaluated()

    def trade_off(self) -> tuple[TradeOff, ...]:
        """The best at each count, where it was scored. A re-scored layout comes before others."""
        leaders = [one for ranked in self._archive.leaders.values() for one in reversed(ranked)]
        best = {record.count: record for record in leaders if not record.is_estimate}
        best = {count: one for count, one in best.items() if not self._archive.is_outdone(one)}
        best |= {record.count: record for record in sorted(self._rescored, key=merit_of)}
        return tuple(trade_off_of(self._archive, best[count]) for count in sorted(best))

    def _leader(self) -> Record | None:
        """The best re-scored layout, once none that waits looks clearly better."""
        at_once = 1
        while True:
            at_once = min(2 * at_once, _RESCORED_AT_ONCE)
            leader = max(self._rescored, key=merit_of, default=None)
            rivals = [one for one in self._waiting[:at_once] if self._could_beat(one, leader)]
            if not rivals:
                return leader
            rivals = rivals[:1] if rivals[0].is_estimate else rivals
            self._waiting = [one for one in self._waiting if one not in rivals]
            self._rescored += self._finer([rival.proposal for rival in rivals])

    def _could_beat(self, rival: Record, leader: Record | None) -> bool:
        if leader is None:
            return True
        if rival.is_estimate:
            is_worth_a_check = rival in self._bold or _hope(rival).is_feasible
            return is_worth_a_check and not leader.merit.is_feasible
        error = leader.value_of_power(self._archive.problem.accuracy)
        return _hope(rival) > Merit(leader.merit.feasibility, leader.merit.value + error)

    def _finer(self, proposals: list[Proposal]) -> list[Record]:
        archive = self._archive
        candidates = [archive.candidate(one, want="fine_score", stage="check") for one in proposals]
        return [record for record in archive.assess(proposals, candidates) if record is not None]

    def _evaluate(self, proposal: Proposal, record: Record | None) -> None:
        """`record` must be of the finer score, unless an evaluation suffices."""
        archive = self._archive
        candidate = archive.candidate(proposal, want="evaluation", stage="answer")
        # Asked together, so that another evaluator can work on it meanwhile.
        needs_sensitivity = archive.problem.draw_seed is None and len(candidate.layout) > 1
        might_be_feasible = record is None or hope_of(record).is_feasible
        estimate = record if record is not None and record.is_estimate else None
        accuracy = estimate.scored.candidate.accuracy if estimate else None
        departures = candidate.replace(want="sensitivity", accuracy=accuracy)
        outcomes = archive.ask(
            [candidate, departures] if needs_sensitivity and might_be_feasible else [candidate]
        )
        evaluation, sensitivity = outcomes[0].evaluation, outcomes[-1].sensitivity
        if evaluation and sensitivity and estimate:
            # Estimates give only the changes in q, whose errors mostly cancel.
            sensitivity = _shifted(sensitivity, evaluation.q_factor - estimate.q)
        if evaluation is not None and self._evaluation_suffices:
            scored = Scored(candidate, _score_in(evaluation))
            record = Record(proposal, scored, self._archive.problem.assess(scored))
        if evaluation is not None and record is not None:
            self._rescored.append(record)
            self._answers[record] = Answer(record, evaluation, sensitivity)

    def _best_evaluated(self) -> Answer | None:
        best = max(self._answers, key=merit_of, default=None)
        return None if best is None else self._answers[best]

    def _unscored_answer(self) -> Answer | None:
        """Where no layout had enough devices: the fullest, or one device in the middle."""
        if self._archive.evaluations:
            return None
        proposal = self._archive.fullest
        if proposal is None or len(proposal.points) == 0:
            proposal = Proposal(self._archive.region.centre[None], "answer")
        finer = [] if self._evaluation_suffices else self._finer([proposal])
        self._evaluate(proposal, finer[0] if finer else None)
        return self._best_evaluated()


def trade_off_of(archive: Archive, record: Record) -> TradeOff:
    return TradeOff(
        device_count=record.count,
        mean_power_w=record.scored.score.mean_power_w,
        q_factor=record.q,
        feasible=record.merit.is_feasible,
        layout=record.scored.layout_m,
        pto=record.scored.candidate.pto,
        objective_value=archive.problem.objective.reported(record.merit.value),
    )


def _bold_estimates(archive: Archive) -> list[Record]:
    """The best estimate and the user's best start, if they beat the safest but are near a limit."""
    if archive.safest is None:
        return []
    leaders = [one for ranked in archive.leaders.values() for one in ranked if one.is_estimate]
    starts = [one for one in leaders if one.proposal.stage == "start"]
    best = [*sorted(leaders, key=merit_of)[-1:], *sorted(starts, key=hope_of)[-1:]]
    to_beat = caution_of(archive.safest)
    bold = [
        one for one in dict.fromkeys(best) if hope_of(one).is_feasible and hope_of(one) > to_beat
    ]
    return sorted(bold, key=hope_of, reverse=True)


def _hope(record: Record) -> Merit:
    """A check of an estimate takes many minutes, so it must be likely to pass."""
    return caution_of(record) if record.is_estimate else hope_of(record)


def _shifted(sensitivity: Sensitivity, change: float) -> Sensitivity:
    spread = sensitivity.spread_q_factor
    return sensitivity.replace(
        turned_q_factor=sensitivity.turned_q_factor + change,
        displaced_q_factor=sensitivity.displaced_q_factor + change,
        spread_q_factor=None if spread is None else spread + change,
    )


def _score_in(evaluation: Evaluation) -> Score:
    return Score(
        mean_power_w=evaluation.mean_power_w,
        isolated_power_w=evaluation.isolated_power_w,
        q_factor=evaluation.q_factor,
        device_powers_w=np.array([device.mean_power_w for device in evaluation.devices]),
    )
