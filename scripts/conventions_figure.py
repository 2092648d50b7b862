"""Draw docs/conventions.png: the axes and bearings, and the parameters of a lattice.

The devices are placed by the search's own code. The labels are drawn from the parameters that it
reports, as the manual defines them, and tests/manual checks that the two agree.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from wavefarm import Case
from wavefarm.model.physics.compass import bearing_angle, travel_angle
from wavefarm.optimiser.problem.families import FullLattice
from wavefarm.optimiser.problem.feasible_region import feasible_region_of
from wavefarm.report.style import BLUE, INK, MUTED, ORANGE, WATER

PICTURE = Path(__file__).parents[1] / "docs" / "conventions.png"

COMING_FROM_DEG = 290
_HEADING_DEG = 50
LEASE_M = ((0, 0), (520, -60), (600, 330), (80, 400))
_PLACE_IN_UNIT_BOX = (0.13, 0.24, 0.2, 0.3)


class DrawnLattice(NamedTuple):
    """Positions and steps are complex numbers, east + i·north, in metres."""

    devices: np.ndarray
    frame: np.ndarray  # the corners of the site's bounding rectangle, from the frame's origin
    origin: complex
    along_row: complex
    along_column: complex


def drawn_lattice() -> DrawnLattice:
    """A lattice of the `full` family, with the steps that its reported parameters describe."""
    sea = {"hs_m": 2, "tp_s": 8, "probability": 1}
    case = Case(
        water={"depth_m": 50},
        device={"hull": {"sphere": {"radius_m": 5}}, "dofs": [{"motion": "heave"}]},
        climate={"sea_states": [sea], "coming_from_deg": COMING_FROM_DEG},
        site={"boundary": LEASE_M, "min_spacing_m": 50},
    )
    region = feasible_region_of(case, case.site, case.device.radius_m, np.inf)
    family, box = FullLattice(region, room=100, move_origin=False), np.array([_PLACE_IN_UNIT_BOX])
    named = dict(zip(family.parameter_names, family.parameters(box)[0], strict=True))
    row_angle = travel_angle(COMING_FROM_DEG) + np.radians(named["row_angle_deg"])
    column_angle = row_angle + np.radians(named["row_column_angle_deg"])
    return DrawnLattice(
        devices=region.to_world(family.place(box).points) @ [1, 1j],
        frame=region.to_world(region.size * [[0, 0], [1, 0], [1, 1], [0, 1]]) @ [1, 1j],
        origin=named["origin_x_m"] + 1j * named["origin_y_m"],
        along_row=named["column_spacing_m"] * np.exp(1j * row_angle),
        along_column=named["row_spacing_m"] * np.exp(1j * column_angle),
    )


def _draw_bearings(ax: Axes) -> None:
    ax.set_title("Axes and bearings, seen from above", loc="left")
    for tip, name in ((1.25, "x, east"), (1.25j, "y, north")):
        _arrow(ax, 0, tip, MUTED)
        _label(ax, 1.1 * tip + (0.1 if tip.real else 0), name, MUTED)
    travel, bow = np.exp(1j * travel_angle(COMING_FROM_DEG)), bearing_angle(_HEADING_DEG)
    ax.plot(*_xy([0, -0.8 * travel]), color=BLUE, lw=0.8, ls=":")
    _arrow(ax, -1.4 * travel, -0.8 * travel, BLUE, width=2.5)
    for distance in (1.1, 1.25, 1.4):
        ax.plot(*_xy((np.array([-0.2j, 0.2j]) - distance) * travel), color=BLUE, lw=0.8)
    _label(ax, -1.15 + 0.8j, "Waves", BLUE)
    _arc(ax, 0, 0.62, np.pi / 2, -np.radians(COMING_FROM_DEG), BLUE)
    _label(ax, -0.8j, f"coming_from_deg: {COMING_FROM_DEG}", BLUE)

    forward = np.exp(1j * bow)
    hull = np.array([0.34, 0.18 + 0.13j, -0.25 + 0.13j, -0.25 - 0.13j, 0.18 - 0.13j]) * forward
    ax.add_patch(Polygon(np.transpose(_xy(hull)), facecolor="#fbe6d8", edgecolor=ORANGE))
    _arrow(ax, 0, 1.2 * forward, ORANGE)
    _label(ax, 1.2 * forward + 0.3 + 0.1j, "The hull's x,\nsurge", ORANGE)
    _arrow(ax, 0, 0.8j * forward, ORANGE)
    _label(ax, 0.8j * forward + 0.15j, "Its y,\nsway", ORANGE)
    _arc(ax, 0, 0.92, np.pi / 2, -np.radians(_HEADING_DEG), ORANGE)
    _label(ax, 0.52 + 1.08j, f"heading_deg: {_HEADING_DEG}", ORANGE)
    _label(ax, -1.15j, "z, heave, points up from the still water level.", MUTED)
    ax.set(xlim=(-1.55, 1.65), ylim=(-1.3, 1.5))


def _draw_lattice(ax: Axes) -> None:
    ax.set_title("A lattice of the family “full”", loc="left")
    devices, frame, origin, along_row, along_column = drawn_lattice()
    lease = Polygon(LEASE_M, facecolor=WATER, edgecolor=BLUE, lw=0.8)
    ax.add_patch(lease)
    ax.add_patch(Polygon(np.transpose(_xy(frame)), fill=False, edgecolor=MUTED, lw=0.6, ls="--"))
    for row in range(-6, 7):
        ends = origin + row * along_column + np.array([-10, 10]) * along_row
        ax.plot(*_xy(ends), color=MUTED, lw=0.5)[0].set_clip_path(lease)
    ax.plot(*_xy(devices), "o", color=INK, ms=5)
    ax.plot(*_xy([origin]), "o", color=INK, mfc="white", ms=5)
    _label(ax, origin - 45 - 50j, "origin_x_m,\norigin_y_m", INK)

    travel = np.exp(1j * travel_angle(COMING_FROM_DEG))
    _arrow(ax, -170 + 330j, -170 + 330j + 130 * travel, BLUE, width=2.5)
    _label(ax, -110 + 360j, "Waves", BLUE)
    node = devices[np.argmin(abs(devices - (230 + 130j)))]
    ax.plot(*_xy([node, node + 170 * travel]), color=BLUE, lw=1, ls=":")
    _arrow(ax, node, node + along_row, ORANGE, width=1.8)
    _arrow(ax, node, node + along_column, ORANGE, width=1.8)
    _label(ax, node + along_row + 30 + 30j, "column_spacing_m", ORANGE)
    _label(ax, node + along_column + 30j, "row_spacing_m", ORANGE)
    _arc(ax, node, 130, np.angle(travel), np.angle(along_row / travel), BLUE)
    _label(ax, node + 225 - 12j, "row_angle_deg", BLUE)
    _arc(ax, node, 55, np.angle(along_row), np.angle(along_column / along_row), INK)
    ax.plot(*_xy([node + 55 * np.exp(0.9j), node - 40 + 20j]), color=INK, lw=0.5)
    _label(ax, node - 175 + 20j, "row_column_angle_deg", INK)
    _label(ax, 250 - 250j, "Thin lines are rows. The dashed rectangle lies along the waves.", MUTED)
    ax.set(xlim=(-190, 700), ylim=(-280, 530))


def _xy(points: np.ndarray | list[complex]) -> tuple[np.ndarray, np.ndarray]:
    return np.real(points), np.imag(points)


def _arrow(ax: Axes, tail: complex, tip: complex, colour: str, width: float = 1.1) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (tip.real, tip.imag), (tail.real, tail.imag), arrowprops=style)


def _arc(ax: Axes, centre: complex, radius: float, start: float, turn: float, colour: str) -> None:
    """From the angle `start`, anticlockwise by `turn`, both in radians."""
    points = centre + radius * np.exp(1j * np.linspace(start, start + turn, 90))
    ax.plot(*_xy(points), color=colour, lw=1.1)
    _arrow(ax, points[-3], points[-1], colour)


def _label(ax: Axes, place: complex, text: str, colour: str) -> None:
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    ax.text(place.real, place.imag, text, color=colour, ha="center", va="center", bbox=backing)


if __name__ == "__main__":
    figure = Figure(figsize=(11, 5), layout="constrained")
    for draw, panel in zip((_draw_bearings, _draw_lattice), figure.subplots(1, 2), strict=True):
        draw(panel)
        panel.set_aspect("equal")
        panel.set_axis_off()
    figure.savefig(PICTURE, dpi=110, bbox_inches="tight")
