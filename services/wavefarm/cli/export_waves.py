"""`wavefarm export waves`: the wave height along a line, at points or on a grid."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wavefarm.cli.console import tell, tell_findings
from wavefarm.cli.exporting import Feature, Layout, Target, ending_of, placed_case
from wavefarm.cli.options import CaseFile, Crs, Server, Sheet
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.cli.scoring import device_model
from wavefarm.model.errors import InputError

if TYPE_CHECKING:
    from wavefarm.model.value import Reals


def waves(
    case_file: CaseFile,
    file: Target,
    layout: Layout,
    along: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A line, such as a coast.")
    ] = None,
    at: Annotated[Path | None, typer.Option(metavar="FILE", help="Separate points.")] = None,
    grid: Annotated[
        str | None, typer.Option(metavar="X0,Y0,X1,Y1", help="Two corners, in the case's metres.")
    ] = None,
    step: Annotated[
        float | None, typer.Option(metavar="M", help="Between points of the line or grid.")
    ] = None,
    place_crs: Annotated[
        str | None, typer.Option(metavar="CRS", help="As --crs, for --along or --at.")
    ] = None,
    place_feature: Annotated[
        str | None, typer.Option(metavar="N|NAME", help="As --feature, for --along or --at.")
    ] = None,
    crs: Crs = None,
    sheet: Sheet = None,
    feature: Feature = None,
    server: Server = None,
) -> None:
    """Write the wave height with the farm, along a line, at points or on a grid (.csv or .nc)."""
    from wavefarm.evaluator.numerics.progress import watching
    from wavefarm.evaluator.scorer import Scorer
    from wavefarm.files.export_waves import wave_height_findings, write_wave_heights
    from wavefarm.files.places.options import PlaceOptions
    from wavefarm.files.places.stations import stations_along, stations_at, stations_on_grid

    ending_of(file, ".csv", ".nc")
    if sum(given is not None for given in (along, at, grid)) != 1:
        raise InputError("", "give one of --along, --at and --grid")
    if step is not None and (at is not None or not 0 < step < 1e7):
        raise InputError("--step", "must be a length above 0, and goes with --along or --grid")
    if grid is not None and (place_crs or place_feature):
        raise InputError("--grid", "is in the case's metres, and takes no --place option")
    case, positions = placed_case(case_file, layout, crs=crs, sheet=sheet, feature=feature)
    how = PlaceOptions(crs=place_crs, feature=place_feature)
    if along is not None:
        stations = stations_along(along, how, case, step)
    elif at is not None:
        stations = stations_at(at, how, case)
    else:
        stations = stations_on_grid(_corners(str(grid)), step)
    tell_findings(stations.findings)
    stations.check_near(positions)
    model = device_model(case, server)
    with ProgressDisplay("Wave heights") as display, watching(display.advance):
        ratios, errors = Scorer(case, model).wave_heights(positions, stations.points_m)
    found = (*model.findings, *wave_height_findings(case, stations, errors))
    tell_findings(found)
    write_wave_heights(
        file, case, stations, ratios, errors, (*case.findings, *stations.findings, *found)
    )
    tell(f"Wrote {file}")


def _corners(text: str) -> "Reals":
    import numpy as np

    try:
        corners = np.array(text.split(","), dtype=float).reshape(2, 2)
    except ValueError:
        corners = np.zeros((2, 2))
    if not (np.abs(corners) < 1e9).all() or (corners[0] == corners[1]).any():
        cause = f"must be two opposite corners, such as 0,-500,2000,500, but is {text[:60]!r}"
        raise InputError("--grid", cause)
    return corners
