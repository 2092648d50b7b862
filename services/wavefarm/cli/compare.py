"""`wavefarm compare`."""

from dataclasses import asdict
from typing import Annotated

import typer

from wavefarm.cli.connection import connect
from wavefarm.cli.console import as_json, say, say_table, tell, tell_findings
from wavefarm.cli.options import AsJson, CaseFile, MaxEvaluations, Out, Server, Workers
from wavefarm.model.errors import InputError


def compare(
    case_file: CaseFile,
    algorithms: Annotated[
        str, typer.Option(metavar="A,B", help="The algorithms to compare.")
    ] = "cma,ga,gso,frontier,free",
    seeds: Annotated[int, typer.Option(min=1, max=1000, help="Runs of each, seeds 1 up.")] = 10,
    populations: Annotated[
        str | None,
        typer.Option(metavar="N,M", help="Population sizes to run cma, ga and gso with."),
    ] = None,
    max_evaluations: MaxEvaluations = None,
    grid_evaluations: Annotated[
        int, typer.Option(min=1, help="Budget of the grid that is the yardstick.")
    ] = 10_000,
    workers: Workers = None,
    out: Out = None,
    server: Server = None,
    json: AsJson = False,
) -> None:
    """Compare algorithms over many seeds: power against a grid's best, and evaluations."""
    services = connect(server, workers=workers)

    from wavefarm import comparison
    from wavefarm.cli.progress import ProgressDisplay
    from wavefarm.cli.results import prepare_folder
    from wavefarm.files.atomic import write_text
    from wavefarm.files.cases.reader import load_case
    from wavefarm.report.units import quantity

    case = load_case(case_file)
    tell_findings(case.findings)
    if max_evaluations is not None:
        case = case.replace(search=case.search.replace(max_evaluations=max_evaluations))
    names = list(dict.fromkeys(name.strip() for name in algorithms.split(",")))
    plan = comparison.plan(case, names, _sizes(populations), seeds, grid_evaluations)
    prepare_folder(out)
    with services as client, ProgressDisplay("Comparing") as display:
        found = comparison.run(client, plan, lambda done, of: display.step("Runs", done, of))
    document = as_json({"name": case.name, **asdict(found)})
    if json:
        print(document)
    else:
        measure = f"Performance is power over {quantity(found.grid_power_w, 'W')},"
        if case.search.objective in ("lcoe", "npv"):
            measure = f"Performance is 1 plus the relative gain in {case.search.objective} over"
        say(f"{measure} the best of {found.grid_evaluations} grid layouts. Seeds 1 to {seeds}.\n")
        headings = ("Population", "Feasible", "Median performance", "Least", "Most", "Median cost")
        rows = [
            (
                entry.algorithm,
                f"{entry.population or 'default'}",
                f"{sum(run.feasible for run in entry.runs)}/{len(entry.runs)}",
                f"{entry.median_performance:.3f}",
                f"{min(run.performance for run in entry.runs):.3f}",
                f"{max(run.performance for run in entry.runs):.3f}",
                f"{entry.median_evaluations:.0f}",
            )
            for entry in found.entries
        ]
        say_table(("Algorithm", *headings), rows, text_columns=1)
    if out is not None:
        from wavefarm.report.comparison import save_comparison_picture

        write_text(out / "comparison.json", document + "\n")
        save_comparison_picture(out / "comparison.png", found)
        tell(f"Wrote comparison.json, comparison.png in {out}")


def _sizes(text: str | None) -> list[int]:
    try:
        return list(dict.fromkeys(int(size) for size in text.split(","))) if text else []
    except ValueError:
        cause = f"must be whole numbers such as 8,40, but is {text!r}"
        raise InputError("--populations", cause) from None
