"""The source method: one factorisation for each class of symmetry, and all problems at once."""

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from wavefarm.hydrodynamics.green import influence
from wavefarm.hydrodynamics.panels import LID, Panels
from wavefarm.hydrodynamics.symmetry import Group
from wavefarm.model.value import Complexes, Reals

# Capytaine holds the interpreter's lock while it works, so it gets this many pairs at a time.
PAIRS_AT_ONCE = 250_000


class SourceSolver:
    """N panels that fall into R orbits under a group of G operations.

    A field of class χ has f(g·i) = χ(g) f(i), so one panel of each orbit stands for the rest.
    """

    def __init__(self, panels: Panels, group: Group) -> None:
        images = group.images(panels)
        if images is None:
            group, images = Group(group.axis_m), np.arange(len(panels))[None]
        self._panels = panels
        self._characters = group.characters  # (G, G)
        self._orbits = images[:, images.min(axis=0) == images[0]]  # (G, R)
        stays = self._orbits == self._orbits[0]
        self._shares = 1 / stays.sum(axis=0)  # (R,) an orbit lists a panel on a mirror twice
        # (G, R) a field that is odd in a mirror is zero on the panels that the mirror cuts.
        self._is_free = (self._characters @ stays * self._shares).real > 0.5

    @property
    def matrix_entries(self) -> int:
        return self._orbits.size * self._orbits.shape[1]

    def solve(
        self, k: float, depth_m: float, velocities: Complexes, weights: Reals
    ) -> tuple[Complexes, Complexes]:
        """Sources σ (N, P) that give the normal velocities (N, P), and weightsᵀ φ (n, P)."""
        matrices, weighted = self._assemble(k, depth_m, weights)
        order = len(self._characters)
        # v_χ(i) = 1/G Σ_g conj χ(g) v(g·i)
        parts = np.tensordot(self._characters.conj() / order, velocities[self._orbits], 1)
        for matrix, part, free in zip(matrices, parts, self._is_free, strict=True):
            matrix[~free], matrix[:, ~free], part[~free] = 0, 0, 0
            matrix[~free, ~free] = 1
            factors = lu_factor(matrix.T, overwrite_a=True, check_finite=False)
            part[:] = lu_solve(factors, part, trans=1, check_finite=False)
        sources = np.empty_like(velocities)
        sources[self._orbits] = np.tensordot(self._characters.T, parts, 1)
        return sources, (weighted @ parts).sum(axis=0)

    def _assemble(self, k: float, depth_m: float, weights: Reals) -> tuple[Complexes, Complexes]:
        """For each class, the velocity matrix (G, R, R) and weightsᵀ S (G, n, R)."""
        order, count = self._orbits.shape
        class_weights = self._folded(weights.T)
        matrices = np.empty((order, count, count), dtype=complex)
        weighted = np.zeros((order, weights.shape[1], count), dtype=complex)
        step = max(1, PAIRS_AT_ONCE // len(self._panels))
        for rows in (slice(start, start + step) for start in range(0, count, step)):
            own = self._orbits[0, rows]
            potential, velocity = influence(self._panels[own], self._panels, k, depth_m)
            # A sheet of sources sends half its flow each way; on the surface its image doubles it.
            velocity[np.arange(len(own)), own] += np.where(self._panels.body[own] == LID, 1, 0.5)
            matrices[:, rows] = self._folded(velocity)
            weighted += class_weights[:, :, rows] @ self._folded(potential)
        return matrices, weighted

    def _folded(self, rows: Reals | Complexes) -> Complexes:
        """(G, I, R) from (I, N): Σ over the panels g·j of each orbit of χ(g) rows[:, g·j]."""
        return np.tensordot(self._characters, rows[:, self._orbits], (1, 1)) * self._shares
