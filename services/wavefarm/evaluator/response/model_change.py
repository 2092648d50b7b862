"""How much a small change in the device model changes the q of many devices.

Both models are solved for the same few waves, so that the errors of so few cancel. Devices with
drag, limits or settings of their own are taken at their reference dampers.
"""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from wavefarm.evaluator.device.scatterer import fold, modes_within_reach, scatterer_of
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.solver_choice import cost_of
from wavefarm.evaluator.numerics.quantiles import quantiles
from wavefarm.evaluator.numerics.shares import shareable, shared_map
from wavefarm.evaluator.quadrature.discretisation import Discretisation, Node, Part, make_node
from wavefarm.evaluator.response.solution import Solution
from wavefarm.model.value import Reals

# tests/evaluator/test_large_farms.py holds the result to the difference of two whole scores.
_LEAST_FREQUENCIES, _DEVICES_TIMES_FREQUENCIES = 8, 1600
_THRESHOLD, _RESIDUAL = 4e-3, 1e-4


def relative_q_change(
    plan: Discretisation, geometry: Geometry, own: TransferMatrices, other: TransferMatrices
) -> float:
    """The q with the `other` matrices over that with the `plan`'s own, less 1."""
    waves = [(part, node) for part in plan.parts for node in part.nodes]
    sizes_w = np.array([max(_alone_w(node), 0) for _, node in waves])
    count = max(_LEAST_FREQUENCIES, _DEVICES_TIMES_FREQUENCIES // geometry.count)
    chosen, shares = quantiles(sizes_w, count, 0.5)
    drawn = [waves[place] for place in chosen]
    remade = zip(*(_remade(drawn, one, geometry.spacing_m) for one in (own, other)), strict=True)
    factors: list[float] = []
    nodes: list[Node] = []
    for factor, (first, second) in zip(shares / sizes_w[chosen], remade, strict=True):
        if first and second:
            factors.append(factor)
            nodes += first, second
    if not nodes:
        return 0.0
    costs = [cost_of(geometry, node.scatterer, len(node.weights), _RESIDUAL) for node in nodes]
    with shared_map(partial(_powers_w, geometry), lambda turn: (nodes[turn],), costs) as solved:
        in_array_w, alone_w = np.tensordot(factors, np.reshape(list(solved), (-1, 2, 2)), 1).T
    own_q, other_q = in_array_w / alone_w
    return float(other_q / own_q - 1)


def _remade(
    waves: list[tuple[Part, Node]], transfer: TransferMatrices, spacing_m: float
) -> list[Node | None]:
    """None where the device scatters too little to count."""
    nodes: list[Node | None] = []
    for _, run in itertools.groupby(waves, key=lambda wave: id(wave[0])):
        (part, *_), its_nodes = zip(*run, strict=True)
        omega = part.grid.omega[[node.column for node in its_nodes]]
        modes = modes_within_reach(transfer, omega, spacing_m, _THRESHOLD)
        folds = fold(replace(part.group, variants=()), transfer, omega, modes, spacing_m)
        for node, folded in zip(its_nodes, folds, strict=True):
            weights = node.weights / node.scatterer.power_w
            scatterer = scatterer_of(folded, _THRESHOLD, spacing_m, False, node.scatterer.dtype)
            if scatterer is None:
                nodes.append(None)
            else:
                nodes.append(make_node(node.column, scatterer, node.headings, weights, _RESIDUAL))
    return nodes


def _alone_w(node: Node) -> float:
    return float(node.weights @ node.alone[:, 0])


@shareable
def _powers_w(geometry: Geometry, node: Node) -> Reals:
    """Of the mean device of the array, and of one alone."""
    change_w = node.weights @ Solution(geometry, node).changes.mean(axis=1)
    return _alone_w(node) + np.array([change_w, 0])
