"""From a spec to a device model."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from wavefarm.hydrodynamics.frequencies import further_frequencies
from wavefarm.hydrodynamics.mesh.moments import hull_moments
from wavefarm.hydrodynamics.panels import LID
from wavefarm.hydrodynamics.plan import LARGEST_MODEL_BYTES, Plan, plan_of
from wavefarm.hydrodynamics.transfer import Transfer, transfer_at
from wavefarm.model import limits
from wavefarm.model.device_model import DeviceModel, ModelSpec
from wavefarm.model.errors import NumericalError
from wavefarm.model.value import Reals

Solve = Callable[[Reals], Sequence[DeviceModel]]
Progress = Callable[[int, int], None]

_MOST_ROUNDS = 12
_MOST_GROWTH = 4


def check_spec(spec: ModelSpec) -> None:
    """Refuse a spec that cannot be solved, or not within the limits and this machine's memory."""
    plan_of(spec).surface


def solve_frequencies(spec: ModelSpec, omegas: ArrayLike) -> DeviceModel:
    """The part of the model at some frequencies. Each gives the same bits, whatever the rest."""
    plan, frequencies = plan_of(spec), np.unique(np.asarray(omegas, dtype=float))
    # A threaded factorisation rounds differently with each number of threads.
    with threadpool_limits(1, user_api="blas"):
        transfers = [transfer_at(plan, omega) for omega in frequencies.tolist()]
    return _model(plan, frequencies, transfers)


def build_model(
    spec: ModelSpec, solve: Solve | None = None, progress: Progress | None = None
) -> DeviceModel:
    """Solve the band, add frequencies where the hull resonates, and check the result.

    `solve` returns parts that cover the frequencies given to it. `progress` hears how many
    frequencies are solved and how many are planned, which may grow.
    """
    check_spec(spec)
    plan, report = plan_of(spec), progress or (lambda done, total: None)
    solved: dict[float, Transfer] = {}
    wanted = plan.first_frequencies
    most = min(
        _MOST_GROWTH * len(wanted),
        limits.BEM_FREQUENCIES.most,
        LARGEST_MODEL_BYTES // plan.bytes_a_frequency(plan.evanescent_modes),
    )
    for _ in range(_MOST_ROUNDS):
        total = len(solved) + len(wanted)
        report(len(solved), total)
        for part in solve(wanted) if solve else (solve_frequencies(spec, [w]) for w in wanted):
            solved.update(_transfers(part, wanted))
            report(len(solved), total)
        if len(solved) != total:
            raise NumericalError(f"{total - len(solved)} of the BEM's frequencies were not solved.")
        model = _model(plan, np.array(sorted(solved)), [solved[w] for w in sorted(solved)])
        wanted = further_frequencies(model, most - total)
        if len(wanted) == 0:
            break
    return model


def _transfers(part: DeviceModel, wanted: Reals) -> dict[float, Transfer]:
    return {
        omega: Transfer(*(getattr(part, field)[row] for field in Transfer._fields))
        for row, omega in enumerate(part.frequencies_rad_s.tolist())
        if omega in wanted
    }


def _model(plan: Plan, frequencies: Reals, transfers: Sequence[Transfer]) -> DeviceModel:
    p = plan.surface.panels
    return DeviceModel(
        water=plan.spec.water,
        radius_m=plan.radius_m,
        max_order=plan.max_order,
        evanescent_modes=plan.evanescent_modes,
        frequencies_rad_s=frequencies,
        modes=plan.spec.modes,
        hull_moments=tuple(
            hull_moments(p[p.body == b].as_mesh()) for b in range(len(plan.spec.hulls))
        ),
        panel_count=int((plan.surface.panels.body != LID).sum()),
        draft_m=plan.draft_m,
        id=plan.spec.digest(),
        **dict(zip(Transfer._fields, zip(*transfers, strict=True), strict=True)),
    )
