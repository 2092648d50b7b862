"""`python -m tests.support.meddling serve ROLE`: the real service, slowed or broken on demand.

A test writes its wishes to a file that the services read before each candidate and frequency.
"""

import asyncio
import json
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

LAUNCHER = ("-m", "tests.support.meddling")

_WISHES = "meddling.json"


@contextmanager
def meddling(folder: Path, **wishes: Any) -> Iterator[None]:
    """`pause_s` before each candidate (only those of the case with the digest `of_case`, if that
    is given), `bem_pause_s` before each frequency, `memory_bytes` as the limit that the BEM's
    process is told, and `poison`: for a candidate's digest, "die", "hang", "raise" or "garble".
    `put_back_s` replaces the delay of a job that is put back, and `older_patience_s` the time for
    which only older workers are put up with."""
    draft = folder / f"{_WISHES}.part"
    draft.write_text(json.dumps(wishes))
    draft.replace(folder / _WISHES)
    try:
        yield
    finally:
        (folder / _WISHES).unlink(missing_ok=True)


def _wishes() -> dict[str, Any]:
    try:
        return json.loads(Path(os.environ["WAVEFARM_READY_FILE"]).with_name(_WISHES).read_text())
    except FileNotFoundError:
        return {}


def _meddle_with_scores() -> None:
    from wavefarm.evaluator.scorer import Scorer

    answer = Scorer.answer

    def meddled(scorer, candidate):
        if wishes := _wishes():
            if wishes.get("of_case") in (None, scorer.case.digest()):
                _pause(wishes.get("pause_s", 0))
            match wishes.get("poison", {}).get(candidate.digest()):
                case "die":
                    os.kill(os.getpid(), signal.SIGKILL)
                case "hang":
                    time.sleep(1e6)
                case "raise":
                    raise MemoryError
                case "garble":
                    return answer(scorer, candidate.replace(layout=[[0, 0]], want="evaluation"))
        return answer(scorer, candidate)

    Scorer.answer = meddled


def _pause(seconds: float) -> None:
    """A long pause ends when the wish is withdrawn."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and _wishes():
        time.sleep(0.01)


def _meddle_with_waits() -> None:
    from wavefarm.transport.work_queue import Postponed

    def put_back(postponed, delay_s=0.0):
        postponed.delay_s = min(delay_s, _wishes().get("put_back_s", delay_s))

    Postponed.__init__ = put_back
    with suppress(ImportError):  # the release has no older workers
        from wavefarm.transport.rollout import OlderWorkers

        alone_for = OlderWorkers._have_been_alone_for
        OlderWorkers._have_been_alone_for = lambda workers, duration_s: alone_for(
            workers, min(duration_s, _wishes().get("older_patience_s", duration_s))
        )


def _meddle_with_bem() -> None:
    from wavefarm.hydrodynamics.memory import memory_limit_bytes
    from wavefarm.hydrodynamics.service import solver_process
    from wavefarm.hydrodynamics.service.solver_process import SolverProcess

    solve = SolverProcess.solve

    async def meddled(*arguments):
        await asyncio.sleep(_wishes().get("bem_pause_s", 0))
        return await solve(*arguments)

    SolverProcess.solve = meddled
    solver_process.memory_limit_bytes = lambda: _wishes().get("memory_bytes", memory_limit_bytes())


if __name__ == "__main__":
    from wavefarm.cli.main import main

    _meddle_with_waits()
    if sys.argv[2] in ("evaluator", "all"):
        _meddle_with_scores()
    if sys.argv[2] in ("hydrodynamics", "all"):
        _meddle_with_bem()
    main()
