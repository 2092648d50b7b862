"""The pair table: an estimate of q from what one neighbour does to a device.

q ≈ the mean over devices of exp Σ_neighbours ln q₂(Δx, Δy). It ranks layouts well, and is never
reported.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from wavefarm.model.value import Reals
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.lattice import Layouts

# Rings are even in √r, as interference blurs with distance: λ/24 apart at half a wavelength.
_ROOT_STEP = 0.03
# These bound the table's cost: at most 4,800 pairs, out to where a neighbour hardly counts.
# `python -m benchmarks.search` holds the searches that rest on it.
_MAX_RINGS = 80
_REACH_WAVELENGTHS = 20
_ANGLES = 60  # in half a turn: a pair answers for both of its devices
_RINGS_PER_CANDIDATE = 4
_FINER_RINGS, _TURNS = 3, 256


@dataclass(frozen=True)
class PairTable:
    """In the region's frame, laid out as `pair_kernels` describes."""

    table: NDArray[np.float32]
    first_root: float
    root_step: float
    existing: Reals  # (X, 2) devices that are part of every layout

    def device_logs(self, layouts: Layouts) -> Reals:
        """Estimated ln q of every device: of each layout's own, and then of the existing ones."""
        # Only a search needs numba, which is slow to load.
        from wavefarm.optimiser.surrogate import pair_kernels

        ends, fixed = np.cumsum(layouts.counts), len(self.existing)
        points = layouts.points
        if fixed:
            existing = np.tile(self.existing, (len(ends), 1))
            points = np.insert(points, np.repeat(ends, fixed), existing, axis=0)
            ends = np.cumsum(layouts.counts + fixed)
        return pair_kernels.device_estimates(
            self.table, self.first_root, self.root_step, np.ascontiguousarray(points), ends
        )

    def offset_worths(self, columns: int, rows: int, step: float) -> NDArray[np.float32]:
        """(2·columns + 1, 2·rows + 1) what a pair adds to Σ ln q, by its offset on a grid."""
        from wavefarm.optimiser.surrogate import pair_kernels

        return pair_kernels.offset_worths(
            self.table, self.first_root, self.root_step, columns, rows, step
        )

    def estimate(self, layouts: Layouts) -> Reals:
        """(P,) estimated q. Each layout needs a device."""
        counts = layouts.counts + len(self.existing)
        owners = np.repeat(np.arange(len(counts)), counts)
        device_q = np.exp(self.device_logs(layouts).clip(-20, 20))
        return np.bincount(owners, device_q, len(counts)) / counts


def pair_table(archive: Archive) -> PairTable:
    """Made by the evaluators. Where they fail, neighbours are taken to have no effect."""
    region = archive.region
    wavelength = region.wavelength_m / np.hypot(*region.axes_m.T).max()
    corners = np.vstack([[0, 0], region.size, region.existing])
    reach = min(float(np.hypot(*np.ptp(corners, axis=0))), _REACH_WAVELENGTHS * region.wavelength_m)
    first, last = math.sqrt(region.spacing), math.sqrt(max(reach, 3 * region.spacing))
    steps = (last - first) / (_ROOT_STEP * math.sqrt(wavelength))
    chunks = math.ceil(min(steps + 1, _MAX_RINGS) / _RINGS_PER_CANDIDATE)
    roots = np.linspace(first, last, chunks * _RINGS_PER_CANDIDATE)
    angles = np.arange(2 * _ANGLES + 1) * np.pi / _ANGLES
    logs = _measure(archive, roots**2, angles[:_ANGLES])
    # The neighbour sees the device half a turn further round.
    around = np.hstack([logs[..., 0], logs[..., 1], logs[:, :1, 0]])
    fine_roots = np.linspace(first, last, _FINER_RINGS * len(roots))
    by_angle = CubicSpline(
        angles, CubicSpline(roots, around)(fine_roots), axis=1, bc_type="periodic"
    )
    across = np.linspace(-1, 1, _TURNS)
    turns = np.arctan2(1 - np.abs(across), across)
    both = np.stack([by_angle(turns), by_angle(turns + np.pi)], axis=-1)
    table = np.ascontiguousarray(both, dtype=np.float32)
    return PairTable(table, first, float(fine_roots[1] - first), region.existing)


def _measure(archive: Archive, radii: Reals, angles: Reals) -> Reals:
    """(rings, angles, 2) ln q of the device and of its neighbour."""
    directions_m = np.column_stack([np.cos(angles), np.sin(angles)]) @ archive.region.axes_m
    offsets_m = (radii[:, None, None] * directions_m).reshape(-1, _RINGS_PER_CANDIDATE * _ANGLES, 2)
    candidates = [
        archive.question(chunk, archive.shared_settings[None], "pairs", stage="pairs")
        for chunk in offsets_m
    ]
    q_factors = [
        np.ones(offsets_m.shape[1:]) if outcome.pair_q_factors is None else outcome.pair_q_factors
        for outcome in archive.ask(candidates)
    ]
    return np.log(np.maximum(q_factors, 1e-3)).reshape(len(radii), len(angles), 2)
