"""A climate as arrays, with every default filled in, and its spectra.

A sea is the sum of its components, each with one spectrum, one direction and one spread. Most seas
have one. A mixed sea has one for each wave system, and a directional spectrum one for each
direction. Their phases are independent, so their variances, and the powers that they give, add.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavefarm.model.inputs.climate import (
    SEA_KEYS,
    Climate,
    DirectionalSpectrum,
    MixedSea,
    SeaState,
    WaveSystem,
)
from wavefarm.model.inputs.remembered import remembered
from wavefarm.model.value import Reals

Indices = NDArray[np.intp]

DEFAULT_COMING_FROM_DEG = 270.0


def _jonswap_shape(ratio: Reals, gamma: float) -> Reals:
    """The spectrum at ratio = ω/ω_p, not yet scaled."""
    ratio = np.maximum(ratio, 0.1)
    width = np.where(ratio <= 1, 0.07, 0.09)
    peak = np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    return ratio**-5 * np.exp(-1.25 * ratio**-4) * gamma**peak


@cache
def _jonswap_moments(gamma: float) -> tuple[float, float]:
    """The moments m₀ and m₋₁ of the unscaled shape."""
    log_ratio = np.linspace(np.log(0.2), np.log(400.0), 4001)
    ratio = np.exp(log_ratio)
    shape = _jonswap_shape(ratio, gamma)
    return float(np.trapezoid(shape * ratio, log_ratio)), float(np.trapezoid(shape, log_ratio))


def te_over_tp(gamma: float) -> float:
    """Energy period over peak period for JONSWAP; gamma 1 is Pierson-Moskowitz."""
    variance, inverse_moment = _jonswap_moments(round(gamma, 3))
    return inverse_moment / variance


def jonswap(omega: Reals, hs_m: float, tp_s: float, gamma: float) -> Reals:
    """Variance density in m²·s/rad, whose full integral is Hs²/16."""
    peak, gamma = 2 * np.pi / tp_s, round(gamma, 3)
    return hs_m**2 / 16 * _jonswap_shape(omega / peak, gamma) / (peak * _jonswap_moments(gamma)[0])


class SpectrumTable(NamedTuple):
    frequencies_hz: Reals
    densities_m2_hz: Reals

    def at(self, omega: Reals) -> Reals:
        """Variance density in m²·s/rad."""
        return np.interp(omega / (2 * np.pi), *self, 0, 0) / (2 * np.pi)


@dataclass(frozen=True)
class _Rows:
    """A regular wave has its height in `hs_m` and its period in both `tp_s` and `te_s`."""

    hs_m: Reals
    tp_s: Reals
    te_s: Reals
    coming_from_deg: Reals
    spreading_s: Reals  # infinite where long-crested
    gamma: Reals  # of the rows of a standard spectrum, which come first
    tables: tuple[SpectrumTable, ...]  # of the rows that follow them
    is_regular: np.ndarray

    def __len__(self) -> int:
        return len(self.hs_m)


@dataclass(frozen=True)
class Components(_Rows):
    """The C components of a climate's seas, each array (C,): standard, tabulated, then regular."""

    sea_of: Indices  # the sea that each is part of
    # D for one direction of a spectrum of D directions, and otherwise 0. Such a component's spread
    # is that of `sector_coefficients`, and its `spreading_s` only has about the same width.
    sectors: Indices

    def densities(self, omega: Reals, rows: Indices) -> Reals:
        """(len(rows), F) variance density in m²·s/rad. Regular waves have 0."""
        densities = np.zeros((len(rows), len(omega)))
        unit_spectra: dict[tuple[float, float], Reals] = {}
        for place, row in enumerate(rows):
            if row < len(self.gamma):
                shape = (self.tp_s[row], self.gamma[row])
                if shape not in unit_spectra:
                    unit_spectra[shape] = jonswap(omega, 1.0, *shape)
                densities[place] = self.hs_m[row] ** 2 * unit_spectra[shape]
            elif not self.is_regular[row]:
                densities[place] = self.tables[row - len(self.gamma)].at(omega)
        return densities


