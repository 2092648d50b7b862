"""What the report leads with, against sums by hand."""

import pytest

from tests.support.evaluations import evaluation_of
from tests.support.made_up_study import made_up_study
from tests.support.models import cheap_case
from wavefarm.economics.appraisal import appraise
from wavefarm.model.finding import Finding
from wavefarm.report.decision import decision_of
from wavefarm.report.power_section import power_section
from wavefarm.report.sections import Results

LAYOUT = [[0, 0], [0, 100]]  # of 100 kW each, so 1.752 GWh a year
COSTS = {
    "capital_cost": {"fixed": 1e6},
    "yearly_cost": {"fixed": 1e5},
    "availability": 0.9,
    "electrical_loss": 0.05,
    "life_years": 10,
    "discount_rate": 0,
    "price_per_kwh": 0.2,
}
CERTAINTY = {
    "expected_q_factor": 1,
    "expected_q_sampling_error": 0,
    "expected_annual_energy_wh": 1.7e9,
    "p50_annual_energy_wh": 1.7e9,
    "p50_sampling_error_wh": 0,
    "p90_annual_energy_wh": 1.4e9,
    "p90_sampling_error_wh": 0,
    "draws": 0,
    "overlapping_draws": 0,
    "causes": [{"name": "power_error", "mean_change": 0, "deviation": 0.1, "p90_loss": 0.13}],
}


def results_of(case, **changes):
    return Results(case, appraise(case, evaluation_of(LAYOUT).replace(**changes)))


def words(*texts):
    return " ".join(texts).replace("\N{NO-BREAK SPACE}", " ")


def test_net_energy_has_the_losses_and_a_range_that_says_what_it_is():
    decision = decision_of(results_of(cheap_case(economics=COSTS), total_error=0.04))
    lead = decision.net_energy  # 1.752 × 0.9 × 0.95 = 1.498, and ± 4 % is 1.438 to 1.558
    assert words(lead.figure, lead.remark).startswith("1.50 GWh 1.43 to 1.56 GWh")
    assert "only the numerical error" in decision.range_holds
    omitted = words(*decision.range_omits)
    assert "does not give: drag, efficiency and rated power." in omitted
    assert "uncertainty.power_error" in omitted
    assert "linearising" not in omitted


def test_with_no_known_error_there_is_no_range():
    decision = decision_of(results_of(cheap_case()))
    assert decision.net_energy.remark == "with no known range. No loss is counted"
    assert decision.range_holds.startswith("No range")


def test_with_uncertainty_it_is_p50_and_p90_after_the_losses():
    results = results_of(cheap_case(economics=COSTS), total_error=0.01, uncertainty=CERTAINTY)
    decision = decision_of(results)
    lead = decision.net_energy
    assert words(lead.figure, lead.remark).startswith("1.45 GWh at least 1.20 GWh")
    assert decision.range_holds == "The range holds the uncertainty of the devices’ power."
    omitted = words(*decision.range_omits)
    assert "power_error" not in omitted
    assert "uncertainty.position_m" in omitted
    assert "The numerical error" in omitted


def test_the_chain_runs_from_linear_power_to_the_net_energy():
    heave = cheap_case().device.dofs[0].replace(quadratic_drag=1e4)
    device = cheap_case().device.replace(dofs=[heave], efficiency=0.8, rated_power_w=1.2e5)
    chain = {
        "linear_w": 4e5,
        "after_drag_and_limits_w": 3e5,
        "after_cut_out_w": 3e5,
        "after_efficiency_w": 2.4e5,
        "after_rating_w": 2e5,
    }
    results = results_of(cheap_case(device=device, economics=COSTS), power_chain=chain)
    (table,) = power_section(results).tables
    assert [words(*row) for row in table.rows] == [
        "Absorbed in linear theory 400 kW 3.50 GWh ",
        "With drag 300 kW 2.63 GWh -25.0 %",
        "At 80 % efficiency 240 kW 2.10 GWh -20.0 %",
        "Rated at 120.0 kW 200 kW 1.75 GWh -16.7 %",
        "At 90 % availability 180 kW 1.58 GWh -10.0 %",
        "With 5 % electrical loss 171 kW 1.50 GWh -5.0 %",
    ]
    assert decision_of(results).range_omits[0].startswith("The error of linearising the drag.")


@pytest.mark.parametrize(
    ("price", "risk"),
    # Ten years cost 2 million, and sell 14.98 million kWh.
    [(0.2, "With 33 % less energy"), (0.1, "It needs 34 % more energy"), (0, "earns nothing")],
)
def test_the_margin_to_break_even(price, risk):
    case = cheap_case(economics=COSTS | {"price_per_kwh": price})
    assert risk in words(*decision_of(results_of(case)).risks)


def test_every_warning_and_a_fall_of_q_could_undo_it():
    tried = {
        "direction_deg": 10,
        "turned_q_factor": 0.85,
        "position_m": 5,
        "displaced_q_factor": 0.899,
        "displaced_sampling_error": 0,
    }
    warning, note = Finding(code="a", message="A"), Finding(code="b", message="B", severity="note")
    study = made_up_study(cheap_case(), LAYOUT, sensitivity=tried, findings=[note, warning])
    decision = decision_of(Results(study.case, study.result.best, study.result))
    assert decision.findings == [warning]
    assert decision.risks == ["q falls from 0.900 to 0.850 with the waves up to 10° off."]
