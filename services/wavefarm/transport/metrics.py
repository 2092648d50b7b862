"""Every Prometheus metric. A label takes only the values listed here, never a user's text."""

import math
from itertools import product
from typing import TYPE_CHECKING, TypeVar, get_args

import prometheus_client
from prometheus_client import Counter, Gauge, Histogram

from wavefarm.model.results.study import StudyState
from wavefarm.transport.subjects import STREAMS

if TYPE_CHECKING:
    from wavefarm.transport.broker import Usage

M = TypeVar("M", Counter, Gauge, Histogram)

QUEUES = ("candidates", "hydrodynamics")
CACHES = ("device_model", "scorer")

_SECONDS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000)

prometheus_client.disable_created_metrics()


def _from_zero(metric: M, *label_values: tuple[str, ...]) -> M:
    """A series that first appears at 1 shows no increase, so its first event would be missed."""
    for labels in product(*label_values):
        metric.labels(*labels)
    return metric


READY = Gauge("wavefarm_ready", "1 while NATS answers and the process is not draining.")
RPCS = Counter("wavefarm_rpcs", "Finished RPCs.", ["method", "code"])
RPC_SECONDS = Histogram(
    "wavefarm_rpc_seconds", "Time to answer an RPC that is no stream.", ["method"], buckets=_SECONDS
)
RPCS_IN_PROGRESS = Gauge("wavefarm_rpcs_in_progress", "RPCs being answered, watches included.")
NATS_RECONNECTS = Counter("wavefarm_nats_reconnects", "Connections to NATS made again.")
NATS_AVAILABLE = Gauge("wavefarm_nats_available", "1 while every stream has a leader that answers.")
NATS_MISSING_COPIES = Gauge(
    "wavefarm_nats_missing_copies", "The most copies of any one stream that are offline or behind."
)
STORE_USED_BYTES = Gauge("wavefarm_store_used_bytes", "Stored on the fullest NATS server.")
STORE_CAPACITY_BYTES = Gauge("wavefarm_store_capacity_bytes", "The most that NATS will store.")
STORE_FULL = Gauge("wavefarm_store_full", "1 while new work is refused for want of room.")
STREAM_BYTES = Gauge("wavefarm_stream_bytes", "Stored in one copy of a stream.", ["stream"])

QUEUE_DEPTH = Gauge("wavefarm_queue_depth", "Messages that wait for a worker.", ["queue"])
QUEUE_IN_PROGRESS = Gauge("wavefarm_queue_in_progress", "Messages that workers hold.", ["queue"])
QUEUE_WAIT_SECONDS = _from_zero(
    Histogram(
        "wavefarm_queue_wait_seconds",
        "Time from publishing a message to its first delivery.",
        ["queue"],
        buckets=_SECONDS,
    ),
    QUEUES,
)
REDELIVERIES = _from_zero(
    Counter("wavefarm_redeliveries", "Messages delivered again.", ["queue"]), QUEUES
)
MALFORMED_MESSAGES = _from_zero(
    Counter("wavefarm_malformed_messages", "Messages dropped as unreadable.", ["queue"]), QUEUES
)

SCORING_SECONDS = Histogram(
    "wavefarm_scoring_seconds", "Time to answer one candidate.", buckets=_SECONDS
)
DIRECT_CALLS = Gauge(
    "wavefarm_direct_calls", "gRPC calls that use or wait for an evaluator's core."
)
CANDIDATES = _from_zero(
    Counter("wavefarm_candidates", "Candidates taken from the queue.", ["outcome"]),
    ("scored", "failed"),
)
SHARES = _from_zero(
    Counter("wavefarm_shares", "Shares borrowed from other evaluators' scores.", ["outcome"]),
    ("delivered", "given_back", "dropped"),
)
CACHE_REQUESTS = _from_zero(
    Counter("wavefarm_cache_requests", "Look-ups in a cache.", ["cache", "result"]),
    CACHES,
    ("hit", "miss"),
)
CACHE_BYTES = Gauge("wavefarm_cache_bytes", "Memory that an evaluator's cache holds.")

BEM_SECONDS = Histogram("wavefarm_bem_seconds", "Time to solve one BEM job.", buckets=_SECONDS)
DEVICE_MODELS = _from_zero(
    Counter("wavefarm_device_models", "Device models computed.", ["outcome"]), ("ready", "failed")
)

STUDIES = Gauge("wavefarm_studies", "Stored studies, over all replicas.", ["state"])
STUDIES_HELD = Gauge("wavefarm_studies_held", "Studies that this optimiser runs.")
STUDIES_ENDED = _from_zero(
    Counter("wavefarm_studies_ended", "Studies that this optimiser ended.", ["state"]),
    ("finished", "failed"),
)
STUDY_TAKEOVERS = Counter("wavefarm_study_takeovers", "Studies resumed from their logs.")


def count_studies(states: list[StudyState]) -> None:
    """Set `STUDIES` from the state of every stored study."""
    for state in get_args(StudyState):
        STUDIES.labels(state).set(states.count(state))


def report_store(usage: "Usage | None") -> None:
    """None says that NATS does not answer. What was read from it then goes, rather than freeze."""
    NATS_AVAILABLE.set(usage is not None)
    NATS_MISSING_COPIES.set(usage.missing_copies if usage else math.nan)
    STORE_USED_BYTES.set(usage.used_bytes if usage else math.nan)
    STORE_CAPACITY_BYTES.set(usage.capacity_bytes if usage else math.nan)
    if usage is None:
        for gauge in (STREAM_BYTES, QUEUE_DEPTH, QUEUE_IN_PROGRESS, STUDIES):
            gauge.clear()
        return
    for stream in STREAMS:
        STREAM_BYTES.labels(stream).set(usage.stream_bytes[stream])
