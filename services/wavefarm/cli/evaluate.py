"""`wavefarm evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from wavefarm.cli.console import as_json, tell, tell_findings
from wavefarm.cli.options import AsJson, CaseFile, Crs, Out, Server, Sheet
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.cli.scoring import evaluator_for
from wavefarm.model.errors import InputError
from wavefarm.transport.process_start import lighten_imports


def evaluate(
    case_file: CaseFile,
    layout: Annotated[
        Path, typer.Option(metavar="FILE", help="The devices' positions, and any PTO settings.")
    ],
    crs: Crs = None,
    sheet: Sheet = None,
    feature: Annotated[
        str | None, typer.Option(metavar="N|NAME|KEY=VALUE", help="The layout's features to read.")
    ] = None,
    wave_field: Annotated[
        bool, typer.Option("--wave-field", help="Add the wave height round the farm to the JSON.")
    ] = False,
    time_domain: Annotated[
        bool, typer.Option("--time-domain", help="Check a small array in the time domain too.")
    ] = False,
    sea: Annotated[
        list[str] | None,
        typer.Option(
            metavar="N|HS,TP",
            help="A sea for --time-domain: its number from 1, or the nearest to this Hs and Tp. "
            "Repeatable. By default, the three that yield the most energy.",
        ),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="S", help="Of the waves for --time-domain.")
    ] = None,
    out: Out = None,
    server: Server = None,
    json: AsJson = False,
) -> None:
    """Give the yearly power, q-factor, motions and loads of one layout."""
    if not time_domain and (sea or seed is not None):
        raise InputError("--sea" if sea else "--seed", "needs --time-domain")
    lighten_imports()

    from wavefarm.cli import chosen_seas, documents, results, summaries
    from wavefarm.evaluator.time_domain.limits import check_seas, check_size
    from wavefarm.files.cases.reader import load_case
    from wavefarm.files.places.layout import case_with_design
    from wavefarm.model.geometry.layout import checked_layout
    from wavefarm.report.sections import Results

    case, positions, pto = case_with_design(
        load_case(case_file), layout, crs=crs, sheet=sheet, feature=feature
    )
    checked_layout(positions, case.device.radius_m, str(layout))
    seas = chosen_seas.named_seas(case, sea) if sea else []
    if time_domain:
        check_size(case, positions, seed or 0)
    if seas:
        check_seas(case, seas, "--sea")
    results.prepare_folder(out)
    told = results.tell_input_findings(case, positions)
    if pto is not None:
        tell(f"note: each device has its PTO setting from {layout}", style="dim")
    with evaluator_for(case, server) as evaluator:
        with ProgressDisplay("Evaluating") as display:
            evaluation = evaluator.evaluate(
                case, positions, wave_field=wave_field, pto=pto, on_progress=display.advance
            )
        tell_findings(one for one in evaluation.findings if one not in told)
        simulation = None
        if time_domain:
            seas = seas or chosen_seas.richest_seas(case, evaluation)
            tell(f"Time domain: sea {', '.join(str(row + 1) for row in seas)}")
            with ProgressDisplay("Time domain"):
                simulation = evaluator.simulate(case, positions, seas, seed=seed or 0, pto=pto)
    shown = Results(case, evaluation, simulation=simulation)
    document = documents.evaluation_document(case, evaluation, wave_field=wave_field)
    if simulation is not None:
        document["time_domain"] = documents.plain_data(simulation)
    if json:
        print(as_json(document))
    else:
        summaries.say_evaluation(shown)
    if out is not None:
        results.write_evaluation(out, document, shown, layout)
