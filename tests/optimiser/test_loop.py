"""The contract of a search, which holds for every algorithm in the register."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.support.fake_sea import ISOLATED_W, RADIUS_M, SQUARE, FakeSea, search_case
from tests.support.random_sites import broken_rules
from wavefarm.model.algorithm_names import ALGORITHM_NAMES
from wavefarm.model.finding import Finding
from wavefarm.optimiser.loop import evaluation_budget, run_search

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHM_NAMES)
SMALL = {"boundary": [[0, 0], [200, 0], [200, 200], [0, 200]], "min_spacing_m": 65}


def search(algorithm, site=None, sea=None, **settings):
    case = search_case(site, algorithm=algorithm, **({"max_evaluations": 60} | settings))
    return run_search(case, RADIUS_M, sea or FakeSea())


def codes(result):
    """But for those that nearly every search of this sea has."""
    usual = ("long_crested", "plain_")
    return [finding.code for finding in result.findings if not finding.code.startswith(usual)]


@every_algorithm
def test_the_answer_is_the_best_feasible_layout_seen_and_a_replay_repeats_it(algorithm):
    sea = FakeSea()
    result = search(algorithm, SMALL, sea)
    scores = [sea.answer(candidate).score for candidate in sea.counted]
    feasible = [score.mean_power_w for score in scores if score.q_factor >= 0.9]
    assert result.feasible
    assert result.best.mean_power_w == max(feasible) == result.convergence[-1].mean_power_w
    for step in result.convergence:
        assert scores[step.evaluations - 1].mean_power_w == step.mean_power_w
    assert [entry.device_count for entry in result.trade_off] == sorted(
        {len(score.device_powers_w) for score in scores}
    )
    for entry in result.trade_off:
        rivals = [one.q_factor for one in scores if len(one.device_powers_w) == entry.device_count]
        assert (entry.q_factor, entry.feasible) == (max(rivals), max(rivals) >= 0.9)
    # A climb needs the gradient of the lattice that it starts from; nothing is asked twice.
    questions = [
        (one.want, frozenset(map(tuple, (one.layout - one.layout.min(axis=0)).round(3))))
        for one in sea.counted
    ]
    assert len(set(questions)) == len(questions)

    log = iter(sea.batches)

    def replay(candidates):
        assert list(candidates) == list(next(log))
        return [sea.answer(candidate) for candidate in candidates]

    assert search(algorithm, SMALL, replay) == result


@every_algorithm
@pytest.mark.parametrize("budget", [1, 7])
def test_a_tiny_budget_is_kept(algorithm, budget):
    sea = FakeSea()
    result = search(algorithm, SMALL, sea, max_evaluations=budget)
    assert 1 <= result.evaluations == len(sea.counted) <= budget
    assert result.best is not None


def test_a_large_population_is_scored_in_batches():
    sea = FakeSea()
    search("ga", sea=sea, population=700, max_evaluations=700)
    assert max(map(len, sea.batches)) == 512


def test_the_budget_has_a_default_for_each_algorithm():
    assert all(evaluation_budget(search_case(algorithm=name)) >= 300 for name in ALGORITHM_NAMES)
    assert evaluation_budget(search_case(max_evaluations=12)) == 12


@pytest.mark.parametrize("algorithm", ["ga", "frontier"])
def test_feasibility_is_judged_on_the_finer_grid(algorithm):
    hoped = search(algorithm, max_evaluations=200).best
    result = search(algorithm, sea=FakeSea(finer=lambda layout: 0.97), max_evaluations=200)
    assert hoped.q_factor * 0.97 < 0.9 <= result.best.q_factor
    assert result.feasible
    by_count = {entry.device_count: entry for entry in result.trade_off}
    assert not by_count[hoped.device_count].feasible
    assert by_count[result.best.device_count].mean_power_w == result.best.mean_power_w
    assert max(count for count, entry in by_count.items() if entry.feasible) == len(
        result.best.layout
    )


def test_a_narrow_miss_that_the_finer_grid_lifts_is_the_answer():
    layout = np.array([[0.0, 0], [0, 70], [70, 0]])
    q = FakeSea().powers(layout)[0].mean() / ISOLATED_W
    sea = FakeSea(finer=lambda layout: 1.0005)
    starts = [layout, layout[:2]]
    result = search(
        "cma", None, sea, start_layouts=starts, min_q_factor=q * 1.0002, max_evaluations=2
    )
    assert (result.feasible, result.best.device_count) == (True, 3)


@every_algorithm
def test_failures_do_not_stop_the_search(algorithm):
    sea = FakeSea(fails=lambda candidate: candidate.digest()[0] in "0123")
    result = search(algorithm, SMALL, sea)
    assert result.feasible
    assert result.best.device_count >= 4
    assert codes(result) == ["trials_failed"]


@pytest.mark.parametrize("algorithm", ["cma", "free"])
def test_where_everything_fails_the_result_says_why(algorithm):
    result = search(algorithm, SMALL, FakeSea(fails=lambda candidate: True), max_evaluations=12)
    assert (result.feasible, result.best) == (False, None)
    assert "the evaluator died" in result.shortfall


def test_an_exception_from_the_scorer_passes_through():
    def cancelled(candidates):
        raise KeyError

    with pytest.raises(KeyError):
        search("cma", sea=cancelled)


@every_algorithm
def test_a_q_out_of_reach_gives_the_nearest_miss(algorithm):
    sea = FakeSea()
    result = search(algorithm, SMALL, sea, min_q_factor=1.2)
    assert not result.feasible
    assert result.best.q_factor == max(sea.answer(one).score.q_factor for one in sea.counted)
    assert "short of search.min_q_factor, 1.2" in result.shortfall


@every_algorithm
def test_a_count_that_does_not_fit_gives_the_fullest_layout(algorithm):
    result = search(algorithm, SMALL, device_count=40, min_q_factor=0, max_evaluations=30)
    assert not result.feasible
    assert 10 <= result.best.device_count < 40
    assert result.shortfall.endswith(
        f"is 40, but the fullest layout found holds {len(result.best.layout)}"
    )


@every_algorithm
def test_a_fixed_count_is_met(algorithm):
    result = search(algorithm, SMALL, device_count=7, min_q_factor=0.5)
    assert (result.feasible, result.best.device_count) == (True, 7)


@pytest.mark.parametrize("algorithm", ["cma", "frontier"])
def test_a_capped_farm_in_a_huge_lease_is_found(algorithm):
    lease = {"boundary": 200 * np.array(SQUARE), "min_spacing_m": 1}
    result = search(algorithm, lease, max_devices=12, max_evaluations=100)
    assert (result.feasible, result.best.device_count) == (True, 12)
    assert codes(result) == ["spacing_from_hull", "area_cropped"]


@pytest.mark.parametrize("spacing", [{}, {"min_spacing_m": 3}])
def test_too_small_a_spacing_is_raised_to_what_the_theory_allows(spacing):
    site = {"boundary": np.array(SQUARE) / 10, **spacing}
    result = search("grid", site, min_q_factor=0, device_count=25, max_evaluations=16)
    assert pdist(result.best.layout).min() == pytest.approx(2.002 * RADIUS_M)
    assert codes(result) == ["spacing_from_hull"]


@pytest.mark.parametrize("algorithm", ["cma", "frontier", "free"])
def test_an_area_with_room_for_one_gets_one(algorithm):
    site = {"boundary": [[5, 0], [10, 5], [5, 10], [0, 5]], "min_spacing_m": 65}
    result = search(algorithm, site, max_evaluations=10, layout_family="rectangular")
    assert (result.feasible, result.best.device_count) == (True, 1)


def test_map_coordinates_give_the_same_layout():
    shift = np.array([512_345.678, 5_171_234.567])
    ring = np.array([[0, 0], [480, 30], [300, 250], [450, 500], [-20, 410]])
    near, far = (search("cma", {"boundary": ring + by, "min_spacing_m": 65}) for by in (0, shift))
    assert far.best.layout - shift == pytest.approx(near.best.layout, abs=1e-7)


def test_a_site_of_very_many_vertices_keeps_its_edge():
    angles = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    ring = (250 + 20 * np.sin(9 * angles))[:, None] * np.column_stack(
        [np.cos(angles), np.sin(angles)]
    )
    case = search_case(
        {"boundary": ring, "min_spacing_m": 65}, algorithm="cma", max_evaluations=200
    )
    best = run_search(case, RADIUS_M, FakeSea()).best
    assert best.device_count >= 12
    assert broken_rules(case, best.layout) == []


def test_a_start_layout_is_never_bettered_by_a_worse_one():
    start = np.mgrid[0:501:166, 0:501:166].reshape(2, -1).T
    result = search("gso", start_layouts=[start], max_evaluations=3, min_q_factor=0.94)
    assert np.array_equal(result.best.layout, start)


def test_a_start_layout_loses_only_the_devices_that_break_a_rule():
    rounded = [[-0.0004, 0], [64.999, 0], [130, 0]]
    result = search("cma", start_layouts=[[*rounded, [140, 10], [600, 0]]], max_evaluations=1)
    assert result.best.layout == pytest.approx(np.array(rounded), abs=0.002)
    assert pdist(result.best.layout).min() >= 65 - 1e-7
    assert "lost 2 of its 5 devices" in result.findings[0].message


def test_the_cases_own_findings_are_passed_on():
    case = search_case(algorithm="cma", max_evaluations=8)
    case = case.replace(findings=[Finding(code="from_file", message="Read as centimetres.")])
    assert codes(run_search(case, RADIUS_M, FakeSea())) == ["from_file"]
