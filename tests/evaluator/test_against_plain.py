"""The tuned path against the array's added mass, damping and excitation, sea by sea."""

import numpy as np
import pytest

from tests.support.models import device_model
from tests.support.plain_power import plain_powers, plain_sea_powers
from tests.support.random_farms import DEVICES, base_case, lattice
from wavefarm.evaluator.scorer import Scorer

GRID = np.linspace(0.5, 1.5, 5)
LAYOUT = np.array([[0, 0], [21, 14], [-8, 47.0]])
BARGE = "surging barge"


def sea(**changes):
    return {"hs_m": 2, "tp_s": 8, "probability": 1} | changes


def seas(*listed, **more):
    return {"sea_states": listed, "coming_from_deg": 250, "probabilities": "weights"} | more


def pinned(device_name, climate, accuracy=1e-8, **device_changes):
    base = base_case(device_name)
    case = base.replace(
        climate=climate,
        device=base.device.replace(**device_changes),
        numerics={"frequencies_rad_s": GRID, "accuracy": accuracy},
    )
    return case, device_model(base)


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("accuracy", [1e-3, 1e-8])
def test_each_device_turned_and_close(device, accuracy):
    case, model = pinned(device, seas(sea()), accuracy, heading_deg=40)
    powers = Scorer(case, model).score(LAYOUT).device_powers_w
    np.testing.assert_allclose(powers, plain_powers(case, model, LAYOUT), rtol=2 * accuracy)


MIXED = seas(
    sea(hs_m=1, coming_from_deg=200, spreading_s=3),
    sea(hs_m=4, tp_s=11, coming_from_deg=200, spreading_s=12.5),
    sea(hs_m=3, coming_from_deg=310),
    sea(hs_m=0),
    sea(tp_s=6, probability=0, jonswap_gamma=1),
    spectra=[{"frequencies_hz": [0.07, 0.12, 0.2], "densities_m2_hz": [0, 6, 1], "probability": 1}],
    regular_waves=[
        {"height_m": 1, "period_s": 7, "coming_from_deg": 10},
        {"height_m": 2, "period_s": 9},
        {"height_m": 3, "period_s": 7},
    ],
)
SCHEDULE = [{"hs_m": 1, "pto_damping_scale": 0.5}, {"hs_m": 4, "pto_stiffness_scale": 0.6}]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rated_power_w": 9e4},
        {"yaw_range_deg": 55, "heading_deg": 60},
        {"pto_schedule": SCHEDULE},
    ],
    ids=["as it is", "rated", "yawing", "scheduled"],
)
def test_every_kind_of_sea_at_once(changes):
    case, model = pinned(BARGE, MIXED, **changes)
    scorer = Scorer(case, model)
    expected = plain_sea_powers(case, model, LAYOUT)
    probability = np.array([1, 1, 1, 1, 0, 1, 1, 1, 1]) / 8

    powers = scorer.score(LAYOUT).device_powers_w
    # The error estimate at this accuracy would take seconds.
    loose = case.replace(numerics=case.numerics.replace(accuracy=1e-3))
    evaluation = Scorer(loose, model).evaluate(LAYOUT)

    np.testing.assert_allclose(powers, probability @ expected, rtol=1e-7)
    np.testing.assert_allclose(evaluation.sea_state_powers_w, expected, rtol=2e-3)
    alone = plain_sea_powers(case, model, [[0, 0]])[:, 0]
    np.testing.assert_allclose(evaluation.isolated_sea_state_powers_w, alone, rtol=1e-7)
    if "rated_power_w" in changes:
        assert (expected == 9e4).any()
        assert evaluation.capacity_factor == pytest.approx(powers.mean() / 9e4, rel=1e-3)


@pytest.mark.parametrize("yaw_range_deg", [0, 40])
def test_many_distinct_directions(yaw_range_deg):
    """More directions than headings, and more turns than are solved for: both are interpolated."""
    bearings = np.random.default_rng(1).uniform(180, 320, 60)
    climate = seas(*(sea(coming_from_deg=bearing) for bearing in bearings))
    case, model = pinned(BARGE, climate, 1e-3, yaw_range_deg=yaw_range_deg)
    evaluation = Scorer(case, model).evaluate(LAYOUT[:2])
    expected = plain_sea_powers(case, model, LAYOUT[:2])
    assert evaluation.heading_count < 60
    assert evaluation.mean_power_w == pytest.approx(expected.sum() / 60, rel=2e-4)
    np.testing.assert_allclose(evaluation.sea_state_powers_w, expected, atol=2e-3 * expected.max())


def test_a_pinned_heading_step_is_used():
    case, model = pinned(BARGE, seas(sea(spreading_s=2)), 1e-3)
    coarse = case.replace(numerics=case.numerics.replace(heading_step_deg=45))
    evaluation = Scorer(coarse, model).evaluate(4 * LAYOUT)
    assert evaluation.heading_count <= 8
    [finding] = [one for one in evaluation.findings if one.code == "grid_too_coarse"]
    assert "heading_step_deg" in finding.message


def test_a_lattice_rounded_to_millimetres():
    case, model = pinned("resonant buoy", seas(sea()), 1e-3)
    case = case.replace(numerics=case.numerics.replace(evanescent_modes=0))
    layout = lattice(np.random.default_rng(2), 25, 150.0).round(3)
    power = Scorer(case, model).score(layout).mean_power_w
    assert power == pytest.approx(plain_powers(case, model, layout).sum(), rel=1e-3)
