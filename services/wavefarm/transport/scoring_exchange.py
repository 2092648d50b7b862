"""What the optimiser and the evaluators must agree on, besides their messages."""

import hashlib

from wavefarm.v1.queue_pb2 import ScoringTask


def answer_key(task: ScoringTask, candidate: bytes) -> bytes:
    """Names all that fixes an outcome, so a late, repeated or spoilt one cannot be misplaced."""
    return hashlib.sha256(
        f"{task.case.sha256} {task.device_model_id} ".encode() + candidate
    ).digest()


def scratch_owner(study_id: str) -> str:
    """Of candidates and answers on their way, where they are too long for a message."""
    return f"scratch-{study_id}"
