"""CMA-ES, sampling a normal distribution that is truncated to the box."""

import numpy as np
from cmaes import CMA

from wavefarm.model.value import Reals

# Samples outside the box are drawn again, which is what truncates the distribution.
_MOST_DRAWS = 10_000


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
        self._min_deviations = np.maximum(min_deviations, 1e-12)
        self._strategy = CMA(
            mean=start,
            sigma=initial_deviation,
            bounds=np.tile([0.0, 1.0], (len(start), 1)),
            n_max_resampling=_MOST_DRAWS,
            seed=int(rng.integers(2**32)),
            population_size=population,
        )

    def ask(self) -> Reals:
        return np.array([self._strategy.ask() for _ in range(self._strategy.population_size)])

    def tell(self, points: Reals, fitness: Reals) -> None:
        self._strategy.tell(list(zip(points, -fitness, strict=True)))

    @property
    def is_done(self) -> bool:
        # cmaes has no public view of σ²C.
        deviations = self._strategy._sigma * np.sqrt(np.abs(np.diag(self._strategy._C)))
        return bool((deviations < self._min_deviations).all())
