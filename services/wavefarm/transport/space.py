"""How full the NATS store is, and the refusal of work before it is quite full.

NATS lets a write pass its limit, and then refuses all others. In a cluster, a full server also
stands for no election, so that nothing can be read or deleted until its limit is raised.
"""

import json
import math
from collections import Counter
from contextlib import suppress
from functools import partial

import nats.errors
from nats.js import api
from nats.js.errors import APIError

from wavefarm.model.errors import StoreFullError
from wavefarm.transport.broker import FULL_CODES, Broker, Usage
from wavefarm.transport.subjects import OBJECTS, RESERVE, STREAMS, STUDIES

# Both are set by judgement: the gaps are for writers that check at the same moment.
NEW_WORK_SHARE = 0.85
RUNNING_WORK_SHARE = 0.95

_TOO_MUCH_STORAGE = (10047, *FULL_CODES)
_STREAMS_A_PAGE = 256
# A write no larger than this goes by the last reading.
_SMALL_BYTES = 100_000
# Twice the most by which one write can pass the limit.
_RESERVE_BYTES = 2 * 2**20
_RESERVE_CHUNKS = 4


async def measure(broker: Broker) -> Usage:
    """Read the store's state into `broker.usage`. It waits until every stream has a leader."""
    usage = broker.usage
    if usage.capacity_is_stale:
        usage.capacity_bytes, usage.capacity_is_stale = await _capacity_bytes(broker), False
    streams = await broker.persist(lambda: _streams(broker))
    ours = [stream for stream in streams if stream.config.name in STREAMS]
    by_server: Counter[str | None] = Counter()
    for stream in streams:
        # What a stream has reserved is already off the capacity.
        if stream.config.storage == api.StorageType.FILE and (stream.config.max_bytes or 0) <= 0:
            by_server.update(dict.fromkeys(_servers(stream), stream.state.bytes))
    usage.used_bytes = max(by_server[server] for stream in ours for server in _servers(stream))
    if broker.model_folder is not None:
        usage.used_bytes += broker.model_folder.size_bytes()
    usage.stream_bytes = {stream.config.name or "": stream.state.bytes for stream in streams}
    usage.missing_copies = max(map(_missing_copies, ours))
    usage.is_clustered = any(stream.cluster and stream.cluster.name for stream in ours)
    if not usage.is_clustered:
        # It counts as used even when it is spent, or spending it would let new work in.
        usage.used_bytes += max(
            _reserve_bytes(usage) - usage.stream_bytes.get(RESERVE.stream, 0), 0
        )
    return usage


def is_full(usage: Usage, share: float = NEW_WORK_SHARE, more_bytes: int = 0) -> bool:
    return usage.used_bytes + more_bytes >= share * usage.capacity_bytes


async def admit_new_work(broker: Broker) -> None:
    """Raise StoreFullError unless there is room to begin a study or a device model."""
    if is_full(await measure(broker)):
        raise store_full(broker.usage)


async def require_room(broker: Broker, more_bytes: int = 0) -> None:
    """Raise StoreFullError unless work that has begun may store so much more."""
    usage = broker.usage
    is_in_doubt = more_bytes > _SMALL_BYTES or is_full(usage, RUNNING_WORK_SHARE, more_bytes)
    if is_in_doubt and is_full(await measure(broker), RUNNING_WORK_SHARE, more_bytes):
        raise store_full(usage, more_bytes)


def store_full(usage: Usage, more_bytes: int = 0) -> StoreFullError:
    figures = f"{usage.used_bytes / 1e6:,.1f} of {usage.capacity_bytes / 1e6:,.1f} MB used"
    figures += f", and {more_bytes / 1e6:,.1f} MB to store" if more_bytes > _SMALL_BYTES else ""
    return StoreFullError(
        f"the store is full ({figures}); delete studies or device models that `wavefarm storage` "
        "shows, or raise NATS's max_file_store, and then try again or resume"
    )


async def keep_reserve(broker: Broker) -> None:
    """Hold some space, to be given up for a cancellation if another writer fills the store.

    It would not help a cluster, which cannot give anything up once it is full.
    """
    usage, jetstream = broker.usage, broker.jetstream
    if usage.is_clustered or is_full(usage):
        return
    if usage.stream_bytes.get(RESERVE.stream, 0) >= _reserve_bytes(usage):
        return
    subjects, chunk = [RESERVE.under()], bytes(_reserve_bytes(usage) // _RESERVE_CHUNKS)
    await jetstream.add_stream(name=RESERVE.stream, subjects=subjects, max_msgs_per_subject=1)
    for number in range(_RESERVE_CHUNKS):
        await jetstream.publish(RESERVE.of(str(number)), chunk)


async def spend_reserve(broker: Broker) -> None:
    with suppress(nats.errors.Error, TimeoutError):
        await broker.attempt(lambda: broker.jetstream.purge_stream(RESERVE.stream), 5)


def _reserve_bytes(usage: Usage) -> int:
    return int(min(_RESERVE_BYTES, usage.capacity_bytes / 16))


async def _streams(broker: Broker) -> list[api.StreamInfo]:
    streams: list[api.StreamInfo] = []
    while len(page := await broker.jetstream.streams_info(len(streams))) == _STREAMS_A_PAGE:
        streams += page
    streams += page
    led = {one.config.name for one in streams if one.cluster is None or one.cluster.leader}
    if not led.issuperset(STREAMS):
        raise TimeoutError
    return streams


def _servers(stream: api.StreamInfo) -> list[str | None]:
    cluster = stream.cluster or api.ClusterInfo()
    return [cluster.leader, *(peer.name for peer in cluster.replicas or ())]


def _missing_copies(stream: api.StreamInfo) -> int:
    peers = stream.cluster.replicas or () if stream.cluster else ()
    return sum(bool(peer.offline) or not peer.current for peer in peers)


async def _capacity_bytes(broker: Broker) -> float:
    """The least of the server's limit and the account's, to 0.1 %, by bisection.

    NATS tells its limit only to its system account. But it checks a stream's `max_bytes` against
    it before it checks the subjects, so a change that it must refuse either way reveals it.
    """
    info = await broker.persist(lambda: broker.jetstream.stream_info(STUDIES.stream))
    impossible = info.config.as_dict() | {"subjects": [OBJECTS.under()]}

    async def allows(size_bytes: float) -> bool:
        change = json.dumps(impossible | {"max_bytes": int(size_bytes)}).encode()
        reply = await broker.client.request(f"$JS.API.STREAM.UPDATE.{STUDIES.stream}", change, 30)
        refusal = json.loads(reply.data)["error"]
        if refusal["code"] == 503:
            APIError.from_error(refusal)
        return refusal.get("err_code") not in _TOO_MUCH_STORAGE

    low, high = 1e4, 1e16
    while high > 1.001 * low:
        middle = math.sqrt(low * high)
        if await broker.persist(partial(allows, middle)):
            low = middle
        else:
            high = middle
    return low
