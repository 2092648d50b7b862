"""What a caller can rely on: symmetries, repeatable answers, refusals and findings."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.special import hankel1

from tests.support.models import cheap_case, device_model
from tests.support.random_farms import base_case, scattered
from wavefarm.evaluator.response import planner
from wavefarm.evaluator.scorer import Scorer
from wavefarm.model.errors import InputError, LimitError
from wavefarm.model.physics.dispersion import wavenumbers
from wavefarm.model.physics.dynamics import coefficients
from wavefarm.model.results.trial import Candidate

LAYOUT = np.array([[0, 0], [51, 14], [-8, 67.0]])


def buoys(**changes):
    return Scorer(cheap_case(**changes), device_model(cheap_case()))


def barges(climate=None, **changes):
    base = base_case("surging barge")
    case = base.replace(
        device=base.device.replace(**changes), climate=base.climate.replace(**climate or {})
    )
    return Scorer(case, device_model(base))


def regular_wave(omega):
    return {
        "regular_waves": [{"height_m": 2, "period_s": 2 * np.pi / omega}],
        "coming_from_deg": 270,
    }


def codes(evaluation):
    return {finding.code for finding in evaluation.findings}


def test_moving_turning_mirroring_and_renumbering_change_nothing():
    powers = barges({"coming_from_deg": 250}, heading_deg=100).score(LAYOUT).device_powers_w
    quarter_turn = LAYOUT @ [[0, -1], [1, 0]]
    for scorer, layout in (
        (barges({"coming_from_deg": 250}, heading_deg=100), LAYOUT + np.array([5e5, 9e6])),
        (barges({"coming_from_deg": 340}, heading_deg=190), quarter_turn),
        (barges({"coming_from_deg": 290}, heading_deg=80), LAYOUT * [1, -1]),
    ):
        assert scorer.score(layout[::-1]).device_powers_w[::-1] == pytest.approx(powers, rel=2e-5)


def test_one_device_and_devices_far_apart_have_a_q_of_one():
    alone = buoys().evaluate([[3, 4]], wave_field=True)
    assert (alone.q_factor, alone.numerical_error) == (1, 0)
    assert alone.annual_energy_wh == 8760 * alone.isolated_power_w
    assert not buoys().score([[3, 4]], gradient=True).gradient_w_m.any()
    assert buoys().score([[0, 0], [0, 50_000]]).q_factor == pytest.approx(1, abs=1e-3)


def test_an_answer_does_not_depend_on_earlier_ones_or_on_other_threads(monkeypatch):
    rng = np.random.default_rng(0)
    candidates = [
        Candidate(layout=scattered(rng, count, spacing_m), want=want)
        for count, spacing_m in ((3, 30.0), (3, 31.0), (22, 40.0))
        for want in ("score", "gradient", "fine_score")
    ]
    fresh = [buoys().answer(candidate) for candidate in candidates]
    monkeypatch.setattr(planner, "_MAX_PLAN_BYTES", 1)
    shared = buoys()
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(shared.answer, candidates[::-1])) == fresh[::-1]


def test_another_process_with_more_threads_gives_the_same_bits():
    layout = scattered(np.random.default_rng(0), 40, 30.0)
    case = cheap_case(climate=cheap_case().climate.replace(spreading_s=5))
    scorer = Scorer(case, device_model(cheap_case()))
    program = (
        "import pickle, sys; from wavefarm.evaluator.scorer import Scorer; "
        "case, model, layout = pickle.load(sys.stdin.buffer); "
        "print(Scorer(case, model).score(layout, gradient=True).digest())"
    )
    other = subprocess.run(
        [sys.executable, "-c", program],
        input=pickle.dumps((case, scorer.model, layout)),
        env=os.environ | {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"},
        capture_output=True,
        check=True,
    )
    assert other.stdout.decode().strip() == scorer.score(layout, gradient=True).digest()


def test_plans_are_kept_within_a_bound(monkeypatch):
    def max_held():
        scorer = buoys()
        empty, held = scorer.memory_bytes, []
        for length_m in np.geomspace(20, 200, 10):
            scorer.score([[0, 0], [length_m, 0]])
            held.append(scorer.memory_bytes - empty)
        return max(held)

    bound = max_held() // 2
    monkeypatch.setattr(planner, "_MAX_PLAN_BYTES", bound)
    assert 0 < max_held() <= bound


def test_the_fine_score_is_the_evaluations():
    scorer = buoys()
    fine = scorer.answer(Candidate(layout=LAYOUT, want="fine_score")).score
    evaluation = scorer.answer(Candidate(layout=LAYOUT, want="evaluation")).evaluation
    assert (fine.q_factor, fine.mean_power_w) == (evaluation.q_factor, evaluation.mean_power_w)
    assert evaluation.wave_field is not None
    np.testing.assert_array_equal(evaluation.layout, LAYOUT)


@pytest.mark.parametrize("device", ["surging barge", "three motions in deep water"])
@pytest.mark.parametrize("spreading_s", [None, 6])
def test_pair_q_factors_are_those_of_two_devices(device, spreading_s):
    base = base_case(device)
    scorer = Scorer(
        base.replace(climate=base.climate.replace(spreading_s=spreading_s)), device_model(base)
    )
    offsets = np.array([[14.0, 6], [-70, 25], [0, 90]])
    found = scorer.answer(Candidate(layout=offsets, want="pairs")).pair_q_factors
    scores = [scorer.score([[0, 0], offset]) for offset in offsets]
    expected = [score.device_powers_w / score.isolated_power_w for score in scores]
    np.testing.assert_allclose(found, expected, atol=1.5e-3)


def test_the_best_damping_in_a_regular_wave_has_its_closed_form():
    case = cheap_case()
    model = device_model(case)
    at = len(model.frequencies_rad_s) // 3
    omega, own = model.frequencies_rad_s[at], coefficients(case.device, model).dynamics()
    reactance = omega * (own.mass + model.added_mass[at]) - own.stiffness / omega
    expected = np.hypot(model.radiation_damping[at], reactance)

    best = buoys(climate=regular_wave(omega)).best_damping()

    assert best.pto_damping_matrix == pytest.approx(expected, rel=1e-4)
    force = np.abs(model.force[at, 0, model.max_order])
    power_w = force**2 / 4 / (model.radiation_damping[at] + expected).item()
    assert best.isolated_power_w == pytest.approx(power_w, rel=1e-4)
    assert best.isolated_power_w > best.given_isolated_power_w


def test_the_wave_field_of_one_device_is_the_sum_of_its_partial_waves():
    case = cheap_case()
    model = device_model(case)
    at, top = len(model.frequencies_rad_s) // 2, model.max_order
    omega, own = model.frequencies_rad_s[at], coefficients(case.device, model).dynamics()
    damping = model.radiation_damping[at] + own.pto_damping
    impedance = -(omega**2) * (own.mass + model.added_mass[at]) - 1j * omega * damping
    motion = model.force[at] / (impedance + own.stiffness)
    orders, k = np.arange(-top, top + 1), wavenumbers(omega, case.water.depth_m, 9.81)
    scattering = (model.diffraction[at] + model.radiation[at] @ motion)[
        : len(orders), : len(orders)
    ]

    field = buoys(climate=regular_wave(omega)).evaluate([[1000, 0]], wave_field=True).wave_field

    place = (field.x_m - 1000 + 1j * field.y_m[:, None])[::7, ::7, None]
    waves = hankel1(orders, k * np.abs(place)) * np.exp(1j * orders * np.angle(place))
    expected = np.abs(np.exp(1j * k * place[..., 0].real) + waves @ scattering @ 1j**orders)
    expected[np.abs(place[..., 0]) <= model.radius_m] = -1
    np.testing.assert_allclose(field.height_ratios[::7, ::7], expected, atol=5e-3)
    assert field.height_ratios.min() == -1


@pytest.mark.parametrize("spreading_s", [None, 20])
def test_a_farm_shelters_its_lee(spreading_s):
    scorer = barges({"coming_from_deg": 0, "spreading_s": spreading_s})
    field = scorer.evaluate(np.outer(np.arange(-3, 4), [30, 0]), wave_field=True).wave_field
    middle = field.height_ratios[:, np.abs(field.x_m) < 60]
    assert middle[field.y_m < -20].mean() < 0.95 < 1 < middle[field.y_m > 20].mean()


@pytest.mark.parametrize(
    ("ask", "field", "words"),
    [
        (lambda: buoys().score([[0, 0], [9, 0]]), "layout", "overlap"),
        (lambda: buoys().score([[0, np.nan]]), "layout[0][1]", "finite"),
        (lambda: buoys().answer(Candidate(layout=[[9, 0]], want="pairs")), "layout", "offset"),
        (lambda: buoys(water={"depth_m": 40}), "water.depth_m", "made for 30"),
        (lambda: barges(dofs=[{"motion": "surge"}]).score(LAYOUT), "device", "no PTO damping"),
        (lambda: barges(heading_deg=0).score(LAYOUT), "device", "heading_deg"),
        (lambda: buoys(climate=regular_wave(9)).score(LAYOUT), "device", "periods of its model"),
        (lambda: buoys().array_hydrodynamics(LAYOUT, [9], [0]), "frequencies_rad_s", "band"),
        (
            lambda: buoys(numerics={"frequencies_rad_s": [1, 9]}).score(LAYOUT),
            "numerics.frequencies_rad_s",
            "band",
        ),
    ],
)
def test_bad_input_is_refused_by_name(ask, field, words):
    with pytest.raises(InputError, match=words) as raised:
        ask()
    assert raised.value.field == field


def test_what_cannot_be_afforded_is_refused():
    rng = np.random.default_rng(0)
    packed = 14.0 * np.argwhere(np.ones((44, 45))) + rng.uniform(0, 1, (44 * 45, 2))
    with pytest.raises(LimitError, match="MiB"):
        buoys(climate=regular_wave(1), numerics={"accuracy": 1e-8}).score(packed)
    with pytest.raises(LimitError, match="bytes"):
        buoys().array_hydrodynamics(packed, [], [])


def test_a_model_of_ten_frequencies_without_evanescent_modes_says_what_it_lacks():
    case = cheap_case()
    model = device_model(case)
    at = np.flatnonzero(model.frequencies_rad_s > 0.5)[:10]
    size, own = 2 * model.max_order + 1, coefficients(case.device, model)
    narrow = model.replace(
        evanescent_modes=0,
        panel_count=0,
        diffraction=model.diffraction[at, :size, :size],
        force=model.force[at, :, :size],
        radiation=model.radiation[at, :size],
        **{
            key: getattr(model, key)[at]
            for key in ("frequencies_rad_s", "depths_m", "added_mass", "radiation_damping")
        },
    )
    device = {
        "model": narrow,
        "mass_matrix": own.mass,
        "hydrostatic_stiffness_matrix": own.hydrostatic_stiffness,
        "pto_damping_matrix": own.pto_damping,
    }
    ready = Scorer(case.replace(device=device), narrow)

    assert codes(buoys().evaluate(LAYOUT)).isdisjoint({"power_outside_band", "spacing_too_close"})
    assert "power_outside_band" in codes(ready.evaluate(LAYOUT))
    assert "spacing_too_close" not in codes(ready.evaluate(LAYOUT))
    assert "spacing_too_close" in codes(ready.evaluate([[0, 0], [12, 0]]))
    inside = case.replace(climate=regular_wave(narrow.frequencies_rad_s[4:6].mean()))
    scores = [
        Scorer(inside, model).score(LAYOUT),
        Scorer(inside.replace(device=device), narrow).score(LAYOUT),
    ]
    assert scores[1].mean_power_w == pytest.approx(scores[0].mean_power_w, rel=3e-3)


def test_each_thread_in_turn_gets_one_blas_thread():
    program = """
from concurrent.futures import ThreadPoolExecutor
from threadpoolctl import threadpool_info
from wavefarm.evaluator.numerics.compiled import one_blas_thread

def counts():
    with one_blas_thread():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

print(counts(), ThreadPoolExecutor().submit(counts).result())
"""
    threads = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    assert subprocess.check_output([sys.executable, "-c", program], env=threads) == b"{1} {1}\n"
