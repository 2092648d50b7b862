"""One search from start to end. Given the same outcomes, it asks the same questions."""

import math

import numpy as np

from wavefarm.model import limits
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.layout import checked_layout
from wavefarm.model.result import LatticeParameter, SearchResult, StopReason
from wavefarm.model.rules import allowed_area, existing_devices_m, given_spacing_m, layout_findings
from wavefarm.model.score import Evaluation
from wavefarm.model.search import Search
from wavefarm.model.site import Site
from wavefarm.model.trial import ScoreBatch
from wavefarm.optimiser.answer import Judge, shortfall
from wavefarm.optimiser.box_search import check_settings, search_box
from wavefarm.optimiser.families import (
    Family,
    FullLattice,
    RectangularLattice,
    StaggeredLattice,
    StretchedLayout,
)
from wavefarm.optimiser.goal import Goal, goal_of
from wavefarm.optimiser.ground import Ground, ground_of
from wavefarm.optimiser.ledger import Ledger, Proposal
from wavefarm.optimiser.starts import check_starts, new_devices_m, start_proposals

_BUDGETS = {"frontier": 300, "free": 3000, "cma": 1000, "ga": 1000, "gso": 1000, "grid": 10_000}
_LATTICES: dict[str, type[FullLattice | RectangularLattice | StaggeredLattice]] = {
    "full": FullLattice,
    "rectangular": RectangularLattice,
    "staggered": StaggeredLattice,
}
# Long before hulls are this close all over a site, q has stopped a search from adding more.
_CROWDED_DIAMETERS = 3


def evaluation_budget(case: Case) -> int:
    return case.search.max_evaluations or _BUDGETS[case.search.algorithm]


def check_search(case: Case, radius_m: float | None) -> None:
    """Refuse a search that cannot run, before any long work. The radius may not be known yet."""
    site, goal = _checked(case, radius_m)
    if radius_m is not None:
        ground_of(case, site, radius_m, goal.most)


def run_search(case: Case, radius_m: float, score_batch: ScoreBatch) -> SearchResult:
    """The best layout for the case. `radius_m` is that of the circle round one hull."""
    site, goal = _checked(case, radius_m)
    ground = ground_of(case, site, radius_m, goal.most)
    ledger = Ledger(ground, goal, evaluation_budget(case), score_batch)
    family = _family(case.search, ground, goal.most - len(ground.existing_m))
    starts, start_findings = start_proposals(case.search, ground, family.room)
    stop_reason = _search(case.search, family, ledger, starts)
    judge = Judge(ledger)
    answer = judge.answer()
    findings = [*case.findings, *ground.findings, *start_findings, *_failure_findings(ledger)]
    unanswered = SearchResult(
        feasible=False,
        evaluations=ledger.evaluations,
        stop_reason=stop_reason,
        shortfall=f"no layout could be scored: {ledger.last_failure}",
        trade_off=judge.trade_off(),
        convergence=tuple(ledger.convergence),
        findings=tuple(findings),
    )
    if answer is None:
        return unanswered
    proposal, best = answer
    parameters = () if proposal.parameters is None else proposal.parameters
    return unanswered.replace(
        feasible=goal.is_met(best.device_count, best.q_factor),
        best=best,
        shortfall=shortfall(goal, best),
        lattice=[
            LatticeParameter(name=name, value=value)
            for name, value in zip(family.parameter_names, parameters, strict=False)
        ],
        findings=[*findings, *layout_findings(case, best.layout), *_answer_findings(ground, best)],
    )


def _checked(case: Case, radius_m: float | None) -> tuple[Site, Goal]:
    site = case.site
    if site is None:
        raise InputError("site", "is required for a search: give at least its boundary")
    area_m2, existing_m = allowed_area(site).area, existing_devices_m(site)
    if len(existing_m):
        checked_layout(existing_m, radius_m, "site.existing_devices_m")
        limits.DEVICES.check("site.existing_devices_m", len(existing_m) + 1)
    goal = goal_of(case, len(existing_m))
    check_settings(case.search)
    check_starts(case.search, existing_m)
    pitch_m = np.maximum(given_spacing_m(site), _CROWDED_DIAMETERS * 2 * (radius_m or 0))
    if pitch_m.all() and not goal.is_capped:
        limits.DEVICES.check(
            "site.min_spacing_ellipse" if site.min_spacing_ellipse else "site.min_spacing_m",
            area_m2 / (math.sqrt(3) / 2 * max(pitch_m.prod(), 1e-12)),
            f"so many fit in {round(area_m2 / 1e6, 2):,g} km². "
            "Set search.max_devices, or a wider spacing",
        )
    return site, goal


def _family(search: Search, ground: Ground, room: int) -> Family:
    if search.layout_family == "stretched":
        pattern = ground.from_world(new_devices_m(search.start_layouts[0], ground.existing_m))
        return StretchedLayout(ground, room, search.move_origin, pattern)
    return _LATTICES[search.layout_family](ground, room, search.move_origin)


def _search(search: Search, family: Family, ledger: Ledger, starts: list[Proposal]) -> StopReason:
    rng = np.random.default_rng(search.seed)
    q_factors = np.nan_to_num(ledger.q_factors(starts))
    counts = np.array([ledger.count(start.points) for start in starts], dtype=np.int64)
    ranked = [starts[place] for place in np.argsort(-ledger.goal.merits(counts, q_factors))]
    located = [box for start in ranked if (box := family.locate(start.points)) is not None]
    boxes = np.reshape(located, (-1, len(family.sides)))
    if search.algorithm not in ("frontier", "free"):
        return search_box(search, family, ledger, boxes, rng)
    if ledger.remaining == 0:
        return "budget"
    # These load numba, which checks and the paper's algorithms can do without.
    from wavefarm.optimiser.algorithms.free import Free
    from wavefarm.optimiser.algorithms.frontier import Frontier
    from wavefarm.optimiser.pairs import pair_table

    table = pair_table(ledger)
    if search.algorithm == "frontier":
        return Frontier(search, family, ledger, table, ledger.budget, rng).run(boxes)
    lattice_budget = ledger.evaluations + min(_BUDGETS["frontier"], ledger.remaining // 2)
    defaults = search.replace(population=None, stagnation_generations=None)
    Frontier(defaults, family, ledger, table, lattice_budget, rng).run(boxes)
    return Free(search, ledger, table, rng).run(ranked)


def _failure_findings(ledger: Ledger) -> list[Finding]:
    if ledger.failures == 0:
        return []
    message = (
        f"{ledger.failures} of the trials failed, so a better layout may have been missed. "
        f"The last said: {ledger.last_failure}"
    )
    return [Finding(code="trials_failed", message=message)]


def _answer_findings(ground: Ground, best: Evaluation) -> list[Finding]:
    if best.device_count == len(ground.existing_m):
        message = "The best layout found adds no device to the existing ones."
        return [Finding(code="no_device_added", message=message, severity="note")]
    if best.device_count == limits.DEVICES.most:
        message = f"The search stopped adding devices at the limit of {limits.DEVICES.most:,}."
        return [Finding(code="device_limit_reached", message=message, severity="note")]
    return []
