"""The frequencies of one build: queued for the replicas, and kept until the model is stored."""

import struct

from wavefarm.transport.broker import Broker
from wavefarm.transport.changes import announce
from wavefarm.transport.objects import ObjectStore
from wavefarm.transport.streams import Stream
from wavefarm.transport.subjects import BEM_PARTS, EXCHANGE_FORMAT, MODEL_PARTS
from wavefarm.v1 import device_model_pb2
from wavefarm.v1.queue_pb2 import BemTask
from wavefarm.v1.storage_pb2 import ModelPart


class PartStore:
    def __init__(self, broker: Broker, model_id: str, build: str) -> None:
        self.build = build
        self._broker = broker
        self._model_id = model_id
        self._owner = f"parts-{build}"
        self._parts = Stream(broker, MODEL_PARTS.stream)
        self._queue = Stream(broker, BEM_PARTS.stream)
        self._objects = ObjectStore(broker)

    async def solved(self) -> set[float]:
        return _frequencies(await self._parts.counts(MODEL_PARTS.under(self.build)))

    async def queued(self) -> set[float]:
        return _frequencies(await self._queue.counts(BEM_PARTS.under(self.build)))

    async def queue(self, omega: float) -> None:
        task = BemTask(
            format_version=EXCHANGE_FORMAT,
            device_model_id=self._model_id,
            build=self.build,
            frequency_rad_s=omega,
        )
        subject = BEM_PARTS.of(self.build, _name(omega))
        await self._queue.append_after(subject, 0, task.SerializeToString())

    async def find(self, omega: float) -> ModelPart | None:
        stored = await self._parts.last(MODEL_PARTS.of(self.build, _name(omega)))
        return ModelPart.FromString(stored.content) if stored else None

    async def model_of(self, part: ModelPart) -> device_model_pb2.DeviceModel:
        return await self._objects.unpack(part.model, device_model_pb2.DeviceModel)

    async def put(self, omega: float, part: ModelPart) -> None:
        """The first to be stored stays."""
        if part.HasField("model"):
            model = await self.model_of(part)
            part = ModelPart(model=await self._objects.pack(self._owner, model))
        subject = MODEL_PARTS.of(self.build, _name(omega))
        await self._parts.append_after(subject, 0, part.SerializeToString())
        await announce(self._broker, self.build)

    async def free(self) -> None:
        await self._queue.purge(BEM_PARTS.under(self.build))
        await self._parts.purge(MODEL_PARTS.under(self.build))
        await self._objects.free(self._owner)


def _name(omega: float) -> str:
    return struct.pack(">d", omega).hex()


def _frequencies(subjects: dict[str, int]) -> set[float]:
    names = (subject.rpartition(".")[2] for subject in subjects)
    return {struct.unpack(">d", bytes.fromhex(name))[0] for name in names}
