"""What the first release stored must open for ever. The file is never made again."""

from pathlib import Path

import pytest

from tests.support.services import Stack
from tests.support.stored_messages import restore
from tests.support.undisturbed import ended
from wavefarm.evaluator.scorer import Scorer

FORMAT_1 = Path(__file__).with_name("format-1.json.xz")


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("formats"), adopt_studies=False) as stack:
        restore(stack, FORMAT_1)
        stack.start("all")
        yield stack


@pytest.fixture(scope="module")
def client(stack):
    return stack.client()


def named(client, name):
    return client.get_study(next(one.id for one in client.list_studies() if one.name == name))


def test_a_finished_study_of_format_1_opens(client):
    study = named(client, "Finished")
    assert (study.format_version, study.state) == (1, "finished")
    assert (study.case.water.depth_m, study.case.search.algorithm) == (30, "ga")
    best, trials = study.result.best, list(client.list_trials(study.id))
    assert (best.device_count, round(best.mean_power_w), len(trials)) == (4, 450223, 13)
    assert best in [trial.outcome.evaluation for trial in trials]


def test_a_device_model_of_format_1_opens_and_still_gives_its_studys_power(client):
    study = named(client, "Finished")
    [status] = client.list_device_models()
    model = client.export_device_model(status.id)
    assert (model.format_version, model.id) == (1, study.device_model_id)
    assert (model.max_order, model.wave_count, model.water.depth_m) == (3, 7, 30)
    power_w = Scorer(study.case, model).score(study.result.best.layout).mean_power_w
    assert power_w == pytest.approx(study.result.best.mean_power_w, rel=2e-3)


def test_an_interrupted_study_of_format_1_goes_on_with_its_trials_and_its_model(stack, client):
    study = named(client, "Interrupted")
    logged = list(client.list_trials(study.id))
    assert (study.state, len(logged) >= 4) == ("searching", True)
    client.resume_study(study.id)
    resumed = ended(client, study.id)
    assert resumed.result.feasible
    assert resumed.result.best.device_model_id == study.device_model_id
    assert list(client.list_trials(study.id))[: len(logged)] == logged
    assert stack.services[0].metric("bem_seconds_count") == 0
