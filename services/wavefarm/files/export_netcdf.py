"""A device model as NetCDF-4, with its units and conventions."""

from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import numpy as np

from wavefarm.files.atomic import writing
from wavefarm.files.plane_waves import excitation
from wavefarm.files.text import FilePath
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.physics.dispersion import wavenumbers

if TYPE_CHECKING:
    import xarray

_TRAVEL_DEG = np.arange(0.0, 360.0, 5.0)
_CONVENTIONS = {
    "time_factor": "exp(-i omega t)",
    "axes": "The hull's own: z is up, and z = 0 is the still water level.",
    "complex_numbers": "The last dimension, complex, holds the real and the imaginary part.",
    "rotations": "Units are those of translations. For a rotation, read N m for N and rad for m.",
    "partial_waves": (
        "A potential is -i g/omega times a sum of partial waves. Incoming: "
        "cosh k(z+h)/cosh kh J_m(kr) exp(i m theta) for depth mode 0, and "
        "cos k_l(z+h) I_m(k_l r) exp(i m theta) for depth mode l > 0. "
        "Outgoing: the same with H1_m and K_m. h is partial_wave_depth."
    ),
}


def write_netcdf(path: FilePath, model: DeviceModel) -> None:
    """The coefficients and transfer matrices of one device."""
    dataset = model_dataset(model)
    no_fill = {name: {"_FillValue": None} for name in dataset.variables}
    with writing(path) as scratch:
        dataset.to_netcdf(scratch, engine="h5netcdf", encoding=no_fill)


def model_dataset(model: DeviceModel) -> "xarray.Dataset":
    import xarray

    return xarray.Dataset(_variables(model), _coordinates(model), _attributes(model))


def _variables(model: DeviceModel) -> dict[str, Any]:
    by_motions = ("influenced_dof", "radiating_dof")
    forces = excitation(model, np.radians(_TRAVEL_DEG))
    described: dict[str, tuple[Any, ...]] = {
        "added_mass": (by_motions, model.added_mass, "kg", "added mass"),
        "radiation_damping": (by_motions, model.radiation_damping, "N s m-1", "radiation damping"),
        "excitation_force": (
            ("wave_direction", "influenced_dof"),
            forces,
            "N m-1",
            "force per metre of amplitude, for a crest at the origin at t = 0",
        ),
        "diffraction_transfer_matrix": (
            ("outgoing_wave", "incoming_wave"),
            model.diffraction,
            "1",
            "D: scattered = D incoming",
        ),
        "force_transfer_matrix": (
            ("influenced_dof", "incoming_wave"),
            model.force,
            "N m-1",
            "G: force = G incoming",
        ),
        "radiation_matrix": (
            ("outgoing_wave", "radiating_dof"),
            model.radiation,
            "1",
            "R: radiated = R displacement",
        ),
    }
    return {name: _variable(("omega", *dims), *rest) for name, (dims, *rest) in described.items()}


def _coordinates(model: DeviceModel) -> dict[str, Any]:
    omega, motions = model.frequencies_rad_s, _motion_names(model)
    k = wavenumbers(omega, model.depths_m, model.water.gravity_m_s2)
    depth_mode, place = np.divmod(np.arange(model.wave_count), 2 * model.max_order + 1)
    travel = "direction of travel, anticlockwise from the hull's +x axis"
    coordinates: dict[str, Any] = {
        "omega": _variable(("omega",), omega, "rad s-1", "angular frequency"),
        "period": _variable(("omega",), 2 * np.pi / omega, "s", "wave period"),
        "wavenumber": _variable(("omega",), k, "rad m-1", "progressive wavenumber k"),
        "partial_wave_depth": _variable(("omega",), model.depths_m, "m", "depth h of the waves"),
        "wave_direction": _variable(("wave_direction",), _TRAVEL_DEG, "degree", travel),
        "influenced_dof": motions,
        "radiating_dof": motions,
        "complex": ["re", "im"],
    }
    for way in ("incoming", "outgoing"):
        dims, orders = (f"{way}_wave",), place - model.max_order
        coordinates[f"{way}_depth_mode"] = _variable(dims, depth_mode, "1", "l; 0 is progressive")
        coordinates[f"{way}_order"] = _variable(dims, orders, "1", "angular order m")
    if model.modes:
        centres = [np.zeros(3) if mode.centre_m is None else mode.centre_m for mode in model.modes]
        about = "the point that a rotation is about; 0 for a translation"
        coordinates["axis"] = ["x", "y", "z"]
        coordinates["rotation_centre"] = _variable(("radiating_dof", "axis"), centres, "m", about)
    return coordinates


def _variable(dims: tuple[str, ...], values: Any, units: str, long_name: str) -> tuple[Any, ...]:
    if np.iscomplexobj(values):
        dims, values = (*dims, "complex"), np.stack([values.real, values.imag], axis=-1)
    return dims, values, {"units": units, "long_name": long_name}


def _motion_names(model: DeviceModel) -> list[str]:
    names = [
        mode.motion if mode.body is None else f"body{mode.body + 1}.{mode.motion}"
        for mode in model.modes
    ]
    return names or [f"motion{number + 1}" for number in range(model.motion_count)]


def _attributes(model: DeviceModel) -> dict[str, Any]:
    findings = (f"{found.severity}: {found.code}: {found.message}" for found in model.findings)
    return {
        "title": "Hydrodynamics of one wave energy converter",
        "source": f"wavefarm {version('wavefarm')}",
        "device_model_id": model.id,
        "water_depth_m": model.water.depth_m,
        "water_density_kg_m3": model.water.density_kg_m3,
        "gravity_m_s2": model.water.gravity_m_s2,
        "radius_m": model.radius_m,
        "panel_count": model.panel_count,
        "findings": "\n".join(findings),
        **_CONVENTIONS,
    }
