"""The sum of exponentials in Delhommeau's Green function for finite depth.

Capytaine's own fit draws random numbers and refuses kh ≤ 0.1. This one fixes the rates and solves
for the amplitudes alone, so it repeats exactly, is smooth in kh, and holds at any kh.
"""

import numpy as np

from wavefarm.model.value import Reals

_TERMS = 8
_SAMPLES = 240


def exponential_fit(kh: float) -> Reals:
    """(2, terms) rates λ and amplitudes a, with Σ a exp(λx) ≈ the remainder at x ≥ 0."""
    # The remainder has a pole at x = -kh, which only fast rates can follow in shallow water.
    fastest = 9.0 + 3.0 / kh
    rates = -np.geomspace(0.03, fastest, _TERMS)
    x = np.geomspace(0.02 / fastest, 100.0, _SAMPLES)
    weight = np.sqrt(x / (1 + x))
    basis = np.exp(np.outer(x, rates)) * weight[:, None]
    return np.stack([rates, np.linalg.lstsq(basis, _remainder(x, kh) * weight)[0]])


def _remainder(x: Reals, kh: float) -> Reals:
    """(x + νh) eˣ / (x sinh x - νh cosh x), less its pole at x = kh and its limit 2."""
    tanh = np.tanh(kh)
    nu_h, residue = kh * tanh, (1 + tanh) ** 2 / (1 - tanh**2 + tanh / kh)
    # The two poles cancel, but not in floating point. A step off the real axis keeps them finite.
    z = x * (1 + 1e-4j)
    return (2 * (z + nu_h) / (z - nu_h - (z + nu_h) * np.exp(-2 * z)) - residue / (z - kh) - 2).real
