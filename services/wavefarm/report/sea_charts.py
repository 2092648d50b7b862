"""Charts over the seas of a climate: by height and period, and by direction."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.ticker import MaxNLocator, PercentFormatter

from wavefarm.model.physics.seas import Seas
from wavefarm.model.value import Reals
from wavefarm.report.sea_tables import BySea
from wavefarm.report.style import BLUE, INK, colour_bar

_SECTORS = 24


def draw_by_sea(axes: Axes, by_sea: BySea) -> None:
    axes.set(xlabel=by_sea.period.label, ylabel=by_sea.height.label)
    places = by_sea.places
    drawn = _draw_table(axes, by_sea) if places is None else _draw_dots(axes, by_sea, places)
    drawn.set(cmap=by_sea.colour_map, clim=(0, by_sea.largest))
    colour_bar(axes, drawn, by_sea.label)


def is_directional(seas: Seas) -> bool:
    return len(np.unique(seas.coming_from_deg[seas.probability * seas.hs_m > 0])) > 1


def draw_rose(axes: Axes, seas: Seas, array_powers_w: Reals | None = None) -> None:
    """On polar axes, the share of the year by direction and, given powers, that of the energy."""
    axes.set(theta_offset=np.pi / 2, theta_direction=-1)
    sector = np.round(seas.coming_from_deg / 360 * _SECTORS).astype(int) % _SECTORS
    angles, width = np.linspace(0, 2 * np.pi, _SECTORS, endpoint=False, retstep=True)
    time = np.bincount(sector, seas.probability * (seas.hs_m > 0), _SECTORS)
    axes.bar(angles, time, 0.92 * width, color=BLUE, alpha=0.55, label="Share of the year")
    if array_powers_w is not None and array_powers_w.any():
        energy = np.bincount(sector, seas.probability * array_powers_w, _SECTORS)
        axes.bar(angles, energy / energy.sum(), 0.3 * width, color=INK, label="Share of the energy")
    axes.set_xticks(np.radians(np.arange(0, 360, 45)), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1.0, decimals=0))
    axes.set(rlabel_position=(seas.main_coming_from_deg + 157.5) % 360)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=2)


def _draw_table(axes: Axes, by_sea: BySea) -> Collection:
    period, height, table = by_sea.period, by_sea.height, by_sea.values
    size = min(7.5, 105 / table.shape[1], 150 / table.shape[0])
    for y, cells in by_sea.rows():
        for x, cell in zip(period.centres, cells, strict=True):
            if cell.text:
                ink = "white" if cell.is_dark else INK
                axes.text(x, y, cell.text, size=size, color=ink, ha="center", va="center_baseline")
    return axes.pcolormesh(period.edges, height.edges, table, ec="w", lw=0.4)


def _draw_dots(axes: Axes, by_sea: BySea, places: Reals) -> Collection:
    dots = axes.scatter(places[:, 0], places[:, 1], c=by_sea.values, s=130, ec=INK, lw=0.5)
    for place, value in zip(places, by_sea.values, strict=True):
        text = by_sea.cell(value).text
        axes.annotate(text, place, (0, 8), textcoords="offset points", ha="center", size=7)
    axes.margins(0.15)
    axes.set_ylim(0, 1.15 * places[:, 1].max())
    axes.grid()
    return dots
