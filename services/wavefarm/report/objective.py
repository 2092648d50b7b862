"""A search's objective in words and figures, and which of its rules a farm misses."""

from wavefarm.model.case import Case
from wavefarm.model.results.result import Baseline, SearchResult, TradeOff
from wavefarm.report.units import Precision

_MILLION = 1e6


def objective_heading(case: Case) -> str:
    """With its unit. Empty where the objective is the power."""
    currency = (case.economics and case.economics.currency) or ""
    return {
        "lcoe": f"Cost of energy ({currency}/kWh)" if currency else "Cost of energy (per kWh)",
        "npv": f"Net present value ({f'million {currency}' if currency else 'millions'})",
        "caller": "Objective",
    }.get(case.search.objective or "", "")


def objective_figure(case: Case, value: float | None) -> float:
    """In the heading's unit. NaN, which a chart leaves out, where there is none."""
    if value is None:
        return float("nan")
    return value / _MILLION if case.search.objective == "npv" else value


def objective_text(case: Case, value: float | None, precision: Precision) -> str:
    if value is None:
        return "–"
    figure = objective_figure(case, value)
    # Only the cost of energy has the power's relative error.
    return precision.number(figure) if case.search.objective == "lcoe" else f"{figure:,.4g}"


def missed_rule(case: Case | None, search: SearchResult, farm: TradeOff | Baseline) -> str:
    """Why the farm is not feasible, in a few words. Empty where it is."""
    if farm.feasible:
        return ""
    if case is None:
        return "misses a rule"
    count = farm.device_count if isinstance(farm, TradeOff) else len(farm.layout)
    if case.search.device_count and search.best and count != search.best.device_count:
        return "another count"
    return "q too low" if farm.q_factor < case.search.min_q_factor else "misses a rule"


def has_counts_to_compare(case: Case, search: SearchResult) -> bool:
    """Where the count is given, any other was met only in passing, and says nothing."""
    return len(search.trade_off) > 1 and not case.search.device_count
