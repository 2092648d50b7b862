"""What the editor says of a design, against the API and the site's geometry."""

from itertools import islice

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import wavefarm
from tests.support.editor import editor, parts_of
from tests.support.models import cheap_case
from wavefarm.model.geometry.rules import layout_findings
from wavefarm.model.results.score import PtoDesign

LAYOUT = np.array([(20.0, 30.0), (85.0, 45.0), (40.0, 110.0)])
PTO = {"damping": [[1.5e5], [2e5], [3e5]], "stiffness": [[0.0], [-2e4], [1e4]]}
ECONOMICS = {
    "fixed_charge_rate": 0.1,
    "capital_cost": {"per_device": 2e5},
    "cables": {"cost_per_m": 900, "hub": [75, -20]},
    "export_cable": {"landfall": [900, 0], "cost_per_m": 50},
}


@pytest.fixture(autouse=True)
def _one_home_for_the_api(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("WAVEFARM_HOME", str(tmp_path_factory.getbasetemp() / "explore-home"))


def on_site(**changes):
    return cheap_case(site=cheap_case().site.replace(**changes))


def with_everything():
    """Drag, a rating, a dated record of spread seas from two sides, costs and uncertainty."""
    case = cheap_case()
    dof = case.device.dofs[0].replace(quadratic_drag=4e4)
    seas = [
        {"hs_m": hs_m, "tp_s": 8, "probability": 0.5, "coming_from_deg": bearing}
        for hs_m, bearing in ((1.5, 250), (3, 300))
    ]
    months = [
        {"year": year, "month": month, "seas": [0, 1], "hours": [300 + 40 * (year % 3), 300]}
        for year in (2001, 2002, 2003)
        for month in range(1, 13)
    ]
    return case.replace(
        device=case.device.replace(dofs=[dof], rated_power_w=4e4),
        climate={"sea_states": seas, "spreading_s": 10, "months": months},
        economics=ECONOMICS,
        uncertainty={"position_m": 2, "draws": 32},
        search={"objective": "lcoe"},
    )


def answer(case, route, layout=LAYOUT, count=None, **request):
    """Its parts, or the first `count` of them."""
    with editor(case) as address:
        return list(islice(parts_of(address, route, layout=layout, **request), count))


def named(parts, name):
    assert not [part for part in parts if "error" in part]
    return [part[name] for part in parts if name in part]


def test_figures_settle_to_those_of_the_api():
    case = with_everything()
    parts = answer(case, "figures", pto=PTO)
    rough, working, final = named(parts, "figures")
    evaluation = wavefarm.evaluate(case, LAYOUT, pto=PtoDesign(**PTO), wave_field=True)
    assert [one["grade"] for one in (rough, working, final)] == ["rough", "working", "final"]
    assert final["q_factor"] == evaluation.q_factor
    assert final["device_powers_w"] == [one.mean_power_w for one in evaluation.devices]
    assert final["lcoe_per_kwh"] == evaluation.economics.lcoe_per_kwh
    assert final["cables_m"] == [one.path_m.tolist() for one in evaluation.economics.cables]
    assert final["p90_annual_energy_wh"] == evaluation.uncertainty.p90_annual_energy_wh
    for early in (rough, working):
        assert early["mean_power_w"] == pytest.approx(final["mean_power_w"], rel=early["accuracy"])
        assert early["lcoe_per_kwh"] == pytest.approx(final["lcoe_per_kwh"], rel=0.03)
    [field], [findings] = named(parts, "field"), named(parts, "findings")
    assert np.allclose(field["height_ratios"], evaluation.wave_field.height_ratios, atol=2e-3)
    assert findings == [dict(finding) for finding in evaluation.findings]
    assert named(parts, "uphill")[-1]["aim"] == "a lower expected cost of energy"


def test_turned_waves_are_those_of_a_case_from_that_bearing():
    case = cheap_case()
    q_factor = named(answer(case, "figures", count=2, turn_deg=40), "figures")[-1]["q_factor"]
    from_310 = case.replace(climate=case.climate.replace(coming_from_deg=310))
    assert q_factor == pytest.approx(wavefarm.Evaluator(from_310).score(LAYOUT).q_factor, 1e-4)
    assert abs(q_factor - wavefarm.Evaluator(case).score(LAYOUT).q_factor) > 2e-3


@pytest.mark.parametrize("objective", ["power", "lcoe"])
def test_the_arrows_point_uphill_for_the_objective(objective):
    case = cheap_case(economics=ECONOMICS, search={"objective": objective})
    gradient = np.array(named(answer(case, "figures", count=2), "uphill")[-1]["gradient"])
    evaluator, step = wavefarm.Evaluator(case), np.array([(0.3, 0.1), (-0.2, 0.2), (0.1, -0.3)])

    def value(layout):
        found = evaluator.evaluate(layout)
        return found.mean_power_w if objective == "power" else 1 / found.economics.lcoe_per_kwh

    gain = (value(LAYOUT + step) - value(LAYOUT - step)) / 2
    assert (gradient * step).sum() == pytest.approx(gain, rel=0.03)


def test_broken_rules_name_their_devices_and_pairs():
    case = on_site(no_go_areas=[{"boundary": [[100, 100], [150, 100], [150, 150]]}])
    layout = [(20, 20), (140, 110), (20, 60), (-5, 140), (26, 20)]
    [rules] = named(answer(case, "rules", layout), "rules")
    found = {one["finding"]["code"]: (one["devices"], sorted(one["pairs"])) for one in rules}
    assert found == {
        "overlap": ([0, 4], [[0, 4]]),
        "outside_area": ([3], []),
        "in_no_go_area": ([1], []),
        "too_close": ([0, 2, 4], [[0, 2], [0, 4], [2, 4]]),
    }
    [part] = answer(case, "figures", layout)
    assert "devices 1 and 5 overlap" in part["error"]
    [part] = answer(case, "improve", layout[:4])
    assert "break a rule" in part["error"]


def test_a_q_below_the_minimum_is_said():
    parts = answer(cheap_case(search={"min_q_factor": 1.5}), "figures", count=2)
    figures = named(parts, "figures")
    assert {one["shortfall"] for one in figures} == {"q is below search.min_q_factor, 1.5."}


@pytest.mark.parametrize(
    ("case", "pto"),
    [
        (on_site(existing_devices_m=LAYOUT[1:2]), PTO),
        (on_site(boundary=[[0, 0], [3e4, 0], [3e4, 3e4], [0, 3e4]]), None),
        (cheap_case(site=None), None),
    ],
    ids=["an existing device and PTO settings", "the corner of a large lease", "no site"],
)
def test_improving_gains_and_keeps_the_rules_and_the_order(case, pto):
    case = case.replace(search={"device_count": 3})
    parts = answer(case, "improve", pto=pto)
    layouts = np.array([LAYOUT, *named(parts, "layout")])
    evaluator, design = wavefarm.Evaluator(case), pto and PtoDesign(**pto)
    powers_w = np.array([evaluator.score(one, pto=design).mean_power_w for one in layouts])
    assert parts[-1] == {"is_top": True}
    assert powers_w[-1] > 1.005 * powers_w[0]
    assert (np.diff(powers_w) > -1e-3 * powers_w[0]).all()
    assert np.abs(np.diff(layouts, axis=0)).max() < 30
    assert not any(layout_findings(case, one) for one in layouts)
    if case.site is None:
        assert pdist(layouts[-1]).min() > pdist(LAYOUT).min() - 1e-3
    elif pto:
        assert (layouts[:, 1] == LAYOUT[1]).all()


def test_a_large_farm_is_answered_and_improved_roughly_first(monkeypatch):
    monkeypatch.setattr("wavefarm.explore.design._MAX_SMALL_FARM", 2)
    case = cheap_case()
    parts = answer(case, "figures", count=4)
    assert ["uphill" in part for part in parts] == [False, True, False, True]
    parts = answer(case, "improve")
    assert parts[0]["is_rough"]
    assert not named(parts, "is_start")
    # From the exact top, rough scores can only lead downhill, so it must not end lower.
    top, evaluator = named(parts, "layout")[-1], wavefarm.Evaluator(case)
    parts = answer(case, "improve", top)
    assert named(parts, "is_start")
    gain = evaluator.score(named(parts, "layout")[-1]).q_factor - evaluator.score(top).q_factor
    assert gain > -1e-5


@pytest.mark.parametrize(
    ("case", "count"),
    [
        (cheap_case(site=None), 9),
        (cheap_case(search={"max_devices": 4}), 4),
        (on_site(existing_devices_m=[[75, 75]]).replace(search={"device_count": 5}), 5),
        (on_site(boundary=[[0, 0], [1, 0], [1, 1]]), 1),
    ],
)
def test_with_no_layout_it_opens_on_one_that_keeps_the_rules(case, count):
    with editor(case) as address:
        [scene] = parts_of(address, "scene")
    assert len(scene["design"]["layout"]) == count
    assert layout_findings(case, scene["design"]["layout"]) == []


def test_existing_devices_that_a_layout_leaves_out_are_added_with_a_note():
    case = on_site(existing_devices_m=[[140, 140], LAYOUT[0]])
    with editor(case, layout_m=LAYOUT, pto=PtoDesign(**PTO)) as address:
        [scene] = parts_of(address, "scene")
    assert scene["design"]["layout"] == [*LAYOUT.tolist(), [140, 140]]
    assert scene["design"]["pto"]["damping"] == [*PTO["damping"], [2e5]]
    assert scene["is_existing"] == [True, False, False, True]
    assert "existing_devices_added" in [finding["code"] for finding in scene["findings"]]
