"""A moving device as a scatterer of low rank.

With X = Z⁻¹G, the device scatters S = D + R X ≈ U V and absorbs |C a|². The unknowns of an array
are then y_i = V a_i. Stacking Q = (V, C), device j adds Q T_ij U y_j to device i, and that block
is Σ_p c_p W_p(x_i - x_j), with c_p = Σ_{m-n=p} Q[:, n] U[m, :].

Where devices depart from these dynamics, a force on each port radiates R Z⁻¹ρᵀ too. Those columns
stand beside S in its SVD, so that U can make their waves, and they add to y_i.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wavefarm.evaluator.device.sea_groups import SeaGroup
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices, solve_motion
from wavefarm.evaluator.numerics.compiled import kernel
from wavefarm.evaluator.numerics.partial_waves import (
    Offsets,
    by_parity,
    log_hankel_moduli,
    wave_table,
)
from wavefarm.model.value import Complexes, Reals

_ENTRIES_AT_ONCE = 1_000_000
# Waves and orders are dropped at this fraction of the threshold for singular values.
_TRIM = 0.25
_NEIGHBOURS = 3  # near enough for their evanescent waves to add up
# A port's force is taken to be up to this many times that which would lock it. By judgement, and
# held by benchmarks/nonlinear_accuracy.py.
_LARGEST_FORCE = 3.0


@dataclass(frozen=True)
class Series:
    """Σ_p c_p W_p for one depth mode, with K columns."""

    wavenumber: complex  # rad/m
    scales: Reals  # (P + 1,) |H_p| at the least spacing
    coefficients: NDArray[Any]  # (2, P + 1, K) c_p times the scales, by parity
    reach_m: float  # it is negligible farther away

    def at(self, offsets: Offsets) -> NDArray[Any]:
        """(2, D, K) its even and odd parts."""
        table = wave_table(self.wavenumber, offsets, self.scales, self.coefficients.dtype)
        return table.transpose(0, 2, 1) @ self.coefficients


@dataclass(frozen=True)
class Term:
    """One depth mode's part in the blocks."""

    wavenumber: complex
    scales: Reals  # (P + 2,)
    coefficients: Complexes  # (2P + 1, (r + outputs)·r) c_p
    reach_m: float

    def series(self, dtype: np.dtype) -> Series:
        return self._series(self.coefficients, self.scales[:-1], dtype)

    def derivatives(self, dtype: np.dtype) -> Series:
        """Derivatives by x, then by y, from those of W_p:

        ∂W_p/∂x = k/2 (W_{p-1} - W_{p+1}) and ∂W_p/∂y = ik/2 (W_{p-1} + W_{p+1})
        """
        padded = np.zeros((len(self.coefficients) + 4, self.coefficients.shape[1]), complex)
        padded[2:-2] = self.coefficients * (self.wavenumber / 2)
        above, below = padded[2:], padded[:-2]
        return self._series(np.hstack([above - below, 1j * (above + below)]), self.scales, dtype)

    def _series(self, coefficients: Complexes, scales: Reals, dtype: np.dtype) -> Series:
        scaled = coefficients * np.concatenate([scales[:0:-1], scales])[:, None]
        scaled[np.abs(scaled) < 1e-18] = 0  # subnormal numbers are slow
        return Series(self.wavenumber, scales, by_parity(scaled).astype(dtype), self.reach_m)


@dataclass(frozen=True)
class Scatterer:
    """The device at one frequency, with r unknowns and some outputs."""

    receivers: Complexes  # (r + outputs, 2M + 1) Q for the progressive waves
    emitters: Complexes  # (2M + 1, r) U for the progressive waves
    power_w: float  # the power is this times the squared outputs
    terms: tuple[Term, ...]  # the progressive mode first
    dtype: np.dtype
    # Where devices depart from the group's dynamics, for a force -δv in the outputs' unit:
    pushes: Complexes | None = None  # (ports, r) what it adds to the device's unknowns
    admittance: Complexes | None = None  # (ports, ports) what it takes from its outputs, alone
    strengths: tuple[float, ...] = ()  # the r singular values that were kept
    threshold: float = 0.0  # those below it were left out

    @property
    def rank(self) -> int:
        return self.emitters.shape[1]

    @property
    def wavenumber(self) -> float:
        return self.terms[0].wavenumber.real

    @cached_property
    def series(self) -> list[Series]:
        return [term.series(self.dtype) for term in self.terms]

    @cached_property
    def derivatives(self) -> list[Series]:
        return [term.derivatives(self.dtype) for term in self.terms]


