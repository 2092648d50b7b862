"""An evaluator's one core: callers and the queue take turns on it."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import NamedTuple, TypeVar

from wavefarm.evaluator.scorer import Scorer, warm_up
from wavefarm.evaluator.service.scorer_cache import Key, ScorerCache
from wavefarm.model.case import Case
from wavefarm.model.errors import WavefarmError
from wavefarm.transport.model_store import ModelStore
from wavefarm.transport.settings import Settings, variable
from wavefarm.transport.threads import SerialThread

T = TypeVar("T")


class Prepared(NamedTuple):
    key: Key
    scorer: Scorer


class ScoringCore:
    def __init__(self, settings: Settings) -> None:
        self._thread = SerialThread()
        self._cache = ScorerCache(settings.evaluator_cache_bytes)
        self._timeout_s = settings.score_timeout_s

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
            return await self._thread.run(lambda: Scorer(case, model))

        return Prepared(key, await self._cache.get(key, new_scorer))

    async def use(self, prepared: Prepared, work: Callable[[Scorer], T]) -> T:
        size_bytes = 0

        def work_and_measure() -> T:
            nonlocal size_bytes
            try:
                return work(prepared.scorer)
            finally:
                size_bytes = prepared.scorer.memory_bytes

        try:
            return await self._thread.run(work_and_measure)
        finally:
            self._cache.resize(prepared.key, size_bytes)
