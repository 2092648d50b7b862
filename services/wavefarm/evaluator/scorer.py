"""Everything that the evaluator can say of one device in one climate."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from wavefarm.evaluator import assessment
from wavefarm.evaluator.device.damping import best_damping
from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.linearised_device import LinearisedDevice
from wavefarm.evaluator.device.pto_settings import PtoValues
from wavefarm.evaluator.device.sea_groups import main_hull_angle
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.device.year import Year
from wavefarm.evaluator.estimate.estimates import Estimates
from wavefarm.evaluator.evaluation import case_findings, evaluation_of
from wavefarm.evaluator.interaction import reference
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.mesh_error import LoneErrors, lone_errors
from wavefarm.evaluator.numerics.computing import computing
from wavefarm.evaluator.response.farm_response import FarmResponse, lone_powers_w
from wavefarm.evaluator.response.motions import Alone, Motions
from wavefarm.evaluator.response.planner import Question
from wavefarm.evaluator.response.planners import Purpose
from wavefarm.evaluator.response.wave_field import wave_field as field_round
from wavefarm.evaluator.response.wave_field import wave_heights
from wavefarm.evaluator.uncertainty.ensemble import Ensemble
from wavefarm.evaluator.uncertainty.exceedance import with_certainty
from wavefarm.evaluator.uncertainty.sensitivity import sensitivity
from wavefarm.evaluator.warm_up import warm_up
from wavefarm.model import limits
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.layout import FARTHEST_M, checked_layout
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.physics.seas import seas_of
from wavefarm.model.results.score import (
    ArrayHydrodynamics,
    BestDamping,
    Evaluation,
    PtoDesign,
    Score,
    WaveField,
)
from wavefarm.model.results.trial import Candidate, Outcome
from wavefarm.model.results.tuning import TuningGoal
from wavefarm.model.value import Points, Reals, checked_array

__all__ = ["Scorer", "warm_up"]


class Scorer:
    """Safe to call from several threads. One question always has the same answer, to the bit.

    Args:
        case: The device, the climate and the numerical settings.
        model: The device's hydrodynamics.

    Example:
        >>> scorer = Scorer(case, model)
        >>> scorer.score([(0, 0), (0, 65)], gradient=True).gradient_w_m.shape
        (2, 2)
    """

    def __init__(self, case: Case, model: DeviceModel) -> None:
        self.case, self.model = case, model
        with computing():
            self._transfer = TransferMatrices(model, case)
        self._response = FarmResponse(case, self._transfer)
        self._planners = self._response.planners
        self._estimates = Estimates(case, partial(Scorer, model=model))

    @property
    def memory_bytes(self) -> int:
        """About what it holds now."""
        held = self._transfer, self._planners, self._estimates, self.__dict__.get("_ensemble")
        return sum(one.memory_bytes for one in held if one)

    @cached_property
    def own_findings(self) -> list[Finding]:
        """What is said of the case with its own PTO settings, whatever the layout."""
        with computing():
            return case_findings(self, self._planners)

    @cached_property
    def own_mesh_errors(self) -> LoneErrors:
        """Of one device alone with the case's own PTO settings, for a model with a mesh study."""
        return lone_errors(self.case, self.model, Scorer, None)

    def answer(self, candidate: Candidate) -> Outcome:
        """What `candidate` wants of its layout."""
        layout, pto = candidate.layout, candidate.pto
        if candidate.want == "estimate":
            return Outcome(estimate=self._estimates.loose_score(candidate))
        if candidate.want == "sampled_gradient":
            with computing():
                purpose, _ = self._response.asked(pto, len(self._checked(layout)), Question())
                problem = self._planners.get(purpose).problem
                return Outcome(estimate=self._estimates.sampled_gradient(candidate, problem))
        if candidate.want == "sensitivity" or (candidate.draws and candidate.want != "evaluation"):
            return self._uncertain_answer(candidate)
        if candidate.want == "pairs":
            return Outcome(pair_q_factors=self._pair_q_factors(layout, pto))
        if candidate.want == "evaluation":
            return Outcome(evaluation=self.evaluate(layout, wave_field=True, pto=pto))
        question = Question(
            is_fine=candidate.want == "fine_score",
            gradient=candidate.want == "gradient",
            extent_m=min(candidate.extent_m, FARTHEST_M),
            spacing_m=candidate.spacing_m,
        )
        return Outcome(score=self._scored(layout, pto, question))

    def score(self, layout: Any, gradient: bool = False, pto: PtoDesign | None = None) -> Score:
        """The yearly power, within `numerics.accuracy`.

        Args:
            layout: (N, 2) device centres, m.
            gradient: Whether to add the derivatives by the positions, and by any `pto`.
            pto: A setting for each device, in place of the case's own and its schedule's.
        """
        return self._scored(layout, pto, Question(gradient=gradient))

    def evaluate(
        self, layout: Any, wave_field: bool = False, pto: PtoDesign | None = None
    ) -> Evaluation:
        """The figures to report: on a finer grid, at a fifth of the tolerance.

        Args:
            layout: (N, 2) device centres, m.
            wave_field: Whether to add the wave height round the farm.
            pto: As for `score`.
        """
        layout = self._checked(layout)
        with computing():
            evaluation = evaluation_of(self, self._response, layout, pto, wave_field)
        if self.case.uncertainty is None:
            return evaluation
        return with_certainty(self._ensemble, self.case.climate.months, evaluation)

    def wave_field(self, layout: Any, pto: PtoDesign | None = None) -> WaveField:
        """The wave height round the farm, as an evaluation gives it, without the evaluation."""
        with computing():
            return field_round(*self._wave_sources(self._checked(layout), pto))

    def wave_heights(
        self, layout: Any, points_m: Points, pto: PtoDesign | None = None
    ) -> tuple[Reals, Reals]:
        """(P,) the year's wave height over that without the farm, and (P,) its standard error.

        Args:
            layout: (N, 2) device centres, m.
            points_m: (P, 2) where it is wanted. Within a device's circle, both figures are -1.
            pto: As for `score`.
        """
        layout = self._checked(layout)
        with computing():
            problem, geometry, year = self._wave_sources(layout, pto)
            return wave_heights(problem, geometry, points_m, year)

    def motions(self, layout: Any, rows: Reals, pto: PtoDesign | None = None) -> Motions:
        """How each device moves in each sea, within about ten times `numerics.accuracy`.

        Args:
            layout: (N, 2) device centres, m.
            rows: (R, n) what to measure, each as a row on a device's n motions.
            pto: As for `score`.
        """
        layout = self._checked(layout)
        with computing():
            return Motions.of(self._response.observed(layout, rows, pto, Question(is_fine=True)))

    def alone(self, damping: Reals, stiffness: Reals) -> Alone:
        """One device alone under its drag and limits, for K settings of its P PTO elements at once.

        Args:
            damping: (S, K, P) for each sea, or (1, K, P) for all, N·s/m or N·m·s/rad.
            stiffness: Likewise, N/m or N·m/rad.
        """
        with computing():
            span = self._planners.span_of(PtoValues(damping, stiffness), may_vary=True)
            device = self._planners.get(Purpose(span)).problem
            assert isinstance(device, LinearisedDevice)
            return Alone.of(device.alone(PtoValues(damping.mT, stiffness.mT)))

    def lone_powers_w(self, pto: PtoDesign | None = None) -> Reals:
        """(S,) the electrical power of one device alone. With `pto`, the mean over its settings."""
        if pto is None:
            with computing():
                return lone_powers_w(self._planners.get(Purpose()).problem, None)
        settings = self._response.settings(pto, len(pto.damping))
        powers_w = self.alone(*(part[None] for part in settings)).powers_w
        return np.minimum(powers_w, self.case.device.rated_power_w or np.inf).mean(axis=1)

    def array_hydrodynamics(
        self, layout: Any, frequencies_rad_s: Any, coming_from_deg: Any
    ) -> ArrayHydrodynamics:
        """At the device's own heading. Given none, the model's frequencies and main direction."""
        seas = seas_of(self.case.climate)
        omega = _vector(frequencies_rad_s, "frequencies_rad_s", self.model.frequencies_rad_s)
        bearings = _vector(
            coming_from_deg, "coming_from_deg", np.array([seas.main_coming_from_deg])
        )
        limits.FREQUENCIES.check("frequencies_rad_s", len(omega))
        limits.HEADINGS.check("coming_from_deg", len(bearings))
        self._transfer.check_band(omega, "frequencies_rad_s")
        angle, accuracy = main_hull_angle(self.case, seas), self.case.numerics.accuracy
        with computing():
            return reference.array_hydrodynamics(
                self._transfer, self._checked(layout), angle, omega, bearings, accuracy
            )

    def best_damping(self, tuning: TuningGoal | None = None) -> BestDamping:
        """The best factor on the damping of one device alone, and any tuned settings."""
        with computing():
            linear = best_damping(self._planners.get(Purpose(is_linear=True)).problem)
            return assessment.tuned_damping(self, linear, tuning)

    def _checked(self, layout: Any) -> Points:
        return checked_layout(layout, self.model.radius_m)

    def _wave_sources(
        self, layout: Points, pto: PtoDesign | None
    ) -> tuple[DeviceInClimate, Geometry, Year | None]:
        purpose, question = self._response.asked(pto, len(layout), Question())
        planner = self._planners.get(purpose)
        dampers_differ = isinstance(planner.problem, LinearisedDevice)
        year = planner.powers(layout, question)[0].year if dampers_differ else None
        return planner.problem, Geometry(layout), year

    @cached_property
    def _ensemble(self) -> Ensemble:
        is_round = self._transfer.is_axisymmetric(self.case.numerics.accuracy / 100)
        return Ensemble(self.case, self.model.radius_m, partial(Scorer, model=self.model), is_round)

    def _uncertain_answer(self, candidate: Candidate) -> Outcome:
        if candidate.want == "pairs":
            return Outcome(pair_q_factors=self._ensemble.expected_pair_q_factors(candidate))
        self._checked(candidate.layout)
        if candidate.want == "sensitivity":
            return Outcome(sensitivity=sensitivity(self._ensemble, candidate))
        return Outcome(score=self._ensemble.expected_score(candidate))

    def _scored(self, layout: Any, pto: PtoDesign | None, question: Question) -> Score:
        layout = self._checked(layout)
        with computing():
            return self._response.score(layout, pto, question)

    def _pair_q_factors(self, offsets: Points, pto: PtoDesign | None) -> Reals:
        limits.PAIR_OFFSETS.check("layout", len(offsets), "ask for them in parts")
        lengths, diameter_m = np.hypot(*offsets.T), 2 * self.model.radius_m
        if (lengths <= diameter_m).any() or (lengths > FARTHEST_M).any():
            cause = f"a pair's offset must be over {diameter_m:.4g} m and under {FARTHEST_M:g} m"
            raise InputError("layout", cause)
        with computing():
            purpose, _ = self._response.asked(pto, 1, Question())
            return self._planners.get(purpose).pair_q_factors(offsets)


def _vector(given: Any, field: str, default: Reals) -> Reals:
    try:
        vector = checked_array(() if given is None else given, np.float64, (None,))
    except InputError as error:
        raise error.within(field) from None
    return vector if len(vector) else default
