"""Points that come with names on their coordinates, as a DataFrame's do, are read by those names.

Tables are known by what they offer, so that no table library is imported here.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel

from wavefarm.model.errors import InputError

_SPELLINGS = {"x_m": "x|east|easting", "y_m": "y|north|northing", "z_m": "z"}
_METRES = ("m", "metre", "metres", "meter", "meters")
_MAX_NAMES_SHOWN = 8

Columns = list[tuple[Any, Any]]  # each one's name and its cells


def named_coordinates(points: Any, dimensions: int) -> Columns | None:
    """The columns for x, y and, in three dimensions, z. None where the columns have no names."""
    columns = _columns(points)
    if columns is None or [name for name, _ in columns] == list(range(dimensions)):
        return None
    wanted = list(_SPELLINGS)[:dimensions]
    chosen = [_column_for(axis, columns, wanted) for axis in wanted]
    if len({getattr(cells, "dims", None) for _, cells in chosen}) > 1:
        raise InputError("", "is a grid, not a list of points: its x and y have other dimensions")
    if settings := [name for name, _ in columns if re.match("pto_(damp|stiff)", _key(name))]:
        raise InputError(
            "",
            f"has the column {settings[0]}, but positions carry no PTO settings. Give the "
            "positions alone, and the settings as pto=, such as a study's result.best.pto",
        )
    return chosen


def _columns(points: Any) -> Columns | None:
    if isinstance(points, np.ndarray):
        names = points.dtype.names
        return None if names is None else [(name, points[name]) for name in names]
    if isinstance(points, list | tuple):
        return _columns_of_rows(points)
    if hasattr(points, "data_vars"):  # an xarray Dataset, whose coordinates count too
        return list(points.variables.items())
    if hasattr(points, "dims"):  # an xarray DataArray
        return _columns_of_array(points)
    if isinstance(points, Mapping):
        return list(points.items())
    if hasattr(points, "columns") and hasattr(points, "items"):  # pandas, where names may repeat
        return list(points.items())
    names = getattr(points, "column_names", getattr(points, "columns", None))  # Arrow, Polars
    return None if names is None else [(name, points[name]) for name in names]


def _columns_of_array(array: Any) -> Columns | None:
    """Along the last dimension that is labelled in words, unless those name the points."""
    for dimension in reversed(array.dims):
        labels = array[dimension].values.tolist()
        is_last = dimension == array.dims[-1]
        if any(isinstance(label, str) and (is_last or _axis_of(label)) for label in labels):
            return [(label, array.isel({dimension: at})) for at, label in enumerate(labels)]
    return None


def _columns_of_rows(rows: list[Any] | tuple[Any, ...]) -> Columns | None:
    named = [_named_row(row) for row in rows]
    if not any(named):
        return None
    if not all(named):
        raise InputError("", "mixes points that name their coordinates with points that do not")
    names = dict.fromkeys(name for row in named for name in row)
    return [(name, [row.get(name) for row in named]) for name in names]


def _named_row(row: Any) -> dict[Any, Any]:
    """Empty for a plain pair of numbers."""
    if isinstance(row, tuple):
        return dict(zip(getattr(row, "_fields", ()), row, strict=False))
    if isinstance(row, np.void):
        return {name: row[name] for name in row.dtype.names or ()}
    return dict(row) if isinstance(row, BaseModel) or hasattr(row, "keys") else {}


def _column_for(axis: str, columns: Columns, wanted: list[str]) -> tuple[Any, Any]:
    fitting = [column for column in columns if _key(column[0]) == axis]
    fitting = fitting or [column for column in columns if _axis_of(column[0]) == axis]
    if len(fitting) > 1:
        raise InputError("", f"its columns {_listed(fitting)} could each be {axis}; keep one")
    if not fitting:
        remedy = f"Name them {', '.join(wanted[:-1])} and {wanted[-1]}, in metres"
        if any(re.match("(lon|lng|lat)", _key(name)) for name, _ in columns):
            remedy = "For degrees, save it as CSV and read that with load_layout(path, case)"
        raise InputError("", f"has no column {axis}, only {_listed(columns) or 'none'}. {remedy}")
    name, cells = fitting[0]
    unit = getattr(cells, "attrs", {}).get("units", "m")
    if isinstance(unit, str) and unit not in _METRES:
        raise InputError(str(name), f"must be in metres, but its units are {unit[:40]!r}")
    return name, cells


def _axis_of(name: Any) -> str | None:
    fitting = (
        axis for axis, words in _SPELLINGS.items() if re.fullmatch(f"({words})(_m)?", _key(name))
    )
    return next(fitting, None)


def _key(name: Any) -> str:
    """East (m) becomes east_m."""
    return re.sub(r"[\W_]+", "_", str(name).lower()).strip("_")


def _listed(columns: Columns) -> str:
    names = ", ".join(f"{name!r:.40}" for name, _ in columns[:_MAX_NAMES_SHOWN])
    return names + (" and more" if len(columns) > _MAX_NAMES_SHOWN else "")
