"""Answers a resumed search from its study's log."""

from collections import deque
from collections.abc import AsyncIterator

from wavefarm.v1 import trial_pb2


class Replay:
    """A search asks the logged questions in the logged order, so the log is read as it goes.

    On another release or processor it may come to ask others. From then on a logged outcome is
    given to whichever candidate is the same as the one that it was logged for.
    """

    def __init__(self, log: AsyncIterator[list[trial_pb2.Trial]]) -> None:
        self.diverged_at = 0  # the number of the first trial that was not asked for again
        self._log = log
        self._ahead: deque[trial_pb2.Trial] = deque()
        self._unasked: dict[bytes, list[bytes]] = {}

    async def outcome_of(self, candidate: bytes) -> trial_pb2.Outcome | None:
        """None if the serialised candidate has yet to be scored."""
        if (trial := await self._next()) is not None:
            if trial.candidate.SerializeToString() == candidate:
                return trial.outcome
            self.diverged_at = trial.number
            while trial is not None:
                outcomes = self._unasked.setdefault(trial.candidate.SerializeToString(), [])
                outcomes.append(trial.outcome.SerializeToString())
                trial = await self._next()
        logged = self._unasked.get(candidate)
        return trial_pb2.Outcome.FromString(logged.pop(0)) if logged else None

    async def _next(self) -> trial_pb2.Trial | None:
        if not self._ahead:
            self._ahead.extend(await anext(self._log, []))
        return self._ahead.popleft() if self._ahead else None
