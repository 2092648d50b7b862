"""HydroStar's .hst: keywords, then blocks of COORDINATES and PANEL."""

from collections.abc import Iterator

import numpy as np

from wavefarm.files.hulls.parsing import HullFile, Line, Numbered, cut_short
from wavefarm.model.finding import Finding

_MIRRORS = {0: "", 1: "y", 2: "xy"}
# These leave the panels as they are.
_DESCRIPTIVE = ("project", "user", "reflength", "rho", "refpoint", "refwave", "nbbody")


def read_hydrostar(lines: list[Line]) -> HullFile:
    mesh, rest = Numbered(), iter(lines)
    mirror, gravity = "", None
    names: list[int] = []
    hull_ranges, unknown = [], []
    for line in rest:
        keyword = line.words[0].rstrip(":")
        values = Line(line.number, [word for word in line.words[1:] if word not in ":="])
        if keyword == "endfile":
            break
        if keyword == "coordinates":
            _read_vertices(rest, mesh)
        elif keyword in ("panel", "panels"):
            _read_panels(line, rest, mesh, names)
        elif keyword in ("symmetry", "symmetry_body"):
            flag = values.integers("a symmetry flag", 1, 2)[-1]
            if flag not in _MIRRORS:
                raise line.fault("expected a symmetry of 0, 1 or 2")
            mirror = _MIRRORS[flag]
        elif keyword == "gravity":
            gravity = values.numbers("the acceleration of gravity", 1)[0]
        elif keyword in ("numpanel", "numfhull"):
            hull_ranges.append(values.integers("a body and its first and last panel", 3)[1:])
        elif keyword == "zfsurface":
            if values.numbers("the height of the free surface", 1) != [0]:
                raise line.fault("expected a free surface at z = 0. Set 0, and use offset_m")
        elif keyword == "nbbody" and values.integers("the number of bodies", 1) != [1]:
            raise line.fault("expected one body. Put each in its own file, under device.bodies")
        elif line.leading_numbers():
            raise line.fault("expected a keyword")
        elif not keyword.startswith(_DESCRIPTIVE):
            unknown.append(keyword.upper()[:30])
    surface = mesh.surface()
    if hull_ranges:
        # The other panels are those of tanks, decks and the free surface.
        name = np.array(names)
        surface = surface.only(np.any([(a <= name) & (name <= b) for a, b in hull_ranges], axis=0))
    return HullFile("HydroStar", surface, mirror, gravity, findings=_passed_over(unknown))


def _passed_over(keywords: list[str]) -> tuple[Finding, ...]:
    if not keywords:
        return ()
    message = f"These keywords were passed over: {', '.join(sorted(set(keywords))[:10])}."
    return (Finding(code="keywords_ignored", message=message, severity="note"),)


def _block(rest: Iterator[Line], end: str) -> Iterator[Line]:
    for line in rest:
        if "".join(line.words[:2]).startswith(end.lower()):
            return
        yield line
    raise cut_short(end)


def _read_vertices(rest: Iterator[Line], mesh: Numbered) -> None:
    width = (3, 4)
    for line in _block(rest, "ENDCOORDINATES"):
        numbers = line.numbers("a vertex's number, x, y and z, as on the lines before", *width)
        width = (len(numbers), len(numbers))
        name = numbers[0] if len(numbers) == 4 else mesh.vertex_count + 1
        mesh.add_vertex(line, name, numbers[-3:])


def _read_panels(header: Line, rest: Iterator[Line], mesh: Numbered, names: list[int]) -> None:
    """Type 1 starts each line with the panel's own number."""
    kind = "".join(header.words[1:]).removeprefix("type") or "0"
    if kind not in ("0", "1"):
        raise header.fault("expected PANEL TYPE 0 or 1")
    first = int(kind)
    for line in _block(rest, "ENDPANEL"):
        numbers = line.integers(f"a panel of type {kind}", first + 3, first + 4)
        names.append(numbers[0] if first else len(names) + 1)
        mesh.add_face(line, numbers[first:])