@dataclass(frozen=True)
class Folded:
    """S and C at one frequency, scaled so that no entry of T exceeds about 1 at the spacing."""

    scattering: Complexes  # (L + 1, 2M + 1, L + 1, 2M + 1)
    outputs: Complexes  # (outputs, L + 1, 2M + 1), of unit norm
    output_norm: float
    wavenumbers: Complexes  # (L + 1,)
    hankels: Reals  # (L + 1, 2M + 2) |H_p| at the spacing
    # With no ports, unless the group has variants:
    radiated: Complexes  # (L + 1, 2M + 1, ports) by the largest force on each
    largest_forces: Reals  # (ports,) δ times an output that is not yet of unit norm
    admittance: Complexes  # (ports, ports)

    @property
    def scales(self) -> Reals:
        """(L + 1, 2M + 1) √|H_2m|."""
        even = np.sqrt(self.hankels[:, ::2])
        return np.hstack([even[:, :0:-1], even])

    @cached_property
    def mode_sizes(self) -> tuple[Reals, Reals]:
        """(L + 1,) each: how strongly a device makes each depth mode, and feels it."""
        made = (np.abs(self.scattering[:, :, 0]) ** 2).sum(axis=(1, 2))
        if self.radiated.size:
            made += (np.abs(self.radiated) ** 2).sum(axis=(1, 2))
        felt = (np.abs(self.scattering[0]) ** 2).sum(axis=(0, 2))
        return np.sqrt(made), np.sqrt(
            np.maximum(felt, (np.abs(self.outputs) ** 2).sum(axis=(0, 2)))
        )

    def mode_effects(self) -> Reals:
        """(L + 1,) about how much each depth mode changes a neighbour's power."""
        made, felt = self.mode_sizes
        return made * felt

    def weighted(self, modes: int) -> tuple[Complexes, Reals, Reals]:
        """S of the first depth modes, weighted by their effect on power, and the two weights.

        An evanescent wave counts only as far as a neighbour makes it, or feels it.
        """
        outgoing, incoming = np.ones(modes), np.ones(modes)
        if modes > 1:
            made, felt = (_NEIGHBOURS * size[1:modes] + 1e-100 for size in self.mode_sizes)
            excess = np.sqrt(np.maximum(made * felt, 1))
            outgoing[1:], incoming[1:] = felt / excess, made / excess
        block = self.scattering[:modes, :, :modes]
        return block * outgoing[:, None, None, None] * incoming[:, None], outgoing, incoming


def order_effects(scattering: Complexes) -> Reals:
    """(M + 1,) about how much each angular order of a weighted S changes a neighbour's power."""
    squares = (np.abs(scattering) ** 2).sum(axis=(0, 2))
    size = np.maximum(squares.sum(axis=0), squares.sum(axis=1))
    top = len(size) // 2
    return np.sqrt(size[top:] + size[top::-1])


def modes_within_reach(
    transfer: TransferMatrices, omega: Reals, spacing_m: float, smallest: float
) -> int:
    """How many evanescent modes keep more than `smallest` of their size across the gap."""
    if transfer.is_evanescent_pinned:
        return transfer.evanescent_modes
    decay = transfer.wavenumbers(omega, transfer.evanescent_modes)[:, 1:].imag.min(axis=0)
    return int((decay * (spacing_m - 2 * transfer.model.radius_m) < -math.log(smallest)).sum())


