"""Layouts that the editor saves, as the other commands read them."""

import csv

import numpy as np
import pytest
from pyproj import Geod

from tests.support.command import Command
from tests.support.editor import editor, parts_of
from tests.support.models import cheap_case
from wavefarm import load_case
from wavefarm.files.places.layout import case_with_design
from wavefarm.model.results.score import PtoDesign

LAYOUT = np.array([(20.0, 30.0), (85.125, 45.0), (40.0, 110.0)])
PTO = {"damping": [[1.5e5], [2e5], [3e5]], "stiffness": [[0.0], [-2e4], [1e4]]}
SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
SITES = {
    "metres": {"boundary": (150 * SQUARE).tolist()},
    "degrees": {"boundary": (0.01 * SQUARE + (-2.4, 46.6)).tolist(), "crs": "EPSG:4326"},
    "utm": {"boundary": (900 * SQUARE + (546e3, 5161e3)).tolist(), "crs": "EPSG:32630"},
}


def saved(case, folder, layout=LAYOUT, **request):
    with editor(case, folder) as address:
        [part] = parts_of(address, "save", layout=layout, **request)
    return part


@pytest.mark.parametrize("kind", SITES)
def test_a_saved_layout_reads_back_with_its_place_and_its_settings(tmp_path, kind):
    command = Command(tmp_path)
    case = load_case(tmp_path / command.case(site=SITES[kind]))
    layout = LAYOUT + case.site.parts[0].boundary.min(axis=0)
    file = saved(case, tmp_path, layout, name="mine.csv", pto=PTO)["saved"]
    _, positions, pto = case_with_design(case, file)
    assert np.abs(positions - layout).max() < 1e-6
    assert pto == PtoDesign(**PTO)
    command.case(site=SITES[kind], search={"start_layouts": ["mine.csv"]})
    [start] = load_case(tmp_path / "case.yaml").search.start_layouts
    assert np.abs(start - layout).max() < 1e-6
    if kind == "degrees":
        first = next(csv.DictReader((tmp_path / "mine.csv").read_text().splitlines()))
        place = float(first["longitude_deg"]), float(first["latitude_deg"])
        bearing, _, distance_m = Geod(ellps="WGS84").inv(-2.4, 46.6, *place)
        assert (bearing, distance_m) == pytest.approx((33.69, 36.06), abs=0.2)


def test_a_file_is_overwritten_only_when_that_is_asked(tmp_path):
    file = tmp_path / "layout-1.csv"
    file.write_text("precious")
    assert saved(cheap_case(), tmp_path, name=file.name) == {"exists": str(file)}
    assert file.read_text() == "precious"
    part = saved(cheap_case(), tmp_path, name=file.name, overwrite=True)
    assert part == {"saved": str(file), "free_name": "layout-2.csv"}
    assert file.read_text().startswith("device,x_m,y_m")


@pytest.mark.parametrize(
    "name", ["../up.csv", "a/b.csv", "a\\b.csv", ".csv", "case.yaml", "a.csv\n", "a\0.csv", ""]
)
def test_only_a_plain_name_is_written_to(tmp_path, name):
    folder = tmp_path / "out"
    (folder / "a").mkdir(parents=True)
    assert "plain file name" in saved(cheap_case(), folder, name=name, overwrite=True)["error"]
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_what_cannot_be_saved_is_said(tmp_path):
    assert "overlap" in saved(cheap_case(), tmp_path, [(0, 0), (1, 0)], name="a.csv")["error"]
    assert "does not exist" in saved(cheap_case(), tmp_path / "gone", name="a.csv")["error"]
    assert not list(tmp_path.iterdir())
