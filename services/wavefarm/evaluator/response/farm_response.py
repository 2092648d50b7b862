"""A layout's score and its motions, from the planner that suits its PTO settings."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.pto_settings import PtoValues
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.device.year import Year
from wavefarm.evaluator.response.planner import Question
from wavefarm.evaluator.response.planners import Planners, Purpose
from wavefarm.evaluator.response.power import Powers
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.physics.force_elements import PtoElement, pto_elements
from wavefarm.model.results.score import PtoDesign, PtoGradient, Score
from wavefarm.model.value import Points, Reals


class FarmResponse:
    """Of one device in one climate. Its layouts have been checked already."""

    def __init__(self, case: Case, transfer: TransferMatrices) -> None:
        self._device = case.device
        # Planners are made when first needed: a device that absorbs nothing has hydrodynamics too.
        self.planners = Planners(case, transfer)

    def score(self, layout: Points, pto: PtoDesign | None, question: Question) -> Score:
        purpose, asked = self.asked(pto, len(layout), question)
        planner = self.planners.get(purpose)
        powers, _ = planner.powers(layout, asked)
        if powers.year is None and any(one.stroke_limit for one in self._ptos):
            no_rows = np.zeros((0, self._device.motion_count))
            year = self.observed(layout, no_rows, pto, replace(question, gradient=False))
            powers = replace(powers, year=year)
        return score_of(planner.problem, powers, by_settings=asked.settings is not None)

    def observed(
        self, layout: Points, rows: Reals, pto: PtoDesign | None, question: Question
    ) -> Year:
        """The year, with the motion along each of the (R, n) `rows` among its ports."""
        purpose, question = self.asked(pto, len(layout), question)
        planner = self.planners.get(replace(purpose, observed=tuple(map(tuple, rows.tolist()))))
        year = planner.powers(layout, question)[0].year
        assert year is not None
        return year

    def asked(
        self, pto: PtoDesign | None, count: int, question: Question
    ) -> tuple[Purpose, Question]:
        """Which planner serves `count` devices with those settings, and what to ask it."""
        if pto is None:
            return Purpose(), question
        settings = self.settings(pto, count)
        span = self.planners.span_of(settings, may_vary=question.gradient)
        return Purpose(span), replace(question, settings=settings if span.extremes else None)

    def settings(self, pto: PtoDesign, count: int) -> PtoValues:
        """(N, P) the design's values, once they are seen to fit `count` devices."""
        if not self._ptos:
            raise InputError("pto", "has nothing to set; give the device a pto_damping first")
        if pto.damping.shape != (count, len(self._ptos)) or not count:
            names = ", ".join(one.name for one in self._ptos)
            cause = (
                f"must have a row for each of {count} devices, with a value for each of: {names}"
            )
            raise InputError(
                "pto.damping", f"{cause}. It is {len(pto.damping)} by {pto.damping.shape[1]}"
            )
        return PtoValues(pto.damping, pto.stiffness)

    @cached_property
    def _ptos(self) -> tuple[PtoElement, ...]:
        return pto_elements(self._device)


def lone_powers_w(problem: DeviceInClimate, alone: Year | None) -> Reals:
    """(S,) the mean over the devices of what each gives alone."""
    if alone is None:
        return np.minimum(problem.uncapped_w, problem.rating_w)
    return np.minimum(alone.powers_w(), problem.rating_w).mean(axis=1)


def score_of(problem: DeviceInClimate, powers: Powers, by_settings: bool = False) -> Score:
    """With `by_settings`, it holds any derivatives by the PTO settings that were found."""
    year, alone, isolated_w = powers.year, powers.alone, problem.isolated_power_w
    if alone is not None:
        isolated_w = problem.yearly(lone_powers_w(problem, alone))
    if isolated_w <= 0:
        raise InputError("pto.damping", "absorbs no power, so q has no meaning; give some above 0")
    more: dict[str, Any] = {}
    if year is not None and year.dampers.ports.has_stroke_limit:
        more["stroke_exceedance"] = float(year.stroke_shares().max())
    if by_settings and year is not None and alone is not None:
        gradients = {
            "pto_gradient": year.pto_gradient,
            "isolated_pto_gradient": alone.pto_gradient,
            "stroke_pto_gradient": year.stroke_gradient,
        }
        for key, found in gradients.items():
            if found is not None:
                more[key] = PtoGradient(damping=found.damping.T, stiffness=found.stiffness.T)
    return Score(
        mean_power_w=float(powers.by_device_w.sum()),
        isolated_power_w=isolated_w,
        q_factor=float(powers.by_device_w.mean()) / isolated_w,
        device_powers_w=powers.by_device_w,
        gradient_w_m=powers.gradient_w_m,
        **more,
    )
