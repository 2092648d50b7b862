"""Maps: the site, a layout on it, and the waves round it."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import CenteredNorm, Normalize
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from wavefarm.files.places.projection import to_degrees
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.geometry.rules import allowed_area
from wavefarm.model.inputs.site import Polygon, Projection, Site
from wavefarm.model.physics.compass import travel_angle
from wavefarm.model.physics.seas import seas_of
from wavefarm.model.results.appraisal import Appraisal
from wavefarm.model.results.score import Evaluation, WaveField
from wavefarm.model.value import Reals
from wavefarm.report.style import BLUE, INK, MUTED, ORANGE, RED, WATER, colour_bar
from wavefarm.report.units import quantity

_MAX_NUMBERED_DEVICES = 60
_ZOOM_BELOW = 0.3  # the farm's size over the site's, under which the map shows the farm alone
_INSET = 0.24  # the share of a zoomed map's width that is kept for the whole site
_MAX_SOUNDINGS = 10_000
_ROOM = 0.16  # round the content, as a share of its size: the wave arrow stands there


def draw_site(axes: Axes, site: Site, projection: Projection | None = None) -> None:
    _set_view(axes, _view(axes, _corners(site), room=0.05), projection)
    _draw_areas(axes, site)
    if site.existing_devices_m is not None and len(site.existing_devices_m):
        axes.plot(*site.existing_devices_m.T, "s", color=INK, label="Existing device")
    _legend(axes)


def draw_layout(axes: Axes, case: Case | None, evaluation: Evaluation | None) -> None:
    """The site, its devices coloured by q, their cables, and the main direction of the waves.

    A farm that is small in its site fills the map, and an inset shows where it lies.
    """
    site, appraisal = case and case.site, evaluation and evaluation.economics
    layout = evaluation.layout if evaluation else np.empty((0, 2))
    farm = np.vstack([layout, *(cable.path_m for cable in (appraisal.cables if appraisal else ()))])
    whole = np.vstack([farm, _corners(site)]) if site else farm
    is_zoomed = len(layout) > 1 and np.ptp(farm, 0).max() < _ZOOM_BELOW * np.ptp(whole, 0).max()
    view = _view(axes, farm, _ROOM, _INSET) if is_zoomed else _view(axes, whole, _ROOM)
    _set_view(axes, view, case.projection if case else None)
    if site:
        _draw_areas(axes, site)
    if site and is_zoomed:
        _draw_locator(axes, site, farm.mean(axis=0))
    if appraisal:
        _draw_cables(axes, appraisal)
    if evaluation:
        _draw_devices(axes, evaluation, site.existing_devices_m if site else None)
    if case:
        _draw_waves(axes, seas_of(case.climate).main_coming_from_deg)
    _legend(axes)


def draw_wave_field(axes: Axes, case: Case | None, field: WaveField, layout: Reals | None) -> None:
    _set_view(
        axes, np.array([field.x_m[[0, -1]], field.y_m[[0, -1]]]), case.projection if case else None
    )
    ratios = np.ma.masked_less(field.height_ratios, 0)
    # The few points that touch a hull would flatten the colours of all the rest.
    spread = np.percentile(np.abs(ratios.compressed() - 1), 99) if ratios.count() else 0.0
    norm = CenteredNorm(1.0, max(float(spread), 0.01))
    mesh = axes.pcolormesh(field.x_m, field.y_m, ratios, cmap="RdBu_r", norm=norm, rasterized=True)
    colour_bar(axes, mesh, "Wave height over that without the farm", extend="both")
    if layout is not None:
        area = _marker_area(axes, layout) / 6
        axes.scatter(layout[:, 0], layout[:, 1], s=area, color=INK, linewidths=0)
    if case and case.site:
        axes.add_patch(PathPatch(_outline(_union(case.site.parts)), fill=False, ec=MUTED, lw=0.7))
    if case:
        _draw_waves(axes, seas_of(case.climate).main_coming_from_deg)


def _view(axes: Axes, content: Reals, room: float, inset: float = 0.0) -> Reals:
    """Limits of x and of y that fill the axes, and leave a share `inset` free at the right."""
    low, high = content.min(axis=0), content.max(axis=0)
    size = float((high - low).max()) or 100.0
    needed = np.maximum(high - low, 0.4 * size) + 2 * room * size
    box, free = axes.bbox.size, np.array([1 - inset, 1.0])
    spans = box * (needed / (box * free)).max()
    start = (low + high - spans * free) / 2
    return np.column_stack([start, start + spans])


def _set_view(axes: Axes, view: Reals, projection: Projection | None) -> None:
    axes.set(aspect="equal", xlabel="East, m", ylabel="North, m", xlim=view[0], ylim=view[1])
    axes.spines[:].set_visible(True)
    steps = [1, 2, 5, 10]
    axes.xaxis.set_major_locator(MaxNLocator(4 if abs(view[0, 0]) > 1e5 else 6, steps=steps))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=steps))
    if projection is not None and projection.crs is None:
        _label_in_degrees(axes, projection)


def _label_in_degrees(axes: Axes, projection: Projection) -> None:
    """Mark round longitudes along the bottom edge and latitudes along the left, with a scale."""
    corner = np.array([axes.get_xlim()[0], axes.get_ylim()[0]])
    for column, axis in enumerate((axes.xaxis, axes.yaxis)):
        edge = np.tile(corner, (20, 1))
        edge[:, column] = np.linspace(*axis.get_view_interval(), 20)
        degrees = np.unwrap(to_degrees(projection, edge)[:, column], period=360)
        ticks = np.array(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(degrees[0], degrees[-1]))
        ticks = ticks[(ticks >= degrees[0]) & (ticks <= degrees[-1])]
        digits = max(int(np.ceil(-np.log10(ticks[1] - ticks[0]) - 1e-6)), 0)
        labels = [f"{(tick + 180) % 360 - 180:z.{digits}f}°" for tick in ticks]
        axis.set_ticks(np.interp(ticks, degrees, edge[:, column]), labels)
        axis.set_label_text(("Longitude", "Latitude")[column])
    width = np.ptp(axes.get_xlim())
    length = max(step * 10 ** np.floor(np.log10(width / 4 / step)) for step in (1, 2, 5))
    x, y = corner + 0.03 * width
    axes.plot([x, x + length], [y, y], color=INK, lw=2, solid_capstyle="butt", zorder=5)
    text = f"{length / 1e3:g} km" if length >= 1e3 else f"{length:g} m"
    axes.annotate(text, (x + length, y), (4, 0), textcoords="offset points", va="center", size=8)


def _draw_areas(axes: Axes, site: Site) -> None:
    lease, no_go = _union(site.parts), _union(site.no_go_areas)
    try:
        closed = lease.difference(allowed_area(site)).difference(no_go)
    except InputError:
        closed = lease
    axes.add_patch(PathPatch(_outline(lease), fc=WATER, ec=BLUE, lw=1.1, label="Site"))
    if closed.area > 1e-4 * lease.area:
        label = "Closed by padding or depth"
        axes.add_patch(PathPatch(_outline(closed), fc=MUTED, alpha=0.28, lw=0, label=label))
    if not no_go.is_empty:
        hatched = {"fc": "#fbeeec", "ec": RED, "hatch": "////", "lw": 0.7}
        axes.add_patch(PathPatch(_outline(no_go), label="No-go area", **hatched))
    if site.bathymetry_m is not None:
        _draw_depths(axes, site.bathymetry_m)


def _draw_locator(axes: Axes, site: Site, farm_m: Reals) -> None:
    """The whole site in small, with the farm's place in it."""
    side = _INSET + 0.04  # the room round the farm is free too
    inset = axes.inset_axes((0.985 - side, 0.985 - side, side, side), xticks=[], yticks=[])
    whole = np.vstack([_corners(site), farm_m])
    x_limits, y_limits = _view(inset, whole, room=0.2)
    inset.set(xlim=x_limits, ylim=y_limits, aspect="equal")
    inset.spines[:].set_visible(True)
    inset.add_patch(PathPatch(_outline(_union(site.parts)), fc=WATER, ec=BLUE, lw=0.8))
    inset.plot(*farm_m, "s", color=ORANGE, markersize=4)
    across = quantity(np.ptp(_corners(site), axis=0).max(), "m", 2)
    inset.text(
        0.5, 0.97, f"Site, {across}", size=8, ha="center", va="top", transform=inset.transAxes
    )


