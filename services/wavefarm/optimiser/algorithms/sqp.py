"""One gradient ascent, by sequential quadratic programming in a trust region.

The Lagrangian's curvature is estimated by BFGS with Powell's damping. Each quasi-Newton step is
projected onto the design variables' limits and the linearised constraints. While a constraint is
broken, the ascent climbs that constraint's margin in place of the objective.

`python -m benchmarks.search yeu free` holds the constants.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import pdist

from wavefarm.model.results.trial import Candidate
from wavefarm.model.value import Reals
from wavefarm.optimiser.algorithms.constraint_model import ConstraintModel, Tangent
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.criteria import Reading
from wavefarm.optimiser.problem.feasible_region import FeasibleRegion
from wavefarm.optimiser.problem.feasible_step import Limits, multipliers_of, nearest_move
from wavefarm.optimiser.problem.record import Record
from wavefarm.optimiser.problem.variables import DesignVariables, Proposal

# The trust radius: how far one device may move in one step, in wavelengths.
_FIRST_REACH, _MAX_REACH, _MIN_REACH = 0.04, 0.2, 2e-5
# An ascent ends when a step promises less than this share of a score's error.
_MIN_GAIN = 1 / 500
# The evaluator's grid is pinned with this much room for the layout to spread or close up.
_EXTENT_ROOM, _SPACING_ROOM = 1.2, 0.8
# A step stays inside a constraint by this share of its error.
_ERROR_ROOM = 0.6

WithGradients = Callable[[Record], list[Reading]]
"""A record's readings, the objective's first, each with a gradient."""


class SqpAscent:
    """Have `candidate` scored, and `tell` its record, until the ascent is done."""

    def __init__(
        self,
        archive: Archive,
        start: Proposal,
        variables: DesignVariables,
        with_gradients: WithGradients,
    ) -> None:
        self.trial = variables.with_values(start, variables.values(start))
        self.is_done = False
        self.history: list[Record] = []  # the best after each score
        self._archive, self._variables, self._with_gradients = archive, variables, with_gradients
        self._wavelength = archive.region.wavelength_m
        self._reach = _FIRST_REACH * self._wavelength
        # (2K, 2K) J, where J Jᵀ estimates the inverse of the curvature.
        self._factor = np.zeros((0, 0))
        self._models: dict[int, ConstraintModel] = {}  # by the number of the constraint
        self._extent_m, self._spacing_m = _pinned(archive.region, start.points)

    @property
    def candidate(self) -> Candidate:
        pinned = {"extent_m": self._extent_m, "spacing_m": self._spacing_m}
        return self._archive.candidate(self.trial, want="gradient", **pinned)

    def tell(self, record: Record | None) -> None:
        if record is None:
            self.is_done = True
            return
        if self.history:
            self._learn_from_step(self.history[-1], record)
        else:
            self.history.append(record)
            uphill = self._uphill(record, record)
            scale = self._reach / max(np.abs(uphill).max(), 1e-30)
            self._factor = np.sqrt(scale) * np.eye(len(uphill))
        trial = self._next_trial(self.history[-1])
        self.trial, self.is_done = self.trial if trial is None else trial, trial is None

    def _learn_from_step(self, before: Record, after: Record) -> None:
        values = self._variables.values
        move = (values(after.proposal) - values(before.proposal)).ravel()
        met_new_kinks = [
            model.learn(self._tangent(before, number), self._tangent(after, number))
            for number, model in self._models.items()
            if number < len(after.assessment.constraints) and before.merit.is_feasible
        ]
        self._learn_curvature(
            move, self._lagrangian(before, before) - self._lagrangian(after, before)
        )
        if after.merit > before.merit:
            reach = max(self._reach, 2 * np.abs(move).max())
            self._reach = min(reach, _MAX_REACH * self._wavelength)
            self.history.append(after)
        else:
            # A new cutting plane explains the failure, so the next step may be as long.
            self._reach = (1.0 if any(met_new_kinks) else 0.4) * _longest(move)
            self.history.append(before)

    def _lagrangian(self, record: Record, base: Record) -> Reals:
        """Its gradient: that of the climb, and of each constraint that held the last step."""
        gradient = self._uphill(record, base)
        for number, model in self._models.items():
            if model.multiplier and number < len(record.assessment.constraints):
                gradient += model.multiplier * self._tangent(record, number).normal
        return gradient

    def _tangent(self, record: Record, number: int) -> Tangent:
        margin = self._with_gradients(record)[1 + number]
        room = (margin.value - _ERROR_ROOM * margin.error) / margin.scale
        at = self._variables.values(record.proposal).ravel()
        return Tangent(at, room, self._scaled_gradient(record, margin))

    def _uphill(self, record: Record, base: Record) -> Reals:
        """The gradient at `record` of what the ascent climbs while it stands at `base`."""
        objective, *margins = self._with_gradients(record)
        pairs = zip(margins, base.assessment.constraints, strict=False)
        broken = [margin for margin, at_base in pairs if at_base.value < 0]
        if broken:
            return np.sum([self._scaled_gradient(record, margin) for margin in broken], axis=0)
        # One scale for the whole ascent, so that the curvature is of one function.
        scale = self.history[0].assessment.objective.scale
        return self._scaled_gradient(record, objective, scale)

    def _scaled_gradient(self, record: Record, reading: Reading, scale: float = 0.0) -> Reals:
        assert reading.gradient is not None
        scaled = reading.gradient * (1 / (scale or reading.scale))
        return self._variables.gradient(record.proposal, scaled).ravel()

    def _learn_curvature(self, move: Reals, change: Reals) -> None:
        """BFGS on the factor, with Powell's damping where the climb is not concave."""
        whitened = np.linalg.solve(self._factor, move)
        believed, found = whitened @ whitened, move @ change
        if believed <= 0:
            return
        change = self._factor.T @ change
        if found < 0.2 * believed:
            share = 0.8 * believed / (believed - found)
            change, found = share * change + (1 - share) * whitened, 0.2 * believed
        # J ← J + s (w / √(sᵀBs · sᵀy) - Jᵀy / sᵀy)ᵀ, with w = J⁻¹s
        self._factor += np.outer(move, whitened / np.sqrt(believed * found) - change / found)

    def _next_trial(self, base: Record) -> Proposal | None:
        if self._reach < _MIN_REACH * self._wavelength:
            return None
        values, uphill = self._variables.values(base.proposal), self._uphill(base, base)
        wish = self._factor @ (self._factor.T @ uphill)
        limits = self._variables.limits(values, self._reach, self._trusted(wish).reshape(-1, 2))
        limits.gaps.clip(0, out=limits.gaps)
        move = nearest_move(limits, wish, self._factor)
        if move is not None:
            move = self._within_constraints(base, limits, wish, move)
        if move is None or uphill @ move <= _MIN_GAIN * self._archive.problem.accuracy:
            return None
        values = values + move.reshape(-1, 2)
        is_feasible = self._variables.is_feasible(values)
        return self._variables.with_values(base.proposal, values) if is_feasible else None

    def _trusted(self, move: Reals) -> Reals:
        return move * min(1, self._reach / max(_longest(move), 1e-300))

    def _within_constraints(
        self, base: Record, limits: Limits, wish: Reals, move: Reals
    ) -> Reals | None:
        """The trusted move or, if that would break a constraint that is kept, one along it."""
        planes = []
        for number, margin in enumerate(base.assessment.constraints):
            model = self._models.setdefault(number, ConstraintModel())
            model.multiplier = 0.0
            if margin.value >= 0:
                planes += [(model, *plane) for plane in model.planes(self._tangent(base, number))]
        if not planes:
            return self._trusted(move)
        models, normals, rooms = zip(*planes, strict=True)
        rows, room = np.array(normals), np.array(rooms)
        bends = np.array([model.bend for model in models])
        step = self._trusted(move)
        if not ((rows @ step < 0) & (room + rows @ step < bends * (step @ step))).any():
            return step
        along = nearest_move(limits + Limits(csr_array(rows), room), wish, self._factor)
        if along is None:
            return None
        # A second-order correction: aim inside by as much as each constraint will bend away.
        limits += Limits(csr_array(rows), room - bends * (self._trusted(along) @ along))
        corrected = nearest_move(limits, wish, self._factor)
        if corrected is None:
            return self._trusted(along)
        multipliers = multipliers_of(limits, wish, corrected, self._factor)
        for model, multiplier in zip(models, multipliers[-len(models) :], strict=True):
            model.multiplier += multiplier
        return self._trusted(corrected)


