"""What to search for, and how."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wavefarm.model import limits
from wavefarm.model.value import Count, NotNegative, Points, Positive, Value

Algorithm = Literal["frontier", "free", "cma", "ga", "gso", "grid"]
LayoutFamily = Literal["full", "rectangular", "staggered", "stretched"]


class Search(Value):
    """The aim is the most yearly power that keeps these rules and the site's."""

    algorithm: Algorithm = "frontier"
    """Default frontier."""
    min_q_factor: Annotated[float, Field(ge=0, le=10)] = 0.9
    """Least q of the whole array. Default 0.9."""
    max_evaluations: Count | None = None
    """Most layouts to score. Unset, the algorithm's own default."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 1
    """One seed gives one answer. Default 1."""
    device_count: Count | None = None
    """Place exactly this many devices."""
    max_devices: Count | None = None
    """Place no more than this many devices."""
    max_array_power_w: Positive | None = None
    """Cap on the sum of the devices' rated powers, W."""
    layout_family: LayoutFamily = "full"
    """The kind of lattice. Default full. Stretched scales the first of `start_layouts`."""
    move_origin: bool = False
    """Whether the lattice's origin is searched too."""
    start_layouts: tuple[Points, ...] = ()
    """Layouts to start from, m."""
    population: Count | None = None
    """Layouts in a generation. Unset, the algorithm's own default."""
    penalty_strength: NotNegative = 20.0
    """σ of the penalty exp(-σ(1 - q/q_min)). Default 20."""

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        limits.EVALUATIONS.check("max_evaluations", self.max_evaluations or 0)
        limits.DEVICES.check("device_count", self.device_count or 0)
        limits.LAYOUTS.check("start_layouts", len(self.start_layouts))
        return self
