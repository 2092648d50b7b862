"""Device models: found, asked for and stored through NATS, by any of the services.

Local services keep a finished model in the broker's `model_folder` instead, where commands and
Python functions read it too. NATS then holds only builds, and what the first release left there.
"""

import asyncio
import secrets
import time
from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import aclosing, suppress
from typing import NamedTuple

from google.protobuf.message import DecodeError

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, NotFoundError, StateError, StoreFullError
from wavefarm.model.finding import Finding
from wavefarm.model.inputs.device_model import DeviceModel, ModelSpec
from wavefarm.model.model_spec import model_spec
from wavefarm.model.results.endings import error_of
from wavefarm.model.results.model_status import ModelStatus
from wavefarm.model.results.study import Failure, Progress
from wavefarm.transport import metrics, space
from wavefarm.transport.broker import Broker
from wavefarm.transport.changes import announce, changes
from wavefarm.transport.codec import fields_of, from_message, to_message
from wavefarm.transport.formats import NEWEST_FORMAT, format_of, newer_field
from wavefarm.transport.model_folder import IMPORTED, DamagedModelError, ModelFile
from wavefarm.transport.objects import ObjectStore
from wavefarm.transport.rollout import OlderWorkers, too_old
from wavefarm.transport.streams import Stream
from wavefarm.transport.subjects import BEM_BUILDS, MODELS, WAITING, is_name
from wavefarm.transport.threads import in_thread
from wavefarm.v1 import device_model_pb2, model_status_pb2
from wavefarm.v1.queue_pb2 import BemTask
from wavefarm.v1.storage_pb2 import ModelRecord, ObjectRef

# The BEM's method in the first release, which is all that its replicas can follow.
_FIRST_METHOD = 1
# A model's record is written again when it is used, so that its date tells pruning its age.
_USE_NOTED_EVERY_S = 3600


class Known(NamedTuple):
    """A model's record, as it was at one sequence of the stream."""

    sequence: int
    record: ModelRecord
    status: ModelStatus
    unix_s: float = 0.0
    file: ModelFile | None = None


