"""The device model that work in this process needs, from the home folder's store."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from wavefarm.local.cores import core_count
from wavefarm.local.home import home_folder, home_root
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, NotFoundError
from wavefarm.model.inputs.device_model import DeviceModel, ModelSpec
from wavefarm.model.model_spec import model_spec
from wavefarm.transport.model_folder import ModelFolder

if TYPE_CHECKING:
    from wavefarm.model.results.study import Progress


def model_folder() -> ModelFolder:
    return ModelFolder(home_folder("models"))


def stored_model(case: Case) -> DeviceModel | None:
    """The case's own model, or the stored one that serves it. None if it must be computed."""
    if case.device.model is not None:
        return case.device.model.named_by_content()
    if case.device.model_id is not None:
        return _named_model(case.device.model_id)
    file = model_folder().serving(model_spec(case))
    return file.load() if file else None


def cached_model(spec: ModelSpec) -> DeviceModel:
    """The stored model that serves the spec, or else a new one, computed in this process."""
    folder = model_folder()
    if file := folder.serving(spec):
        return file.load()

    from wavefarm.hydrodynamics.build import build_model

    model = build_model(spec)
    folder.put(model, spec.family(), (spec.lowest_frequency_rad_s, spec.highest_frequency_rad_s))
    return model


def model_from_services(case: Case, on_progress: Callable[["Progress"], object]) -> DeviceModel:
    """Computed by local replicas, which share its frequencies and keep them if interrupted."""
    from wavefarm.local.cluster import LocalServices, bem_roles

    with LocalServices(bem_roles(core_count())) as client:
        status = client.compute_device_model(case, on_progress=on_progress)
        return client.export_device_model(status.id)


def _named_model(model_id: str) -> DeviceModel:
    if file := model_folder().find(model_id):
        return file.load()
    if model := _left_in_nats(model_id):
        model_folder().put_imported(model)
        return model
    raise InputError(
        "device.model_id",
        f"no device model in {home_root()} has the id {model_id[:100]!r}; import it first, or "
        "call the server that holds it, with --server or a Client",
    )


def _left_in_nats(model_id: str) -> DeviceModel | None:
    """The first release's commands kept their models there."""
    if not (home_root() / "broker" / "store").exists():
        return None

    from wavefarm.local.cluster import LocalServices

    with LocalServices(["hydrodynamics"]) as client:
        try:
            return client.export_device_model(model_id)
        except NotFoundError:
            return None
