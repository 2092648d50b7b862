"""The evaluator service's answers, computed in this process."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from wavefarm.economics.appraisal import appraise
from wavefarm.evaluator.mesh_error import LoneErrors
from wavefarm.evaluator.numerics.progress import watching
from wavefarm.evaluator.numerics.thread_helpers import on_threads
from wavefarm.evaluator.scorer import Scorer
from wavefarm.evaluator.time_domain.simulation import simulate
from wavefarm.local.cores import core_count
from wavefarm.local.helper_process import HelperProcess
from wavefarm.model.case import Case
from wavefarm.model.errors import WavefarmError
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.geometry.rules import layout_findings
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.physics.long_crested import long_crested_findings
from wavefarm.model.results.score import BestDamping, Evaluation, PtoDesign
from wavefarm.model.results.tuning import TuningGoal

__all__ = ["best_damping", "case_checks", "evaluate_once", "evaluated", "simulate"]

# By judgement: each thread holds one frequency's matrix, so more would trade memory for time.
_MAX_THREADS = 4

_CaseChecks = tuple[list[Finding], LoneErrors | None]


def evaluated(
    scorer: Scorer, layout: ArrayLike, wave_field: bool, pto: PtoDesign | None
) -> Evaluation:
    """The scorer's evaluation, with the case's findings and costs."""
    case, positions = scorer.case, checked_layout(layout, scorer.model.radius_m)
    of_the_case = (
        *case.findings,
        *layout_findings(case, positions),
        *long_crested_findings(case.climate, len(positions)),
    )
    with threadpool_limits(1):
        evaluation = scorer.evaluate(positions, wave_field=wave_field, pto=pto)
    return appraise(case, evaluation.replace(findings=(*of_the_case, *evaluation.findings)))


def evaluate_once(
    case: Case,
    model: DeviceModel,
    layout: ArrayLike,
    wave_field: bool,
    pto: PtoDesign | None,
    on_progress: Callable[[float], object],
) -> Evaluation:
    """On all the cores that it can use, so only for a process that is wavefarm's own."""
    scorer = _HelpedScorer(case, model)
    threads = min(core_count(), _MAX_THREADS)
    with HelperProcess() as helper, watching(on_progress), on_threads(threads):
        if pto is None:
            scorer.awaited_checks = helper.begin(f"{__name__}:case_checks", case, model)
        return evaluated(scorer, layout, wave_field, pto)


def case_checks(case: Case, model: DeviceModel) -> _CaseChecks:
    """The parts of an evaluation that are the same for every layout."""
    scorer, mesh_errors = Scorer(case, model), None
    if model.mesh_study is not None:
        with suppress(WavefarmError):  # the evaluation then meets it too, and makes it a finding
            mesh_errors = scorer.own_mesh_errors
    return scorer.own_findings, mesh_errors


def best_damping(case: Case, model: DeviceModel, tuning: TuningGoal | None) -> BestDamping:
    return Scorer(case, model).best_damping(tuning)


class _HelpedScorer(Scorer):
    """Waits for another core's `case_checks`, if it is given any, when it first needs them."""

    awaited_checks: Callable[[], _CaseChecks] | None = None

    @cached_property
    def own_findings(self) -> list[Finding]:
        return self._checks[0] if self._checks else super().own_findings

    @cached_property
    def own_mesh_errors(self) -> LoneErrors:
        return (self._checks and self._checks[1]) or super().own_mesh_errors

    @cached_property
    def _checks(self) -> _CaseChecks | None:
        return self.awaited_checks() if self.awaited_checks else None
