"""Panels of about one size for the BEM, from any wetted mesh."""

from wavefarm.hydrodynamics.mesh.subdivide import divisions, subdivided
from wavefarm.hydrodynamics.mesh.surface import Surface
from wavefarm.model.hull import Mesh


def remesh(mesh: Mesh, panel_size_m: float) -> Mesh:
    surface = Surface.of(mesh)
    pieces = divisions(surface, panel_size_m, 1.5 * panel_size_m)
    return mesh if (pieces == 1).all() else subdivided(surface, pieces).mesh()
