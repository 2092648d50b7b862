"""CPU time of one score against DTOcean 4.0.3, on one core. It needs ../shared.

    python -m benchmarks.speed_against_dtocean PYTHON [--counts 44 108]

PYTHON is an interpreter that has DTOcean. Both get the same device model, 35 frequencies and
sea states. DTOcean's work does not depend on the positions, so it scores only the lattice.
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.dtocean_peer import peer_score
from benchmarks.scoring_speed import PINNED, cpu_seconds, layout_of, median_seconds
from tests.support.models import device_model, yeu_case
from tests.support.shared import SHARED
from wavefarm.evaluator.scorer import Scorer, warm_up
from wavefarm.files.wec_solution import write_wec_solution

# Truncation at this tolerance is ten thousand times below the error that is measured.
UNTRUNCATED = PINNED | {"accuracy": 1e-8}


def compare(python: str, count: int) -> None:
    case, model = yeu_case().replace(numerics=PINNED), device_model(yeu_case())
    lattice = np.loadtxt(SHARED / "cases" / f"grid-{count}-layout.csv", delimiter=",", skiprows=1)
    with tempfile.TemporaryDirectory() as folder:
        write_wec_solution(Path(folder) / "wec_solution.h5", case, model)
        peer = peer_score(python, folder, case, lattice)
    whole_s, solve_s = peer["seconds"], peer["interaction_seconds"]
    print(f"| {count} | DTOcean | {whole_s:.1f} s; solve {solve_s:.1f} s | | | | | ", end="")
    print(f"{peer['q_factor']:.4f} |", flush=True)
    for kind, layout in (("lattice", lattice), ("free", layout_of("free", count))):
        first_s = cpu_seconds(lambda layout=layout: Scorer(case, model).score(layout))
        scorer = Scorer(case, model)
        score = scorer.score(layout)
        seconds = median_seconds(partial(scorer.score, layout))
        exact = Scorer(case.replace(numerics=UNTRUNCATED), model).score(layout)
        print(
            f"| {count} | {kind} | {1e3 * seconds:.1f} ms | {whole_s / seconds:.0f} "
            f"| {solve_s / seconds:.0f} | {whole_s / first_s:.0f} "
            f"| {abs(score.mean_power_w / exact.mean_power_w - 1):.1e} | {score.q_factor:.4f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has DTOcean")
    parser.add_argument("--counts", type=int, nargs="+", choices=[44, 108], default=[44, 108])
    options = parser.parse_args()
    warm_up()
    print("| Barges | Scorer | Time | Faster | Than its solve | With planning | Error | q |")
    print("|---|---|---|---|---|---|---|---|")
    for count in options.counts:
        compare(options.python, count)


if __name__ == "__main__":
    main()
