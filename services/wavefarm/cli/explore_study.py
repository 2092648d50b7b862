"""The study that `wavefarm explore` is asked to open: by its id, its saved file or its folder."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from wavefarm.cli.connection import connect
from wavefarm.cli.console import tell
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, NotFoundError
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.results.score import Evaluation
from wavefarm.model.results.study import Study

_ZIP_SIGNATURE = b"PK\x03\x04"


class OpenedStudy(NamedTuple):
    """A study that has not come so far has no model, or no layout."""

    case: Case
    model: DeviceModel | None
    best: Evaluation | None


def named_study(source: Path, server: str | None) -> OpenedStudy | None:
    """None where `source` can only be a case file."""
    if source.is_dir():
        return _of_folder(source, server)
    if source.is_file():
        return _of_file(source)
    if not source.exists() and re.fullmatch("[0-9a-f]{8,64}", str(source)):
        return _stored(str(source), server)
    return None


def _of_folder(folder: Path, server: str | None) -> OpenedStudy:
    remedy = f"name the case too: wavefarm explore CASE --layout {folder}"
    try:
        study_id = json.loads((folder / "result.json").read_bytes())["study_id"]
    except OSError:
        raise InputError(str(folder), "is a folder with no result.json; name a case file") from None
    except (ValueError, RecursionError) as error:
        raise InputError(str(folder / "result.json"), f"is not valid JSON: {error}") from None
    except (TypeError, KeyError):
        raise InputError(str(folder), f"holds no study's results; {remedy}") from None
    try:
        return _stored(str(study_id), server)
    except NotFoundError:
        raise InputError(str(folder), f"its study is not stored here; {remedy}") from None


def _of_file(file: Path) -> OpenedStudy | None:
    try:
        with file.open("rb") as opened:
            if opened.read(len(_ZIP_SIGNATURE)) != _ZIP_SIGNATURE:
                return None
    except OSError:
        return None  # the reader of cases says why

    from wavefarm.transport.codec import from_message
    from wavefarm.transport.study_file import SavedStudy, check_file_size

    check_file_size(file.stat().st_size, str(file))
    try:
        saved = SavedStudy(file.read_bytes())
    except InputError as error:
        raise type(error)(str(file), error.cause) from None
    study = from_message(saved.study, Study).replace(case=from_message(saved.case, Case))
    return _opened(study, saved.model)


def _stored(study_id: str, server: str | None) -> OpenedStudy:
    with connect(server, roles=("optimiser", "hydrodynamics")) as client:
        study = client.get_study(study_id)
        model_id = study.device_model_id
        return _opened(study, client.export_device_model(model_id) if model_id else None)


def _opened(study: Study, model: DeviceModel | None) -> OpenedStudy:
    assert study.case is not None
    best = study.result.best if study.result else None
    if best is None:
        tell(f"note: study {study.id} is {study.state} and has no layout yet", style="dim")
    return OpenedStudy(study.case, model, best)
