"""The editor for one case: which questions its page may ask, and who answers them."""

from functools import partial
from pathlib import Path

from wavefarm.explore.answers import Answers
from wavefarm.explore.design import Design, Send
from wavefarm.explore.first_design import first_design
from wavefarm.explore.improving import improve
from wavefarm.explore.prepared_case import PreparedCase
from wavefarm.explore.saving import Saver, SaveRequest
from wavefarm.explore.scene import scene_of
from wavefarm.explore.server import Route
from wavefarm.model.case import Case
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.results.score import PtoDesign
from wavefarm.model.value import Reals, Value


def editor_routes(
    case: Case,
    model: DeviceModel,
    folder: Path,
    layout_m: Reals | None = None,
    pto: PtoDesign | None = None,
) -> dict[str, Route]:
    """What a PageServer needs.

    Args:
        case: It needs no site.
        model: The device's hydrodynamics.
        folder: Where layouts are saved.
        layout_m: (N, 2) the devices to begin with. Unset, a plain layout is made.
        pto: A setting for each of those devices.

    Example:
        with PageServer(editor_routes(case, model, Path())) as server:
            print(server.address)
            server.serve_forever()
    """
    prepared = PreparedCase(case, model)
    answers, saver = Answers(prepared), Saver(folder, case.projection, model.radius_m)
    scene = scene_of(case, model.radius_m, *first_design(case, model.radius_m, layout_m, pto))

    def describe(_: Value, send: Send) -> None:
        send(scene | {"folder": str(saver.folder), "free_name": saver.free_name()})

    return {
        "scene": Route(Value, describe),
        "rules": Route(Design, answers.rules),
        "figures": Route(Design, answers.figures),
        "improve": Route(Design, partial(improve, prepared)),
        "save": Route(SaveRequest, saver.save),
    }
