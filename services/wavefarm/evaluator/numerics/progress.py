"""How much of a long answer is done, for whoever waits for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class _Gauge:
    listener: Callable[[float], object]
    done: float = 0.0
    stage_end: float = 1.0


_GAUGE: ContextVar[_Gauge | None] = ContextVar("gauge", default=None)


@contextmanager
def watching(listener: Callable[[float], object]) -> Iterator[None]:
    """The listener hears the part of the work that is done, which rises from 0 to at most 1.

    The scoring thread calls it after each share of a long pass, and never during short work.
    """
    token = _GAUGE.set(_Gauge(listener))
    try:
        yield
    finally:
        _GAUGE.reset(token)


@contextmanager
def stage(part_of_the_rest: float) -> Iterator[None]:
    """The work inside should take about that part of the time that is left."""
    if (gauge := _GAUGE.get()) is None:
        yield
        return
    outer_end = gauge.stage_end
    gauge.stage_end = gauge.done + part_of_the_rest * (outer_end - gauge.done)
    try:
        yield
    finally:
        gauge.stage_end = outer_end


def pass_reporter() -> Callable[[float], None]:
    """Takes the part that is done of a pass which begins now, and lasts until its stage ends."""
    if (gauge := _GAUGE.get()) is None:
        return lambda _: None
    start, end = gauge.done, gauge.stage_end

    def report(part: float) -> None:
        gauge.done = max(gauge.done, min(end, start + part * (end - start)))
        gauge.listener(gauge.done)

    return report
