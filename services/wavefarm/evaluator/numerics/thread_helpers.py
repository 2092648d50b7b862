"""Threads of this process as the helpers of a long loop. Kernels and BLAS release the GIL."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import partial

from wavefarm.evaluator.numerics.shares import HELPERS, Shares
from wavefarm.model.cancellation import CALLER_GONE, Cancelled


@contextmanager
def on_threads(count: int) -> Iterator[None]:
    """Long loops inside run on `count` threads in all. Each needs the memory of one turn."""
    token = HELPERS.set(partial(_helping, count - 1))
    try:
        yield
    finally:
        HELPERS.reset(token)


@contextmanager
def _helping(count: int, shares: Shares) -> Iterator[None]:
    ended = threading.Event()
    threads = [
        threading.Thread(target=copy_context().run, args=(_help, shares, ended), daemon=True)
        for _ in range(count)
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        ended.set()
        for thread in threads:
            thread.join()


def _help(shares: Shares, ended: threading.Event) -> None:
    CALLER_GONE.set(ended)
    while not ended.is_set() and (share := shares.lend()) is not None:
        results = None
        with suppress(Exception, Cancelled):
            results = [shares.work(*arguments) for arguments in shares.calls(share)]
        shares.deliver(share, results)
        if results is None:
            return
