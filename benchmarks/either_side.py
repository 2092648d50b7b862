"""One job on the release or on this code, each in a process of its own with one core.

The jobs use only what both sides have. The device model is made before the clock starts.
"""

import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Literal

from scripts.release import release_environment

ROOT = Path(__file__).parents[1]
Side = Literal["release", "present"]
Report = dict[str, Any]


def run_on(side: Side, case: Path, *, layout: list | None = None, **search: Any) -> Report:
    """Evaluate `layout`, or without one optimise the case with those keys of `search`."""
    environment = release_environment() if side == "release" else dict(os.environ)
    job = json.dumps({"case": str(case), "layout": layout, "search": search})
    command = [sys.executable, "-m", "benchmarks.either_side"]
    return json.loads(
        subprocess.check_output(command, input=job.encode(), env=environment, cwd=ROOT)
    )


def _do(job: dict[str, Any]) -> Report:
    import wavefarm

    case = wavefarm.load_case(job["case"])
    case = case.replace(search=case.search.replace(**job["search"]))
    wavefarm.evaluate(case, [(0, 0), (0, 100)])
    started = time.process_time()
    if job["layout"] is None:
        best = wavefarm.optimise(case).result.best
    else:
        best = wavefarm.evaluate(case, job["layout"])
    return {
        "cpu_s": time.process_time() - started,
        "memory_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        "mean_power_w": best.mean_power_w,
        "q_factor": best.q_factor,
        "layout": best.layout.tolist(),
    }


if __name__ == "__main__":
    print(json.dumps(_do(json.load(sys.stdin))))
