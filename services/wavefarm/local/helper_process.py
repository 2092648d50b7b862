"""Calls on another core. A thread would not do, as imports and small computations hold the GIL."""

import os
import pickle
import signal
import socket
import sys
import threading
import traceback
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pkgutil import resolve_name
from typing import Any, NoReturn, Self

from wavefarm.local.cores import core_count
from wavefarm.model.errors import WavefarmError
from wavefarm.transport.process_start import die_with

Listener = Callable[[Any], object]


class HelperProcess:
    """A forked process that calls `prepare`, and then each function that it is asked to.

    Functions are named as "module:name", so that this process need not import them. Wherever a
    fork would be unsafe or useless, they are called here, when their answer is wanted.
    """

    def __init__(self, prepare: Callable[[], object] = lambda: None) -> None:
        self._link: _Link | None = None
        self._end: Callable[[], object] = lambda: None
        has_threads = threading.active_count() > 1 or "grpc" in sys.modules
        if sys.platform != "linux" or has_threads or core_count() == 1:
            return
        ours, theirs = socket.socketpair()
        parent_id = os.getpid()
        if (process_id := os.fork()) == 0:
            ours.close()
            _help(parent_id, prepare, _Link(theirs))
        theirs.close()
        self._link, self._process_id = _Link(ours), process_id
        self._end = weakref.finalize(self, _end, process_id, ours)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._end()

    def begin(
        self, function: str, *arguments: Any, on_progress: Listener | None = None
    ) -> Callable[[], Any]:
        """Gives what waits for the answer. Any `on_progress` is the function's last argument."""
        if self._link is None:
            listeners = [on_progress] if on_progress else []
            return partial(resolve_name(function), *arguments, *listeners)
        with suppress(ConnectionError):
            self._link.send((function, arguments, on_progress is not None))
        return partial(self._wait, self._link, on_progress or print)

    def stop(self) -> None:
        """It ends with this process in any case. Stopped sooner, it frees its memory meanwhile."""
        if self._link is not None:
            os.kill(self._process_id, signal.SIGKILL)
            self._link = None

    def _wait(self, link: "_Link", on_progress: Listener) -> Any:
        while True:
            try:
                kind, content = link.receive()
            except (EOFError, ConnectionError, pickle.UnpicklingError):
                cause = "the evaluator's process was ended, most likely for want of memory"
                raise WavefarmError(cause) from None
            if kind == "error":
                raise content
            if kind == "answer":
                return content
            on_progress(content)


class _Link:
    def __init__(self, end: socket.socket) -> None:
        self._socket, self._incoming = end, end.makefile("rb")

    def send(self, message: object) -> None:
        self._socket.sendall(pickle.dumps(message, protocol=5))  # which keeps read-only arrays so

    def receive(self) -> Any:
        return pickle.load(self._incoming)


def _help(parent_id: int, prepare: Callable[[], object], link: _Link) -> NoReturn:
    try:
        die_with(parent_id)
        # Ctrl-C reaches both processes, and is the parent's to answer.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        with suppress(Exception):  # the call that needs it will meet the same fault, and report it
            prepare()
        while True:
            link.send(_outcome(link, *link.receive()))
    finally:
        os._exit(0)


def _outcome(link: _Link, function: str, arguments: tuple, reports: bool) -> tuple[str, Any]:
    listeners = [lambda progress: link.send(("progress", progress))] if reports else []
    try:
        return "answer", resolve_name(function)(*arguments, *listeners)
    except Exception as error:
        error.add_note(traceback.format_exc())
        return "error", error


def _end(process_id: int, link: socket.socket) -> None:
    link.close()
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(process_id, signal.SIGKILL)
        os.waitpid(process_id, 0)
