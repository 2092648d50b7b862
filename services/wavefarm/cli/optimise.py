"""`wavefarm optimise`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from wavefarm.cli.connection import connect
from wavefarm.cli.console import as_json, say
from wavefarm.cli.options import AsJson, CaseFile, MaxEvaluations, Out, Server, Workers
from wavefarm.model.algorithm_names import ALGORITHM_NAMES
from wavefarm.model.errors import InputError
from wavefarm.transport.process_start import lighten_imports

if TYPE_CHECKING:
    from wavefarm.model.case import Case


def optimise(
    case_file: CaseFile,
    algorithm: Annotated[
        Literal[ALGORITHM_NAMES] | None,  # type: ignore[valid-type]
        typer.Option(help="In place of the case's."),
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, metavar="S", help="Random seed.")] = None,
    max_evaluations: MaxEvaluations = None,
    start: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A layout or a result.json to start from. Repeatable."),
    ] = None,
    feature: Annotated[
        str | None,
        typer.Option(metavar="N|NAME|KEY=VALUE", help="The features to read of each --start."),
    ] = None,
    workers: Workers = None,
    out: Out = None,
    server: Server = None,
    detach: Annotated[
        bool, typer.Option("--detach", help="With --server: print the study's id and return.")
    ] = False,
    json: AsJson = False,
) -> None:
    """Find how many devices to place, and where."""
    if detach and server is None:
        raise InputError("--detach", "needs --server: local services end with the command")
    if feature is not None and not start:
        raise InputError("--feature", "needs --start, whose features it chooses")
    if detach and out is not None:
        raise InputError("--detach", "cannot go with --out; use `wavefarm export` later")
    services = connect(server, workers=workers)
    lighten_imports()

    from wavefarm.cli import documents, following, results
    from wavefarm.files.cases.reader import load_case
    from wavefarm.optimiser.loop import check_search

    case = _with_starts(load_case(case_file), start or [], feature)
    flags = {"algorithm": algorithm, "seed": seed, "max_evaluations": max_evaluations}
    given = {key: flag for key, flag in flags.items() if flag is not None}
    case = case.replace(search=case.search.replace(**given))
    if case.search.has_caller and not detach:
        raise InputError(
            "search.objective"
            if case.search.objective == "caller"
            else "search.caller_constraints",
            "needs a program that judges each trial, and this command is none. Call "
            "wavefarm.optimise from Python, or add --server and --detach for a gRPC caller",
        )
    check_search(case, case.device.radius_m)
    results.prepare_folder(out)
    told = results.tell_input_findings(case)
    with services as client:
        study = client.create_study(case)
        if not detach:
            study = following.follow(client, study.id, server, own=True, out=out)
    if not detach:
        results.deliver(study, out, json, told)
    elif json:
        print(as_json(documents.study_status(study)))
    else:
        say(study.id)


def _with_starts(case: "Case", files: list[Path], feature: str | None) -> "Case":
    from wavefarm.files.places.layout import case_with_layout

    for path in reversed(files):
        case, start = case_with_layout(case, path, feature=feature)
        starts = (start, *case.search.start_layouts)
        case = case.replace(search=case.search.replace(start_layouts=starts))
    return case
