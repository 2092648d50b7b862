"""Signs of life, and the time left, in a log and on a terminal."""

import io
import re
import socket
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
from rich.console import Console

from wavefarm.cli import console, progress
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.cli.time_left import Pace, duration
from wavefarm.model.results.study import Progress

# It stops the program at its first word, and says whether anything slow had been imported by then.
FIRST_WORD = """
import os, sys
class Watched:
    def __getattr__(self, name):
        return getattr(sys.__stderr__, name)
    def write(self, text):
        if text.strip():
            print(text.strip(), "numpy" in sys.modules, flush=True)
            os._exit(0)
sys.stderr = Watched()
from wavefarm.cli.main import main
main()
"""


@pytest.mark.parametrize(
    ("command", "first_word"),
    [
        ("optimise case.yaml", "Reading case.yaml"),
        ("evaluate case.yaml --layout layout.csv", "Reading case.yaml"),
        ("export sam case.yaml sam.json --layout layout.csv", "Reading case.yaml"),
        ("inspect hull hull.stl", "Reading hull.stl"),
        ("studies resume 0", "Starting the local services"),
        ("export report 0 report.html", "Starting the local services"),
        ("storage --server {address}", "Calling {address}"),
    ],
)
def test_a_command_speaks_before_it_imports_anything_slow(tmp_path, command, first_word):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        program = [sys.executable, "-c", FIRST_WORD, *command.format(address=address).split()]
        said = subprocess.check_output(program, cwd=tmp_path, text=True)
    assert said == f"{first_word.format(address=address)} False\n"


def test_the_pace_leaves_out_preparation_and_is_dropped_once_overdue():
    pace = Pace()
    pace.note(0, 30, now_s=0)
    pace.note(1, 30, now_s=100)
    assert pace.left_s(100) is None
    pace.note(11, 30, now_s=120)
    assert pace.left_s(120) == pytest.approx(38)
    pace.note(11, 30, now_s=130)
    assert pace.left_s(130) == pytest.approx(28)
    assert pace.left_s(160) is None


def test_durations_are_rounded_as_a_person_would():
    texts = ["12 s", "89 s", "2 min", "1 h 30 min", "2 h 0 min"]
    assert [duration(seconds) for seconds in (12.3, 89, 100, 5400, 7195)] == texts


class Screen(io.StringIO):
    def __init__(self):
        super().__init__()
        self._changed = threading.Condition()

    def write(self, text):
        with self._changed:
            self._changed.notify_all()
            return super().write(text)

    def shows(self, text):
        with self._changed:
            return self._changed.wait_for(lambda: text in self.getvalue(), timeout=60)


@pytest.mark.parametrize("is_terminal", [False, True])
def test_long_work_shows_the_time_left(monkeypatch, is_terminal):
    screen, clock = Screen(), SimpleNamespace(now=0.0)
    messages = Console(file=screen, force_terminal=is_terminal, width=120, _environ={})
    for module in (console, progress):
        monkeypatch.setattr(module, "messages", messages)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def at(now_s, report, *arguments):
        clock.now = now_s
        report(*arguments)

    with ProgressDisplay("Evaluating") as display:
        clock.now = 20
        assert screen.shows("Evaluating: 20 s so far")
        at(20, display.advance, 0.25)
        at(80, display.advance, 0.5)
        assert screen.shows("Evaluating: 50 %, about 2 min left")
        at(100, display.show, Progress(trials=40, max_evaluations=100))
        assert screen.shows("Search: 0 of 100 evaluations, 40 trials, 2 min so far")
        at(100, display.show, Progress(trials=50, evaluations=10, max_evaluations=100))
        at(400, display.show, Progress(trials=90, evaluations=40, max_evaluations=100))
        assert screen.shows("Search: 40 of 100 evaluations, 90 trials, at most about 10 min left")
        at(400, display.show, Progress(trials=94, climb_share=0.25))
        at(460, display.show, Progress(trials=98, climb_share=0.5))
        assert screen.shows("Climb: 50 %, 98 trials, about 2 min left")
        at(600, display.show, Progress(trials=110, evaluations=41, max_evaluations=100))
        at(700, display.show, Progress(trials=111, evaluations=42, max_evaluations=100))
        assert screen.shows("Search: 42 of 100 evaluations, 111 trials, 12 min so far")
    assert bool(re.search("\x1b", screen.getvalue())) == is_terminal
