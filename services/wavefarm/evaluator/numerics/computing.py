"""The conditions under which every answer is computed."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from wavefarm.evaluator.numerics.compiled import one_blas_thread
from wavefarm.model.errors import NumericalError


@contextmanager
def computing() -> Iterator[None]:
    """Results are checked for NaN at the end, so NumPy need not warn on the way."""
    try:
        with one_blas_thread(), np.errstate(all="ignore"):
            yield
    except np.linalg.LinAlgError:
        cause = "The device's equations have no finite solution; check its matrices and model."
        raise NumericalError(cause) from None
