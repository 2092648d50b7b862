"""What the figures show, and the files that they are saved to."""

import numpy as np
import pytest
from matplotlib.image import imread

from tests.support.made_up_study import made_up_evaluation
from tests.support.models import barge_case, cheap_case
from wavefarm.files.places.projection import to_degrees
from wavefarm.model.errors import InputError
from wavefarm.model.inputs.climate import Climate
from wavefarm.model.inputs.hull import Mesh
from wavefarm.model.physics.seas import seas_of
from wavefarm.report import maps, pictures, sea_charts, sea_tables
from wavefarm.report.style import MAP
from wavefarm.report.units import quantity

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

LAYOUT = [[0, 0], [0, 100], [100, 50]]


def drawn(draw, *data):
    axes = MAP.axes()
    draw(axes, *data)
    return axes


@pytest.mark.parametrize(("coming_from_deg", "travel"), [(270, [1, 0]), (45, [-(0.5**0.5)] * 2)])
def test_the_map_colours_by_q_and_its_arrow_travels_with_the_waves(coming_from_deg, travel):
    case = cheap_case(climate=cheap_case().climate.replace(coming_from_deg=coming_from_deg))
    axes = drawn(maps.draw_layout, case, made_up_evaluation(case, LAYOUT))
    np.testing.assert_array_equal(axes.collections[0].get_offsets(), LAYOUT)
    np.testing.assert_allclose(axes.collections[0].get_array(), [1, 0.9, 0.8])
    (arrow,) = (text for text in axes.texts if getattr(text, "arrow_patch", None))
    step = np.subtract(arrow.xy, arrow.xyann)
    assert step / np.linalg.norm(step) == pytest.approx(travel)


def test_a_projected_map_is_marked_in_degrees():
    case = cheap_case(projection={"longitude_deg": -2.4, "latitude_deg": 46.7})
    axes = drawn(maps.draw_site, case.site, case.projection)
    assert len(axes.get_xticks()) >= 2
    for x_m, label in zip(axes.get_xticks(), axes.get_xticklabels(), strict=True):
        longitude = to_degrees(case.projection, [x_m, axes.get_ylim()[0]])[0, 0]
        assert longitude == pytest.approx(float(label.get_text().removesuffix("°")), abs=1e-7)


def test_a_table_sums_occurrence_and_averages_power_over_directions():
    cells = [(hs, tp, bearing) for hs in (1, 2, 3) for tp in (6, 8, 10, 12) for bearing in (0, 90)]
    states = [
        {"hs_m": hs, "tp_s": tp, "coming_from_deg": bearing, "probability": hs * (1 + bearing / 45)}
        for hs, tp, bearing in cells
    ]
    seas = seas_of(Climate(sea_states=states, probabilities="weights"))
    axes = drawn(sea_charts.draw_by_sea, sea_tables.occurrence(seas))
    assert axes.get_xlabel() == "Peak period Tp, s"
    np.testing.assert_allclose(axes.collections[0].get_array(), np.outer([1, 2, 3], [100 / 24] * 4))
    axes = drawn(
        sea_charts.draw_by_sea, sea_tables.power_matrix(seas, seas.tp_s + seas.coming_from_deg)
    )
    np.testing.assert_allclose(axes.collections[0].get_array(), [[73.5, 75.5, 77.5, 79.5]] * 3)


def test_scattered_seas_are_binned_with_none_lost():
    pairs = np.random.default_rng(2).uniform([0, 3], [6, 15], (200, 2)).tolist()
    states = [{"hs_m": hs, "te_s": te, "probability": 1 / 200} for hs, te in pairs]
    axes = drawn(sea_charts.draw_by_sea, sea_tables.occurrence(seas_of(Climate(sea_states=states))))
    assert axes.collections[0].get_array().sum() == pytest.approx(100)


def test_each_picture_is_saved(tmp_path):
    case = barge_case()
    pyramid = Mesh(
        vertices_m=[[1, 0, 0], [0, 1, 0], [-1, -1, 0], [0, 0, -2]],
        faces=[[1, 0, 3, 3], [2, 1, 3, 3], [0, 2, 3, 3]],
    )
    two_ways = [
        {"height_m": 1, "period_s": 7, "probability": 0.5, "coming_from_deg": at} for at in (0, 90)
    ]
    pictures.save_layout_picture(tmp_path / "layout.png", case, made_up_evaluation(case, LAYOUT))
    pictures.save_hull_picture(tmp_path / "hull.PNG", pyramid)
    pictures.save_climate_picture(tmp_path / "climate.jpg", Climate(regular_waves=two_ways))
    pictures.save_site_picture(tmp_path / "site.pdf", case.site)
    assert all(
        imread(tmp_path / name).std() > 0.05 for name in ("layout.png", "hull.PNG", "climate.jpg")
    )
    assert (tmp_path / "site.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(InputError, match=r"must end in \.png"):
        pictures.save_site_picture(tmp_path / "site.docx", case.site)


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0 W"), (0.5, "0.5000 W"), (137512, "137.5 kW"), (-2.2516e6, "-2.252 MW")],
)
def test_a_quantity_takes_a_prefix(value, text):
    assert quantity(value, "W").split() == text.split()