class ModelStore:
    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._records = Stream(broker, MODELS.stream)
        self._builds = Stream(broker, BEM_BUILDS.stream)
        self._objects = ObjectStore(broker)
        self._folder = broker.model_folder

    async def ids(self, family: str | None = None) -> list[str]:
        subjects = await self._records.counts(MODELS.of(family, None))
        ids = {subject.rpartition(".")[2] for subject in subjects}
        if (folder := self._folder) is not None:
            ids |= await in_thread(lambda: {file.id for file in folder.files(family)} - {""})
        return sorted(ids)

    async def find(self, model_id: str) -> Known | None:
        known = await self._find_record(model_id)
        if self._folder is None or (known is not None and known.status.state == "ready"):
            return known
        # `finish` writes the file before it removes the record, so this order misses neither.
        file = await in_thread(self._folder.find, model_id)
        with suppress(NotFoundError, FileNotFoundError):
            if file is not None:
                return await in_thread(_known_from, file, known.sequence if known else 0)
        return known

    async def _find_record(self, model_id: str) -> Known | None:
        stored = await self._records.last(MODELS.of(None, model_id)) if is_name(model_id) else None
        if stored is None:
            return None
        record = ModelRecord.FromString(stored.content)
        if record.format_version > NEWEST_FORMAT:
            raise StateError(f"device model {model_id} was stored by a newer wavefarm; upgrade")
        return Known(
            stored.sequence, record, from_message(record.status, ModelStatus), stored.unix_s
        )

    async def get(self, model_id: str) -> Known:
        known = await self.find(model_id)
        if known is None:
            raise NotFoundError(f"no device model has the id {model_id[:100]!r}")
        return known

    async def listed(self, model_ids: Sequence[str]) -> list[Known]:
        """One that cannot be read must not hide the others, so it shows as failed, with why."""

        async def entry(model_id: str) -> Known | None:
            try:
                return await self.find(model_id)
            except StateError as error:
                failure = Failure.of(error)
            except DamagedModelError as error:
                failure = Failure.of(error)
            except (DecodeError, InputError):
                failure = Failure(message=f"the record of device model {model_id} is damaged")
            status = ModelStatus(id=model_id, state="failed", progress=Progress(), failure=failure)
            return Known(0, ModelRecord(), status)

        return list(filter(None, await asyncio.gather(*map(entry, model_ids))))

    async def radius_m(self, case: Case) -> float | None:
        """Of the circle round the case's device. None while a model that it names is not ready."""
        if case.device.model_id is None:
            return case.device.radius_m
        return (await self._named(case.device.model_id)).record.radius_m or None

    async def request(
        self, case: Case, check: Callable[[ModelSpec], object] | None = None
    ) -> ModelStatus:
        """The model that a case needs. One that must be computed is checked and started."""
        if case.device.model is not None:
            return await self.add(case.device.model)
        if case.device.model_id is not None:
            return await self._used(await self._named(case.device.model_id))
        return await self._request(await in_thread(model_spec, case), check)

    async def _request(
        self, spec: ModelSpec, check: Callable[[ModelSpec], object] | None
    ) -> ModelStatus:
        model_id, family = spec.digest(), spec.family()
        while True:
            known = await self.find(model_id)
            if known is None or known.status.state == "failed":
                usable = await self._narrowest_holding(spec, family)
            else:
                usable = known
            if usable is not None:
                metrics.CACHE_REQUESTS.labels("device_model", "hit").inc()
                await self._queue_build(usable)
                return await self._used(usable)
            if check is not None:
                await in_thread(check, spec)
            message = await in_thread(to_message, spec, device_model_pb2.ModelSpec)
            if _build_format(message) > 1 and await self._older_builders().are_alone():
                if newer := newer_field(message):
                    raise too_old("hydrodynamics replicas", f"the model's {newer}")
                return await self._request(spec.replace(method_version=_FIRST_METHOD), check)
            if started := await self._start(message, model_id, family, known):
                metrics.CACHE_REQUESTS.labels("device_model", "miss").inc()
                return started.status

    async def follow(self, model_id: str) -> AsyncGenerator[ModelStatus, None]:
        """The status now and at each change, until the model is ready or has failed."""
        known, older = await self.get(model_id), self._older_builders()
        async with (
            changes(self._broker, model_id) as bell,
            self._broker.answering(WAITING.of(model_id)),
        ):
            said, rang = None, False
            while True:
                if (known.sequence, known.file) != said:
                    said = known.sequence, known.file
                    yield known.status
                if known.status.state != "computing":
                    return
                if not rang:
                    await self._queue_build(known)
                    if known.record.build_format > 1 and await older.have_long_been_alone():
                        raise too_old("hydrodynamics replicas", "the method of this model")
                rang = await bell.wait()
                known = await self.get(model_id)

    async def ready(
        self, status: ModelStatus, on_progress: Callable[[Progress], object] | None = None
    ) -> str:
        """Wait for a requested model and give its id, or raise its failure."""
        if status.state == "computing":
            async with aclosing(self.follow(status.id)) as statuses:
                async for status in statuses:
                    if on_progress is not None:
                        on_progress(status.progress)
        if status.failure is not None:
            raise error_of(status.failure)
        return status.id

    async def is_awaited(self, model_id: str) -> bool:
        """Asked twice, because whoever has just asked for a model may not be listening yet."""
        try:
            if await self._broker.ask(WAITING.of(model_id)) is not None:
                return True
            await asyncio.sleep(0.1)
            return await self._broker.ask(WAITING.of(model_id)) is not None
        except TimeoutError:
            return True

    async def message(self, model_id: str) -> device_model_pb2.DeviceModel:
        known = await self.get(model_id)
        if known.status.state != "ready":
            raise StateError(f"device model {model_id} is not ready: it is {known.status.state}")
        if known.file is not None:
            return await in_thread(known.file.message)
        return await self._objects.get(known.record.model, device_model_pb2.DeviceModel)

    async def load(self, model_id: str) -> DeviceModel:
        message = await self.message(model_id)
        # Its record's format says that it can be used without whatever a later release has added.
        message.DiscardUnknownFields()
        return await in_thread(from_message, message, DeviceModel)

    async def spec(self, known: Known) -> ModelSpec:
        message = await self._objects.get(known.record.spec, device_model_pb2.ModelSpec)
        return await in_thread(from_message, message, ModelSpec)

    async def add(self, model: DeviceModel) -> ModelStatus:
        """Store a model that was computed elsewhere."""
        return await self.add_as_named(await in_thread(model.named_by_content))

    async def add_as_named(self, model: DeviceModel) -> ModelStatus:
        """Store a model under the id that it has. One that is ready under that id stays."""
        while (known := await self.find(model.id)) is None or known.status.state != "ready":
            await space.admit_new_work(self._broker)
            lowest, highest = model.frequencies_rad_s[[0, -1]]
            await self.finish(known or _new_model(model.id, IMPORTED, lowest, highest), model)
        return await self._used(known)

    async def finish(self, known: Known, model: DeviceModel) -> Known | None:
        # A command of the first release that waits for a build looks only in NATS.
        if self._folder is not None and known.record.build_format != 1:
            band = known.status.lowest_frequency_rad_s, known.status.highest_frequency_rad_s
            await in_thread(self._folder.put, model, known.record.family, band)
            await self._records.purge(MODELS.of(None, model.id))
            await self._objects.free(model_owner(model.id))
            await announce(self._broker, model.id)
            return await self.find(model.id)
        message = await in_thread(to_message, model, device_model_pb2.DeviceModel)
        if known.record.family == IMPORTED:
            known.record.format_version = format_of(message)
        known.record.model.CopyFrom(await self._objects.put(model_owner(model.id), message))
        known.record.radius_m = model.radius_m
        count = len(model.frequencies_rad_s)
        return await self.update(
            known,
            state="ready",
            progress=Progress(frequencies_done=count, frequencies_total=count),
            panel_count=model.panel_count,
            findings=model.findings,
            failure=None,
        )

    async def update(self, known: Known, **changed: object) -> Known | None:
        """Change the status, unless another writer has changed the record since it was read."""
        status, record = known.status.replace(**changed), known.record
        record.status.CopyFrom(to_message(status, model_status_pb2.ModelStatus))
        sequence = await self._records.append_after(
            MODELS.of(record.family, status.id), known.sequence, record.SerializeToString()
        )
        if sequence is None:
            return None
        await announce(self._broker, status.id)
        return Known(sequence, record, status, time.time())

    async def _used(self, known: Known) -> ModelStatus:
        if known.file is not None:
            known.file.note_use()
        elif known.status.state == "ready" and time.time() - known.unix_s > _USE_NOTED_EVERY_S:
            with suppress(StoreFullError):
                await self.update(known)
        return known.status

    def _older_builders(self) -> OlderWorkers:
        return OlderWorkers(self._broker, BEM_BUILDS)

    async def _named(self, model_id: str) -> Known:
        try:
            return await self.get(model_id)
        except NotFoundError as error:
            raise InputError("device.model_id", f"{error}; import it first") from None

    async def _narrowest_holding(self, spec: ModelSpec, family: str) -> Known | None:
        relatives = await self.listed(await self.ids(family))
        holding = [
            known
            for known in relatives
            if known.status.state == "ready"
            and known.status.lowest_frequency_rad_s <= spec.lowest_frequency_rad_s
            and known.status.highest_frequency_rad_s >= spec.highest_frequency_rad_s
        ]
        return min(holding, key=_band_ratio, default=None)

    async def _start(
        self, spec: device_model_pb2.ModelSpec, model_id: str, family: str, failed: Known | None
    ) -> Known | None:
        await space.admit_new_work(self._broker)
        new = _new_model(
            model_id, family, spec.lowest_frequency_rad_s, spec.highest_frequency_rad_s
        )
        # Whatever its method, the model of a spec that a release knows is one that it can use.
        new.record.format_version, new.record.build_format = format_of(spec), _build_format(spec)
        new.record.spec.CopyFrom(await self._objects.put(model_owner(model_id), spec))
        new.record.build = secrets.token_hex(8)
        started = await self.update(new._replace(sequence=failed.sequence if failed else 0))
        if started is not None:
            await self._queue_build(started)
        return started

    async def _queue_build(self, known: Known) -> None:
        """A subject holds one job at most, so everyone who waits may make sure that it is there."""
        if known.status.state == "computing":
            build, version = known.record.build, known.record.build_format or 1
            task = BemTask(format_version=version, device_model_id=known.status.id, build=build)
            await self._builds.append_after(BEM_BUILDS.of(build), 0, task.SerializeToString())


