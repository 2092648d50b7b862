"""The client's calls to the evaluator."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from wavefarm.client.service import Service, checked_case
from wavefarm.model.case import Case
from wavefarm.model.errors import StateError
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.results.score import (
    ArrayHydrodynamics,
    BestDamping,
    Evaluation,
    PtoDesign,
    Score,
)
from wavefarm.model.results.time_domain import Simulation
from wavefarm.model.results.tuning import TuningGoal
from wavefarm.transport.codec import from_message


class ScoringCalls:
    _evaluator: Service

    def evaluate(
        self,
        case: Case,
        layout: ArrayLike,
        *,
        wave_field: bool = False,
        pto: PtoDesign | None = None,
        on_progress: Callable[[float], object] | None = None,
    ) -> Evaluation:
        """The figures to report for an (N, 2) layout in metres.

        Args:
            case: With a site, the findings name each of its rules that the layout breaks.
            layout: (N, 2) device centres in metres, or a table with columns x_m and y_m.
            wave_field: Whether to give the wave height round the farm too.
            pto: A PTO setting for each device, such as a study's, in place of the device's own.
            on_progress: Called during a long evaluation with the part that is done, from 0 to 1.

        Example:
            client.evaluate(case, [[0, 0], [0, 80]]).q_factor
        """
        fields = {
            "case": case,
            "layout": _checked(case, layout),
            "wave_field": wave_field,
            "pto": pto,
        }
        answer = None
        if on_progress is not None:
            # The first release cannot be watched. The plain call repeats any other refusal.
            with suppress(StateError):
                answer = self._evaluator.follow(
                    "WatchEvaluation", partial(_hear_part, on_progress), **fields
                )
        answer = answer or self._evaluator.call("EvaluateLayout", **fields)
        return from_message(answer.evaluation, Evaluation)

    def score(self, case: Case, layouts: Sequence[ArrayLike]) -> list[Score]:
        """The power of each layout, at the case's accuracy.

        Args:
            case: The device, water, climate and numerical settings.
            layouts: Each is (N, 2) device centres in metres, or a table with columns x_m and y_m.

        Example:
            near, far = client.score(case, [[[0, 0], [0, 60]], [[0, 0], [0, 120]]])
        """
        checked = [_checked(case, one, f"layouts[{at}]") for at, one in enumerate(layouts)]
        answer = self._evaluator.call("ScoreLayouts", case=checked_case(case), layouts=checked)
        return [from_message(score, Score) for score in answer.scores]

    def gradient(self, case: Case, layout: ArrayLike, *, pto: PtoDesign | None = None) -> Score:
        """A score with `gradient_w_m`, the derivative of power by every position.

        Args:
            case: The device, water, climate and numerical settings.
            layout: (N, 2) device centres in metres, or a table with columns x_m and y_m.
            pto: A PTO setting for each device, such as a study's, in place of the device's own.

        Example:
            uphill = client.gradient(case, layout).gradient_w_m
        """
        answer = self._evaluator.call(
            "ComputeGradient", case=case, layout=_checked(case, layout), pto=pto
        )
        return from_message(answer.score, Score)

    def array_hydrodynamics(
        self,
        case: Case,
        layout: ArrayLike,
        frequencies_rad_s: Sequence[float],
        coming_from_deg: Sequence[float] = (),
    ) -> ArrayHydrodynamics:
        """The whole array's added mass, radiation damping and excitation.

        Args:
            case: The device, water, climate and numerical settings.
            layout: (N, 2) device centres in metres, or a table with columns x_m and y_m.
            frequencies_rad_s: Within the device model's band. Empty is the model's own.
            coming_from_deg: Compass bearings of the waves. Empty is the main direction.

        Example:
            client.array_hydrodynamics(case, layout, [0.6, 0.8], [270]).added_mass
        """
        answer = self._evaluator.call(
            "ComputeArrayHydrodynamics",
            case=case,
            layout=_checked(case, layout),
            frequencies_rad_s=frequencies_rad_s,
            coming_from_deg=coming_from_deg,
        )
        return from_message(answer.hydrodynamics, ArrayHydrodynamics)

    def best_damping(self, case: Case, *, tuning: TuningGoal | None = None) -> BestDamping:
        """The PTO damping that gives one isolated device the most yearly power.

        Args:
            case: The device, water, climate and numerical settings.
            tuning: Set, each PTO's damping and stiffness are tuned too.

        Example:
            client.best_damping(case, tuning=wavefarm.TuningGoal(by_sea=True))
        """
        answer = self._evaluator.call("FindBestDamping", case=checked_case(case), tuning=tuning)
        return from_message(answer.damping, BestDamping)

    def simulate(
        self,
        case: Case,
        layout: ArrayLike,
        seas: Sequence[int],
        *,
        seed: int = 0,
        pto: PtoDesign | None = None,
    ) -> Simulation:
        """A small layout solved in the time domain, in the climate's `seas`, counted from 0.

        Args:
            case: The device, water, climate and numerical settings.
            layout: (N, 2) device centres in metres, or a table with columns x_m and y_m.
            seas: Places in the climate's list of seas.
            seed: Of the random phases and directions.
            pto: A PTO setting for each device, such as a study's, in place of the device's own.

        Example:
            simulation = client.simulate(case, layout, seas=[0])
        """
        positions = _checked(case, layout)
        answer = self._evaluator.call(
            "SimulateLayout", case=case, layout=positions, seas=seas, seed=seed, pto=pto
        )
        return from_message(answer.simulation, Simulation)


def _checked(case: Case, layout: ArrayLike, field: str = "layout") -> Any:
    return checked_layout(layout, checked_case(case).device.radius_m, field)


def _hear_part(on_progress: Callable[[float], object], event: Any) -> None:
    if event.part_done:
        on_progress(event.part_done)
