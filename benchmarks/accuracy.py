"""The error of a score over seeded random devices, seas and layouts.

    python -m benchmarks.accuracy [--trials N] [--accuracy A] [--seed S] [--min-devices N]

The reference is the same case at a thirtieth of the tolerance. Exits with 1 if any error is over.
The last three columns are the largest errors of the fine score, which is what is reported: in the
farm's power, in any one device's, and in the farm's in any one sea.
"""

import argparse
import sys
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from tests.support.models import device_model
from tests.support.random_farms import DEVICES, SEAS, Farm, random_farm
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.numerics.computing import computing
from wavefarm.evaluator.response.planner import Question
from wavefarm.evaluator.response.planners import Planners, Purpose
from wavefarm.evaluator.response.power import Powers


class Errors(NamedTuple):
    """Each is relative. A device's is against the mean device, and a sea's against its own."""

    working: float
    fine: float
    of_a_device: float
    of_a_sea: float


def powers_of(farm: Farm, accuracy: float, is_fine: bool) -> Powers:
    case = farm.with_accuracy(accuracy)
    with computing():
        planner = Planners(case, TransferMatrices(device_model(farm.base), case)).get(Purpose())
        return planner.powers(farm.layout, Question(is_fine=is_fine, by_sea=True))[0]


def errors_of(farm: Farm, accuracy: float, tighter: float) -> Errors:
    working, fine = (powers_of(farm, accuracy, is_fine) for is_fine in (False, True))
    exact = powers_of(farm, accuracy / tighter, is_fine=False)
    mean_w = exact.by_device_w.mean()
    by_sea_w, exact_by_sea_w = (np.sum(one.by_sea_w, axis=1) for one in (fine, exact))
    return Errors(
        working=abs(working.by_device_w.mean() / mean_w - 1),
        fine=abs(fine.by_device_w.mean() / mean_w - 1),
        of_a_device=np.abs(fine.by_device_w - exact.by_device_w).max() / mean_w,
        of_a_sea=np.abs(by_sea_w / exact_by_sea_w - 1).max(),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--accuracy", type=float, default=1e-3)
    parser.add_argument("--seed", type=int, default=0, help="of the first trial")
    parser.add_argument("--max-devices", type=int, default=60)
    parser.add_argument("--min-devices", type=int, default=2)
    parser.add_argument("--tighter", type=float, default=30, help="the reference's tolerance")
    options = parser.parse_args()
    errors = defaultdict(list)
    for seed in range(options.seed, options.seed + options.trials):
        farm = random_farm(np.random.default_rng(seed), options.max_devices, options.min_devices)
        found = errors_of(farm, options.accuracy, options.tighter)
        for kind in ("all", *farm.kinds):
            errors[kind].append(found)
        if (error := max(found.working, found.fine)) > options.accuracy:
            print(f"seed {seed} ({', '.join(farm.kinds)}): {error:.2e} is over the bound")
    print("| Cases | Count | Median error | Largest | Fine | A device | A sea |")
    print("|---|---|---|---|---|---|---|")
    first = [*DEVICES, *SEAS]
    for kind in sorted(errors, key=lambda one: first.index(one) if one in first else len(first)):
        table = np.array(errors[kind])
        figures = " | ".join(f"{one:.1e}" for one in (np.median(table[:, 0]), *table.max(axis=0)))
        print(f"| {kind} | {len(table)} | {figures} |")
    return int(np.array(errors["all"])[:, :2].max() > options.accuracy)


if __name__ == "__main__":
    sys.exit(main())
