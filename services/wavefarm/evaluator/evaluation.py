"""The figures that are reported of a layout: its fine score, errors, loads and findings."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from wavefarm.evaluator import assessment, findings
from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.mesh_error import LoneErrors, lone_errors, with_mesh_error
from wavefarm.evaluator.numerics.progress import stage
from wavefarm.evaluator.quadrature.discretisation import Discretisation
from wavefarm.evaluator.response.farm_response import FarmResponse, lone_powers_w, score_of
from wavefarm.evaluator.response.model_change import relative_q_change
from wavefarm.evaluator.response.planner import Question
from wavefarm.evaluator.response.planners import Planners, Purpose
from wavefarm.evaluator.response.power_chain import power_chain
from wavefarm.evaluator.response.wave_field import wave_field
from wavefarm.model.errors import LimitError
from wavefarm.model.finding import Finding
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.inputs.water import HOURS_PER_YEAR
from wavefarm.model.results.score import DeviceResult, Evaluation, PtoDesign, Score
from wavefarm.model.value import Points

if TYPE_CHECKING:
    from wavefarm.evaluator.scorer import Scorer

_MOST_TO_SCORE_AGAIN = 100  # devices, for the mesh error. For more, a few waves cost less


def evaluation_of(
    scorer: "Scorer",
    response: FarmResponse,
    layout: Points,
    pto: PtoDesign | None,
    with_wave_field: bool,
) -> Evaluation:
    """All but the figures under uncertainty. `response` is the scorer's own."""
    planners = response.planners
    purpose, question = response.asked(pto, len(layout), Question(is_fine=True, by_sea=True))
    planner = planners.get(purpose)
    # Each stage takes about that part of the time that is left, in a large farm.
    with stage(0.55):
        powers, plan = planner.powers(layout, question)
    assert powers.by_sea_w is not None
    problem, geometry = planner.problem, Geometry(layout)
    score = score_of(problem, powers)
    with stage(0.6):
        error, found = _numerical_error(planners, purpose, layout, question, score)
    if len(layout) > 1:
        found += findings.spacing_findings(problem, geometry.spacing_m)
    with stage(0.5):
        loads, of_motions = assessment.loads_and_findings(
            scorer, problem, layout, pto, powers.by_sea_w
        )
    with stage(0.5):
        chain = power_chain(planners, purpose, layout, question, powers)
    with stage(0.65):
        field = wave_field(problem, geometry, powers.year) if with_wave_field else None
    of_case = scorer.own_findings if pto is None else _design_findings(scorer, problem, pto)
    rating_w = scorer.case.device.rated_power_w
    evaluation = Evaluation(
        device_count=len(layout),
        mean_power_w=score.mean_power_w,
        isolated_power_w=score.isolated_power_w,
        annual_energy_wh=score.mean_power_w * HOURS_PER_YEAR,
        q_factor=score.q_factor,
        numerical_error=error,
        devices=tuple(
            DeviceResult(x_m=x, y_m=y, mean_power_w=w, q_factor=w / score.isolated_power_w)
            for (x, y), w in zip(layout, score.device_powers_w, strict=True)
        ),
        sea_state_powers_w=powers.by_sea_w,
        isolated_sea_state_powers_w=lone_powers_w(problem, powers.alone),
        device_model_id=scorer.model.id,
        capacity_factor=score.mean_power_w / (len(layout) * rating_w) if rating_w else None,
        wave_field=field,
        findings=(*of_case, *found, *of_motions),
        pto=pto,
        power_chain=chain,
        loads=loads,
        **_grid_sizes(problem, plan),
    )
    scorer_for = partial(type(scorer), scorer.case)

    def q_change_with(model: DeviceModel) -> float:
        if plan is None or len(layout) <= _MOST_TO_SCORE_AGAIN:
            return scorer_for(model).score(layout, pto=pto).q_factor / score.q_factor - 1
        other = TransferMatrices(model, scorer.case)
        return relative_q_change(plan, geometry, problem.transfer, other)

    def of_one_device() -> LoneErrors:
        if pto is None:
            return scorer.own_mesh_errors
        return lone_errors(scorer.case, scorer.model, type(scorer), pto)

    return with_mesh_error(evaluation, problem, of_one_device, q_change_with)


def case_findings(scorer: "Scorer", planners: Planners) -> list[Finding]:
    """Of the case with its own PTO settings, whatever the layout."""
    linear = planners.get(Purpose(is_linear=True)).problem
    found = findings.case_findings(planners.get(Purpose()).problem, linear)
    return found + assessment.setting_findings(scorer, None)


def _design_findings(scorer: "Scorer", problem: DeviceInClimate, pto: PtoDesign) -> list[Finding]:
    found = findings.case_findings(problem, None) + findings.design_findings(problem, pto)
    return found + assessment.setting_findings(scorer, pto)


def _numerical_error(
    planners: Planners, purpose: Purpose, layout: Points, question: Question, fine: Score
) -> tuple[float, list[Finding]]:
    """Against the working grid or, where the grid is pinned, against wavefarm's own."""
    problem = planners.get(purpose).problem
    accuracy = problem.case.numerics.accuracy

    def compared(purpose: Purpose) -> tuple[float, float]:
        """The q of a working score, and the relative difference of its power from the fine."""
        planner = planners.get(purpose)
        powers, _ = planner.powers(layout, Question(settings=question.settings))
        working = score_of(planner.problem, powers)
        larger_w = max(working.mean_power_w, fine.mean_power_w, 1e-300)
        return working.q_factor, abs(working.mean_power_w - fine.mean_power_w) / larger_w

    found = []
    if findings.pinned_keys(problem):
        try:
            own, error = compared(replace(purpose, is_unpinned=True))
        except LimitError as refusal:
            found.append(findings.unchecked_grid_finding(problem, refusal))
        else:
            if error > 2 * accuracy:
                found.append(findings.coarse_grid_finding(problem, error, fine.q_factor, own))
            return error, found
    _, error = compared(purpose)
    if error > accuracy:
        found.append(findings.inaccuracy_finding(error, accuracy))
    return error, found


def _grid_sizes(problem: DeviceInClimate, plan: Discretisation | None) -> dict[str, Any]:
    nodes = [] if plan is None else list(plan.nodes())
    grids = [part.grid for part in plan.parts] if plan else problem.responses
    return {
        "frequency_count": max((len(grid.omega) for grid in grids), default=0),
        "heading_count": max((len(node.weights) for node in nodes), default=1),
        "evanescent_modes": max((len(node.scatterer.terms) - 1 for node in nodes), default=0),
    }