def step_together(archive: Archive, ascents: list[SqpAscent]) -> None:
    """Score the next trial of each ascent, as far as the budget allows."""
    # Of ascents that have met, one goes on.
    ascents = list({archive.key(one.trial): one for one in ascents[: archive.remaining]}.values())
    records = archive.spend([one.trial for one in ascents], [one.candidate for one in ascents])
    for ascent, record in zip(ascents, records, strict=True):
        ascent.tell(record)


def _longest(move: Reals) -> float:
    return float(np.hypot(move[::2], move[1::2]).max())


def _pinned(region: FeasibleRegion, points: Reals) -> tuple[float, float]:
    """An extent and a spacing for a whole ascent, rounded so that ascents share their grids."""
    distances_m = pdist(np.vstack([region.existing_m, region.to_world(points)]))
    if len(distances_m) == 0:
        return 0.0, 0.0
    corners = np.vstack([[0, 0], region.size, region.existing])
    widest_m = float(np.linalg.norm(np.ptp(corners, axis=0) @ region.axes_m))
    shrunk = np.floor(max(np.log(widest_m / distances_m.max()) / np.log(_EXTENT_ROOM) - 1, 0))
    widened = np.floor(max(np.log2(_SPACING_ROOM * distances_m.min() / region.spacing), 0))
    return widest_m / _EXTENT_ROOM**shrunk, region.spacing * 2**widened
