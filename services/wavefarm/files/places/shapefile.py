"""Esri shapefiles, loose or zipped. Only the .shp and the .prj are needed."""

import io
import warnings
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely

from wavefarm.files.places.shapes import Shapes, add_geometries
from wavefarm.files.text import check_size, decode, read_text
from wavefarm.model.errors import InputError
from wavefarm.model.value import Reals

SHAPEFILE_MARK = b"\x00\x00\x27\x0a"


def loose_shapefile(path: Path, content: bytes) -> Shapes:
    beside = (path.with_suffix(suffix) for suffix in (".prj", ".PRJ"))
    return _shapes(content, next((read_text(prj) for prj in beside if prj.is_file()), None))


def zipped_shapefile(content: bytes) -> Shapes | None:
    """None where the archive holds no shapefile, as a workbook does not."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = {
            member.filename.lower(): member
            for member in archive.filelist
            if not PurePosixPath(member.filename).name.startswith("._")  # macOS's own files
        }
        layers = [name for name in members if name.endswith(".shp")]
        if not layers:
            return None
        if len(layers) > 1:
            raise InputError(
                "", f"holds {', '.join(layers[:9])}; unpack it and name the one to read"
            )
        shp, prj = members[layers[0]], members.get(layers[0].removesuffix("shp") + "prj")
        check_size(shp.file_size + (prj.file_size if prj else 0), "")
        return _shapes(archive.read(shp), decode(archive.read(prj), prj.filename) if prj else None)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, OSError, EOFError, ValueError):
        raise InputError("", "is a damaged or password-protected zip archive") from None


def _shapes(content: bytes, crs: str | None) -> Shapes:
    import shapefile

    try:
        if 2 * int.from_bytes(content[24:28], "big") > len(content):
            raise EOFError
        with warnings.catch_warnings(action="ignore"):
            records = shapefile.Reader(shp=io.BytesIO(content)).iterShapes()
            geometries = [
                (f"record {number}", _geometry(shape))
                for number, shape in enumerate(records, start=1)
                if shape is not None and shape.shapeType != shapefile.NULL
            ]
    except Exception:  # pyshp lets through whatever unpacking a wrong record raises
        raise InputError("", "is a damaged or cut-off shapefile; export it again") from None
    return add_geometries(Shapes("shapefile", crs), geometries)


def _geometry(shape: Any) -> dict[str, Any]:
    points = np.array([point[:2] for point in shape.points], dtype=float).reshape(-1, 2)
    if "POINT" in shape.shapeTypeName:
        heights = getattr(shape, "z", [np.nan] * len(points))
        return {"type": "MultiPoint", "coordinates": np.column_stack([points, heights]).tolist()}
    parts = np.split(points, shape.parts[1:])
    if "POLYGON" in shape.shapeTypeName:
        return {"type": "MultiPolygon", "coordinates": _nested(parts)}
    return {"type": "MultiLineString", "coordinates": [part.tolist() for part in parts]}


def _nested(rings: list[Reals]) -> list[list[Any]]:
    """Holes are found by what lies in what, since writers often get the winding wrong."""
    areas = [shapely.Polygon(ring) for ring in rings]
    around: list[list[int]] = [[] for _ in rings]
    for inner, outer in shapely.STRtree(areas).query(areas).T:
        is_larger = areas[outer].area > areas[inner].area
        if is_larger and shapely.intersects_xy(areas[outer], *rings[inner].T).all():
            around[inner].append(outer)
    polygons = {n: [ring.tolist()] for n, ring in enumerate(rings) if len(around[n]) % 2 == 0}
    for n in sorted(set(range(len(rings))) - polygons.keys()):
        polygons[min(around[n], key=lambda outer: areas[outer].area)].append(rings[n].tolist())
    return list(polygons.values())
