"""The three services as child processes, on loopback."""

import json
import os
import secrets
import shutil
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wavefarm.local import launcher
from wavefarm.local.broker import LocalBroker
from wavefarm.local.child import Child, last_line
from wavefarm.local.cores import core_count
from wavefarm.local.home import home_folder
from wavefarm.model.errors import InputError, UnavailableError

if TYPE_CHECKING:
    from wavefarm.client import Client

# Each replica holds a whole BEM matrix, so more would trade memory for little time.
_MAX_HYDRODYNAMICS_REPLICAS = 2
_MAX_WORKERS = 256
_START_PATIENCE_S = 120.0


@contextmanager
def local_services(
    workers: int | None = None, *, home: str | os.PathLike[str] | None = None
) -> Iterator["Client"]:
    """Run a private NATS and the three services on this machine, and give a client of them.

    They stop when the `with` block ends, and what they have stored stays.

    Args:
        workers: The number of evaluators. Unset, one for each core.
        home: The folder that keeps device models and studies. Unset, it is WAVEFARM_HOME.

    Example:
        with wavefarm.local_services() as client:
            study = client.optimise(case)
    """
    with LocalServices(all_roles(workers), home) as client:
        yield client


def all_roles(workers: int | None) -> list[str]:
    workers = min(core_count(), _MAX_WORKERS) if workers is None else workers
    if not 1 <= workers <= _MAX_WORKERS:
        raise InputError("workers", f"must be from 1 to {_MAX_WORKERS}, but is {workers}")
    return ["optimiser", *["evaluator"] * workers, *bem_roles(workers)]


def bem_roles(workers: int) -> list[str]:
    return ["hydrodynamics"] * min(workers, _MAX_HYDRODYNAMICS_REPLICAS)


class LocalServices:
    """One process for each of `roles`. Entering it starts them, and gives their client.

    Making it begins their imports, so the caller can read its input meanwhile, on another core.
    """

    def __init__(self, roles: Sequence[str], home: str | os.PathLike[str] | None = None) -> None:
        self._roles, self._home = roles, home
        self._scratch = Path(tempfile.mkdtemp(prefix="wavefarm-"))
        environment = {
            key: text
            for key, text in os.environ.items()
            if not key.startswith("WAVEFARM_") or key == "WAVEFARM_LOG_LEVEL"
        }
        command = [sys.executable, "-P", "-m", launcher.__name__, *roles]
        self._launcher = Child(command, self._scratch / "launcher.log", environment)
        self._discard = weakref.finalize(self, _discard, self._launcher, self._scratch)
        self._exits = ExitStack()

    def __enter__(self) -> "Client":
        with ExitStack() as exits:
            exits.callback(self._discard)
            broker = exits.enter_context(LocalBroker(home_folder("broker", self._home)))
            token = secrets.token_hex(24)
            logs, models = (str(home_folder(name, self._home)) for name in ("logs", "models"))
            orders = launcher.Orders(broker.url, broker.token, token, logs, models)
            exits.callback(self._launcher.stop)
            self._launcher.send(json.dumps(orders))

            from wavefarm.client import Client

            served = [self._address(number, broker) for number in range(len(self._roles))]
            addresses: dict[str, Any] = dict(zip(self._roles, served, strict=True))
            client = exits.enter_context(Client(served[0], token=token, **addresses))
            stopping = threading.Event()
            watcher = threading.Thread(
                target=self._watch, args=(broker, client, stopping), daemon=True
            )
            watcher.start()
            exits.callback(watcher.join)
            exits.callback(stopping.set)
            self._exits = exits.pop_all()
        return client

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    def _failure(self, broker: LocalBroker) -> str:
        if broker.failure or self._launcher.is_running:
            return broker.failure
        return f"the local services stopped: {last_line(self._launcher.log)}"

    def _address(self, number: int, broker: LocalBroker) -> str:
        deadline = time.monotonic() + _START_PATIENCE_S
        while (address := launcher.served_address(number, self._scratch)) is None:
            if failure := self._failure(broker):
                raise UnavailableError(failure)
            if time.monotonic() > deadline:
                logs = home_folder("logs", self._home)
                raise UnavailableError(f"the {self._roles[number]} did not start; see {logs}")
            time.sleep(0.01)
        return address

    def _watch(self, broker: LocalBroker, client: "Client", stopping: threading.Event) -> None:
        """Give up rather than leave the caller waiting."""
        while not stopping.wait(0.25):
            if failure := self._failure(broker):
                client._channels.close(failure)
                return


def _discard(launcher_process: Child, scratch: Path) -> None:
    """A launcher that still runs has had no orders, and so has nothing to finish."""
    launcher_process.stop(patience_s=0)
    shutil.rmtree(scratch, ignore_errors=True)
