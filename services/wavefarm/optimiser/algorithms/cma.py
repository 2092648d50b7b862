"""CMA-ES, sampling a normal distribution that is truncated to the box."""

import numpy as np
from cmaes import CMA

from wavefarm.model.value import Reals

_OVERDRAWS = (16, 2048)


class Cma:
    """It has converged once each parameter's deviation is under its `min_deviations`."""

    def __init__(
        self,
        start: Reals,
        population: int,
        initial_deviation: float,
        min_deviations: Reals,
        rng: np.random.Generator,
    ) -> None:
        self._min_deviations, self._rng = np.maximum(min_deviations, 1e-12), rng
        self._strategy = CMA(start, initial_deviation, population_size=population)

    def ask(self) -> Reals:
        """Normal samples that fall in the box. Only where hardly any do are some moved into it."""
        mean, wanted = self._strategy.mean, self._strategy.population_size
        for overdraw in _OVERDRAWS:
            draws = self._rng.multivariate_normal(
                mean, self._covariance, overdraw * wanted, check_valid="ignore", method="eigh"
            )
            outside = ((draws < 0) | (draws > 1)).any(axis=1)
            if np.count_nonzero(~outside) >= wanted:
                break
        return draws[np.argsort(outside, kind="stable")[:wanted]].clip(0, 1)

    def tell(self, points: Reals, fitness: Reals) -> None:
        self._strategy.tell(list(zip(points, -fitness, strict=True)))

    @property
    def is_done(self) -> bool:
        return bool((np.diag(self._covariance) < self._min_deviations**2).all())

    @property
    def _covariance(self) -> Reals:
        # cmaes has no public view of σ²C.
        return self._strategy._sigma**2 * self._strategy._C
