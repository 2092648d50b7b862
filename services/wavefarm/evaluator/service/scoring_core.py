"""An evaluator's one core: callers and the queue take turns on it, and others get what is left."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple, TypeVar

from wavefarm.evaluator.numerics.shares import HELPERS, Helpers
from wavefarm.evaluator.scorer import Scorer, warm_up
from wavefarm.evaluator.service.scorer_cache import Key, ScorerCache
from wavefarm.model.case import Case
from wavefarm.model.errors import WavefarmError
from wavefarm.transport import metrics
from wavefarm.transport.model_store import ModelStore
from wavefarm.transport.settings import Settings, variable
from wavefarm.transport.threads import SerialThread, in_thread

T = TypeVar("T")

# Both by judgement. No task is pulled while the work in hand has taken longer than this,
_LONG_WORK_S = 0.5
# and a caller who follows such work waits this long, so that the queue gets a turn between them.
_QUEUES_CHANCE_S = 0.25


class Prepared(NamedTuple):
    key: Key
    scorer: Scorer


class ScoringCore:
    def __init__(self, settings: Settings, helpers: Helpers) -> None:
        self._helpers = helpers
        self._thread = SerialThread()
        self._cache = ScorerCache(settings.evaluator_cache_bytes)
        self._timeout_s = settings.score_timeout_s
        self._callers = asyncio.Lock()
        self._next_caller_at = 0.0
        self._own_uses = 0
        self._favour: asyncio.Task[Any] | None = None
        self._may_help = True
        self.direct_calls = 0

    def is_free(self) -> bool:
        """Whether a task that was pulled now could expect to begin soon."""
        return self._favour is not None or self._thread.busy_s < _LONG_WORK_S

    def is_idle(self) -> bool:
        """Whether it may begin work for another evaluator."""
        return self._may_help and not (self._own_uses or self.direct_calls or self._thread.busy_s)

    def stop_helping(self) -> None:
        self._may_help = False
        if self._favour is not None:
            self._favour.cancel()

    async def use_while_idle(self, work: Callable[[], T]) -> T | None:
        """For another evaluator. None if this one's own work comes before it is done."""
        if not self.is_idle():
            return None
        self._favour = favour = asyncio.create_task(self._thread.run(work))
        try:
            await asyncio.wait([favour])
        finally:
            self._favour = None
            favour.cancel()
        return None if favour.cancelled() else favour.result()

    async def run(self) -> None:
        """A thread cannot be stopped, so a score that never ends must end the process."""
        await self._thread.run(lambda: warm_up(every_kernel=False))
        while self._thread.busy_s < self._timeout_s:
            await asyncio.sleep(min(1.0, self._timeout_s / 4))
        raise WavefarmError(
            f"a score took over {self._timeout_s:g} s, the most that "
            f"{variable('score_timeout_s')} allows"
        )

    async def prepare(
        self, key: Key, read_case: Callable[[], Awaitable[Case]], models: ModelStore
    ) -> Prepared:
        async def new_scorer() -> Scorer:
            case, model = await read_case(), await models.load(key[1])
            return await in_thread(Scorer, case, model)

        return Prepared(key, await self._cache.get(key, new_scorer))

    async def use_for_caller(self, prepared: Prepared, work: Callable[[Scorer], T]) -> T:
        """Callers line up apart from the queue, so that a task is behind one of them at most."""
        self.direct_calls += 1
        try:
            with metrics.DIRECT_CALLS.track_inprogress():
                async with self._callers:
                    await asyncio.sleep(self._next_caller_at - time.monotonic())
                    started = time.monotonic()
                    answer = await self.use(prepared, work)
                    if time.monotonic() - started > _LONG_WORK_S:
                        self._next_caller_at = time.monotonic() + _QUEUES_CHANCE_S
                    return answer
        except MemoryError:
            raise WavefarmError("the evaluator ran out of memory") from None
        finally:
            self.direct_calls -= 1

    async def use(
        self, prepared: Prepared, work: Callable[[Scorer], T], patience_s: float | None = None
    ) -> T:
        """Raises TurnMissed if the work has not begun within `patience_s`."""
        size_bytes = 0

        def work_and_measure() -> T:
            nonlocal size_bytes
            HELPERS.set(self._helpers)
            try:
                return work(prepared.scorer)
            finally:
                size_bytes = prepared.scorer.memory_bytes

        if self._favour is not None and not self._own_uses:
            self._favour.cancel()
            patience_s = None  # its turn is next, and every other idle evaluator is helping too
        self._own_uses += 1
        try:
            return await self._thread.run(work_and_measure, patience_s)
        finally:
            self._own_uses -= 1
            if size_bytes:
                self._cache.resize(prepared.key, size_bytes)