def model_owner(model_id: str) -> str:
    """Of a model's spec and matrices in the object store."""
    return f"model-{model_id}"


def _build_format(spec: device_model_pb2.ModelSpec) -> int:
    return format_of(spec) if spec.method_version == _FIRST_METHOD else NEWEST_FORMAT


def _new_model(model_id: str, family: str, lowest_rad_s: float, highest_rad_s: float) -> Known:
    status = ModelStatus(
        id=model_id,
        state="computing",
        progress=Progress(),
        lowest_frequency_rad_s=lowest_rad_s,
        highest_frequency_rad_s=highest_rad_s,
    )
    return Known(0, ModelRecord(format_version=1, family=family), status)


def _known_from(file: ModelFile, sequence: int) -> Known:
    """`sequence` is that of any record that an unfinished build of the model has left."""
    message, stat = file.message(), file.path.stat()
    count = len(message.frequencies_rad_s)
    status = ModelStatus(
        id=message.id,
        state="ready",
        progress=Progress(frequencies_done=count, frequencies_total=count),
        lowest_frequency_rad_s=file.lowest_rad_s,
        highest_frequency_rad_s=file.highest_rad_s,
        panel_count=message.panel_count,
        findings=tuple(Finding(**fields_of(finding)) for finding in message.findings),
    )
    record = ModelRecord(
        # The first release cannot find the file, and so must leave its candidates to others.
        format_version=NEWEST_FORMAT,
        family=file.path.parent.name,
        radius_m=message.radius_m,
        status=to_message(status, model_status_pb2.ModelStatus),
        model=ObjectRef(size_bytes=stat.st_size),
    )
    return Known(sequence, record, status, stat.st_mtime, file)


def _band_ratio(known: Known) -> float:
    return known.status.highest_frequency_rad_s / known.status.lowest_frequency_rad_s
