"""The evaluator of a command that has no --server. It imports nothing that is slow.

Loading the evaluator takes as long as the command takes to read its input, so a helper process
loads it meanwhile, and then does the scoring.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Self

from wavefarm.local.helper_process import HelperProcess
from wavefarm.transport import process_start

if TYPE_CHECKING:
    from wavefarm.model.case import Case
    from wavefarm.model.inputs.device_model import DeviceModel
    from wavefarm.model.results.score import BestDamping, Evaluation, PtoDesign
    from wavefarm.model.results.time_domain import Simulation
    from wavefarm.model.results.tuning import TuningGoal
    from wavefarm.model.value import Reals


@cache
def begin_loading() -> HelperProcess:
    """The sooner a command calls this, the sooner it can answer."""
    process_start.ask_for_one_thread()
    return HelperProcess(prepare=_load)


def _load() -> None:
    process_start.lighten_imports()
    # SciPy's splines import its optimisers, which few evaluations use, at a cost of 0.05 s.
    with process_start.deferring("scipy.optimize", "brentq", "minimize_scalar"):
        import wavefarm.local.evaluator  # noqa: F401
    from wavefarm.evaluator.warm_up import warm_up

    process_start.skip_numbas_extensions()
    warm_up(every_kernel=False)
    process_start.collect_garbage_as_usual()


class EvaluatorProcess:
    """Stands in for a Client, for the cases that `model` serves."""

    def __init__(self, model: "DeviceModel") -> None:
        self._model, self._helper = model, begin_loading()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._helper.stop()

    def evaluate(
        self,
        case: "Case",
        layout: "Reals",
        *,
        wave_field: bool,
        pto: "PtoDesign | None",
        on_progress: Callable[[float], object],
    ) -> "Evaluation":
        return self._call("evaluate_once", case, layout, wave_field, pto, on_progress=on_progress)

    def best_damping(self, case: "Case", *, tuning: "TuningGoal") -> "BestDamping":
        return self._call("best_damping", case, tuning)

    def simulate(
        self,
        case: "Case",
        layout: "Reals",
        seas: Sequence[int],
        *,
        seed: int,
        pto: "PtoDesign | None",
    ) -> "Simulation":
        return self._call("simulate", case, layout, seas, seed, pto)

    def _call(self, name: str, case: "Case", *arguments: Any, **listener: Any) -> Any:
        function = f"wavefarm.local.evaluator:{name}"
        return self._helper.begin(function, case, self._model, *arguments, **listener)()
