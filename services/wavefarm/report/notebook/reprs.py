"""A value in one line of text, or in a small HTML table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from wavefarm.model.case import Case
from wavefarm.model.finding import Finding
from wavefarm.model.inputs.climate import SEA_KEYS
from wavefarm.model.inputs.device_model import DeviceModel
from wavefarm.model.results.result import SearchResult
from wavefarm.model.results.score import ArrayHydrodynamics, Evaluation, Score, WaveField
from wavefarm.model.results.study import Study
from wavefarm.model.results.time_domain import Simulation
from wavefarm.model.value import Reals, Value
from wavefarm.report.sections import findings_of
from wavefarm.report.units import Precision, counted, money, quantity

_MAX_TEXT = 80  # of a user's, in a line
_MAX_WARNINGS = 5
_LEFT = 'style="text-align:left"'


@dataclass(frozen=True)
class _Fact:
    label: str
    text: str
    in_line: str | None = "{}"  # how the one line words it. None leaves it to the table


def text_of(value: Value) -> str:
    parts = [fact.in_line.format(fact.text) for fact in _facts(value) if fact.in_line]
    if warnings := _warnings(value):
        parts.append(counted(len(warnings), "warning"))
    name = getattr(value, "name", "")
    title = type(value).__name__ + (f" {name[:_MAX_TEXT]!r}" if name else "")
    line = f"<{title}: {', '.join(parts)}>".replace("\N{NO-BREAK SPACE}", " ")
    return "".join(letter if letter.isprintable() else "?" for letter in line)


def html_of(value: Value) -> str:
    warnings = _warnings(value)
    rows = [(fact.label, fact.text) for fact in _facts(value)]
    rows += [("Warning", warning.message) for warning in warnings[:_MAX_WARNINGS]]
    if len(warnings) > _MAX_WARNINGS:
        rows.append(("Warning", f"and {len(warnings) - _MAX_WARNINGS} more, under findings"))
    title = ": ".join(filter(None, (type(value).__name__, getattr(value, "name", ""))))
    cells = (
        f"<tr><th {_LEFT}>{label}</th><td {_LEFT}>{escape(text)}</td></tr>" for label, text in rows
    )
    # These classes keep MathJax from reading a user's dollar signs as mathematics.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f'<thead><tr><th colspan="2" {_LEFT}>{escape(title)}</th></tr></thead>'
        f"<tbody>{''.join(cells)}</tbody></table>"
    )


def _warnings(value: Any) -> Sequence[Finding]:
    result = value.result if isinstance(value, Study) else value
    parts = (result, getattr(result, "best", None))
    found = findings_of(*(part for part in parts if hasattr(part, "findings")))
    return [finding for finding in found if finding.severity == "warning"]


def _facts(value: Value) -> Iterator[_Fact]:
    return next(facts(value) for kind, facts in _FACTS.items() if isinstance(value, kind))


def _count(label: str, count: int, noun: str, plural: str = "") -> _Fact:
    return _Fact(label, f"{count:,}", counted(count, noun, plural))


def _score(score: Score) -> Iterator[_Fact]:
    yield _count("Devices", len(score.device_powers_w), "device")
    yield _Fact("Mean power", quantity(score.mean_power_w, "W"))
    yield _Fact("q", f"{score.q_factor:.4f}", "q {}")
    yield _Fact("One device alone", quantity(score.isolated_power_w, "W"), None)
    if score.gradient_w_m is not None:
        steepest = quantity(abs(score.gradient_w_m).max(), "W", 3)
        yield _Fact("Gradient", f"up to {steepest}/m", "with its gradient")


def _evaluation(evaluation: Evaluation) -> Iterator[_Fact]:
    precision = Precision(evaluation.total_error)

    def with_margin(value: float, unit: str) -> str:
        return f"{precision.quantity(value, unit)} {precision.margin(value, unit)}".rstrip()

    yield _count("Devices", evaluation.device_count, "device")
    yield _Fact("Mean power", with_margin(evaluation.mean_power_w, "W"))
    yield _Fact("q", precision.q(evaluation.q_factor), "q {}")
    yield _Fact("Yearly energy", with_margin(evaluation.annual_energy_wh, "Wh"), None)
    if certainty := evaluation.uncertainty:
        yield _Fact("P90 energy", quantity(certainty.p90_annual_energy_wh, "Wh", 3), "P90 {}")
    if costs := evaluation.economics:
        yield _Fact("Net energy", with_margin(costs.net_annual_energy_wh, "Wh"), None)
        yield _Fact("Cost of energy", precision.per_kwh(costs.lcoe_per_kwh, costs.currency))
        if costs.npv is not None:
            yield _Fact("Net present value", money(costs.npv, costs.currency), None)


def _result(result: SearchResult) -> Iterator[_Fact]:
    if not result.feasible:
        yield _Fact("Not feasible", result.shortfall, "not feasible")
    if result.best:
        yield from _evaluation(result.best)
    yield _count("Layouts scored", result.evaluations, "evaluation")


def _study(study: Study) -> Iterator[_Fact]:
    yield _Fact("Id", study.id, None)
    yield _Fact("State", study.state)
    if study.failure:
        yield _Fact("Failure", study.failure.message, f"{{:.{_MAX_TEXT}}}")
    if study.result:
        yield from _result(study.result)
        return
    yield _count("Layouts scored", study.progress.evaluations, "evaluation")
    if best := study.progress.best:
        farm = f"{counted(best.device_count, 'device')} giving {quantity(best.mean_power_w, 'W')}"
        yield _Fact("Best so far", farm, "best so far {}")


def _case(case: Case) -> Iterator[_Fact]:
    device, depth_m = case.device, case.water.depth_m
    motions = ", ".join(device.motion_labels)
    yield _Fact("Motions", motions, counted(device.motion_count, "motion"))
    if device.rated_power_w:
        yield _Fact("Rated power", quantity(device.rated_power_w, "W"), "rated {}")
    yield _Fact("Water", "deep" if depth_m == float("inf") else f"{depth_m:g} m deep", "water {}")
    yield _count("Seas", sum(len(getattr(case.climate, key)) for key in SEA_KEYS), "sea")
    if case.site:
        yield _Fact(
            "Search", f"{case.search.algorithm} for {case.search.objective or 'power'}", None
        )
    if given := [key for key in ("site", "economics", "uncertainty") if getattr(case, key)]:
        yield _Fact("Also given", " and ".join(given), "with {}")


def _model(model: DeviceModel) -> Iterator[_Fact]:
    yield _count("Motions", model.motion_count, "motion")
    yield _band(model.frequencies_rad_s)
    yield _count("Partial waves", model.wave_count, "partial wave")
    yield _Fact("Radius", f"{model.radius_m:.4g} m", "radius {}")
    if model.panel_count:
        yield _count("Panels", model.panel_count, "panel")
    if model.id:
        yield _Fact("Id", model.id, None)


def _hydrodynamics(array: ArrayHydrodynamics) -> Iterator[_Fact]:
    yield _count("Motions", array.added_mass.shape[-1], "motion")
    yield _band(array.frequencies_rad_s)
    yield _count("Headings", len(array.coming_from_deg), "heading")


def _band(omega: Reals) -> _Fact:
    count = counted(len(omega), "frequency", "frequencies")
    return _Fact("Band", f"{count} from {omega.min():.3g} to {omega.max():.3g} rad/s")


def _wave_field(field: WaveField) -> Iterator[_Fact]:
    yield _Fact("Points", f"{len(field.x_m)} by {len(field.y_m)}", "{} points")
    if (ratios := field.height_ratios[field.height_ratios >= 0]).size:
        yield _Fact(
            "Height ratios", f"{ratios.min():.2f} to {ratios.max():.2f}", "height ratios {}"
        )


def _simulation(simulation: Simulation) -> Iterator[_Fact]:
    yield _Fact("Seed", f"{simulation.seed}", f"{counted(len(simulation.seas), 'sea')}, seed {{}}")
    for sea in simulation.seas:
        power = f"{quantity(sea.mean_power_w, 'W', 3)} ± {quantity(sea.mean_power_error_w, 'W', 1)}"
        yield _Fact(f"Sea {sea.sea}", f"{power}, q {sea.q_factor:.3f}", None)


_FACTS: dict[type, Any] = {
    ArrayHydrodynamics: _hydrodynamics,
    Case: _case,
    DeviceModel: _model,
    Evaluation: _evaluation,
    Score: _score,
    SearchResult: _result,
    Simulation: _simulation,
    Study: _study,
    WaveField: _wave_field,
}
