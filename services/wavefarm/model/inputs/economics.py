"""What a farm costs and earns. Money is in any one currency. What is not given costs nothing."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from wavefarm.model import limits
from wavefarm.model.errors import InputError
from wavefarm.model.value import Count, NotNegative, Point, Value

Share = Annotated[float, Field(ge=0, lt=1)]
PositiveShare = Annotated[float, Field(ge=1e-6, le=1)]
Money = Annotated[float, Field(ge=0, le=1e18)]


class CountCost(Value):
    """One row of a table of cost by count."""

    devices: Count
    """The size of the farm."""
    total: Money
    """The cost of that whole farm."""


class Cost(Value):
    """A cost that depends on the number of devices alone. Its parts add up."""

    fixed: Money | None = None
    """Whatever the count."""
    per_device: Money | None = None
    """For each device. With a learning rate, for the first."""
    learning_rate: Share | None = None
    """The share by which a device's cost falls each time that the count doubles."""
    by_count: tuple[CountCost, ...] = ()
    """Totals for two or more rising counts. The cost is linear between them."""

    @model_validator(mode="after")
    def _is_a_cost(self) -> Self:
        if self.learning_rate is not None and self.per_device is None:
            raise InputError("per_device", "is required with learning_rate: the first one's cost")
        if self.fixed is None and self.per_device is None and not self.by_count:
            raise InputError("", "needs one of fixed, per_device, by_count")
        _check_table("by_count", "devices", [row.devices for row in self.by_count])
        for number, (fewer, more) in enumerate(pairwise(self.by_count), 1):
            if more.total < fewer.total:
                raise InputError(
                    f"by_count[{number}].total",
                    "is less than that of a smaller farm; give the cost of the whole farm, "
                    "not that of each device",
                )
        return self


class DepthCost(Value):
    """One row of a table of cost by depth."""

    depth_m: NotNegative
    """Of the water under a device, m."""
    per_device: Money
    """The cost of its mooring."""


class Moorings(Value):
    """The capital cost of each device's mooring, by the depth under it. Its parts add up."""

    cost_per_m_depth: Money | None = None
    """For each metre of depth."""
    by_depth: tuple[DepthCost, ...] = ()
    """Costs at two or more rising depths. The cost is linear between them."""

    @model_validator(mode="after")
    def _is_a_cost(self) -> Self:
        if self.cost_per_m_depth is None and not self.by_depth:
            raise InputError("", "needs one of cost_per_m_depth, by_depth")
        _check_table("by_depth", "depth_m", [row.depth_m for row in self.by_depth])
        return self


class Cables(Value):
    """The array's cables: strings of devices, which may branch, to one hub."""

    hub: Point | None = None
    """East and north, m. Unset, it is placed in the middle of the devices."""
    cost_per_m: Money | None = None
    """Capital cost for each metre in plan."""
    devices_per_string: Count | None = None
    """The most devices that one cable into the hub carries. Unset, any number."""


class ExportCable(Value):
    """The cable from the hub to the shore."""

    landfall: Point
    """East and north, m."""
    cost_per_m: Money
    """Capital cost for each metre in plan."""


class Economics(Value):
    """The costs and losses that turn yearly energy into a cost of energy."""

    fixed_charge_rate: PositiveShare | None = None
    """The share of the capital that is charged each year. Unset, it repays it over the life."""
    availability: PositiveShare | None = None
    """The share of the energy that is not lost to faults and upkeep. Unset, 1."""
    electrical_loss: Share | None = None
    """The share of the energy that is lost between the devices and the grid. Unset, 0."""
    capital_cost: Cost | None = None
    """Paid once, at the start."""
    yearly_cost: Cost | None = None
    """Paid at the end of each year."""
    moorings: Moorings | None = None
    """Capital, by the depth under each device."""
    rent_per_m2: Money | None = None
    """Yearly, for each square metre of the footprint."""
    footprint_margin_m: NotNegative | None = None
    """How far the footprint reaches past the outer devices' centres, m. Unset, half the spacing."""
    cables: Cables | None = None
    """Between the devices and the hub."""
    export_cable: ExportCable | None = None
    """From the hub to the shore."""
    price_per_kwh: Money | None = None
    """What the net energy sells for. With a life, results give the net present value."""
    life_years: Annotated[int, Field(ge=1, le=200)] | None = None
    """Years of operation."""
    discount_rate: Share | None = None
    """A share a year. Unset, that at which the fixed charge repays the capital over the life."""
    currency: Annotated[str, Field(max_length=12)] | None = None
    """A label for the results, such as USD. Nothing is converted."""

    @model_validator(mode="after")
    def _gives_a_cost_of_energy(self) -> Self:
        cable_cost = self.cables and self.cables.cost_per_m
        capital = (self.capital_cost, self.moorings, self.export_cable, cable_cost)
        has_capital = any(cost is not None for cost in capital)
        if not has_capital and self.yearly_cost is None and self.rent_per_m2 is None:
            raise InputError("capital_cost", "is required, or another cost: none is ever assumed")
        if self.life_years is None:
            for key in ("price_per_kwh", "discount_rate"):
                if getattr(self, key) is not None:
                    raise InputError("life_years", f"is required with {key}")
        if self.discount_rate is not None:
            return self
        if self.fixed_charge_rate is None and (has_capital or self.price_per_kwh is not None):
            raise InputError("fixed_charge_rate", "is required, or discount_rate and life_years")
        repaid = (self.fixed_charge_rate or 0) * (self.life_years or 0)
        if self.price_per_kwh is not None and repaid < 1:
            raise InputError(
                "discount_rate",
                "is required, since fixed_charge_rate does not repay the capital in life_years",
            )
        return self


def _check_table(field: str, key: str, entries: list[float]) -> None:
    limits.LIST_ENTRIES.check(field, len(entries))
    if len(entries) == 1:
        raise InputError(field, "needs two or more rows")
    for number, (before, after) in enumerate(pairwise(entries), 1):
        if after <= before:
            raise InputError(f"{field}[{number}].{key}", f"must be more than {before:g}, above it")
