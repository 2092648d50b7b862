"""What the `export` commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wavefarm.cli.console import tell_findings
from wavefarm.model.errors import InputError
from wavefarm.transport.process_start import lighten_imports

if TYPE_CHECKING:
    from wavefarm.model.case import Case
    from wavefarm.model.value import Reals

Target = Annotated[Path, typer.Argument(metavar="FILE", help="Its ending chooses the format.")]
Layout = Annotated[Path, typer.Option(metavar="FILE", help="The devices' positions.")]
Feature = Annotated[
    str | None, typer.Option(metavar="N|NAME|KEY=VALUE", help="The layout's features to read.")
]


def ending_of(file: Path, *endings: str) -> str:
    """Refuse a file that could not be written, before any long work. Gives its ending."""
    if file.suffix.lower() not in endings:
        raise InputError(str(file), f"must end in {' or '.join(endings)}")
    if not file.parent.is_dir():
        raise InputError(str(file), "cannot be written: its folder does not exist")
    return file.suffix.lower()


def placed_case(case_file: Path, layout: Path, **options: str | None) -> tuple["Case", "Reals"]:
    """The case and the layout on its map. What reading them found is told at once."""
    lighten_imports()
    from wavefarm.files.cases.reader import load_case
    from wavefarm.files.places.layout import case_with_layout
    from wavefarm.model.geometry.layout import checked_layout
    from wavefarm.model.geometry.rules import layout_findings

    case, positions = case_with_layout(load_case(case_file), layout, **options)
    checked_layout(positions, case.device.radius_m, str(layout))
    case = case.replace(findings=(*case.findings, *layout_findings(case, positions)))
    tell_findings(case.findings)
    return case, positions
