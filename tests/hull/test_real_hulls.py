import numpy as np
import pytest

from tests.support.meshes import of_corners, revolved
from tests.support.shared import SHARED, needs_shared
from wavefarm.files.hulls.reader import read_hull
from wavefarm.hydrodynamics.build import solve_frequencies
from wavefarm.model.errors import InputError
from wavefarm.model.inputs.device_model import Mode, ModelSpec
from wavefarm.model.inputs.hull import Hull
from wavefarm.model.inputs.water import Water

pytestmark = needs_shared

MESHES = SHARED / "files" / "meshes"
FLOAT_OFFSET = {"offset_m": [0, 0, -0.72]}
# Radius and height of the STL's corners, m. The BEM meshes have 3, 3 and 5 for the first three.
STL_FLOAT_OUTLINE = [(3.038, 0), (3.038, -3.028), (5.029, -3.028), (10, -2), (10, 0)]


@pytest.mark.parametrize(
    ("name", "options", "volume_m3", "draft_m", "warnings"),
    [
        ("dtocean_barge.gdf", {}, 785, 10, []),
        ("dtocean_cylinder.gdf", {}, 782, 10, []),
        ("dtocean_flap.GDF", {}, 1.8 * 18 * 10.9, 10.9, []),
        ("gmsh2_cylinder.msh", {}, 4 * np.sin(np.pi / 8), 0.5, ["offset_missing"]),
        ("meandrift_sphere.GDF", {}, 2.08, 1, []),
        ("meandrift_sphere.stl", {}, 2.08, 1, []),
        ("nemoh_nonsymmetrical.dat", {}, 500, 10, []),
        ("rm3_float.gdf", FLOAT_OFFSET, 726, 3, []),
        ("rm3_float.gdf", {}, 726 - 0.72 * np.pi * 91, 2.28, ["offset_missing"]),
        ("rm3_float.stl", FLOAT_OFFSET, 726, 3.028, []),
        ("rm3_float_nemoh.dat", {}, 726, 3, []),
        ("rm3_spar.gdf", {"offset_m": [0, 0, -21.29]}, 887, 29, []),
        ("wecsim_cyl.gdf", {}, np.pi * 0.35**2 * 0.63, 0.63, []),
        ("wecsim_sphere.GDF", {"mirror": "y"}, 262, 5, []),
    ],
)
def test_volume_and_draft(name, options, volume_m3, draft_m, warnings):
    reading = read_hull(MESHES / name, **options)
    assert reading.facts["volume_m3"] == pytest.approx(volume_m3, rel=4e-3)
    assert reading.facts["draft_m"] == pytest.approx(draft_m, abs=1e-3)
    assert [one.code for one in reading.findings if one.severity == "warning"] == warnings


@pytest.mark.parametrize(
    ("name", "message"),
    [("wecsim_sphere.GDF", "mirror: y"), ("not_a_mesh_wamit_hydrostatics.hst", "not a mesh")],
)
def test_refused_with_the_remedy(name, message):
    with pytest.raises(InputError, match=message):
        read_hull(MESHES / name)


def heave_coefficients(mesh):
    """Added mass, damping and the size of the force from the wave of order 0."""
    spec = ModelSpec(
        water=Water(depth_m=np.inf),
        hulls=[Hull(mesh=mesh)],
        modes=[Mode(motion="heave")],
        lowest_frequency_rad_s=0.5,
        highest_frequency_rad_s=2.0,
        evanescent_modes=0,
    )
    model = solve_frequencies(spec, [0.5, 0.9, 1.3])
    force = np.abs(model.force[:, 0, model.max_order])
    return np.array([model.added_mass[:, 0, 0], model.radiation_damping[:, 0, 0], force])


def rm3_floats():
    """The heave coefficients from each file, and from a round hull of the STL's dimensions."""
    meshes = {
        "NEMOH": read_hull(MESHES / "rm3_float_nemoh.dat").mesh,
        "GDF": read_hull(MESHES / "rm3_float.gdf", **FLOAT_OFFSET).mesh,
        "STL": read_hull(MESHES / "rm3_float.stl", **FLOAT_OFFSET).mesh,
        "STL's outline": of_corners(revolved(STL_FLOAT_OUTLINE, 62)),
    }
    return {name: heave_coefficients(mesh) for name, mesh in meshes.items()}


def test_the_rm3_float_heaves_alike_from_each_file_of_the_same_dimensions():
    floats = rm3_floats()
    np.testing.assert_allclose(floats["GDF"], floats["NEMOH"], rtol=0.002)
    np.testing.assert_allclose(floats["STL"], floats["STL's outline"], rtol=0.005)
    np.testing.assert_allclose(floats["STL"], floats["NEMOH"], rtol=0.05)
