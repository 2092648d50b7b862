"""How soon `wavefarm explore` answers a move of one Île d'Yeu barge, in a real browser.

    python -m benchmarks.explore [--counts 20 100] [--moves 30]

A move is timed in the page, from the pointer's event to the frame that holds the new layout's
figures. The barge is dragged out of the farm, so some moves need a new grid. Times are wall times:
run it on an idle machine. It needs Chromium.
"""

import argparse
import time

import numpy as np

from tests.support.editor import chromium, editor
from tests.support.models import barge_case
from tests.support.random_farms import scattered

SPACING_M, STEP_PIXELS = 65.0, 2

# Notes when the page first shows each grade of figures after a move.
_STOPWATCH = """() => {
  let movedAt, qBefore;
  const grade = document.getElementById("grade");
  const q = () => Number(document.getElementById("q_factor").dataset.value);
  window.seen = {};
  const restart = (event) => ([movedAt, qBefore, seen] = [event.timeStamp, q(), {}]);
  addEventListener("pointermove", restart, true);
  new MutationObserver(() => {
    if (q() !== qBefore) seen[grade.className] ??= [performance.now() - movedAt, q()];
  }).observe(grade, { childList: true });
}"""


def seen(page, grade: str) -> tuple[float, float]:
    """The milliseconds from the last move until the page showed that grade, and its q."""
    return page.evaluate(
        """async (grade) => {
          while (!seen[grade]) await new Promise((wake) => setTimeout(wake, 5));
          return seen[grade];
        }""",
        grade,
    )


def measure(browser, count: int, spreading_s: float | None, moves: int) -> str:
    layout = scattered(np.random.default_rng(count), count, SPACING_M)
    case = barge_case(site=None, climate=barge_case().climate.replace(spreading_s=spreading_s))
    with editor(case, layout_m=layout) as address, browser.new_page() as page:
        page.goto(address)
        page.wait_for_selector("#grade.rough, #grade.working, #grade.final", timeout=300_000)
        eastmost = int(layout[:, 0].argmax()) + 1
        box = page.get_by_label(f"Device {eastmost}", exact=True).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.evaluate(_STOPWATCH)
        page.mouse.move(x, y)
        page.mouse.down()
        times_ms, cpu_before_s = [], time.process_time()
        for move in range(moves):
            page.mouse.move(x + STEP_PIXELS * (move + 2), y)
            time_ms, rough_q = seen(page, "rough")
            times_ms.append(time_ms)
        cpu_ms = 1e3 * (time.process_time() - cpu_before_s) / moves
        (working_ms, _), (final_ms, final_q) = seen(page, "working"), seen(page, "final")
    median, slow, slowest = np.percentile(times_ms, [50, 90, 100])
    return (
        f"| {count} | {'Spread' if spreading_s else 'Long-crested'} "
        f"| {median:.0f} ms | {slow:.0f} ms | {slowest:.0f} ms | {cpu_ms:.0f} ms "
        f"| {abs(rough_q - final_q):.4f} | {working_ms / 1e3:.1f} s | {final_ms / 1e3:.1f} s |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--counts", type=int, nargs="+", default=[20, 100])
    parser.add_argument("--moves", type=int, default=30)
    options = parser.parse_args()
    of_a_move = "Median move | Nine in ten | Slowest | Server's mean CPU | Error of q"
    print(f"| Barges | Sea | {of_a_move} | Nearly | Final |")
    print("|---" * 9 + "|")
    with chromium() as browser:
        for count in options.counts:
            for spreading_s in (None, 10):
                print(measure(browser, count, spreading_s, options.moves), flush=True)


if __name__ == "__main__":
    main()
