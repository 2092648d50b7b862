"""A few of many things that stand for them all, by systematic sampling."""

import numpy as np
from numpy.typing import NDArray

from wavefarm.model.value import Reals


def quantiles(weights: Reals, count: int, shift: float) -> tuple[NDArray[np.intp], Reals]:
    """Up to `count` indices that stand for the weights, and the share of each.

    `shift`, from 0 to 1, is where each one is taken within its part of the total weight.
    """
    if np.count_nonzero(weights) <= count:
        return np.flatnonzero(weights), weights[weights != 0] / weights.sum()
    below = np.cumsum(weights)
    picks = np.searchsorted(below, (np.arange(count) + shift) / count * below[-1], side="right")
    chosen, repeats = np.unique(picks, return_counts=True)
    return chosen, repeats / count
