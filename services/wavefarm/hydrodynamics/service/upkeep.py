"""Showing what is stored, and deleting device models that nothing uses.

A study logs its model's id and then reads the model's record. A deletion removes the record and
then reads the logs. So whichever comes second sees the other, and no study loses its model.
Deleting writes nothing, and so works in a full store. A model in a folder is its own record.
"""

import asyncio
import math
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from google.protobuf.message import DecodeError

from wavefarm.hydrodynamics.service.part_store import PartStore
from wavefarm.model.errors import InputError, StateError
from wavefarm.model.results.storage_report import StorageReport, StoredModel
from wavefarm.transport import space
from wavefarm.transport.broker import Broker
from wavefarm.transport.model_folder import discard, restore
from wavefarm.transport.model_store import Known, ModelStore, model_owner
from wavefarm.transport.objects import ObjectStore
from wavefarm.transport.streams import Stream
from wavefarm.transport.subjects import MODELS, OBJECTS, STUDIES
from wavefarm.v1.storage_pb2 import StudyEntry

_READS_AT_ONCE = 64
_DAY_S = 86_400
# Objects are stored before the record that names them, but never so long before.
_ORPHAN_AGE_S = 3600

Users = dict[str, list[str]]  # the ids of the studies, by their model's


class Upkeep:
    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._models = ModelStore(broker)
        self._folder = broker.model_folder
        self._objects = ObjectStore(broker)
        self._records = Stream(broker, MODELS.stream)
        self._chunks = Stream(broker, OBJECTS.stream)
        self._logs = Stream(broker, STUDIES.stream)

    async def report(self) -> StorageReport:
        usage, users = await space.measure(self._broker), await self._users()
        stored = await self._all_models()
        models = [_described(known, users) for known in stored]
        in_nats = sum(_size_bytes(known) for known in stored if known.file is None)
        in_objects = usage.stream_bytes[OBJECTS.stream] - in_nats
        return StorageReport(
            used_bytes=usage.used_bytes,
            capacity_bytes=int(usage.capacity_bytes),
            full=space.is_full(usage),
            study_count=sum(map(len, users.values())),
            studies_bytes=usage.stream_bytes[STUDIES.stream] + max(in_objects, 0),
            models=tuple(sorted(models, key=lambda model: model.used_unix_s)),
        )

    async def delete(self, model_id: str) -> None:
        known = await self._models.get(model_id)
        if await self._is_being_built(known):
            raise StateError(f"device model {model_id} is being computed for a caller who waits")
        if not await self._remove_unused([known]):
            studies = (await self._users())[model_id]
            if not studies:
                raise StateError(
                    f"device model {model_id} was asked for while it was being deleted"
                )
            named = ", ".join(studies[:5]) + (" and others" if len(studies) > 5 else "")
            raise StateError(f"device model {model_id} is in use; first delete study {named}")

    async def prune(self, older_than_days: float) -> list[StoredModel]:
        """Delete the models that no study uses and nobody has asked for lately, and give them."""
        if not 0 <= older_than_days < math.inf:
            raise InputError("older_than_days", f"must be 0 or more, but is {older_than_days:g}")
        cut_off = time.time() - older_than_days * _DAY_S
        old = [
            known
            for known in await self._all_models()
            # One that this release cannot read has no date, and is left alone.
            if 0 < known.unix_s <= cut_off and not await self._is_being_built(known)
        ]
        removed = await self._remove_unused(old)
        await self._free_orphans()
        if self._folder is not None:
            self._folder.discard_leftovers(time.time() - _ORPHAN_AGE_S)
        return [_described(known, {}) for known in removed]

    async def _remove_unused(self, models: list[Known]) -> list[Known]:
        # A caller who goes away must not leave a study's model without its record.
        return await asyncio.shield(self._remove(models))

    async def _remove(self, models: list[Known]) -> list[Known]:
        users = await self._users()
        unused = [known for known in models if known.status.id not in users]
        # Whatever is stored from here on belongs to a model that has been asked for afresh.
        next_chunk = await self._chunks.next_sequence()
        hidden: dict[str, list[Path]] = defaultdict(list)
        for known in unused:
            if known.sequence:
                await self._records.purge(MODELS.of(None, known.status.id), known.sequence + 1)
            if self._folder is not None:
                hidden[known.status.id] = self._folder.set_aside(known.status.id)
        users, removed = await self._users(), []
        for known in unused:
            model_id = known.status.id
            if model_id in users:
                restore(hidden[model_id])
                if known.file is None:
                    await self._models.update(known._replace(sequence=0))
                continue
            discard(hidden[model_id])
            if await self._models.find(model_id) is None:
                await self._objects.free(model_owner(model_id), before=next_chunk)
                if known.record.build:
                    await PartStore(self._broker, model_id, known.record.build).free()
                removed.append(known)
        return removed

    async def _is_being_built(self, known: Known) -> bool:
        return known.status.state == "computing" and await self._models.is_awaited(known.status.id)

    async def _all_models(self) -> list[Known]:
        ids, models = await self._models.ids(), []
        for start in range(0, len(ids), _READS_AT_ONCE):
            models += await self._models.listed(ids[start : start + _READS_AT_ONCE])
        return models

    async def _users(self) -> Users:
        users: Users = defaultdict(list)
        logs = sorted(await self._logs.counts(STUDIES.of(None)))
        for start in range(0, len(logs), _READS_AT_ONCE):
            heads = await asyncio.gather(
                *map(self._logs.last, logs[start : start + _READS_AT_ONCE])
            )
            for head in filter(None, heads):
                with suppress(DecodeError):
                    study = StudyEntry.FromString(head.content).study
                    users[study.device_model_id].append(study.id)
        return users

    async def _free_orphans(self) -> None:
        """Objects whose model or study has no record, which a crash can leave behind."""
        owners = {subject.split(".")[2] for subject in await self._chunks.counts(">")}
        logs, model_ids = await self._logs.counts(">"), set(await self._models.ids())
        for owner in owners:
            match owner.split("-"):
                case ["model", model_id] if model_id not in model_ids:
                    pass
                case ["study", study_id, _] if STUDIES.of(study_id) not in logs:
                    pass
                case _:
                    continue
            last = await self._chunks.last(OBJECTS.under(owner))
            if last is not None and last.unix_s < time.time() - _ORPHAN_AGE_S:
                await self._objects.free(owner, before=last.sequence + 1)


def _size_bytes(known: Known) -> int:
    return known.record.spec.size_bytes + known.record.model.size_bytes


def _described(known: Known, users: Users) -> StoredModel:
    return StoredModel(
        id=known.status.id,
        state=known.status.state,
        size_bytes=_size_bytes(known),
        used_unix_s=known.unix_s,
        study_ids=tuple(users.get(known.status.id, ())),
    )
