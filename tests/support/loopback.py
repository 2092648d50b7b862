"""Running containers as local processes: each on a loopback address, with a folder as its root."""

import os
import re
import secrets
import socket
import struct
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from socketserver import BaseRequestHandler, UDPServer

import pytest

from tests.support.containers import Container
from tests.support.programs import http_get, tool
from tests.support.services import Process, wait_for

_DOCKER_DNS = "127.0.0.11"
_OURS = re.compile(r"WAVEFARM_|\w+_proxy$", re.IGNORECASE)


class Network(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        if sys.platform != "linux":
            pytest.skip("needs all of 127.0.0.0/8 as loopback")
        self._folder = folder
        subnet = f"127.{1 + secrets.randbelow(254)}.{secrets.randbelow(256)}"
        self.pool = [f"{subnet}.{number}" for number in range(1, 10)]
        self.address: dict[str, str] = {}
        self.replicas: dict[str, list[str]] = {}
        self.processes: dict[str, Process] = {}

    def place(self, containers: list[Container]) -> None:
        for container, address in zip(containers, self.pool[: len(containers)], strict=True):
            self.address[container.name] = address
            self.replicas.setdefault(container.host, []).append(address)

    def start(self, container: Container) -> None:
        root = self._folder / container.name
        for path in container.folders:
            Path(f"{root}{path}").mkdir(parents=True)
        for path, text in container.files.items():
            Path(f"{root}{path}").parent.mkdir(parents=True, exist_ok=True)
            Path(f"{root}{path}").write_text(self._localised(text, container))
        program, *arguments = (self._localised(word, container) for word in container.command)
        environment = {
            name: self._localised(text, container) for name, text in container.environment.items()
        }
        inherited = {name: text for name, text in os.environ.items() if not _OURS.match(name)}
        process = Process([tool(program), *arguments], root / "log", inherited | environment)
        self.processes[container.name] = process.start()
        # Killing nginx would leave its workers behind.
        self.callback(process.stop if program == "nginx" else process.kill)

    def wait_until_ok(self, name: str, port: int, path: str) -> None:
        process, url = self.processes[name], f"http://{self.address[name]}:{port}{path}"
        wait_for(lambda: not process.is_running or http_get(url)[0] == 200, url, 0.2)
        assert process.is_running, process.log.read_text()

    def _localised(self, text: str, container: Container) -> str:
        if text.startswith("-----BEGIN"):
            return text
        mounts = "|".join(map(re.escape, [*container.files, *container.folders]))
        root = self._folder / container.name
        text = re.sub(rf"(?<![\w/])({mounts})\b", lambda path: f"{root}{path[0]}", text)
        text = text.replace("0.0.0.0", self.address[container.name])
        if _DOCKER_DNS in text:
            return text.replace(_DOCKER_DNS, self._start_dns())
        for host, (address, *_) in self.replicas.items():
            text = re.sub(rf"(?<![\w.-]){re.escape(host)}(?=:\d)", address, text)
        return text

    def _start_dns(self) -> str:
        """Like Docker's, it answers a service's name with the address of every replica."""
        replicas = self.replicas

        class Answer(BaseRequestHandler):
            def handle(self) -> None:
                query, link = self.request
                addresses = replicas.get(query[13 : 13 + query[12]].decode(), [])
                head = query[:2] + struct.pack("!5H", 0x8180, 1, len(addresses), 0, 0)
                record = struct.pack("!3HIH", 0xC00C, 1, 1, 60, 4)
                records = b"".join(record + socket.inet_aton(address) for address in addresses)
                link.sendto(head + query[12:] + records, self.client_address)

        server = self.enter_context(UDPServer(("127.0.0.1", 0), Answer))
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        self.callback(server.shutdown)
        return f"127.0.0.1:{server.server_address[1]}"
