"""`wavefarm export`."""

from typing import TYPE_CHECKING

import typer

from wavefarm.cli.connection import connect
from wavefarm.cli.console import tell, tell_findings
from wavefarm.cli.export_array import array
from wavefarm.cli.export_sam import sam
from wavefarm.cli.export_waves import waves
from wavefarm.cli.exporting import Target, ending_of
from wavefarm.cli.options import CaseFile, Server, StudyId
from wavefarm.cli.scoring import device_model
from wavefarm.cli.studies import OPTIMISER
from wavefarm.model.errors import StateError

if TYPE_CHECKING:
    from wavefarm.model.results.study import Study

app = typer.Typer(no_args_is_help=True, help="Write a study, a device model or an array to a file.")
app.command()(array)
app.command()(waves)
app.command()(sam)


@app.command()
def layout(study_id: StudyId, file: Target, server: Server = None) -> None:
    """Write a study's layout as .csv or .geojson."""
    ending = ending_of(file, ".csv", ".geojson")
    study = _finished(study_id, server)

    from wavefarm.files.export import write_layout_csv, write_layout_geojson

    assert study.case is not None
    assert study.result is not None
    if study.result.best is None:
        raise StateError(f"study {study.id} found no layout: {study.result.shortfall}")
    if not study.result.feasible:
        tell(f"warning: this is the nearest miss: {study.result.shortfall}", style="yellow")
    if ending == ".csv":
        write_layout_csv(file, study.result.best, study.case.projection)
    else:
        write_layout_geojson(file, study.result.best, study.case.projection, study.name)
    tell(f"Wrote {file}")


@app.command()
def trials(study_id: StudyId, file: Target, server: Server = None) -> None:
    """Write every trial of a study as .csv."""
    services = connect(server, roles=OPTIMISER)

    from wavefarm.files.export import write_trials_csv

    ending_of(file, ".csv")
    with services as client:
        write_trials_csv(file, client.get_study(study_id), client.list_trials(study_id))
    tell(f"Wrote {file}")


@app.command()
def report(study_id: StudyId, file: Target, server: Server = None) -> None:
    """Write a study's report as one .html file."""
    ending_of(file, ".html")
    study = _finished(study_id, server)

    from wavefarm.report.html import write_report

    write_report(file, study)
    tell(f"Wrote {file}")


@app.command()
def hydrodynamics(case_file: CaseFile, file: Target, server: Server = None) -> None:
    """Write a case's device model as NetCDF (.nc), or as DTOcean's wec_solution (.h5)."""
    from wavefarm.files.cases.reader import load_case
    from wavefarm.files.export import write_netcdf
    from wavefarm.files.wec_solution import write_wec_solution

    ending = ending_of(file, ".nc", ".h5")
    case = load_case(case_file)
    tell_findings(case.findings)
    model = device_model(case, server)
    tell_findings(model.findings)
    if ending == ".nc":
        write_netcdf(file, model)
    else:
        tell_findings(write_wec_solution(file, case, model))
    tell(f"Wrote {file}")


def _finished(study_id: str, server: str | None) -> "Study":
    with connect(server, roles=OPTIMISER) as client:
        study = client.get_study(study_id)
    if study.result is None:
        raise StateError(f"study {study.id} is {study.state} and has no result")
    return study
