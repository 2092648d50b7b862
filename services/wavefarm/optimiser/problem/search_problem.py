"""An objective with its constraints, and the order that they put on scored layouts.

A feasible layout comes before any infeasible one. Feasible ones are ordered by their value, and
infeasible ones by their violation, so no penalty decides the answer.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from wavefarm.economics.costs import FarmCosts
from wavefarm.model import limits
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.geometry.rules import device_caps, existing_devices_m
from wavefarm.model.physics.force_elements import pto_elements
from wavefarm.model.results.tuning import MAX_STROKE_EXCEEDANCE
from wavefarm.optimiser.problem.constraints import CallersConstraints, MinimumQ, StrokeLimit
from wavefarm.optimiser.problem.criteria import Constraint, Objective, Reading, Scored
from wavefarm.optimiser.problem.effort import ScoreEffort, score_effort
from wavefarm.optimiser.problem.objectives import (
    CallersObjective,
    CostOfEnergy,
    NetPresentValue,
    Power,
)
from wavefarm.optimiser.problem.pto_settings import PtoSpace, pto_space

MISSING_DEVICE = 1e3
"""The violation for each device too few. All other violations together count for at most half."""

_HAIR = 1e-9


class Merit(NamedTuple):
    """Of two layouts, the better has the greater merit."""

    feasibility: float  # 0 where every constraint is kept, and otherwise minus the violation
    value: float

    @property
    def is_feasible(self) -> bool:
        return self.feasibility == 0


@dataclass(frozen=True, eq=False)
class Assessment:
    """What the objective and the constraints say of one scored layout."""

    objective: Reading
    constraints: tuple[Reading, ...]
    missing_devices: int

    @cached_property
    def merit(self) -> Merit:
        return self._merit(one.value / one.scale for one in self.constraints)

    @cached_property
    def cautious_merit(self) -> Merit:
        """As if each constraint that is kept by less than half its error were just broken."""
        return self._merit(
            min(one.value / one.scale, -_HAIR)
            for one in self.constraints
            if one.value < one.error / 2
        )

    @cached_property
    def hopeful_merit(self) -> Merit:
        """As if each constraint that is broken by less than its error were kept."""
        return self._merit(
            one.value / one.scale for one in self.constraints if one.value < -one.error
        )

    def _merit(self, margins: Iterable[float]) -> Merit:
        violation = min(sum(-margin for margin in margins if margin < 0), MISSING_DEVICE / 2)
        return Merit(-violation - MISSING_DEVICE * self.missing_devices, self.objective.value)


@dataclass(frozen=True)
class SearchProblem:
    """Counts include the existing devices."""

    objective: Objective
    constraints: Sequence[Constraint]
    min_count: int
    max_count: int
    capped_by: str  # the key that sets the maximum. Empty where only the limit on devices does
    accuracy: float  # the relative error of a working score
    pto: PtoSpace | None = None  # where the PTO's settings are design variables
    draw_seed: int | None = None  # where scores are expectations over uncertain positions and seas
    effort: ScoreEffort = field(default_factory=ScoreEffort)

    @property
    def evaluation_suffices(self) -> bool:
        """Whether an evaluation holds all that the objective and the constraints read."""
        reads_only_power = not any(
            isinstance(one, StrokeLimit | CallersConstraints) for one in self.constraints
        )
        return reads_only_power and self.draw_seed is None

    @property
    def depends_on_place(self) -> bool:
        """Then the count and the farm's place are design variables; else a farm fills its site."""
        return self.objective.depends_on_place or any(
            constraint.depends_on_place for constraint in self.constraints
        )

    @property
    def min_q(self) -> float:
        """The one constraint that the surrogate can foresee without learning it."""
        return max((one.min_q for one in self.constraints if isinstance(one, MinimumQ)), default=0)

    def assess(self, scored: Scored) -> Assessment:
        return Assessment(
            self.objective.read(scored),
            tuple(reading for one in self.constraints for reading in one.read(scored)),
            max(self.min_count - scored.count, 0),
        )

    def shortfall(self, scored: Scored) -> str:
        """The rules that the layout misses, and by how much."""
        misses = []
        if scored.count < self.min_count:
            misses.append(
                f"search.device_count is {self.min_count}, but the fullest layout found holds "
                f"{scored.count}"
            )
        for constraint in self.constraints:
            if any(reading.value < 0 for reading in constraint.read(scored)):
                misses.append(constraint.shortfall(scored))
        return "; ".join(misses)


def problem_of(case: Case) -> SearchProblem:
    """The problem that a case's keys ask for. Raises InputError where they contradict."""
    search, accuracy, caps = case.search, case.numerics.accuracy, _count_caps(case)
    constraints: list[Constraint] = []
    if search.min_q_factor > 0:
        constraints.append(MinimumQ(search.min_q_factor, accuracy))
    if search.pto and any(element.stroke_limit for element in pto_elements(case.device)):
        constraints.append(StrokeLimit(search.max_stroke_exceedance or MAX_STROKE_EXCEEDANCE))
    elif search.max_stroke_exceedance is not None:
        raise InputError("search.max_stroke_exceedance", "needs a PTO with a stroke_limit")
    if search.has_caller:
        constraints.append(CallersConstraints())
    capped_by, max_count = min(
        [*caps.items(), ("", limits.DEVICES.maximum)], key=lambda cap: cap[1]
    )
    is_uncertain = case.uncertainty is not None and case.uncertainty.needs_draws
    return SearchProblem(
        objective=_objective(case),
        constraints=constraints,
        min_count=search.device_count or 1,
        max_count=max_count,
        capped_by=capped_by,
        accuracy=accuracy,
        pto=pto_space(case),
        draw_seed=search.seed if is_uncertain else None,
        effort=score_effort(case),
    )


def _objective(case: Case) -> Objective:
    match case.search.objective:
        case "lcoe":
            return CostOfEnergy(FarmCosts(case))
        case "npv":
            return NetPresentValue(FarmCosts(case))
        case "caller":
            return CallersObjective()
        case _:
            return Power()


def _count_caps(case: Case) -> dict[str, int]:
    search, caps = case.search, device_caps(case)
    existing_count = len(existing_devices_m(case.site)) if case.site else 0
    if search.device_count is not None:
        for key, cap in caps.items():
            if search.device_count > cap:
                raise InputError("search.device_count", f"is more than the {cap} that {key} allows")
        caps["search.device_count"] = search.device_count
    for key, cap in caps.items():
        if cap == 0:
            raise InputError(key, "is less than the rating of one device; both are in watts")
        if cap <= existing_count:
            raise InputError(
                key,
                f"leaves no device to place: it allows {cap}, and the {existing_count} "
                "existing devices count too",
            )
    if not caps and search.objective in ("lcoe", "npv") and case.economics is not None:
        # Unless the user asks for more, a farm is no larger than the costs are known for.
        for key in ("capital_cost", "yearly_cost"):
            cost = getattr(case.economics, key)
            if cost and cost.by_count and cost.by_count[-1].devices > existing_count:
                caps[f"economics.{key}.by_count"] = cost.by_count[-1].devices
    return caps
