"""Figures of a climate's seas, gathered by height and period."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, to_hex
from matplotlib.ticker import MaxNLocator

from wavefarm.model.physics.seas import Seas
from wavefarm.model.value import Reals
from wavefarm.report.units import prefixed_unit

_MAX_CELLS = 26  # along one side of a table
_MAX_LISTED = 40  # seas that are shown one by one


@dataclass(frozen=True)
class Side:
    """One side of a table: its label, the edges of its cells, and the cell of each sea."""

    label: str
    values: Reals
    edges: Reals
    is_exact: bool  # each cell holds one value, rather than a range

    @property
    def cells(self) -> np.ndarray:
        return (
            np.clip(np.searchsorted(self.edges, self.values, "right"), 1, len(self.edges) - 1) - 1
        )

    @property
    def centres(self) -> Reals:
        return (self.edges[:-1] + self.edges[1:]) / 2


@dataclass(frozen=True)
class Cell:
    text: str = ""
    colour: str = ""
    is_dark: bool = False


@dataclass(frozen=True)
class BySea:
    """One figure, in a table of heights by periods or, for a few scattered seas, in a list."""

    label: str
    colours: str  # the name of a colour map
    period: Side
    height: Side
    values: Reals  # (heights, periods) or, for a list, (n,). NaN where there is nothing to show
    places: Reals | None  # for a list, (n, 2) periods and heights

    @cached_property
    def colour_map(self) -> Colormap:
        return colormaps[self.colours]

    @cached_property
    def largest(self) -> float:
        return float(np.nan_to_num(self.values).max()) or 1.0

    def cell(self, value: float) -> Cell:
        if np.isnan(value):
            return Cell()
        shade = value / self.largest
        return Cell(_short(value), to_hex(self.colour_map(shade)), shade > 0.6)

    def rows(self) -> Iterator[tuple[float, list[Cell]]]:
        """A table's heights with their cells, the highest first."""
        for height, values in zip(self.height.centres[::-1], self.values[::-1], strict=True):
            yield height, [self.cell(value) for value in values]


def occurrence(seas: Seas) -> BySea:
    return _by_sea(seas, 100 * seas.probability, "Share of the year, %", "Blues")


def energy_shares(seas: Seas, array_powers_w: Reals) -> BySea:
    energy = seas.probability * array_powers_w
    shares = 100 * energy / (energy.sum() or 1.0)
    return _by_sea(seas, shares, "Share of the farm’s energy, %", "Greens")


def power_matrix(seas: Seas, powers_w: Reals) -> BySea:
    size, unit = prefixed_unit(powers_w.max() / 10, "W")
    # Seas that never occur still have a power, which shows where a cell holds no other.
    weights = seas.probability + 1e-12
    return _by_sea(seas, powers_w / size, f"Mean power of one device, {unit}", "Oranges", weights)


def _by_sea(
    seas: Seas, values: Reals, label: str, colours: str, weights: Reals | None = None
) -> BySea:
    """(S,) values, summed over the seas of a cell or, with weights, averaged."""
    period, height = _sides(seas)
    pairs = np.column_stack([period.values, height.values])
    places, which = np.unique(pairs.round(6), axis=0, return_inverse=True)
    shape = (len(height.centres), len(period.centres))
    fills_a_table = period.is_exact and height.is_exact and len(places) > 0.3 * np.prod(shape)
    if len(places) > _MAX_LISTED or (fills_a_table and min(shape) > 2):
        cells = np.ravel_multi_index((height.cells, period.cells), shape)
        table = _gathered(cells, values, weights, int(np.prod(shape))).reshape(shape)
        return BySea(label, colours, period, height, table, None)
    listed = np.nan_to_num(_gathered(which, values, weights, len(places)))
    return BySea(label, colours, period, height, listed, places)


def _gathered(cells: np.ndarray, values: Reals, weights: Reals | None, count: int) -> Reals:
    """NaN where a cell holds nothing to show."""
    if weights is None:
        sums = np.bincount(cells, values, count)
        return np.where(sums > 0, sums, np.nan)
    total = np.bincount(cells, weights, count)
    return np.bincount(cells, values * weights, count) / np.where(total > 0, total, np.nan)


def _short(value: float) -> str:
    if 0 < value < 0.05:
        return "·"
    return f"{value:.1f}" if value < 9.95 else f"{value:.0f}"


def _sides(seas: Seas) -> tuple[Side, Side]:
    if seas.is_regular.all():
        return _side("Period, s", seas.tp_s), _side("Wave height, m", seas.hs_m)
    # The period that the user gave is the one in round numbers.
    tp_is_round, te_is_round = (
        np.isclose(period, period.round(2), rtol=0, atol=1e-9).mean()
        for period in (seas.tp_s, seas.te_s)
    )
    height = _side("Significant wave height Hs, m", seas.hs_m)
    if tp_is_round > te_is_round:
        return _side("Peak period Tp, s", seas.tp_s), height
    return _side("Energy period Te, s", seas.te_s), height


def _side(label: str, values: Reals) -> Side:
    distinct = np.unique(values.round(6))
    if len(distinct) == 1:
        return Side(label, values, distinct + np.array([-0.5, 0.5]), is_exact=True)
    gaps = np.diff(distinct)
    steps = (distinct - distinct[0]) / gaps.min()
    if steps[-1] < _MAX_CELLS and np.allclose(steps, steps.round(), atol=0.2):
        count = round(steps[-1])
        step = (distinct[-1] - distinct[0]) / count
        return Side(label, values, distinct[0] + step * (np.arange(count + 2) - 0.5), True)
    edges = MaxNLocator(20, steps=[1, 2, 5, 10]).tick_values(distinct[0], distinct[-1])
    return Side(label, values, np.array(edges), is_exact=False)
