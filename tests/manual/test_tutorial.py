"""The tutorial, followed as a user would: every command and every cell runs once."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from scripts import tutorial_notebook
from wavefarm import InputError
from wavefarm.files.tutorial.folder import write_tutorial

SET_UP, *STEPS = tutorial_notebook.steps()
NUMBER = r"\d+\.?\d*"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WAVEFARM_HOME", str(home))
        patch.setenv("IPYTHONDIR", str(home / "ipython"))
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        yield


@pytest.fixture(scope="module")
def folder(environment, tmp_path_factory):
    return Path(shell(SET_UP.commands + "pwd", tmp_path_factory.mktemp("user")).splitlines()[-1])


@pytest.fixture(scope="module")
def printed(folder):
    """What each command prints that the notebook replaces with Python."""
    return {step.commands: shell(step.commands, folder) for step in STEPS if step.python_cells}


def shell(commands, folder):
    done = subprocess.run(["sh", "-ec", commands], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr
    return done.stdout


def words_and_figures(line):
    line = re.sub(r" ± \S+\s\S+", "", line)
    return re.sub(NUMBER, "#", line).split(), [float(one) for one in re.findall(NUMBER, line)]


def assert_quoted_rightly(step, output):
    """Within 1 %, since another processor may lead the search to another lattice as good."""
    lines = [words_and_figures(line) for line in output.splitlines()]
    assert step.quoted_lines
    for words, figures in map(words_and_figures, step.quoted_lines):
        assert (words, pytest.approx(figures, rel=0.01)) in lines, output


def test_the_notebook_is_current():
    written = tutorial_notebook.NOTEBOOK.read_text(encoding="utf-8")
    assert written == tutorial_notebook.notebook(), "run python scripts/tutorial_notebook.py"


def test_the_page_quotes_the_case_file(folder):
    blocks = re.findall(r"(?s)```yaml\n(.*?)```", tutorial_notebook.PAGE.read_text("utf-8"))
    assert len(blocks) > 3
    for block in blocks:
        assert block in (folder / "case.yaml").read_text("utf-8")


def test_the_commands_print_what_the_page_quotes(printed, folder):
    for step in STEPS:
        if step.python_cells:
            assert_quoted_rightly(step, printed[step.commands])
    written = {path.name for path in (folder / "farm").iterdir()}
    assert written >= {"report.html", "layout.csv", "layout.geojson", "result.json"}


def test_the_notebook_runs_from_top_to_bottom_and_finds_the_same_farm(printed, folder):
    notebook = nbformat.read(folder / "tutorial.ipynb", as_version=4)
    nbformat.validate(notebook)
    same_farm = 'assert abs(wavefarm.load_layout("farm/layout.csv", case) - {}).max() < 0.01'
    notebook.cells.append(nbformat.v4.new_code_cell(same_farm.format("study.result.best.layout")))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    streams = "".join(output.get("text", "") for output in outputs)
    for step in STEPS:
        if not step.python_cells:
            assert_quoted_rightly(step, re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", streams))
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 4
    assert (folder / "report.html").exists()


def test_a_folder_that_holds_one_of_the_files_is_left_alone(tmp_path):
    (tmp_path / "case.yaml").write_text("mine")
    with pytest.raises(InputError, match=r"case\.yaml: exists already"):
        write_tutorial(tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("case.yaml", "mine")]
