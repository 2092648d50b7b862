"""Time repair and remeshing, and compare the files of one hull through the BEM.

python -m benchmarks.remesh          CAD meshes of about 100,000 triangles
python -m benchmarks.remesh --bem    the RM3 files of ../shared, through the BEM
"""

import argparse
import time

import numpy as np

from tests.hull.test_real_hulls import rm3_floats
from tests.support.meshes import as_triangles, of_corners, revolved, sphere, volume_of
from wavefarm.hydrodynamics.mesh.remesh import remesh
from wavefarm.hydrodynamics.mesh.wetted import wetted_mesh


def cad_meshes() -> None:
    for name, quads in {
        "sphere": sphere(5, -4, 160),
        "cylinder of slivers": revolved([(0, -6), (5, -6), (5, 1)], 25_000),
    }.items():
        mesh = of_corners(as_triangles(quads))
        start = time.process_time()
        wetted, _ = wetted_mesh(mesh)
        repaired = time.process_time()
        panels = remesh(wetted, 1.0)
        print(
            f"{name}: {len(mesh.faces):,} faces to {len(panels.faces):,} panels, "
            f"repair {repaired - start:.1f} s, remeshing {time.process_time() - repaired:.1f} s, "
            f"volume {volume_of(panels) / volume_of(wetted) - 1:+.0e}"
        )


def rm3_float() -> None:
    floats = rm3_floats()
    for name, other in (("GDF", "NEMOH"), ("STL", "NEMOH"), ("STL", "STL's outline")):
        worst = np.abs(floats[name] / floats[other] - 1).max()
        print(f"{name}: heave coefficients within {worst:.1%} of those of {other}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bem", action="store_true")
    if parser.parse_args().bem:
        rm3_float()
    else:
        cad_meshes()