def fold(
    group: SeaGroup, transfer: TransferMatrices, omega: Reals, modes: int, spacing_m: float
) -> Iterator[Folded]:
    """The device at each frequency, with its motion folded in."""
    shape = (modes + 1, len(transfer.orders))
    step = max(1, _ENTRIES_AT_ONCE // math.prod(shape) ** 2)
    for part in np.split(omega, range(step, len(omega), step)):
        matrices = transfer.matrices(part, modes, group.hull_angle)
        impedance = transfer.impedance(part, group.dynamics)
        motion = solve_motion(impedance, matrices.force)
        k = transfer.wavenumbers(part, modes)
        hankels = np.exp(log_hankel_moduli(k * spacing_m, 2 * transfer.max_order + 1))
        scales = np.sqrt(hankels[:, :, 2 * np.abs(transfer.orders)]).reshape(len(part), 1, -1)
        scattering = matrices.diffraction + matrices.radiation @ motion
        scattering *= scales * scales.transpose(0, 2, 1)
        outputs = part[:, None, None] * (group.output_rows @ motion) * scales
        rows = group.output_rows if group.variants else group.output_rows[:0]
        # A port's row is √2 times its output's, and its force is iωδ times its displacement.
        moved = 2j * solve_motion(impedance, rows.T.astype(np.complex128))
        admittance = -part[:, None, None] * (rows @ moved)
        sizes = np.linalg.norm(outputs[:, : len(rows), : shape[1]], axis=2)
        forces = _LARGEST_FORCE * sizes / np.abs(np.einsum("faa->fa", admittance)) + 1e-100
        radiated = matrices.radiation @ moved * forces[:, None] * scales.transpose(0, 2, 1)
        for f in range(len(part)):
            norm = float(np.linalg.norm(outputs[f])) or 1.0
            yield Folded(
                scattering=scattering[f].reshape(*shape, *shape),
                outputs=outputs[f].reshape(-1, *shape) / norm,
                output_norm=norm,
                wavenumbers=k[f],
                hankels=hankels[f],
                radiated=radiated[f].reshape(*shape, len(rows)),
                largest_forces=forces[f],
                admittance=admittance[f],
            )


def scatterer_of(
    folded: Folded, threshold: float, spacing_m: float, keep_modes: bool, dtype: np.dtype
) -> Scatterer | None:
    """Without the singular values below `threshold`. None where none is left."""
    modes = len(folded.wavenumbers)
    if modes > 1 and not keep_modes:
        modes = 1 + int(np.flatnonzero(folded.mode_effects() > threshold).max(initial=0))
    scattering, outgoing, incoming = folded.weighted(modes)
    middle = scattering.shape[1] // 2
    radiated, effects = folded.radiated[:modes] * outgoing[:, None, None], order_effects(scattering)
    if ports := radiated.shape[2]:
        by_order = np.linalg.norm(radiated, axis=(0, 2))
        effects += by_order[middle:] + by_order[middle::-1]
    top = int(np.flatnonzero(effects > _TRIM * threshold).max(initial=0))
    kept, width = slice(middle - top, middle + top + 1), 2 * top + 1
    size = modes * width
    columns = (
        scattering[:, kept, :, kept].reshape(size, size),
        radiated[:, kept].reshape(size, ports),
    )
    left, values, right = np.linalg.svd(np.hstack(columns))
    # A device that scatters nothing must still be solved for, if its dampers can change.
    rank = max(int((values > threshold).sum()), min(ports, 1))
    if rank == 0:
        return None
    root, scales = np.sqrt(values[:rank]), folded.scales[:modes]
    emitters = np.zeros((modes, 2 * middle + 1, rank), complex)
    emitters[:, kept] = (left[:, :rank] * root).reshape(modes, width, rank)
    emitters /= (scales * outgoing[:, None])[:, :, None]
    receivers = np.zeros((rank + len(folded.outputs), modes, 2 * middle + 1), complex)
    receivers[:rank, :, kept] = (root[:, None] * right[:rank, :size]).reshape(rank, modes, width)
    receivers[:rank] /= incoming[:, None]
    receivers[rank:] = folded.outputs[:, :modes] * root[0]
    receivers /= scales
    terms = tuple(
        _term(folded, mode, receivers[:, mode], emitters[mode], threshold, spacing_m)
        for mode in range(modes)
    )
    power_w = (folded.output_norm / root[0]) ** 2
    pushes = (root[:, None] * right[:rank, size:] / folded.largest_forces).T * power_w**0.5
    return Scatterer(
        receivers[:, 0].copy(),
        emitters[0].copy(),
        power_w,
        terms,
        dtype,
        pushes.copy(),
        folded.admittance,
        tuple(values[:rank].tolist()),
        float(threshold),
    )


def _term(
    folded: Folded,
    mode: int,
    receivers: Complexes,
    emitters: Complexes,
    threshold: float,
    spacing_m: float,
) -> Term:
    width, k = len(emitters), complex(folded.wavenumbers[mode])
    if mode > 0:
        # (-1)^n K_{m-n}(κL) = (iπ/2) i^m i^n H_{m-n}(iκL)
        powers = 1j ** np.arange(-(width // 2), width // 2 + 1)
        receivers, emitters = receivers * powers, emitters * (0.5j * np.pi * powers[:, None])
    shifted = np.zeros((2 * width - 1, width, emitters.shape[1]), complex)
    incoming = np.arange(width)
    shifted[incoming[:, None] - incoming + width - 1, incoming] = emitters[:, None]
    coefficients = (receivers @ shifted).reshape(2 * width - 1, -1)
    largest = np.abs(coefficients).max(axis=1)
    sizes = (largest[width - 1 :] + largest[width - 1 :: -1]) * folded.hankels[mode, :-1]
    top = int(np.flatnonzero(sizes > _TRIM * threshold).max(initial=0))
    reach_m = math.inf
    if mode > 0:
        reach_m = spacing_m + math.log(sizes.sum() / (_TRIM * threshold) + 1) / k.imag
        reach_m = 1.25 ** math.ceil(math.log(reach_m, 1.25))  # so that frequencies share it
    kept = coefficients[width - 1 - top : width + top].copy()
    return Term(k, folded.hankels[mode, : top + 2].copy(), kept, reach_m)


def blocks_at(series: list[Series], offsets: Offsets) -> NDArray[Any]:
    """(2, D, K) the even and odd parts of the sum over the depth modes."""
    blocks = series[0].at(offsets)
    for evanescent in series[1:]:
        near, near_offsets = offsets.within(evanescent.reach_m)
        if len(near):
            _add_rows(blocks, near, evanescent.at(near_offsets))
    return blocks


@kernel
def _add_rows(blocks: NDArray[Any], rows: NDArray[np.intp], more: NDArray[Any]) -> None:
    for parity in range(2):
        for near in range(len(rows)):
            for entry in range(blocks.shape[2]):
                blocks[parity, rows[near], entry] += more[parity, near, entry]
