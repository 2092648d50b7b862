"""What every kind of site, layout and bathymetry file is first read into."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.value import Reals

METRES = "metres"
DEGREES = "degrees"

_LARGEST_COORDINATE = 1e15


@dataclass
class Shapes:
    """Polygons and points in the file's own coordinates, with east before north."""

    format: str
    crs: str | None = None  # as declared: METRES, DEGREES, or anything that pyproj knows
    polygons: list[list[Reals]] = field(default_factory=list)  # outer ring, then holes; (n, 2)
    points: Reals = field(default_factory=lambda: np.zeros((0, 2)))  # (P, 2)
    z: Reals | None = None  # (P,), m; NaN where missing
    z_is_depth: bool | None = None  # whether positive is down, where the file says
    ring_ids: list[tuple[str, str]] | None = None  # each point's part and ring, in a table
    points_m: Reals | None = None  # (P, 2), where the file gives metres as well as degrees
    findings: list[Finding] = field(default_factory=list)


def add_geometries(shapes: Shapes, geometries: list[tuple[str, Any]]) -> Shapes:
    """Add GeoJSON geometries, each with its place in the file. A closed line is a polygon."""
    found: dict[str, list] = {"point": [], "linestring": [], "polygon": []}
    for place, geometry in geometries:
        kind = str(geometry.get("type")).lower()
        members = geometry.get("coordinates")
        if kind.removeprefix("multi") not in found or not isinstance(members, list | tuple):
            raise InputError(place, "must be a Polygon, LineString or Point, with coordinates")
        for member in members if kind.startswith("multi") else [members]:
            if not isinstance(member, list | tuple):
                raise InputError(place, f"is not nested as a {geometry['type']} must be")
            if member:
                found[kind.removeprefix("multi")].append((place, member))
    lines = [_positions(line, place)[:, :2] for place, line in found["linestring"]]
    closed = [line for line in lines if len(line) > 3 and (line[0] == line[-1]).all()]
    shapes.polygons = [
        [_positions(ring, place)[:, :2] for ring in rings] for place, rings in found["polygon"]
    ] or [[line] for line in closed]
    if found["point"]:
        points = np.vstack([_positions([point], place) for place, point in found["point"]])
        shapes.points = points[:, :2]
        shapes.z = None if np.isnan(points[:, 2]).all() else points[:, 2]
    if left_out := len(lines) - (0 if found["polygon"] else len(closed)):
        message = f"Lines enclose no area here, so {left_out} are left out."
        shapes.findings.append(Finding(code="lines_ignored", message=message))
    return shapes


def _positions(raw: Any, place: str) -> Reals:
    """(n, 3), with NaN where there is no z."""
    positions = np.full((len(raw) if isinstance(raw, list | tuple) else 0, 3), np.nan)
    if len(positions) == 0:
        raise InputError(place, "has a ring that is not a list of positions")
    for number, position in enumerate(raw):
        try:
            if isinstance(position, str) or any(isinstance(part, bool) for part in position):
                raise TypeError
            positions[number, : min(len(position), 3)] = position[:3]
        except (TypeError, ValueError, OverflowError, KeyError):
            positions[number] = np.nan
    wrong = ~(np.abs(positions[:, :2]) < _LARGEST_COORDINATE).all(axis=1)
    if wrong.any():
        shown = str(raw[wrong.argmax()])[:60]
        raise InputError(place, f"position {wrong.argmax() + 1} must be two numbers, not {shown}")
    return positions
