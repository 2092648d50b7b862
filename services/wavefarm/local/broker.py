"""The private NATS server of one home folder.

A store can have only one server, so commands that run at once share it. Whichever holds the owner
lock runs it; when that command ends, another starts it again on the same port.
"""

import fcntl
import json
import secrets
import socket
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Self

from wavefarm.local.child import Child, last_words
from wavefarm.local.nats_binary import find_nats_server
from wavefarm.model.errors import UnavailableError

# nats-server does not watch its standard input, so a shell in its process group does.
_WITH_LIFELINE = ("/bin/sh", "-c", 'exec 3<&0; (read -r _ <&3; kill 0) & exec "$@"', "lifeline")
# Under the ports given to outgoing connections, one of which could take it between two owners.
_PORTS = range(20_000, 32_000)
_MAX_STARTS = 5


class LocalBroker:
    """Entering it joins the folder's NATS server, starting one if need be."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._config = folder / "nats.conf"
        self._stopping = threading.Event()
        self._exits = ExitStack()
        self.failure = ""
        self.url = ""
        self.token = ""

    def __enter__(self) -> Self:
        self._program = find_nats_server()
        with ExitStack() as exits:
            members = exits.enter_context((self._folder / "members.lock").open("w"))
            with (self._folder / "joining.lock").open("w") as joining:
                fcntl.flock(joining, fcntl.LOCK_EX)
                if _try_lock(members):
                    self._write_config()
                fcntl.flock(members, fcntl.LOCK_SH)
            config = json.loads(self._config.read_text())
            self.url, self.token = f"nats://{config['listen']}", config["authorization"]["token"]
            supervisor = threading.Thread(
                target=self._keep_running, name="nats supervisor", daemon=True
            )
            supervisor.start()
            exits.callback(supervisor.join)
            exits.callback(self._stopping.set)
            self._exits = exits.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    def _write_config(self) -> None:
        config = {
            "listen": f"127.0.0.1:{_free_port()}",
            "authorization": {"token": f"t{secrets.token_hex(24)}", "timeout": 30},
            "jetstream": {"store_dir": "store", "sync_interval": "2s"},
        }
        self._config.touch(mode=0o600)
        self._config.write_text(json.dumps(config, indent=2))

    def _keep_running(self) -> None:
        with (self._folder / "owner.lock").open("w") as owner:
            while not _try_lock(owner):
                if self._stopping.wait(0.05):
                    return
            command = [*_WITH_LIFELINE, self._program, "--config", str(self._config)]
            for _ in range(_MAX_STARTS):
                # The server inherits the lock, so the store is not free until it has really gone.
                server = Child(command, self._folder / "nats.log", inherits=[owner.fileno()])
                while server.is_running and not self._stopping.wait(0.05):
                    pass
                server.stop(patience_s=20)
                if self._stopping.wait(0.2):
                    return
            self.failure = f"the local NATS server keeps stopping: {last_words(server.log)}"


def _try_lock(file: IO[str]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _free_port() -> int:
    for _ in range(100):
        port = secrets.choice(_PORTS)
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        return port
    raise UnavailableError("no free port was found on 127.0.0.1 for the local NATS server")
