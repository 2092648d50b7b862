"""Starts for the gradient ascents: devices are added, removed or scattered, and then annealed.

The simulated annealing maximises the pair table's sum of ln q, with Metropolis moves and geometric
cooling. It finds what no lattice holds, such as curved rows and clusters at the edges.
`python -m benchmarks.against_release` holds its constants.
"""

import math

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from wavefarm.model.value import Reals
from wavefarm.optimiser.problem.feasible_region import FeasibleRegion, nearest_points
from wavefarm.optimiser.problem.feasible_step import spread_out
from wavefarm.optimiser.problem.lattice import Layouts
from wavefarm.optimiser.surrogate.pair_table import PairTable

_MAX_CELLS = 1e6  # so that the table of their offsets, 16 MB, stays in the processor's cache
_EXISTING_REACH = 5  # in wavelengths from the area: devices further off are left out
_PLACES_TRIED = 512  # for each device that is added
_COLDEST = 0.02  # the last temperature, in a neighbour's typical effect


class Annealer:
    """Devices hop between the cells of a fine grid, where a pair's worth is one look-up."""

    def __init__(self, region: FeasibleRegion, table: PairTable, rng: np.random.Generator) -> None:
        self._region, self._table, self._rng = region, table, rng
        distances = shapely.distance(region.area, shapely.points(table.existing))
        existing = table.existing[distances < _EXISTING_REACH * region.wavelength_m]
        corners = np.vstack([np.reshape(region.area.bounds, (2, 2)), existing])
        self._origin, size = corners.min(axis=0), np.ptp(corners, axis=0)
        # A whole number of steps makes the spacing, so that a row can be as tight as it may.
        steps = math.ceil(max(12, 25 * region.spacing / region.wavelength_m))
        self._step = max(region.spacing / steps, math.sqrt(size.prod() / _MAX_CELLS))
        self._step = max(self._step, 10 * size.max() / _MAX_CELLS)
        columns, rows = (np.ceil(size / self._step).astype(int) + 1).tolist()
        self._worths = table.offset_worths(columns, rows, self._step)
        self._existing_cells = self._cells_of(existing)
        self._open_cells = self._cells_near_the_area(columns, rows)
        self._is_open = np.zeros((columns + 1) * self._stride, dtype=bool)
        self._is_open[self._open_cells] = True
        # What a neighbour typically does to a pair's power sets the scale of temperature.
        self._typical_effect = float(table.table.sum(axis=2).std())

    def scattered(self, count: int) -> Reals:
        return self._points_of(self._rng.choice(self._open_cells, count))

    def resized(self, points: Reals, count: int) -> Reals:
        """Less its weakest devices, or with more in the emptiest places."""
        if count < len(points):
            logs = self._table.device_logs(Layouts.of([points]))[: len(points)]
            luck = self._typical_effect * self._rng.standard_normal(len(points))
            return points[np.sort(np.argsort(-logs + luck)[:count])]
        while len(points) < count:
            places = self.scattered(_PLACES_TRIED)
            room = KDTree(points).query(places)[0].clip(max=1.5 * self._region.spacing)
            points = np.vstack([points, places[room.argmax()]])
        return points

    def annealed(self, points: Reals, heat: float, moves: int) -> Reals:
        """After each device has tried that many moves. Devices that find no room are lost.

        A heat of 1 melts a layout, and one of 0.1 only settles it.
        """
        # Only a search needs numba, which is slow to load.
        from wavefarm.optimiser.surrogate import pair_kernels

        cells = np.concatenate([self._cells_of(points), self._existing_cells])
        temperatures = np.geomspace(heat, _COLDEST, max(moves // pair_kernels.MOVES_A_TURN, 2))
        pair_kernels.anneal(
            self._worths,
            self._open_cells,
            self._is_open,
            cells,
            len(points),
            self._typical_effect * temperatures,
            int(self._rng.integers(1, 2**63)),
        )
        points = self._points_of(cells[: len(points)])
        if not self._region.feasible(points).all():
            points = spread_out(self._region, points, 0.25 * self._region.spacing)
        return points[self._region.feasible(points)]

    @property
    def _stride(self) -> int:
        """Between the numbers of cells in neighbouring columns."""
        return self._worths.shape[1]

    def _cells_of(self, points: Reals) -> NDArray[np.int32]:
        last = np.array(self._worths.shape) // 2
        places = np.rint((points - self._origin) / self._step).clip(0, last)
        return (places @ [self._stride, 1]).astype(np.int32)

    def _points_of(self, cells: NDArray[np.int32]) -> Reals:
        """Those just outside the area are put on its edge."""
        points = self._origin + self._step * np.column_stack(np.divmod(cells, self._stride))
        is_outside = ~shapely.intersects_xy(self._region.reach, points)
        points[is_outside] = nearest_points(self._region.area, points[is_outside])
        return points

    def _cells_near_the_area(self, columns: int, rows: int) -> NDArray[np.int32]:
        """Those inside it, and those that its edge passes through."""
        area = self._region.area
        points = self._origin + self._step * np.mgrid[:columns, :rows].reshape(2, -1).T
        inside = points[shapely.intersects_xy(self._region.reach, points)]
        on_edge = shapely.get_coordinates(area.segmentize(self._step / 2))
        return np.unique(self._cells_of(np.vstack([inside, on_edge])))
