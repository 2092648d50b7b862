"""The `wavefarm` command, run as a user would."""

import json
import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import yaml

BUOYS = {
    "name": "Buoys",
    "water": {"depth_m": 30},
    "device": {
        "hull": {"cylinder": {"radius_m": 5, "draft_m": 4}},
        "dofs": [{"motion": "heave", "pto_damping": 2e5}],
    },
    "climate": {"sea_states": [{"hs_m": 2, "tp_s": 8, "probability": 1}], "coming_from_deg": 270},
    "site": {"boundary": [[0, 0], [150, 0], [150, 150], [0, 150]], "min_spacing_m": 50},
    "search": {"algorithm": "cma", "min_q_factor": 0.9, "max_evaluations": 32},
    "numerics": {"panel_size_m": 1.5, "max_order": 4, "evanescent_modes": 1},
}


class Command:
    def __init__(self, folder):
        self.folder = folder
        self.home = folder / "home"

    def case(self, file="case.yaml", **changes):
        (self.folder / file).write_text(yaml.safe_dump(BUOYS | changes))
        return file

    def start(self, *arguments, **variables):
        return subprocess.Popen(
            [sys.executable, "-m", "wavefarm", *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, "WAVEFARM_HOME": str(self.home), **variables},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            # A shell's background job ignores SIGINT, and its children would inherit that.
            preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
        )

    def run(self, *arguments, status=0, **variables):
        return finish(self.start(*arguments, **variables), status)

    def json(self, *arguments, status=0, **variables):
        return json.loads(self.run(*arguments, "--json", status=status, **variables).stdout)


def finish(process, status=0):
    try:
        stdout, stderr = process.communicate(timeout=300)
    finally:
        process.kill()
    assert process.returncode == status, stderr
    assert "Traceback" not in stderr
    return subprocess.CompletedProcess(process.args, status, stdout, stderr)


def read_until(process, start):
    """The first line on stderr that begins with `start`."""
    for line in process.stderr:
        if line.startswith(start):
            return line
    raise AssertionError(f"the command ended without printing {start!r}")


def survivors(processes, patience_s=30):
    def lives(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + patience_s
    while (alive := list(filter(lives, processes))) and time.monotonic() < deadline:
        time.sleep(0.1)
    return alive
