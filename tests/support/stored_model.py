"""Giving services a device model, where their own BEM is not what is tested."""

from tests.support.services import Stack
from wavefarm.model.case import Case
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.transport.broker import Broker
from wavefarm.transport.model_store import ModelStore


def store_model(stack: Stack, case: Case, model: DeviceModel) -> None:
    """Call it before any hydrodynamics service starts, or that would begin the model too."""

    async def store(broker: Broker) -> None:
        models = ModelStore(broker)
        requested = await models.request(case)
        await models.finish(await models.get(requested.id), model)

    stack.with_broker(store)
