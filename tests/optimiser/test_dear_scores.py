"""Where scores are dear, estimates steer a search, and nothing in its result rests on one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.fake_sea import RADIUS_M, FakeSea, search_case
from tests.support.random_sites import broken_rules, random_site
from wavefarm.model.algorithm_names import ALGORITHM_NAMES
from wavefarm.model.results.judging import Caller
from wavefarm.model.results.study import Progress
from wavefarm.model.results.trial import ESTIMATES, Trial
from wavefarm.optimiser.algorithms.sampled_ascent import SampledAscent, climb_together
from wavefarm.optimiser.loop import run_search
from wavefarm.optimiser.problem import effort
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.effort import score_effort
from wavefarm.optimiser.problem.feasible_region import feasible_region_of
from wavefarm.optimiser.problem.feasible_step import limits_near, nearest_move, nearly_nearest_move
from wavefarm.optimiser.problem.search_problem import problem_of
from wavefarm.optimiser.problem.variables import Proposal

NO_SCORES = (*ESTIMATES, "pairs")
ECONOMICS = {
    "fixed_charge_rate": 0.1,
    "capital_cost": {"fixed": 5e6, "per_device": 1e6},
    "cables": {"cost_per_m": 300, "devices_per_string": 4},
}


@pytest.fixture
def all_dear(monkeypatch):
    monkeypatch.setattr(effort, "_DEAR", 0)


def searched(case, sea):
    return run_search(case, RADIUS_M, sea)


def wants(sea):
    return [one.want for batch in sea.batches for one in batch]


def true_power_w(layout):
    return FakeSea().powers(layout)[0].sum()


@pytest.mark.usefixtures("all_dear")
@pytest.mark.parametrize("algorithm", ALGORITHM_NAMES)
@pytest.mark.parametrize(("bias", "very_dear"), [(0.997, np.inf), (1.004, np.inf), (1.004, 0)])
def test_every_figure_of_the_result_comes_from_a_score(algorithm, bias, very_dear, monkeypatch):
    monkeypatch.setattr(effort, "_VERY_DEAR", very_dear)
    sea = FakeSea()
    sea.estimate_bias = bias
    result = searched(search_case(algorithm=algorithm, max_evaluations=60), sea)

    assert result.feasible
    assert result.best.q_factor >= 0.9
    assert result.evaluations == len(sea.counted) <= 60
    assert wants(sea).count("estimate") > wants(sea).count("score")
    for shown in (result.best, *result.trade_off, *result.baselines):
        assert shown.mean_power_w == pytest.approx(true_power_w(shown.layout), rel=1e-12)
    scored = [one for batch in sea.batches for one in batch if one.want not in NO_SCORES]
    scored_w = [true_power_w(one.layout) for one in scored]
    assert result.sensitivity.turned_q_factor == pytest.approx(result.best.q_factor, rel=1e-12)
    assert result.convergence
    for improvement in result.convergence:
        assert np.isclose(scored_w, improvement.mean_power_w, rtol=1e-12).any()


@pytest.mark.parametrize("algorithm", ["frontier", "free"])
def test_estimates_lead_to_as_good_a_farm_as_scores_do(algorithm, monkeypatch):
    case = search_case(algorithm=algorithm, max_evaluations=80)
    by_scores = searched(case, FakeSea()).best
    monkeypatch.setattr(effort, "_DEAR", 0)
    assert searched(case, FakeSea()).best.mean_power_w > 0.998 * by_scores.mean_power_w


@pytest.mark.usefixtures("all_dear")
def test_a_search_scores_every_layout_where_the_evaluators_make_no_estimates():
    old, case = FakeSea(fails=lambda one: one.want in ESTIMATES), search_case(max_evaluations=60)
    result = searched(case, old)
    assert result.best.mean_power_w > 0.99 * searched(case, FakeSea()).best.mean_power_w
    assert sum(any(one.want == "estimate" for one in batch) for batch in old.batches) == 1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("is_very_dear", [False, True])
def test_free_keeps_every_rule_of_a_random_site(seed, is_very_dear, monkeypatch):
    monkeypatch.setattr(effort, "_DEAR", 0)
    monkeypatch.setattr(effort, "_VERY_DEAR", 0 if is_very_dear else np.inf)
    search = {"algorithm": "free", "max_evaluations": 30, "min_q_factor": 0.8}
    case, sea = search_case(random_site(np.random.default_rng(seed)), **search), FakeSea()
    searched(case, sea)
    climbed = [one for batch in sea.batches for one in batch if one.stage == "climb"]
    assert climbed
    for candidate in climbed[::7]:
        assert not broken_rules(case, candidate.layout)


@pytest.mark.usefixtures("all_dear")
def test_sampled_gradients_cut_the_cost_of_energy_below_that_of_a_lattice():
    def cost(algorithm):
        search = {"objective": "lcoe", "device_count": 9, "max_evaluations": 30}
        case = search_case(algorithm=algorithm, **search).replace(economics=ECONOMICS)
        return searched(case, FakeSea()).objective_value

    assert cost("free") < cost("frontier")


def test_a_callers_functions_are_never_called_on_an_estimate():
    case = search_case(algorithm="free", device_count=60, max_evaluations=8, min_q_factor=0)
    caller, sea = Caller(lambda layout, score: score.mean_power_w, (), None), FakeSea()
    assert score_effort(case).is_dear(60)
    searched(caller.searching(case), lambda batch: list(map(caller.judged, batch, sea(batch))))
    assert not set(wants(sea)) & set(ESTIMATES)


def test_spread_seas_drag_and_uncertainty_each_make_scores_dear_sooner():
    plain = search_case()
    dof = plain.device.dofs[0].replace(quadratic_drag=1e4)
    for case in (
        plain.replace(climate=plain.climate.replace(spreading_s=10)),
        plain.replace(device=plain.device.replace(dofs=(dof,))),
        plain.replace(uncertainty={"position_m": 5}),
    ):
        assert score_effort(case).is_dear(35)
    assert not score_effort(plain).is_dear(35)


def test_noisy_gradients_take_devices_that_shade_each_other_towards_the_corners():
    case = search_case()
    region = feasible_region_of(case, case.site, RADIUS_M, 2000)
    archive = Archive(region, problem_of(case), 1, FakeSea())
    huddle = Proposal(np.array([[200.0, 210], [290, 200], [300, 280], [210, 300]]), "test")
    ascent = SampledAscent(archive, huddle, climbs_q=False, first_step=0.12, first_seed=0)
    climb_together(archive, [ascent], steps=300, samples=1)
    corners = np.array([[0, 0], [500, 0], [500, 500], [0, 500]])
    assert ascent.proposal.points == pytest.approx(corners, abs=5)
    assert archive.evaluations == 0


@given(st.integers(0, 10_000))
def test_the_quick_projection_keeps_the_rules_and_is_near_the_exact_one(seed):
    case, rng = search_case(), np.random.default_rng(seed)
    region = feasible_region_of(case, case.site, RADIUS_M, 2000)
    tight_rows = 65.0 * np.mgrid[:2, :7].reshape(2, -1).T * [rng.choice([1, 1.02]), 1]
    wish = rng.standard_normal(tight_rows.shape)
    limits = limits_near(region, tight_rows, 6.0, wish)
    move, exact = nearly_nearest_move(limits, wish, 6.0), nearest_move(limits, wish.ravel())
    assert region.feasible(tight_rows + move).all()
    assert np.abs(move.ravel() - exact).max() < 0.35


@pytest.mark.usefixtures("all_dear")
def test_the_progress_tells_how_far_each_climb_has_come():
    sea, progress, shares = FakeSea(), Progress(), []
    searched(search_case(algorithm="free", device_count=5, max_evaluations=20), sea)
    for batch in sea.batches:
        progress = progress.after([Trial(number=1, candidate=one, outcome={}) for one in batch])
        shares.append(progress.climb_share)
    first = shares.index(1 / 20)
    assert shares[first : first + 20] == [*(np.arange(1, 20) / 20), None]
    assert shares[-1] is None


@pytest.mark.parametrize(
    ("search", "bias", "is_feasible", "max_checks"),
    [({}, 1.0, True, 1), ({}, 1.03, True, 30), ({"device_count": 40}, 1.004, False, 1)],
    ids=["true estimates", "estimates that read far too high", "no feasible layout"],
)
def test_where_a_score_takes_minutes_only_the_answer_and_plain_layouts_get_one(
    search, bias, is_feasible, max_checks, monkeypatch
):
    monkeypatch.setattr(effort, "_DEAR", 0)
    monkeypatch.setattr(effort, "_VERY_DEAR", 0)
    sea = FakeSea()
    sea.estimate_bias = bias
    result = searched(search_case(algorithm="free", max_evaluations=60, **search), sea)

    assert result.feasible == is_feasible == (result.best.q_factor >= 0.9)
    assert wants(sea).count("score") == len(result.baselines)
    assert wants(sea).count("fine_score") + wants(sea).count("evaluation") <= max_checks


@pytest.mark.parametrize("algorithm", ["frontier", "free"])
def test_a_start_that_only_just_keeps_the_minimum_q_is_not_lost(algorithm, monkeypatch):
    start = searched(search_case(algorithm="free", max_evaluations=150), FakeSea()).best
    monkeypatch.setattr(effort, "_DEAR", 0)
    monkeypatch.setattr(effort, "_VERY_DEAR", 0)
    search = {"min_q_factor": start.q_factor - 1e-4, "start_layouts": [start.layout]}
    result = searched(search_case(algorithm=algorithm, max_evaluations=40, **search), FakeSea())
    assert result.feasible
    assert result.best.mean_power_w >= start.mean_power_w * (1 - 1e-9)


@pytest.mark.usefixtures("all_dear")
@pytest.mark.parametrize("algorithm", ["cma", "ga"])
def test_no_count_is_listed_with_a_layout_that_an_estimate_outdid(algorithm):
    sea = FakeSea()
    result = searched(search_case(algorithm=algorithm, max_evaluations=120), sea)
    for row in result.trade_off:
        seen = [one.layout for one in sea.counted if len(one.layout) == row.device_count]
        assert max(map(true_power_w, seen)) < 1.003 * row.mean_power_w
