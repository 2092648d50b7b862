"""The process that runs the local services, and restarts those that die, as Kubernetes would.

Importing is most of a service's start, so this process imports once and forks each service. That
is safe because it has no thread, and never uses gRPC itself. Its arguments are the roles. It then
reads its orders from standard input, and everything stops when that input ends.
"""

import json
import os
import select
import signal
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple, NoReturn

from wavefarm.local.child import last_words, open_log
from wavefarm.model.errors import UnavailableError, WavefarmError
from wavefarm.transport.process_start import (
    ask_for_one_thread,
    collect_garbage_as_usual,
    collect_garbage_seldom,
    lighten_imports,
)

_MAX_RESTARTS = 10
_STDIN = 0


class Orders(NamedTuple):
    """They travel through a pipe, because other users can read a command line."""

    nats_url: str
    nats_token: str
    token: str
    logs: str
    models: str


def served_address(number: int, folder: Path) -> str | None:
    """Of the service with that place among the roles, once it is ready."""
    file = _ready_file(number, folder)
    return json.loads(file.read_text())["grpc"] if file.exists() else None


def main(roles: list[str]) -> None:
    """It runs in a scratch folder, where each service says when it is ready."""
    _import_services(roles)
    if (orders := _read_orders()) is None:
        return
    running = {_fork(role, number, orders): number for number, role in enumerate(roles)}
    try:
        _supervise(running, roles, orders)
    except UnavailableError as error:
        for process_id in running:
            os.kill(process_id, signal.SIGINT)
        print(error, file=sys.stderr, flush=True)
    for process_id in running:
        os.waitpid(process_id, 0)


def _import_services(roles: list[str]) -> None:
    ask_for_one_thread()
    collect_garbage_seldom()
    lighten_imports()
    from wavefarm.serve import service_class

    for role in roles:
        service_class(role)
    collect_garbage_as_usual()


def _read_orders() -> Orders | None:
    line = b""
    while not line.endswith(b"\n"):
        if not (more := os.read(_STDIN, 4096)):
            return None
        line += more
    return Orders(*json.loads(line))


def _supervise(running: dict[int, int], roles: list[str], orders: Orders) -> None:
    restarts = 0
    while True:
        process_id, _ = os.waitpid(-1, os.WNOHANG)
        number = running.pop(process_id, None)
        if select.select([_STDIN], [], [], 0.1)[0]:
            return
        if number is None:
            continue
        role, restarts = roles[number], restarts + 1
        has_served = served_address(number, Path()) is not None
        if restarts > _MAX_RESTARTS or not has_served:
            fault = "keeps stopping" if has_served else "did not start"
            raise UnavailableError(f"the {role} {fault}: {last_words(_log(role, orders))}")
        running[_fork(role, number, orders)] = number


def _fork(role: str, number: int, orders: Orders) -> int:
    with open_log(_log(role, orders)) as log:
        return os.fork() or _be_service(role, number, orders, log)


def _be_service(role: str, number: int, orders: Orders, log: BinaryIO) -> NoReturn:
    try:
        for output in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), output.fileno())
        _serve(role, number, orders)
    except WavefarmError as error:
        print(f"error: {error}", file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    _exit_at_once()


def _serve(role: str, number: int, orders: Orders) -> None:
    from wavefarm.serve import serve
    from wavefarm.transport.model_folder import ModelFolder
    from wavefarm.transport.settings import Settings

    with suppress(OSError):
        Path("/proc/self/comm").write_text(role)  # the name that `ps` and `top` show
    settings = Settings.from_environment(
        listen=served_address(number, Path()) or "127.0.0.1:0",
        metrics_listen="127.0.0.1:0",
        ready_file=str(_ready_file(number, Path.cwd())),
        nats_url=orders.nats_url,
        nats_token=orders.nats_token,
        token=orders.token,
        # Short, so that an interrupted study can be resumed at once.
        lease_s=6.0,
        ack_wait_s=6.0,
        adopt_studies=False,
        exit_with_stdin=True,
    )
    serve(role, settings, ModelFolder(Path(orders.models)))  # type: ignore[arg-type]


def _ready_file(number: int, folder: Path) -> Path:
    return folder / f"{number}.json"


def _log(role: str, orders: Orders) -> Path:
    return Path(orders.logs, f"{role}.log")


def _exit_at_once() -> NoReturn:
    """Taking the imported modules apart would only keep the caller waiting."""
    sys.stderr.flush()
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1:])
    _exit_at_once()
