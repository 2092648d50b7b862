"""The columns that tables and arrays share, and their units."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from wavefarm.files.places.projection import to_degrees
from wavefarm.model.physics.seas import Seas
from wavefarm.model.results.loads import Amplitudes, PtoLoads
from wavefarm.model.results.score import Score
from wavefarm.model.value import Reals, Value
from wavefarm.report.notebook.subject import Subject

# By how a name ends, in the spelling of the CF conventions. The first that fits counts.
_UNITS = {
    "_w_m": "W m-1",
    "_rad_s": "rad s-1",
    "_wh": "W h",
    "_w": "W",
    "_m2": "m2",
    "_m": "m",
    "_s": "s",
    "longitude_deg": "degrees_east",
    "latitude_deg": "degrees_north",
    "_deg": "degree",
    **dict.fromkeys(("_factor", "_ratios", "probability", "_error", "gain"), "1"),
}
# Of a translation, and of a rotation.
_PTO_UNITS = {
    "stroke": ("m", "rad"),
    "velocity": ("m s-1", "rad s-1"),
    "force": ("N", "N m"),
    "damping": ("N s m-1", "N m s rad-1"),
    "stiffness": ("N m-1", "N m rad-1"),
}


def unit_of(name: str, loads: tuple[PtoLoads, ...] = ()) -> str | None:
    """None for a count, a label or money. PTOs of both kinds give two units, as "m or rad"."""
    if units := _PTO_UNITS.get(name.rpartition("_")[2]):
        kinds = sorted({pto.is_rotation for pto in loads})
        return " or ".join(units[is_rotation] for is_rotation in kinds) or None
    if name.endswith("within_error"):
        return None
    return next((unit for ending, unit in _UNITS.items() if name.endswith(ending)), None)


def scalars_of(value: Value) -> dict[str, Any]:
    """Its fields that are one number or one text."""
    return {key: field for key, field in value if isinstance(field, int | float | str)}


def score_columns(score: Score) -> dict[str, Reals]:
    powers_w = score.device_powers_w
    columns = {"mean_power_w": powers_w, "q_factor": powers_w / score.isolated_power_w}
    if score.gradient_w_m is not None:
        columns["gradient_x_w_m"], columns["gradient_y_w_m"] = score.gradient_w_m.T
    return columns


def place_columns(subject: Subject) -> dict[str, Reals]:
    layout = subject.evaluation.layout
    columns = {"x_m": layout[:, 0], "y_m": layout[:, 1]}
    if subject.case and subject.case.projection:
        degrees = to_degrees(subject.case.projection, layout)
        columns["longitude_deg"], columns["latitude_deg"] = degrees.T
    return columns


def device_columns(subject: Subject) -> dict[str, Reals]:
    devices = subject.evaluation.devices
    return {
        key: np.array([getattr(device, key) for device in devices])
        for key in ("mean_power_w", "q_factor")
    }


def sea_columns(seas: Seas) -> dict[str, Reals]:
    keys = ("hs_m", "tp_s", "te_s", "coming_from_deg", "probability")
    return {key: getattr(seas, key) for key in keys}


def load_columns(subject: Subject) -> dict[str, Reals]:
    """Each is (N, P), by device and PTO."""
    by_pto: dict[str, list[Reals]] = {}
    for pto in subject.evaluation.loads:
        for kind, amplitudes in _amplitudes(pto):
            by_pto.setdefault(f"significant_{kind}", []).append(amplitudes.significant)
            by_pto.setdefault(f"largest_{kind}", []).append(amplitudes.largest)
    return {name: np.column_stack(values) for name, values in by_pto.items()}


def device_numbers(count: int) -> np.ndarray:
    """From 1, as in the report and in layout.csv."""
    return np.arange(1, count + 1)


def _amplitudes(pto: PtoLoads) -> Iterator[tuple[str, Amplitudes]]:
    return ((key, field) for key, field in pto if isinstance(field, Amplitudes))
