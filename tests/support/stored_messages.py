"""Every message that the services have stored, saved to a file and put back.

`python -m tests.support.stored_messages FILE` saves a small store in today's format. Do that once
for each new format version, and never change the file of a released one.
"""

import json
import lzma
import sys
import tempfile
from pathlib import Path

from tests.support.meddling import LAUNCHER
from tests.support.services import Stack
from tests.support.undisturbed import in_mid_study, study_case
from wavefarm.transport.streams import Stream

_STREAMS = ("WAVEFARM_OBJECTS", "WAVEFARM_MODELS", "WAVEFARM_STUDIES")


def restore(stack: Stack, path: Path) -> None:
    async def publish(broker):
        for subject, content in json.loads(lzma.decompress(path.read_bytes())):
            await broker.jetstream.publish(subject, bytes.fromhex(content))

    stack.with_broker(publish)


def _save(stack: Stack, path: Path) -> None:
    async def read(broker):
        messages = []
        for name in _STREAMS:
            stream = Stream(broker, name)
            for subject in await stream.counts(">"):
                sequence = 0
                while stored := await stream.first_from(subject, sequence + 1):
                    sequence = stored.sequence
                    messages.append((subject, stored.content.hex()))
        return messages

    path.write_bytes(lzma.compress(json.dumps(stack.with_broker(read)).encode()))


def _main(path: Path) -> None:
    case = study_case(max_evaluations=12, population=4, max_devices=4)
    case = case.replace(numerics=case.numerics.replace(max_order=3, evanescent_modes=0))
    with tempfile.TemporaryDirectory() as folder, Stack(Path(folder), launcher=LAUNCHER) as stack:
        [service] = stack.start("all")
        client = stack.client()
        client.optimise(case.replace(name="Finished"))
        with in_mid_study(stack, client, case.replace(name="Interrupted")):
            service.kill()
        _save(stack, path)


if __name__ == "__main__":
    _main(Path(sys.argv[1]))
