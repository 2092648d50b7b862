"""Where bodies touch, as a float does round its spar, no water reaches either of them."""

from collections.abc import Callable, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from wavefarm.hydrodynamics.panels import Panels
from wavefarm.model.errors import InputError
from wavefarm.model.value import Reals

Mask = NDArray[np.bool_]

# A gap under this share of a panel counts as closed. Two facetings of one wall differ by as much.
_CLOSED_GAP = 0.06
_HALVINGS = 5
_INSET = 0.02
# Level, so that it cannot leave by the waterplane or the sea bed, and along no likely edge.
_RAY = np.array([np.cos(0.4321), np.sin(0.4321), 0.0])
_ACROSS_RAY = np.array([[-_RAY[1], _RAY[0], 0.0], [0.0, 0.0, 1.0]]).T


class _Solid:
    """The inside of one hull."""

    def __init__(self, panels: Panels) -> None:
        self._panels = panels[np.abs(panels.normals @ _RAY) > 1e-9]
        self._shadows = shapely.STRtree(shapely.polygons(self._panels.corners @ _ACROSS_RAY))
        self._nudge = 1.2345e-7 * np.abs(panels.corners).max()

    def holds(self, points: Reals) -> Mask:
        """Whether a ray from each point leaves the hull more often than it enters."""
        points = np.minimum(points, [np.inf, np.inf, 0]) - [0, 0, self._nudge]
        point, panel = self._shadows.query(shapely.points(points @ _ACROSS_RAY), "intersects")
        normals = self._panels.normals[panel]
        facing = normals @ _RAY
        ahead = np.einsum("pi,pi->p", self._panels.centres[panel] - points[point], normals) / facing
        return np.bincount(point, np.sign(facing) * (ahead > 0), len(points)) > 0


def split_by_contact(bodies: Sequence[Panels]) -> tuple[Panels, Panels]:
    """The panels that are wet, and those that lie against another body."""
    if len(bodies) == 1:
        return bodies[0], bodies[0][np.zeros(0, dtype=np.int64)]
    solids = [_Solid(body) for body in bodies]
    gap = _CLOSED_GAP * max(float(np.median(body.longest_edges)) for body in bodies)
    _refuse_overlap(bodies, solids, gap)
    wet, dry = [], []
    for body, own in zip(bodies, solids, strict=True):
        others = [solid for solid in solids if solid is not own]

        def is_covered(points: Reals, normals: Reals, others: list[_Solid] = others) -> Mask:
            probes = (points + reach * normals for reach in (gap / 20, gap))
            return np.any([solid.holds(probe) for probe in probes for solid in others], axis=0)

        pieces = _cut_along_cover(body, is_covered)
        covered = is_covered(pieces.centres, pieces.normals)
        wet.append(pieces[~covered])
        dry.append(pieces[covered])
    return Panels.joined(wet), Panels.joined(dry)


def _refuse_overlap(bodies: Sequence[Panels], solids: Sequence[_Solid], gap: float) -> None:
    for number, (body, own) in enumerate(zip(bodies, solids, strict=True)):
        within = body.centres - gap * body.normals
        within = within[own.holds(within)]
        for other, solid in enumerate(solids):
            if solid is not own and (shared := solid.holds(within)).any():
                x, y, z = within[shared][0]
                raise InputError(
                    f"device.bodies[{number}].hull",
                    f"overlaps bodies[{other}] near ({x:.3g}, {y:.3g}, {z:.3g}) m. Bodies may "
                    "touch but not overlap: move one with offset_m, or give a float a hole for "
                    "its spar with inner_radius_m",
                )


def _cut_along_cover(panels: Panels, is_covered: Callable[[Reals, Reals], Mask]) -> Panels:
    """Halve each partly covered panel, across the direction in which its cover changes."""
    whole = []
    for _ in range(_HALVINGS):
        near_corners = panels.corners + _INSET * (panels.centres[:, None] - panels.corners)
        normals = np.repeat(panels.normals, 4, axis=0)
        covered = is_covered(near_corners.reshape(-1, 3), normals).reshape(-1, 4)
        changes = covered != np.roll(covered, -1, axis=1)  # along each side
        along_first, along_second = changes[:, ::2].any(axis=1), changes[:, 1::2].any(axis=1)
        whole.append(panels[~along_first & ~along_second])
        pieces = [
            _halved(panels[along_first & ~along_second]),
            _halved(_turned(panels[along_second & ~along_first])),
            _halved(_turned(_halved(panels[along_first & along_second]))),
        ]
        panels = Panels.joined(pieces)
    return Panels.joined([*whole, panels])


def _turned(panels: Panels) -> Panels:
    return Panels(np.roll(panels.corners, -1, axis=1), panels.body)


def _halved(panels: Panels) -> Panels:
    """Cut through the middle of the first and third sides."""
    a, b, c, d = panels.corners.transpose(1, 0, 2)
    ab, cd = (a + b) / 2, (c + d) / 2
    halves = ([a, ab, cd, d], [ab, b, c, cd])
    return Panels.joined([Panels(np.stack(half, axis=1), panels.body) for half in halves])
