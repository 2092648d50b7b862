from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.models import cheap_case, device_model
from tests.support.random_farms import lattice, scattered
from wavefarm.evaluator.device.device_in_climate import DeviceInClimate
from wavefarm.evaluator.device.scatterer import fold, scatterer_of
from wavefarm.evaluator.device.transfer_matrices import TransferMatrices
from wavefarm.evaluator.interaction import gradient_blocks
from wavefarm.evaluator.interaction.dense import DenseSystem
from wavefarm.evaluator.interaction.geometry import Geometry
from wavefarm.evaluator.interaction.lattice_fft import LatticeSystem
from wavefarm.evaluator.interaction.solver_choice import system_for
from wavefarm.evaluator.interaction.weak_modes import SplitSystem
from wavefarm.evaluator.numerics.gmres import gmres

SPACING_M = 16.0


def noise(*shape):
    rng = np.random.default_rng(shape)
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


@pytest.fixture(scope="module")
def scatterer():
    case = cheap_case()
    problem = DeviceInClimate(case, TransferMatrices(device_model(case), case))
    folded = next(fold(problem.groups[0], problem.transfer, np.array([1.0]), 1, SPACING_M))
    return scatterer_of(folded, 1e-3, SPACING_M, True, np.dtype(complex))


def on_lattice(layout):
    geometry = Geometry(layout)
    geometry.snap(1e-6)
    assert geometry.lattice is not None
    return geometry


def assert_same_operations(system, direct, rank, headings):
    """Of two systems of 33 devices."""
    unknowns, outputs = noise(headings, 33 * rank), noise(headings, 33)
    multipliers = np.hstack([unknowns.conj(), outputs])
    for operation in (
        lambda one: one.solve(unknowns.copy()),
        lambda one: one.solve(unknowns.copy(), transposed=True),
        lambda one: one.outputs(unknowns),
        lambda one: one.outputs_transposed(outputs),
        lambda one: one.gradient(multipliers, unknowns),
    ):
        np.testing.assert_allclose(operation(system), operation(direct), atol=1e-7)


@pytest.mark.parametrize("rows", [1, 40])
def test_gmres_solves_every_side(rows):
    matrix, right_hand_sides = np.eye(30) + 0.05 * noise(30, 30), noise(rows, 30)
    right_hand_sides[rows // 2 :] *= rows == 1  # a side of zeros has the answer zero
    solved = gmres(lambda x, out: np.dot(x, matrix.T, out), right_hand_sides, 1e-11, 30)
    np.testing.assert_allclose(solved, np.linalg.solve(matrix, right_hand_sides.T).T, atol=1e-9)


@pytest.mark.parametrize("spoil", [1.0, np.nan])
def test_gmres_owns_up_to_failure(spoil):
    matrix = spoil * noise(30, 30)
    assert gmres(lambda x, out: np.dot(x, matrix.T, out), noise(1, 30), 1e-6, 5) is None


@pytest.mark.parametrize(
    ("kind", "steps"),
    [(DenseSystem, 200), (DenseSystem, 1), (LatticeSystem, 200), (LatticeSystem, 1)],
)
@pytest.mark.parametrize("headings", [1, 3])
def test_every_solver_agrees_with_the_factors(scatterer, kind, steps, headings, monkeypatch):
    """One step is too few, so those cases take the direct fallback."""
    monkeypatch.setattr(gradient_blocks, "_MIN_TO_SUM", 33)
    layout = np.delete(lattice(np.random.default_rng(3), 36, SPACING_M), [8, 20, 21], axis=0)
    direct = DenseSystem(Geometry(layout), scatterer, 0, 0)
    system = kind(on_lattice(layout), scatterer, 1e-11, steps)
    assert_same_operations(system, direct, scatterer.rank, headings)


@pytest.mark.parametrize(("strong", "falls_back"), [(-2, False), (1, True)])
def test_sweeps_over_the_weak_modes_agree_with_the_factors(scatterer, strong, falls_back):
    geometry = Geometry(lattice(np.random.default_rng(3), 33, SPACING_M))
    system = SplitSystem(geometry, replace(scatterer, threshold=1e-13), strong % scatterer.rank)
    assert_same_operations(system, DenseSystem(geometry, scatterer, 0, 0), scatterer.rank, 3)
    assert (system._whole is not None) == falls_back


def test_many_headings_of_a_large_free_layout_are_solved_by_sweeps(scatterer):
    geometry = Geometry(scattered(np.random.default_rng(0), 100, SPACING_M))
    assert isinstance(system_for(geometry, scatterer, 40, 1e-4), SplitSystem)


def test_a_large_lattice_is_solved_by_transforms(scatterer):
    geometry = on_lattice(lattice(np.random.default_rng(0), 900, SPACING_M))
    assert isinstance(system_for(geometry, scatterer, 1, 1e-4), LatticeSystem)


@given(st.integers(0, 10_000), st.integers(30, 200))
def test_a_rounded_and_shuffled_lattice_is_found(seed, count):
    rng = np.random.default_rng(seed)
    layout = rng.permutation(lattice(rng, count, 65.0) + np.array([5e5, 5e6])).round(3)
    geometry = Geometry(layout)
    geometry.snap(1e-3)
    fitted = geometry.lattice.cells @ geometry.lattice.steps
    np.testing.assert_allclose(fitted - fitted[0], layout - layout[0], atol=2e-3)


def test_a_row_is_a_lattice():
    assert sorted(on_lattice(np.outer(np.arange(25), [30.0, 40.0])).lattice.shape) == [1, 25]


def test_what_is_not_a_lattice_is_not_snapped():
    rng = np.random.default_rng(0)
    nudged = lattice(rng, 49, 65.0)
    nudged[10, 0] += 0.05
    for layout in (nudged, scattered(rng, 49, 65.0)):
        geometry = Geometry(layout)
        geometry.snap(1e-3)
        assert geometry.lattice is None
