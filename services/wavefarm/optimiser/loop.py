"""One search from start to end. Given the same outcomes, it asks the same questions."""

import math
from collections.abc import Callable

import numpy as np

from wavefarm.economics.appraisal import appraise
from wavefarm.economics.checks import check_costs
from wavefarm.economics.footprint import footprint_margin_m
from wavefarm.model import limits
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.geometry.rules import (
    allowed_area,
    existing_devices_m,
    given_spacing_m,
    layout_findings,
)
from wavefarm.model.inputs.search import Search
from wavefarm.model.inputs.site import Site
from wavefarm.model.physics.long_crested import long_crested_findings
from wavefarm.model.results.result import Improvement, LatticeParameter, SearchResult, StopReason
from wavefarm.model.results.trial import Candidate, ScoreBatch
from wavefarm.optimiser.algorithms.interface import SearchRun, algorithm_named
from wavefarm.optimiser.algorithms.pto_tuning import (
    tune_best_layouts,
    tune_lone_device,
    tuning_budget,
)
from wavefarm.optimiser.alternatives import FootprintFront, exploring_budget
from wavefarm.optimiser.baselines import baselines_of
from wavefarm.optimiser.final_check import Answer, FinalCheck
from wavefarm.optimiser.findings import (
    baseline_findings,
    count_findings,
    failure_findings,
    sensitivity_findings,
)
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.families import (
    Family,
    FullLattice,
    LatticeFamily,
    RectangularLattice,
    StaggeredLattice,
    StretchedLayout,
)
from wavefarm.optimiser.problem.feasible_region import FeasibleRegion, feasible_region_of
from wavefarm.optimiser.problem.placed_lattice import PlacedLattice
from wavefarm.optimiser.problem.search_problem import Merit, SearchProblem, problem_of
from wavefarm.optimiser.problem.user_layouts import check_starts, new_devices_m, start_proposals
from wavefarm.optimiser.problem.variables import Proposal

_LATTICES: dict[str, type[LatticeFamily]] = {
    "full": FullLattice,
    "rectangular": RectangularLattice,
    "staggered": StaggeredLattice,
}
# Long before hulls are this close all over a site, q has stopped a search from adding more.
_CROWDED_DIAMETERS = 3
# For the counts on each side of the best, where they had only estimates. In a ScoreEffort's unit.
_TRADE_OFF_EFFORT = 2000


def evaluation_budget(case: Case) -> int:
    return case.search.max_evaluations or algorithm_named(case.search.algorithm).default_budget


def check_search(case: Case, radius_m: float | None) -> None:
    """Refuse a search that cannot run, before any long work. The radius may not be known yet."""
    site, problem = _checked(case, radius_m)
    if radius_m is not None:
        _region(case, site, problem, radius_m)


def run_search(
    case: Case,
    radius_m: float,
    score_batch: ScoreBatch,
    on_improvement: Callable[[Improvement], object] | None = None,
    problem: SearchProblem | None = None,
) -> SearchResult:
    """The best layout for a case.

    Args:
        case: It needs a site.
        radius_m: Of the circle round one hull.
        score_batch: Answers the search's candidates.
        on_improvement: Hears of each new best feasible layout.
        problem: The objective and the constraints, in place of those that the case names.
    """
    site, named_problem = _checked(case, radius_m)
    search, problem = case.search, problem or named_problem
    region = _region(case, site, problem, radius_m)
    archive = Archive(region, problem, evaluation_budget(case), score_batch, on_improvement)
    front = None
    if search.objective in ("lcoe", "npv"):
        front = FootprintFront(archive, footprint_margin_m(case))
    _score_lone_device(archive)
    family = _family(search, region, problem)
    starts, start_findings = start_proposals(search, region, family.room)
    rng = np.random.default_rng(search.seed)
    run = SearchRun(search, family, archive, _best_first(archive, starts), rng)
    stop_reason = _search(run, front)
    final_check = FinalCheck(archive)
    answer = final_check.answer()
    if answer and answer.record.merit.is_feasible and archive.best and archive.best.is_estimate:
        archive.note_improvement(answer.record)
    result = SearchResult(
        feasible=False,
        evaluations=archive.evaluations,
        stop_reason=stop_reason,
        shortfall=f"no layout could be scored: {archive.last_failure}",
        trade_off=final_check.trade_off(),
        convergence=tuple(archive.convergence),
        footprint_front=front.up_to(answer.record) if front and answer else (),
    )
    if answer is not None:
        result = _with_answer(result, case, run, answer)
    found = (*case.findings, *region.findings, *start_findings, *failure_findings(archive))
    return result.replace(findings=(*found, *result.findings))


def _score_lone_device(archive: Archive) -> None:
    """Where a search needs its best PTO setting, or its power, before any layout is scored."""
    if archive.problem.pto is not None:
        tune_lone_device(archive)
    elif archive.problem.depends_on_place:
        [outcome] = archive.ask([Candidate(layout=np.zeros((1, 2)), stage="lone_device")])
        if outcome.score is not None:
            archive.isolated_power_w = outcome.score.isolated_power_w