def _draw_depths(axes: Axes, soundings: Reals) -> None:
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    offsets = np.abs(soundings[:, :2] - [(west + east) / 2, (south + north) / 2])
    near = soundings[(offsets <= [east - west, north - south]).all(axis=1)]
    near = np.random.default_rng(0).permutation(near)[:_MAX_SOUNDINGS]
    if len(near) < 3 or np.ptp(near[:, 2]) < 0.1:
        return
    if np.linalg.matrix_rank(near[:, :2] - near[0, :2]) == 2:
        x_m, y_m, z_m = near.T
        lines = axes.tricontour(x_m, y_m, -z_m, levels=6, colors=MUTED, linewidths=0.5)
        axes.clabel(lines, fmt="%g m", fontsize=7)


def _draw_cables(axes: Axes, appraisal: Appraisal) -> None:
    """The export cable may leave the map: the shore is often far off."""
    if appraisal.cables:
        paths = [cable.path_m for cable in appraisal.cables]
        axes.add_collection(LineCollection(paths, colors=ORANGE, lw=1.1, label="Array cable"))
    if appraisal.export_path_m is not None:
        axes.plot(*appraisal.export_path_m.T, "--", color=INK, lw=1.1, label="Export cable")
    if appraisal.hub_m is not None:
        axes.plot(*appraisal.hub_m, "D", color=ORANGE, mec=INK, mew=0.6, label="Hub", zorder=4)


