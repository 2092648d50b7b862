"""CPU time and peak memory of one score or evaluation of the Île d'Yeu barges, on one core.

    python -m benchmarks.scoring_speed [--counts 10 100] [--layouts lattice] [--grids pinned own]
    python -m benchmarks.scoring_speed --evaluate spread hindcast [--counts 30 100 300 1000]

The second form times a first `evaluate`, with its wave field. The devices are scattered over a site
twice as long as it is deep, with 2 km² for each hundred. The hindcast is a year of hourly records
from ../shared. Its directions are long-crested, and `spread-hindcast` spreads them.

Each row runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import itertools
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import yaml

from tests.support.models import barge_case, device_model
from tests.support.random_farms import scattered
from tests.support.shared import SHARED
from wavefarm.evaluator.scorer import Scorer, warm_up
from wavefarm.files.cases.reader import load_case
from wavefarm.model.case import Case
from wavefarm.model.errors import LimitError

PINNED = {"frequencies_rad_s": np.linspace(0.3, 2.0, 35)}
SPACING_M = 65.0
CLIMATES = ("spread", "hindcast", "spread-hindcast")
LOSSES = {
    "none": {},
    "rating": {"rated_power_w": 250e3},
    "drag": {
        "dofs": [
            {
                "motion": "surge",
                "pto_damping": 444_200,
                "pto_stiffness": 1_402_100,
                "pto_force_limit": 300e3,
                "quadratic_drag": 1e5,
            }
        ]
    },
}


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def median_seconds(work: Callable[[], object], budget_s: float = 1.0) -> float:
    """Of as many runs as fit in the budget, and at least one."""
    runs = [cpu_seconds(work)]
    while sum(runs) < budget_s:
        runs.append(cpu_seconds(work))
    return float(np.median(runs))


def layout_of(kind: str, count: int) -> np.ndarray:
    if kind == "free":
        return scattered(np.random.default_rng(count), count, SPACING_M)
    cells = np.column_stack(np.divmod(np.arange(count), int(np.ceil(count**0.5))))
    return cells @ np.array([[86.0, 26.6], [-20.7, 66.9]])


def measure(grid: str, kind: str, count: int, gradient: bool) -> str:
    case = barge_case(numerics=PINNED if grid == "pinned" else {})
    scorer, layout = Scorer(case, device_model(barge_case())), layout_of(kind, count)
    warm_up()
    first = cpu_seconds(lambda: scorer.score(layout))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    # A long score is not run again, as planning is a small part of it.
    later = median_seconds(lambda: scorer.score(layout)) if first < 5 else first
    ratio = ""
    if gradient:
        # In turn, so that a change in the machine's speed falls on both.
        ratios = [
            cpu_seconds(lambda: scorer.score(layout, gradient=True))
            / (cpu_seconds(lambda: scorer.score(layout)) if later < 5 else later)
            for _ in range(int(np.clip(2 / later, 1, 25)))
        ]
        ratio = f"{np.median(ratios):.2f}"
    return f"| {grid} | {kind} | {count} | {first:.3g} | {later:.3g} | {ratio} | {peak_mb:.0f} |"


def real_sea_case(climate: str) -> Case:
    path = SHARED / "cases" / "hundred-barges.yaml"
    if climate == "spread":
        return load_case(path)
    content = yaml.safe_load(path.read_text())
    content["climate"] = {"file": str(SHARED / "files/climates/wpto_hindcast_multiparam.csv")}
    if climate == "spread-hindcast":
        content["climate"]["spreading_s"] = 10
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "case.yaml").write_text(yaml.safe_dump(content))
        return load_case(path)


def measure_evaluation(climate: str, losses: str, count: int) -> str:
    case = real_sea_case(climate)
    model = device_model(case)
    case = case.replace(device=case.device.replace(**LOSSES[losses]))
    # That layout is a square 1.5·√N spacings wide. Stretching it keeps the spacing.
    stretch = np.array([100.0, 200.0]) / (1.5 * SPACING_M)
    layout = layout_of("free", count) * stretch
    warm_up()
    started = time.process_time()
    try:
        found = Scorer(case, model).evaluate(layout, wave_field=True)
    except LimitError as refusal:
        return f"| {climate} | {losses} | {count} | Refused: {refusal} | | | | |"
    seconds = time.process_time() - started
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    figures = f"{found.frequency_count} | {found.q_factor:.4f} | {found.numerical_error:.0e}"
    return f"| {climate} | {losses} | {count} | {seconds:.3g} | {peak_mb:.0f} | {figures} |"


def print_rows(measure: Callable[..., str], rows: Iterable[tuple]) -> None:
    for row in rows:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(measure, row), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--counts", type=int, nargs="+", help="10 or 30, up to 1000, by default")
    parser.add_argument("--layouts", nargs="+", choices=["lattice", "free"])
    parser.add_argument("--grids", nargs="+", choices=["pinned", "own"])
    parser.add_argument("--no-gradient", action="store_true")
    parser.add_argument("--evaluate", nargs="+", choices=CLIMATES)
    parser.add_argument("--losses", nargs="+", choices=LOSSES, default=["none"])
    options = parser.parse_args()
    if options.evaluate:
        device_model(real_sea_case("spread"))
        print("| Climate | Losses | Devices | CPU s | Peak MB | Frequencies | q | Its error |")
        print("|---|---|---|---|---|---|---|---|")
        counts = options.counts or [30, 100, 300, 1000]
        print_rows(measure_evaluation, itertools.product(options.evaluate, options.losses, counts))
        return
    device_model(barge_case())
    print("| Grid | Layout | Devices | First, s | Later, s | Gradient / score | Peak MB |")
    print("|---|---|---|---|---|---|---|")
    grids, layouts = options.grids or ["pinned", "own"], options.layouts or ["lattice", "free"]
    counts = options.counts or [10, 30, 100, 300, 1000]
    print_rows(measure, itertools.product(grids, layouts, counts, [not options.no_gradient]))


if __name__ == "__main__":
    main()
