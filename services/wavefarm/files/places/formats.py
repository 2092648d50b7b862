"""Tell which kind of site, layout or bathymetry file this is, by its content."""

import re
from pathlib import Path

from wavefarm.files.places.geojson import json_shapes
from wavefarm.files.places.point_table import table_shapes
from wavefarm.files.places.shapefile import SHAPEFILE_MARK, loose_shapefile, zipped_shapefile
from wavefarm.files.places.shapes import Shapes
from wavefarm.files.places.wkt import is_wkt, wkt_shapes
from wavefarm.files.tables.delimited import plain
from wavefarm.files.tables.reading import only_sheet, read_tables, refuse_binary, search_sheets
from wavefarm.files.text import ZIP_MARK, FilePath, decode, read_bytes
from wavefarm.model.errors import InputError

_FORMATS = "GeoJSON, WKT, a shapefile, or a table headed x_m and y_m, or longitude and latitude"


def read_shapes(path: FilePath, sheet: str | None = None, wants_z: bool = False) -> Shapes:
    content = read_bytes(path)
    if Path(path).suffix.lower() in (".shx", ".dbf", ".prj"):
        raise InputError("", "is only a part of a shapefile; name the .shp beside it")
    if content.startswith(SHAPEFILE_MARK):
        return loose_shapefile(Path(path), content)
    refuse_binary(content)
    if content.startswith(ZIP_MARK):
        shapes = zipped_shapefile(content)
    else:
        shapes = _geometry_text(decode(content, ""))
    if shapes is not None:
        return shapes
    found = search_sheets(read_tables(content, sheet), lambda one: table_shapes(one, wants_z))
    if not found:
        raise InputError("", f"holds no coordinates; give {_FORMATS}")
    return only_sheet(found)


def _geometry_text(text: str) -> Shapes | None:
    text = re.sub(r"(?m)^[ \t]*//.*$", "", text.replace("\xa0", " "))
    if re.match(r'\s*(?:\{|\[\s*[\[{"])', text) or '"coordinates"' in text[:5000]:
        return json_shapes(text)
    if text.lstrip().startswith("<"):
        raise InputError("", f"is XML, such as KML or GML, which cannot be read; give {_FORMATS}")
    text = plain(text)
    return wkt_shapes(text) if is_wkt(text) else None
