"""Scores of one layout in many draws, and their expectation.

Turning the waves is the same as turning the layout and each hull the other way. The layout is
turned exactly. The hulls' angle to the waves needs a climate prepared for it, so it takes the
nearest of a few even steps, each as often as the trapezium rule for a normal error weighs it.
"""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy.spatial.distance import pdist
from scipy.special import ndtr

from wavefarm.evaluator.uncertainty.draws import CLOSEST, Draws, Separated
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.inputs.uncertainty import Uncertainty
from wavefarm.model.physics.seas import turned
from wavefarm.model.results.score import Score
from wavefarm.model.results.trial import Candidate, Outcome
from wavefarm.model.value import Reals, Value

SEARCH_STREAM, RESULT_STREAM, SENSITIVITY_STREAM = range(3)
"""The first number of a seed. A result is judged on draws that no search has seen."""

# Bounds the error from stepping the hulls' angle; benchmarks/uncertainty.py holds it.
_MAX_STEP_DEG = 10.0
_REACH = 4  # standard deviations of direction that the steps cover
# In standard deviations of position: one discretisation serves draws that change the spacing by
# no more than this, and the extent by twice this. Others get their own, so it only sets the speed.
_SLACK = 3
_MAX_BYTES = 400 * 2**20


class Answerer(Protocol):
    """What this package needs of a Scorer."""

    @property
    def memory_bytes(self) -> int: ...

    def answer(self, candidate: Candidate) -> Outcome: ...


@dataclass(frozen=True)
class DrawnScore:
    """One draw. Its score is None where the waves are turned so far that they drive no PTO."""

    score: Score | None  # with its gradient by the undisturbed positions
    hull_turn_deg: float
    was_separated: bool

    @property
    def powers_w(self) -> tuple[float, float]:
        """Of the mean device of the array, and of one alone."""
        if self.score is None:
            return 0.0, 0.0
        return self.score.q_factor * self.score.isolated_power_w, self.score.isolated_power_w


