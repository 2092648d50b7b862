"""The standard error of a sum over frequencies that are too few to resolve the interference.

A wave that travels a path d further than another adds a ripple e^{ikd} to the power. On a grid of
step Δk, paths near 2π/Δk look constant, and are the error. Paths near π/Δk alternate in sign, and
show as roughness. In general the two are taken to be as strong as each other.

Among many devices in a spread sea, the ripple is that of echoes, whose path is twice a pair's
distance. Those of a scattered farm fade with distance, so its error is far below its roughness.
Those of two long rows do not. The sum of single echoes over all pairs tells which is the case.
"""

import numpy as np

from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.numerics.partial_waves import plane_phases
from wavefarm.evaluator.quadrature.discretisation import Part
from wavefarm.model.value import Reals

_ALTERNATING = np.array([1, -4, 6, -4, 1]) / np.sqrt(70)
_STEADY = np.abs(_ALTERNATING)
# On the ratio of error to roughness. The least allows for echoes of echoes, and for sampled
# headings. `benchmarks.accuracy --min-devices 33` holds both.
_LEAST_RATIO, _LARGEST_RATIO = 1 / 3, 1.5
_PATH_STEP_RAD = 0.5  # to which echoes are rounded, in the shortest waves


def sampling_variance(changes_w: Reals, part: Part, geometry: Geometry) -> float:
    """In W², from the (F,) change that each frequency makes to the mean power of a device."""
    if part.grid.is_unresolved is None:
        return 0.0
    if len(changes_w) < len(_ALTERNATING):
        return float(changes_w @ changes_w)
    yearly_w = part.yearly_w
    ratios = np.divide(changes_w, yearly_w, out=np.zeros(len(yearly_w)), where=yearly_w != 0)
    weights_w = yearly_w * part.grid.is_unresolved
    variance = _filtered_power(ratios, _ALTERNATING, weights_w)
    if part.is_smoothed and variance > 0 and len(part.nodes) >= len(_ALTERNATING):
        variance *= _error_to_roughness(part, geometry, weights_w) ** 2
    return variance


def _error_to_roughness(part: Part, geometry: Geometry, weights_w: Reals) -> float:
    wavenumbers = np.array([node.scatterer.wavenumber for node in part.nodes])
    paths_m, strengths = _echoes(part, geometry, _PATH_STEP_RAD / wavenumbers.max())
    along = np.array([paths_m, 0 * paths_m])
    every, aliased = np.zeros((2, len(wavenumbers)), complex)
    for place, (k, step) in enumerate(zip(wavenumbers, np.gradient(wavenumbers), strict=True)):
        [ripples] = strengths / k * plane_phases(np.array([[k, 0]]), along, np.dtype(np.complex64))
        # The paths that alias are faded in, since a sharp edge would add a ripple of its own.
        fade = np.clip(2 * paths_m * step / np.pi - 2, 0, 1)
        every[place], aliased[place] = ripples.sum(), ripples @ fade
    weights_w = weights_w[[node.column for node in part.nodes]]
    error = _filtered_power(aliased, _STEADY, weights_w)
    roughness = _filtered_power(every, _ALTERNATING, weights_w)
    return float(np.clip((error / (roughness + 1e-300)) ** 0.5, _LEAST_RATIO, _LARGEST_RATIO))


def _echoes(part: Part, geometry: Geometry, step_m: float) -> tuple[Reals, Reals]:
    """Rising paths, and the strength of each: the share of waves along a pair, over its length."""
    first, second = np.triu_indices(geometry.count, 1)
    x_m, y_m = geometry.columns[:, first] - geometry.columns[:, second]
    lengths_m, angles = np.hypot(x_m, y_m), np.arctan2(y_m, x_m)
    busiest = max(part.nodes, key=lambda node: abs(part.yearly_w[node.column]))
    headings, weights = busiest.headings.angles, busiest.weights / np.abs(busiest.weights).max()
    shares = sum(
        np.interp(angles + turn, headings, weights, period=2 * np.pi) for turn in (0, np.pi)
    )
    steps, step_of = np.unique(np.rint(2 * lengths_m / step_m), return_inverse=True)
    return steps * step_m, np.bincount(step_of, shares / lengths_m).astype(np.float64)


def _filtered_power(values: np.ndarray, taps: Reals, weights: Reals) -> float:
    filtered = np.abs(np.convolve(values, taps, mode="valid")) * weights[2:-2]
    return float(filtered @ filtered)
