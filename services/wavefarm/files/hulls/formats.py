"""Telling a hull file's format from its content, and only then from its name."""

from collections.abc import Callable
from itertools import chain, islice
from pathlib import Path

from wavefarm.files.hulls import gdf, gmsh, nemoh, stl
from wavefarm.files.hulls.gmsh_binary import is_binary_gmsh, read_binary_gmsh
from wavefarm.files.hulls.hydrostar import read_hydrostar
from wavefarm.files.hulls.parsing import HullFile, Line, lines_of
from wavefarm.files.text import FilePath, decode, read_bytes
from wavefarm.model.errors import InputError

_Reader = Callable[[list[Line]], HullFile]

_FORMATS = "WAMIT GDF, NEMOH, STL, Gmsh or HydroStar"
_BY_KEYWORD: dict[str, _Reader] = {
    "$meshformat": gmsh.read_gmsh,
    "endcoordinates": read_hydrostar,
}
_BY_SUFFIX: dict[str, _Reader] = {
    ".gdf": gdf.read_gdf,
    ".dat": nemoh.read_nemoh,
    ".mar": nemoh.read_nemoh,
    ".hst": read_hydrostar,
}
_CAD_SUFFIXES = (".step", ".stp", ".iges", ".igs", ".3dm", ".sldprt", ".obj", ".ply", ".geo")


def parse_hull(path: FilePath) -> HullFile:
    content = read_bytes(path)
    suffix = Path(str(path).lower().removesuffix(".gz")).suffix
    if stl.is_binary_stl(content):
        return stl.read_binary_stl(content)
    if is_binary_gmsh(content):
        return read_binary_gmsh(content)
    if suffix in _CAD_SUFFIXES:
        raise InputError("", f"is a {suffix} file, which is not read; export the hull as STL")
    try:
        text = decode(content, str(path))
    except InputError:
        if suffix == ".stl" and b"\0" in content:
            raise stl.damaged_binary_stl(content) from None
        raise
    rest = lines_of(text)
    lines = list(islice(rest, 30))
    # STL files are the long ones, so their lines are not all kept.
    if any(line.words[:2] == ["outer", "loop"] for line in lines):
        return stl.read_text_stl(chain(lines, rest))
    lines += rest
    return _reader(lines, suffix)(lines)


def _reader(lines: list[Line], suffix: str) -> _Reader:
    if gdf.header_start(lines) is not None:
        return gdf.read_gdf
    if nemoh.header_start(lines) is not None:
        return nemoh.read_nemoh
    for line in lines:
        if reader := _BY_KEYWORD.get(line.words[0]):
            return reader
    if _is_stiffness_table(lines):
        raise InputError(
            "",
            "is WAMIT's table of hydrostatic stiffness, not a mesh: it shares the extension .hst "
            "with HydroStar's meshes. Give the .gdf file of the same WAMIT run",
        )
    if lines and suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    raise InputError("", f"holds no mesh in a known format; export the hull as {_FORMATS}")


def _is_stiffness_table(lines: list[Line]) -> bool:
    """Rows of i, j and C(i, j), under a title or not."""
    rows = [numbers for line in lines[:8] if (numbers := line.leading_numbers())][:3]
    return [(len(row), row[:2]) for row in rows] == [(3, [1, 1]), (3, [1, 2]), (3, [1, 3])]
