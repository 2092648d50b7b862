"""The caller's end of gRPC: credentials, retries, and statuses as wavefarm's errors."""

import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import grpc
from google.protobuf.message import Message

from wavefarm.model import limits
from wavefarm.model.errors import InputError, UnavailableError
from wavefarm.transport.grpc_errors import error_from_rpc
from wavefarm.transport.settings import is_loopback, split_address

PathLike = str | os.PathLike[str]

_FIRST_CONTACT_PATIENCE_S = 3.0
_OPTIONS = (
    ("grpc.max_receive_message_length", -1),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 2000),
    # A watch can be silent for long; pings tell a quiet server from a lost one.
    ("grpc.keepalive_time_ms", 360_000),
)


class Channels:
    """One channel for each address. Every RPC is safe to repeat, so an outage is waited out."""

    def __init__(
        self,
        token: str | None,
        tls: bool | None,
        files: dict[str, PathLike | None],
        patience_s: float,
    ) -> None:
        if token and not (token.isascii() and token.isprintable()):
            raise InputError("token", "must be one line of printable ASCII")
        if (files["cert_file"] is None) != (files["key_file"] is None):
            raise InputError("cert_file", "and key_file must be given together")
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._tls = tls
        self._pems = {key: _read_pem(key, path) for key, path in files.items() if path is not None}
        self._patience_s = patience_s
        self._open: dict[str, grpc.Channel] = {}
        self._answered: set[str] = set()
        self._closed_because = ""

    def to(self, address: str) -> grpc.Channel:
        if address not in self._open:
            on_loopback = _is_loopback(address)
            options = (*_OPTIONS, ("grpc.enable_http_proxy", int(not on_loopback)))
            if self._tls or (self._tls is None and (self._pems or not on_loopback)):
                pems = (self._pems.get(key) for key in ("ca_file", "key_file", "cert_file"))
                credentials = grpc.ssl_channel_credentials(*pems)
                self._open[address] = grpc.secure_channel(address, credentials, options)
            else:
                self._open[address] = grpc.insecure_channel(address, options)
        return self._open[address]

    def close(self, because: str = "the client is closed") -> None:
        self._closed_because = self._closed_because or because
        for channel in self._open.values():
            channel.close()

    def call(self, address: str, method: Any, request: Message) -> Any:
        limits.MESSAGE_BYTES.check("request", request.ByteSize())
        [answer] = self._persist(address, lambda: [method(request, metadata=self._metadata)])
        return answer

    def stream(self, address: str, method: Any, request: Callable[[], Message]) -> Iterator[Any]:
        """`request` is asked again on each reconnection, so that it can say where to go on."""

        def events() -> Iterator[Any]:
            call = method(request(), metadata=self._metadata)
            try:
                yield from call
            finally:
                call.cancel()

        return self._persist(address, events)

    def _persist(self, address: str, attempt: Callable[[], Any]) -> Iterator[Any]:
        failing_since = None
        while not self._closed_because:
            try:
                for answer in attempt():
                    failing_since = None
                    self._answered.add(address)
                    yield answer
                return
            except grpc.RpcError as error:
                if self._closed_because:
                    break
                if error.code() != grpc.StatusCode.UNAVAILABLE:
                    raise error_from_rpc(error) from None
                if "failed to connect" not in error.details() and "DNS" not in error.details():
                    self._answered.add(address)
                failing_since = failing_since or time.monotonic()
                known = address in self._answered
                patience_s = min(self._patience_s, 1e9 if known else _FIRST_CONTACT_PATIENCE_S)
                if time.monotonic() - failing_since >= patience_s:
                    raise UnavailableError(f"cannot reach {address}: {error.details()}") from None
                time.sleep(0.25)
        raise UnavailableError(self._closed_because)


def _read_pem(key: str, path: PathLike) -> bytes:
    try:
        pem = Path(path).read_bytes()
    except OSError as error:
        raise InputError(key, f"cannot read {path}: {error.strerror}") from None
    if b"-----BEGIN" not in pem:
        raise InputError(key, f"{path} is not a PEM file")
    return pem


def _is_loopback(address: str) -> bool:
    try:
        host, _ = split_address("server", address)
    except InputError as error:
        raise InputError("server", error.cause) from None
    return is_loopback(host)
