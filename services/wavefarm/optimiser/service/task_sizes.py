"""How a study's candidates are cut into tasks, and how many of those may be in the queue."""

import math
import time

from wavefarm.model.results.trial import Candidate

# Long beside the few milliseconds of CPU that a task costs to send, answer and acknowledge.
_TASK_S = 0.15
# By judgement: tasks shorter than this would cost more than their even ending gains.
_LEAST_TASK_S = 0.04
# One being scored, one fetched ahead, and one waiting, by which an autoscaler sees demand.
_TASKS_PER_EVALUATOR = 3
_MAX_CANDIDATES = 64
_MEMORY_S = 30.0
_NEW_TIMING_WEIGHT = 0.25

Kind = tuple[str, float | None]  # a candidate's want and accuracy


class TaskSizes:
    """The window is what keeps studies fair: each has as few tasks queued as any other."""

    def __init__(self) -> None:
        self._pace_s: dict[Kind, float] = {}  # for one unit of `_work`
        self._last_heard: dict[str, float] = {}  # by evaluator

    @property
    def window(self) -> int:
        return _TASKS_PER_EVALUATOR * self._evaluators + 1

    def expected_s(self, candidate: Candidate) -> float:
        """Infinite until one of its kind has been timed."""
        return self._pace_s.get(_kind(candidate), math.inf) * _work(candidate)

    def next_task(self, waiting: list[Candidate], batch_size: int) -> int:
        """How many of the waiting candidates. Tasks shrink at the end, so all finish together."""
        most = min(math.ceil(batch_size / self._evaluators), len(waiting), _MAX_CANDIDATES)
        shrunk, total_s = math.ceil(len(waiting) / (2 * self._evaluators)), 0.0
        for count, candidate in enumerate(waiting[:most]):
            total_s += self.expected_s(candidate)
            if total_s > (_TASK_S if count < shrunk else _LEAST_TASK_S):
                return max(count, 1)
        return most

    def learn(self, evaluator: str, candidate: Candidate, duration_s: float) -> None:
        if not 0 < duration_s < math.inf:
            return
        pace_s = duration_s / _work(candidate)
        known_s = self._pace_s.get(_kind(candidate), pace_s)
        # A first score pays for warming caches, so a quicker one is believed at once.
        self._pace_s[_kind(candidate)] = min(
            known_s + _NEW_TIMING_WEIGHT * (pace_s - known_s), 2 * pace_s
        )
        now = time.monotonic()
        self._last_heard[evaluator] = now
        horizon = now - max(_MEMORY_S, 3 * duration_s)
        if min(self._last_heard.values()) < horizon:
            self._last_heard = {one: at for one, at in self._last_heard.items() if at >= horizon}

    @property
    def _evaluators(self) -> int:
        return max(len(self._last_heard), 1)


def _kind(candidate: Candidate) -> Kind:
    return candidate.want, candidate.accuracy


def _work(candidate: Candidate) -> int:
    points = max(len(candidate.layout), 1)
    if candidate.want == "pairs":
        return points
    return points**2 * (candidate.frequency_samples or 1)
