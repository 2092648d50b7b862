"""The report in Chromium: on a phone, and printed."""

import re
import subprocess

import numpy as np
import pytest

from tests.support.editor import chromium
from tests.support.made_up_study import made_up_evaluation, made_up_study
from tests.support.models import barge_case
from tests.support.programs import tool
from wavefarm.economics.appraisal import appraise
from wavefarm.report.html import write_report

LAYOUT = np.outer(np.arange(10), [30.0, 45.0])
CUT_OFF = """() => [...document.querySelectorAll("html, main *")]
    .filter(one => one.checkVisibility() && one.clientWidth)
    .filter(one => one.scrollWidth > one.clientWidth + 1)
    .map(one => one.innerText.slice(0, 40))"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    costs = {
        "capital_cost": {"fixed": 4.5e5, "per_device": 3e6},
        "yearly_cost": {"fixed": 3e5},
        "discount_rate": 0.08,
        "life_years": 20,
        "price_per_kwh": 0.1,
        "currency": "EUR",
    }
    projection = {"longitude_deg": -124.6, "latitude_deg": 41.0}
    case = barge_case(economics=costs, projection=projection, search={"objective": "lcoe"})
    best = appraise(case, made_up_evaluation(case, LAYOUT).replace(total_error=0.01))
    grid = {"kind": "grid", "mean_power_w": 1e6, "q_factor": 0.88, "feasible": True}
    grid |= {"layout": LAYOUT, "gain": 0.004, "gain_is_within_error": True, "objective_value": 0.5}
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(path, made_up_study(case, LAYOUT, best=best, baselines=[grid], convergence=()))
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 360, "height": 740})
        page.goto(path.as_uri())
        yield page


def test_nothing_is_cut_off_on_a_phone(page):
    assert page.evaluate(CUT_OFF) == []
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_in_print_the_first_page_is_full_and_every_position_is_there(page):
    command = [tool("pdftotext"), "-bbox", "-", "-"]
    printed = subprocess.check_output(command, input=page.pdf(format="A4")).decode()
    first = printed.split("<page ")[1]
    lowest = max(map(float, re.findall(r'yMax="([\d.]+)"', first)))
    assert lowest > 0.75 * float(re.search(r'height="([\d.]+)"', first)[1])
    for x_m, y_m in LAYOUT:
        assert f">{x_m:.1f}<" in printed
        assert f">{y_m:.1f}<" in printed
    assert ">-124.600000<" in printed
