"""Handing results over: on stdout, and in the --out folder."""

import os
from collections.abc import Callable, Sequence
from json import loads
from pathlib import Path
from typing import Any

from wavefarm.cli import documents, summaries
from wavefarm.cli.console import as_json, tell, tell_findings
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.files.atomic import write_text
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.rules import layout_findings
from wavefarm.model.physics.climate_checks import climate_findings
from wavefarm.model.physics.seas import seas_of
from wavefarm.model.results.endings import answered
from wavefarm.model.results.score import Evaluation
from wavefarm.model.results.study import Study
from wavefarm.model.value import Points
from wavefarm.report.sections import Results

Writer = Callable[[Path], object]

# By judgement: the most time between the files of one run, s.
_WRITE_S = 5


def prepare_folder(out: Path | None) -> None:
    """Find out before the long work, not after it, that the results cannot be written."""
    if out is None:
        return
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError("--out", f"cannot make the folder {out}: {error.strerror}") from None
    if not os.access(out, os.W_OK):
        raise InputError("--out", f"cannot write to {out}")


def tell_input_findings(case: Case, layout: Points | None = None) -> list[Finding]:
    """Tell, before any long work, what needs no device model to be found. Returns what was told."""
    found = [*case.findings, *climate_findings(case.climate, seas_of(case.climate))]
    if layout is not None:
        found += layout_findings(case, layout)
    tell_findings(found)
    return found


def deliver(study: Study, out: Path | None, json: bool, told: Sequence[Finding] = ()) -> None:
    """Show an ended study, and raise its error if it has no feasible layout."""
    if study.result is not None:
        show(study, out, json, told)
    answered(study)


def show(study: Study, out: Path | None, json: bool, told: Sequence[Finding] = ()) -> None:
    tell_findings(one for one in documents.study_findings(study) if one not in told)
    document = documents.study_document(study)
    if json:
        print(as_json(document))
    else:
        summaries.say_study(study)
    if out is not None:
        from wavefarm.report.html import write_report

        assert study.case is not None
        best = study.result.best if study.result else None
        writers = _layout_writers(study.case, best) if best else {}
        if study.result is not None:
            writers["report.html"] = lambda path: write_report(path, study)
        _write_folder(out, document, writers)


def write_evaluation(out: Path, document: dict[str, Any], results: Results, given: Path) -> None:
    """A study's files, the layout that was `given`, and any other from elsewhere, are kept."""
    from wavefarm.report.html import write_results

    if _holds_a_study(out):
        tell(f"{out} holds a study's results, which are kept")
        out = out / "evaluation"
        prepare_folder(out)
    writers = _layout_writers(results.case, results.evaluation)
    writers["report.html"] = lambda path: write_results(path, results)
    for name in list(writers):
        if (out / name).resolve() == given.resolve() or _is_foreign_layout(out / name):
            del writers[name]
    _write_folder(out, document, writers)


def _is_foreign_layout(file: Path) -> bool:
    """An evaluation writes its layout just after its result.json, and `export layout` does not."""
    if file.suffix not in (".csv", ".geojson") or not file.exists():
        return False
    result = file.with_name("result.json")
    return not (result.exists() and 0 <= file.stat().st_mtime - result.stat().st_mtime < _WRITE_S)


def _holds_a_study(out: Path) -> bool:
    try:
        return "study_id" in loads((out / "result.json").read_bytes())
    except (OSError, ValueError, TypeError, RecursionError):
        return False


def _layout_writers(case: Case, evaluation: Evaluation) -> dict[str, Writer]:
    from wavefarm.files import export
    from wavefarm.report.pictures import save_layout_picture

    projection = case.projection
    writers: dict[str, Writer] = {
        "layout.csv": lambda path: export.write_layout_csv(path, evaluation, projection)
    }
    has_cables = evaluation.economics is not None and evaluation.economics.hub_m is not None
    if projection is not None or has_cables:
        writers["layout.geojson"] = lambda path: export.write_layout_geojson(
            path, evaluation, projection, case.name
        )
    writers["layout.png"] = lambda path: save_layout_picture(path, case, evaluation)
    return writers


def _write_folder(out: Path, document: dict[str, Any], writers: dict[str, Writer]) -> None:
    write_text(out / "result.json", as_json(document) + "\n")
    with ProgressDisplay("Drawing"):
        for name, write in writers.items():
            write(out / name)
    tell(f"Wrote {', '.join(['result.json', *writers])} in {out}")
    others = ("layout.csv", "layout.geojson", "layout.png", "report.html")
    if stale := [name for name in others if name not in writers and (out / name).exists()]:
        tell(f"warning: {', '.join(stale)} in {out} did not come from this run", style="yellow")
