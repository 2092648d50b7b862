"""The CPU time to draw layout.png and report.html, imports included, against the release.

python -m benchmarks.report_speed
"""

import os
import subprocess
import sys
import tempfile

from benchmarks.either_side import ROOT
from scripts.release import release_environment

REPEATS = 3
SEARCH = """
import pickle, sys, wavefarm
case = wavefarm.load_case(sys.argv[1])
study = wavefarm.optimise(case.replace(search=case.search.replace(max_evaluations=20)))
open("study", "wb").write(pickle.dumps(study))
"""
DRAW = """
import pickle, time, wavefarm
wavefarm.load_case  # what a command has imported by then
study = pickle.load(open("study", "rb"))
started = time.process_time()
from wavefarm.report.pictures import save_layout_picture
save_layout_picture("layout.png", study.case, study.result.best)
wavefarm.write_report("report.html", study)
print(time.process_time() - started)
"""


def drawing_s(environment: dict[str, str]) -> float:
    with tempfile.TemporaryDirectory() as folder:

        def run(program: str) -> bytes:
            command = [sys.executable, "-c", program, str(ROOT / "examples/ile-d-yeu/case.yaml")]
            return subprocess.check_output(command, cwd=folder, env=environment)

        run(SEARCH)
        return min(float(run(DRAW)) for _ in range(REPEATS))


if __name__ == "__main__":
    release_s, present_s = drawing_s(release_environment()), drawing_s(dict(os.environ))
    print(
        f"release {release_s:.2f} s, present {present_s:.2f} s: {present_s / release_s:.2f} of it"
    )
