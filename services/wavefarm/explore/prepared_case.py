"""A case, prepared for whatever the page may ask: in turned waves, and roughly or exactly."""

from contextlib import AbstractContextManager
from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree

from wavefarm.evaluator.numerics.thread_helpers import on_threads
from wavefarm.evaluator.scorer import Scorer
from wavefarm.explore.design import Design
from wavefarm.local.cores import core_count
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.geometry.rules import BrokenRule, broken_rules
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.physics.seas import turned
from wavefarm.model.results.trial import Candidate
from wavefarm.model.value import Reals
from wavefarm.optimiser.local_ascent import LocalAscent
from wavefarm.optimiser.problem.constraints import SEARCH_DRAWS

# The accuracy of a rough score. benchmarks/explore.py measures its time and its error.
_ROUGH_ACCURACY = 0.02
# These bound the memory, and were set by judgement.
_SCORERS_KEPT, _MAX_THREADS = 4, 4


class PreparedCase:
    """Safe to use from several threads."""

    def __init__(self, case: Case, model: DeviceModel) -> None:
        self.case, self.model = case, model
        self.ascent = LocalAscent(case, model.radius_m)
        self._scorer = lru_cache(_SCORERS_KEPT)(self._new_scorer)

    @property
    def is_uncertain(self) -> bool:
        """Whether a search goes by the expectation over positions and direction."""
        return self.ascent.problem.draw_seed is not None

    def scorer(self, design: Design, is_rough: bool = False) -> Scorer:
        return self._scorer(design.turn_deg, is_rough)

    def search_candidate(self, design: Design) -> Candidate:
        """The question that a search would ask of the design."""
        draws, seed = SEARCH_DRAWS if self.is_uncertain else None, self.ascent.problem.draw_seed
        return Candidate(layout=design.layout, pto=design.pto, draws=draws, seed=seed)

    def broken_rules(self, layout_m: Reals) -> list[BrokenRule]:
        """The theory's rule that hulls stay apart, and then the site's."""
        broken, radius_m = broken_rules(self.case, layout_m), self.model.radius_m
        try:
            checked_layout(layout_m, radius_m)
        except InputError as error:
            pairs = KDTree(layout_m).query_pairs(2 * radius_m, output_type="ndarray")
            finding = Finding(code="overlap", message=f"{error.cause.capitalize()}.")
            broken.insert(0, BrokenRule(finding, np.unique(pairs).tolist(), pairs.tolist()))
        return broken

    def _new_scorer(self, turn_deg: float, is_rough: bool) -> Scorer:
        case = self.case
        if turn_deg:
            case = case.replace(climate=turned(case.climate, turn_deg))
        if is_rough:
            accuracy = max(_ROUGH_ACCURACY, case.numerics.accuracy)
            case = case.replace(numerics=case.numerics.replace(accuracy=accuracy))
        return Scorer(case, self.model)


def on_several_cores() -> AbstractContextManager[None]:
    return on_threads(min(core_count(), _MAX_THREADS))