class Ensemble:
    """A case in turned waves, with its devices displaced. Safe to call from several threads.

    `prepare` makes the Scorer of a case. `is_round` says that turning a device changes nothing.
    """

    def __init__(
        self, case: Case, radius_m: float, prepare: Callable[[Case], Answerer], is_round: bool
    ) -> None:
        self.uncertainty = case.uncertainty or Uncertainty()
        self.case, self.prepare = case.replace(uncertainty=None).for_scoring(), prepare
        self._diameter_m = 2 * radius_m
        by_direction = any(one.coming_from_deg is not None for one in case.device.pto_schedule)
        self._is_round = is_round and not by_direction
        self._scorers: dict[float, Answerer] = {}
        self._lock = threading.Lock()

    @property
    def memory_bytes(self) -> int:
        return sum(scorer.memory_bytes for scorer in list(self._scorers.values()))

    def at_accuracy(self, accuracy: float) -> "Ensemble":
        """The same with another `numerics.accuracy`, and no uncertainty of its own."""
        case = self.case.replace(numerics=self.case.numerics.replace(accuracy=accuracy))
        return Ensemble(case, self._diameter_m / 2, self.prepare, self._is_round)

    def expected_score(self, candidate: Candidate) -> Score:
        """The mean over the `candidate`'s draws, which depend only on its `draws` and `seed`."""
        drawn = self.scores(candidate, *self._search_draws(candidate, len(candidate.layout)))
        scores = [one.score for one in drawn if one.score is not None]
        if not scores:
            raise InputError("uncertainty.direction_deg", "turns the waves to drive no PTO")
        q_factor, error = mean_q_factor(np.array([one.powers_w for one in drawn]))
        mean: Score = _sum_over(scores, len(drawn))
        return mean.replace(q_factor=q_factor, sampling_error=error / max(q_factor, 1e-300))

    def expected_pair_q_factors(self, candidate: Candidate) -> Reals:
        """(P, 2) as `expected_score`, for a `candidate` that wants pairs."""
        draws, spread = self._search_draws(candidate, 2)
        q_factors = []
        for place, hull_turn_deg, rotation in self._turns(draws, spread):
            offsets_m = candidate.layout + (draws.shifts_m[place, 1] - draws.shifts_m[place, 0])
            lengths_m = np.hypot(*offsets_m.T)[:, None]
            offsets_m *= np.maximum(CLOSEST * self._diameter_m / lengths_m, 1)
            pairs = candidate.replace(layout=offsets_m @ rotation.T, draws=None)
            q_factors.append(self.answer(hull_turn_deg, pairs).pair_q_factors)
        answered = [some for some in q_factors if some is not None]
        return np.mean(answered or [np.ones(candidate.layout.shape)], axis=0)

    def scores(self, candidate: Candidate, draws: Draws, spread: Uncertainty) -> list[DrawnScore]:
        """The `candidate` in each of the `draws`, which have the deviations in `spread`."""
        distances_m, slack_m = pdist(candidate.layout), _SLACK * (spread.position_m or 0)
        extent_m = max(candidate.extent_m, distances_m.max(initial=0)) + 2 * slack_m
        spacing_m = distances_m.min(initial=candidate.spacing_m or extent_m) - slack_m
        spacing_m = max(spacing_m, CLOSEST * self._diameter_m)
        plain = candidate.replace(draws=None, extent_m=extent_m, spacing_m=spacing_m)
        drawn = {}
        for place, hull_turn_deg, rotation in self._turns(draws, spread):
            points_m = candidate.layout + draws.shifts_m[place]
            moved = Separated(points_m, self._diameter_m if slack_m else 0)
            layout_m = (moved.points_m - candidate.layout[0]) @ rotation.T
            score = self.answer(hull_turn_deg, plain.replace(layout=layout_m)).score
            if score is not None and score.gradient_w_m is not None:
                gradient_w_m = moved.gradient_before(score.gradient_w_m @ rotation)
                score = score.replace(gradient_w_m=gradient_w_m)
            drawn[place] = DrawnScore(score, hull_turn_deg, moved.was_moved)
        return [drawn[place] for place in range(len(drawn))]

    def answer(self, turn_deg: float, candidate: Candidate) -> Outcome:
        """In waves from `turn_deg` further clockwise. It is empty if they drive no PTO."""
        try:
            return self._scorer(turn_deg).answer(candidate)
        except InputError as error:
            if turn_deg == 0 or not error.cause.startswith("absorbs no power"):
                raise
            return Outcome()

    def _search_draws(self, candidate: Candidate, devices: int) -> tuple[Draws, Uncertainty]:
        spread = self.uncertainty
        count = (candidate.draws or 2) if spread.needs_draws else 2
        return Draws.sample(count, devices, spread, SEARCH_STREAM, candidate.seed or 0), spread

    def _turns(self, draws: Draws, spread: Uncertainty) -> Iterator[tuple[int, float, Reals]]:
        """Each draw's place, its step of direction, and the rotation of the layout for the rest."""
        steps_deg = np.zeros(len(draws.turns_deg))
        if spread.direction_deg and not self._is_round:
            steps_deg = _stepped(draws.turns_deg, spread.direction_deg)
        # Step by step, so that each prepared climate is needed once.
        for place in np.argsort(steps_deg, kind="stable").tolist():
            angle = math.radians(draws.turns_deg[place] - steps_deg[place])
            cos, sin = math.cos(angle), math.sin(angle)
            yield place, float(steps_deg[place]), np.array([[cos, -sin], [sin, cos]])

    def _scorer(self, turn_deg: float) -> Answerer:
        with self._lock:
            scorer = self._scorers.pop(turn_deg, None)
            while self.memory_bytes > _MAX_BYTES:
                del self._scorers[next(iter(self._scorers))]
            if scorer is None:
                climate = turned(self.case.climate, turn_deg) if turn_deg else self.case.climate
                scorer = self.prepare(self.case.replace(climate=climate))
            self._scorers[turn_deg] = scorer
            return scorer


def mean_q_factor(powers_w: Reals, batch: int = 2) -> tuple[float, float]:
    """The ratio of the means of (D, 2) `powers_w`, and its standard error.

    The error comes from the scatter of batches of `batch` draws. The pairs of one hypercube lie in
    rising bands of direction, so only the differences between neighbours count, and it errs high.
    """
    batch = batch if len(powers_w) > batch else 1
    in_array_w, alone_w = powers_w.reshape(-1, batch, 2).mean(axis=1).T
    q_factor = in_array_w.sum() / alone_w.sum()
    residuals = (in_array_w - q_factor * alone_w) / alone_w.mean()
    variance = residuals.var(ddof=1) if batch > 2 else np.mean(np.diff(residuals) ** 2) / 2
    return float(q_factor), math.sqrt(variance / len(residuals))


def _stepped(turns_deg: Reals, deviation_deg: float) -> Reals:
    """Each turn's step. Mere rounding would add step²/12 to the variance."""
    per_deviation = math.ceil(deviation_deg / _MAX_STEP_DEG)
    steps = np.arange(-_REACH * per_deviation, _REACH * per_deviation + 1) / per_deviation
    below = np.cumsum(np.exp(-(steps**2) / 2))
    places = np.searchsorted(below[:-1] / below[-1], ndtr(turns_deg / deviation_deg))
    return deviation_deg * steps[places]


def _sum_over(figures: list[Any], count: int) -> Any:
    """The sum of numbers, arrays or values of them, field by field, divided by `count`."""
    first = figures[0]
    if isinstance(first, Value):
        fields = {key: [getattr(one, key) for one in figures] for key, _ in first}
        return type(first)(**{key: _sum_over(some, count) for key, some in fields.items()})
    return None if first is None else np.sum(figures, axis=0) / count
