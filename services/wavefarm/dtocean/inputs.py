"""DTOcean's inputs, under its names and in the order of its arguments."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, dataclass, fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from wavefarm.files.text import FilePath
from wavefarm.model.errors import InputError
from wavefarm.model.value import Reals, checked_array


@dataclass
class WP2_SiteData:
    """The site. x is east and y is north, in metres. Alpha, Beta and BR are for tidal devices."""

    LeaseArea: ArrayLike
    NogoAreas: Sequence[ArrayLike] | None
    MeteoceanConditions: Mapping[str, Any]
    Alpha: Any
    Beta: Any
    Main_Direction: ArrayLike | None
    Bathymetry: ArrayLike
    BR: Any
    electrical_connection_point: ArrayLike
    boundary_padding: float | None = None


@dataclass
class WP2_MachineData:
    """The device and the array. lCS, Clen, Float_flag and tidal_* play no part for waves."""

    Type: str
    lCS: Any
    Clen: Any
    YawAngle: float
    Float_flag: bool
    InstalDepth: Sequence[float] | None
    MinDist: Sequence[float]
    OpThreshold: float
    UserArray: Mapping[str, Any]
    RatedPowerArray: float
    RatedPowerDevice: float
    UserOutputTable: Mapping[str, Mapping[str, Any]] | None = None
    wave_data_folder: FilePath | None = None
    tidal_power_curve: Any = None
    tidal_thrust_curve: Any = None
    tidal_velocity_curve: Any = None
    tidal_cutinout: Any = None
    tidal_bidirectional: Any = None
    tidal_data_folder: Any = None


class WP2input:
    """A machine and a site: ours, DTOcean's own, or any objects with the same attributes."""

    def __init__(
        self, MachineData: Any, SiteData: Any, debug: bool = False, debug_plot: bool = False
    ) -> None:
        self.M_data = _read_as(WP2_MachineData, MachineData, "MachineData")
        self.S_data = _read_as(WP2_SiteData, SiteData, "SiteData")
        if hasattr(SiteData, "_LeaseArea"):
            # DTOcean's own WP2input has padded this lease, and turned B into radians from east.
            seas = self.S_data.MeteoceanConditions
            bearings = np.round(90 - np.degrees(np.asarray(seas["B"], dtype=float)), 9) % 360
            self.S_data.MeteoceanConditions = {**seas, "B": bearings}
            self.S_data.LeaseArea = SiteData._LeaseArea


_Data = TypeVar("_Data", WP2_MachineData, WP2_SiteData)
# DTOcean keeps these two arguments under other names.
_ATTRIBUTES = {"OpThreshold": "OptThreshold", "Float_flag": "Floatflag"}
_UNUSED = ("Alpha", "Beta", "BR", "lCS", "Clen", "Float_flag")


def _read_as(kind: type[_Data], given: Any, argument: str) -> _Data:
    values: dict[str, Any] = {}
    for field in fields(kind):
        default = None if field.name in _UNUSED else field.default
        value = getattr(given, field.name, default)
        values[field.name] = getattr(given, _ATTRIBUTES.get(field.name, field.name), value)
        if values[field.name] is MISSING:
            cause = (
                f"has no {field.name}; it must be a {kind.__name__}, and the machine comes first"
            )
            raise InputError(argument, cause)
    return kind(**values)


@contextmanager
def named(field: str) -> Iterator[None]:
    """Give the errors raised inside DTOcean's name for the input, in place of ours."""
    try:
        yield
    except InputError as error:
        raise type(error)(field, error.cause) from None


def numbers(raw: Any, field: str, *shape: int | None) -> Reals:
    with named(field):
        return checked_array(raw, np.float64, shape)


def number(raw: Any, field: str) -> float:
    if not isinstance(raw, int | float | np.number | np.ndarray) or np.size(raw) != 1:
        raise InputError(field, f"must be one number, but is {raw!r:.60}")
    return float(numbers(np.squeeze(raw), field))


def entry(mapping: Any, key: str, field: str) -> Any:
    if not isinstance(mapping, Mapping) or key not in mapping:
        raise InputError(field, f"must be a dict with the key '{key}'")
    return mapping[key]


def floats(raw: Any, field: str) -> Reals:
    """An array of any shape, in which NaN and infinity have a meaning."""
    try:
        return np.array(raw, dtype=float)
    except (TypeError, ValueError):
        raise InputError(field, "must be an array of numbers") from None
