"""One self-contained HTML report of a study, or of one layout."""

import base64
from collections.abc import Iterator
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import jinja2

from wavefarm.files.atomic import write_text
from wavefarm.files.export import device_records
from wavefarm.files.text import FilePath
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.physics.seas import seas_of
from wavefarm.model.results.result import SearchResult
from wavefarm.model.results.score import Evaluation
from wavefarm.model.results.study import Study
from wavefarm.report import maps, sea_charts, sea_tables, search_charts
from wavefarm.report.case_text import shortened_case, whole_case
from wavefarm.report.contents import sections_of
from wavefarm.report.decision import decision_of
from wavefarm.report.inputs import input_tables
from wavefarm.report.objective import has_counts_to_compare
from wavefarm.report.sections import Results, findings_of
from wavefarm.report.style import CHART, MAP, ROSE, plot_url
from wavefarm.report.units import Precision, counted, quantity


def write_report(path: FilePath, study: Study | Evaluation, case: Case | None = None) -> None:
    """Write one HTML file that needs no network.

    Args:
        path: The file to write.
        study: A study, which need not have found a layout, or the evaluation of one layout.
        case: The case of an evaluation. A study holds its own.

    Example:
        >>> write_report("report.html", evaluate(case, layout), case)
    """
    if isinstance(study, Evaluation):
        if case is None:
            raise InputError("case", "is needed too: write_report(path, evaluation, case)")
        write_results(path, Results(case, study))
        return
    if not isinstance(study, Study):
        raise InputError("study", f"must be a Study or an Evaluation, not {type(study).__name__}")
    if study.case is None:
        raise InputError("study", "lacks its case, as a listed study does; get it with get_study")
    best = study.result.best if study.result else None
    _write(path, study.case, Results(study.case, best, study.result) if best else None, study)


def write_results(path: FilePath, results: Results) -> None:
    """The report of a layout that was given, and not searched for."""
    _write(path, results.case, results, None)


def _write(path: FilePath, case: Case, results: Results | None, study: Study | None) -> None:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("wavefarm.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(quantity=quantity, counted=counted)
    contents = _contents(case, results, study)
    write_text(path, environment.get_template("report.html").render(contents))


def _contents(case: Case, results: Results | None, study: Study | None) -> dict[str, Any]:
    result = study.result if study else None
    best = results.evaluation if results else None
    sections = sections_of(results) if results else []
    charts = {chart.name: plot_url(CHART, chart.draw) for part in sections for chart in part.charts}
    made = datetime.fromtimestamp(study.created_unix_s, UTC) if study else datetime.now(UTC)
    decision = decision_of(results) if results else None
    told = decision.findings if decision else []
    devices = device_records(best, case.projection) if best else []
    whole = whole_case(case)
    return {
        "study": study,
        "case": case,
        "result": result,
        "best": best,
        "precision": results.precision if results else Precision(None),
        "date": made.strftime("%Y-%m-%d %H:%M UTC"),
        "sections": sections,
        "headlines": [headline for section in sections for headline in section.headlines],
        "decision": decision,
        "findings": [one for one in findings_of(case, result, best) if one not in told],
        "figures": dict(_figures(case, result, best)) | charts,
        "by_sea": dict(_by_sea(case, best)),
        "devices": devices,
        "layout_base64": _base64(_as_csv(devices)),
        "inputs": input_tables(case),
        "case_text": shortened_case(case),
        "case_base64": whole and _base64(whole),
        "software": [(one.package, one.version) for one in study.versions] if study else [],
        "version": version("wavefarm"),
    }


def _as_csv(devices: list[dict[str, float]]) -> str:
    lines = [*devices[:1], *(device.values() for device in devices)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def _base64(text: str) -> str:
    return base64.b64encode(text.encode()).decode()


def _figures(
    case: Case, result: SearchResult | None, best: Evaluation | None
) -> Iterator[tuple[str, str]]:
    """The name and URL of each figure that this study has the data for."""
    if best or case.site:
        yield "layout", plot_url(MAP, maps.draw_layout, case, best)
    if best and best.wave_field:
        yield "waves", plot_url(MAP, maps.draw_wave_field, case, best.wave_field, best.layout)
    if result and has_counts_to_compare(case, result):
        yield "trade_off", plot_url(CHART, search_charts.draw_trade_off, result, case)
    if result and result.convergence:
        yield "convergence", plot_url(CHART, search_charts.draw_convergence, result, case)
    if sea_charts.is_directional(seas := seas_of(case.climate)):
        by_sea_w = best.sea_state_powers_w.sum(axis=1) if best else None
        yield "rose", plot_url(ROSE, sea_charts.draw_rose, seas, by_sea_w)


def _by_sea(case: Case, best: Evaluation | None) -> Iterator[tuple[str, sea_tables.BySea]]:
    """The page sets these as tables, which is far quicker than drawing their many numbers."""
    seas = seas_of(case.climate)
    yield "occurrence", sea_tables.occurrence(seas)
    if best:
        yield "power_matrix", sea_tables.power_matrix(seas, best.isolated_sea_state_powers_w)
        yield "energy", sea_tables.energy_shares(seas, best.sea_state_powers_w.sum(axis=1))
