"""From the power of linear theory to electrical power, one loss at a time."""

from dataclasses import replace

from wavefarm.evaluator.device.pto_settings import is_idle
from wavefarm.evaluator.response.planner import Question
from wavefarm.evaluator.response.planners import Planners, Purpose
from wavefarm.evaluator.response.power import Powers
from wavefarm.model.results.score import PowerChain
from wavefarm.model.value import Points, Reals


def power_chain(
    planners: Planners, purpose: Purpose, layout: Points, question: Question, powers: Powers
) -> PowerChain | None:
    """For the `powers` by sea that answered `question`. None for a device with no loss."""
    problem = planners.get(purpose).problem
    device, probability = problem.case.device, problem.seas.probability
    losses = planners.is_nonlinear, device.efficiency, device.cut_out_hs_m, device.rated_power_w
    if not any(losses):
        return None

    def absorbed_w(is_linear: bool) -> Reals:
        lossless = planners.get(replace(purpose, is_lossless=True, is_linear=is_linear))
        by_sea_w = lossless.powers(layout, question)[0].by_sea_w
        assert by_sea_w is not None
        return probability * by_sea_w.sum(axis=1)

    assert powers.unrated_w is not None
    rated_w = float(powers.by_device_w.sum())
    electrical_w = rated_w
    if (powers.unrated_w > problem.rating_w).any():
        electrical_w = float(probability @ powers.unrated_w.clip(0).sum(axis=1))
    running_w = limited_w = electrical_w / (device.efficiency or 1.0)
    if (idle := is_idle(device, problem.seas)).any():
        limited_w += float(absorbed_w(is_linear=False)[idle].sum())
    return PowerChain(
        linear_w=float(absorbed_w(is_linear=True).sum()) if planners.is_nonlinear else limited_w,
        after_drag_and_limits_w=limited_w,
        after_cut_out_w=running_w,
        after_efficiency_w=electrical_w,
        after_rating_w=rated_w,
    )
