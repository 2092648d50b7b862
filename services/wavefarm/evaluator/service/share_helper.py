"""Computes shares of other evaluators' long passes, while this one has nothing else to do.

A share brings all that it needs, so a helper loads no case and no model. share_lender.py
describes the exchange.
"""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np
from nats.aio.msg import Msg

from wavefarm.evaluator.numerics.compiled import one_blas_thread
from wavefarm.evaluator.service.parcels import build_name, pack, unpack
from wavefarm.evaluator.service.scoring_core import ScoringCore
from wavefarm.evaluator.service.share_lender import CHUNK_BYTES, WORK
from wavefarm.transport import metrics
from wavefarm.transport.broker import Broker
from wavefarm.transport.changes import Bell
from wavefarm.transport.subjects import OFFERS, SHARES, is_name

_log = logging.getLogger(__name__)

_CHECK_GAP_S = 0.25  # by judgement: how soon work that nobody wants is told to stop
_REMEMBERED_FAILURES = 64


class _Unwanted(Exception):
    """The lender has ended its pass, taken the share back, or gone silent."""


class ShareHelper:
    def __init__(self, broker: Broker, core: ScoringCore) -> None:
        self._broker, self._core = broker, core
        self._offered, self._bell = "", Bell()
        self._failed: deque[str] = deque(maxlen=_REMEMBERED_FAILURES)

    async def run(self) -> None:
        async with self._broker.listening(OFFERS.of(build_name()), self._on_offer):
            while True:
                await self._bell.wait(None)
                if self._core.is_idle():
                    with suppress(_Unwanted):
                        await self._help_with(self._offered)

    async def _on_offer(self, offer: Msg) -> None:
        name = offer.data.decode(errors="replace")
        if is_name(name) and name not in self._failed:
            self._offered = name
            self._bell.ring()

    async def _help_with(self, name: str) -> None:
        # Opened once, since the layout in it keeps what every frequency needs.
        work = partial(_results, cache(partial(unpack, await self._read(name, WORK))))
        while self._core.is_idle() and name not in self._failed:
            share = (await self._ask(name, "borrow")).decode(errors="replace")
            if not is_name(share):
                return
            outcome = "dropped"
            try:
                results = await self._computed(name, share, work)
                for offset in range(0, len(results) + 1, CHUNK_BYTES):
                    chunk = results[offset : offset + CHUNK_BYTES]
                    await self._ask(name, "write", share, offset, chunk)
                outcome = "delivered" if results else "given_back"
            finally:
                metrics.SHARES.labels(outcome).inc()

    async def _computed(self, name: str, share: str, work: Callable[[bytes], bytes]) -> bytes:
        """The parcel of its results, or nothing if this evaluator cannot give them."""
        calls = await self._read(name, share)
        computing = asyncio.create_task(self._core.use_while_idle(partial(work, calls)))
        try:
            while (await asyncio.wait([computing], timeout=_CHECK_GAP_S))[1]:
                await self._ask(name, "check", share)
        finally:
            computing.cancel()
        try:
            return computing.result() or b""
        except Exception as error:
            # If the fault is in the question, the lender meets it too, and reports it.
            _log.warning("gave back a share: %s: %s", type(error).__name__, error)
            self._failed.append(name)
            return b""

    async def _read(self, name: str, share: str) -> bytes:
        chunks = [await self._ask(name, "read", share)]
        while len(chunks[-1]) == CHUNK_BYTES:
            chunks.append(await self._ask(name, "read", share, len(chunks) * CHUNK_BYTES))
        return b"".join(chunks)

    async def _ask(
        self, name: str, verb: str, share: str = WORK, offset: int = 0, chunk: bytes = b""
    ) -> bytes:
        reply = None
        with suppress(TimeoutError):
            reply = await self._broker.ask(SHARES.of(name, verb, share, str(offset)), chunk)
        # Only a parcel that fills its chunks exactly has an empty one to read.
        if reply is None or not (reply or (verb == "read" and offset)):
            raise _Unwanted
        return reply


def _results(work: Callable[[], Callable[..., Any]], calls: bytes) -> bytes:
    with one_blas_thread(), np.errstate(all="ignore"):
        return pack([work()(*arguments) for arguments in unpack(calls)])
