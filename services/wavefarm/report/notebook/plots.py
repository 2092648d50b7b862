"""The report's figures, on a notebook's own axes."""

from collections.abc import Callable
from functools import partial

from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, StateError
from wavefarm.model.results.score import Score, WaveField
from wavefarm.model.value import Value
from wavefarm.report import maps, sea_charts, sea_tables, search_charts
from wavefarm.report.notebook import columns
from wavefarm.report.notebook.subject import Subject, chosen
from wavefarm.report.style import BLUE, MUTED

Draw = Callable[[Axes], object]


def plot(value: Value, axes: Axes | None, kind: str = "", case: Case | None = None) -> Axes:
    if axes is not None and not isinstance(axes, Axes):
        raise InputError("ax", f"must be one matplotlib Axes, but is a {type(axes).__name__}")
    # Chosen before a figure is opened, so that a refusal leaves no empty one.
    if isinstance(value, Score):
        draw: Draw = partial(_draw_score, score=value)
    elif isinstance(value, WaveField):
        draw = partial(maps.draw_wave_field, case=None, field=value, layout=None)
    else:
        draw = chosen(_KINDS, kind, "kind")(Subject.of(value, case))
    axes = axes or pyplot.figure(layout="constrained").add_subplot()
    draw(axes)
    axes.yaxis.label.set_parse_math(False)  # a currency may hold dollar signs
    return axes


def _draw_score(axes: Axes, score: Score) -> None:
    q = columns.score_columns(score)["q_factor"]
    axes.bar(columns.device_numbers(len(q)), q, color=BLUE)
    axes.axhline(1, color=MUTED, lw=0.9, ls="--")
    axes.set(xlabel="Device", ylabel="q of each device")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def _layout(subject: Subject) -> Draw:
    return partial(maps.draw_layout, case=subject.case, evaluation=subject.evaluation)


def _wave_field(subject: Subject) -> Draw:
    field, layout = subject.evaluation.wave_field, subject.evaluation.layout
    if field is None:
        raise StateError("this evaluation has no wave field; evaluate with wave_field=True")
    return partial(maps.draw_wave_field, case=subject.case, field=field, layout=layout)


def _power_matrix(subject: Subject) -> Draw:
    table = sea_tables.power_matrix(subject.seas, subject.evaluation.isolated_sea_state_powers_w)
    return partial(sea_charts.draw_by_sea, by_sea=table)


def _energy(subject: Subject) -> Draw:
    by_sea_w = subject.evaluation.sea_state_powers_w.sum(axis=1)
    return partial(sea_charts.draw_by_sea, by_sea=sea_tables.energy_shares(subject.seas, by_sea_w))


def _trade_off(subject: Subject) -> Draw:
    if not subject.search.trade_off:
        raise StateError("the search could score no layout")
    return partial(search_charts.draw_trade_off, result=subject.search, case=subject.case)


def _convergence(subject: Subject) -> Draw:
    if not subject.search.convergence:
        raise StateError("the search found no feasible layout")
    return partial(search_charts.draw_convergence, result=subject.search, case=subject.case)


_KINDS = {
    "layout": _layout,
    "wave_field": _wave_field,
    "power_matrix": _power_matrix,
    "energy": _energy,
    "trade_off": _trade_off,
    "convergence": _convergence,
}
