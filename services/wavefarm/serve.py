"""Runs one service, or all three, until it is told to stop."""

import asyncio
import gc
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Literal, Protocol

from google.protobuf.descriptor import ServiceDescriptor
from threadpoolctl import threadpool_limits

from wavefarm.model.errors import WavefarmError
from wavefarm.transport.broker import Broker
from wavefarm.transport.grpc_server import GrpcServer
from wavefarm.transport.logs import configure_logging
from wavefarm.transport.model_folder import ModelFolder
from wavefarm.transport.process_start import ask_for_one_thread
from wavefarm.transport.security import nats_options
from wavefarm.transport.settings import Settings
from wavefarm.transport.store_watch import StoreWatch
from wavefarm.transport.threads import cancel
from wavefarm.transport.topology import ensure_topology

Role = Literal["hydrodynamics", "evaluator", "optimiser", "all"]

_log = logging.getLogger(__name__)

_ROLES = ("hydrodynamics", "evaluator", "optimiser")
# The event loop waits this long for the GIL after each system call while a thread computes.
_SWITCH_INTERVAL_S = 0.001
_LAST_CALLS_S = 0.2
_HINT_AFTER_S = 3.0
_NO_NATS = "still no NATS; `wavefarm serve`, with no role, starts its own and serves everything"


class Service(Protocol):
    descriptor: ServiceDescriptor

    async def run(self) -> None:
        """The work that no RPC asks for. It ends only by raising."""

    async def stop(self, grace_s: Callable[[], float]) -> None:
        """Finish what can be finished while `grace_s()` is positive, and hand back the rest."""


def serve(role: Role, settings: Settings, model_folder: ModelFolder | None = None) -> None:
    """Blocks. SIGTERM drains for up to `settings.drain_s`; SIGINT stops within about a second.

    Services on one machine keep device models in a `model_folder` that they share.
    """
    configure_logging(settings, role)
    ask_for_one_thread()
    threadpool_limits(1)
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    asyncio.run(_Process(settings, model_folder).run(_ROLES if role == "all" else (role,)))
    # Searching every module for garbage would take most of the time left before the exit.
    gc.freeze()


def service_class(role: str) -> Callable[[Broker, Settings], Service]:
    """Imports the role's code, which no other role needs."""
    return getattr(import_module(f"wavefarm.{role}.service.servicer"), f"{role.title()}Service")


class _Process:
    def __init__(self, settings: Settings, model_folder: ModelFolder | None) -> None:
        self._settings = settings
        self._broker = Broker(model_folder)
        self._server = GrpcServer(settings)
        self._services: list[Service] = []
        self._stopping = asyncio.Event()
        self._deadline = float("inf")

    async def run(self, roles: Sequence[str]) -> None:
        self._listen_for_stop()
        await self._server.start()
        work = asyncio.create_task(self._work(roles))
        work.add_done_callback(lambda _: self._stop_within(0))
        await self._stopping.wait()
        _log.info("stopping")
        await self._server.begin_drain()
        await asyncio.gather(*(service.stop(self._grace_s) for service in self._services))
        await cancel(work)
        await self._server.stop(_LAST_CALLS_S)
        await self._broker.close()
        if not work.cancelled() and (error := work.exception()):
            expected = isinstance(error, WavefarmError)
            _log.error("cannot go on: %s", error, exc_info=None if expected else error)
            raise error

    async def _work(self, roles: Sequence[str]) -> None:
        options = nats_options(self._settings)
        kinds = [service_class(role) for role in roles]
        hint = asyncio.get_running_loop().call_later(_HINT_AFTER_S, _log.warning, _NO_NATS)
        await self._broker.connect(options)
        hint.cancel()
        await ensure_topology(self._broker.patient(), self._settings)
        self._services = [kind(self._broker, self._settings) for kind in kinds]
        for service in self._services:
            self._server.add(service.descriptor, service)
        await self._server.set_ready(True)
        _log.info("serving")
        await asyncio.gather(
            self._broker.fail_when_closed(),
            StoreWatch(self._broker, self._settings, self._server.set_ready).run(),
            *(service.run() for service in self._services),
        )

    def _listen_for_stop(self) -> None:
        loop = asyncio.get_running_loop()
        loop.add_signal_handler(signal.SIGTERM, self._stop_within, self._settings.drain_s)
        loop.add_signal_handler(signal.SIGINT, self._stop_within, 0)

        def wait_for_end_of_input() -> None:
            with suppress(OSError):
                while os.read(0, 4096):
                    pass
            with suppress(RuntimeError):
                loop.call_soon_threadsafe(self._stop_within, 0)

        if self._settings.exit_with_stdin:
            threading.Thread(target=wait_for_end_of_input, daemon=True).start()

    def _stop_within(self, grace_s: float) -> None:
        self._deadline = min(self._deadline, time.monotonic() + grace_s)
        self._stopping.set()

    def _grace_s(self) -> float:
        return self._deadline - time.monotonic()
