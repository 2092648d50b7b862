"""Write the tutorial's notebook from docs/tutorial.md, which is the source of both.

The page gives each step as a command, and some steps in Python too, folded under the command. The
notebook runs the Python where there is some, and otherwise the command. It leaves out the output
that the page quotes, since it shows its own. tests/manual fails while the notebook is stale.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "tutorial.md"
NOTEBOOK = ROOT / "services" / "wavefarm" / "files" / "tutorial" / "tutorial.ipynb"

_STEP = re.compile(
    r"```sh\n(?P<commands>.*?)```\n"
    r"(?:\n<details>(?P<python>.*?)</details>\n)?"
    r"(?:\n```text\n(?P<quoted>.*?)```\n)?",
    re.DOTALL,
)
_PAGE_ONLY = re.compile(r"(?s)## Before you start\n.*?(?=## )")
_WHERE_TO_RUN = """\
Run this notebook in the folder that `wavefarm init --tutorial FOLDER` writes, which holds its
input files. The pages that it names are in wavefarm's `docs` folder.
"""
_FIRST_CELL = """\
import os
import sys

from IPython.display import Image

# So that a line that starts with "!wavefarm" runs the command that belongs to this kernel.
os.environ["PATH"] = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
"""


class Step(NamedTuple):
    commands: str
    python_cells: list[str]
    quoted_lines: list[str]


def steps() -> list[Step]:
    """Each block of commands on the page."""
    return [_step(match) for match in _STEP.finditer(PAGE.read_text(encoding="utf-8"))]


def notebook() -> str:
    """The text of the notebook, with no output in it."""
    cells = [
        {"cell_type": kind, "id": f"cell-{number}", "metadata": {}}
        | ({"execution_count": None, "outputs": []} if kind == "code" else {})
        | {"source": source.strip().splitlines(keepends=True)}
        for number, (kind, source) in enumerate(_cells(), 1)
    ]
    metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    document = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(document, indent=1, ensure_ascii=False, sort_keys=True) + "\n"


def _step(match: re.Match[str]) -> Step:
    python_cells = re.findall(r"(?s)```python\n(.*?)```", match["python"] or "")
    return Step(match["commands"], python_cells, (match["quoted"] or "").splitlines())


def _cells() -> Iterator[tuple[str, str]]:
    introduction, body = _PAGE_ONLY.split(PAGE.read_text(encoding="utf-8"))
    yield "markdown", _without_links(introduction) + _WHERE_TO_RUN
    yield "code", _FIRST_CELL
    position = 0
    for match in _STEP.finditer(body):
        yield "markdown", _without_links(body[position : match.start()])
        step, position = _step(match), match.end()
        yield from (("code", cell) for cell in step.python_cells or [_as_cell(step.commands)])
    yield "markdown", _without_links(body[position:])


def _as_cell(commands: str) -> str:
    lines = [f"!{command}" for command in commands.splitlines()]
    pictures = [f'Image(filename="{name}")' for name in re.findall(r"--picture (\S+)", commands)]
    return "\n".join([*lines, *pictures])


def _without_links(prose: str) -> str:
    """The notebook is read away from the manual, so a link becomes the name of its page."""
    return re.sub(r"\[([^]]+)\]\(([^)#]+)[^)]*\)", r"\1 (`\2`)", prose)


if __name__ == "__main__":
    NOTEBOOK.write_text(notebook(), encoding="utf-8")
