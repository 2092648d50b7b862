"""The fields of a request as checked values, read off the event loop."""

from typing import Any

from google.protobuf.message import Message

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.transport.codec import V, from_message
from wavefarm.transport.threads import in_thread


async def value_of(request: Message, field: str, value_type: type[V]) -> V:
    if not request.HasField(field):
        raise InputError(field, "is required")
    return await in_thread(from_message, getattr(request, field), value_type)


async def case_of(request: Any) -> Case:
    """A fault is named by its key in the case, as it is for a case file."""
    return await value_of(request, "case", Case)
