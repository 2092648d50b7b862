"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from wavefarm.cli.console import announce


def announce_reading(file: Path) -> Path:
    """An argument's callback, which runs before the command has imported anything."""
    announce(f"Reading {file}")
    return file


CaseFile = Annotated[
    Path, typer.Argument(metavar="CASE", help="The case file.", callback=announce_reading)
]
StudyId = Annotated[str, typer.Argument(metavar="STUDY", help="The study's id.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document on stdout.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the results into DIR.")]
Server = Annotated[
    str | None,
    typer.Option(metavar="HOST:PORT", help="Call running services, and start none here."),
]
Workers = Annotated[
    int | None,
    typer.Option(min=1, max=256, metavar="N", help="Local evaluators. By default one a core."),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Crs = Annotated[
    str | None, typer.Option(help="The file's coordinates: metres, degrees or EPSG:nnnn.")
]
MaxEvaluations = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Most layouts for a search to score.")
]
