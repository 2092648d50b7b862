"""Charts of a search: what each device more earns, and how the answer improved."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from wavefarm.model.case import Case
from wavefarm.model.results.result import Improvement, SearchResult, TradeOff
from wavefarm.model.value import Reals
from wavefarm.report.objective import missed_rule, objective_figure, objective_heading
from wavefarm.report.style import BLUE, INK, MUTED, ORANGE, RED
from wavefarm.report.units import prefixed_unit

# An axis spans at least this share of its values, so that a trifle looks like one.
_MIN_SPAN = 0.02
_RING: dict[str, Any] = {"color": ORANGE, "mfc": "none", "mew": 1.6, "markersize": 11}


def draw_trade_off(axes: Axes, result: SearchResult, case: Case | None) -> None:
    """The objective against the left axis, and q against the right."""
    counts, q = np.array([(one.device_count, one.q_factor) for one in result.trade_off]).T
    missed = np.array([missed_rule(case, result, one) for one in result.trade_off])
    values, label = _objective_values(result.trade_off, case)
    axes.set(xlabel="Devices", ylabel=label)
    axes.plot(counts, values, color=BLUE, lw=0.7)
    dots: dict[str, Any] = {"color": BLUE, "markersize": 5 if len(counts) < 50 else 2.5}
    for rule, marker in zip(sorted(set(missed) - {""}), "os^", strict=False):
        chosen = missed == rule
        axes.plot(counts[chosen], values[chosen], marker, mfc="white", label=rule, **dots)
    if (kept := missed == "").any():
        axes.plot(counts[kept], values[kept], "o", label="feasible", **dots)
    if result.best is not None:
        is_best = counts == result.best.device_count
        name = "answer" if result.feasible else "nearest miss"
        axes.plot(counts[is_best], values[is_best], "o", label=name, **_RING)
    _widen(axes, values)
    axes.xaxis.set_major_locator(_whole_numbers())
    axes.grid()

    right = axes.twinx()
    right.plot(counts, q, "s:", color=MUTED, lw=0.9, markersize=2.5, label="q")
    if case and (min_q := case.search.min_q_factor) > 0:
        right.axhline(min_q, color=RED, lw=0.9, ls="--", label="minimum q")
    _widen(right, q)
    right.set_ylabel("q")
    right.spines["right"].set_visible(True)
    lines = [*axes.get_legend_handles_labels()[0], *right.lines]
    close = {"columnspacing": 0.9, "handletextpad": 0.3, "handlelength": 1.6}
    axes.legend(handles=lines, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=6, **close)


def draw_convergence(axes: Axes, result: SearchResult, case: Case | None) -> None:
    used = [one.evaluations for one in result.convergence]
    values, label = _objective_values(result.convergence, case)
    end = max(result.evaluations, used[-1])
    axes.set(xlabel="Layouts scored", ylabel=label)
    axes.step([*used, end], [*values, values[-1]], where="post", color=BLUE, lw=1.6)
    if len(used) <= 60:
        axes.plot(used, values, "o", color=BLUE, markersize=3.5)
    _widen(axes, values)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(_whole_numbers())
    axes.grid()


def draw_footprint_front(axes: Axes, result: SearchResult, case: Case) -> None:
    front = result.footprint_front
    areas_km2 = [(one.footprint_m2 or 0) / 1e6 for one in front]
    values, label = _objective_values(front, case)
    axes.set(xlabel="Footprint, km²", ylabel=label, xmargin=0.08)
    axes.step(areas_km2, values, "o-", where="post", color=BLUE, markersize=4, label="Devices")
    for at, point in enumerate(zip(areas_km2, values, strict=True)):
        if at == 0 or front[at].device_count != front[at - 1].device_count:
            count = f"{front[at].device_count}"
            axes.annotate(count, point, (4, 4), textcoords="offset points", c=INK)
    axes.plot(areas_km2[-1], values[-1], "o", label="Answer", **_RING)
    _widen(axes, values)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    axes.grid()


def _widen(axes: Axes, values: Reals) -> None:
    axes.margins(y=0.1)
    axes.locator_params(axis="y", nbins=8, steps=[1, 2, 5, 10])
    low, high = axes.get_ylim()
    half = max(high - low, _MIN_SPAN * np.nan_to_num(np.abs(values)).max()) / 2
    axes.set_ylim((low + high) / 2 - half, (low + high) / 2 + half)


def _objective_values(
    farms: Sequence[TradeOff | Improvement], case: Case | None
) -> tuple[Reals, str]:
    """What a chart shows of each farm, and the label of its axis."""
    if case and (heading := objective_heading(case)):
        return np.array([objective_figure(case, one.objective_value) for one in farms]), heading
    powers_w = np.array([one.mean_power_w for one in farms])
    size, unit = prefixed_unit(powers_w.max(), "W")
    return powers_w / size, f"Mean power, {unit}"


def _whole_numbers() -> MaxNLocator:
    return MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
