"""A home folder that the release has written, in both of the places where it kept models."""

import json
import subprocess
import sys

import numpy as np
import pytest

import wavefarm
from scripts.release import release_environment
from tests.support.command import BUOYS, Command
from tests.support.models import cheap_case, device_model
from wavefarm.local.model_cache import model_folder
from wavefarm.model.model_spec import model_spec

PAIR = [(0, 0), (0, 60)]
# Two waters, so that the functions' folder and the commands' NATS each hold a model of their own.
ON_THE_RELEASE = f"""
import json, wavefarm
alone = wavefarm.evaluate(wavefarm.load_case("shallow.yaml"), {PAIR})
with wavefarm.local_services(workers=1) as client:
    study = client.create_study(wavefarm.load_case("case.yaml"))
    next(one for one, _ in client.watch_study(study.id) if one.progress.trials)
    study = client.cancel_study(study.id)
print(json.dumps([alone.device_model_id, alone.q_factor, study.id, study.device_model_id]))
"""
ONE_WAVE = {"regular_waves": [{"height_m": 2, "period_s": 6}], "coming_from_deg": 270}


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("WAVEFARM_HOME", str(tmp_path / "home"))
    return tmp_path


def naming(case, model_id):
    """The buoy of `case`, whose model is given by its id."""
    stiffness = case.water.density_kg_m3 * case.water.gravity_m_s2 * np.pi * 25
    mass = case.water.density_kg_m3 * np.pi * 25 * 4
    matrices = {"mass_matrix": [[mass]], "hydrostatic_stiffness_matrix": [[stiffness]]}
    return case.replace(device={"model_id": model_id, "pto_damping_matrix": [[2e5]], **matrices})


def test_the_releases_models_are_found_listed_resumed_from_and_deleted(home):
    command = Command(home)
    search = BUOYS["search"] | {"algorithm": "ga", "population": 4, "max_evaluations": 160}
    case = wavefarm.load_case(home / command.case(climate=ONE_WAVE, search=search))
    shallow = command.case("shallow.yaml", climate=ONE_WAVE, water={"depth_m": 20})
    in_folder, q_factor, study_id, in_nats = json.loads(
        subprocess.check_output(
            [sys.executable, "-c", ON_THE_RELEASE], cwd=home, env=release_environment()
        )
    )
    shallow = wavefarm.load_case(home / shallow)
    assert model_folder().serving(model_spec(shallow)) is None  # it holds no mesh error

    found = wavefarm.evaluate(naming(shallow, in_folder), PAIR)
    assert found.q_factor == pytest.approx(q_factor, rel=2e-3)
    with wavefarm.local_services(workers=1) as client:
        users = {model.id: model.study_ids for model in client.get_storage().models}
        assert users == {in_folder: (), in_nats: (study_id,)}
        assert client.evaluate(naming(shallow, in_folder), PAIR) == found
        client.resume_study(study_id)
        *_, (resumed, _) = client.watch_study(study_id)
        assert (resumed.state, resumed.device_model_id) == ("finished", in_nats)

        assert wavefarm.evaluate(naming(case, in_nats), PAIR).device_model_id == in_nats
        with pytest.raises(wavefarm.StateError, match=study_id):
            client.delete_device_model(in_nats)
        client.delete_device_model(in_folder)
        client.delete_study(study_id)
        assert [model.id for model in client.prune_device_models(0)] == [in_nats]
        assert not list(client.list_device_models())
    assert not list(home.glob("home/models/*/*"))


def test_a_damaged_file_is_named_and_an_unknown_id_is_refused(home):
    case, folder = cheap_case(), model_folder()
    spec = model_spec(case)
    band = spec.lowest_frequency_rad_s, spec.highest_frequency_rad_s
    folder.put(device_model(case), spec.family(), band)
    [file] = folder.files()
    whole = file.path.read_bytes()
    for length in (0, 1000, len(whole) - 1):
        file.path.write_bytes(whole[:length])
        with pytest.raises(wavefarm.InputError, match="is damaged; delete it") as refusal:
            wavefarm.evaluate(case, PAIR)
        assert refusal.value.field == str(file.path)
    with pytest.raises(wavefarm.InputError, match=r"device\.model_id: no device model in"):
        wavefarm.evaluate(naming(case, "../absent"), PAIR)
