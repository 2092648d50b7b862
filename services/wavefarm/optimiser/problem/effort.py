"""About what a score costs, and so where a search should first rank layouts by estimates.

Effort is counted in scores of 20 devices in a long-crested sea. It follows from the case alone,
never from a clock, so one seed gives one answer. `python -m benchmarks.against_release` holds the
constants.
"""

from dataclasses import dataclass

import numpy as np

from wavefarm.model.case import Case
from wavefarm.model.physics.force_elements import pto_elements
from wavefarm.model.physics.seas import seas_of

_UNIT_COUNT = 20
_GROWTH = 2.5  # the power of the count, as a larger farm needs more frequencies too
_SPREAD_FACTOR, _NONLINEAR_FACTOR, _UNCERTAIN_FACTOR = 6, 4, 30
_DEAR, _VERY_DEAR = 12, 5000


@dataclass(frozen=True)
class ScoreEffort:
    """With a `factor` of 0, no score is dear and a search uses no estimates."""

    factor: float = 0.0

    def of(self, count: int) -> float:
        return self.factor * (count / _UNIT_COUNT) ** _GROWTH

    def is_dear(self, count: int) -> bool:
        return self.of(count) >= _DEAR

    def is_very_dear(self, count: int) -> bool:
        """Then a score takes about a minute or more."""
        return self.of(count) >= _VERY_DEAR

    def affordable(self, count: int, effort: float, max_scores: int) -> int:
        """How many scores of that many devices the effort pays for, up to a maximum."""
        return int(min(max_scores, effort / max(self.of(count), 1e-9)))


def score_effort(case: Case) -> ScoreEffort:
    """A caller's functions are never called on an estimate, so its search has none."""
    if case.search.has_caller:
        return ScoreEffort()
    waves, device, factor = seas_of(case.climate).components, case.device, 1.0
    directions = len(np.unique(waves.coming_from_deg))
    is_spread = np.isfinite(waves.spreading_s).any()
    factor *= _SPREAD_FACTOR if is_spread else min(1 + (directions - 1) / 4, _SPREAD_FACTOR)
    has_drag = any(dof.quadratic_drag for dof in device.all_dofs)
    if has_drag or any(element.force_limit for element in pto_elements(device)):
        factor *= _NONLINEAR_FACTOR
    if case.uncertainty is not None and case.uncertainty.needs_draws:
        factor *= _UNCERTAIN_FACTOR
    return ScoreEffort(factor)
