"""The connection to NATS, whose calls ride out restarts and changes of leader."""

import asyncio
import copy
import logging
import math
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

import nats.errors
from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js.errors import APIError

from wavefarm.model.errors import AccessError, UnavailableError
from wavefarm.transport import metrics
from wavefarm.transport.model_folder import ModelFolder

T = TypeVar("T")

_log = logging.getLogger(__name__)

_CALLERS_PATIENCE_S = 20.0
_FIRST_TIMEOUT_S = 2.0
_LONGEST_TIMEOUT_S = 30.0
_COMPLAINT_INTERVAL_S = 10.0
# No suitable peers, while a cluster forms; no such stream, until a service has made it again.
_PASSING_CODES = (10005, 10059)
FULL_CODES = (10023, 10002)
"""The server's store, or the account's share of it, is full."""


@dataclass
class Usage:
    """The store as transport/space.py last measured it, with what this process has added since."""

    used_bytes: int = 0
    capacity_bytes: float = math.inf
    capacity_is_stale: bool = True
    stream_bytes: dict[str, int] = field(default_factory=dict)
    missing_copies: int = 0
    is_clustered: bool = False


class Broker:
    """A call gives UnavailableError after 20 s without NATS; those of `patient()` wait for ever."""

    def __init__(self, model_folder: ModelFolder | None = None) -> None:
        # Local services keep finished device models there, and not in NATS.
        self.model_folder = model_folder
        self.client = Client()
        self.jetstream = self.client.jetstream(timeout=_LONGEST_TIMEOUT_S)
        self.usage = Usage()
        self.on_disconnect: set[Callable[[], object]] = set()
        self.on_reconnect: set[Callable[[], object]] = set()
        self._patience_s = _CALLERS_PATIENCE_S
        self._attempts: set[asyncio.Timeout] = set()
        self._closed = asyncio.Event()
        self._complained = -math.inf

    def patient(self) -> Self:
        view = copy.copy(self)
        view._patience_s = math.inf
        return view

    async def connect(self, options: dict[str, Any]) -> None:
        """Waits until NATS is there."""
        await self.client.connect(
            **options,
            max_reconnect_attempts=-1,
            reconnect_time_wait=0.1,  # type: ignore[arg-type]
            connect_timeout=5,
            ping_interval=5,
            max_outstanding_pings=3,
            error_cb=self._on_error,
            disconnected_cb=self._on_disconnect,
            reconnected_cb=self._on_reconnect,
            closed_cb=self._on_close,
        )

    async def fail_when_closed(self) -> None:
        """The client gives up only when the server rejects it."""
        await self._closed.wait()
        raise UnavailableError(f"NATS closed the connection: {self.client.last_error}")

    async def close(self) -> None:
        with suppress(nats.errors.Error, OSError, TimeoutError):
            async with asyncio.timeout(0.5):
                await self.client.close()

    async def attempt(self, call: Callable[[], Awaitable[T]], timeout_s: float) -> T:
        """One try, which ends in TimeoutError at once if the connection drops."""
        task = asyncio.current_task()
        assert task is not None
        cancellations = task.cancelling()
        try:
            async with asyncio.timeout(timeout_s) as timeout:
                self._attempts.add(timeout)
                try:
                    return await call()
                finally:
                    self._attempts.discard(timeout)
        finally:
            # nats-py loses a cancellation that comes together with its reply.
            if task.cancelling() > cancellations:
                raise asyncio.CancelledError

    async def persist(self, call: Callable[[], Awaitable[T]]) -> T:
        """Repeat a call until NATS answers it. The call must be safe to repeat."""
        deadline = time.monotonic() + self._patience_s
        timeout_s, pause_s = _FIRST_TIMEOUT_S, 0.02
        while True:
            trouble = "not connected"
            if self.client.is_connected:
                try:
                    return await self.attempt(call, timeout_s)
                except TimeoutError:
                    trouble, timeout_s = "no reply", min(1.5 * timeout_s, _LONGEST_TIMEOUT_S)
                except (nats.errors.Error, OSError) as error:
                    if not _may_pass(error):
                        raise
                    trouble = str(error)
                if pause_s > 0.1:
                    self._complain(trouble)
            if time.monotonic() > deadline:
                raise UnavailableError(f"NATS is not available: {trouble}")
            await asyncio.sleep(pause_s)
            pause_s = min(2 * pause_s, 0.25)

    async def send(self, subject: str, content: bytes = b"") -> None:
        """Publish with no promise of delivery."""
        with suppress(nats.errors.Error, OSError):
            await self.client.publish(subject, content)

    async def ask(self, subject: str, content: bytes = b"") -> bytes | None:
        """The reply, or None if nobody listens. Raises TimeoutError if that cannot be told."""
        try:
            reply = await self.attempt(lambda: self.client.request(subject, content, 2), 2)
        except nats.errors.NoRespondersError:
            return None
        except (nats.errors.Error, OSError):
            raise TimeoutError from None
        return reply.data

    def answering(self, subject: str) -> AbstractAsyncContextManager[None]:
        """Let whoever asks on this subject know that somebody is here."""

        async def say_so(question: Msg) -> None:
            if question.reply:
                await self.send(question.reply)

        return self.listening(subject, say_so)

    @asynccontextmanager
    async def listening(
        self, subject: str, receive: Callable[[Msg], Awaitable[None]]
    ) -> AsyncIterator[None]:
        subscription = await self.client.subscribe(subject, cb=receive)
        try:
            yield
        finally:
            with suppress(nats.errors.Error, OSError):
                await subscription.unsubscribe()

    def _complain(self, trouble: str) -> None:
        if time.monotonic() - self._complained > _COMPLAINT_INTERVAL_S:
            self._complained = time.monotonic()
            _log.warning("waiting for NATS: %s", trouble)

    async def _on_error(self, error: Exception) -> None:
        if "authorization violation" in str(error).lower() and not self.client.is_reconnecting:
            raise AccessError("NATS refused this service's credentials")
        self._complain(str(error) or type(error).__name__)

    async def _on_disconnect(self) -> None:
        for timeout in self._attempts:
            if not timeout.expired():
                timeout.reschedule(0)
        for react in list(self.on_disconnect):
            react()

    async def _on_reconnect(self) -> None:
        metrics.NATS_RECONNECTS.inc()
        _log.info("connected to NATS again")
        for react in list(self.on_reconnect):
            react()

    async def _on_close(self) -> None:
        self._closed.set()


def _may_pass(error: Exception) -> bool:
    if isinstance(error, APIError):
        is_full = error.err_code in FULL_CODES
        return (error.code == 503 and not is_full) or error.err_code in _PASSING_CODES
    return not isinstance(error, nats.errors.MaxPayloadError)
