"""What a search adds to its answer: plain layouts beside it, other counts, and its PTO settings."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from wavefarm.model.case import Case
from wavefarm.model.physics.force_elements import pto_elements
from wavefarm.model.results.certainty import Sensitivity
from wavefarm.model.results.result import Baseline, SearchResult, TradeOff
from wavefarm.report.objective import (
    has_counts_to_compare,
    missed_rule,
    objective_heading,
    objective_text,
)
from wavefarm.report.sections import Chart, Headline, Results, Section, Table
from wavefarm.report.units import quantity, significant

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COUNTS_EITHER_SIDE = 3
_UNTUNED = "only the answer and the next count are tuned, so the others look a little worse"
_MEASURES = {
    "lcoe": "saved in cost of energy",
    "npv": "in net present value",
    "caller": "in your objective",
}
_BASELINE_NAMES = {
    "row": "Best plain row",
    "grid": "Best plain grid",
    "lone_pto": "Answer, PTO tuned alone",
}


def baseline_section(results: Results) -> Section | None:
    search = results.search
    if search is None or not (search.baselines or search.sensitivity):
        return None
    trials = sensitivity_trials(search.sensitivity) if search.sensitivity else ()
    facts = [(f"q {words}", results.precision.q(q_factor)) for words, q_factor in trials]
    kinds = {baseline.kind for baseline in search.baselines}
    if missing := [kind for kind in ("row", "grid") if kind not in kinds]:
        facts.append((f"Plain {' or '.join(missing)}", "none of this count was found to fit"))
    rows = [
        (_BASELINE_NAMES.get(one.kind, one.kind), *_figures(results, one), _gain_text(one))
        for one in search.baselines
    ]
    table = Table("", ("Design", *_headings(results), "Answer’s gain"), rows, text_columns=1)
    return Section(
        "Against plain layouts, and in other seas",
        headlines=list(_gain_headline(results.case, search.baselines)),
        facts=facts,
        tables=[table] if rows else [],
        explanation="A plain layout has the answer’s count and keeps the site’s rules.",
    )


def alternatives_section(results: Results) -> Section | None:
    search = results.search
    if search is None or not (
        has_counts_to_compare(results.case, search) or len(search.footprint_front) > 1
    ):
        return None
    charts = []
    if len(search.footprint_front) > 1:
        caption = "The best farm found for each footprint. Its cables are estimated, not routed."
        draw = partial(_draw_front, search=search, case=results.case)
        charts.append(Chart("footprint_front", "Value against footprint", caption, draw))
    return Section(
        "Other farms to choose from",
        facts=[("PTO", _UNTUNED)] if results.case.search.pto else [],
        tables=[*_by_count(results, search), *_by_footprint(results, search)],
        charts=charts,
        explanation=(
            "These are working scores, and counts far from the answer’s are searched less. "
            "The result’s JSON holds each layout."
        ),
    )


def pto_section(results: Results) -> Section | None:
    design = results.evaluation.pto
    if design is None:
        return None
    facts = []
    for number, element in enumerate(pto_elements(results.case.device)):
        units = ("N·m·s/rad", "N·m/rad") if element.is_rotation else ("N·s/m", "N/m")
        for key, unit in zip(("damping", "stiffness"), units, strict=True):
            settings = getattr(design, key)[:, number]
            ends = dict.fromkeys(quantity(end, unit, 3) for end in (settings.min(), settings.max()))
            facts.append((f"{element.name} {key}", " to ".join(ends)))
    explanation = "Each device’s q is against what it would give alone with these settings."
    return Section("PTO settings", facts=facts, explanation=explanation)


def _gain_headline(case: Case, baselines: Sequence[Baseline]) -> Iterator[Headline]:
    """Against the plain layout that does best, and one that is feasible before any that is not."""
    plain = [one for one in baselines if one.kind != "lone_pto" and one.gain is not None]
    if plain:
        rival = min(plain, key=lambda one: (not one.feasible, one.gain))
        measure = _MEASURES.get(case.search.objective or "", "in power")
        remark = f"{measure} over the best plain {rival.kind}"
        if rival.gain_is_within_error:
            remark += ", within the error"
        elif not rival.feasible:
            remark += ", which is not feasible"
        yield Headline("Gain", f"{100 * (rival.gain or 0):+z.1f} %", remark, "lead")


def _gain_text(baseline: Baseline) -> str:
    gain = "" if baseline.gain is None else f"{100 * baseline.gain:+z.1f} %"
    return f"{gain} (within the error)".lstrip() if baseline.gain_is_within_error else gain


def sensitivity_trials(tried: Sensitivity) -> Iterator[tuple[str, float]]:
    """Each trial in words, and the q that it gave."""
    if tried.spread_q_factor is not None:
        yield f"with spreading s = {tried.spreading_s:g}", tried.spread_q_factor
    yield f"with the waves up to {tried.direction_deg:g}° off", tried.turned_q_factor
    yield f"with devices {tried.position_m:.3g} m off", tried.displaced_q_factor


def _by_count(results: Results, search: SearchResult) -> Iterator[Table]:
    if not has_counts_to_compare(results.case, search):
        return
    headings, trade_off = ("Devices", *_headings(results)), search.trade_off
    rows = [(f"{one.device_count}", *_figures(results, one)) for one in trade_off]
    added = [
        quantity(
            (more.mean_power_w - less.mean_power_w) / (more.device_count - less.device_count),
            "W",
            3,
        )
        for less, more in pairwise(trade_off)
    ]
    place = sum(one.device_count < results.evaluation.device_count for one in trade_off)
    near = rows[max(place - _COUNTS_EITHER_SIDE, 0) : place + _COUNTS_EITHER_SIDE + 1]
    yield Table("The best seen at each count", headings, near)
    rows = [(*row, power) for row, power in zip(rows, ["", *added], strict=True)]
    yield Table(
        "What one more device earns",
        (*headings, "Gain for each device added"),
        rows,
        is_detail=True,
    )


def _by_footprint(results: Results, search: SearchResult) -> Iterator[Table]:
    if len(search.footprint_front) > 1:
        headings = ("Footprint (km²)", "Devices", *_headings(results))
        rows = [
            (
                significant((one.footprint_m2 or 0) / 1e6, 3),
                f"{one.device_count}",
                *_figures(results, one),
            )
            for one in search.footprint_front
        ]
        yield Table("The best seen at each footprint", headings, rows)


def _headings(results: Results) -> list[str]:
    uncertainty = results.case.uncertainty
    is_expected = uncertainty is not None and uncertainty.needs_draws
    power, q = ("Expected power", "Expected q") if is_expected else ("Mean power", "q")
    return [*filter(None, [objective_heading(results.case)]), power, q, "Feasible"]


def _figures(results: Results, farm: TradeOff | Baseline) -> list[str]:
    precision = results.precision
    figures = [precision.quantity(farm.mean_power_w, "W"), precision.q(farm.q_factor)]
    if objective_heading(results.case):
        figures.insert(0, objective_text(results.case, farm.objective_value, precision))
    assert results.search is not None
    missed = missed_rule(results.case, results.search, farm)
    return [*figures, f"no, {missed}" if missed else "yes"]


def _draw_front(axes: "Axes", search: SearchResult, case: Case) -> None:
    from wavefarm.report.search_charts import draw_footprint_front

    draw_footprint_front(axes, search, case)
