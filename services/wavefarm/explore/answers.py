"""What a case says of a design: its broken rules, and ever better figures."""

from collections.abc import Callable
from functools import partial
from typing import Any

from wavefarm.economics.costs import FarmCosts
from wavefarm.explore.design import Design, Send
from wavefarm.explore.figures import evaluation_figures, score_figures
from wavefarm.explore.prepared_case import PreparedCase, on_several_cores
from wavefarm.files.places.projection import to_degrees
from wavefarm.local.evaluator import evaluated
from wavefarm.model.cancellation import wait_unless_cancelled
from wavefarm.model.errors import InputError
from wavefarm.model.results.score import Score

# Slower work waits this long for the next move. Set by judgement.
_REST_S = 0.15


class Answers:
    """Safe to call from several threads."""

    def __init__(self, prepared: PreparedCase) -> None:
        self._prepared, self._case = prepared, prepared.case
        self._costs = FarmCosts(self._case) if self._case.economics else None

    def rules(self, design: Design, send: Send) -> None:
        """Sends the rules that the layout breaks, and its longitudes and latitudes."""
        broken, projection = self._prepared.broken_rules(design.layout), self._case.projection
        degrees = projection and to_degrees(projection, design.layout)
        send({"rules": [rule._asdict() for rule in broken], "degrees": degrees})

    def figures(self, design: Design, send: Send) -> None:
        """Sends rough figures at once and then, unless the page has moved on, the slower parts.

        A large farm's first answer has no gradient, and its waves come before its exact score.
        """
        rough, exact = (partial(self._scored, grade=grade) for grade in ("rough", "working"))
        steps: list[Callable[[Design], dict[str, Any]]]
        steps = [rough, self._field, exact] if design.is_large else [exact, self._field]
        steps.append(self._evaluated)
        if self._prepared.is_uncertain:
            steps.append(self._expected_uphill)
        try:
            send(rough(design, gradient=not design.is_large))
            wait_unless_cancelled(_REST_S)
            with on_several_cores():
                for step in steps:
                    send(step(design))
        except InputError as error:
            if design.turn_deg and error.cause.startswith("absorbs no power"):
                raise InputError("", "Waves from this side drive no PTO.") from None
            raise

    def _scored(self, design: Design, grade: str, gradient: bool = True) -> dict[str, Any]:
        scorer = self._prepared.scorer(design, is_rough=grade == "rough")
        score = scorer.score(design.layout, gradient, design.pto)
        shown = score_figures(design.layout, score, self._costs)
        shown |= {"grade": grade, "accuracy": scorer.case.numerics.accuracy}
        shown["shortfall"] = self._shortfall(shown)
        return {"figures": shown} | (self._uphill(design, score) if gradient else {})

    def _uphill(self, design: Design, score: Score, kind: str = "") -> dict[str, Any]:
        aims = {"lcoe": f"a lower {kind}cost of energy", "npv": f"a higher {kind}NPV"}
        aim = aims.get(self._case.search.objective or "", f"more {kind}power")
        gradient = self._prepared.ascent.uphill(design.layout, score)
        return {"uphill": {"gradient": gradient, "aim": aim}}

    def _expected_uphill(self, design: Design) -> dict[str, Any]:
        candidate = self._prepared.search_candidate(design).replace(want="gradient")
        score = self._prepared.scorer(design).answer(candidate).score
        assert score is not None
        return self._uphill(design, score, "expected ")

    def _field(self, design: Design) -> dict[str, Any]:
        field = self._prepared.scorer(design).wave_field(design.layout, design.pto)
        return {"field": field.replace(height_ratios=field.height_ratios.round(4))}

    def _evaluated(self, design: Design) -> dict[str, Any]:
        evaluation = evaluated(self._prepared.scorer(design), design.layout, False, design.pto)
        shown = evaluation_figures(evaluation) | {"grade": "final"}
        shown["shortfall"] = self._shortfall(shown)
        shown_as_rules = [rule.finding for rule in self._prepared.broken_rules(design.layout)]
        findings = [one for one in evaluation.findings if one not in shown_as_rules]
        return {"figures": shown, "findings": findings}

    def _shortfall(self, figures: dict[str, Any]) -> str:
        """As in a search, the minimum is on the expected q where there is one."""
        is_expected, min_q = self._prepared.is_uncertain, self._prepared.ascent.problem.min_q
        q_factor = figures.get("expected_q_factor" if is_expected else "q_factor")
        if self._case.site is None or q_factor is None or round(q_factor, 9) >= min_q:
            return ""
        return (
            f"{'The expected q' if is_expected else 'q'} is below search.min_q_factor, {min_q:g}."
        )
