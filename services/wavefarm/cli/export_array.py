"""`wavefarm export array`: the whole array's hydrodynamics, for time-domain and control codes."""

from functools import partial
from typing import Annotated

import typer

from wavefarm.cli.console import tell, tell_findings
from wavefarm.cli.exporting import Feature, Layout, Target, ending_of, placed_case
from wavefarm.cli.options import CaseFile, Crs, Server, Sheet
from wavefarm.cli.scoring import device_model


def array(
    case_file: CaseFile,
    file: Target,
    layout: Layout,
    frequency_step: Annotated[
        float | None, typer.Option(metavar="RAD/S", help="The first frequency, and the step.")
    ] = None,
    max_frequency: Annotated[
        float | None, typer.Option(metavar="RAD/S", help="The top of the band.")
    ] = None,
    coming_from: Annotated[
        list[float] | None, typer.Option(metavar="DEG", help="A bearing of the waves. Repeat it.")
    ] = None,
    crs: Crs = None,
    sheet: Sheet = None,
    feature: Feature = None,
    server: Server = None,
) -> None:
    """Write a whole array's added mass, damping and excitation as Capytaine's NetCDF (.nc)."""
    from wavefarm.cli.progress import ProgressDisplay
    from wavefarm.files.export_array import write_array
    from wavefarm.hand_over import ArrayExport

    ending_of(file, ".nc")
    case, positions = placed_case(case_file, layout, crs=crs, sheet=sheet, feature=feature)
    export = ArrayExport(case, positions, frequency_step, max_frequency, coming_from)
    model = device_model(export.case, server)
    with ProgressDisplay("Array") as display:
        dataset = export.dataset(model, partial(display.step, "Array", note="frequencies"))
    tell_findings(one for one in dataset.findings if one not in case.findings)
    write_array(file, dataset)
    tell(f"Wrote {file}")
