"""What a check found, for the caller to read."""

from typing import Literal

from wavefarm.model.value import Value

Severity = Literal["note", "warning"]


class Finding(Value):
    """Something that the user should know of an input or a result."""

    code: str
    """A stable name in snake case, such as `negative_damping`."""
    message: str
    """What was found and what to do about it."""
    severity: Severity = "warning"
    """A warning may make the figures wrong; a note does not."""
