"""Scores by the cheapest plan that is accurate enough, and keeps recent plans."""

import math
import threading
from collections import OrderedDict
from dataclasses import dataclass

import numpy as np

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.pto_settings import PtoValues
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.quadrature.discretisation import Discretisation, Scope, discretise
from wavefarm.evaluator.response.pair_q import pair_changes_w
from wavefarm.evaluator.response.power import Powers, array_powers
from wavefarm.model.value import Points, Reals

_MAX_PLAN_BYTES = 160 * 2**20


@dataclass(frozen=True)
class Question:
    """What is wanted of a layout."""

    is_fine: bool = False
    by_sea: bool = False
    gradient: bool = False
    extent_m: float = 0.0  # as a Candidate's
    spacing_m: float = 0.0
    settings: PtoValues | None = None  # (N, P), where the device was made ready for a range of them


class Planner:
    """A plan depends on its scope alone, so no answer depends on what was asked before."""

    def __init__(self, problem: DeviceInClimate) -> None:
        self.problem = problem
        self._plans: OrderedDict[Scope, Discretisation] = OrderedDict()
        self._lock = threading.Lock()
        self.memory_bytes = self._own_bytes = problem.memory_bytes

    def powers(self, layout: Points, question: Question) -> tuple[Powers, Discretisation | None]:
        """With the plan that gave them. One device alone needs none."""
        if len(layout) == 1:
            return self._lone_powers(question), None
        geometry = Geometry(layout)
        spacing_m = min(geometry.spacing_m, question.spacing_m or math.inf)
        extent_m = max(geometry.extent_m, question.extent_m)
        scope = self._scope(extent_m, spacing_m, len(layout), question.is_fine)
        plan = self._plan(scope)
        geometry.snap(plan.snap_m)
        while True:
            powers = self._array_powers(plan, geometry, question)
            if not (more := plan.more_effort(powers.noise)):
                return powers, plan
            scope = scope.with_effort(more)
            plan = self._plan(scope)

    def pair_q_factors(self, offsets: Points) -> Reals:
        """(P, 2). Each octave of distance has a plan: high rank near, many frequencies far."""
        diameter_m = 2 * self.problem.transfer.model.radius_m
        octaves = np.floor(np.log2(np.hypot(*offsets.T) / diameter_m))
        changes = np.empty((len(offsets), 2))
        for octave in np.unique(octaves):
            nearest_m = diameter_m * 2**octave
            plan = self._plan(self._scope(2 * nearest_m, nearest_m * (1 + 1e-9), 2, False))
            changes[octaves == octave] = pair_changes_w(plan, offsets[octaves == octave])
        return np.maximum(1 + changes / self.problem.isolated_power_w, 0)

    def _lone_powers(self, question: Question) -> Powers:
        problem, gradient_w_m = self.problem, np.zeros((1, 2)) if question.gradient else None
        unrated_w = problem.uncapped_w[:, None]
        by_sea_w = np.minimum(unrated_w, problem.rating_w)
        return Powers(np.array([problem.isolated_power_w]), by_sea_w, gradient_w_m, 0.0, unrated_w)

    def _array_powers(self, plan: Discretisation, geometry: Geometry, question: Question) -> Powers:
        return array_powers(self.problem, plan, geometry, question.by_sea, question.gradient)

    def _discretise(self, scope: Scope) -> Discretisation:
        return discretise(self.problem, scope)

    def _scope(self, extent_m: float, spacing_m: float, count: int, is_fine: bool) -> Scope:
        radius_m = self.problem.transfer.model.radius_m
        return Scope.covering(radius_m, extent_m, max(spacing_m, 2 * radius_m), count, is_fine)

    def _plan(self, scope: Scope) -> Discretisation:
        with self._lock:
            if scope in self._plans:
                self._plans.move_to_end(scope)
                return self._plans[scope]
        plan = self._discretise(scope)
        with self._lock:
            self._plans[scope] = plan
            held = sum(kept.memory_bytes for kept in self._plans.values())
            while held > _MAX_PLAN_BYTES and len(self._plans) > 1:
                held -= self._plans.popitem(last=False)[1].memory_bytes
            self.memory_bytes = self._own_bytes + held
        return plan
