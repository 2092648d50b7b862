"""How long two everyday commands take on the release and on this code, with their models stored.

    python -m benchmarks.start_up [evaluate] [run] [--rounds N]

`evaluate` scores five barges, and needs ../shared. `run` is the command of `make run`. The two
sides take turns, and each figure is a median. Run it alone: it measures wall time.

Each side keeps a home under .release_cache. The first use of a side also computes its model and
compiles its kernels, in a run that is not timed. Both sides have their bytecode compiled, as an
installed package has.
"""

import argparse
import compileall
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from scripts.release import release_environment, release_folder

ROOT = Path(__file__).parents[1]
CASES = ROOT.parent / "shared" / "cases"


class Job(NamedTuple):
    arguments: tuple[str | Path, ...]
    rounds: int
    goal: float


JOBS = {
    "evaluate": Job(
        ("evaluate", CASES / "yeu.yaml", "--layout", CASES / "five-barges-layout.csv"), 5, 1 / 3
    ),
    "run": Job(("optimise", ROOT / "examples/ile-d-yeu/case.yaml", "--out", "results"), 2, 2 / 3),
}


def environment_of(side: str) -> dict[str, str]:
    """A user's: no limit on threads is set."""
    given = release_environment() if side == "release" else {"PYTHONPATH": str(ROOT / "services")}
    variables = {**os.environ, **given}
    home = release_folder().parent / f"home-{side}"
    kept = {name: text for name, text in variables.items() if not name.endswith("_NUM_THREADS")}
    return kept | {"WAVEFARM_HOME": str(home)}


def timed(side: str, job: Job) -> tuple[float, float]:
    """The command's wall time and the CPU time of all its processes, s."""

    def cpu_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    command = [sys.executable, "-m", "wavefarm", *job.arguments]
    with tempfile.TemporaryDirectory() as folder:
        started, used_s = time.perf_counter(), cpu_s()
        ran = subprocess.run(command, env=environment_of(side), cwd=folder, capture_output=True)
        wall_s = time.perf_counter() - started
    if ran.returncode:
        sys.exit(f"the {side} code failed:\n{ran.stderr.decode()}")
    return wall_s, cpu_s() - used_s


def compare(name: str, job: Job) -> None:
    times: dict[str, list[tuple[float, float]]] = {"release": [], "present": []}
    for side in times:
        timed(side, job)
    for _ in range(job.rounds):
        for side, runs in times.items():
            runs.append(timed(side, job))
    medians = {}
    for side, runs in times.items():
        walls_s, cpus_s = zip(*runs, strict=True)
        medians[side] = wall_s, cpu_s = statistics.median(walls_s), statistics.median(cpus_s)
        spread = f"{min(walls_s):.2f} to {max(walls_s):.2f}"
        print(f"{name}, {side}: {wall_s:.2f} s wall ({spread}), {cpu_s:.2f} s CPU")
    wall, cpu = (
        now / then for now, then in zip(medians["present"], medians["release"], strict=True)
    )
    print(f"{name}: {wall:.3f} of the wall time (goal {job.goal:.3f}), {cpu:.3f} of the CPU time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("jobs", nargs="*", metavar="|".join(JOBS), default=list(JOBS))
    parser.add_argument("--rounds", type=int, help="Timed runs of each side.")
    options = parser.parse_args()
    for folder in (ROOT, release_folder()):
        compileall.compile_dir(folder / "services", quiet=1)
    for name in options.jobs:
        compare(name, JOBS[name]._replace(rounds=options.rounds or JOBS[name].rounds))


if __name__ == "__main__":
    main()