def _draw_devices(axes: Axes, evaluation: Evaluation, existing: Reals | None) -> None:
    layout = evaluation.layout
    q = np.array([device.q_factor for device in evaluation.devices])
    area = _marker_area(axes, layout)
    middle, half = (q.min() + q.max()) / 2, max(np.ptp(q) / 2, 0.01)
    norm = Normalize(middle - half, middle + half)
    dots = axes.scatter(
        layout[:, 0],
        layout[:, 1],
        c=q,
        s=area,
        norm=norm,
        ec=INK,
        lw=min(area / 100, 0.5),
        zorder=3,
    )
    colour_bar(axes, dots, "q of each device")
    if existing is not None and len(existing):
        square: dict[str, Any] = {
            "marker": "s",
            "fc": "none",
            "ec": INK,
            "lw": 0.8,
            "label": "Existing device",
        }
        axes.scatter(existing[:, 0], existing[:, 1], s=1.5 * area, zorder=3, **square)
    if len(layout) <= _MAX_NUMBERED_DEVICES and area >= 80:
        for number, ((x, y), shade) in enumerate(zip(layout, norm(q), strict=True), start=1):
            ink = INK if shade > 0.55 else "white"
            size = min(7.5, 0.6 * area**0.5)
            axes.text(x, y, str(number), color=ink, size=size, ha="center", va="center_baseline")


def _marker_area(axes: Axes, layout: Reals) -> float:
    """In points², so that neighbours stay apart."""
    distances_m = np.hypot(*(layout[:, None] - layout).T)
    np.fill_diagonal(distances_m, np.inf)
    nearest_m = float(np.median(distances_m.min(axis=0)))
    spans_m = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    points_per_metre = (axes.bbox.size / spans_m).min() * 72 / axes.figure.dpi
    return float(np.clip(0.8 * nearest_m * points_per_metre, 2.5, 15)) ** 2


def _draw_waves(axes: Axes, coming_from_deg: float) -> None:
    """An arrow that comes in from the edge of the map."""
    angle = travel_angle(coming_from_deg)
    travel = np.array([np.cos(angle), np.sin(angle)])
    limits = np.array([axes.get_xlim(), axes.get_ylim()])
    middle, half = limits.mean(axis=1), np.ptp(limits, axis=1) / 2
    edge = middle - travel / np.abs(travel / half).max()
    tail, head = (edge + share * half.max() * travel for share in (0.03, 0.19))
    arrow = {"arrowstyle": "simple,tail_width=0.35,head_width=1.1,head_length=0.9", "fc": BLUE}
    axes.annotate("", head, tail, arrowprops={**arrow, "ec": "white", "lw": 0.6}, zorder=6)
    label = f"Waves from {coming_from_deg:.0f}°"
    backing = {"boxstyle": "round,pad=0.25", "fc": "white", "ec": "none", "alpha": 0.8}
    axes.text(
        0.02, 0.98, label, transform=axes.transAxes, va="top", color=BLUE, size=8.5, bbox=backing
    )


def _legend(axes: Axes) -> None:
    if len(axes.get_legend_handles_labels()[0]) > 1:
        # In lines of text, so that it clears the axis's label at any size.
        axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3.7, ncols=3, columnspacing=1
        )


def _corners(site: Site) -> Reals:
    rings = [part.boundary for part in site.parts]
    return np.vstack(
        rings if site.existing_devices_m is None else [*rings, site.existing_devices_m]
    )


def _union(polygons: tuple[Polygon, ...]) -> shapely.Geometry:
    shapes = [shapely.Polygon(part.boundary, part.holes) for part in polygons]
    return shapely.union_all([shapely.make_valid(shape, method="structure") for shape in shapes])


def _outline(area: shapely.Geometry) -> Path:
    # Holes must run against their outer ring to be left unfilled.
    rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(area)))
    return Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))
