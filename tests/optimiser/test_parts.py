"""Each part of `frontier` and `free` does its job. A search can hide one that does not."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.support.fake_sea import RADIUS_M, FakeSea, search_case
from wavefarm.model.results.verdict import Verdict
from wavefarm.optimiser.algorithms.annealing import Annealer
from wavefarm.optimiser.algorithms.box_search import PenalisedFitness
from wavefarm.optimiser.algorithms.interface import SearchRun
from wavefarm.optimiser.algorithms.sqp import SqpAscent, step_together
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.criteria import Constraint, Objective, Reading
from wavefarm.optimiser.problem.families import FullLattice
from wavefarm.optimiser.problem.feasible_region import feasible_region_of
from wavefarm.optimiser.problem.lattice import Layouts
from wavefarm.optimiser.problem.objectives import Power
from wavefarm.optimiser.problem.placed_lattice import PlacedLattice
from wavefarm.optimiser.problem.search_problem import SearchProblem, problem_of
from wavefarm.optimiser.problem.variables import Positions, Proposal
from wavefarm.optimiser.surrogate.learned import Learned
from wavefarm.optimiser.surrogate.pair_table import pair_table
from wavefarm.optimiser.surrogate.q_correction import QCorrection, features_of

HUDDLE = np.array([[200.0, 210], [290, 200], [300, 280], [210, 300]])


def archive_of(problem=None, score_batch=None, **search):
    case = search_case(**search)
    region = feasible_region_of(case, case.site, RADIUS_M, 2000)
    return Archive(region, problem or problem_of(case), 10_000, score_batch or FakeSea())


def ascended(archive, points, max_steps):
    start, variables = Proposal(points, "test"), Positions(archive.region)
    ascent = SqpAscent(archive, start, variables, Learned(archive).with_gradients)
    while not ascent.is_done and archive.evaluations < max_steps:
        step_together(archive, [ascent])
    return ascent.history[-1]


class Valley(Objective):
    """A quadratic whose curvatures differ a thousandfold, along axes that mix all coordinates."""

    top = HUDDLE + np.array([[-30, 0], [20, -25], [35, 30], [-10, 20]])
    axes = np.linalg.qr(np.random.default_rng(0).standard_normal((8, 8)))[0]
    curvature = axes @ np.diag(np.geomspace(1e-3, 1, 8)) @ axes.T

    def read(self, scored):
        offset = (scored.layout_m - self.top).ravel()
        pull = self.curvature @ offset
        return Reading(-offset @ pull / 2, 1.0, -pull.reshape(-1, 2))


class Eastward(Objective):
    def read(self, scored):
        return Reading(scored.layout_m[:, 0].sum(), 1000.0, np.tile([1.0, 0], (scored.count, 1)))


class InDisc(Constraint):
    centre = np.array([250, 250])

    def read(self, scored):
        [offset] = scored.layout_m - self.centre
        return [Reading(100**2 - offset @ offset, 100**2, -2 * offset[None])]

    def shortfall(self, scored):
        return "outside the disc"


class AllWestOfALine(Constraint):
    """The worst of one margin for each device, so it has kinks."""

    def read(self, scored):
        x_m, gradient = scored.layout_m[:, 0], np.zeros((scored.count, 2))
        gradient[x_m.argmax(), 0] = -1
        return [Reading(350 - x_m.max(), 100, gradient, error=0.01)]

    def shortfall(self, scored):
        return "east of the line"


def test_an_ascent_takes_devices_that_shade_each_other_to_the_corners():
    best = ascended(archive_of(SearchProblem(Power(), [], 1, 9, "", 1e-6)), HUDDLE, 60)
    corners = [[0, 0], [500, 0], [500, 500], [0, 500]]
    assert best.scored.layout_m == pytest.approx(np.array(corners), abs=0.5)


def test_an_ascent_learns_the_curvature_and_so_follows_a_narrow_valley():
    best = ascended(archive_of(SearchProblem(Valley(), [], 1, 9, "", 1e-3)), HUDDLE, 80)
    assert best.scored.layout_m == pytest.approx(Valley.top, abs=0.2)


@pytest.mark.parametrize("start", [[240.0, 320], [60.0, 400]], ids=["inside", "outside"])
def test_an_ascent_follows_a_curved_constraint_to_its_optimum(start):
    archive = archive_of(SearchProblem(Eastward(), [InDisc()], 1, 9, "", 1e-3))
    best = ascended(archive, np.array([start]), 80)
    assert best.merit.is_feasible
    assert best.scored.layout_m[0, 0] == pytest.approx(350, abs=0.1)


def test_an_ascent_brings_every_device_up_to_a_constraint_on_the_worst_of_them():
    archive = archive_of(SearchProblem(Eastward(), [AllWestOfALine()], 1, 9, "", 1e-3))
    start = np.column_stack([[200, 260, 300, 230, 320], np.arange(5) * 100.0])
    assert ascended(archive, start, 30).scored.layout_m[:, 0] == pytest.approx([350] * 5, abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_annealing_beats_the_best_of_many_random_layouts(seed):
    archive, sea = archive_of(), FakeSea()
    annealer = Annealer(archive.region, pair_table(archive), np.random.default_rng(seed))
    annealed = annealer.annealed(annealer.scattered(12), heat=1.0, moves=500)
    random_w = [sea.powers(annealer.scattered(12))[0].sum() for _ in range(300)]
    assert len(annealed) == 12
    assert pdist(annealed).min() >= 65 - 1e-6
    assert sea.powers(annealed)[0].sum() > max(random_w)


def test_the_pair_table_gives_the_q_of_a_sea_that_is_a_sum_over_pairs():
    archive, sea = archive_of(), FakeSea()
    layouts = FullLattice(archive.region, 40, True).place(np.random.default_rng(0).random((30, 6)))
    layouts = [points for points in layouts if len(points)]
    true_q = [sea.powers(points)[0].mean() / 1e5 for points in layouts]
    assert pair_table(archive).estimate(Layouts.of(layouts)) == pytest.approx(true_q, abs=1e-3)


def test_the_correction_learns_a_smooth_error_and_knows_how_well():
    rng = np.random.default_rng(0)
    box, estimates = rng.random((160, 2)), rng.uniform(0.8, 1, 160)
    true_q = estimates**1.2 * np.exp(-0.02 + 0.01 * np.sin(3 * box[:, 0]))
    features, correction = features_of(box, np.full(160, 20), estimates), QCorrection()
    correction.learn(features[:80], true_q[:80])
    errors = np.log(correction.q_factors(features[80:]) / true_q[80:])
    assert np.abs(errors).max() < np.abs(np.log(estimates / true_q)).max() / 20
    assert (np.abs(errors) < 3 * correction.deviations(features[80:])).all()


def test_a_callers_gradient_is_learnt_from_its_values():
    def value(layout, power_w):
        return power_w - 300 * layout[:, 0].mean() - 200 * layout[:, 1].std()

    def judged(candidates):
        return [
            outcome.replace(verdict=Verdict(value=value(one.layout, outcome.score.mean_power_w)))
            for one, outcome in zip(candidates, FakeSea()(candidates), strict=True)
        ]

    archive, rng = archive_of(score_batch=judged, objective="caller"), np.random.default_rng(0)
    proposals = [Proposal(HUDDLE + rng.normal(0, 12, (4, 2)), "test") for _ in range(60)]
    candidates = [archive.candidate(one, want="gradient") for one in proposals]
    record = archive.spend(proposals, candidates)[0]
    layout = record.scored.layout_m
    exact = record.scored.score.gradient_w_m - [300 / 4, 0]
    exact[:, 1] -= 200 * (layout[:, 1] - layout[:, 1].mean()) / (4 * layout[:, 1].std())
    learnt = Learned(archive).with_gradients(record)[0].gradient
    assert np.linalg.norm(learnt - exact) < 0.05 * np.linalg.norm(exact)


def test_the_fitness_of_power_is_the_effective_count_times_the_penalty():
    case, archive = search_case(algorithm="cma", min_q_factor=0.9), archive_of(min_q_factor=0.9)
    family, box = FullLattice(archive.region, 99, False), np.array([[0.0] * 4, [0.5, 0.5, 0, 1]])
    fitness = PenalisedFitness(SearchRun(case.search, family, archive, [], None))(box)
    (dense, dense_q), (sparse, sparse_q) = (
        (len(points), FakeSea().powers(points)[0].mean() / 1e5) for points in family.place(box)
    )
    assert dense_q < 0.9 < sparse_q
    penalty = np.exp(-20 * (1 - dense_q / 0.9))
    assert fitness == pytest.approx([dense * dense_q * penalty, sparse * sparse_q])


def test_a_placed_lattice_has_its_count_round_its_centre_and_can_be_found_again():
    lease = {"boundary": [[0, 0], [9e3, 0], [9e3, 6e3], [0, 6e3]], "min_spacing_m": 65}
    family = PlacedLattice(FullLattice, archive_of(site=lease, max_devices=2000).region, 64, 1)
    box = np.array([0.2, 0.1, 0.3, 0.8, 0.25, 0.75, 0.5])
    [points] = family.place(box[None])
    assert len(points) == 8
    assert points.mean(axis=0) == pytest.approx([2250, 4500], abs=65)
    [again] = family.place(family.locate(points)[None])
    assert np.sort(pdist(again)) == pytest.approx(np.sort(pdist(points)))
