"""Results as xarray objects, with each variable's unit in its `units` attribute."""

from typing import Any

import numpy as np
import xarray as xr

from wavefarm.files.export_netcdf import model_dataset
from wavefarm.model.case import Case
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.results.loads import PtoLoads
from wavefarm.model.results.score import ArrayHydrodynamics, Score, WaveField
from wavefarm.model.value import Reals, Value
from wavefarm.report.notebook import columns
from wavefarm.report.notebook.subject import Subject


def xarray_of(value: Value, case: Case | None = None) -> xr.Dataset | xr.DataArray:
    """A copy, since a value's own arrays are read-only."""
    if isinstance(value, DeviceModel):
        return model_dataset(value).copy(deep=True)
    if isinstance(value, WaveField):
        return _wave_field(value)
    if isinstance(value, ArrayHydrodynamics):
        return _hydrodynamics(value).copy(deep=True)
    if isinstance(value, Score):
        devices = {"device": columns.device_numbers(len(value.device_powers_w))}
        variables = _along(("device",), columns.score_columns(value))
        return xr.Dataset(variables, devices, columns.scalars_of(value)).copy(deep=True)
    return _farm(Subject.of(value, case)).copy(deep=True)


def _farm(subject: Subject) -> xr.Dataset:
    evaluation, loads = subject.evaluation, subject.evaluation.loads
    coordinates = {
        "device": columns.device_numbers(evaluation.device_count),
        "sea": np.arange(len(evaluation.sea_state_powers_w)),
        **_along(("device",), columns.place_columns(subject)),
    }
    if subject.case:
        coordinates |= _along(("sea",), columns.sea_columns(subject.seas))
    if loads:
        coordinates["pto"] = [pto.name for pto in loads]
        coordinates["is_rotation"] = ("pto", [pto.is_rotation for pto in loads])
    variables = {
        **_along(("device",), columns.device_columns(subject)),
        **_along(("sea", "device"), {"sea_state_powers_w": evaluation.sea_state_powers_w}),
        **_along(("sea",), {"isolated_sea_state_powers_w": evaluation.isolated_sea_state_powers_w}),
        **_along(("device", "pto"), columns.load_columns(subject), loads),
    }
    return xr.Dataset(variables, coordinates, columns.scalars_of(evaluation))


def _wave_field(field: WaveField) -> xr.DataArray:
    ratios = np.where(field.height_ratios < 0, np.nan, field.height_ratios)
    grid = _along(("y_m",), {"y_m": field.y_m}) | _along(("x_m",), {"x_m": field.x_m})
    meaning = {"units": "1", "long_name": "wave height over that without the farm"}
    return xr.DataArray(ratios, grid, ("y_m", "x_m"), "height_ratios", meaning)


def _hydrodynamics(array: ArrayHydrodynamics) -> xr.Dataset:
    by_motions = ("omega", "influenced_dof", "radiating_dof")
    by_heading = ("omega", "coming_from_deg", "influenced_dof")
    variables = {
        "added_mass": (by_motions, array.added_mass, {"units": "kg"}),
        "radiation_damping": (by_motions, array.radiation_damping, {"units": "N s m-1"}),
        "excitation": (by_heading, array.excitation, {"units": "N m-1"}),
    }
    coordinates = {
        "omega": ("omega", array.frequencies_rad_s, {"units": "rad s-1"}),
        **_along(("coming_from_deg",), {"coming_from_deg": array.coming_from_deg}),
    }
    conventions = {
        "time_factor": "exp(-i omega t)",
        "dofs": "Place i n + d is motion d of device i, both counted from 0.",
        "rotations": "Units are those of translations. For a rotation, read N m for N, rad for m.",
    }
    return xr.Dataset(variables, coordinates, conventions)


def _along(
    dimensions: tuple[str, ...], named: dict[str, Reals], loads: tuple[PtoLoads, ...] = ()
) -> dict[str, Any]:
    return {
        name: (dimensions, values, {"units": columns.unit_of(name, loads)})
        for name, values in named.items()
    }
