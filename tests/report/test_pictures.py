"""What the figures show, and the files that they are saved to."""

import base64
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

from tests.support.made_up_study import made_up_evaluation, made_up_study
from tests.support.models import barge_case, cheap_case
from wavefarm.files.places.projection import to_degrees
from wavefarm.model.errors import InputError
from wavefarm.model.inputs.climate import Climate
from wavefarm.model.inputs.hull import Mesh
from wavefarm.model.physics.seas import seas_of
from wavefarm.report import maps, pictures, sea_charts, sea_tables, search_charts
from wavefarm.report.style import CHART, MAP, house_style, plot_url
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


def on_a_lease(**changes):
    """A row of ten, whose q hardly differs, in a site 30 km wide."""
    lease = {"boundary": 15e3 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])}
    case = cheap_case(site=lease, **changes)
    row = np.outer(np.arange(10), [40, 30]) + 5000
    evaluation = made_up_evaluation(case, row)
    alike = [one.replace(q_factor=1.004 + at / 600) for at, one in enumerate(evaluation.devices)]
    return case, evaluation.replace(devices=alike)


def test_a_farm_on_a_large_lease_fills_the_map_beside_an_inset_of_the_lease():
    case, evaluation = on_a_lease()
    axes = drawn(maps.draw_layout, case, evaluation)
    axes.figure.draw_without_rendering()
    (inset,) = (child for child in axes.child_axes if child.patches)
    on_page = axes.transData.transform(evaluation.layout)
    assert np.ptp(on_page[:, 0]) > 0.5 * axes.bbox.width
    assert on_page[:, 0].max() < inset.bbox.x0
    assert np.ptp(inset.get_ylim()) > 30e3
    np.testing.assert_allclose(inset.lines[0].get_xydata()[0], evaluation.layout.mean(axis=0))


@pytest.mark.parametrize(
    "projection",
    [{"longitude_deg": -124.6, "latitude_deg": -41.0}, None],
)
def test_long_ticks_push_no_label_off_the_map(projection):
    with house_style():
        axes = drawn(maps.draw_layout, *on_a_lease(projection=projection))
        axes.figure.draw_without_rendering()
        content, page = axes.get_tightbbox(), axes.figure.bbox
    assert page.containsx(content.x0)
    assert page.containsx(content.x1)


def test_a_gain_of_three_watts_looks_flat():
    result = made_up_study(cheap_case(), LAYOUT).result
    steps = [one.replace(mean_power_w=760e3 + at) for at, one in enumerate(result.convergence * 2)]
    axes = drawn(search_charts.draw_convergence, result.replace(convergence=steps[:4]), None)
    assert np.ptp(axes.lines[0].get_ydata()) < 0.01 * np.ptp(axes.get_ylim())


@pytest.mark.parametrize(
    ("search", "labels"),
    [
        ({"device_count": 3}, {"another count": [1, 2, 4]}),
        ({"min_q_factor": 0.9}, {"q too low": [4], "misses a rule": [1, 2]}),
    ],
)
def test_only_a_low_q_is_marked_as_one(search, labels):
    case = cheap_case(search=search)
    result = made_up_study(case, LAYOUT).result
    farms = [one.replace(feasible=one.device_count == 3) for one in result.trade_off]
    axes = drawn(search_charts.draw_trade_off, result.replace(trade_off=farms), case)
    marked = {line.get_label(): line.get_xdata().tolist() for line in axes.lines[1:]}
    assert marked == labels | {"feasible": [3], "answer": [3]}


def test_a_users_text_leaves_a_pages_figure_well_formed():
    url = plot_url(CHART, lambda axes: axes.set_ylabel("</text>&$a$"))
    svg = ElementTree.fromstring(base64.b64decode(url.partition(",")[2]))
    assert "</text>&$a$" in svg.itertext()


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