@dataclass(frozen=True)
class Seas(_Rows):
    """The S whole seas of a climate, each array (S,), in the order in which results list them.

    A sea of several components has the Hs and Te of their summed spectrum, its highest peak, and
    the direction and spread of its first circular moment.
    """

    probability: Reals
    main_coming_from_deg: float
    components: Components

    def densities(self, omega: Reals, rows: Indices | None = None) -> Reals:
        """(S, F) variance density in m²·s/rad, of all seas or of `rows`. Regular waves have 0."""
        rows = np.arange(len(self)) if rows is None else rows
        distinct, place_of = np.unique(rows, return_inverse=True)
        members = np.flatnonzero(np.isin(self.components.sea_of, distinct))
        densities = np.zeros((len(distinct), len(omega)))
        for part in np.array_split(members, 1 + len(members) // max(len(distinct), 1)):
            places = np.searchsorted(distinct, self.components.sea_of[part])
            np.add.at(densities, places, self.components.densities(omega, part))
        return densities[place_of]

    def by_direction(self, row: int, omega: Reals, bearings_deg: Reals) -> "DirectionalDensities":
        """One irregular sea at (F,) frequencies, over (H,) even bearings round the circle."""
        parts = self.components
        members = np.flatnonzero(parts.sea_of == row)
        is_spread = np.isfinite(parts.spreading_s[members])
        spread, long_crested = members[is_spread], members[~is_spread]
        off = np.radians(bearings_deg - parts.coming_from_deg[spread, None])
        if sectors := int(parts.sectors[members[0]]):
            top = min(sectors, len(bearings_deg) - 1) // 2
            terms = sector_coefficients(sectors, top)[1:]
            shares = 1 + 2 * np.cos(off[..., None] * np.arange(1, top + 1)) @ terms
        else:
            cosines = (1 + np.cos(off)) / 2
            cosines /= cosines.max(axis=1, keepdims=True)  # so that a narrow spread stays above 0
            shares = cosines ** parts.spreading_s[spread, None]
        densities = parts.densities(omega, spread).T @ (shares / shares.sum(axis=1, keepdims=True))
        # A Fourier series dips below 0 beside a sharp peak. Each frequency keeps its variance.
        positive = np.maximum(densities, 0)
        scales = densities.sum(axis=1) / np.maximum(positive.sum(axis=1), 1e-300)
        return DirectionalDensities(
            positive * scales[:, None],
            parts.coming_from_deg[long_crested],
            parts.densities(omega, long_crested).T,
        )


class DirectionalDensities(NamedTuple):
    """Variance density in m²·s/rad. A sea's spectrum is the sum over all H + L columns."""

    spread: Reals  # (F, H) in the sector of each bearing that was asked for
    long_crested_from_deg: Reals  # (L,)
    long_crested: Reals  # (F, L)


def sector_coefficients(sectors: int, top: int) -> Reals:
    """(top + 1,) the mean of cos pθ under the spread of one of `sectors` even directions.

    Summed over the directions, these spreads give the Fourier series through a spectrum's values.
    Long-crested waves from each direction would add harmonics that the sea does not have, and the
    power of a wide array responds to those.
    """
    return np.clip(sectors / 2 + 0.5 - np.arange(top + 1), 0, 1)


class _Component(NamedTuple):
    sea: int
    hs_m: float
    tp_s: float
    te_s: float
    coming_from_deg: float | None
    spreading_s: float | None
    sectors: int = 0


@remembered
def seas_of(climate: Climate) -> Seas:
    """The seas of `climate`. For example, its mean Hs is `seas.probability @ seas.hs_m`."""
    rows, gamma, tables = _list_components(climate)
    sea_of, hs_m, tp_s, te_s, bearing, spread, sectors = np.array(rows, dtype=float).T
    sea_of = sea_of.astype(np.intp)
    probability = np.array([sea.probability for key in SEA_KEYS for sea in getattr(climate, key)])
    total = probability.sum()
    probability = probability / (max(total, 1) if climate.probabilities == "rest_calm" else total)
    share = _variance_shares(sea_of, hs_m)
    has_waves = np.bincount(sea_of, hs_m) > 0
    main = _main_direction(
        climate, _mean_bearings(sea_of, share, bearing, spread, sectors)[0], probability * has_waves
    )
    components = Components(
        hs_m=hs_m,
        tp_s=tp_s,
        te_s=te_s,
        coming_from_deg=np.nan_to_num(bearing, nan=main) % 360,
        spreading_s=np.nan_to_num(spread, nan=np.inf),
        gamma=np.array(gamma, dtype=float),
        tables=tuple(tables),
        is_regular=np.arange(len(rows)) >= len(gamma) + len(tables),
        sea_of=sea_of,
        sectors=sectors.astype(np.intp),
    )
    bearings, spreads = _mean_bearings(sea_of, share, components.coming_from_deg, spread, sectors)
    return Seas(
        probability=probability,
        hs_m=np.sqrt(np.bincount(sea_of, hs_m**2)),
        tp_s=_peak_periods(climate, components),
        te_s=np.bincount(sea_of, share * te_s).astype(float),
        coming_from_deg=bearings,
        spreading_s=spreads,
        gamma=components.gamma[: len(climate.sea_states)],
        tables=tuple(tables[: len(climate.spectra)]),
        is_regular=np.bincount(sea_of, components.is_regular) > 0,
        main_coming_from_deg=main,
        components=components,
    )


def turned(climate: Climate, degrees: float) -> Climate:
    """The climate with all its waves from `degrees` further clockwise.

    The main direction stays, so that devices keep their heading and their yaw range.
    """
    main = seas_of(climate).main_coming_from_deg

    def turn(sea: Any) -> Any:
        if isinstance(sea, MixedSea):
            change: Any = {"systems": tuple(map(turn, sea.systems))}
        elif isinstance(sea, DirectionalSpectrum):
            change = {"coming_from_deg": sea.coming_from_deg + degrees}
        else:
            bearing = main if sea.coming_from_deg is None else sea.coming_from_deg
            change = {"coming_from_deg": (bearing + degrees) % 360}
        return sea.model_copy(update=change)

    lists = {key: tuple(map(turn, getattr(climate, key))) for key in SEA_KEYS}
    return climate.model_copy(update={**lists, "coming_from_deg": main})


def _list_components(climate: Climate) -> tuple[list[_Component], list[float], list[SpectrumTable]]:
    """The components, the γ of the standard ones, and the tables of the tabulated ones."""
    counts = [len(getattr(climate, key)) for key in SEA_KEYS]
    first = dict(zip(SEA_KEYS, np.cumsum([0, *counts[:-1]]).tolist(), strict=True))
    standard: list[tuple[int, SeaState | WaveSystem]] = list(enumerate(climate.sea_states))
    for number, mixed in enumerate(climate.mixed_seas, first["mixed_seas"]):
        standard += [(number, system) for system in mixed.systems]
    rows, gammas, tables = [], [], []
    for number, sea in standard:
        gamma = sea.jonswap_gamma or (climate.jonswap_gamma if climate.spectrum == "jonswap" else 1)
        tp_s = sea.tp_s or (sea.te_s or 0.0) / te_over_tp(gamma)
        te_s = sea.te_s or tp_s * te_over_tp(gamma)
        spreading = sea.spreading_s or climate.spreading_s
        rows.append(_Component(number, sea.hs_m, tp_s, te_s, sea.coming_from_deg, spreading))
        gammas.append(gamma)
    for number, table in enumerate(climate.spectra, first["spectra"]):
        tables.append(SpectrumTable(table.frequencies_hz, table.densities_m2_hz))
        hs_m, tp_s, te_s = map(float, _summary(*tables[-1]))
        spreading = table.spreading_s or climate.spreading_s
        rows.append(_Component(number, hs_m, tp_s, te_s, table.coming_from_deg, spreading))
    for number, spectrum in enumerate(climate.directional_spectra, first["directional_spectra"]):
        hertz, by_direction = spectrum.frequencies_hz, spectrum.densities_m2_hz.T.copy()
        count = len(by_direction)
        # cos^2s(θ/2) has a variance of 2/s, and an even spread over a sector one of its width²/12.
        spreading = 24 / (2 * np.pi / count) ** 2
        tables += [SpectrumTable(hertz, densities) for densities in by_direction]
        summaries = np.column_stack([*_summary(hertz, by_direction), spectrum.coming_from_deg])
        for hs_m, tp_s, te_s, bearing in summaries.tolist():
            rows.append(_Component(number, hs_m, tp_s, te_s, bearing, spreading, count))
    for number, wave in enumerate(climate.regular_waves, first["regular_waves"]):
        period = wave.period_s
        rows.append(_Component(number, wave.height_m, period, period, wave.coming_from_deg, None))
    return rows, gammas, tables


def _summary(hertz: Reals, densities: Reals) -> tuple[Reals, Reals, Reals]:
    """Hs, Tp and Te of (..., F) densities."""
    variance = np.trapezoid(densities, hertz)
    tp_s = 1 / hertz[densities.argmax(axis=-1)]
    te_s = np.trapezoid(densities / hertz, hertz) / np.where(variance > 0, variance, 1)
    return np.asarray(4 * variance**0.5), tp_s, np.where(variance > 0, te_s, tp_s)


def _variance_shares(sea_of: Indices, hs_m: Reals) -> Reals:
    """(C,) each component's share of its sea. Those of a calm are equal."""
    variance = np.where(np.bincount(sea_of, hs_m**2)[sea_of] > 0, hs_m**2, 1)
    return variance / np.bincount(sea_of, variance)[sea_of]


def _mean_bearings(
    sea_of: Indices, share: Reals, bearing: Reals, spread: Reals, sectors: Reals
) -> tuple[Reals, Reals]:
    """(S,) bearing and s with each sea's first circular moment, whose length is s/(s + 1)."""
    lengths = np.where(np.isnan(spread) | (sectors > 0), 1, spread / (spread + 1))
    east, north = (
        np.bincount(sea_of, share * lengths * part(np.radians(bearing)))
        for part in (np.sin, np.cos)
    )
    length = np.hypot(east, north)
    bearings = np.degrees(np.arctan2(east, north)).round(9)
    spreads = np.where(length < 1 - 1e-12, length / np.maximum(1 - length, 1e-12), np.inf)
    alone = np.bincount(sea_of)[sea_of] == 1  # these keep their own values, to the bit
    bearings[sea_of[alone]] = bearing[alone]
    spreads[sea_of[alone]] = np.where(np.isnan(spread), np.inf, spread)[alone]
    return bearings % 360, spreads


def _peak_periods(climate: Climate, components: Components) -> Reals:
    """(S,) a mixed sea takes the peak of the system whose spectrum stands highest."""
    peak = components.hs_m**2 * components.tp_s
    gamma = components.gamma
    for value in np.unique(gamma.round(3)):
        peak[: len(gamma)][gamma.round(3) == value] *= value / _jonswap_moments(value)[0]
    order = np.lexsort((-peak, components.sea_of))
    tp_s = components.tp_s[order[np.unique(components.sea_of[order], return_index=True)[1]]]
    for number, sea in enumerate(climate.directional_spectra, -len(climate.directional_spectra)):
        tp_s[number] = 1 / sea.frequencies_hz[sea.densities_m2_hz.sum(axis=1).argmax()]
    return tp_s


def _main_direction(climate: Climate, bearing: Reals, probability: Reals) -> float:
    """The one given, or else the most probable, counting all within 15° of each."""
    if climate.coming_from_deg is not None:
        return climate.coming_from_deg % 360
    known = ~np.isnan(bearing)
    if not known.any():
        return DEFAULT_COMING_FROM_DEG
    distinct, which = np.unique(bearing[known] % 360, return_inverse=True)
    weight = np.bincount(which, probability[known])
    nearness = [
        weight @ np.maximum(1 - np.abs((distinct - one + 180) % 360 - 180) / 15, 0)
        for one in distinct
    ]
    return float(distinct[np.argmax(nearness)])
