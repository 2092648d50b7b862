"""A score or an evaluation, as the figures and the cables that the page shows."""

from typing import Any

import numpy as np

from wavefarm.economics.costs import FarmCosts
from wavefarm.model.inputs.water import HOURS_PER_YEAR
from wavefarm.model.results.score import Evaluation, Score
from wavefarm.model.value import Reals


def score_figures(layout_m: Reals, score: Score, costs: FarmCosts | None) -> dict[str, Any]:
    """Costs are a search's estimate, with straight cables."""
    figures: dict[str, Any] = {
        "mean_power_w": score.mean_power_w,
        "annual_energy_wh": score.mean_power_w * HOURS_PER_YEAR,
        "q_factor": score.q_factor,
        "device_powers_w": score.device_powers_w,
        "isolated_power_w": score.isolated_power_w,
    }
    if costs is None:
        return figures
    estimate = costs.estimate(layout_m)
    figures["lcoe_per_kwh"] = estimate.lcoe_per_kwh(score.mean_power_w)
    if costs.finance.price_per_kwh is not None:
        figures["npv"] = estimate.npv(score.mean_power_w)
    hub_m, economics = costs.hub_m(layout_m), costs.economics
    if economics.cables:
        nodes_m = np.vstack([layout_m, hub_m])
        ends_m = nodes_m[costs.strings(nodes_m)]
        figures |= {
            "hub_m": hub_m,
            "cables_m": np.stack([layout_m, ends_m], axis=1),
            "array_cable_m": np.hypot(*(ends_m - layout_m).T).sum(),
        }
    if economics.export_cable:
        figures |= {"hub_m": hub_m, "export_path_m": [hub_m, economics.export_cable.landfall]}
    return figures


def evaluation_figures(evaluation: Evaluation) -> dict[str, Any]:
    """Costs are the appraisal's, with the cables laid."""
    figures = _taken(
        evaluation, "mean_power_w annual_energy_wh q_factor isolated_power_w total_error"
    )
    figures["device_powers_w"] = [device.mean_power_w for device in evaluation.devices]
    if evaluation.uncertainty is not None:
        figures |= _taken(evaluation.uncertainty, "expected_q_factor p90_annual_energy_wh")
    if (appraisal := evaluation.economics) is not None:
        figures |= _taken(appraisal, "lcoe_per_kwh npv hub_m export_path_m")
        if appraisal.cables:
            figures["cables_m"] = [cable.path_m for cable in appraisal.cables]
            figures["array_cable_m"] = appraisal.array_cable_m
    return figures


def _taken(source: object, keys: str) -> dict[str, Any]:
    return {key: found for key in keys.split() if (found := getattr(source, key)) is not None}
