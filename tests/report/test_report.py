"""The HTML report, as a parser sees it."""

import matplotlib
import numpy as np
import pytest

from tests.support.made_up_study import made_up_evaluation, made_up_study
from tests.support.models import barge_case, cheap_case
from tests.support.report_page import Page
from wavefarm.files.cases.reader import load_case
from wavefarm.files.places.layout import case_with_design
from wavefarm.files.places.projection import to_degrees
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.results.score import PtoDesign
from wavefarm.model.results.study import Failure
from wavefarm.report.html import write_report

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

LAYOUT = [[0, 0], [0, 100], [100, 50]]
ALL_BUT_THE_ROSE = {
    "layout",
    "waves",
    "trade_off",
    "convergence",
    "occurrence",
    "power_matrix",
    "energy",
}


def test_a_report_holds_its_figures_and_needs_no_other_file(tmp_path):
    study = made_up_study(barge_case(), LAYOUT)
    page, best = Page(study, tmp_path), study.result.best
    assert page.figures == ALL_BUT_THE_ROSE
    for text in (
        "Surging barges at Île d'Yeu",
        f"{best.mean_power_w / 1e3:.0f} kW",
        f"{best.annual_energy_wh / 1e9:.2f} GWh",
        "0.900",
        "unknown for the mesh; 0.020 %",
        "seed 1",
        "capytaine3.0.0",
    ):
        assert text in page.text
    urls = [attrs[key] for _, attrs in page.elements for key in ("src", "href") if key in attrs]
    assert all(url.startswith(("data:", "#")) for url in urls)
    assert load_case(page.download("case.yaml")).replace(findings=()) == study.case.replace(
        findings=()
    )


@pytest.mark.parametrize("text", ["</title><script>alert(1)</script>", "=1+1 $x^$ {{ 7*7 }} \\"])
def test_a_users_text_stays_text(tmp_path, text):
    body = {"name": text, "hull": {"sphere": {"radius_m": 4}}, "dofs": [{"motion": "heave"}]}
    case = cheap_case(
        name=text, device={"bodies": [body]}, findings=[Finding(code=text, message=text)]
    )
    changes = {"best": None, "trade_off": (), "convergence": (), "feasible": False}
    with matplotlib.rc_context({"text.usetex": True}):
        page = Page(made_up_study(case, LAYOUT, shortfall=text, **changes), tmp_path)
    assert "script" not in {tag for tag, _ in page.elements}
    # The title, the heading, the shortfall, the finding twice, and the body twice.
    assert page.text.count(text) >= 7
    assert load_case(page.download("case.yaml")).name == text


def test_a_nearest_miss_of_one_device_in_regular_waves_is_marked_as_no_design(tmp_path):
    case = cheap_case(climate={"regular_waves": [{"height_m": 1, "period_s": 7}]})
    study = made_up_study(case, [[5, 5]], feasible=False, shortfall="q is too low", convergence=())
    page = Page(study, tmp_path)
    assert "No feasible layout: q is too low." in page.text
    assert "not a valid design" in page.text
    assert page.figures == {"layout", "waves", "trade_off"}


def test_a_failed_study_gives_its_cause_and_inputs(tmp_path):
    study = made_up_study(cheap_case(), LAYOUT).replace(
        state="failed", result=None, failure=Failure(message="The hull has a hole.")
    )
    page = Page(study, tmp_path)
    assert "The study failed. The hull has a hole." in page.text
    assert "cylinder of radius 5 m" in page.text
    with pytest.raises(InputError, match="lacks its case"):
        write_report(tmp_path / "listed.html", study.replace(case=None))


def test_a_thousand_devices_on_a_projected_site_in_a_directional_climate(tmp_path):
    random = np.random.default_rng(1)
    seas = [
        {"hs_m": hs, "te_s": te, "coming_from_deg": bearing, "probability": 1 / 30}
        for hs, te, bearing in random.uniform([0, 5, -40], [5, 12, 40], (30, 3)).tolist()
    ]
    ring = 1000.0 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    site = {
        "areas": [{"boundary": ring, "holes": [ring / 10]}],
        "no_go_areas": [{"boundary": ring / 10 + 500}],
        "bathymetry_m": np.column_stack([1.1 * ring, [-20, -30, -40, -30]]),
        "max_depth_m": 35,
        "existing_devices_m": [[0, 900]],
    }
    projection = {"longitude_deg": 179.999, "latitude_deg": -40.5}
    case = cheap_case(climate={"sea_states": seas}, site=site, projection=projection)
    layout = np.vstack([[0, 0], random.uniform(-1000, 1000, (999, 2))])
    page = Page(made_up_study(case, layout), tmp_path)
    assert page.figures == {"layout", "waves", "trade_off", "convergence", "rose"}
    assert "179.999000-40.500000" in page.text
    assert (tmp_path / "report.html").stat().st_size < 3e6
    again = load_case(page.download("case.yaml"))
    assert (again.site, again.climate) == (case.site, case.climate)
    np.testing.assert_allclose(
        to_degrees(again.projection, ring), to_degrees(case.projection, ring)
    )


def test_an_evaluations_report_holds_what_repeats_it(tmp_path):
    case = cheap_case(projection={"longitude_deg": -2.4, "latitude_deg": 46.7})
    design = PtoDesign(damping=[[1e5], [2e5], [3e5]], stiffness=[[0], [0], [-5]])
    evaluation = made_up_evaluation(case, LAYOUT).replace(pto=design, wave_field=None)
    page = Page(evaluation, tmp_path, case)
    again = load_case(page.download("case.yaml"))
    _, layout, pto = case_with_design(again, page.download("layout.csv"))
    np.testing.assert_allclose(layout, LAYOUT, atol=1e-6)
    assert pto == design
    assert page.text.index("Net energy") < page.text.index("What could undo it")
    with pytest.raises(InputError, match=r"write_report\(path, evaluation, case\)"):
        write_report(tmp_path / "bare.html", evaluation)


def test_with_a_given_count_no_other_is_shown_as_failing(tmp_path):
    case = cheap_case(search={"device_count": 3})
    study = made_up_study(case, LAYOUT, convergence=())
    others = [one.replace(feasible=one.device_count == 3) for one in study.result.trade_off]
    study = study.replace(result=study.result.replace(trade_off=others))
    page = Page(study, tmp_path)
    assert "trade_off" not in page.figures
    assert "Feasible" not in page.text
