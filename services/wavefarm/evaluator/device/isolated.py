"""One device alone: its power in each sea, integrated on a grid that resolves every resonance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import diags_array

from wavefarm.evaluator.device.sea_groups import SeaGroup
from wavefarm.evaluator.device.spreading import Fan, harmonics_of
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices, solve_motion
from wavefarm.evaluator.numerics.interpolation import gauss_rule, trapezoid_weights
from wavefarm.evaluator.numerics.partial_waves import plane_wave_orders
from wavefarm.model import limits
from wavefarm.model.value import Complexes, Reals

_RELATIVE_STEP = 0.02  # against the 0.07 of a JONSWAP peak
_HALVINGS = 9  # enough for a resonance whose damping ratio is 1e-4
_FREQUENCIES_AT_ONCE = 1024


@dataclass(frozen=True)
class Response:
    """An isolated device in one group. Q is the number of points of its quadrature."""

    edges: Reals | None  # rad/s; the integrand is smooth between them. None on a fixed grid
    omega: Reals  # (Q,) rad/s
    weights: Reals  # (Q,) rad/s
    mean_power: Reals  # (Q,) over all headings, W/m² of amplitude
    powers_w: Reals  # (E,) what the group adds to each of its seas
    mean_powers_w: Reals  # (E,) the same, were the waves to come from all round


def isolated_response(
    group: SeaGroup, transfer: TransferMatrices, band: tuple[float, float], pinned: Reals | None
) -> Response:
    edges = None
    if group.is_regular:
        omega = 2 * np.pi / group.components.tp_s[group.shape_rows]
        weights = np.ones(len(omega))
    elif pinned is not None:
        omega, weights = pinned, trapezoid_weights(pinned)
    else:
        edges = _edges(group, transfer, *band)
        omega, weights = gauss_rule(edges)
    # The power has no harmonic of the heading above 2M.
    top = 2 * transfer.max_order
    angles = 2 * np.pi * np.arange(2 * top + 1) / (2 * top + 1)
    power = _power_by_heading(group, transfer, omega, angles)
    if group.is_regular:
        by_shape = (group.components.hs_m[group.shape_rows, None] / 2) ** 2 * power
    else:
        by_shape = group.squared_amplitudes(omega, weights[:, None] * power)
    fan = Fan(angles, harmonics_of(group, top), len(angles))
    by_direction = fan.by_direction(np.eye(len(angles)))
    powers = np.einsum("eh,eh->e", by_direction[group.direction_of], by_shape[group.shape_of])
    mean_powers = by_shape.mean(axis=1)[group.shape_of]
    scales = group.scales
    return Response(
        edges, omega, weights, power.mean(axis=1), scales * powers, scales * mean_powers
    )


def squared_amplitudes(group: SeaGroup, response: Response) -> Reals:
    """(J, Q) of each of the group's spectra at the points of its quadrature, m²."""
    if group.is_regular:
        return np.diag((group.components.hs_m[group.shape_rows] / 2) ** 2)
    return group.squared_amplitudes(response.omega, diags_array(response.weights).tocsr())


def mean_power(group: SeaGroup, transfer: TransferMatrices, omega: Reals) -> Reals:
    """(F,) over all headings, and over any variants, W/m² of amplitude."""
    powers = variant_powers(group, transfer, omega)
    if group.variants:
        return np.array([variant.weight for variant in group.variants]) @ powers
    return powers[0]


def variant_powers(group: SeaGroup, transfer: TransferMatrices, omega: Reals) -> Reals:
    """(V, F) over all headings, for each variant or else for the group itself, W/m²."""
    every, parts = each_variant(group) or [group], []
    for part in _parts(omega):
        force = transfer.force(part, group.hull_angle)
        impedances = transfer.impedances(part, (one.dynamics for one in every))
        rows = (_rows(one, part, z, force) for one, z in zip(every, impedances, strict=True))
        parts.append([(np.abs(one) ** 2).sum(axis=(1, 2)) for one in rows])
    return np.concatenate(parts, axis=1)


def sharpness(
    group: SeaGroup, transfer: TransferMatrices, omega: Reals, radiation: complex = 1
) -> Reals:
    """(F,) about one over the distance in rad/s to the nearest pole of the motion.

    `radiation` is a factor on the radiation damping; its imaginary part acts as added mass.
    """
    each, traces = [one.dynamics for one in group.variants] or [group.dynamics], []
    for part in _parts(omega):
        step = 1e-7 * part
        here, beside = (transfer.impedances(at, each, radiation) for at in (part, part + step))
        slopes = (
            solve_motion(impedance, stepped - impedance) / step[:, None, None]
            for impedance, stepped in zip(here, beside, strict=True)
        )
        traces.append(np.abs([np.einsum("fij,fji->f", one, one) for one in slopes]).max(axis=0))
    # √|tr (Z⁻¹Z')²| is free of units, and far cheaper than the eigenvalues.
    return np.sqrt(np.concatenate(traces))


def each_variant(group: SeaGroup) -> list[SeaGroup]:
    """The group as it would be with each variant's dynamics."""
    return [replace(group, dynamics=variant.dynamics, variants=()) for variant in group.variants]


def _parts(omega: Reals) -> list[Reals]:
    return np.split(omega, range(_FREQUENCIES_AT_ONCE, len(omega), _FREQUENCIES_AT_ONCE))


def _progressive_rows(
    group: SeaGroup, transfer: TransferMatrices, omega: Reals
) -> Iterator[Complexes]:
    """C for the progressive waves, some frequencies at a time."""
    for part in _parts(omega):
        impedance = transfer.impedance(part, group.dynamics)
        yield _rows(group, part, impedance, transfer.force(part, group.hull_angle))


def _rows(group: SeaGroup, omega: Reals, impedance: Complexes, force: Complexes) -> Complexes:
    return omega[:, None, None] * (group.output_rows @ solve_motion(impedance, force))


def _power_by_heading(
    group: SeaGroup, transfer: TransferMatrices, omega: Reals, angles: Reals
) -> Reals:
    """(Q, H) W/m² of amplitude."""
    orders = plane_wave_orders(angles, transfer.max_order).T
    rows = _progressive_rows(group, transfer, omega)
    return np.vstack([(np.abs(part @ orders) ** 2).sum(axis=1) for part in rows])


def _edges(group: SeaGroup, transfer: TransferMatrices, low: float, high: float) -> Reals:
    edges = np.geomspace(low, high, 2 + int(np.log(high / low) / _RELATIVE_STEP))
    for _ in range(_HALVINGS):
        middles = (edges[1:] + edges[:-1]) / 2
        too_wide = np.diff(edges) * sharpness(group, transfer, middles) > 0.4
        if not too_wide.any():
            break
        edges = np.union1d(edges, middles[too_wide])
    first_table = len(group.components.gamma)
    tables = [
        group.components.tables[row - first_table] for row in group.shape_rows if row >= first_table
    ]
    if tables:
        corners = 2 * np.pi * np.unique(np.concatenate([table.frequencies_hz for table in tables]))
        corners = corners[(low < corners) & (corners < high)]
        limits.FREQUENCIES.check("climate.spectra", len(corners), "give them the same frequencies")
        edges = np.union1d(edges, corners)
    return edges
