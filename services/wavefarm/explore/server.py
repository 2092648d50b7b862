"""A small HTTP server for one page, which only its own user's browser can reach.

It listens on loopback, and every path begins with a secret. The Host header is checked against DNS
rebinding, and the Origin header against other pages. An answer is a stream of JSON lines, and the
work behind it is cancelled when the page closes the connection.
"""

import json
import secrets
import socket
import sys
import threading
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.resources import files
from pathlib import PurePath
from socketserver import ThreadingTCPServer
from typing import Any, NamedTuple

import numpy as np

from wavefarm.explore.design import Send
from wavefarm.model.cancellation import CALLER_GONE, Cancelled, stop_if_cancelled
from wavefarm.model.errors import InputError, WavefarmError
from wavefarm.model.value import Value

# It holds the most devices that wavefarm accepts, each with the most PTO settings.
MAX_REQUEST_BYTES = 5 * 2**20

_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Route(NamedTuple):
    """A question that the page may post."""

    request_type: type[Value]
    answer: Callable[[Any, Send], None]


class PageServer(ThreadingTCPServer):
    """Serves the files in `page/`, and the `routes` by their names. Port 0 is any free one."""

    daemon_threads = True
    allow_reuse_address = True
    request_queue_size = 64

    def __init__(self, routes: Mapping[str, Route], port: int = 0) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        port = self.server_address[1]
        self.routes, self.secret = routes, secrets.token_urlsafe(24)
        self.hosts = (f"127.0.0.1:{port}", f"localhost:{port}")
        self.address = f"http://{self.hosts[0]}/{self.secret}/"
        self.page_files = {
            file.name: (_TYPES[ending], file.read_bytes())
            for file in (files("wavefarm.explore") / "page").iterdir()
            if (ending := PurePath(file.name).suffix) in _TYPES
        }

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A page hangs up on every answer that it no longer needs, which is no fault."""
        if not isinstance(sys.exception(), OSError):
            super().handle_error(request, client_address)


class _Refusal(Exception):
    def __init__(self, status: HTTPStatus, reason: str = "") -> None:
        self.status, self.reason = status, reason or status.phrase


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = 10  # s, for a request to arrive
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        self._guarded(self._send_file)

    def do_POST(self) -> None:
        self._guarded(self._send_answer)

    def log_message(self, *_: Any) -> None:
        """Nothing is logged, as each path holds the secret."""

    def _guarded(self, respond: Callable[[str], None]) -> None:
        try:
            respond(self._admitted_name())
        except _Refusal as refusal:
            self._begin(refusal.status, "text/plain")
            self.wfile.write(refusal.reason.encode(errors="replace"))

    def _admitted_name(self) -> str:
        """The path after the secret."""
        headers, host = self.headers, self.headers.get("Host")
        if host not in self.server.hosts:
            raise _Refusal(HTTPStatus.FORBIDDEN, "This server answers only to its own address.")
        # Browsers send no Origin for a script or a picture, but they say who asks for it.
        is_embedded = headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and (
            headers.get("Sec-Fetch-Dest") != "document"
        )
        if is_embedded or headers.get("Origin") not in (None, f"http://{host}"):
            raise _Refusal(HTTPStatus.FORBIDDEN, "This server answers only its own page.")
        start = f"/{self.server.secret}/"
        if not secrets.compare_digest(self.path[: len(start)].encode(), start.encode()):
            raise _Refusal(HTTPStatus.FORBIDDEN, "Open the whole address that wavefarm printed.")
        return self.path.removeprefix(start)

    def _send_file(self, name: str) -> None:
        if (file := self.server.page_files.get(name or "index.html")) is None:
            raise _Refusal(HTTPStatus.NOT_FOUND)
        self._begin(HTTPStatus.OK, file[0])
        self.wfile.write(file[1])

    def _send_answer(self, name: str) -> None:
        if (route := self.server.routes.get(name)) is None:
            raise _Refusal(HTTPStatus.NOT_FOUND)
        request = self._read(route.request_type)
        self._begin(HTTPStatus.OK, "application/x-ndjson")
        self._cancel_on_hang_up()
        try:
            route.answer(request, self._send_part)
        except (Cancelled, ConnectionError):
            pass
        except WavefarmError as error:
            self._write_line({"error": str(error)})
        except Exception as error:
            traceback.print_exc()
            self._write_line({"error": f"A fault in wavefarm ({type(error).__name__}: {error})."})
        finally:
            with suppress(OSError):
                self.connection.shutdown(socket.SHUT_RDWR)  # which ends the watching thread

    def _read(self, request_type: type[Value]) -> Value:
        if self.headers.get_content_type() != "application/json":
            raise _Refusal(HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
        length = self.headers.get("Content-Length", "")
        if not length.isdecimal():
            raise _Refusal(HTTPStatus.LENGTH_REQUIRED)
        if float(length) > MAX_REQUEST_BYTES:
            raise _Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        try:
            return request_type(**json.loads(self.rfile.read(int(length))))
        except InputError as error:
            raise _Refusal(HTTPStatus.BAD_REQUEST, str(error)) from None
        except (ValueError, TypeError, RecursionError):
            raise _Refusal(HTTPStatus.BAD_REQUEST, "A request is one JSON object.") from None

    def _cancel_on_hang_up(self) -> None:
        """Each connection carries one request, so the next thing to arrive is its end."""
        gone = threading.Event()
        CALLER_GONE.set(gone)
        self.connection.settimeout(None)

        def watch() -> None:
            with suppress(OSError):
                self.connection.recv(1)
            gone.set()

        threading.Thread(target=watch, daemon=True).start()

    def _begin(self, status: HTTPStatus, content_type: str) -> None:
        self.send_response_only(status)
        for name, text in {"Content-Type": f"{content_type}; charset=utf-8", **_HEADERS}.items():
            self.send_header(name, text)
        self.end_headers()

    def _send_part(self, part: dict[str, Any]) -> None:
        self._write_line(part)
        stop_if_cancelled()

    def _write_line(self, part: dict[str, Any]) -> None:
        self.wfile.write(json.dumps(part, default=_plain, allow_nan=False).encode() + b"\n")


def _plain(content: Value | np.ndarray | np.generic) -> Any:
    return dict(content) if isinstance(content, Value) else content.tolist()
