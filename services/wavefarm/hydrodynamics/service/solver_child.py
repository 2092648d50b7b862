"""The process that runs the BEM: it answers frequencies from its standard input until that ends."""

import logging
import os
import resource
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from wavefarm.model.errors import WavefarmError
from wavefarm.model.inputs.device_model import ModelSpec
from wavefarm.model.results.study import Failure
from wavefarm.transport.codec import from_bytes, to_message
from wavefarm.transport.logs import configure_logging
from wavefarm.transport.process_start import die_with
from wavefarm.transport.settings import Settings
from wavefarm.v1 import device_model_pb2, study_pb2
from wavefarm.v1.storage_pb2 import ModelPart, Payload

QUESTION = struct.Struct("<dQQ")
"""The frequency in rad/s, the bytes of memory allowed, and the length of the ModelSpec to come."""
REPLY = struct.Struct("<Q")
"""The length of the ModelPart that follows."""
OUT_OF_MEMORY = (
    "give the hydrodynamics service more memory, or coarsen the hull with numerics.panel_size_m"
)


def by_todays_method(spec: ModelSpec) -> ModelSpec:
    """An older optimiser asks for its own method, and is as well served by a later one."""
    todays = ModelSpec.model_fields["method_version"].default
    return spec.replace(method_version=max(spec.method_version, todays))


def main(parent_id: int) -> None:
    # The solver holds the GIL, so only the kernel can end it at once. Off Linux, the pipe does.
    die_with(parent_id)
    # When memory runs out, this process should go and the service should stay to say so.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    # What a library prints must not be taken for a reply.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    configure_logging(Settings(), "hydrodynamics")
    with suppress(BrokenPipeError):
        _answer_all(sys.stdin.buffer, replies)


def _answer_all(questions: BinaryIO, replies: BinaryIO) -> None:
    while len(header := questions.read(QUESTION.size)) == QUESTION.size:
        omega, max_bytes, length = QUESTION.unpack(header)
        reply = _part(questions.read(length), omega, max_bytes).SerializeToString()
        replies.write(REPLY.pack(len(reply)) + reply)
        replies.flush()


@contextmanager
def _memory_within(max_bytes: int) -> Iterator[None]:
    """Have an allocation fail here, before cgroup v2 kills the whole container for it."""
    before = resource.getrlimit(resource.RLIMIT_DATA)
    if sys.platform == "linux" and not 0 <= before[0] < max_bytes:
        resource.setrlimit(resource.RLIMIT_DATA, (max_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)


def _part(spec: bytes, omega: float, max_bytes: int) -> ModelPart:
    from wavefarm.hydrodynamics.build import solve_frequencies

    try:
        wanted = by_todays_method(from_bytes(spec, device_model_pb2.ModelSpec, ModelSpec))
        with _memory_within(max_bytes):
            part = solve_frequencies(wanted, [omega])
        content = to_message(part, device_model_pb2.DeviceModel).SerializeToString()
        return ModelPart(model=Payload(content=content))
    except WavefarmError as error:
        failure = Failure.of(error)
    except MemoryError:
        failure = Failure(message=f"the BEM solver ran out of memory; {OUT_OF_MEMORY}")
    except Exception:
        logging.getLogger("wavefarm.hydrodynamics").exception("unexpected error in the BEM solver")
        failure = Failure(message="internal error in the BEM solver; the service's log has it")
    return ModelPart(failure=to_message(failure, study_pb2.Failure))


if __name__ == "__main__":
    main(int(sys.argv[1]))
