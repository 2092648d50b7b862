"""What the page asks about. Each request holds the whole design, so the server keeps none."""

from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from wavefarm.model.errors import InputError
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.results.score import PtoDesign
from wavefarm.model.value import Points, Value

Send = Callable[[dict[str, Any]], None]
"""Sends the page one part of an answer, as soon as it is known."""

# Beyond about this many devices an exact score takes seconds. Set by judgement.
_MAX_SMALL_FARM = 40


class Design(Value):
    """A farm as the page holds it."""

    layout: Points
    """(N, 2) device centres on the case's map, m."""
    pto: PtoDesign | None = None
    """A setting for each device, where the layout came with them."""
    turn_deg: Annotated[float, Field(ge=-180, le=180)] = 0.0
    """How far clockwise the waves are turned from the case's own."""

    @property
    def is_large(self) -> bool:
        return len(self.layout) > _MAX_SMALL_FARM

    @model_validator(mode="after")
    def _is_a_farm(self) -> Self:
        checked_layout(self.layout, None)
        if self.pto is not None and len(self.pto.damping) != len(self.layout):
            raise InputError("pto", f"must have a row for each of {len(self.layout)} devices")
        return self
