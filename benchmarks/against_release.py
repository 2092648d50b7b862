"""The searches and a large evaluation, on the release and on this code, side by side.

    python -m benchmarks.against_release hundred | perth | seeds | evaluate [--sides present]
    python -m benchmarks.against_release hundred --sides present --patience 10
    python -m benchmarks.against_release thousand

It needs ../shared. Jobs run two at a time, one on each core, and their times are CPU times.
`hundred` and `perth` have the release evaluate every answer, since the two sides' device models
differ. `thousand` runs the command line with two evaluators, so run it alone.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import yaml

from benchmarks.either_side import Report, Side, run_on
from tests.support.shared import SHARED

CASES = SHARED / "cases"
HUNDRED = CASES / "hundred-barges.yaml"
Job = tuple[Side, Path, dict[str, Any]]


def run_all(jobs: Iterable[Job]) -> list[Report]:
    def run(job: Job) -> Report:
        side, case, keys = job
        report = run_on(side, case, **keys)
        asked = " ".join(f"{key}={value}" for key, value in keys.items() if key != "layout")
        count = len(report["layout"])
        print(
            f"  {side:8} {case.stem} {asked or 'evaluate'}: {report['mean_power_w']:,.0f} W, "
            f"q {report['q_factor']:.5f}, N·q {count * report['q_factor']:.3f}, "
            f"{report['cpu_s']:.1f} s, {report['memory_mb']:.0f} MB",
            flush=True,
        )
        return report

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(run, jobs))


def median(reports: Iterable[Report], key: str) -> float:
    return statistics.median(report[key] for report in reports)


def show_ratio(what: str, by_side: dict[Side, list[Report]]) -> None:
    if len(by_side) == 2:
        ratio = median(by_side["present"], "cpu_s") / median(by_side["release"], "cpu_s")
        print(f"{what}: {ratio:.3f} of the release's CPU time")


def on_each_side(sides: list[Side], case: Path, keys: list[dict]) -> dict[Side, list[Report]]:
    reports = run_all((side, case, one) for one in keys for side in sides)
    return {side: reports[place :: len(sides)] for place, side in enumerate(sides)}


def hundred(sides: list[Side], seeds: list[int], patience: int | None) -> None:
    """The release's `frontier` on its first seed, against today's `free`."""
    free = {"algorithm": "free", "stagnation_generations": patience}
    jobs: list[Job] = [("release", HUNDRED, {"algorithm": "frontier"})] * ("release" in sides)
    jobs += [("present", HUNDRED, free | {"seed": seed}) for seed in seeds] * ("present" in sides)
    reports = run_all(jobs)
    by_side = {
        side: [report for job, report in zip(jobs, reports, strict=True) if job[0] == side]
        for side in sides
    }
    print("As the release scores them:")
    run_all(("release", HUNDRED, {"layout": one["layout"]}) for one in by_side.get("present", []))
    show_ratio("free", by_side)


def perth(sides: list[Side], seeds: list[int], patience: int | None) -> None:
    case = CASES / "perth-49.yaml"
    keys = [{"seed": seed, "stagnation_generations": patience} for seed in seeds]
    by_side = on_each_side(sides, case, keys)
    for side, reports in by_side.items():
        layouts = [{"layout": report["layout"]} for report in reports]
        released_w = median(run_all(("release", case, one) for one in layouts), "mean_power_w")
        with tempfile.TemporaryDirectory() as folder:
            unpinned = changed_case(case, Path(folder), numerics={})
            own_w = median(run_all(("present", unpinned, one) for one in layouts), "mean_power_w")
        print(
            f"{side}: median {released_w:,.0f} W as the release scores it, {own_w:,.0f} W on "
            f"wavefarm's own grid, in {median(reports, 'cpu_s'):.0f} s"
        )
    show_ratio("free", by_side)


def every_seed(sides: list[Side], seeds: list[int], algorithms: list[str]) -> None:
    for algorithm in algorithms:
        keys = [{"algorithm": algorithm, "seed": seed} for seed in seeds]
        by_side = on_each_side(sides, CASES / "yeu.yaml", keys)
        for side, reports in by_side.items():
            effective = [len(report["layout"]) * report["q_factor"] for report in reports]
            print(
                f"{side} {algorithm}: N·q from {min(effective):.2f} to {max(effective):.2f}, "
                f"median {statistics.median(effective):.2f}, in {median(reports, 'cpu_s'):.1f} s"
            )
        show_ratio(algorithm, by_side)


def evaluate(sides: list[Side]) -> None:
    layout = np.loadtxt(CASES / "scattered-300-layout.csv", delimiter=",", skiprows=1)
    show_ratio("evaluate", on_each_side(sides, HUNDRED, [{"layout": layout.tolist()}]))


def thousand() -> None:
    """The hundred barges' case, with ten times the devices and ten times the area."""
    given = yaml.safe_load(HUNDRED.read_text())
    site = given["site"] | {"boundary": (np.array(given["site"]["boundary"]) * 10**0.5).tolist()}
    search = {"algorithm": "free", "device_count": 1000, "min_q_factor": 0}
    with tempfile.TemporaryDirectory() as folder:
        case = changed_case(HUNDRED, Path(folder), site=site, search=search)
        command = [sys.executable, "-m", "wavefarm", "optimise", str(case), "--workers", "2"]
        started, peak_mb = time.monotonic(), 0.0
        with psutil.Popen([*command, "--out", folder], stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                peak_mb = max(peak_mb, _resident_mb(process))
                time.sleep(1)
        print(f"{time.monotonic() - started:.0f} s of wall time, and {peak_mb:.0f} MB in all")
        result = json.loads(Path(folder, "result.json").read_text())
    print(f"q {result['q_factor']:.4f}, {result['mean_power_w']:,.0f} W")
    for plain in result["baselines"]:
        print(f"plain {plain['kind']}: q {plain['q_factor']:.4f}, gain {plain['gain']:.2%}")


def changed_case(case: Path, folder: Path, **sections: Any) -> Path:
    document = yaml.safe_load(case.read_text()) | sections
    if "file" in document["climate"]:
        document["climate"]["file"] = str(case.parent / document["climate"]["file"])
    path = folder / case.name
    path.write_text(yaml.safe_dump(document))
    return path


def _resident_mb(process: psutil.Process) -> float:
    try:
        family = [process, *process.children(recursive=True)]
        return sum(one.memory_info().rss for one in family) / 2**20
    except psutil.NoSuchProcess:
        return 0.0


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("job", choices=["hundred", "perth", "seeds", "evaluate", "thousand"])
    sides = ["release", "present"]
    parser.add_argument("--sides", nargs="+", choices=sides, default=sides)
    parser.add_argument("--seeds", nargs="+", type=int)
    parser.add_argument("--algorithms", nargs="+", default=["frontier", "free"], help="for seeds")
    parser.add_argument("--patience", type=int, help="search.stagnation_generations")
    options = parser.parse_args()
    match options.job:
        case "hundred":
            hundred(options.sides, options.seeds or [1, 2, 3], options.patience)
        case "perth":
            perth(options.sides, options.seeds or [1, 2, 3, 4, 5], options.patience)
        case "seeds":
            every_seed(options.sides, options.seeds or list(range(1, 21)), options.algorithms)
        case "evaluate":
            evaluate(options.sides)
        case _:
            thousand()


if __name__ == "__main__":
    main()
