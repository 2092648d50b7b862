"""What one case says of any design: its broken rules, its figures, and better layouts."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from wavefarm.economics.appraisal import appraise
from wavefarm.economics.costs import FarmCosts
from wavefarm.evaluator.scorer import Scorer
from wavefarm.explore.design import Design, Send
from wavefarm.explore.figures import evaluation_figures, score_figures
from wavefarm.files.places.projection import to_degrees
from wavefarm.model.cancellation import wait_unless_cancelled
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.geometry.rules import (
    BrokenRule,
    broken_rules,
    depth_findings,
    existing_devices_m,
)
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.physics.long_crested import long_crested_findings
from wavefarm.model.physics.seas import turned
from wavefarm.model.results.score import PtoDesign, Score
from wavefarm.model.results.trial import Candidate, Outcome
from wavefarm.model.value import Reals
from wavefarm.optimiser.local_ascent import LocalAscent
from wavefarm.optimiser.problem.constraints import SEARCH_DRAWS

# The accuracy of the first answer to a move. benchmarks/explore.py measures its time and error.
ROUGH_ACCURACY = 0.02
# The next three were set by judgement. Slower work waits this long for the next move.
_REST_S = 0.15
# In a larger farm the first answer leaves out the gradient, and the waves precede the exact score.
_MAX_SMALL_FARM = 40
_SCORERS_KEPT = 4


class Answers:
    """Safe to call from several threads. Each method sends its answer in parts."""

    def __init__(self, case: Case, model: DeviceModel) -> None:
        self._case, self._model = case, model
        self._costs = FarmCosts(case) if case.economics else None
        self._ascent = LocalAscent(case, model.radius_m)
        self._scorer = lru_cache(_SCORERS_KEPT)(self._new_scorer)

    def rules(self, design: Design, send: Send) -> None:
        """The rules that the layout breaks, and its longitudes and latitudes."""
        projection = self._case.projection
        send(
            {
                "rules": [rule._asdict() for rule in self._broken_rules(design.layout)],
                "degrees": projection and to_degrees(projection, design.layout),
            }
        )

    def figures(self, design: Design, send: Send) -> None:
        """Rough figures at once and then, unless the page has moved on, better and better ones."""
        is_small = len(design.layout) <= _MAX_SMALL_FARM
        rough = partial(self._scored, design, "rough")
        exact = partial(self._scored, design, "working")
        field = partial(self._field, design)
        steps: list[Callable[[], dict[str, Any]]]
        steps = [exact, field] if is_small else [rough, field, exact]
        steps.append(partial(self._evaluated, design))
        if self._ascent.problem.draw_seed is not None:
            steps.append(partial(self._expected_uphill, design))
        try:
            send(rough(gradient=is_small))
            wait_unless_cancelled(_REST_S)
            for step in steps:
                send(step())
        except InputError as error:
            if design.turn_deg and error.cause.startswith("absorbs no power"):
                raise InputError("", "Waves from this side drive no PTO.") from None
            raise

    def improve(self, design: Design, send: Send) -> None:
        """Each better layout of an ascent, with the devices in their order, and how it ended."""
        layout_m, site, pto = design.layout, self._case.site, design.pto
        if any(rule.devices for rule in self._broken_rules(layout_m)):
            raise InputError("", "First move the devices that break a rule, which are ringed.")
        # A search lists the existing devices first, as the site does.
        existing = KDTree(layout_m).query(existing_devices_m(site))[1] if site else []
        order = np.r_[existing, np.setdiff1d(np.arange(len(layout_m)), existing)].astype(int)
        if pto is not None:
            pto = PtoDesign(damping=pto.damping[order], stiffness=pto.stiffness[order])
        scorer = self._scorer(design.turn_deg, False)

        def score_batch(candidates: Sequence[Candidate]) -> list[Outcome]:
            return [scorer.answer(candidate.replace(pto=pto)) for candidate in candidates]

        def on_better(better_m: Reals) -> None:
            send({"layout": better_m[np.argsort(order)]})

        send({"is_top": self._ascent.climb(layout_m[order], score_batch, on_better)})

    def _broken_rules(self, layout_m: Reals) -> list[BrokenRule]:
        broken = broken_rules(self._case, layout_m)
        try:
            checked_layout(layout_m, self._model.radius_m)
        except InputError as error:
            pairs = KDTree(layout_m).query_pairs(2 * self._model.radius_m, output_type="ndarray")
            finding = Finding(code="overlap", message=f"{error.cause.capitalize()}.")
            broken.insert(0, BrokenRule(finding, np.unique(pairs).tolist(), pairs.tolist()))
        return broken

    def _new_scorer(self, turn_deg: float, is_rough: bool) -> Scorer:
        case = self._case
        if turn_deg:
            case = case.replace(climate=turned(case.climate, turn_deg))
        if is_rough:
            accuracy = max(ROUGH_ACCURACY, case.numerics.accuracy)
            case = case.replace(numerics=case.numerics.replace(accuracy=accuracy))
        return Scorer(case, self._model)

    def _scored(self, design: Design, grade: str, gradient: bool = True) -> dict[str, Any]:
        scorer = self._scorer(design.turn_deg, grade == "rough")
        score = scorer.score(design.layout, gradient, design.pto)
        shown = score_figures(design.layout, score, self._costs)
        shown |= {"grade": grade, "accuracy": scorer.case.numerics.accuracy}
        # Where positions or the direction are uncertain, the minimum is on the expected q.
        if self._ascent.problem.draw_seed is None:
            shown["shortfall"] = self._shortfall("q", score.q_factor)
        return {"figures": shown} | (self._uphill(design, score) if gradient else {})

    def _uphill(self, design: Design, score: Score, of: str = "") -> dict[str, Any]:
        aim = {"lcoe": f"a lower {of}cost of energy", "npv": f"a higher {of}net present value"}
        return {
            "uphill": {
                "gradient": self._ascent.uphill(design.layout, score),
                "aim": aim.get(self._case.search.objective or "", f"more {of}power"),
            }
        }

    def _expected_uphill(self, design: Design) -> dict[str, Any]:
        draws = {"draws": SEARCH_DRAWS, "seed": self._ascent.problem.draw_seed}
        candidate = Candidate(layout=design.layout, pto=design.pto, want="gradient", **draws)
        score = self._scorer(design.turn_deg, False).answer(candidate).score
        assert score is not None
        return self._uphill(design, score, "expected ")

    def _field(self, design: Design) -> dict[str, Any]:
        field = self._scorer(design.turn_deg, False).wave_field(design.layout, design.pto)
        return {"field": field.replace(height_ratios=field.height_ratios.round(4))}

    def _evaluated(self, design: Design) -> dict[str, Any]:
        case, layout_m, scorer = self._case, design.layout, self._scorer(design.turn_deg, False)
        evaluation = appraise(case, scorer.evaluate(layout_m, pto=design.pto))
        shown = evaluation_figures(evaluation) | {"grade": "final"}
        if self._ascent.problem.draw_seed is None:
            shown["shortfall"] = self._shortfall("q", evaluation.q_factor)
        else:
            shown["shortfall"] = self._shortfall("The expected q", shown["expected_q_factor"])
        findings = [
            *depth_findings(case, layout_m),
            *long_crested_findings(scorer.case.climate, len(layout_m)),
            *evaluation.findings,
        ]
        return {"figures": shown, "findings": findings}

    def _shortfall(self, name: str, q_factor: float) -> str:
        min_q = self._ascent.problem.min_q
        if self._case.site is None or round(q_factor, 9) >= min_q:
            return ""
        return f"{name} is below search.min_q_factor, {min_q:g}."
