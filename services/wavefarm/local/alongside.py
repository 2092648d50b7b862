"""Two jobs at once, on two cores. Threads would not do, as imports and readers hold the GIL."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from typing import NoReturn, TypeVar

from wavefarm.local.cores import core_count
from wavefarm.model.errors import WavefarmError

T = TypeVar("T")


def alongside(job: Callable[[], T], meanwhile: Callable[[], object]) -> T:
    """The answer of `job`, from a forked process, while this one does `meanwhile`.

    The job must print nothing, and be safe to repeat. It is done here if its answer does not
    arrive, so that a fault shows as it would have, and wherever a fork would be unsafe or useless.
    """
    if sys.platform != "linux" or threading.active_count() > 1 or core_count() == 1:
        return job()
    source, sink = os.pipe()
    if (process_id := os.fork()) == 0:
        os.close(source)
        _answer(job, sink)
    os.close(sink)
    try:
        with open(source, "rb") as pipe:
            meanwhile()
            answer, refusal = pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        return job()
    finally:
        os.kill(process_id, signal.SIGKILL)
        os.waitpid(process_id, 0)
    if refusal is not None:
        raise refusal
    return answer


def _answer(job: Callable[[], object], sink: int) -> NoReturn:
    try:
        try:
            ending = job(), None
        except WavefarmError as refusal:
            ending = None, refusal
        with open(sink, "wb") as pipe:
            pickle.dump(ending, pipe, protocol=5)  # which keeps read-only arrays so
    finally:
        os._exit(0)
