"""The steps that make the PTO a design variable under any algorithm.

Before the algorithm, one device alone is tuned, and every layout is scored with that setting.
After it, gradient ascents tune the PTO of the best layouts, whose devices stay where they are.
"""

import itertools
from dataclasses import replace

import numpy as np

from wavefarm.model.value import Reals
from wavefarm.optimiser.algorithms.sqp import SqpAscent, WithGradients, step_together
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.constraints import StrokeLimit
from wavefarm.optimiser.problem.objectives import Power
from wavefarm.optimiser.problem.pto_settings import PtoSettings
from wavefarm.optimiser.problem.record import Record
from wavefarm.optimiser.problem.search_problem import SearchProblem
from wavefarm.optimiser.problem.variables import Proposal
from wavefarm.optimiser.surrogate.learned import Learned

# `python -m benchmarks.design pto` holds these constants.
_LONE_LEVELS = 4  # of damping and of stiffness, scanned first because power can peak twice
_LONE_BUDGET = 40
# Among neighbours a stroke's variance may be 40 % higher, which raises an exceedance p to about
# p^(1/1.4). Layouts are searched with a setting that leaves this room.
_STROKE_ROOM = 1.4
_MAX_RESERVE = 90


def tune_lone_device(archive: Archive) -> None:
    """Find the settings that give one device the most power, and those to search layouts with."""
    limits = [one for one in archive.problem.constraints if isinstance(one, StrokeLimit)]
    alone = _tuned_alone(archive, limits)
    if alone.best is None:
        return
    archive.lone_settings = _settings_of(alone.best)
    searched_with = alone.best
    if limits and alone.best.merit.is_feasible:
        # No setting changes the strokes of a storm in which the device idles.
        floor, allowed = min(map(_exceedance, alone.recent)), limits[0].max_exceedance
        roomy = floor + (allowed - floor) * allowed ** (_STROKE_ROOM - 1)
        if _exceedance(alone.best) > roomy:
            cautious = _tuned_alone(archive, [StrokeLimit(roomy)]).best
            searched_with = cautious if cautious and cautious.merit.is_feasible else alone.best
    archive.shared_settings = _settings_of(searched_with)
    archive.isolated_power_w = searched_with.scored.score.isolated_power_w


def _tuned_alone(archive: Archive, limits: list[StrokeLimit]) -> Archive:
    """The archive of a search of one device's settings, which is outside the budget."""
    space, region = archive.problem.pto, replace(archive.region, existing_m=np.zeros((0, 2)))
    assert space is not None
    problem = SearchProblem(Power(), limits, 1, 1, "", archive.problem.accuracy, space)
    alone = Archive(region, problem, _LONE_BUDGET, archive.ask)
    levels = (np.arange(_LONE_LEVELS) + 0.5) / _LONE_LEVELS
    scan = [np.tile(pair, (1, space.pto_count, 1)) for pair in itertools.product(levels, levels)]
    alone.summaries([Proposal(region.centre[None], "lone_device", settings=one) for one in scan])
    if alone.best is not None:
        _ascend(alone, alone.best.proposal, Learned(alone).with_gradients)
    return alone


def _settings_of(lone: Record) -> Reals:
    assert lone.proposal.settings is not None
    return lone.proposal.settings[0]


def _exceedance(record: Record) -> float:
    return record.scored.score.stroke_exceedance or 0.0


def tuning_budget(budget: int) -> int:
    """How much of a search's budget `tune_best_layouts` needs."""
    return min(budget // 3, _MAX_RESERVE)


def tune_best_layouts(archive: Archive, with_gradients: WithGradients) -> None:
    """The best layout, and then the best with a device more, which tuning may make feasible."""
    if archive.safest is None:
        return
    fuller = archive.leaders.get(archive.safest.count + 1, [])[:1]
    for record in (archive.safest, *fuller):
        _ascend(archive, replace(record.proposal, stage="pto"), with_gradients)


def _ascend(archive: Archive, start: Proposal, with_gradients: WithGradients) -> None:
    assert archive.problem.pto is not None
    variables = PtoSettings(archive.problem.pto, archive.region.wavelength_m)
    ascent = SqpAscent(archive, archive.with_settings(start), variables, with_gradients)
    while archive.remaining > 0 and not ascent.is_done:
        step_together(archive, [ascent])
