"""Progress on stderr, with the time left: a bar in a terminal, and a line now and then in a log."""

import threading
import time
from typing import TYPE_CHECKING, Self

from rich.table import Column

from wavefarm.cli.console import messages, tell
from wavefarm.cli.time_left import Pace, duration

if TYPE_CHECKING:
    from wavefarm.model.results.study import Progress

_SECONDS_BETWEEN_LINES = 5.0
# A log's lines thin out as the work goes on, to a tenth of the time so far, up to this.
_MOST_SECONDS_BETWEEN_LINES = 60.0


class ProgressDisplay:
    """Shows one stage of the work at a time, beginning with `stage`. Any thread may report."""

    def __init__(self, stage: str = "Working") -> None:
        self._started = time.monotonic()
        self._stage, self._figures, self._about = stage, "", "about"
        self._pace = Pace()
        self._part: float | None = None
        self._has_climbed = False
        self._last_line_at = self._started
        self._lock = threading.RLock()
        self._ended = threading.Event()
        self._shower = threading.Thread(
            target=self._animate if messages.is_terminal else self._log, daemon=True
        )

    def __enter__(self) -> Self:
        self._shower.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._shower.join()

    def show(self, progress: "Progress") -> None:
        """Of a study or a device model."""
        if progress.climb_share is not None:
            figures = f"{int(100 * progress.climb_share)} %, {progress.trials} trials"
            self._has_climbed = True
            self._report("Climb", progress.climb_share, 1, figures)
        elif progress.trials:
            done, budget = progress.evaluations, progress.max_evaluations
            figures = f"{done} of {budget} evaluations, {progress.trials} trials"
            if best := progress.best:
                figures += f", best {best.device_count} devices at q {best.q_factor:.4f}"
            # Most searches stop before their budget is spent, and a large farm's so long before
            # that the budget tells nothing.
            self._report(
                "Search", done, 0 if self._has_climbed else budget, figures, "at most about"
            )
        elif progress.frequencies_total:
            self.step("BEM", progress.frequencies_done, progress.frequencies_total, "frequencies")

    def step(self, stage: str, done: int, total: int, note: str = "") -> None:
        self._report(stage, done, total, f"{done} of {total} {note}".rstrip())

    def advance(self, part: float) -> None:
        """That part of the present stage, from 0 to 1, is done."""
        self._report(self._stage, part, 1, f"{int(100 * part)} %")

    def _report(
        self, stage: str, done: float, total: float, figures: str, about: str = "about"
    ) -> None:
        with self._lock:
            is_new = stage != self._stage
            if is_new or done < self._pace.done:
                self._pace = Pace()
            self._stage, self._figures, self._about = stage, figures, about
            self._part = done / total if total else None
            self._pace.note(done, total, time.monotonic())
            if is_new and not messages.is_terminal:
                self._write_line()

    def _text(self) -> str:
        with self._lock:
            now = time.monotonic()
            left_s = self._pace.left_s(now)
            times = f"{duration(now - self._started)} so far"
            if left_s is not None:
                times = f"{self._about} {duration(left_s)} left"
            return f"{self._stage}: {', '.join(filter(None, (self._figures, times)))}"

    def _write_line(self) -> None:
        self._last_line_at = time.monotonic()
        tell(self._text())

    def _log(self) -> None:
        """It writes while nothing is reported too, so that a log shows that the command lives."""
        while not self._ended.wait(0.25):
            now = time.monotonic()
            pause_s = max(_SECONDS_BETWEEN_LINES, (now - self._started) / 10)
            if now - self._last_line_at > min(pause_s, _MOST_SECONDS_BETWEEN_LINES):
                self._write_line()

    def _animate(self) -> None:
        if self._ended.wait(0.5):
            return
        from rich import progress as bars

        text = bars.TextColumn(
            "{task.description}", markup=False, table_column=Column(no_wrap=False)
        )
        with bars.Progress(
            bars.SpinnerColumn(),
            bars.BarColumn(bar_width=12),
            text,
            console=messages,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as shown:
            task = shown.add_task("", total=1)
            while not self._ended.is_set():
                # A bar that is full would stop the spinner, though the work goes on.
                completed = min(self._part or 0, 0.999)
                shown.update(task, description=self._text(), completed=completed, refresh=True)
                self._ended.wait(0.2)