def _search(run: SearchRun, front: FootprintFront | None) -> StopReason:
    """The algorithm, and then the steps that follow any algorithm, each with part of the budget."""
    archive = run.archive
    for_front = exploring_budget(archive.remaining) if front else 0
    for_pto = tuning_budget(archive.remaining) if archive.problem.pto else 0
    archive.budget -= for_front + for_pto
    algorithm = algorithm_named(run.search.algorithm)
    stop_reason = algorithm.run(run) if archive.remaining else "budget"
    archive.budget += for_front + for_pto
    archive.confirm_estimates(is_last=True)
    if archive.safest is not None:
        count, effort = archive.safest.count, archive.problem.effort
        archive.confirm_nearby_counts(count, effort.affordable(count, _TRADE_OFF_EFFORT, 3))
    if front is not None:
        front.explore(run, for_front)
    if archive.problem.pto is not None:
        tune_best_layouts(archive, run.forecast.learned.with_gradients)
    return stop_reason


def _with_answer(result: SearchResult, case: Case, run: SearchRun, answer: Answer) -> SearchResult:
    archive, problem, record = run.archive, run.archive.problem, answer.record
    findings = [*layout_findings(case, record.scored.layout_m), *count_findings(archive, record)]
    findings += long_crested_findings(case.climate, record.count)
    baselines, sensitivity = [], None
    if record.merit.is_feasible:
        baselines, sensitivity = baselines_of(run, answer), answer.sensitivity
        findings += baseline_findings(baselines)
    if sensitivity is not None:
        findings += sensitivity_findings(sensitivity, problem.min_q)
    try:
        best = appraise(case, answer.evaluation)
    except InputError as error:
        best, message = answer.evaluation, f"The answer has no costs, because of {error}."
        findings.append(Finding(code="costs_missing", message=message))
    parameters = () if record.proposal.parameters is None else record.proposal.parameters
    return result.replace(
        feasible=record.merit.is_feasible,
        best=best,
        objective_value=problem.objective.reported(record.merit.value),
        shortfall=problem.shortfall(record.scored),
        lattice=[
            LatticeParameter(name=name, value=value)
            for name, value in zip(run.family.parameter_names, parameters, strict=False)
        ],
        baselines=baselines,
        sensitivity=sensitivity,
        findings=findings,
    )


def _checked(case: Case, radius_m: float | None) -> tuple[Site, SearchProblem]:
    site = case.site
    if site is None:
        raise InputError("site", "is required for a search: give at least its boundary")
    area_m2, existing_m = allowed_area(site).area, existing_devices_m(site)
    if len(existing_m):
        checked_layout(existing_m, radius_m, "site.existing_devices_m")
        limits.DEVICES.check("site.existing_devices_m", len(existing_m) + 1)
    check_costs(case)
    problem = problem_of(case)
    algorithm_named(case.search.algorithm).check(case.search)
    check_starts(case.search, existing_m)
    pitch_m = np.maximum(given_spacing_m(site), _CROWDED_DIAMETERS * 2 * (radius_m or 0))
    if pitch_m.all() and not problem.capped_by:
        limits.DEVICES.check(
            "site.min_spacing_ellipse" if site.min_spacing_ellipse else "site.min_spacing_m",
            area_m2 / (math.sqrt(3) / 2 * max(pitch_m.prod(), 1e-12)),
            f"so many fit in {round(area_m2 / 1e6, 2):,g} km². "
            "Set search.max_devices, or a wider spacing",
        )
    return site, problem


def _region(case: Case, site: Site, problem: SearchProblem, radius_m: float) -> FeasibleRegion:
    max_devices = math.inf if problem.depends_on_place else problem.max_count
    return feasible_region_of(case, site, radius_m, max_devices)


def _family(search: Search, region: FeasibleRegion, problem: SearchProblem) -> Family:
    existing = len(region.existing_m)
    room, move_origin = problem.max_count - existing, search.move_origin
    if search.layout_family == "stretched":
        pattern = region.from_world(new_devices_m(search.start_layouts[0], region.existing_m))
        return StretchedLayout(region, room, move_origin or problem.depends_on_place, pattern)
    lattice_type = _LATTICES[search.layout_family]
    if problem.depends_on_place:
        return PlacedLattice(lattice_type, region, room, problem.min_count - existing)
    return lattice_type(region, room, move_origin)


def _best_first(archive: Archive, starts: list[Proposal]) -> list[Proposal]:
    failed = Merit(-math.inf, 0.0)
    merits = [failed if one is None else one.merit for one in archive.summaries(starts)]
    order = sorted(range(len(starts)), key=merits.__getitem__, reverse=True)
    return [starts[place] for place in order]
