"""Which device model a case needs."""

import numpy as np

from wavefarm.model.case import Case
from wavefarm.model.device_model import ModelSpec
from wavefarm.model.seas import seas_of
from wavefarm.model.water import group_velocities

# Band ends stand on a coarse ladder, so that like climates ask for the same model.
_RUNGS_PER_OCTAVE = 4
_POWER_BELOW_BAND = 1e-4
_POWER_ABOVE_BAND = 2e-3


def model_spec(case: Case) -> ModelSpec:
    """The spec for a device that has hulls. It does not depend on the PTO, mass or heading."""
    lowest, highest = _band(case)
    return ModelSpec(
        water=case.water,
        hulls=tuple(body.hull for body in case.device.parts),
        modes=case.device.modes,
        lowest_frequency_rad_s=lowest,
        highest_frequency_rad_s=highest,
        panel_size_m=case.numerics.panel_size_m,
        max_order=case.numerics.max_order,
        evanescent_modes=case.numerics.evanescent_modes,
    )


def _band(case: Case) -> tuple[float, float]:
    seas = seas_of(case.climate)
    ends = list(2 * np.pi / seas.tp_s[seas.is_regular])
    if case.numerics.frequencies_rad_s is not None:
        ends += list(case.numerics.frequencies_rad_s[[0, -1]])
    elif not seas.is_regular.all():
        omega = np.geomspace(0.03, 130, 500)
        flux = seas.probability @ seas.densities(omega) * group_velocities(omega, case.water)
        below = np.cumsum(flux * omega)
        shares = np.array([_POWER_BELOW_BAND, 1 - _POWER_ABOVE_BAND])
        ends += list(np.interp(shares * below[-1], below, omega))
    rungs = _RUNGS_PER_OCTAVE * np.log2(ends)
    low, high = np.floor(rungs.min()), np.floor(rungs.max()) + 1
    return round(2 ** (low / _RUNGS_PER_OCTAVE), 9), round(2 ** (high / _RUNGS_PER_OCTAVE), 9)
