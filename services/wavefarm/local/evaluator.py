"""The evaluator service's answers, computed in this process."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext

from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from wavefarm.economics.appraisal import appraise
from wavefarm.evaluator.numerics.progress import watching
from wavefarm.evaluator.numerics.thread_helpers import on_threads
from wavefarm.evaluator.scorer import Scorer
from wavefarm.evaluator.time_domain.simulation import simulate
from wavefarm.model.case import Case
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.geometry.rules import layout_findings
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.physics.long_crested import long_crested_findings
from wavefarm.model.results.score import BestDamping, Evaluation, PtoDesign
from wavefarm.model.results.time_domain import Simulation
from wavefarm.model.results.tuning import TuningGoal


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


class LocalEvaluator:
    """Stands in for a Client, for the cases that `model` serves. Long scores share `threads`."""

    def __init__(self, model: DeviceModel, threads: int) -> None:
        self._model, self._threads = model, threads

    def evaluate(
        self,
        case: Case,
        layout: ArrayLike,
        *,
        wave_field: bool = False,
        pto: PtoDesign | None = None,
        on_progress: Callable[[float], object] | None = None,
    ) -> Evaluation:
        with watching(on_progress) if on_progress else nullcontext(), on_threads(self._threads):
            return evaluated(Scorer(case, self._model), layout, wave_field, pto)

    def best_damping(self, case: Case, *, tuning: TuningGoal | None = None) -> BestDamping:
        return Scorer(case, self._model).best_damping(tuning)

    def simulate(
        self,
        case: Case,
        layout: ArrayLike,
        seas: Sequence[int],
        *,
        seed: int = 0,
        pto: PtoDesign | None = None,
    ) -> Simulation:
        return simulate(case, self._model, layout, seas, seed, pto)
