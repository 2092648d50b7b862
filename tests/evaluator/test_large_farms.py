"""The short cuts that are taken among many devices, each against the way without it."""

import numpy as np
import pytest

from tests.support.models import cheap_case, device_model
from tests.support.random_farms import scattered
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.quadrature import discretisation
from wavefarm.evaluator.response import port_waves, sampling_noise
from wavefarm.evaluator.response.model_change import relative_q_change
from wavefarm.evaluator.response.planner import Question
from wavefarm.evaluator.response.planners import Planners, Purpose
from wavefarm.evaluator.scorer import Scorer
from wavefarm.evaluator.uncertainty import sensitivity
from wavefarm.model.results.trial import Candidate

SCATTERED = scattered(np.random.default_rng(0), 34, 60.0) * [3, 2]
TWO_ROWS = np.array([(x, 60.0 * place) for x in (0, 3000) for place in range(17)])
SEAS = [{"hs_m": hs_m, "tp_s": tp_s, "probability": 0.5} for hs_m, tp_s in ((2, 7), (4, 10))]


def spread_case(**device):
    base = cheap_case()
    climate = base.climate.replace(sea_states=SEAS, spreading_s=10)
    return base.replace(climate=climate, device=base.device.replace(**device))


def planner_of(case):
    return Planners(case, TransferMatrices(device_model(cheap_case()), case)).get(Purpose())


def solved(case, layout, **question):
    return planner_of(case).powers(layout, Question(by_sea=True, **question))


def test_a_scattered_farm_is_sampled_within_the_accuracy(monkeypatch):
    powers, plan = solved(spread_case(), SCATTERED, is_fine=True)
    monkeypatch.setattr(discretisation, "_MANY_DEVICES", 1000)
    resolved, resolving = solved(spread_case(), SCATTERED, is_fine=True)

    assert resolving.parts[0].grid.is_unresolved is None
    assert len(plan.parts[0].nodes) < 0.7 * len(resolving.parts[0].nodes)
    assert powers.by_device_w.sum() == pytest.approx(resolved.by_device_w.sum(), rel=2e-4)
    assert powers.by_device_w == pytest.approx(resolved.by_device_w, rel=2e-3)
    assert powers.by_sea_w == pytest.approx(resolved.by_sea_w, rel=5e-3)


def test_the_echo_between_two_distant_rows_is_not_taken_to_fade():
    def ratio(layout):
        planner, geometry = planner_of(spread_case()), Geometry(layout)
        scope = discretisation.Scope.covering(5, geometry.extent_m, 60, len(layout), False)
        [part] = discretisation.discretise(planner.problem, scope).parts
        return sampling_noise._error_to_roughness(part, geometry, part.yearly_w)

    assert ratio(TWO_ROWS) > 0.8
    assert ratio(SCATTERED) < 0.5


def test_a_sample_of_the_waves_serves_devices_with_drag(monkeypatch):
    dof = {"motion": "heave", "pto_damping": 2e5, "quadratic_drag": 2e5, "pto_force_limit": 1e5}
    case = spread_case(dofs=[dof]).replace(numerics={"accuracy": 5e-3})
    powers, plan = solved(case, SCATTERED)
    monkeypatch.setattr(port_waves, "_WAVE_NOISE", 1e6)
    whole, with_all = solved(case, SCATTERED)

    assert plan.waves.count < 0.8 * with_all.waves.count
    assert powers.by_device_w.sum() == pytest.approx(whole.by_device_w.sum(), rel=1e-3)
    assert powers.by_sea_w == pytest.approx(whole.by_sea_w, rel=1e-2)


def test_a_few_waves_give_the_change_in_q_that_another_model_makes():
    case, model = spread_case().replace(numerics={"accuracy": 2e-3}), device_model(cheap_case())
    layout = scattered(np.random.default_rng(0), 101, 25.0)
    other = model.model_copy(update={"force": 1.03 * model.force})
    own_q, other_q = (Scorer(case, one).score(layout).q_factor for one in (model, other))

    matrices = (TransferMatrices(one, case) for one in (model, other))
    change = relative_q_change(solved(case, layout)[1], Geometry(layout), *matrices)

    assert abs(other_q / own_q - 1) > 3e-4
    assert change == pytest.approx(other_q / own_q - 1, rel=0.3)


def test_the_loose_trial_of_a_large_farm_is_near_the_exact_one(monkeypatch):
    scorer = Scorer(spread_case(), device_model(cheap_case()))
    candidate = Candidate(layout=SCATTERED / [3, 2], want="sensitivity")
    exact = scorer.answer(candidate).sensitivity
    monkeypatch.setattr(sensitivity, "_LARGE_FARM", 10)
    loose = scorer.answer(candidate).sensitivity

    assert loose != exact
    assert loose.turned_q_factor == pytest.approx(exact.turned_q_factor, abs=1e-3)
    assert loose.displaced_q_factor == pytest.approx(exact.displaced_q_factor, abs=1e-3)
