"""What a layout costs, part by part, quickly enough for a search."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from wavefarm.economics.cables.strings import Nodes, quick_strings
from wavefarm.economics.checks import check_costs
from wavefarm.economics.finance import Finance
from wavefarm.economics.footprint import footprint, footprint_margin_m
from wavefarm.economics.sea_bed import SeaBed
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.inputs.economics import Cables, Cost
from wavefarm.model.value import Reals


class Part(NamedTuple):
    """One part of a farm's costs."""

    capital: float = 0.0
    yearly: float = 0.0


@dataclass(frozen=True)
class Estimate:
    """A layout's costs, which do not depend on its power. Gradients are (N, 2), for each metre."""

    capital: float
    yearly: float
    footprint_m2: float
    capital_gradient: Reals
    yearly_gradient: Reals
    footprint_gradient_m: Reals
    finance: Finance

    def lcoe_per_kwh(self, mean_power_w: float) -> float:
        """A constant over the array's `mean_power_w`."""
        return self.finance.lcoe_per_kwh(self.capital, self.yearly, mean_power_w)

    def npv(self, mean_power_w: float) -> float:
        """Linear in the array's `mean_power_w`."""
        return self.finance.npv(self.capital, self.yearly, mean_power_w)


class FarmCosts:
    """The costs of one case, prepared once. Raises InputError where they cannot be worked out.

    For example, `FarmCosts(case).estimate(layout_m).lcoe_per_kwh(score.mean_power_w)`.
    """

    def __init__(self, case: Case) -> None:
        if case.economics is None:
            raise InputError("economics", "is required for a cost of energy: no cost is assumed")
        check_costs(case)
        self.economics = case.economics
        self.finance = Finance.of(case.economics)
        self.margin_m = footprint_margin_m(case)
        self._sea_bed = SeaBed(case) if case.economics.moorings else None

    def of_count(self, count: int) -> Part:
        """What `count` devices cost wherever they stand: a lower bound for any layout of them."""
        return total(self.count_parts(count))

    def estimate(self, layout_m: Reals) -> Estimate:
        """The costs of an (N, 2) layout, with straight cables that may cross and go anywhere."""
        economics = self.economics
        capital, yearly = self.of_count(len(layout_m))
        mooring_cost, gradient, _ = self.moorings(layout_m)
        cable_cost, cable_gradient = self._straight_cables(layout_m)
        area_m2, area_gradient_m = footprint(layout_m, self.margin_m)
        rent = economics.rent_per_m2 or 0.0
        return Estimate(
            capital=capital + mooring_cost + cable_cost,
            yearly=yearly + rent * area_m2,
            footprint_m2=area_m2,
            capital_gradient=gradient + cable_gradient,
            yearly_gradient=rent * area_gradient_m,
            footprint_gradient_m=area_gradient_m,
            finance=self.finance,
        )

    def count_parts(self, count: int) -> dict[str, Part]:
        """The parts that the case gives of those that depend on the `count` alone, by name."""
        capital = _terms(self.economics.capital_cost, count)
        yearly = _terms(self.economics.yearly_cost, count)
        return {name: Part(capital.get(name, 0), yearly.get(name, 0)) for name in capital | yearly}

    def moorings(self, layout_m: Reals) -> tuple[float, Reals, Reals | None]:
        """Their cost, its (N, 2) gradient and, where they are priced, the (N,) depths in m."""
        moorings = self.economics.moorings
        if moorings is None or self._sea_bed is None:
            return 0.0, np.zeros(layout_m.shape), None
        depths_m, depth_gradients = self._sea_bed.depths(layout_m)
        per_m = np.full(len(layout_m), moorings.cost_per_m_depth or 0.0)
        costs = per_m * depths_m
        if moorings.by_depth:
            table = np.array([(row.depth_m, row.per_device) for row in moorings.by_depth])
            tabled, tabled_per_m = _look_up(table, depths_m)
            costs, per_m = costs + tabled, per_m + tabled_per_m
        return float(costs.sum()), per_m[:, None] * depth_gradients, depths_m

    def hub_m(self, layout_m: Reals) -> Reals:
        """Where an estimate takes the hub to be: as given, or else amid the devices."""
        cables = self.economics.cables or Cables()
        return layout_m.mean(axis=0) if cables.hub is None else cables.hub

    def strings(self, nodes_m: Reals) -> Nodes:
        """The node that each device's cable leads to in an estimate. The last node is the hub."""
        cables = self.economics.cables or Cables()
        return quick_strings(cdist(nodes_m, nodes_m), cables.devices_per_string or len(nodes_m) - 1)

    def _straight_cables(self, layout_m: Reals) -> tuple[float, Reals]:
        cables, export = self.economics.cables or Cables(), self.economics.export_cable
        count, cost = len(layout_m), 0.0
        nodes = np.vstack([layout_m, self.hub_m(layout_m)])
        gradient = np.zeros(nodes.shape)
        if cables.cost_per_m:
            parents = self.strings(nodes)
            length_m, along = _length_and_directions(layout_m - nodes[parents])
            cost += cables.cost_per_m * length_m
            gradient[:count] = cables.cost_per_m * along
            np.subtract.at(gradient, parents, cables.cost_per_m * along)
        if export is not None:
            length_m, along = _length_and_directions(nodes[count:] - export.landfall)
            cost += export.cost_per_m * length_m
            gradient[count:] += export.cost_per_m * along
        # A hub that is placed for the user moves with the devices.
        return cost, gradient[:count] + (gradient[count] / count if cables.hub is None else 0)


def total(parts: dict[str, Part]) -> Part:
    """The sum of some `parts`."""
    costs = parts.values()
    return Part(sum(part.capital for part in costs), sum(part.yearly for part in costs))


def _terms(cost: Cost | None, count: int) -> dict[str, float]:
    terms: dict[str, float] = {}
    if cost is None:
        return terms
    if cost.fixed is not None:
        terms["fixed"] = cost.fixed
    if cost.per_device is not None:
        terms["devices"] = cost.per_device * _first_devices_worth(count, cost.learning_rate or 0)
    if cost.by_count:
        table = np.array([(row.devices, row.total) for row in cost.by_count])
        terms["by_count"] = float(_look_up(table, np.array([count]))[0][0])
    return terms


@lru_cache(maxsize=4096)
def _first_devices_worth(count: int, learning_rate: float) -> float:
    """The nth device costs n^b of the first, where 2^b = 1 - `learning_rate`."""
    return float((np.arange(1.0, count + 1) ** math.log2(1 - learning_rate)).sum())


def _look_up(table: Reals, keys: Reals) -> tuple[Reals, Reals]:
    """Costs and their derivatives. Beyond the table its end rows' line goes on, down to 0."""
    rows = np.searchsorted(table[1:-1, 0], keys, side="right")
    steps = table[rows + 1] - table[rows]
    derivatives = steps[:, 1] / steps[:, 0]
    costs = table[rows, 1] + derivatives * (keys - table[rows, 0])
    return np.maximum(costs, 0), derivatives * (costs >= 0)


def _length_and_directions(vectors: Reals) -> tuple[float, Reals]:
    lengths = np.hypot(*vectors.T)
    return float(lengths.sum()), vectors / np.maximum(lengths, 1e-12)[:, None]
