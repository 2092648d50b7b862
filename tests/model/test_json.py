"""Every value goes to JSON and comes back the same, to the bit."""

import json

import pytest

from tests.support.made_up_study import made_up_study
from tests.support.models import cheap_case, device_model
from tests.support.shared import ROOT
from wavefarm.evaluator.scorer import Scorer
from wavefarm.files.cases.reader import load_case
from wavefarm.model.case import Case

EXAMPLES = sorted((ROOT / "examples").glob("*/*.yaml"))


def assert_round_trip(value):
    text = value.model_dump_json()
    json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))
    assert type(value).model_validate_json(text) == value
    assert type(value).model_validate(value.model_dump()) == value


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_an_example_case(path):
    assert_round_trip(load_case(path))


def test_deep_water_a_mesh_and_a_models_complex_matrices():
    mesh = {
        "vertices_m": [[1, 0, 0], [0, 1, 0], [-1, -1, 0], [0, 0, -2]],
        "faces": [[1, 0, 3, 3], [2, 1, 3, 3], [0, 2, 3, 3]],
    }
    device = cheap_case().device.replace(hull={"mesh": mesh})
    assert_round_trip(cheap_case(water={"depth_m": float("inf")}, device=device))
    assert_round_trip(device_model(cheap_case()))


def test_results():
    case, layout = cheap_case(), [[0, 0], [0, 60]]
    scorer = Scorer(case, device_model(case))
    assert_round_trip(scorer.score(layout, gradient=True))
    assert_round_trip(made_up_study(case, layout, best=scorer.evaluate(layout, wave_field=True)))


def test_bad_json_is_refused_by_its_key():
    text = cheap_case().model_dump_json().replace('"depth_m":30.0', '"depth_m":-1')
    with pytest.raises(ValueError, match=r"water\.depth_m: must be greater than 0"):
        Case.model_validate_json(text)
