"""Improving a design: the search's own ascent, with each better layout sent to the page."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from wavefarm.explore.design import Design, Send
from wavefarm.explore.prepared_case import PreparedCase, on_several_cores
from wavefarm.model.errors import InputError
from wavefarm.model.geometry.rules import existing_devices_m
from wavefarm.model.results.score import PtoDesign
from wavefarm.model.results.trial import Candidate, Outcome
from wavefarm.model.value import Reals
from wavefarm.optimiser.problem.criteria import Scored
from wavefarm.optimiser.problem.search_problem import Merit


def improve(prepared: PreparedCase, design: Design, send: Send) -> None:
    """Sends each better layout, with the devices in their order, and then how the ascent ended.

    A large farm climbs on rough scores first, and goes back if exact ones show no gain from that.
    """
    if any(rule.devices for rule in prepared.broken_rules(design.layout)):
        raise InputError("", "First move the devices that break a rule, which are ringed.")
    with on_several_cores():
        if design.is_large:
            climbed, _ = _climbed(prepared, design, send, is_rough=True)
            if _merit(prepared, climbed) > _merit(prepared, design):
                design = climbed
            else:
                send({"layout": design.layout, "is_start": True})
        send({"is_top": _climbed(prepared, design, send, is_rough=False)[1]})


def _climbed(
    prepared: PreparedCase, design: Design, send: Send, is_rough: bool
) -> tuple[Design, bool]:
    """The best design of one ascent, and whether that is a top."""
    layout_m, site, pto = design.layout, prepared.case.site, design.pto
    # A search lists the existing devices first, as the site does.
    existing = KDTree(layout_m).query(existing_devices_m(site))[1] if site else []
    order = np.r_[existing, np.setdiff1d(np.arange(len(layout_m)), existing)].astype(int)
    if pto is not None:
        pto = PtoDesign(damping=pto.damping[order], stiffness=pto.stiffness[order])
    scorer = prepared.scorer(design, is_rough)

    def score_batch(candidates: Sequence[Candidate]) -> list[Outcome]:
        return [scorer.answer(candidate.replace(pto=pto)) for candidate in candidates]

    def on_better(better_m: Reals) -> None:
        nonlocal design
        design = design.replace(layout=better_m[np.argsort(order)])
        send({"layout": design.layout, "is_rough": is_rough})

    is_top = prepared.ascent.climb(layout_m[order], score_batch, on_better)
    return design, is_top


def _merit(prepared: PreparedCase, design: Design) -> Merit:
    candidate = prepared.search_candidate(design)
    score = prepared.scorer(design).answer(candidate).score
    assert score is not None
    return prepared.ascent.problem.assess(Scored(candidate, score)).merit
