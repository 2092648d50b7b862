"""The caller's end of gRPC: credentials, retries, and statuses as wavefarm's errors."""

import math
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import grpc
from google.protobuf.descriptor import MethodDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from wavefarm.model import limits
from wavefarm.model.errors import InputError, StateError, UnavailableError, WavefarmError
from wavefarm.transport.format_1 import LAST_NUMBER
from wavefarm.transport.formats import NEWER_METHOD, newer_field
from wavefarm.transport.grpc_errors import error_from_rpc, is_outage
from wavefarm.transport.settings import is_loopback, split_address

PathLike = str | os.PathLike[str]

_FIRST_CONTACT_PATIENCE_S = 3.0
# Behind a gateway, the next try may reach a replica that has been upgraded.
_OLDER_SERVER_PATIENCE_S = 3.0
# Of one try at a call that only reads or writes the store. A service waits 20 s for NATS.
_STORE_CALL_DEADLINE_S = 120.0
_SLOW = ("ImportStudy", "PruneDeviceModels")
_OPTIONS = (
    ("grpc.max_receive_message_length", -1),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 2000),
    # A watch can be silent for long; pings tell a quiet server from a lost one.
    ("grpc.keepalive_time_ms", 60_000),
    ("grpc.http2.max_pings_without_data", 0),
)


class Channels:
    """One channel for each address. Every RPC is safe to repeat, so an outage is waited out."""

    def __init__(
        self,
        token: str | None,
        tls: bool | None,
        files: dict[str, PathLike | None],
        patience_s: float,
        timeout_s: float | None = None,
    ) -> None:
        if timeout_s is not None and not 0 < timeout_s < math.inf:
            raise InputError("timeout_s", "must be a finite number above 0")
        if token and not (token.isascii() and token.isprintable()):
            raise InputError("token", "must be one line of printable ASCII")
        if (files["cert_file"] is None) != (files["key_file"] is None):
            raise InputError("cert_file", "and key_file must be given together")
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._tls = tls
        self._pems = {key: _read_pem(key, path) for key, path in files.items() if path is not None}
        self._patience_s = patience_s
        self._timeout_s = timeout_s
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

    def call(
        self,
        address: str,
        method: MethodDescriptor,
        request: Message,
        on_event: Callable[[Any], object] = lambda _: None,
    ) -> Any:
        """Of a method that streams, the answer is its last event, and `on_event` hears them all."""
        limits.MESSAGE_BYTES.check("request", request.ByteSize())
        newer = _newer_key(request)
        channel = self.to(address)
        kind = channel.unary_stream if method.server_streaming else channel.unary_unary
        send = kind(*_wiring(method, newer))
        deadline = time.monotonic() + (self._timeout_s or math.inf)
        # A score, with the BEM that it waits for, may rightly take hours.
        is_long = method.containing_service.name == "EvaluatorService" or method.name in _SLOW

        def attempt() -> list[Any]:
            left_s = deadline - time.monotonic()
            if self._timeout_s is None and not is_long:
                left_s = _STORE_CALL_DEADLINE_S
            answer = send(request, left_s if left_s < math.inf else None, self._metadata)
            return [_last_event(answer, on_event) if method.server_streaming else answer]

        [answer] = self._persist(address, method, attempt, newer)
        return answer

    def stream(
        self, address: str, method: MethodDescriptor, request: Callable[[], Message]
    ) -> Iterator[Any]:
        """`request` is asked again on each reconnection, so that it can say where to go on."""
        newer = _newer_key(request())
        send = self.to(address).unary_stream(*_wiring(method, newer))

        def events() -> Iterator[Any]:
            call = send(request(), metadata=self._metadata)
            try:
                yield from call
            finally:
                call.cancel()

        return self._persist(address, method, events, newer)

    def _persist(
        self, address: str, method: MethodDescriptor, attempt: Callable[[], Any], newer: str
    ) -> Iterator[Any]:
        failing_since = None
        while not self._closed_because:
            try:
                for answer in attempt():
                    failing_since = None
                    self._answered.add(address)
                    yield answer
                return
            except grpc.RpcError as failure:
                if self._closed_because:
                    break
                error, patience_s = self._meaning(failure, address, method, newer)
                failing_since = failing_since or time.monotonic()
                if time.monotonic() - failing_since >= min(patience_s, self._patience_s):
                    raise error from None
                time.sleep(0.25)
        raise UnavailableError(self._closed_because)

    def _meaning(
        self, failure: grpc.RpcError, address: str, method: MethodDescriptor, newer: str
    ) -> tuple[WavefarmError, float]:
        """The error, and for how long it is worth trying again."""
        code, details = failure.code(), failure.details() or ""
        if code == grpc.StatusCode.DEADLINE_EXCEEDED:
            waited_s = self._timeout_s or _STORE_CALL_DEADLINE_S
            return UnavailableError(f"{address} gave no answer within {waited_s:g} s"), 0.0
        if code == grpc.StatusCode.UNIMPLEMENTED and method.containing_service.name in details:
            older = f"the older wavefarm at {address}; upgrade it"
            if newer:
                error = InputError(newer.removeprefix("case."), f"is not known to {older}")
                return error, _OLDER_SERVER_PATIENCE_S
            return StateError(f"{method.name} is not known to {older}"), _OLDER_SERVER_PATIENCE_S
        if not is_outage(failure):
            return error_from_rpc(failure), 0.0
        if "failed to connect" not in details and "DNS" not in details:
            self._answered.add(address)
        patience_s = math.inf if address in self._answered else _FIRST_CONTACT_PATIENCE_S
        return UnavailableError(f"cannot reach {address}: {details}"), patience_s


def _last_event(call: Any, on_event: Callable[[Any], object]) -> Any:
    event = None
    try:
        for event in call:
            on_event(event)
    finally:
        call.cancel()
    return event


def _newer_key(request: Message) -> str:
    """A field that the first release would ignore. It refuses a whole new RPC by itself."""
    return newer_field(request) if request.DESCRIPTOR.name in LAST_NUMBER else ""


def _wiring(method: MethodDescriptor, newer: str) -> tuple[str, Any, Any]:
    """The path of an RPC, and how its request is written and its answer read."""
    ending = NEWER_METHOD if newer else ""
    return (
        f"/{method.containing_service.full_name}/{method.name}{ending}",
        GetMessageClass(method.input_type).SerializeToString,
        GetMessageClass(method.output_type).FromString,
    )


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
