"""Stopping a long computation whose caller has gone. A thread cannot be stopped from outside."""

import threading
from contextvars import ContextVar

CALLER_GONE: ContextVar[threading.Event | None] = ContextVar("caller_gone", default=None)
"""Whoever runs work for a caller puts an event here, and sets it when the caller leaves."""


class Cancelled(BaseException):
    """Not an Exception, so that nothing on the way out takes it for a failed score."""


def stop_if_cancelled() -> None:
    """Call this in each long loop, at a point where no shared state is half changed."""
    if (gone := CALLER_GONE.get()) is not None and gone.is_set():
        raise Cancelled


def wait_unless_cancelled(seconds: float) -> None:
    """Put off work that the caller may soon not want."""
    if (gone := CALLER_GONE.get()) is not None and gone.wait(seconds):
        raise Cancelled
