"""Well-known text, alone or in the cells of a table."""

import re
import warnings

import shapely
from shapely.geometry import mapping

from wavefarm.files.places.shapes import Shapes, add_geometries
from wavefarm.model.errors import InputError

_START = re.compile(
    r"\b(?:MULTI|CURVE)?(?:POLYGON|POINT|LINESTRING|CIRCULARSTRING)\s*(?:ZM|Z|M)?\s*\([\s(]*[-+.\d]",
    re.IGNORECASE,
)


def is_wkt(text: str) -> bool:
    return any(
        re.match(r"\S*\s+[-+.\d]", text[one.end() : one.end() + 60])
        for one in _START.finditer(text[:20_000])
    )


def wkt_shapes(text: str) -> Shapes:
    text = re.sub(r"(?m)^[ \t]*#.*$", "", text)
    geometries, end, line = [], 0, 1
    while start := _START.search(text, end):
        line += text.count("\n", end, start.start())
        end = _closing(text, start.start())
        try:
            with warnings.catch_warnings(action="ignore"):
                geometry = shapely.from_wkt(text[start.start() : end], on_invalid="raise")
        except (shapely.errors.ShapelyError, NotImplementedError) as error:
            cause = str(error).partition("Exception: ")[2] or str(error)
            raise InputError(f"line {line}", f"is not valid WKT: {cause.strip()[:200]}") from None
        geometries.append((f"line {line}", mapping(geometry)))
        line += text.count("\n", start.start(), end)
    codes = set(re.findall(r"(?i)SRID\s*=\s*(\d+)", text))
    if len(codes) > 1:
        raise InputError("", f"mixes the coordinate systems {', '.join(sorted(codes))}; use one")
    return add_geometries(Shapes("WKT", f"EPSG:{codes.pop()}" if codes else None), geometries)


def _closing(text: str, start: int) -> int:
    """Just after the bracket that ends the geometry."""
    depth = 0
    for bracket in re.compile(r"[()]").finditer(text, start):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0 or depth > 3:
            return bracket.end()
    return len(text)
