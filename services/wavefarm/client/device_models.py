"""The client's calls to the hydrodynamics service."""

from collections.abc import Callable, Iterator

from wavefarm.client.service import Service, checked_case
from wavefarm.model.case import Case
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.results.endings import error_of
from wavefarm.model.results.model_status import ModelStatus
from wavefarm.model.results.storage_report import StorageReport, StoredModel
from wavefarm.model.results.study import Progress
from wavefarm.transport.codec import from_message


class DeviceModelCalls:
    _hydrodynamics: Service

    def compute_device_model(
        self, case: Case, *, on_progress: Callable[[Progress], object] | None = None
    ) -> ModelStatus:
        """Wait for the model that a case needs, computing it unless it is stored.

        Args:
            case: The device, water, climate and numerical settings.
            on_progress: Called as frequencies are solved.

        Example:
            model = client.export_device_model(client.compute_device_model(case).id)
        """
        started = self._hydrodynamics.call("ComputeDeviceModel", case=checked_case(case)).status
        status = from_message(started, ModelStatus)
        while status.state == "computing":
            for event in self._hydrodynamics.stream("WatchDeviceModel", lambda: {"id": started.id}):
                status = from_message(event.status, ModelStatus)
                if on_progress:
                    on_progress(status.progress)
        if status.failure is not None:
            raise error_of(status.failure)
        return status

    def get_device_model(self, model_id: str) -> ModelStatus:
        """The status of a device model, without its matrices.

        Args:
            model_id: Of a stored model, as a status or a result's `device_model_id` gives it.

        Example:
            print(client.get_device_model(evaluation.device_model_id).panel_count)
        """
        answer = self._hydrodynamics.call("GetDeviceModel", id=model_id)
        return from_message(answer.status, ModelStatus)

    def list_device_models(self) -> Iterator[ModelStatus]:
        """The status of every stored model, in the order of their ids.

        Example:
            ready = [one.id for one in client.list_device_models() if one.state == "ready"]
        """
        for page in self._hydrodynamics.pages("ListDeviceModels"):
            yield from (from_message(status, ModelStatus) for status in page.statuses)

    def import_device_model(self, model: DeviceModel) -> ModelStatus:
        """Store a model that was computed elsewhere, under the hash of its content.

        Args:
            model: Such as another server's `export_device_model` gave.

        Example:
            model_id = client.import_device_model(model).id  # for a case's device.model_id
        """
        answer = self._hydrodynamics.call("ImportDeviceModel", model=model)
        return from_message(answer.status, ModelStatus)

    def export_device_model(self, model_id: str) -> DeviceModel:
        """The matrices of a stored device model.

        Args:
            model_id: Of a stored model, as a status or a result's `device_model_id` gives it.

        Example:
            added_mass = client.export_device_model(evaluation.device_model_id).added_mass
        """
        answer = self._hydrodynamics.call("ExportDeviceModel", id=model_id)
        return from_message(answer.model, DeviceModel)

    def delete_device_model(self, model_id: str) -> None:
        """Delete a device model. One that was imported cannot be computed again.

        Args:
            model_id: Of a stored model, as a status or a result's `device_model_id` gives it.

        Raises:
            StateError: If a stored study uses it, or it is being computed for a caller.

        Example:
            client.delete_device_model(evaluation.device_model_id)
        """
        self._hydrodynamics.call("DeleteDeviceModel", id=model_id)

    def prune_device_models(self, older_than_days: float) -> list[StoredModel]:
        """Delete the models that no stored study uses, and give those that were deleted.

        Args:
            older_than_days: How long a model must have gone without being asked for.

        Example:
            freed_bytes = sum(model.size_bytes for model in client.prune_device_models(30))
        """
        answer = self._hydrodynamics.call("PruneDeviceModels", older_than_days=older_than_days)
        return [from_message(model, StoredModel) for model in answer.deleted]

    def get_storage(self) -> StorageReport:
        """How full the store is, and the size, age and studies of each device model.

        Example:
            print(client.get_storage().used_bytes)
        """
        return from_message(self._hydrodynamics.call("GetStorage").storage, StorageReport)
