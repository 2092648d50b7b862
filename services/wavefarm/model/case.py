"""A whole problem: a device in a sea and, for a search, the site and its rules."""

from typing import Self

from pydantic import Field, model_validator

from wavefarm.model.displayed import Displayed
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.inputs.climate import Climate
from wavefarm.model.inputs.device import Device
from wavefarm.model.inputs.economics import Economics
from wavefarm.model.inputs.hull import SEA_BED_SLACK
from wavefarm.model.inputs.numerics import Numerics
from wavefarm.model.inputs.search import Search
from wavefarm.model.inputs.site import Projection, Site
from wavefarm.model.inputs.uncertainty import Uncertainty
from wavefarm.model.inputs.water import Water
from wavefarm.model.physics.dynamics_checks import check_dynamics
from wavefarm.model.value import Name


class Case(Displayed):
    """What a case file holds, with the files that it names read in."""

    water: Water
    """The water."""
    device: Device
    """The wave energy converter."""
    climate: Climate
    """The seas of a year."""
    site: Site | None = None
    """Where devices may stand. A search needs it."""
    search: Search = Field(default_factory=Search)
    """What to search for, and how."""
    numerics: Numerics = Field(default_factory=Numerics)
    """Numerical settings."""
    name: Name = ""
    """Any text."""
    projection: Projection | None = None
    """Set where positions were given in longitude and latitude."""
    findings: tuple[Finding, ...] = ()
    """What the client found while reading the files. Results repeat them."""
    economics: Economics | None = None
    """What the farm costs and earns."""
    uncertainty: Uncertainty | None = None
    """What is not known exactly."""

    @model_validator(mode="after")
    def _hulls_clear_the_sea_bed(self) -> Self:
        for number, body in enumerate(self.device.parts):
            if body.hull.draft_m > self.water.depth_m * (1 + SEA_BED_SLACK):
                raise InputError(
                    "device.hull" if self.device.hull else f"device.bodies[{number}].hull",
                    f"reaches {body.hull.draft_m:g} m down, through the sea bed at "
                    f"water.depth_m = {self.water.depth_m:g} m",
                )
        return self

    @model_validator(mode="after")
    def _device_is_physical(self) -> Self:
        check_dynamics(self.device)
        return self

    def for_scoring(self) -> "Case":
        """Only what a score depends on, so that cases that score alike have one hash."""
        return Case(
            water=self.water,
            device=self.device,
            climate=self.climate if self.uncertainty else self.climate.for_scoring(),
            numerics=self.numerics,
            uncertainty=self.uncertainty,
        )
