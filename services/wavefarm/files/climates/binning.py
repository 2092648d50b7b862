"""Gather a long series into a few hundred seas, keeping its energy and its energy flux."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wavefarm.model.value import Reals

SECTOR_DEG = 10.0
# The finest bins: a quarter of the root-mean-square height, by 5 % of the period.
_HEIGHT_STEPS = 4
_PERIOD_RATIO = 1.05
# A bin with less than this share of the flux is merged into a bin twice as wide, up to twice.
_LEAST_SHARE = 1 / 500
_MERGES = 2


@dataclass(frozen=True)
class Bins:
    """B bins of R records."""

    of_record: NDArray[np.int64]  # (R,)
    shares: Reals  # (B,)
    hs_m: Reals  # (B,)
    period_s: Reals  # (B,)
    coming_from_deg: Reals | None  # (B,)


def bin_records(hs_m: Reals, period_s: Reals, shares: Reals, bearings: Reals | None) -> Bins:
    """Each bin keeps its Σ p, Σ p·Hs² and Σ p·Hs²·T."""
    energy = shares * hs_m**2
    flux = energy * period_s / (energy @ period_s)
    sector, sector_bearings = _sectors(bearings, flux)
    height_bin = (_HEIGHT_STEPS * hs_m / np.sqrt(energy.sum() / shares.sum())).astype(int)
    period_bin = (np.log(np.maximum(period_s, 0.1) / 0.1) / np.log(_PERIOD_RATIO)).astype(int)
    level = np.zeros(len(hs_m), dtype=int)
    for _ in range(_MERGES + 1):
        keys = np.array([sector, period_bin >> level, height_bin >> 2 * level, level])
        flat = np.ravel_multi_index(tuple(keys), tuple(keys.max(axis=1) + 1))
        _, first, of_record = np.unique(flat, return_index=True, return_inverse=True)
        level = level + (np.bincount(of_record, flux)[of_record] < _LEAST_SHARE)
    bin_shares, bin_energy = np.bincount(of_record, shares), np.bincount(of_record, energy)
    periods = np.bincount(of_record, energy * period_s) / np.where(bin_energy > 0, bin_energy, 1)
    return Bins(
        of_record=of_record,
        shares=bin_shares,
        hs_m=np.sqrt(bin_energy / bin_shares),
        period_s=np.where(bin_energy > 0, periods, np.maximum(period_s[first], 1.0)),
        coming_from_deg=None if sector_bearings is None else sector_bearings[sector[first]],
    )


def _sectors(bearings: Reals | None, flux: Reals) -> tuple[NDArray[np.int64], Reals | None]:
    """Each record's sector, and each sector's flux-weighted mean bearing."""
    if bearings is None:
        return np.zeros(len(flux), dtype=int), None
    count = round(360 / SECTOR_DEG)
    own = np.round(bearings / SECTOR_DEG).astype(int) % count
    busy = np.flatnonzero(np.bincount(own, flux, count) >= _LEAST_SHARE)
    turns = (np.arange(count)[:, None] - busy + count / 2) % count - count / 2
    sector = np.abs(turns).argmin(axis=1)[own]
    angles = np.radians(bearings)
    east, north = (np.bincount(sector, flux * part(angles)) for part in (np.sin, np.cos))
    return sector, np.degrees(np.arctan2(east, north)).round(1) % 360
