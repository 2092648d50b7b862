"""A layout that a search has scored or estimated, and the orders in which such records stand."""

import bisect
from dataclasses import dataclass

from wavefarm.optimiser.problem.criteria import Scored
from wavefarm.optimiser.problem.search_problem import Assessment, Merit
from wavefarm.optimiser.problem.variables import Proposal

# Enough for the final check, which falls back as far as the seventeenth best.
_KEPT_FOR_EACH_COUNT = 17


@dataclass(frozen=True, eq=False)
class Record:
    """A proposal, its score, and what the problem makes of them."""

    proposal: Proposal
    scored: Scored
    assessment: Assessment

    @property
    def count(self) -> int:
        """With the existing devices."""
        return self.scored.count

    @property
    def q(self) -> float:
        return self.scored.score.q_factor

    @property
    def merit(self) -> Merit:
        return self.assessment.merit

    @property
    def is_estimate(self) -> bool:
        return self.scored.candidate.want == "estimate"

    def value_of_power(self, share: float) -> float:
        """What that share of its power adds to its value."""
        return share * self.assessment.objective.scale * self.q


def merit_of(record: Record) -> Merit:
    return record.merit


def hope_of(record: Record) -> Merit:
    return record.assessment.hopeful_merit


def caution_of(record: Record) -> Merit:
    return record.assessment.cautious_merit


def add_leader(leaders: dict[int, list[Record]], record: Record) -> None:
    """To the best few of its count, which stand with the best first."""
    ranked = leaders.setdefault(record.count, [])
    bisect.insort(ranked, record, key=lambda one: (-one.merit.feasibility, -one.merit.value))
    del ranked[_KEPT_FOR_EACH_COUNT:]
