"""`wavefarm init`."""

from pathlib import Path
from typing import Annotated

import typer

from wavefarm.cli.console import tell
from wavefarm.model.errors import InputError


def init(
    file: Annotated[
        Path, typer.Argument(metavar="[FILE]", help="A new file, or a folder for case.yaml.")
    ] = Path("case.yaml"),
    tutorial: Annotated[
        bool,
        typer.Option("--tutorial", help="Write the tutorial's files, into FILE as a folder."),
    ] = False,
) -> None:
    """Write a commented case file to start from."""
    from wavefarm.files.cases.template import case_template

    if tutorial:
        from wavefarm.files.tutorial.folder import write_tutorial

        folder = file.parent if file.name == "case.yaml" else file
        tell(f"Wrote {', '.join(write_tutorial(folder))} in {folder}. The data are synthetic.")
        return

    if file.is_dir() or not file.suffix:
        file = file / "case.yaml"
    if file.exists():
        raise InputError(str(file), "exists already; give another name")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as case:
            case.write(case_template())
    except OSError as error:
        raise InputError(str(file), f"cannot be written: {error.strerror}") from None
    tell(f"Wrote {file}. Edit it, then run: wavefarm optimise {file} --out results")
