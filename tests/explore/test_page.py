"""The editor's page in a real browser."""

import signal
import threading
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

import wavefarm
from tests.support.command import Command, finish
from tests.support.editor import chromium, editor, serving
from tests.support.models import cheap_case, device_model
from wavefarm.explore.editor import editor_routes
from wavefarm.files.places.layout import case_with_design
from wavefarm.model.cancellation import Cancelled, wait_unless_cancelled
from wavefarm.model.results.score import PtoDesign

LAYOUT = np.array([(20.0, 30.0), (85.0, 45.0), (40.0, 110.0)])
PATIENCE_MS = 90_000

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def opened(browser, address, **options):
    """The page must raise no error, keep its content security policy, and ask no one else."""
    faults = []
    with browser.new_context(**options) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda one: one.url.startswith(address) or faults.append(one.url))
        page.goto(address)
        page.wait_for_selector(".device")
        yield page
    assert faults == []


def drawn(page):
    page.evaluate("new Promise(requestAnimationFrame)")


def settled(page):
    """The final q."""
    drawn(page)
    assert page.inner_text("#grade.final, #grade.failed").startswith("Final")
    return float(page.get_attribute("#q_factor", "data-value"))


def centre_of(page, number):
    drawn(page)
    box = page.get_by_label(f"Device {number}", exact=True).bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def drag(page, number, east_m, north_m):
    """The scale comes from devices 1 and 3, which must be 80 m apart from south to north."""
    scale = (centre_of(page, 1) - centre_of(page, 3))[1] / 80
    start = centre_of(page, number)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*start + scale * np.array([east_m, -north_m]), steps=4)
    page.mouse.up()


def save(page):
    page.click("#save")
    page.click("#save-confirm")
    expect(page.locator("#notice")).to_contain_text("Saved")


def test_after_a_drag_the_q_shown_is_that_of_the_saved_layout(browser, tmp_path, monkeypatch):
    command = Command(tmp_path)
    monkeypatch.setenv("WAVEFARM_HOME", str(command.home))
    case = wavefarm.load_case(tmp_path / command.case())
    evaluator = wavefarm.Evaluator(case)
    np.savetxt(tmp_path / "start.csv", LAYOUT, delimiter=",", header="x_m,y_m", comments="")
    process = command.start("explore", "case.yaml", "--layout", "start.csv", "--out", "saved")
    try:
        with opened(browser, process.stdout.readline().strip()) as page:
            first_q = settled(page)
            drag(page, 2, 40, 25)
            shown_q, shown_text = settled(page), page.inner_text("#q_factor")
            save(page)
    finally:
        process.send_signal(signal.SIGINT)
        finish(process)
    layout = wavefarm.load_layout(tmp_path / "saved" / "layout-1.csv", case)
    assert np.abs(layout - LAYOUT - [(0, 0), (40, 25), (0, 0)]).max() < 0.5
    assert shown_q == evaluator.evaluate(layout).q_factor
    assert shown_text.strip() == f"{shown_q:.3f}"
    assert abs(shown_q - first_q) > 0.002


def test_figures_are_marked_while_they_are_stale_rough_turned_or_impossible(browser, tmp_path):
    case = cheap_case()
    routes = editor_routes(case, device_model(case), tmp_path, LAYOUT)
    figures = routes["figures"]
    # By the first device's northing. Until the last gate opens, only rough figures pass.
    gates, last_gate = {40: threading.Event(), 50: threading.Event()}, threading.Event()

    def held_back(design, send):
        def when_let_through(part):
            if gate := gates.get(design.layout[0, 1]):
                is_rough = part.get("figures", {}).get("grade") == "rough"
                (gate if is_rough else last_gate).wait(90)
            send(part)

        figures.answer(design, when_let_through)

    routes["figures"] = figures._replace(answer=held_back)
    with serving(routes) as address, opened(browser, address) as page:
        first_q = settled(page)
        # With no timers, the page waits for the answer to the first move however long it takes.
        page.evaluate("void (window.setTimeout = () => {})")
        page.press("#map", "n")
        page.press("#map", "Shift+ArrowUp")
        expect(page.locator("#figures")).to_have_class("stale")
        expect(page.locator("#grade")).to_contain_text("Updating")
        # The answer to the first move arrives after a second move.
        page.press("#map", "Shift+ArrowUp")
        gates[40].set()
        expect(page.locator("#q_factor")).to_contain_text("≈")
        expect(page.locator("#figures")).to_have_class("stale")
        gates[50].set()
        expect(page.locator("#grade")).to_contain_text("Rough")
        expect(page.locator("#figures")).not_to_have_class("stale")
        last_gate.set()
        page.click("#undo")
        assert settled(page) == first_q

        page.fill("#turn", "-30")
        expect(page.locator("#turned")).to_contain_text("30° anticlockwise")
        expect(page.locator("#bearing")).to_contain_text("from 240°")
        expect(page.locator("#figures")).to_have_class("turned")
        assert float(page.get_attribute("#q_factor", "data-value")) != pytest.approx(first_q, 2e-3)
        page.click("#turn-back")
        expect(page.locator("#turned")).to_be_hidden()

        drag(page, 2, -62, -15)
        expect(page.locator("#grade")).to_contain_text("devices 1 and 2 overlap")
        expect(page.locator("#q_factor")).to_have_text("–")
        expect(page.locator("#rules")).to_contain_text("Closer together than site.min_spacing_m")
        expect(page.locator(".device.broken")).to_have_text(["1", "2"])


