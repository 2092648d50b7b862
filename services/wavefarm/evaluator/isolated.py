"""One device alone: its power in each sea, integrated on a grid that resolves every resonance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wavefarm.evaluator.headings import Fan, harmonics_of
from wavefarm.evaluator.interpolation import gauss_rule, trapezoid_weights
from wavefarm.evaluator.regimes import Regime
from wavefarm.evaluator.transfer import Transfer, power_rows, solve_motion
from wavefarm.evaluator.waves import plane_wave_orders
from wavefarm.model import limits
from wavefarm.model.value import Complexes, Reals

_RELATIVE_STEP = 0.02  # against the 0.07 of a JONSWAP peak
_HALVINGS = 9  # enough for a resonance whose damping ratio is 1e-4
_FREQUENCIES_AT_ONCE = 1024


@dataclass(frozen=True)
class Response:
    """An isolated device in one regime. Q is the number of points of its quadrature."""

    edges: Reals | None  # rad/s; the integrand is smooth between them. None on a fixed grid
    omega: Reals  # (Q,) rad/s
    weights: Reals  # (Q,) rad/s
    mean_power: Reals  # (Q,) over all headings, W/m² of amplitude
    powers_w: Reals  # (E,) what the regime adds to each of its seas
    mean_powers_w: Reals  # (E,) the same, were the waves to come from all round


def isolated_response(
    regime: Regime, transfer: Transfer, band: tuple[float, float], pinned: Reals | None
) -> Response:
    edges = None
    if regime.is_regular:
        omega = 2 * np.pi / regime.seas.tp_s[regime.shape_rows]
        weights = np.ones(len(omega))
    elif pinned is not None:
        omega, weights = pinned, trapezoid_weights(pinned)
    else:
        edges = _edges(regime, transfer, *band)
        omega, weights = gauss_rule(edges)
    # The power has no harmonic of the heading above 2M.
    top = 2 * transfer.max_order
    angles = 2 * np.pi * np.arange(2 * top + 1) / (2 * top + 1)
    power = _power_by_heading(regime, transfer, omega, angles)
    if regime.is_regular:
        by_shape = (regime.seas.hs_m[regime.shape_rows, None] / 2) ** 2 * power
    else:
        by_shape = regime.squared_amplitudes(omega, weights[:, None] * power)
    fan = Fan(angles, harmonics_of(regime, top), len(angles))
    by_group = fan.by_group(np.eye(len(angles)))
    powers = np.einsum("eh,eh->e", by_group[regime.group_of], by_shape[regime.shape_of])
    mean_powers = by_shape.mean(axis=1)[regime.shape_of]
    scales = regime.scales
    return Response(
        edges, omega, weights, power.mean(axis=1), scales * powers, scales * mean_powers
    )


def mean_power(regime: Regime, transfer: Transfer, omega: Reals) -> Reals:
    """(F,) over all headings, W/m² of amplitude."""
    rows = _progressive_rows(regime, transfer, omega)
    return np.concatenate([(np.abs(part) ** 2).sum(axis=(1, 2)) for part in rows])


def sharpness(regime: Regime, transfer: Transfer, omega: Reals, radiation: complex = 1) -> Reals:
    """(F,) about one over the distance in rad/s to the nearest pole of the motion.

    `radiation` is a factor on the radiation damping; its imaginary part acts as added mass.
    """
    traces = []
    for part in _parts(omega):
        step = 1e-7 * part
        impedance = transfer.impedance(part, regime.dynamics, radiation)
        change = transfer.impedance(part + step, regime.dynamics, radiation) - impedance
        slope = solve_motion(impedance, change) / step[:, None, None]
        traces.append(np.einsum("fij,fji->f", slope, slope))
    # √|tr (Z⁻¹Z')²| is free of units, and far cheaper than the eigenvalues.
    return np.sqrt(np.abs(np.concatenate(traces)))


def _parts(omega: Reals) -> list[Reals]:
    return np.split(omega, range(_FREQUENCIES_AT_ONCE, len(omega), _FREQUENCIES_AT_ONCE))


def _progressive_rows(regime: Regime, transfer: Transfer, omega: Reals) -> Iterator[Complexes]:
    """C for the progressive waves, some frequencies at a time."""
    for part in _parts(omega):
        impedance = transfer.impedance(part, regime.dynamics)
        motion = solve_motion(impedance, transfer.force(part, regime.hull_angle))
        yield power_rows(part, regime.dynamics, motion)


def _power_by_heading(regime: Regime, transfer: Transfer, omega: Reals, angles: Reals) -> Reals:
    """(Q, H) W/m² of amplitude."""
    orders = plane_wave_orders(angles, transfer.max_order).T
    rows = _progressive_rows(regime, transfer, omega)
    return np.vstack([(np.abs(part @ orders) ** 2).sum(axis=1) for part in rows])


def _edges(regime: Regime, transfer: Transfer, low: float, high: float) -> Reals:
    edges = np.geomspace(low, high, 2 + int(np.log(high / low) / _RELATIVE_STEP))
    for _ in range(_HALVINGS):
        middles = (edges[1:] + edges[:-1]) / 2
        too_wide = np.diff(edges) * sharpness(regime, transfer, middles) > 0.4
        if not too_wide.any():
            break
        edges = np.union1d(edges, middles[too_wide])
    first_table = len(regime.seas.gamma)
    tables = [
        regime.seas.tables[row - first_table] for row in regime.shape_rows if row >= first_table
    ]
    if tables:
        corners = 2 * np.pi * np.unique(np.concatenate([table.frequencies_hz for table in tables]))
        corners = corners[(low < corners) & (corners < high)]
        limits.FREQUENCIES.check("climate.spectra", len(corners), "give them the same frequencies")
        edges = np.union1d(edges, corners)
    return edges
