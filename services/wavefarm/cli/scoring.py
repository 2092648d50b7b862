"""A command's device model and evaluator: this machine's own, or those at --server."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from wavefarm.cli.connection import connect
from wavefarm.cli.console import announce
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.local.evaluator_process import EvaluatorProcess
from wavefarm.transport.process_start import collect_garbage_as_usual

if TYPE_CHECKING:
    from wavefarm.client import Client
    from wavefarm.model.case import Case
    from wavefarm.model.inputs.device_model import DeviceModel


def device_model(case: "Case", server: str | None) -> "DeviceModel":
    """The case's own, or the one that is stored or computed for it. Only a BEM starts services."""
    from wavefarm.local.model_cache import model_from_services, stored_model

    collect_garbage_as_usual()
    if case.device.model is not None:
        return case.device.model
    if server is not None:
        with connect(server) as client, ProgressDisplay("Device model") as display:
            status = client.compute_device_model(case, on_progress=display.show)
            return client.export_device_model(status.id)
    if model := stored_model(case):
        return model
    announce("Computing the device model, which is then stored")
    with ProgressDisplay("Device model") as display:
        return model_from_services(case, display.show)


def evaluator_for(
    case: "Case", server: str | None
) -> AbstractContextManager["Client | EvaluatorProcess"]:
    from wavefarm.local.model_cache import model_folder

    if server is not None:
        return connect(server)
    model = device_model(case, None)
    if case.device.model is not None:
        model = model.named_by_content()
        model_folder().put_imported(model)  # so that the result's device_model_id can be used
    return EvaluatorProcess(model)
