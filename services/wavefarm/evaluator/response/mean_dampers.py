"""The array at one frequency, where each device has its mean dampers of the year.

The wave field is a picture of all seas at once, so it takes for each device the mean of its
departures from the reference, weighted by each sea's share of the waves at that frequency.
"""

import numpy as np

from wavefarm.evaluator.device.sea_groups import SeaGroup
from wavefarm.evaluator.device.year import Year
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.numerics.gmres import Block
from wavefarm.evaluator.numerics.shares import shareable
from wavefarm.evaluator.quadrature.discretisation import Node
from wavefarm.evaluator.response.solution import Solution
from wavefarm.model.value import Complexes


@shareable
def unknowns_at(geometry: Geometry, node: Node, departures: Complexes | None) -> Block:
    """(H, N·r) y for each heading of a node, with the devices' `mean_departures`."""
    if departures is None:
        return Solution(geometry, node).unknowns
    solution, count = Solution(geometry, node, pushed=True), geometry.count
    in_waves, by_force = np.split(solution.unknowns, [len(node.weights)])
    by_port = solution.outputs.reshape(len(solution.outputs), count, -1).mT
    incident, returned = np.split(by_port.reshape(len(by_port), -1), [len(node.weights)])
    assert node.scatterer.admittance is not None
    admittance = np.kron(node.scatterer.admittance, np.eye(count)) - returned.T
    velocities = np.linalg.solve(np.eye(len(departures)) + admittance * departures, incident.T).T
    return in_waves + (velocities * departures) @ by_force


def mean_departures(year: Year | None, group: SeaGroup, omega: float) -> Complexes | None:
    """(E·N,) δ = ΔB + iΔK/ω, or None where no device departs from the group's dynamics."""
    if year is None or not group.variants:
        return None
    if group.is_regular:
        parts, shapes = group.components, group.shape_rows
        by_shape = parts.hs_m[shapes] ** 2 * (2 * np.pi / parts.tp_s[shapes] == omega)
    else:
        by_shape = group.squared_amplitudes(np.array([omega]), np.ones((1, 1)))[:, 0]
    weights = np.abs(group.scales) * by_shape[group.shape_of]
    weights = weights * year.accounting.probability[group.rows] + 1e-300
    damping, stiffness = np.average(year.departures[:, group.rows], axis=1, weights=weights)
    return (damping + 1j * stiffness / omega).ravel()
