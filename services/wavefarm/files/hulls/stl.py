"""STL, as text or binary. The order of a facet's corners counts; its stated normal does not."""

from array import array
from collections.abc import Iterable

import numpy as np

from wavefarm.files.hulls.parsing import HullFile, Line, cut_short
from wavefarm.hydrodynamics.mesh.surface import Surface
from wavefarm.model.errors import InputError

_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def _facet_count(content: bytes) -> int:
    return int.from_bytes(content[_HEADER_BYTES - 4 : _HEADER_BYTES], "little")


def is_binary_stl(content: bytes) -> bool:
    """Told by its length, as a binary file may start with "solid" too."""
    count = _facet_count(content)
    return count > 0 and 0 <= len(content) - _HEADER_BYTES - count * _FACET.itemsize < 4


def damaged_binary_stl(content: bytes) -> InputError:
    held = max(len(content) - _HEADER_BYTES, 0) // _FACET.itemsize
    cause = f"is a binary STL that says it has {_facet_count(content):,} facets but holds {held:,}"
    return InputError("", f"{cause}; export it again")


def read_binary_stl(content: bytes) -> HullFile:
    corners = np.frombuffer(content, _FACET, _facet_count(content), _HEADER_BYTES)["corners"]
    finite = np.isfinite(corners).all(axis=(1, 2))
    if not finite.all():
        raise InputError("", f"facet {finite.argmin() + 1} has a corner that is not a number")
    return HullFile("binary STL", Surface.of_corners(corners.astype(float)))


def read_text_stl(lines: Iterable[Line]) -> HullFile:
    facets, is_ended = array("d"), False
    corners: list[list[float]] = []
    for line in lines:
        keyword = line.words[0]
        if keyword == "vertex":
            corners.append(Line(line.number, line.words[1:]).numbers("x, y and z", 3))
            is_ended = False
        elif keyword in ("endloop", "endfacet", "end") and corners:
            if len(corners) not in (3, 4):
                raise line.fault(f"expected three vertices in this facet, not {len(corners)}")
            facets.extend(corners[0] + corners[1] + corners[2] + corners[-1])
            corners = []
        elif corners:
            raise line.fault("expected a vertex or endloop")
        elif "".join(line.words[:2]).startswith("endsolid"):
            is_ended = True
    if not is_ended:
        raise cut_short("endsolid")
    return HullFile("ASCII STL", Surface.of_corners(np.array(facets).reshape(-1, 4, 3)))