def test_keys_edit_and_the_settings_stay_with_their_devices(browser, tmp_path):
    case = cheap_case(site=cheap_case().site.replace(existing_devices_m=LAYOUT[2:]))
    pto = PtoDesign(damping=[[1e5], [2e5], [3e5]], stiffness=[[0], [0], [0]])
    (tmp_path / "mine.csv").write_text("precious")
    routes = editor_routes(case, device_model(case), tmp_path, LAYOUT, pto)
    routes["figures"] = routes["rules"]  # which is quicker, and no figure is read here
    with serving(routes) as address, opened(browser, address) as page:
        # The existing device can be neither moved nor removed. The first one is removed.
        for key in ("p", "ArrowUp", "Delete", "n", "Delete", "a", "Control+z", "Control+Shift+Z"):
            page.press("#map", key)
        for field, metres in (("#east", "130"), ("#north", "10")):
            page.fill(field, metres)
            page.press(field, "Enter")
        page.click("#save")
        page.fill("#file-name", "mine")
        page.press("#file-name", "Enter")
        expect(page.locator("#save-note")).to_contain_text("exists")
        assert (tmp_path / "mine.csv").read_text() == "precious"
        page.click("#save-overwrite")
        expect(page.locator("#notice")).to_contain_text("Saved")
    _, layout, saved_pto = case_with_design(case, tmp_path / "mine.csv")
    assert layout.tolist() == [[85, 45], [40, 110], [130, 10]]
    assert saved_pto.damping[:2].tolist() == [[2e5], [3e5]]
    assert saved_pto.damping[2, 0] in (2e5, 3e5)


def test_improving_can_be_stopped_run_to_its_end_and_undone(browser, tmp_path):
    case = cheap_case()
    routes = editor_routes(case, device_model(case), tmp_path, LAYOUT)
    improve, stopped = routes["improve"], threading.Event()

    def one_step_and_then_slow(design, send):
        if stopped.is_set():
            improve.answer(design, send)
            return
        try:
            improve.answer(design, lambda part: send(part) or wait_unless_cancelled(90))
        except Cancelled:
            stopped.set()

    routes["improve"] = improve._replace(answer=one_step_and_then_slow)
    with serving(routes) as address, opened(browser, address) as page:
        first_q = settled(page)
        page.click("#improve")
        expect(page.locator("#notice")).to_contain_text("step 1")
        page.get_by_text("Stop improving").click()
        assert stopped.wait(90)
        stopped_q = settled(page)
        assert stopped_q > first_q
        page.click("#improve")
        expect(page.locator("#notice")).to_contain_text("Improved in")
        expect(page.locator("#figures .better").first).to_be_visible()
        page.click("#undo")
        assert settled(page) == stopped_q


def test_a_phone_drags_and_pinches_and_shows_names_as_text(browser, tmp_path):
    name = '<img src="x" onerror="alert(1)"></script>'
    lease = 9e3 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    case = cheap_case(
        name=name,
        site={"boundary": lease},
        findings=[{"code": "odd", "message": name}],
        economics={"fixed_charge_rate": 0.1, "currency": "<b>", "capital_cost": {"fixed": 1e6}},
    )
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
    with editor(case, tmp_path, LAYOUT) as address, opened(browser, address, **phone) as page:
        page.wait_for_selector("#lcoe_per_kwh")
        assert page.inner_text("h1") == page.inner_text("#case-findings") == name
        assert "<b>/kWh" in page.inner_text("#lcoe_per_kwh")
        assert page.locator("img, b").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        screen = page.context.new_cdp_session(page)

        def touch(*steps):
            for kind, points in zip(["Start", "Move", "End"], [*steps, []], strict=True):
                fingers = [{"x": x, "y": y} for x, y in points]
                event = {"type": f"touch{kind}", "touchPoints": fingers}
                screen.send("Input.dispatchTouchEvent", event)

        def apart():
            return (centre_of(page, 1) - centre_of(page, 3))[1]

        # It opens on the farm, which is a two-hundredth of the lease.
        scale, (x, y) = float(apart()) / 80, centre_of(page, 2).tolist()
        assert scale > 1
        touch([(x, y)], [(x + 20 * scale, y)])
        touch([(100, 400), (160, 400)], [(100, 400), (220, 400)])
        assert apart() == pytest.approx(160 * scale, rel=0.02)
        save(page)
    layout = wavefarm.load_layout(tmp_path / "layout-1.csv", case)
    assert np.abs(layout - LAYOUT - [(0, 0), (20, 0), (0, 0)]).max() < 1
