"""The ways of naming a study to `wavefarm explore`."""

import json
from contextlib import nullcontext
from pathlib import Path

import pytest

from tests.support.made_up_study import made_up_study
from tests.support.models import cheap_case, device_model
from wavefarm.cli.explore_study import named_study
from wavefarm.local.cluster import LocalServices
from wavefarm.model.errors import InputError
from wavefarm.model.results.study import Progress
from wavefarm.transport.codec import to_message
from wavefarm.transport.study_file import write_study
from wavefarm.v1 import device_model_pb2, study_pb2

LAYOUT = [[20, 30], [85, 45], [40, 110]]


@pytest.fixture
def saved_file(tmp_path):
    model = device_model(cheap_case())
    study = made_up_study(cheap_case(), LAYOUT).replace(
        id="0123456789abcdef", device_model_id=model.id, progress=Progress()
    )
    messages = to_message(study, study_pb2.Study), to_message(model, device_model_pb2.DeviceModel)
    (tmp_path / "saved").write_bytes(write_study(*messages, []))
    return tmp_path / "saved"


def test_a_study_opens_by_its_file_its_id_or_its_folder(saved_file, tmp_path, monkeypatch):
    with LocalServices(("optimiser", "hydrodynamics"), tmp_path / "home") as client:
        monkeypatch.setattr(
            "wavefarm.cli.explore_study.connect", lambda *_, **__: nullcontext(client)
        )
        (tmp_path / "result.json").write_text(json.dumps({"study_id": "0123456789abcdef"}))
        with pytest.raises(InputError, match=r"not stored here.*--layout"):
            named_study(tmp_path, None)
        study_id = client.import_study(saved_file.read_bytes()).id
        (tmp_path / "result.json").write_text(json.dumps({"study_id": study_id}))
        for source in (saved_file, Path(study_id), tmp_path):
            case, model, best = named_study(source, None)
            assert case == cheap_case()
            assert model.id == device_model(case).id
            assert best.layout.tolist() == LAYOUT


def test_what_is_no_study_is_said(saved_file, tmp_path):
    with pytest.raises(InputError, match=r"no result\.json"):
        named_study(tmp_path, None)
    for content, words in (("{}", "no study's"), ("[1]", "no study's"), ("{", "not valid JSON")):
        (tmp_path / "result.json").write_text(content)
        with pytest.raises(InputError, match=words):
            named_study(tmp_path, None)
    saved_file.write_bytes(saved_file.read_bytes()[:500])
    with pytest.raises(InputError, match="saved: is cut short"):
        named_study(saved_file, None)
    assert named_study(tmp_path / "result.json", None) is None
    assert named_study(tmp_path / "missing.yaml", None) is None
