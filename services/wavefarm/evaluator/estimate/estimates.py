"""Answers the candidates that want an estimate: a score at a loose accuracy, or a sample."""

from collections.abc import Callable
from functools import lru_cache

from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.estimate.sampled_gradient import GradientSampler
from wavefarm.evaluator.uncertainty.ensemble import Answerer
from wavefarm.model.case import Case
from wavefarm.model.results.score import Score
from wavefarm.model.results.trial import Candidate


class Estimates:
    """It keeps what the latest kind of each estimate needed. `prepare` makes a case's Scorer."""

    def __init__(self, case: Case, prepare: Callable[[Case], Answerer]) -> None:
        self._case, self._prepare = case, prepare
        self._scorer_at = lru_cache(maxsize=1)(self._new_scorer)
        self._sampler_of = lru_cache(maxsize=1)(GradientSampler)
        self._latest: dict[str, Answerer | GradientSampler] = {}

    @property
    def memory_bytes(self) -> int:
        return sum(one.memory_bytes for one in list(self._latest.values()))

    def loose_score(self, candidate: Candidate) -> Score | None:
        """The score that the `candidate` would have in a case with its `accuracy`."""
        accuracy = max(candidate.accuracy or 0, self._case.numerics.accuracy)
        scorer = self._latest["scorer"] = self._scorer_at(accuracy)
        return scorer.answer(candidate.replace(want="score", accuracy=None)).score

    def sampled_gradient(self, candidate: Candidate, problem: DeviceInClimate) -> Score:
        """`problem` is the device with the `candidate`'s PTO setting."""
        sampler = self._latest["sampler"] = self._sampler_of(problem)
        return sampler.sample(
            candidate.layout, candidate.frequency_samples or 1, candidate.seed or 0
        )

    def _new_scorer(self, accuracy: float) -> Answerer:
        numerics = self._case.numerics.replace(accuracy=accuracy)
        return self._prepare(self._case.replace(numerics=numerics))
