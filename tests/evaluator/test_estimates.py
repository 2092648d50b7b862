"""The estimates that steer a search, against the scores that they stand in for."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.models import cheap_case, device_model
from tests.support.random_farms import scattered
from wavefarm.evaluator.estimate.wave_pool import systematic_draw
from wavefarm.evaluator.scorer import Scorer
from wavefarm.model.results.score import PtoDesign
from wavefarm.model.results.trial import Candidate

LAYOUT = scattered(np.random.default_rng(0), 6, 25.0)
BASE = cheap_case()
[DOF] = BASE.device.dofs
SEAS = [{"hs_m": hs_m, "tp_s": tp_s, "probability": 0.5} for hs_m, tp_s in ((2, 7), (4, 9))]
MANY_DIRECTIONS = [
    {"hs_m": 2, "tp_s": 8, "probability": 1 / 50, "coming_from_deg": 220 + 2 * number}
    for number in range(50)
]


def with_climate(**keys):
    return BASE.replace(climate=BASE.climate.replace(**keys))


def with_device(**keys):
    return with_climate(sea_states=SEAS).replace(device=BASE.device.replace(**keys))


def scorer_of(case):
    return Scorer(case, device_model(BASE))


def sampled(scorer, seed, **fields):
    fields = {"want": "sampled_gradient", "frequency_samples": 8, "seed": seed} | fields
    return scorer.answer(Candidate(layout=LAYOUT, **fields)).estimate


def mean_of_samples(scorer, count=60, **fields):
    samples = [sampled(scorer, seed, **fields) for seed in range(count)]
    return np.mean([one.q_factor for one in samples]), np.mean(
        [one.gradient_w_m for one in samples], axis=0
    )


def cosine(first, second):
    return (first * second).sum() / np.linalg.norm(first) / np.linalg.norm(second)


@pytest.mark.parametrize(
    "case",
    [
        BASE,
        with_climate(spreading_s=6),
        with_climate(sea_states=MANY_DIRECTIONS),
        BASE.replace(numerics=BASE.numerics.replace(frequencies_rad_s=np.linspace(0.6, 1.6, 15))),
    ],
    ids=["long-crested", "spread", "many directions", "pinned frequencies"],
)
def test_the_mean_of_many_samples_is_the_score_and_its_gradient(case):
    scorer = scorer_of(case)
    exact, (q_factor, gradient) = scorer.score(LAYOUT, gradient=True), mean_of_samples(scorer)
    assert abs(exact.q_factor - 1) > 0.02
    assert q_factor == pytest.approx(exact.q_factor, abs=3e-3)
    assert np.linalg.norm(gradient - exact.gradient_w_m) < 0.1 * np.linalg.norm(exact.gradient_w_m)


@pytest.mark.parametrize(
    "case",
    [
        with_device(rated_power_w=60e3),
        with_device(dofs=(DOF.replace(quadratic_drag=4e4, pto_force_limit=1e5),)),
    ],
    ids=["rated", "drag and a force limit"],
)
def test_samples_point_uphill_for_a_device_that_is_not_linear(case):
    scorer = scorer_of(case)
    exact = scorer.score(LAYOUT, gradient=True).gradient_w_m
    assert cosine(mean_of_samples(scorer)[1], exact) > 0.95


def test_samples_follow_the_pto_setting_of_their_candidate():
    scorer = scorer_of(BASE)
    pto = PtoDesign(damping=np.full((6, 1), 3e4), stiffness=np.zeros((6, 1)))
    exact = scorer.score(LAYOUT, pto=pto).q_factor
    assert abs(exact - scorer.score(LAYOUT).q_factor) > 0.01
    assert mean_of_samples(scorer, pto=pto)[0] == pytest.approx(exact, abs=4e-3)


def test_samples_of_an_uncertain_case_climb_its_expectation():
    scorer = scorer_of(BASE.replace(uncertainty={"position_m": 4, "direction_deg": 25}))
    expected = scorer.answer(Candidate(layout=LAYOUT, want="gradient", draws=64)).score.gradient_w_m
    nominal = scorer_of(BASE).score(LAYOUT, gradient=True).gradient_w_m
    mean = mean_of_samples(scorer, 300, frequency_samples=3)[1]
    assert np.linalg.norm(mean - expected) < 0.4 * np.linalg.norm(nominal - expected)


def test_a_sample_depends_on_its_seed_and_on_nothing_that_was_asked_before():
    case = with_climate(spreading_s=6)
    used = scorer_of(case)
    others = [sampled(used, seed) for seed in range(5)]
    assert sampled(used, 7) == sampled(scorer_of(case), 7)
    assert len({one.q_factor for one in others}) == 5


def test_an_estimate_is_the_score_of_a_case_with_that_accuracy_and_is_no_score():
    outcome = scorer_of(BASE).answer(Candidate(layout=LAYOUT, want="estimate", accuracy=0.02))
    loose = scorer_of(BASE.replace(numerics=BASE.numerics.replace(accuracy=0.02)))
    assert outcome.score is None
    assert outcome.estimate == loose.score(LAYOUT)
    assert outcome.estimate != scorer_of(BASE).score(LAYOUT)


@given(
    st.lists(st.sampled_from([0, 0.01, 0.3, 1, 2, 40]), min_size=1, max_size=9), st.integers(1, 9)
)
def test_a_systematic_draw_counts_each_place_once_on_average(sizes, count):
    sizes, offsets = np.array(sizes, dtype=float), (np.arange(200) + 0.5) / 200
    total = 0.0
    for offset in offsets:
        drawn, factors = systematic_draw(sizes, count, offset)
        assert len(drawn) == min(count, np.count_nonzero(sizes))
        total += factors @ sizes[drawn] ** 2
    assert total / len(offsets) == pytest.approx(sizes @ sizes, rel=0.02)
